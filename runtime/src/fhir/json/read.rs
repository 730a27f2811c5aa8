//! From JSON values to elements. A wrong shape is a finding: what can be understood is read, and the rest kept.

use std::fmt;

use smallvec::SmallVec;

use super::{Form, KEPT, RESOURCE_TYPE, UNPADDED};
use crate::element::{Home, Name, Node};
use crate::engine::Meant;
use crate::fhir::narrative;
use crate::json::{Kind, Value};
use crate::report::{Notice, shown};
use crate::tables::{Model, Row, Shape};
use crate::{Element, Options, sorting};

const SHAPE: &str = "json-shape";

pub(crate) fn resource_type(value: Value<'_>) -> Option<&str> {
    value.member(RESOURCE_TYPE).filter(|name| name.kind() == Kind::String).map(Value::text)
}

/// Reads an object as an element of a type, with the findings on its shape.
pub(crate) fn read(
    value: Value,
    name: &str,
    model: &'static Model,
    options: &Options,
) -> (Element, Vec<Notice>) {
    let mut reader = Reader { options, notices: Vec::new(), items: 0 };
    let mut element = at(name.into(), value);
    element.0.home = Some(Home::Fhir);
    reader.object(value, model, &mut element, &Trail { name, position: 0, depth: 1, parent: None });
    (element, reader.notices)
}

struct Reader<'a> {
    options: &'a Options,
    notices: Vec<Notice>,
    /// The elements of all narratives so far, which count against the limit together.
    items: usize,
}

/// The way down to an element, which becomes a path only for a finding.
struct Trail<'a> {
    name: &'a str,
    /// Counted from 1, or 0 if the element does not repeat.
    position: usize,
    depth: usize,
    parent: Option<&'a Trail<'a>>,
}

impl<'a> Trail<'a> {
    fn then(&'a self, name: &'a str, position: usize) -> Self {
        Self { name, position, depth: self.depth + 1, parent: Some(self) }
    }
}

impl fmt::Display for Trail<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.parent.iter().try_for_each(|parent| parent.fmt(f))?;
        match self.position {
            0 => write!(f, "/{}", shown(self.name)),
            position => write!(f, "/{}[{position}]", shown(self.name)),
        }
    }
}

/// The members `name` and `_name`, which together give the elements of one row.
struct Pair<'a> {
    rank: usize,
    row: &'static Row,
    model: &'static Model,
    value: Option<Value<'a>>,
    shadow: Option<Value<'a>>,
}

fn at(name: Name, value: Value) -> Element {
    let mut element = Element::named(name);
    element.0.offset = value.offset() as u32;
    element
}

fn kept(value: Value) -> Element {
    let mut json = String::new();
    match value.kind() {
        Kind::String => super::write::string(value.text(), &mut json),
        _ => json.push_str(value.text()),
    }
    at(Name::fixed(&KEPT), value).with_attribute("json", json)
}

/// An array's items, or a value that stands alone.
fn items(value: Option<Value<'_>>) -> impl Iterator<Item = Value<'_>> + Clone {
    let array = value.filter(|value| value.kind() == Kind::Array);
    value.filter(|_| array.is_none()).into_iter().chain(array.into_iter().flat_map(Value::children))
}

fn is_scalar(value: Value) -> bool {
    matches!(value.kind(), Kind::String | Kind::Number | Kind::Boolean)
}

fn expectation(form: Form) -> &'static str {
    match form {
        Form::Scalar(Kind::Boolean) => "expected true or false",
        Form::Scalar(Kind::Number) => "expected a JSON number",
        Form::Scalar(_) | Form::Narrative => "expected a JSON string",
        Form::Object => "expected a JSON object",
        Form::Resource => "expected a JSON object with a `resourceType`",
    }
}

