//! The form `fhir-definitions`: StructureDefinitions and MessageDefinitions, with the terminology that they bind.

use std::path::PathBuf;

use heck::ToKebabCase;

use super::base::Base;
use super::library::{Library, Node, unversioned};
use super::output::{NOT_CHECKABLE, model};
use super::types::is_type;
use super::{Reading, core_types, other_release};
use crate::fault::{Fault, Faults};
use crate::import::Import;
use crate::model::api::ANY_ROOT;
use crate::spec::{ModelTable, Pack};

const STRUCTURE: &str = "StructureDefinition";

pub(in crate::import) fn import_definitions(import: &Import) -> Result<Pack, Faults> {
    let mut library = Library::read(Some(&import.source), &import.companions)?;
    if library.own().next().is_none() {
        return Err(Fault::in_file(&import.source, "holds no StructureDefinition in JSON or XML").into());
    }
    let own = library.own().map(|own| own.text("fhirVersion")).max().filter(|own| !own.is_empty());
    let given = || library.all(STRUCTURE).map(|own| own.text("fhirVersion")).max();
    let version = own.or_else(given).unwrap_or_default().to_owned();
    let (source, release) = (format!("FHIR {version}").trim().to_owned(), release(&version));
    let is_other = |path: &&PathBuf| library.core_at(path).is_some_and(|own| self::release(own) != release);
    let others: Vec<_> = import.companions.iter().filter(is_other).collect();
    let mut others: Vec<_> = others.into_iter().map(|path| library.split_off(path)).collect();
    let mut add_other_releases = |from: &mut Reading| {
        for other in &mut others {
            let urls = other_release::define(other, from.base);
            from.import_other_release(other, &urls);
        }
    };
    let wanted = wanted(&library, import)?;
    let is_resource =
        |own: &&Node| is_type(own) && (own.text("kind") == "resource" || !import.messages.is_empty());
    let types: Vec<_> = wanted.iter().copied().filter(is_resource).collect();
    let is_core = !types.is_empty() && library.all(STRUCTURE).any(|own| own.text("id") == "Element");
    let mut pack = if is_core {
        let core = core_types::import(Reading::new(&library, &Base::default(), &*source), &types, release)?;
        let base = Base::of(core.clone());
        let mut from = Reading::new(&library, &base, source);
        from.out.pack = core;
        add_other_releases(&mut from);
        from.import_all(wanted.iter().copied().filter(|own| !is_type(own)));
        from.enforce_code_systems(&wanted);
        from.vital_signs();
        Pack { title: format!("FHIR {release}"), ..from.out.pack }
    } else {
        let base = core_for(import, release)?;
        let mut from = Reading { tells_versions: true, ..Reading::new(&library, &base, source) };
        add_other_releases(&mut from);
        from.import_all(wanted.iter().copied());
        from.enforce_code_systems(&wanted);
        from.add_kind(import);
        from.out.pack
    };
    pack.models.sort_by(|a, b| a.name.cmp(&b.name));
    pack.simple_types.rows.sort_by(|a, b| a.name.cmp(&b.name));
    pack.imported_rules.rows.sort_by(|a, b| (&a.model, &a.path, &a.id).cmp(&(&b.model, &b.path, &b.id)));
    pack.coverage.rows.sort_by(|a, b| (&a.table, &a.item).cmp(&(&b.table, &b.item)));
    Ok(pack)
}

/// The name by which people know a FHIR version.
fn release(version: &str) -> &str {
    let names = [("3.0", "STU3"), ("4.0", "R4"), ("4.3", "R4B"), ("5.0", "R5")];
    names.iter().find(|(start, _)| version.starts_with(start)).map_or(version, |(_, name)| name)
}

/// The core pack for a release, or else for R4, or else any.
pub(super) fn core_for(import: &Import, release: &str) -> Result<Base, Fault> {
    let releases = [Some(release), Some("R4"), None];
    let found =
        releases.into_iter().map(|release| Base::find(import, release)).find(|base| base.name().is_some());
    found.ok_or_else(|| {
        let fault =
            Fault::in_file(&import.source, format!("no pack beside {} defines FHIR", import.out.display()));
        fault.suggest("import the core definitions into a folder beside it first")
    })
}

