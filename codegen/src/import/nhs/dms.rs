//! The files, views and messages of a DMS folder.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::html;
use super::view::View;
use crate::fault::{Fault, Faults};
use crate::import::Import;
use crate::spec::CoverageRow;
use crate::{input, naming, text};

/// A DMS's files and views.
pub(super) struct Dms {
    /// By their names in small letters. The copies of one name are in order of trust.
    files: BTreeMap<String, Vec<PathBuf>>,
    /// By the id of their schema.
    pub views: BTreeMap<String, View>,
}

/// A message has an id for each of its forms: `HD` for its view, `RM` for its diagram and `MT` for its schema.
fn schema_id(id: &str) -> String {
    id.to_uppercase().replacen("_HD", "_MT", 1).replacen("_RM", "_MT", 1)
}

fn is_wire_form(id: &str) -> bool {
    id.starts_with("POCD_MT000001") || id.starts_with("POCD_MT000002")
}

/// The id of the message or template that a schema type is in, and its class there.
pub(super) fn split_type(name: &str) -> (&str, &str) {
    name.split_once('.').unwrap_or(("", name))
}

impl Dms {
    pub fn open(folder: &Path) -> Result<Self, Faults> {
        let (mut dms, mut folders) =
            (Self { files: BTreeMap::new(), views: BTreeMap::new() }, vec![folder.to_owned()]);
        while let Some(folder) = folders.pop() {
            for path in input::entries(&folder)? {
                match path.file_name().unwrap_or_default().to_string_lossy().to_lowercase() {
                    _ if path.is_dir() && !path.is_symlink() => folders.push(path),
                    name => dms.files.entry(name).or_default().push(path),
                }
            }
        }
        // The folder of templates has copies of the messages' views, which are the less well kept.
        let is_among_templates = |path: &PathBuf| {
            path.strip_prefix(folder).is_ok_and(|path| path.iter().any(|part| part == "Templates"))
        };
        dms.files
            .values_mut()
            .for_each(|copies| copies.sort_by_key(|path| (is_among_templates(path), path.clone())));
        let mut faults = Faults::default();
        for (name, copies) in &dms.files {
            if let Some(id) = name.strip_suffix("-noedit.html") {
                dms.views.extend(faults.keep(html::read_view(&copies[0])).map(|view| (schema_id(id), view)));
            }
        }
        faults.or(dms)
    }

    pub fn file(&self, name: &str) -> Option<&Path> {
        self.files.get(&name.to_lowercase()).map(|copies| &*copies[0])
    }

    /// The id and the file of the CDA schema that documents are sent in: the one for ITK, or else the Spine's.
    pub fn wire_schema(&self) -> Option<(String, &Path)> {
        let schemas = self
            .files
            .iter()
            .filter_map(|(name, copies)| Some((name.strip_suffix(".xsd")?.to_uppercase(), &*copies[0])));
        schemas.rev().find(|(id, _)| is_wire_form(id))
    }

    /// A template's table is named for its title, and for its version too where titles are shared.
    pub fn template_name(&self, id: &str) -> String {
        let title = |view: &View| naming::type_name(view.title.trim_end_matches("Template"));
        let Some(name) = self.views.get(id).filter(|view| !view.title.is_empty()).map(title) else {
            return naming::type_name(id);
        };
        let twins: Vec<_> =
            self.views.iter().filter(|(other, view)| *other != id && title(view) == name).collect();
        let version = id.get(id.len().saturating_sub(4)..).unwrap_or(id);
        match twins.iter().any(|(other, _)| other.ends_with(version)) {
            _ if twins.is_empty() => name,
            true => name + &naming::type_name(id),
            false => name + &naming::type_name(version),
        }
    }

    /// Each place where another copy of a view differs from the one that was used.
    pub fn compare_copies(&self, id: &str, table: &str) -> Result<Vec<CoverageRow>, Faults> {
        fn rows(entries: &[super::view::Entry], parent: &str, all: &mut BTreeMap<String, String>) {
            for entry in entries {
                let path = format!("{parent}/{}", entry.name);
                let cells = [
                    &entry.card,
                    &entry.conf,
                    &entry.type_name,
                    &entry.binding,
                    &entry.fixed,
                    &entry.default,
                ];
                all.insert(path.clone(), text::plain(&cells.map(String::as_str).join(" ")));
                rows(&entry.children, &path, all);
            }
        }
        let rows_of = |view: &View| {
            let mut all = BTreeMap::new();
            view.classes.iter().for_each(|class| rows(&class.entries, &class.name, &mut all));
            all
        };
        let (view, mut found) = (&self.views[id], Vec::new());
        let source = view.place.file.file_name().unwrap_or_default().to_string_lossy().into_owned();
        for copy in self.files.get(&source.to_lowercase()).into_iter().flatten().skip(1) {
            let (used, other) = (rows_of(view), rows_of(&html::read_view(copy)?));
            for path in used.keys().chain(other.keys()).collect::<BTreeSet<_>>() {
                let [used, other] =
                    [&used, &other].map(|rows| rows.get(path).map_or("absent", String::as_str));
                if used != other {
                    let reason = format!("{path} is {used} in the view, but {other} in another copy of it");
                    let (source, table, status) =
                        (source.clone(), table.to_owned(), "disagreement".to_owned());
                    found.push(CoverageRow {
                        source,
                        item: path.clone(),
                        table,
                        status,
                        reason,
                        ..CoverageRow::default()
                    });
                }
            }
        }
        Ok(found)
    }

    pub fn messages(&self, import: &Import) -> Result<Vec<(String, PathBuf)>, Fault> {
        let with_schema = |id: &String| Some((id.clone(), self.file(&format!("{id}.xsd"))?.to_owned()));
        let all: BTreeMap<_, _> = self
            .views
            .keys()
            .filter(|id| id.contains("_MT") && !is_wire_form(id))
            .filter_map(with_schema)
            .collect();
        if all.is_empty() {
            let fault = Fault::in_file(
                &import.source,
                "holds no message with both a `*-NoEdit.html` view and a schema",
            );
            return Err(fault.suggest("name the top folder of a DMS"));
        }
        let wanted: BTreeSet<_> = import.messages.iter().map(|id| schema_id(id)).collect();
        if let Some(unknown) = wanted.iter().find(|id| !all.contains_key(*id)) {
            let known = all.keys().cloned().collect::<Vec<_>>().join(", ");
            return Err(Fault::in_file(&import.source, format!("has no message `{unknown}`"))
                .suggest(format!("it has {known}")));
        }
        Ok(all.into_iter().filter(|(id, _)| wanted.is_empty() || wanted.contains(id)).collect())
    }
}
