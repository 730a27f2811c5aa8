//! Published FHIR resources, read alike from JSON and XML.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::fault::{Fault, Faults, Place};
use crate::import::pattern;
use crate::limits::{DEPTH, LIBRARY_NODES, NODES, PACKAGE_BYTES};
use crate::{input, xml};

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
        self.extensions(ending).next()?.choice("value").map(|value| &*value.value)
    }

    pub fn extensions(&self, ending: &str) -> impl Iterator<Item = &Node> {
        self.all("extension").filter(move |extension| extension.text("url").ends_with(ending))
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
        let mut places: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (index, child) in node.children.iter().enumerate().filter(|_| !shadows.is_empty()) {
            places.entry(child.name.clone()).or_default().push(index);
        }
        for (key, value) in shadows {
            let items = if let Value::Array(items) = value { items } else { vec![value] };
            for (index, shadow) in items.into_iter().map(|item| Self::from_json(&key[1..], item)).enumerate()
            {
                match places.get(&shadow.name).and_then(|places| places.get(index)) {
                    Some(primitive) => node.children[*primitive].children = shadow.children,
                    None => node.children.push(shadow),
                }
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

struct Shelved {
    file: PathBuf,
    resource: Node,
    /// It is from the source, and not from what that leans on.
    is_own: bool,
}

/// Every resource in some files, folders and packages.
#[derive(Default)]
pub(super) struct Library {
    /// In order of URL.
    resources: Vec<Shelved>,
    /// The versions of each type and URL: the source's own first, and then the newest.
    by_url: BTreeMap<(String, String), Vec<usize>>,
    /// How many elements have been read. Past the limit no more files are.
    size: usize,
}

impl Library {
    /// Reads the `.json`, `.xml` and `.tgz` files at these paths, and opens the bundles among them.
    pub fn read(own: Option<&PathBuf>, others: &[PathBuf]) -> Result<Self, Faults> {
        let (mut library, mut faults) = (Self::default(), Faults::default());
        own.into_iter().for_each(|path| library.add(path, &mut faults));
        library.resources.iter_mut().for_each(|shelved| shelved.is_own = true);
        others.iter().filter(|path| Some(*path) != own).for_each(|path| library.add(path, &mut faults));
        library.index();
        faults.or(library)
    }

    fn add(&mut self, path: &Path, faults: &mut Faults) {
        if self.size > LIBRARY_NODES.most {
            return;
        }
        if path.is_dir() || !path.exists() {
            for entry in faults.keep(input::entries(path)).into_iter().flatten() {
                if !(entry.is_symlink() && entry.is_dir()) {
                    self.add(&entry, faults);
                }
            }
        } else if ["tgz", "gz"].contains(&&*extension(path)) {
            let unpacked = self.add_package(path, faults);
            faults
                .keep(unpacked.map_err(|error| Fault::in_file(path, format!("is no FHIR package: {error}"))));
        } else if is_text(path) {
            let parsed = input::read(path).and_then(|text| parse(path, &text));
            faults.keep(parsed.and_then(|resource| self.shelve(path, resource)));
        }
    }

    fn add_package(&mut self, package: &Path, faults: &mut Faults) -> std::io::Result<()> {
        let mut archive = tar::Archive::new(
            flate2::read::GzDecoder::new(std::fs::File::open(package)?).take(PACKAGE_BYTES.most as u64),
        );
        for entry in archive.entries()? {
            let entry = entry?;
            if entry.raw_file_position().saturating_add(entry.size()) > PACKAGE_BYTES.most as u64 {
                faults.push(PACKAGE_BYTES.fault(&Place::new(package, 0)));
                break;
            }
            let inside = entry.path()?.into_owned();
            // Its other folders hold examples and schemas.
            if is_text(&inside)
                && inside.parent().is_some_and(|folder| folder.ends_with("package"))
                && self.size <= LIBRARY_NODES.most
            {
                let file = package.join(inside.file_name().unwrap_or_default());
                let text = input::bytes_from(&file, entry).and_then(|bytes| input::decode(&file, &bytes));
                faults.keep(text.and_then(|text| self.shelve(&file, parse(&file, &text)?)));
            }
        }
        Ok(())
    }

    fn shelve(&mut self, file: &Path, resource: Option<Node>) -> Result<(), Fault> {
        let Some(resource) = resource else { return Ok(()) };
        let (nodes, place) = (resource.descendants(), Place::new(file, 0));
        self.size += nodes.len();
        LIBRARY_NODES.check(self.size, &place)?;
        // A definition's elements nest by their paths.
        let paths = nodes
            .iter()
            .filter(|node| node.name == "element")
            .flat_map(|own| [own.text("path"), own.text("id")]);
        DEPTH.check(paths.map(|path| path.split(['.', '/']).count()).max().unwrap_or(0), &place)?;
        let entries = resource.all("entry").filter_map(|entry| entry.at("resource")?.children.first());
        let entries: Vec<_> = entries.cloned().collect();
        let resources = if resource.name == "Bundle" { entries } else { vec![resource] };
        let shelved = |resource| Shelved { file: file.to_owned(), resource, is_own: false };
        self.resources.extend(resources.into_iter().map(shelved));
        Ok(())
    }

    pub fn resources(&self) -> impl Iterator<Item = &Node> {
        self.resources.iter().map(|shelved| &shelved.resource)
    }

    pub fn all<'a>(&'a self, kind: &'a str) -> impl Iterator<Item = &'a Node> {
        self.resources().filter(move |resource| resource.name == kind)
    }

    /// The resources of the source itself.
    pub fn own(&self) -> impl Iterator<Item = &Node> {
        self.resources.iter().filter(|shelved| shelved.is_own).map(|shelved| &shelved.resource)
    }

    /// Takes out all that was read from a path.
    pub fn split_off(&mut self, path: &Path) -> Self {
        let resources =
            self.resources.extract_if(.., |own| !own.is_own && own.file.starts_with(path)).collect();
        let mut taken = Self { resources, ..Self::default() };
        self.index();
        taken.index();
        taken
    }

    /// The version of FHIR whose core lies at a path, if one does.
    pub fn core_at(&self, path: &Path) -> Option<&str> {
        let mut cores = self
            .resources
            .iter()
            .filter(|own| own.file.starts_with(path) && own.resource.text("id") == "Resource");
        cores.find_map(|own| Some(&*own.resource.at("fhirVersion")?.value))
    }

    pub fn extend(&mut self, resources: Vec<Value>) {
        let resources = resources.into_iter().filter_map(|json| Node::from_json("", json).children.pop());
        self.resources.extend(resources.map(|resource| Shelved {
            file: PathBuf::new(),
            resource,
            is_own: false,
        }));
        self.index();
    }

    fn index(&mut self) {
        self.resources.sort_by_cached_key(|Shelved { resource, is_own, .. }| {
            (resource.text("url").to_owned(), !is_own, Reverse(rank(resource.text("version"))))
        });
        self.by_url.clear();
        for (index, Shelved { resource, .. }) in self.resources.iter().enumerate() {
            let versions =
                self.by_url.entry((resource.name.clone(), resource.text("url").to_owned())).or_default();
            if versions
                .iter()
                .all(|other| self.resources[*other].resource.text("version") != resource.text("version"))
            {
                versions.push(index);
            }
        }
    }

    fn shelved(&self, kind: &str, url: &str) -> impl Iterator<Item = &Shelved> + use<'_> {
        let versions = self.by_url.get(&(kind.to_owned(), url.to_owned())).filter(|_| !url.is_empty());
        versions.into_iter().flatten().map(|index| &self.resources[*index])
    }

    pub fn versions(&self, kind: &str, url: &str) -> impl Iterator<Item = &Node> + use<'_> {
        self.shelved(kind, url).map(|shelved| &shelved.resource)
    }

    /// The resource with a canonical URL. A version that is not here is met by a correction of it, such as 4.0.1 for
    /// 4.0.0, or by a resource that tells none.
    pub fn find(&self, kind: &str, canonical: &str) -> Option<&Node> {
        // Some of R4's own code systems have a bar in their URLs.
        let split = canonical.split_once('|').filter(|_| self.versions(kind, canonical).next().is_none());
        let Some((url, asked)) = split else {
            return self.versions(kind, canonical).next();
        };
        let is_near =
            |own: &str| own.is_empty() || own.split('.').zip(asked.split('.')).take(2).all(|(a, b)| a == b);
        let find =
            |fits: &dyn Fn(&str) -> bool| self.versions(kind, url).find(|own| fits(own.text("version")));
        find(&|own| own == asked).or_else(|| find(&|own| is_near(own) || asks_for_release(canonical)))
    }

    /// The shortest canonical URL that finds a resource.
    pub fn canonical(&self, resource: &Node) -> String {
        let (url, version) = (resource.text("url"), resource.text("version"));
        match self.find(&resource.name, url) {
            Some(first) if first.text("version") != version => format!("{url}|{version}"),
            _ => url.to_owned(),
        }
    }

    pub fn is_own(&self, resource: &Node) -> bool {
        self.shelved(&resource.name, resource.text("url")).next().is_some_and(|shelved| shelved.is_own)
    }

    pub fn fault(&self, resource: &Node, cause: String) -> Fault {
        let shelved = self.resources.iter().find(|shelved| std::ptr::eq(&shelved.resource, resource));
        Fault::in_file(shelved.map_or(Path::new(""), |shelved| &shelved.file), cause)
    }
}

/// Whether a URL asks for what came with a release, as that release's definitions do whatever version it has.
pub(super) fn asks_for_release(canonical: &str) -> bool {
    canonical.contains("hl7.org/")
        && ["|3.0.1", "|3.0.2", "|4.0.1", "|4.3.0"].iter().any(|own| canonical.ends_with(own))
}

/// Orders versions by their numbers. One with a label, such as `2.0.0-ballot`, comes before the same without.
fn rank(version: &str) -> (Vec<u64>, bool, String) {
    let plain = version.split(|c: char| c.is_alphabetic()).next().unwrap_or_default();
    let numbers = plain.split(['.', '-']).map_while(|number| number.parse().ok()).collect();
    (numbers, plain == version, version.to_owned())
}

/// A canonical URL without the version that it asks for.
pub(super) fn unversioned(canonical: &str) -> &str {
    canonical.split('|').next().unwrap_or_default()
}

fn extension(file: &Path) -> String {
    file.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

fn is_text(file: &Path) -> bool {
    ["json", "xml"].contains(&&*extension(file))
}

/// How many values a parser would make room for.
fn json_values(text: &str) -> usize {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let starts_value = |byte: &u8| {
        is_quoted ^= *byte == b'"' && !is_escaped;
        is_escaped = *byte == b'\\' && !is_escaped;
        !is_quoted && b",[{".contains(byte)
    };
    text.bytes().filter(starts_value).count()
}

/// The resource in a file's text, if it is a FHIR file.
fn parse(file: &Path, text: &str) -> Result<Option<Node>, Fault> {
    if extension(file) == "json" {
        NODES.check(json_values(text), &Place::new(file, 0))?;
        let json = serde_json::from_str(&with_quoted_numbers(text))
            .map_err(|error| Place::new(file, error.line()).fault(format!("this is not JSON: {error}")))?;
        let is_resource = Value::get(&json, "resourceType").is_some();
        return Ok(Node::from_json("", json).children.pop().filter(|_| is_resource));
    }
    let document = xml::parse(file, text)?;
    let root = document.root_element();
    Ok((root.tag_name().namespace() == Some(NAMESPACE)).then(|| Node::from_xml(root)))
}

/// JSON with each number as a string, since a decimal's digits are part of it and serde_json keeps only its value.
fn with_quoted_numbers(json: &str) -> String {
    let mut quoted = String::with_capacity(json.len());
    let mut done = 0;
    for token in pattern!(r#"(?s)"(?:[^"\\]|\\.)*"|-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?"#)
        .find_iter(json)
    {
        if !token.as_str().starts_with('"') {
            quoted.extend([&json[done..token.start()], "\"", token.as_str(), "\""]);
            done = token.end();
        }
    }
    quoted + &json[done..]
}
