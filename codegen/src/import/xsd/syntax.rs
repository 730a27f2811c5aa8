//! The parts of a schema, as they are declared.

use roxmltree::Node;

use crate::fault::{Fault, Place};

pub(super) const XS: &str = "http://www.w3.org/2001/XMLSchema";
pub(super) const UNBOUNDED: u32 = u32::MAX;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Name {
    pub namespace: String,
    pub local: String,
}

#[derive(Clone, Debug)]
pub(super) enum TypeUse {
    Named(Name),
    Complex(Box<ComplexType>),
    Simple(Box<SimpleType>),
    Unstated,
}

/// An element or an attribute.
#[derive(Clone, Debug)]
pub(super) struct Declaration {
    pub name: Name,
    /// Whether the rest is declared globally under that name.
    pub is_reference: bool,
    pub type_use: TypeUse,
    pub fixed: Option<String>,
    pub default: Option<String>,
    pub nillable: bool,
    /// What it says that no table can.
    pub unchecked: Option<&'static str>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(super) struct Particle {
    pub min: u32,
    pub max: u32,
    pub term: Term,
}

#[derive(Clone, Debug)]
pub(super) enum Term {
    Element(Box<Declaration>),
    Any {
        other_namespace: bool,
        /// It names namespaces, or asks that what it lets in be checked.
        asks_more: bool,
    },
    Group(Name, Place),
    Sequence(Vec<Particle>),
    /// With the name of the group that it is the whole of.
    Choice(Vec<Particle>, Option<String>),
}

#[derive(Clone, Debug)]
pub(super) enum AttributeUse {
    One { declaration: Declaration, min: u32, max: u32 },
    Group(Name, Place),
}

#[derive(Clone, Debug, Default)]
pub(super) struct ComplexType {
    pub base: Option<Name>,
    pub restricts: bool,
    pub is_abstract: bool,
    pub mixed: bool,
    pub particle: Option<Particle>,
    pub attributes: Vec<AttributeUse>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(super) enum SimpleType {
    Restriction { base: TypeUse, facets: Vec<(String, String)> },
    Union(Vec<TypeUse>),
    List(TypeUse),
}

/// What a file's declarations need to know of the file.
pub(super) struct Source<'a> {
    pub file: &'a std::path::Path,
    pub line_starts: Vec<usize>,
    pub target: String,
    /// A file without a namespace takes that of the file that includes it.
    pub is_chameleon: bool,
}

pub(super) fn children<'a, 'i>(node: Node<'a, 'i>) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(|child| child.tag_name().namespace() == Some(XS) && kind(*child) != "annotation")
}

pub(super) fn kind<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

fn flag(node: Node, name: &str) -> bool {
    matches!(node.attribute(name), Some("true" | "1"))
}

