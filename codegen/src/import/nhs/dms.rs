//! The files, views and messages of a DMS folder.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::html;
use super::view::View;
use crate::fault::Fault;
use crate::import::{Import, pattern};
use crate::spec::CoverageRow;
use crate::{input, text};

/// A DMS's files and views.
pub(super) struct Dms {
    /// By their names in small letters, with `.html` for `.htm`. The copies of one name are in order of trust.
    files: BTreeMap<String, Vec<PathBuf>>,
    /// By the id of their schema.
    views: BTreeMap<String, Page>,
}

/// The page of a view. It is read only as far as it is needed, so one that no message uses cannot stop an import.
#[derive(Default)]
struct Page {
    file: PathBuf,
    title: OnceCell<String>,
    root: OnceCell<Option<String>>,
    view: OnceCell<Result<View, Fault>>,
}

fn key(name: &str) -> String {
    let name = name.to_lowercase();
    if name.ends_with(".htm") { name + "l" } else { name }
}

/// A message has an id for each of its forms: `HD` for its view, `RM` for its diagram and `MT` for its schema.
fn schema_id(id: &str) -> String {
    id.to_uppercase().replacen("_HD", "_MT", 1).replacen("_RM", "_MT", 1)
}

pub(super) fn is_wire_form(id: &str) -> bool {
    id.starts_with("POCD_MT000001") || id.starts_with("POCD_MT000002")
}

/// The id of the message or template that a schema type is in, and its class there.
pub(super) fn split_type(name: &str) -> (&str, &str) {
    name.split_once('.').unwrap_or(("", name))
}

impl Dms {
    /// The folder may be one of its domains, whose schemas are then found above it.
    pub fn open(folder: &Path) -> Result<Self, Fault> {
        let absolute = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let is_top =
            |above: &&Path| above.join("Schemas").is_dir() && absolute.starts_with(above.join("Domains"));
        let folder = absolute.ancestors().find(is_top).unwrap_or(folder);
        let mut files = BTreeMap::<_, Vec<_>>::new();
        for path in input::files_under(folder)? {
            files.entry(key(&path.file_name().unwrap_or_default().to_string_lossy())).or_default().push(path);
        }
        // The folder of templates has copies of the messages' views, which are the less well kept.
        let is_among_templates = |path: &PathBuf| {
            path.strip_prefix(folder).is_ok_and(|path| path.iter().any(|part| part == "Templates"))
        };
        files
            .values_mut()
            .for_each(|copies| copies.sort_by_key(|path| (is_among_templates(path), path.clone())));
        let mut views = BTreeMap::new();
        let page = |file: &PathBuf| Page { file: file.clone(), ..Page::default() };
        for (id, copies) in files
            .iter()
            .filter_map(|(name, copies)| Some((schema_id(name.strip_suffix("-noedit.html")?), copies)))
        {
            // An older view, whose number ends in 00, describes the message type with 01 too.
            let first = pattern!(r"^(\w+_MT[0-9]{4})00").replace(&id, "${1}01").into_owned();
            if files.contains_key(&key(&format!("{first}.xsd"))) {
                views.entry(first).or_insert_with(|| page(&copies[0]));
            }
            views.insert(id, page(&copies[0]));
        }
        views.retain(|id, _| !id.contains("_MT") || files.contains_key(&key(&format!("{id}.xsd"))));
        Ok(Self { files, views })
    }

    pub fn file(&self, name: &str) -> Option<&Path> {
        self.files.get(&key(name)).map(|copies| &*copies[0])
    }

