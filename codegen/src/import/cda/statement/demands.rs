//! The subject of a statement, and each sort of thing that it may demand.

use super::{
    Clause, Constraint, Demand, MANY, Meaning, Reference, Sort, Subject, clauses, group, reference, take,
};
use crate::import::pattern;

/// The subject, the meaning, and whether more is asked than that.
pub(super) fn read(text: &str) -> Option<(Subject, Meaning, bool)> {
    let unnumbered = pattern!(r"(?: ?\( ?CONF[^)]*\)\.?)*\.?$").replace(text, "");
    if let Some(template) = conformance(&unnumbered) {
        return Some((Subject::default(), Meaning::ConformsTo(template), false));
    } else if let Some((path, demand)) = with_own_subject(&unnumbered) {
        return Some((Subject { path, target: String::new() }, Meaning::Passes(demand), false));
    }
    let head = pattern!(concat!(
        r"^(?:(?:(?i:this|the|such|each|every) )?(?<subject>@?[A-Za-z][\w/:@]*(?: [A-Za-z]+){0,4}?)(?: element)?",
        r"(?: with target (?:entry|class) (?<target>[\w ]+?))?(?: ?,? if present,?)? )??",
        r"(?:(?<verb>SHALL NOT|SHOULD NOT|SHALL|SHOULD|MAY|NEED NOT)(?: satisfy:)? |(?<bare>[Cc]ontains? ))",
    ));
    let found = head.captures(text)?;
    let at = found.name("bare").map_or(found[0].len(), |bare| bare.start());
    let (verb, rest) = (group(&found, "verb").replace("NEED NOT", "MAY"), &text[at..]);
    let subject = Subject { path: group(&found, "subject"), target: group(&found, "target") };
    let bare = unnumbered.get(at..).unwrap_or_default();
    if let Some(sort) = rule(bare).filter(|_| !verb.ends_with("NOT")) {
        return Some((subject, Meaning::Passes(Demand { verb, sort }), false));
    } else if let Some(template) = conformance(&format!("{verb} {bare}")) {
        return Some((subject, Meaning::ConformsTo(template), false));
    } else if pattern!(r"^be present$").is_match(bare) && !subject.path.contains(' ') {
        let constraint = Constraint { name: subject.path, ..with_verb(verb, Some((1, MANY))) };
        return Some((Subject::default(), Meaning::Contains(Box::new(constraint)), false));
    }
    let (constraint, is_partial) =
        containment(&verb, rest).map(|own| (own, false)).or_else(|| binding(&verb, rest))?;
    Some((subject, Meaning::Contains(Box::new(constraint)), is_partial))
}

fn conformance(text: &str) -> Option<Reference> {
    let named = pattern!(concat!(
        r"^(?:(?:SHALL conform to|Conforms to|Extends) ?(?<any>.*?)(?: [Tt]emplate)?|",
        r"(?:SHALL contain|Contains) (?:[a-z ]+ )?\[1\.\.1\] (?<held>[A-Z][^=@]*?))",
        r"(?: ?\((?:templateId|identifier): ?(?<id>[^)]*)\))?$",
    ));
    let found = named
        .captures(text)
        .filter(|found| found.name("id").is_some() || !text.starts_with("SHALL contain"))?;
    Some(Reference {
        title: group(&found, "any") + &group(&found, "held"),
        ..reference(&group(&found, "id"))
    })
}

/// The wordings whose subject does not come first, or is not followed by its verb.
fn with_own_subject(text: &str) -> Option<(String, Demand)> {
    if let Some(found) = pattern!(r"^Either ([\w/]+) or ([\w/]+) (SHALL|SHOULD) be present$").captures(text) {
        let sort = Sort::AnyOf(vec![found[1].to_owned(), found[2].to_owned()]);
        return Some((String::new(), Demand { verb: found[3].to_owned(), sort }));
    }
    let time = pattern!(concat!(
        r"^The content of (?<time>\w*[Tt]ime) conforms to .*\. (?:(?<verb>SHALL|SHOULD) be precise to the (?<unit>\w+)|",
        r"If more precise than day, (?<offset>SHALL|SHOULD) include time-zone offset)$",
    ));
    let found = time.captures(text)?;
    let digits = ["year", "month", "day", "hour", "minute", "second"]
        .iter()
        .position(|unit| *unit == group(&found, "unit"));
    let sort = if found.name("offset").is_some() { Sort::Offset } else { Sort::Precision(4 + 2 * digits?) };
    Some((group(&found, "time"), Demand { verb: group(&found, "verb") + &group(&found, "offset"), sort }))
}

