//! A finding's path as FHIRPath.

use bluelight_runtime::Kind;
use bluelight_runtime::tables::{Family, Model, Row, Shape};

/// The words that FHIRPath takes for its own, unless they are quoted.
const KEYWORDS: &[&str] = &[
    "and",
    "day",
    "days",
    "div",
    "false",
    "hour",
    "hours",
    "implies",
    "millisecond",
    "milliseconds",
    "minute",
    "minutes",
    "mod",
    "month",
    "months",
    "or",
    "second",
    "seconds",
    "true",
    "week",
    "weeks",
    "xor",
    "year",
    "years",
];

/// The expression for a place, or for the nearest around it that FHIR's types have. A place that is outside the
/// message has none.
pub fn expression(kind: Kind, path: &str) -> Option<String> {
    let mut steps = path.strip_prefix('/')?.split('/').map(|step| match step.split_once('[') {
        Some((name, position)) => {
            (name, position.trim_end_matches(']').parse::<usize>().ok().map(|own| own.saturating_sub(1)))
        }
        None => (step, None),
    });
    let (root, _) = steps.next()?;
    let mut model = Some(kind.tables().roots.iter().find(|own| own.name == root)?.model.closed());
    let mut expression = identifier(root);
    for (name, index) in steps {
        let step = match kind.tables().family {
            Family::Fhir => model.and_then(|parent| fhir_step(parent, name, index)).map(|(step, next)| {
                model = next;
                step
            }),
            _ if name.contains(['(', '*', '{', '\\', '…']) => None,
            _ => Some(step(name.trim_start_matches('@'), index)),
        };
        let Some(step) = step else { break };
        expression += &step;
    }
    Some(expression)
}

/// A step, and the type that it leads to.
fn fhir_step(
    parent: &'static Model,
    name: &str,
    index: Option<usize>,
) -> Option<(String, Option<&'static Model>)> {
    if let Some(name) = name.strip_prefix('@') {
        // A primitive is its value.
        let is_element = name != "value" && parent.attributes().iter().any(|row| row.name == name);
        return is_element.then(|| (step(name, None), None));
    }
    let is_declared =
        |row: &&'static Row| row.naming(name).is_some() || row.shape == Shape::Choice && row.name == name;
    let member = parent.members().iter().find(is_declared)?;
    let model = member.naming(name).and_then(Row::model);
    let step = match (member.shape, model) {
        // Only a resource's name starts with a capital. XML gives it an element, and FHIRPath does not.
        (Shape::Choice, Some(_)) if name.starts_with(char::is_uppercase) => format!(".ofType({name})"),
        (Shape::Choice, Some(model)) => format!("{}.ofType({})", step(member.name, None), model.name),
        (Shape::Choice, None) if parent.members().len() == 1 => String::new(),
        _ => step(name.trim_start_matches("xhtml:"), index),
    };
    Some((step, model))
}

fn step(name: &str, index: Option<usize>) -> String {
    format!(".{}{}", identifier(name), index.map(|index| format!("[{index}]")).unwrap_or_default())
}

fn identifier(name: &str) -> String {
    let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') && !KEYWORDS.contains(&name);
    if is_plain { name.to_owned() } else { format!("`{name}`") }
}
