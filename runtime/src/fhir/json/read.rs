//! From JSON values to elements. A wrong shape is a finding: what can be understood is read, and the rest kept.

use std::fmt;

use smallvec::SmallVec;

use super::{Form, KEPT, RESOURCE_TYPE};
use crate::Options;
use crate::document::{Builder, Document, Home, Notes, same};
use crate::engine::Suggestion;
use crate::fhir::narrative;
use crate::json::{Kind, Value};
use crate::report::{Notice, shown};
use crate::tables::{Model, Row, Shape};

const SHAPE: &str = "json-shape";

pub(crate) fn resource_type(value: Value<'_>) -> Option<&str> {
    value.member(RESOURCE_TYPE).filter(|name| name.kind() == Kind::String).map(Value::text)
}

/// Reads an object of an input as an element of a type, with the findings on its shape. `room` is how many elements
/// its narratives may have together.
pub(crate) fn read(
    value: Value,
    name: &str,
    model: &'static Model,
    options: &Options,
    room: &mut usize,
) -> (Document, Vec<Notice>) {
    let mut reader = Reader { options, notices: Vec::new(), room, builder: Builder::new(value.input()) };
    let trail = Trail { name, position: 0, depth: 1, parent: None };
    reader.object(
        value,
        Start { name, offset: value.offset(), value: None, notes: Notes::NONE.with_home(Some(Home::Fhir)) },
        model,
        &trail,
    );
    (reader.builder.finish(), reader.notices)
}

struct Reader<'a> {
    options: &'a Options,
    notices: Vec<Notice>,
    room: &'a mut usize,
    builder: Builder<'a>,
}

/// What an element has beside the members of its object.
#[derive(Clone, Copy)]
struct Start<'a> {
    name: &'a str,
    offset: usize,
    value: Option<&'a str>,
    notes: Notes,
}

impl<'a> Start<'a> {
    #[inline]
    fn primitive(member: Value<'a>) -> Self {
        Self { name: member.key(), offset: member.offset(), value: Some(member.text()), notes: Notes::NONE }
    }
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

    fn add(&mut self, Start { name, offset, value, notes }: Start) {
        value.into_iter().for_each(|value| self.builder.attribute("value", value));
        self.builder.element(name, offset as u32, notes);
    }

    /// Adds JSON as it came.
    #[cold]
    fn add_kept(&mut self, value: Value, key: Option<&str>) {
        let mut string = String::new();
        if value.kind() == Kind::String {
            super::write::string(value.text(), &mut string);
        }
        self.builder.attribute("json", if string.is_empty() { value.text() } else { &string });
        key.into_iter().for_each(|key| self.builder.attribute("key", key));
        self.builder.element(KEPT, value.offset() as u32, Notes::NONE);
    }

    #[cold]
    fn keep(&mut self, rule: &'static str, member: Value, trail: &Trail, message: &str) {
        self.report(rule, member, &trail.then(member.key(), 0), message);
        self.add_kept(member, Some(member.key()));
    }

    fn object(&mut self, object: Value, start: Start, model: &'static Model, trail: &Trail) {
        const REPEATED: &str = "the object already has this key";
        let is_resource = model.attribute_count == 0;
        // The element's attributes come before all that is in it, so what is kept has to wait.
        let (mut pairs, mut kept) = (SmallVec::<[Pair; 6]>::new(), Vec::new());
        let (mut rank, mut has_type) = (0, false);
        for member in object.children() {
            let key = member.key();
            if is_resource && key == RESOURCE_TYPE {
                if std::mem::replace(&mut has_type, true) {
                    kept.push(("duplicate-key", member, REPEATED.to_owned()));
                }
            } else if key != "value" && model.attributes().iter().any(|row| same(row.name, key)) {
                if self.builder.has_attribute(key) {
                    kept.push(("duplicate-key", member, REPEATED.to_owned()));
                } else if member.kind() == Kind::String {
                    self.builder.attribute(key, member.text());
                } else {
                    kept.push((SHAPE, member, "expected a JSON string".to_owned()));
                }
            } else if let Some(new) = Pair::of(member, model, rank) {
                rank = new.rank;
                match pairs.iter_mut().find(|pair| std::ptr::eq(pair.row, new.row)) {
                    None => pairs.push(new),
                    Some(pair) if pair.value.is_none() && new.value.is_some() => pair.value = new.value,
                    Some(pair) if pair.shadow.is_none() && new.shadow.is_some() => pair.shadow = new.shadow,
                    Some(_) => kept.push(("duplicate-key", member, REPEATED.to_owned())),
                }
            } else {
                let meant = Suggestion::by(key, Shape::Element, model).filter(|_| !key.contains(':'));
                let question = meant.map(|meant| meant.question("", None)).unwrap_or_default();
                kept.push((
                    "unknown-element",
                    member,
                    format!("{} has no such element{question}", model.name),
                ));
            }
        }
        self.add(start);
        self.builder.enter();
        kept.into_iter().for_each(|(rule, member, message)| self.keep(rule, member, trail, &message));
        if !pairs.is_sorted_by_key(|pair| pair.rank) {
            pairs.sort_by_key(|pair| pair.rank);
        }
        for pair in &pairs {
            self.pair(pair, model.members()[pair.rank].max > 1, trail);
        }
        self.builder.leave();
    }