    /// The ids of the messages and templates that have a view.
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.views.keys().map(String::as_str)
    }

    pub fn title(&self, id: &str) -> &str {
        self.views.get(id).map_or("", |page| page.title.get_or_init(|| html::read_title(&page.file)))
    }

    pub fn view(&self, id: &str) -> Option<Result<&View, &Fault>> {
        self.views.get(id).map(|page| page.view.get_or_init(|| html::read_view(&page.file)).as_ref())
    }

    /// The root element of a message with a view.
    pub fn root(&self, id: &str) -> Option<&str> {
        let read = || {
            let text = input::read(self.file(&format!("{id}.xsd")).filter(|_| id.contains("_MT"))?).ok()?;
            let schema = crate::xml::parse(Path::new(id), &text).ok()?;
            let element = schema.root_element().children().find(|node| node.tag_name().name() == "element");
            element?.attribute("name").map(str::to_owned)
        };
        self.views.get(id)?.root.get_or_init(read).as_deref()
    }

    /// The id and the file of the CDA schema that documents are sent in: the one for ITK, or else the Spine's.
    pub fn wire_schema(&self) -> Option<(String, &Path)> {
        let schemas = self
            .files
            .iter()
            .filter_map(|(name, copies)| Some((name.strip_suffix(".xsd")?.to_uppercase(), &*copies[0])));
        schemas.rev().find(|(id, _)| is_wire_form(id))
    }

    /// Each place where another copy of a view differs from the one that was used.
    pub fn compare_copies(&self, id: &str, table: &str) -> Vec<CoverageRow> {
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
        let (Some(Ok(view)), mut found) = (self.view(id), Vec::new()) else { return Vec::new() };
        let source = view.place.file.file_name().unwrap_or_default().to_string_lossy().into_owned();
        for copy in self.files.get(&key(&source)).into_iter().flatten().skip(1) {
            let (used, other) = (rows_of(view), rows_of(&html::read_view(copy).unwrap_or_default()));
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
        found
    }

    /// The ids and schemas of the messages that are named, or else of all whose views are in the source.
    pub fn messages(&self, import: &Import) -> Result<Vec<(String, PathBuf)>, Fault> {
        let with_schema = |id: &str| Some((id.to_owned(), self.file(&format!("{id}.xsd"))?.to_owned()));
        let source = import.source.canonicalize().unwrap_or_default();
        let is_in_source =
            |page: &Page| page.file.starts_with(&import.source) || page.file.starts_with(&source);
        let listed = self
            .views
            .iter()
            .filter(|(id, page)| id.contains("_MT") && !is_wire_form(id) && is_in_source(page));
        let all: BTreeMap<_, _> = listed.filter_map(|(id, _)| with_schema(id)).collect();
        let named = |id: &String| {
            let of_view = self.views.iter().filter(|(_, page)| {
                input::stem(&page.file).to_uppercase()
                    == format!("{}-NOEDIT", id.to_uppercase().replacen("_MT", "_HD", 1))
            });
            let known = all.keys().cloned().collect::<Vec<_>>().join(", ");
            let has_view = self.views.contains_key(&schema_id(id)) || of_view.clone().next().is_some();
            let lacking = if has_view { "a view but no schema of the" } else { "no" };
            let unknown = || {
                Fault::in_file(&import.source, format!("has {lacking} message `{id}`"))
                    .suggest(format!("it has {known}"))
            };
            with_schema(&schema_id(id))
                .or_else(|| of_view.into_iter().find_map(|(id, _)| with_schema(id)))
                .ok_or_else(unknown)
        };
        match &import.messages[..] {
            [] if all.is_empty() => {
                let fault = Fault::in_file(
                    &import.source,
                    "holds no message with both a `*-NoEdit.html` view and a schema",
                );
                Err(fault.suggest("name the top folder of a DMS, or one of its domains"))
            }
            [] => Ok(all.into_iter().collect()),
            wanted => {
                Ok(wanted.iter().map(named).collect::<Result<BTreeMap<_, _>, _>>()?.into_iter().collect())
            }
        }
    }

    /// The views in the source that describe no schema.
    pub fn orphans(&self, source: &Path) -> Vec<&Path> {
        let source = source.canonicalize().unwrap_or_default();
        let views = self
            .files
            .iter()
            .filter(|(name, _)| name.ends_with("-noedit.html"))
            .map(|(_, copies)| &*copies[0]);
        let is_in_source = |file: &Path| file.canonicalize().is_ok_and(|file| file.starts_with(&source));
        views
            .filter(|file| self.views.values().all(|page| page.file != *file) && is_in_source(file))
            .collect()
    }
}