impl Source<'_> {
    pub fn place(&self, node: Node) -> Place {
        Place::new(self.file, self.line_starts.partition_point(|start| *start <= node.range().start))
    }

    pub fn unsupported(&self, node: Node) -> Fault {
        self.place(node).fault(format!("the tables cannot express `{}` here", kind(node)))
    }

    pub fn required<'a>(&self, node: Node<'a, '_>, name: &str) -> Result<&'a str, Fault> {
        node.attribute(name)
            .ok_or_else(|| self.place(node).fault(format!("`{}` has no `{name}`", kind(node))))
    }

    fn resolve(&self, node: Node, text: &str) -> Result<Name, Fault> {
        let (prefix, local) = text.trim().split_once(':').map_or((None, text.trim()), |(p, l)| (Some(p), l));
        let namespace = match (node.lookup_namespace_uri(prefix), prefix) {
            (Some(uri), _) if !uri.is_empty() => uri,
            (_, Some("xml")) => roxmltree::NS_XML_URI,
            (_, Some(prefix)) => {
                return Err(self.place(node).fault(format!("the prefix `{prefix}` is not declared")));
            }
            _ if self.is_chameleon => &self.target,
            _ => "",
        };
        Ok(Name { namespace: namespace.to_owned(), local: local.to_owned() })
    }

    /// The type that an attribute names, or else the one declared in place.
    fn type_use(&self, node: Node, attribute: &str) -> Result<TypeUse, Fault> {
        if let Some(name) = node.attribute(attribute) {
            return self.resolve(node, name).map(TypeUse::Named);
        }
        Ok(match children(node).find(|child| matches!(kind(*child), "complexType" | "simpleType")) {
            Some(child) if kind(child) == "complexType" => TypeUse::Complex(Box::new(self.complex(child)?)),
            Some(child) => TypeUse::Simple(Box::new(self.simple(child)?)),
            None => TypeUse::Unstated,
        })
    }

    pub fn declaration(&self, node: Node) -> Result<Declaration, Fault> {
        if node.has_attribute("substitutionGroup") {
            return Err(self.place(node).fault("the tables cannot express a substitution group"));
        }
        let schema = node.document().root_element();
        let form = node.attribute("form").or(schema.attribute(&*format!("{}FormDefault", kind(node))));
        let is_qualified = node.parent() == Some(schema) || form == Some("qualified");
        let name = match node.attribute("ref") {
            Some(name) => self.resolve(node, name)?,
            None => Name {
                namespace: if is_qualified { self.target.clone() } else { String::new() },
                local: self.required(node, "name")?.to_owned(),
            },
        };
        Ok(Declaration {
            name,
            is_reference: node.has_attribute("ref"),
            type_use: self.type_use(node, "type")?,
            fixed: node.attribute("fixed").map(str::to_owned),
            default: node.attribute("default").map(str::to_owned),
            nillable: flag(node, "nillable"),
            unchecked: match children(node).any(|own| matches!(kind(own), "unique" | "key" | "keyref")) {
                true => Some("its keys and unique values are not checked"),
                false if flag(node, "abstract") => Some("it is allowed, although it is abstract"),
                false => {
                    node.has_attribute("block").then_some("a derived type is allowed, although it is blocked")
                }
            },
            place: self.place(node),
        })
    }

    pub fn particle(&self, node: Node) -> Result<Particle, Fault> {
        let count = |name| match node.attribute(name).map_or("1", str::trim) {
            "unbounded" => Ok(UNBOUNDED),
            text => text.parse().map_err(|_| self.place(node).fault(format!("`{text}` is no `{name}`"))),
        };
        let parts = || children(node).map(|child| self.particle(child)).collect::<Result<Vec<_>, _>>();
        let term = match kind(node) {
            "element" => Term::Element(Box::new(self.declaration(node)?)),
            "any" => Term::Any {
                other_namespace: node.attribute("namespace") == Some("##other"),
                asks_more: !matches!(node.attribute("namespace"), None | Some("##any" | "##other"))
                    || node.attribute("processContents") != Some("skip"),
            },
            "group" => Term::Group(self.resolve(node, self.required(node, "ref")?)?, self.place(node)),
            "sequence" => Term::Sequence(parts()?),
            "choice" => Term::Choice(parts()?, None),
            _ => return Err(self.unsupported(node)),
        };
        Ok(Particle { min: count("minOccurs")?, max: count("maxOccurs")?, term })
    }

    pub fn attribute(&self, node: Node) -> Result<AttributeUse, Fault> {
        let (min, max) = match node.attribute("use") {
            Some("required") => (1, 1),
            Some("prohibited") => (0, 0),
            _ => (0, 1),
        };
        match kind(node) {
            "attribute" => Ok(AttributeUse::One { declaration: self.declaration(node)?, min, max }),
            "attributeGroup" => {
                Ok(AttributeUse::Group(self.resolve(node, self.required(node, "ref")?)?, self.place(node)))
            }
            _ => Err(self.unsupported(node)),
        }
    }

    pub fn complex(&self, node: Node) -> Result<ComplexType, Fault> {
        let mut complex = ComplexType {
            is_abstract: flag(node, "abstract"),
            mixed: flag(node, "mixed"),
            place: self.place(node),
            ..ComplexType::default()
        };
        let mut body = node;
        if let Some(content) = children(node).find(|child| kind(*child).ends_with("Content")) {
            body = children(content).next().ok_or_else(|| self.unsupported(content))?;
            let base = self.resolve(body, self.required(body, "base")?)?;
            complex.base = Some(base).filter(|base| base.namespace != XS || base.local != "anyType");
            complex.restricts = kind(body) == "restriction";
            if content.has_attribute("mixed") {
                complex.mixed = flag(content, "mixed");
            }
            complex.mixed |= complex.restricts && kind(content) == "simpleContent";
        }
        for child in children(body) {
            match kind(child) {
                "attribute" | "attributeGroup" => complex.attributes.push(self.attribute(child)?),
                _ => complex.particle = Some(self.particle(child)?),
            }
        }
        Ok(complex)
    }

    pub fn simple(&self, node: Node) -> Result<SimpleType, Fault> {
        let body = children(node).next().ok_or_else(|| self.unsupported(node))?;
        match kind(body) {
            "restriction" => {
                let facets = children(body).filter(|child| kind(*child) != "simpleType");
                let facet = |node| Ok((kind(node).to_owned(), self.required(node, "value")?.to_owned()));
                let facets = facets.map(facet).collect::<Result<_, Fault>>()?;
                Ok(SimpleType::Restriction { base: self.type_use(body, "base")?, facets })
            }
            "union" => {
                let named = body.attribute("memberTypes").unwrap_or_default().split_whitespace();
                let named = named.map(|name| self.resolve(body, name).map(TypeUse::Named));
                let inner = children(body).map(|child| Ok(TypeUse::Simple(Box::new(self.simple(child)?))));
                named.chain(inner).collect::<Result<_, _>>().map(SimpleType::Union)
            }
            "list" => self.type_use(body, "itemType").map(SimpleType::List),
            _ => Err(self.unsupported(body)),
        }
    }
}