/// The definitions that `--message` names, or else all of the source's own.
fn wanted<'a>(library: &'a Library, import: &Import) -> Result<Vec<&'a Node>, Faults> {
    let named = || library.resources().filter(|own| own.name.ends_with("Definition"));
    let mut faults = Faults::default();
    let find = |id: &String| {
        let unknown = || {
            let fault = Fault::in_file(&import.source, format!("defines no `{id}`"));
            fault.suggest_closest(id, named().map(|own| own.text("id")), "name a definition's id")
        };
        faults.keep(named().find(|own| own.text("id") == id).ok_or_else(unknown))
    };
    let wanted = if import.messages.is_empty() {
        library.own().collect()
    } else {
        import.messages.iter().filter_map(find).collect()
    };
    faults.or(wanted)
}

impl<'a> Reading<'a> {
    /// Imports profiles, messages and value sets. Other resources define nothing that could be checked.
    pub(super) fn import_all(&mut self, definitions: impl Iterator<Item = &'a Node>) {
        for definition in definitions {
            let url = &*self.library.canonical(definition);
            let outcome = match &*definition.name {
                STRUCTURE if definition.text("kind") == "logical" => {
                    Err("it is a logical model, which no message is an instance of".to_owned())
                }
                STRUCTURE if is_type(definition) => {
                    Err("it defines a type of its own, which only a core pack can".to_owned())
                }
                STRUCTURE if definition.text("type") == "Extension" && url != definition.text("url") => {
                    Err("an extension is held to its newest version".to_owned())
                }
                STRUCTURE => self.profile(url).map(drop),
                "MessageDefinition" => self.message_definition(definition).map(drop),
                "ValueSet" => self.value_set(url).map(drop),
                _ => Ok(()),
            };
            if let Err(reason) = outcome {
                self.out.cover(
                    if url.is_empty() { definition.text("id") } else { url },
                    ("", ""),
                    NOT_CHECKABLE,
                    &reason,
                );
            }
        }
    }

    /// Whether a table stands for one of the source's own definitions.
    pub(super) fn is_own(&self, table: &ModelTable) -> bool {
        let own = self.profiles.iter().find(|(_, known)| known.name == table.name);
        own.is_some_and(|(url, _)| {
            self.library.own().any(|definition| definition.text("url") == unversioned(url))
        })
    }

    /// The test that a resource claims one of the source's own definitions.
    pub(super) fn recognition(&self) -> String {
        let is_own = |table: &&ModelTable| self.is_own(table);
        let (profiles, extensions): (Vec<_>, Vec<_>) =
            self.out.pack.models.iter().filter(is_own).partition(|table| table.property("Id").is_empty());
        let any = |tables: Vec<&ModelTable>| {
            tables.iter().map(|table| format!("is({})", table.name)).collect::<Vec<_>>()
        };
        let extensions = Some(any(extensions)).filter(|tests| !tests.is_empty());
        let extended = extensions.map(|tests| format!("extension[{}]", tests.join(" or ")));
        any(profiles).into_iter().chain(extended).collect::<Vec<_>>().join(" or ")
    }

    /// Gives the pack a kind of its own name, for any resource.
    pub(super) fn add_kind(&mut self, import: &Import) {
        let folder = std::path::absolute(&import.out).unwrap_or_default();
        let name = folder.file_name().unwrap_or_default().to_string_lossy().to_kebab_case();
        let kind = name.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        let claims = Some(self.recognition()).filter(|test| !test.is_empty());
        let select =
            claims.map(|test| format!("{test} or .[named('Bundle')]/*/*/*[{test}]")).unwrap_or_default();
        let properties =
            [("Constrains", "Resource"), ("Message", &kind), ("Root", ANY_ROOT), ("Where", &select)];
        let name = self.free_name(["AnyResource".to_owned()]);
        self.out.pack.models.push(model(&name, &properties));
    }
}
