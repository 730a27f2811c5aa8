//! The grammar of a conformance statement.

use regex::{Captures, Regex};

use super::pattern;

pub(super) const MANY: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(super) struct Statement {
    pub meaning: Meaning,
    /// Every CONF number in it.
    pub ids: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) enum Meaning {
    /// `SHALL contain exactly one [1..1] code`, with what it says of that child.
    Contains(Box<Constraint>),
    /// `Conforms to TEMPLATE`, or `Contains [1..1] TEMPLATE`.
    ConformsTo(Reference),
    /// Anything that the grammar does not cover in full.
    Prose,
}

/// A template, value set or code system, as a statement names it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Reference {
    pub title: String,
    pub oid: String,
}

/// One clause, with the verb and the CONF number that are its own.
#[derive(Clone, Debug, Default)]
pub(super) struct Clause<T> {
    pub value: T,
    pub verb: String,
    pub id: String,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Constraint {
    /// The attribute whose presence lifts the statement.
    pub unless: String,
    /// The element that the statement speaks of, where it names one.
    pub subject: String,
    pub verb: String,
    pub min: u32,
    pub max: u32,
    pub name: String,
    pub id: String,
    pub selects: bool,
    pub data_type: String,
    pub template: Option<Reference>,
    /// `name="V"`
    pub fixed: Option<Clause<String>>,
    /// `name/@code="V"`
    pub code: Option<Clause<String>>,
    /// `which SHOULD equal "V"`
    pub equals: Option<Clause<String>>,
    /// The code system of the fixed code, or of a binding that names no value set.
    pub system: Option<Reference>,
    pub binding: Option<Clause<Reference>>,
}

impl Statement {
    pub fn parse(text: &str) -> Self {
        let text = crate::text::plain(text);
        let meaning = conformance(&text)
            .map(Meaning::ConformsTo)
            .or_else(|| constraint(&text).map(|constraint| Meaning::Contains(Box::new(constraint))));
        Self { meaning: meaning.unwrap_or(Meaning::Prose), ids: ids(&text) }
    }

    pub fn constraint(&self) -> Option<&Constraint> {
        match &self.meaning {
            Meaning::Contains(constraint) => Some(constraint),
            _ => None,
        }
    }

    /// The child that it constrains, or nothing.
    pub fn name(&self) -> &str {
        self.constraint().map_or("", |constraint| &constraint.name)
    }
}

/// The CONF numbers of a text, without those that only point into another guide (`R2.1=CONF:…`).
pub(super) fn ids(text: &str) -> Vec<String> {
    let found = pattern!(r"(=)?CONF([:-]) ?([A-Za-z0-9][\w.-]*\w|\w)").captures_iter(text);
    found
        .filter(|found| found.get(1).is_none())
        .map(|found| format!("CONF{}{}", &found[2], &found[3]))
        .collect()
}

fn group(found: &Captures, name: &str) -> String {
    found.name(name).map_or("", |part| part.as_str()).trim().to_owned()
}

fn conformance(text: &str) -> Option<Reference> {
    let conforms = pattern!(
        r"^(?:SHALL conform to|Conforms to|Extends) ?(?<title>.*?)(?: [Tt]emplate)?(?: ?\(templateId: ?(?<oid>[0-9.]*)[^)]*\))?(?: ?\( ?CONF[^)]*\))?\.?$"
    );
    let contains = pattern!(
        r"^(?:SHALL contain|Contains) (?:[a-z ]+ )?\[1\.\.1\] (?<title>[A-Z][^=@]*?) ?\((?:templateId|identifier): ?(?:urn:\w+:)?(?<oid>[0-9.]+)[^)]*\)(?: ?\( ?CONF[^)]*\))?\.?$"
    );
    let found = conforms.captures(text).or_else(|| contains.captures(text))?;
    Some(Reference { title: group(&found, "title"), oid: group(&found, "oid") })
}

/// Takes a clause off the front of the text.
fn take<'a>(rest: &mut &'a str, clause: &Regex) -> Option<Captures<'a>> {
    let found = clause.captures(rest)?;
    *rest = rest[found[0].len()..].trim_start_matches([' ', ',', '.', ':']);
    Some(found)
}