impl Reader<'_> {
    #[cold]
    fn report(&mut self, rule: &'static str, value: Value, trail: &Trail, message: impl Into<String>) {
        // One more than the limit shows that it was passed.
        if self.notices.len() <= self.options.max_findings && !self.options.allows_everywhere(rule) {
            self.notices
                .push(Notice { path: trail.to_string(), ..Notice::error(rule, value.offset(), message) });
        }
    }

    #[cold]
    fn keep(
        &mut self,
        rule: &'static str,
        member: Value,
        parent: &mut Element,
        trail: &Trail,
        message: &str,
    ) {
        self.report(rule, member, &trail.then(member.key(), 0), message);
        parent.push(kept(member).with_attribute("key", member.key()));
    }

    fn object(&mut self, object: Value, model: &'static Model, element: &mut Element, trail: &Trail) {
        const REPEATED: &str = "the object already has this key";
        let is_resource = model.attribute_count == 0;
        let mut pairs = SmallVec::<[Pair; 4]>::new();
        let (mut rank, mut has_type) = (0, false);
        for member in object.children() {
            let key = member.key();
            if is_resource && key == RESOURCE_TYPE {
                if std::mem::replace(&mut has_type, true) {
                    self.keep("duplicate-key", member, element, trail, REPEATED);
                }
            } else if key != "value" && model.attributes().iter().any(|row| row.name == key) {
                if element.attribute(key).is_some() {
                    self.keep("duplicate-key", member, element, trail, REPEATED);
                } else if member.kind() == Kind::String {
                    element.set_attribute(key, member.text());
                } else {
                    self.keep(SHAPE, member, element, trail, "expected a JSON string");
                }
            } else if let Some(new) = Pair::of(member, model, rank) {
                rank = new.rank;
                match pairs.iter_mut().find(|pair| std::ptr::eq(pair.row, new.row)) {
                    None => pairs.push(new),
                    Some(pair) if pair.value.is_none() && new.value.is_some() => pair.value = new.value,
                    Some(pair) if pair.shadow.is_none() && new.shadow.is_some() => pair.shadow = new.shadow,
                    Some(_) => self.keep("duplicate-key", member, element, trail, REPEATED),
                }
            } else {
                let meant = Meant::by(key, Shape::Element, model).filter(|_| !key.contains(':'));
                let question = meant.map(|meant| meant.question("", None)).unwrap_or_default();
                let message = format!("{} has no such element{question}", model.name);
                self.keep("unknown-element", member, element, trail, &message);
            }
        }
        sorting::by_rank(&mut pairs, |pair| pair.rank);
        element.0.nodes.reserve_exact(pairs.len());
        for pair in pairs {
            self.pair(&pair, model.members()[pair.rank].max > 1, element, trail);
        }
    }

    /// The member, if each of its items can be read as the form. Otherwise it is kept whole.
    fn usable<'v>(
        &mut self,
        member: Value<'v>,
        form: Form,
        repeats: bool,
        parent: &mut Element,
        trail: &Trail,
    ) -> Option<Value<'v>> {
        let is_array = member.kind() == Kind::Array;
        let may_pad = is_array && (matches!(form, Form::Scalar(_)) || member.key().starts_with('_'));
        let fits = |item: Value| match form {
            _ if item.kind() == Kind::Null => may_pad,
            Form::Scalar(_) => is_scalar(item),
            Form::Narrative => item.kind() == Kind::String && !is_array,
            Form::Object => item.kind() == Kind::Object,
            Form::Resource => resource_type(item).is_some_and(crate::fhir::is_resource_name),
        };
        let is_empty = items(Some(member)).next().is_none();
        if is_empty || !items(Some(member)).all(fits) {
            let message = if is_empty { "an array may not be empty" } else { expectation(form) };
            self.keep(SHAPE, member, parent, trail, message);
            return None;
        }
        if is_array != repeats {
            let message = if repeats { "expected an array" } else { "expected one value and no array" };
            self.report(SHAPE, member, &trail.then(member.key(), 0), message);
        }
        Some(member)
    }

    fn pair(&mut self, pair: &Pair, repeats: bool, parent: &mut Element, trail: &Trail) {
        let (name, form) = (pair.row.name, Form::of(pair.model));
        let value = pair.value.and_then(|value| self.usable(value, form, repeats, parent, trail));
        let shadow = pair.shadow.and_then(|shadow| self.usable(shadow, Form::Object, repeats, parent, trail));
        let (mut values, mut shadows) = (items(value), items(shadow));
        if let Some(shadow) =
            shadow.filter(|_| value.is_some() && values.clone().count() != shadows.clone().count())
        {
            let message = format!("expected as many items as `{name}` has");
            self.report(SHAPE, shadow, &trail.then(shadow.key(), 0), message);
        }
        for position in 1.. {
            let (value, shadow) = (values.next(), shadows.next());
            let Some(first) = value.or(shadow) else { break };
            let child_trail = trail.then(name, if repeats { position } else { 0 });
            let mut child = at(Name::fixed(&pair.row.name), first);
            match form {
                Form::Object => self.object(first, pair.model, &mut child, &child_trail),
                Form::Resource => {
                    child.0.nodes = vec![Node::Element(self.resource(first, pair.model, &child_trail))]
                }
                Form::Narrative => match narrative::parse(
                    first.text(),
                    first.offset(),
                    (trail.depth, &mut self.items),
                    self.options,
                ) {
                    Ok(div) => child = div,
                    Err(fault) => return self.keep(fault.rule, first, parent, trail, &fault.message),
                },
                Form::Scalar(kind) => {
                    if let Some(shadow) = shadow {
                        // Without a value, the engine finds the element empty.
                        if shadow.kind() == Kind::Object
                            && shadow.children().next().is_none()
                            && value.is_some_and(is_scalar)
                        {
                            self.report(SHAPE, shadow, &child_trail, "an object may not be empty");
                        }
                        self.object(shadow, pair.model, &mut child, &child_trail);
                    }
                    self.scalar(value, kind, &mut child, &child_trail);
                }
            }
            parent.0.nodes.push(Node::Element(child));
        }
    }

    fn scalar(&mut self, value: Option<Value>, kind: Kind, element: &mut Element, trail: &Trail) {
        element.0.notes.set(UNPADDED, value.is_none());
        let Some(value) = value.filter(|value| value.kind() != Kind::Null) else { return };
        if value.kind() != kind {
            self.report(SHAPE, value, trail, expectation(Form::Scalar(kind)));
        }
        element.0.attributes.push(Name::VALUE, value.text().into());
    }

    fn resource(&mut self, object: Value, container: &'static Model, trail: &Trail) -> Element {
        let name = resource_type(object).unwrap_or_default();
        let mut resource = at(name.into(), object);
        if let Some(model) = container.member(name, 0).and_then(|(_, row)| row.model()) {
            self.object(object, model, &mut resource, &trail.then(name, 0));
            return resource;
        }
        // References and the bundle's own rules need a resource's identity, whatever its type.
        let primitive = |parent: Value, name: &str| {
            let value = parent.member(name).filter(|value| value.kind() == Kind::String)?;
            Some(at(name.into(), value).with_attribute("value", value.text()))
        };
        let version = object
            .member("meta")
            .and_then(|meta| Some(at("meta".into(), meta).with_child(primitive(meta, "versionId")?)));
        primitive(object, "id")
            .into_iter()
            .chain(version)
            .chain([kept(object)])
            .for_each(|child| resource.push(child));
        resource
    }
}

impl<'a> Pair<'a> {
    fn of(member: Value<'a>, parent: &'static Model, from: usize) -> Option<Self> {
        let shadowed = member.key().strip_prefix('_');
        let name = match shadowed.unwrap_or(member.key()) {
            "div" => narrative::DIV,
            narrative::DIV => return None,
            name => name,
        };
        let (rank, row) = parent.member(name, from)?;
        let model =
            row.model().filter(|model| shadowed.is_none() || matches!(Form::of(model), Form::Scalar(_)))?;
        let (value, shadow) = if shadowed.is_some() { (None, Some(member)) } else { (Some(member), None) };
        Some(Self { rank, row, model, value, shadow })
    }
}