    /// The member, if each of its items can be read as the form. Otherwise it is kept whole.
    fn usable<'v>(
        &mut self,
        member: Value<'v>,
        form: Form,
        repeats: bool,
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
            self.keep(SHAPE, member, trail, message);
            return None;
        }
        if is_array != repeats {
            let message = if repeats { "expected an array" } else { "expected one value and no array" };
            self.report(SHAPE, member, &trail.then(member.key(), 0), message);
        }
        Some(member)
    }

    fn pair(&mut self, pair: &Pair, repeats: bool, trail: &Trail) {
        let (name, form) = (pair.row.name, Form::of(pair.model));
        // Most members are one primitive of the right kind.
        if let (Some(value), None, false) = (pair.value, pair.shadow, repeats)
            && form == Form::Scalar(value.kind())
        {
            return self.add(Start::primitive(value));
        }
        let value = pair.value.and_then(|value| self.usable(value, form, repeats, trail));
        let shadow = pair.shadow.and_then(|shadow| self.usable(shadow, Form::Object, repeats, trail));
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
            let start = Start { name, offset: first.offset(), value: None, notes: Notes::NONE };
            match form {
                Form::Object => self.object(first, start, pair.model, &child_trail),
                Form::Resource => self.resource(first, start, pair.model, &child_trail),
                Form::Narrative => self.narrative(first, trail),
                Form::Scalar(kind) => self.scalar([value, shadow], kind, start, pair.model, &child_trail),
            }
        }
    }

    fn narrative(&mut self, string: Value, trail: &Trail) {
        let depth = self.options.max_depth.saturating_sub(trail.depth);
        match narrative::parse(
            string.text(),
            &Options::new().max_depth(depth).max_elements(*self.room),
            self.room,
        ) {
            Ok(holder) => narrative::add(&mut self.builder, &holder, string.text(), string.offset() as u32),
            Err(fault) => self.keep(fault.rule, string, trail, &fault.message),
        }
    }

    fn scalar<'v>(
        &mut self,
        [value, shadow]: [Option<Value<'v>>; 2],
        kind: Kind,
        mut start: Start<'v>,
        model: &'static Model,
        trail: &Trail,
    ) {
        start.notes.set(Notes::UNPADDED, value.is_none());
        let value = value.filter(|value| value.kind() != Kind::Null);
        start.value = value.map(Value::text);
        match shadow {
            Some(shadow) => {
                // Without a value, the engine finds the element empty.
                if shadow.kind() == Kind::Object && shadow.children().next().is_none() && value.is_some() {
                    self.report(SHAPE, shadow, trail, "an object may not be empty");
                }
                self.object(shadow, start, model, trail);
            }
            None => self.add(start),
        }
        if let Some(value) = value.filter(|value| value.kind() != kind) {
            self.report(SHAPE, value, trail, expectation(Form::Scalar(kind)));
        }
    }

    fn resource(&mut self, object: Value, holder: Start, container: &'static Model, trail: &Trail) {
        let start = Start { name: resource_type(object).unwrap_or_default(), ..holder };
        self.add(holder);
        self.builder.enter();
        match container.member(start.name, 0).and_then(|(_, row)| row.model()) {
            Some(model) => self.object(object, start, model, &trail.then(start.name, 0)),
            None => self.unknown_resource(object, start),
        }
        self.builder.leave();
    }

    /// References and the bundle's own rules need a resource's identity, whatever its type.
    #[cold]
    fn unknown_resource<'v>(&mut self, object: Value<'v>, start: Start) {
        let primitive = |parent: Value<'v>, name| {
            parent.member(name).filter(|value| value.kind() == Kind::String).map(Start::primitive)
        };
        self.add(start);
        self.builder.enter();
        primitive(object, "id").into_iter().for_each(|id| self.add(id));
        if let Some((meta, version)) =
            object.member("meta").and_then(|meta| Some((meta, primitive(meta, "versionId")?)))
        {
            self.add(Start { name: "meta", offset: meta.offset(), value: None, notes: Notes::NONE });
            self.builder.enter();
            self.add(version);
            self.builder.leave();
        }
        self.add_kept(object, None);
        self.builder.leave();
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