fn constraint(text: &str) -> Option<Constraint> {
    let head = pattern!(concat!(
        r"^(?:If \w+/ ?(?<unless>@\w+) is not present, )?",
        r"(?:(?:This |The |Such )?(?<subject>[a-z][\w/:]*)(?:, if present,)? )??",
        r"(?:(?<verb>SHALL NOT|SHOULD NOT|SHALL|SHOULD|MAY|NEED NOT) )?[Cc]ontains? ",
        r"(?:(?:[a-z ]+ )?\[(?<min>[0-9]+)\.\.(?<max>[0-9]+|\*)\] )?",
        r"(?<name>(?:[A-Za-z][\w:]*/)*@? ?[A-Za-z][\w:]*)",
    ));
    let found = head.captures(text)?;
    let mut name = group(&found, "name").replace(' ', "");
    let has_card = found.name("min").is_some();
    if !has_card && !name.starts_with('@') && !group(&found, "verb").ends_with("NOT") {
        return None;
    }
    let mut rest = &text[found[0].len()..];
    if name.ends_with("/@code") && rest.starts_with('=') {
        name.truncate(name.len() - "/@code".len());
        rest = &text[text[..found[0].len()].rfind('/')?..];
    }
    let mut constraint = Constraint {
        unless: group(&found, "unless"),
        subject: group(&found, "subject"),
        verb: group(&found, "verb").replace("NEED NOT", "MAY"),
        min: if has_card { found["min"].parse().ok()? } else { 1 },
        max: if has_card { found["max"].parse().unwrap_or(MANY) } else { 1 },
        name,
        ..Constraint::default()
    };
    if let Some(verb) = constraint.verb.strip_suffix(" NOT") {
        (constraint.verb, constraint.min, constraint.max) = (verb.to_owned(), 0, 0);
    }
    rest = rest.trim_start_matches([' ', ',', '.']);
    while !rest.is_empty() {
        add_clause(&mut constraint, &mut rest)?;
    }
    Some(constraint)
}

/// Nothing, if the text goes on in a way that might change what the statement means.
fn add_clause(constraint: &mut Constraint, rest: &mut &str) -> Option<()> {
    let clause = |found: &Captures| Clause {
        value: group(found, "value"),
        verb: group(found, "verb"),
        id: String::new(),
    };
    if let Some(found) = take(rest, pattern!(r"^\( ?CONF[^)]*\)")) {
        let id = ids(&found[0]).into_iter().next()?;
        // A number belongs to the last clause before it.
        let slot = match (&mut constraint.binding, &mut constraint.code) {
            (Some(binding), _) => &mut binding.id,
            (_, Some(code)) => &mut code.id,
            _ => &mut constraint.id,
        };
        *slot = id;
    } else if take(rest, pattern!(r"^such that(?: it)?")).is_some() {
        constraint.selects = true;
    } else if let Some(found) = take(rest, pattern!(r#"^with @ ?xsi:type ?= ?"(?<value>[\w.]+)""#)) {
        constraint.data_type = group(&found, "value");
    } else if let Some(found) = take(rest, pattern!(r#"^= ?"(?<value>[^"]*)""#)) {
        constraint.fixed = Some(clause(&found));
        skip_display(rest);
    } else if let Some(found) = take(rest, pattern!(r#"^/ ?@ ?code ?= ?"(?<value>[^"]*)""#)) {
        constraint.code = Some(clause(&found));
        skip_display(rest);
    } else if let Some(found) =
        take(rest, pattern!(r#"^which (?<verb>SHALL|SHOULD|MAY) equal "(?<value>[^"]*)""#))
    {
        constraint.equals = Some(clause(&found));
    } else if let Some(found) = take(rest, pattern!(r"^\(CodeSystem: ?(?<name>[^)]*)\)")) {
        constraint.system = Some(reference(&found["name"]));
    } else if let Some(found) = take(
        rest,
        pattern!(r"^(?:which|where (?:the|its) @?code) (?<verb>SHALL|SHOULD|MAY) be selected from"),
    ) {
        let set = pattern!(
            r"^ValueSet ?(?<name>(?:[^(]|\([^C]|\(C[^O])*?) ?(?:(?:STATIC|DYNAMIC)(?: [0-9-]+)?|$|(?<next>\(CONF.*))"
        );
        let named = set.captures(rest);
        if let Some(named) = &named {
            *rest = rest[named.name("next").map_or(named[0].len(), |next| next.start())..].trim_start();
        }
        let value = named.map(|named| reference(&named["name"])).unwrap_or_default();
        constraint.binding = Some(Clause { value, verb: group(&found, "verb"), id: String::new() });
    } else if let Some(found) = take(rest, pattern!(r"^where its type is (?<title>[^(]+)")) {
        constraint.template = Some(Reference { title: group(&found, "title"), oid: String::new() });
    } else {
        take(rest, pattern!(r"^(?:STATIC|DYNAMIC)(?: [0-9-]+)?"))?;
    }
    Some(())
}

/// Passes over the display term of a fixed code.
fn skip_display(rest: &mut &str) {
    let next = pattern!(
        r"\(CodeSystem|\( ?CONF|which (?:SHALL|SHOULD|MAY)|/ ?@ ?code|such that|STATIC|SHALL|SHOULD"
    );
    *rest = &rest[next.find(rest).map_or(rest.len(), |next| next.start())..];
}

/// A name and an OID, in either order.
fn reference(text: &str) -> Reference {
    let oid = pattern!(r"(?:urn:oid:)?([0-2](?:\.[0-9]+){3,})");
    Reference {
        title: oid.replace(text, "").trim().to_owned(),
        oid: oid.captures(text).map_or(String::new(), |found| found[1].to_owned()),
    }
}
