//! Published FHIR resources, read alike from JSON and XML.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::fault::{Fault, Faults, Place};
use crate::input;

const NAMESPACE: &str = "http://hl7.org/fhir";

/// An element of a resource. A primitive's extensions are among its children.
#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    pub name: String,
    pub value: String,
    pub children: Vec<Node>,
}

impl Node {
    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Node> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The first node at a dotted path.
    pub fn at(&self, path: &str) -> Option<&Node> {
        path.split('.').try_fold(self, |node, name| node.children.iter().find(|child| child.name == name))
    }

    /// The value at a dotted path, which is empty if there is none.
    pub fn text(&self, path: &str) -> &str {
        self.at(path).map_or("", |node| &node.value)
    }

    /// The child that stands for a choice such as `fixed[x]`.
    pub fn choice(&self, prefix: &str) -> Option<&Node> {
        let is_typed = |rest: &str| rest.starts_with(|c: char| c.is_ascii_uppercase());
        self.children.iter().find(|child| child.name.strip_prefix(prefix).is_some_and(is_typed))
    }

    /// The value of the extension whose URL ends so.
    pub fn extension(&self, ending: &str) -> Option<&str> {
        let extension = self.all("extension").find(|extension| extension.text("url").ends_with(ending))?;
        extension.choice("value").map(|value| &*value.value)
    }

    pub fn descendants(&self) -> Vec<&Node> {
        self.children.iter().flat_map(|child| [child].into_iter().chain(child.descendants())).collect()
    }

    fn from_json(name: &str, json: Value) -> Self {
        let mut node = Self { name: name.to_owned(), ..Self::default() };
        let members = match json {
            Value::Object(members) => members,
            Value::String(value) => return Self { value, ..node },
            Value::Null => return node,
            other => return Self { value: other.to_string(), ..node },
        };
        let (shadows, members): (Vec<_>, Vec<_>) = members.into_iter().partition(|m| m.0.starts_with('_'));
        for (key, value) in members {
            match value {
                Value::Array(items) => {
                    node.children.extend(items.into_iter().map(|i| Self::from_json(&key, i)))
                }
                value => node.children.push(Self::from_json(&key, value)),
            }
        }
        for (key, value) in shadows {
            let shadow = Self::from_json(&key[1..], value);
            match node.children.iter_mut().find(|child| child.name == shadow.name) {
                Some(primitive) => primitive.children = shadow.children,
                None => node.children.push(shadow),
            }
        }
        match node.text("resourceType").to_owned() {
            kind if kind.is_empty() => node,
            kind => Self {
                name: name.to_owned(),
                value: String::new(),
                children: vec![Self { name: kind, ..node }],
            },
        }
    }

    fn from_xml(xml: roxmltree::Node) -> Self {
        let leaf = |name: &str, value: &str| Self {
            name: name.to_owned(),
            value: value.to_owned(),
            children: vec![],
        };
        let mut node = leaf(xml.tag_name().name(), xml.attribute("value").unwrap_or_default());
        node.children
            .extend(xml.attributes().filter(|a| a.name() != "value").map(|a| leaf(a.name(), a.value())));
        let is_fhir = |child: &roxmltree::Node| child.tag_name().namespace() == Some(NAMESPACE);
        node.children.extend(xml.children().filter(is_fhir).map(Self::from_xml));
        node
    }
}

/// Every resource in some files and folders.
#[derive(Debug, Default)]
pub(super) struct Library {
    resources: Vec<(PathBuf, Node)>,
}

impl Library {
    /// Reads the `.json` and `.xml` files at these paths, and opens the bundles among them.
    pub fn read<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<Self, Faults> {
        let (mut library, mut faults) = (Self::default(), Faults::default());
        paths.into_iter().for_each(|path| library.add(path, &mut faults));
        library.resources.sort_by(|a, b| a.1.text("url").cmp(b.1.text("url")));
        faults.or(library)
    }

    fn add(&mut self, path: &Path, faults: &mut Faults) {
        if path.is_dir() || !path.exists() {
            for entry in faults.keep(input::entries(path)).into_iter().flatten() {
                if !(entry.is_symlink() && entry.is_dir()) {
                    self.add(&entry, faults);
                }
            }
        } else if let Some(Some(resource)) = faults.keep(parse(path)) {
            let entries = resource.all("entry").filter_map(|entry| entry.at("resource")?.children.first());
            let entries: Vec<_> = entries.cloned().collect();
            let resources = if resource.name == "Bundle" { entries } else { vec![resource] };
            self.resources.extend(resources.into_iter().map(|resource| (path.to_owned(), resource)));
        }
    }

    pub fn resources(&self) -> impl Iterator<Item = &Node> {
        self.resources.iter().map(|(_, resource)| resource)
    }

    pub fn all<'a>(&'a self, kind: &'a str) -> impl Iterator<Item = &'a Node> {
        self.resources().filter(move |resource| resource.name == kind)
    }

    /// The resource with a canonical URL, whatever version the URL asks for.
    pub fn find(&self, kind: &str, canonical: &str) -> Option<&Node> {
        let url = canonical.split('|').next().unwrap_or_default();
        self.resources().find(|resource| resource.name == kind && resource.text("url") == url)
    }

    pub fn fault(&self, resource: &Node, cause: String) -> Fault {
        let file = self.resources.iter().find(|(_, known)| std::ptr::eq(known, resource));
        Fault::in_file(file.map_or(Path::new(""), |(file, _)| file), cause)
    }
}

/// The resource in a file, if it is a FHIR file.
fn parse(file: &Path) -> Result<Option<Node>, Fault> {
    match file.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("json") => {
            let json = serde_json::from_str(&input::read(file)?).map_err(|error| {
                Place::new(file, error.line()).fault(format!("this is not JSON: {error}"))
            })?;
            let is_resource = Value::get(&json, "resourceType").is_some();
            Ok(Node::from_json("", json).children.pop().filter(|_| is_resource))
        }
        Some("xml") => {
            let text = input::read(file)?;
            let document = roxmltree::Document::parse(&text).map_err(|error| {
                Place::new(file, error.pos().row as usize).fault(format!("this is not XML: {error}"))
            })?;
            let root = document.root_element();
            Ok((root.tag_name().namespace() == Some(NAMESPACE)).then(|| Node::from_xml(root)))
        }
        _ => Ok(None),
    }
}
