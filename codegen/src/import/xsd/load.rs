//! Gathers the global declarations of a schema's files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use roxmltree::Node;

use super::syntax::*;
use crate::fault::{Fault, Faults, Place};
use crate::limits::DEPTH;
use crate::{input, xml};

/// How deep definitions may build on each other, so that a cycle ends in a fault.
pub(super) const MAX_DEPTH: usize = 64;

const PREFIXES: &[(&str, &str)] = &[
    ("sdtc", "urn:hl7-org:sdtc"),
    ("npfitlc", "NPFIT:HL7:Localisation"),
    ("xhtml", "http://www.w3.org/1999/xhtml"),
    ("xml", roxmltree::NS_XML_URI),
];

#[derive(Debug, Default)]
pub(in crate::import) struct Schema {
    /// The namespace of the first root file, in which names need no prefix.
    pub(super) target: String,
    pub(super) complex_types: BTreeMap<Name, ComplexType>,
    pub(super) simple_types: BTreeMap<Name, SimpleType>,
    pub(super) elements: BTreeMap<Name, Declaration>,
    pub(super) attributes: BTreeMap<Name, Declaration>,
    pub(super) groups: BTreeMap<Name, Particle>,
    pub(super) attribute_groups: BTreeMap<Name, Vec<AttributeUse>>,
    /// Every global element with a named type. Several documents may share a root's name.
    roots: Vec<(Name, Name, PathBuf)>,
    seen: BTreeSet<(PathBuf, String)>,
    /// How many files are being read, each included by the one before.
    open_files: usize,
}

impl Schema {
    /// Reads these files and all that they include or import. The first definition of a name holds.
    pub fn load(roots: &[impl AsRef<Path>]) -> Result<Self, Faults> {
        let mut schema = Self::default();
        let mut faults = Faults::default();
        for root in roots {
            let read = schema.read(root.as_ref(), None, &mut faults);
            faults.keep(read);
        }
        faults.or(schema)
    }

    /// The first global element of the main namespace that a file declares, with the name of its type.
    pub fn root_in(&self, file: &Path) -> Option<(&str, &str)> {
        let file = file.canonicalize().ok()?;
        let root = self.roots.iter().find(|root| root.0.namespace == self.target && root.2 == file)?;
        Some((&root.0.local, &root.1.local))
    }

    pub fn namespace(&self) -> &str {
        &self.target
    }

    /// The name of the type of a global element.
    pub fn type_of_root(&self, name: &str) -> Option<&str> {
        self.roots
            .iter()
            .find(|root| root.0.namespace == self.target && root.0.local == name)
            .map(|root| &*root.1.local)
    }

    /// The names of the types of a group's elements.
    pub fn types_in_group(&self, name: &str) -> Vec<String> {
        let group =
            Term::Group(Name { namespace: self.target.clone(), local: name.to_owned() }, Place::default());
        let complex = ComplexType {
            particle: Some(Particle { min: 1, max: 1, term: group }),
            ..ComplexType::default()
        };
        let children = self.own_content(&complex).map(|content| content.children).unwrap_or_default();
        let type_name = |leaf: &Particle| match &leaf.term {
            Term::Element(element) => match &element.type_use {
                TypeUse::Named(name) => Some(name.local.clone()),
                _ => None,
            },
            _ => None,
        };
        self.writing_order(&children).into_iter().filter_map(type_name).collect()
    }

    /// The names of the complex types of every namespace.
    pub fn type_names(&self) -> impl Iterator<Item = &str> {
        self.complex_types.keys().map(|name| &*name.local)
    }

    /// The types that derive from `ANY`.
    pub fn data_types(&self) -> Vec<&str> {
        self.type_names().filter(|name| self.is_data_type(name)).collect()
    }

    pub fn is_data_type(&self, name: &str) -> bool {
        self.find(name).is_some_and(|name| self.derives_from_any(name))
    }

    pub(super) fn derives_from_any(&self, name: &Name) -> bool {
        let bases = std::iter::successors(Some(name), |name| self.complex_types.get(name)?.base.as_ref());
        bases.take(MAX_DEPTH).any(|name| name.local == "ANY")
    }