/// What follows the verb, if only a rule can say it.
fn rule(text: &str) -> Option<Sort> {
    let identifier =
        pattern!(r#"^include zero or one \[0\.\.1\] ?(?:id where id/)?@?root ?= ?"([0-9.]+)"[\w ]*$"#);
    let either = pattern!(concat!(
        r"^(?:contain|include|have) (?:an? (?<inside>\w+) element which SHALL contain )?",
        r"(?:[a-z ]+ \[[01]\.\.[1*]\] |at least one |an? )?(?<one>[\w/]+)(?: element,)? (?:or |OR |AND/OR )?",
        r"(?:(?:contain )?[a-z ]+ \[[01]\.\.[1*]\] |an? )?(?<other>[\w/]+)(?: element)?(?:, or both| under (?<under>[\w/]+))?$",
    ));
    if let Some(found) = identifier.captures(text) {
        return Some(Sort::Identifier(found[1].to_owned()));
    } else if text.starts_with("begin with a '#' and SHALL point to its corresponding narrative") {
        return Some(Sort::LocalReference);
    }
    let found = either
        .captures(text)
        .filter(|_| pattern!(r"(?i)\bor\b").is_match(&pattern!(r"\w+ or \w+ \[").replace_all(text, "")))?;
    let inside = group(&found, "inside") + &group(&found, "under");
    let path = |name| format!("{inside}/{}", group(&found, name)).trim_start_matches('/').to_owned();
    Some(Sort::AnyOf(vec![path("one"), path("other")]))
}

fn with_verb(verb: String, bounds: Option<(u32, u32)>) -> Constraint {
    match verb.strip_suffix(" NOT") {
        Some(verb) => Constraint { verb: verb.to_owned(), bounds: Some((0, 0)), ..Constraint::default() },
        None => Constraint { verb, bounds, ..Constraint::default() },
    }
}

fn containment(verb: &str, mut rest: &str) -> Option<Constraint> {
    let head = pattern!(concat!(
        r"^(?:[Cc]ontains?|include) (?:(?:[a-z ]+ )?\[(?<min>[0-9]+)\.\.(?<max>[0-9]+|\*)\] ?|",
        r"(?<words>exactly one|zero or one|at least one|zero or more|one or more) )?",
        r"(?<name>(?:[A-Za-z][\w:]*/)*@? ?[A-Za-z][\w:]*)(?: \[(?<least>[0-9]+)\.\.(?<most>[0-9]+|\*)\])?",
    ));
    let text = rest;
    let found = take(&mut rest, head)?;
    let mut name = group(&found, "name").replace(' ', "");
    let (min, max) =
        (group(&found, "min") + &group(&found, "least"), group(&found, "max") + &group(&found, "most"));
    let bounds = match &*group(&found, "words") {
        _ if !min.is_empty() => (min.parse().ok()?, max.parse().unwrap_or(MANY)),
        "zero or one" => (0, 1),
        "zero or more" => (0, MANY),
        "at least one" | "one or more" => (1, MANY),
        "" if !name.contains('@') && !verb.ends_with("NOT") => return None,
        _ => (1, 1),
    };
    if name.ends_with("/@code") && rest.starts_with('=') {
        name.truncate(name.len() - "/@code".len());
        rest = &text[found[0].rfind('/')?..];
    }
    let mut constraint = Constraint { name, ..with_verb(verb.to_owned(), Some(bounds)) };
    while !rest.is_empty() {
        clauses::add(&mut constraint, &mut rest)?;
    }
    // A row can forbid an element, but not just one value or type of it.
    let has_value = [&constraint.fixed, &constraint.code, &constraint.equals].iter().any(|own| own.is_some());
    let is_particular = has_value || constraint.binding.is_some() || !constraint.data_type.is_empty();
    (!is_particular || !verb.ends_with("NOT")).then_some(constraint)
}

/// `code SHALL be selected from …`, and whether it goes on.
fn binding(verb: &str, mut rest: &str) -> Option<(Constraint, bool)> {
    take(&mut rest, pattern!(r"^be (?:selected )?from ")).filter(|_| !verb.ends_with("NOT"))?;
    let value = Some(clauses::sources(&mut rest)).filter(|sources| !sources.is_empty())?;
    let binding = Some(Clause { value, verb: verb.to_owned(), id: String::new() });
    // Words that follow might allow more codes, and a new sentence can only ask for more.
    let more = pattern!(r"\( ?CONF[^)]*\)\.?").replace_all(rest, "");
    let more = more.trim();
    (more.is_empty() || more.starts_with(char::is_uppercase))
        .then(|| (Constraint { binding, ..Constraint::default() }, !more.is_empty()))
}
