//! The clauses that may follow the name of what is contained.

use regex::Captures;

use super::{Clause, Codes, Constraint, Reference, group, ids, reference, take};
use crate::import::pattern;

/// Nothing, if the text goes on in a way that might change what the statement means.
pub(super) fn add(constraint: &mut Constraint, rest: &mut &str) -> Option<()> {
    let clause = |found: &Captures| Clause {
        value: group(found, "value"),
        verb: group(found, "verb"),
        id: String::new(),
    };
    if let Some(found) = take(rest, pattern!(r"^\( ?(?:CONF[^)]*)?\)")) {
        // A number belongs to the last clause before it.
        let slot = match (&mut constraint.binding, &mut constraint.code) {
            (Some(binding), _) => &mut binding.id,
            (_, Some(code)) => &mut code.id,
            _ => &mut constraint.id,
        };
        ids(&found[0]).into_iter().take(1).for_each(|id| *slot = id);
    } else if take(rest, pattern!(r"^such that(?: it)?")).is_some() {
        constraint.selects = true;
    } else if let Some(found) =
        take(rest, pattern!(r#"^with (?:@ ?xsi:type ?= ?"(?<quoted>[^"]+)"|data type (?<bare>\w+))"#))
    {
        constraint.data_type = group(&found, "quoted") + &group(&found, "bare");
    } else if let Some(found) = take(rest, pattern!(r#"^= ?"(?<value>[^"]*)""#)) {
        constraint.fixed = Some(clause(&found));
        constraint.display = display(rest)?;
    } else if let Some(found) = take(rest, pattern!(r#"^/ ?@ ?code ?= ?"(?<value>[^"]*)""#)) {
        constraint.code = Some(clause(&found));
        constraint.display = display(rest)?;
    } else if let Some(found) =
        take(rest, pattern!(r#"^(?:which|and) (?<verb>SHALL|SHOULD|MAY) equal "(?<value>[^"]*)""#))
    {
        constraint.equals = Some(clause(&found));
    } else if let Some(found) = take(rest, pattern!(r"^\(CodeSystem: ?(?<name>(?:[^()]|\([^()]*\))*)\)")) {
        constraint.system = Some(reference(&found["name"]));
    } else if let Some(found) = take(
        rest,
        pattern!(r"^(?:which |where (?:the|its) @?code )(?<verb>SHALL|SHOULD|MAY) be selected from"),
    ) {
        constraint.binding =
            Some(Clause { value: sources(rest), verb: group(&found, "verb"), id: String::new() });
    } else if let Some(found) = take(rest, pattern!(r"^where its type is (?<title>[^(]+)")) {
        constraint.template = Some(Reference { title: group(&found, "title"), ..Reference::default() });
    } else {
        take(rest, pattern!(r"^(?:STATIC|DYNAMIC)(?: [0-9-]+| [A-Z][a-z]+ [0-9]+, [0-9]{4})?"))?;
    }
    Some(())
}

/// The display term of a fixed code. There is none if a second value or a condition stands in its place.
fn display(rest: &mut &str) -> Option<String> {
    let next = pattern!(
        r"\(CodeSystem|\( ?CONF|which (?:SHALL|SHOULD|MAY)|/ ?@ ?code|such that|STATIC|SHALL|SHOULD"
    );
    let (term, after) = rest.split_at(next.find(rest).map_or(rest.len(), |next| next.start()));
    *rest = after;
    (!pattern!(r#"(?i)\bor "|= ?"|^\W*(?:or|if|when|where|only|except)\b|\bunless\b|, (?:if|when|except)\b"#)
        .is_match(term))
    .then(|| term.trim().to_owned())
}

/// The value sets and code systems that a binding lists.
pub(super) fn sources(rest: &mut &str) -> Vec<Codes> {
    let set = pattern!(concat!(
        r"^(?:the )?ValueSet ?(?<name>(?:[^(]|\([^C]|\(C[^O])*?) ?",
        r"(?:(?:STATIC|DYNAMIC)(?: [0-9-]+| [A-Z][a-z]+ [0-9]+, [0-9]{4})?|$|(?<next>\(CONF.*))",
    ));
    let system = pattern!(
        r"^(?:(?<title>[\w -]+) \([Cc]odeSystem:? ?(?<oid>[0-9.]+)\)|CodeSystem (?<name>[^(]*\([^)]*[0-9]\)))"
    );
    let mut sources = Vec::new();
    loop {
        let mut after = *rest;
        if !sources.is_empty() {
            take(&mut after, pattern!(r"^(?:or |and MAY be selected from )"));
        }
        if let Some(found) = set.captures(after) {
            sources.push(Codes { reference: reference(&found["name"]), is_system: false });
            *rest = after[found.name("next").map_or(found[0].len(), |next| next.start())..]
                .trim_start_matches([' ', '.']);
        } else if let Some(found) = take(&mut after, system) {
            let name = ["title", "oid", "name"].map(|part| group(&found, part)).join(" ");
            sources.push(Codes { reference: reference(&name), is_system: true });
            *rest = after;
        } else {
            sources.retain(|source| source.reference != Reference::default());
            return sources;
        }
    }
}