    pub fn has_type(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    /// A complex type by its local name, in the main namespace if it is there.
    pub(super) fn find(&self, local: &str) -> Option<&Name> {
        let own = self
            .complex_types
            .get_key_value(&Name { namespace: self.target.clone(), local: local.to_owned() });
        own.map(|own| own.0).or_else(|| self.complex_types.keys().find(|name| name.local == local))
    }

    /// A name as a step of a path.
    pub(super) fn step(&self, name: &Name, is_attribute: bool) -> String {
        let (sign, home) = if is_attribute { ("@", "") } else { ("", &*self.target) };
        match PREFIXES.iter().find(|(_, uri)| *uri == name.namespace) {
            _ if name.namespace == home => format!("{sign}{}", name.local),
            Some((prefix, _)) => format!("{sign}{prefix}:{}", name.local),
            None => format!("{sign}{{{}}}{}", name.namespace, name.local),
        }
    }

    fn read(&mut self, file: &Path, includer: Option<&str>, faults: &mut Faults) -> Result<(), Fault> {
        let identity = file.canonicalize().unwrap_or_else(|_| file.to_owned());
        if includer.is_some_and(|namespace| self.seen.contains(&(identity.clone(), namespace.to_owned()))) {
            return Ok(());
        }
        let text = input::read(file)?;
        let document = xml::parse(file, &text)?;
        let root = document.root_element();
        if !root.has_tag_name((XS, "schema")) {
            return Err(Fault::in_file(file, "is no XML Schema"));
        }
        let declared = root.attribute("targetNamespace");
        let source = Source {
            file,
            line_starts: std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect(),
            target: declared.or(includer).unwrap_or_default().to_owned(),
            is_chameleon: declared.is_none(),
        };
        if self.seen.is_empty() {
            self.target = source.target.clone();
        }
        if self.seen.insert((identity, source.target.clone())) {
            for node in children(root) {
                let added = self.add(&source, node, faults);
                faults.keep(added);
            }
        }
        Ok(())
    }

    fn add(&mut self, source: &Source, node: Node, faults: &mut Faults) -> Result<(), Fault> {
        if matches!(kind(node), "include" | "import") {
            let Some(location) = node.attribute("schemaLocation") else { return Ok(()) };
            let file = input::in_any_case(source.file.with_file_name(location.replace('\\', "/")));
            if !file.is_file() {
                return Err(source.place(node).fault(format!("there is no file `{location}` to read")));
            }
            let namespace = node.attribute("namespace").unwrap_or_default();
            let namespace = if kind(node) == "include" { &source.target } else { namespace };
            DEPTH.check(self.open_files, &source.place(node))?;
            self.open_files += 1;
            let read = self.read(&file, Some(namespace), faults);
            self.open_files -= 1;
            return read;
        }
        let local = node.attribute("name").ok_or_else(|| source.unsupported(node))?.to_owned();
        let name = Name { namespace: source.target.clone(), local };
        match kind(node) {
            "complexType" => _ = self.complex_types.entry(name).or_insert(source.complex(node)?),
            "simpleType" => _ = self.simple_types.entry(name).or_insert(source.simple(node)?),
            "element" => {
                let declaration = source.declaration(node)?;
                if let TypeUse::Named(type_name) = &declaration.type_use {
                    self.roots.push((
                        name.clone(),
                        type_name.clone(),
                        source.file.canonicalize().unwrap_or_default(),
                    ));
                }
                self.elements.entry(name).or_insert(declaration);
            }
            "attribute" => _ = self.attributes.entry(name).or_insert(source.declaration(node)?),
            "group" => {
                let body = children(node).next().ok_or_else(|| source.unsupported(node))?;
                self.groups.entry(name).or_insert(source.particle(body)?);
            }
            "attributeGroup" => {
                let uses = children(node).map(|child| source.attribute(child)).collect::<Result<_, _>>()?;
                self.attribute_groups.entry(name).or_insert(uses);
            }
            _ => return Err(source.unsupported(node)),
        }
        Ok(())
    }
}

/// Looks up a global definition.
pub(super) fn defined<'a, T>(all: &'a BTreeMap<Name, T>, name: &Name, place: &Place) -> Result<&'a T, Fault> {
    all.get(name).ok_or_else(|| place.fault(format!("the schema does not define `{}`", name.local)))
}

pub(super) fn within_depth(depth: usize, place: &Place) -> Result<usize, Fault> {
    if depth < MAX_DEPTH { Ok(depth + 1) } else { Err(place.fault("the definition builds on itself")) }
}
