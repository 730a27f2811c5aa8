//! How findings name rows, templates and codes.

use crate::tables::{CodeList, Member, Model, Role, Row, Shape, Status, Step, Test};

/// How many things a finding lists.
const MOST: usize = 8;

/// `a`, `b` or `c`, without repeats and cut short if long.
pub(crate) fn listing(items: &mut dyn Iterator<Item = &'_ str>) -> String {
    let mut text = String::new();
    list(&mut items.map(|item| (item, "")), &mut text);
    text
}

/// The same for items that may have a gloss.
fn list(items: &mut dyn Iterator<Item = (&'_ str, &'_ str)>, text: &mut String) {
    let mut distinct = Vec::with_capacity(MOST + 1);
    while let Some(item) = items.next().filter(|_| distinct.len() <= MOST) {
        if distinct.iter().all(|(known, _)| *known != item.0) {
            distinct.push(item);
        }
    }
    text.reserve(distinct.iter().map(|(item, gloss)| item.len() + gloss.len() + 10).sum());
    for (index, (item, gloss)) in distinct.iter().enumerate() {
        match index {
            0 => {}
            MOST => return text.push_str(" and more"),
            _ if index + 1 == distinct.len() => text.push_str(" or "),
            _ => text.push_str(", "),
        }
        text.extend(["`", item, "`"]);
        if !gloss.is_empty() && !gloss.eq_ignore_ascii_case(item) {
            text.extend([" (", gloss, ")"]);
        }
    }
}

/// A code with its term.
pub(super) fn code(member: &Member) -> String {
    let mut text = String::new();
    list(&mut [(member.code, member.display)].into_iter(), &mut text);
    text
}

pub(super) fn expected_code(set: &CodeList, meant: Option<&Member>) -> String {
    let mut text = match set.name {
        "" => "expected ".to_owned(),
        name => ["expected a code from ", name].concat(),
    };
    let active = set.members.iter().filter(|member| member.status == Status::Active);
    match meant {
        // What is probably meant would be lost at the end of a list.
        Some(_) if !set.name.is_empty() => {}
        _ if set.members.is_empty() => {}
        _ => {
            if !set.open.is_empty() {
                text.extend([": any of the system ", &listing(&mut set.open.iter().copied()), ", or "]);
            } else if !set.name.is_empty() {
                text.push_str(": ");
            }
            list(&mut active.map(|member| (member.code, member.display)), &mut text);
        }
    }
    if let Some(meant) = meant {
        text.extend(["; did you mean ", &code(meant), "?"]);
    }
    text
}

/// A template by the title under which its guide has it, and the id by which an element claims it.
pub(super) fn template(template: &Model) -> String {
    match template.ids.first() {
        Some((root, "")) => [template.title(), " (`", root, "`)"].concat(),
        Some((root, version)) if template.is_profile => {
            [template.title(), " (`", root, "|", version, "`)"].concat()
        }
        Some((root, extension)) => {
            [template.title(), " (`", root, "`, extension `", extension, "`)"].concat()
        }
        None => template.title().to_owned(),
    }
}

/// What a row stands for, and what would make a child its own.
pub(super) fn row(row: &Row) -> String {
    match row.shape {
        Shape::Attribute => ["the attribute `", row.name, "`"].concat(),
        Shape::Element => ["`", row.name, "`", &content(row).unwrap_or_default()].concat(),
        Shape::Choice if row.rows.len() == 1 || row.rows.iter().any(|own| own.is_namesake) => {
            row.rows.iter().map(self::row).collect::<Vec<_>>().join(" or ")
        }
        Shape::Choice => ["one of ", &listing(&mut row.rows.iter().map(|row| row.name))].concat(),
        Shape::Text => "text".to_owned(),
        Shape::AnyElement | Shape::ForeignElement => "an element of another kind".to_owned(),
    }
}

fn content(row: &Row) -> Option<String> {
    let claimed = row.select.and_then(claimed).or_else(|| held(row).filter(|own| own.needed_id().is_some()));
    Some(match (claimed, row.select) {
        (Some(own), _) => [" with the template ", &template(own)].concat(),
        (None, Some(select)) => match (wanted_values(select), held(row).filter(|own| !own.ids.is_empty())) {
            (Some(values), _) => [" for ", row.slice, " (", &values, ")"].concat(),
            (None, Some(profile)) => [" for ", row.slice, " with the profile ", &template(profile)].concat(),
            (None, None) => [" for ", row.slice].concat(),
        },
        // The name of a wrapper, such as `pertinentInformation5`, says nothing.
        (None, None) if row.role == Role::Wrapper => {
            let inner = row.inner().iter().find(|inner| inner.is_field() && inner.shape == Shape::Element)?;
            [" with `", inner.name, "`"].concat()
        }
        (None, None) => return None,
    })
}

/// The template that a test asks an element, or something in it, to claim.
fn claimed(test: &Test) -> Option<&'static Model> {
    match test {
        Test::Is(template) => Some(template.get()),
        Test::Exists([.., Step::Filter(test)]) => claimed(test),
        Test::All([test, ..]) => claimed(test),
        _ => None,
    }
}

/// The template of a row, or of the one thing in it.
fn held(row: &Row) -> Option<&'static Model> {
    let mut inner = row.rows.iter().filter(|inner| inner.shape != Shape::Attribute);
    row.template().or_else(|| inner.next().filter(|_| inner.next().is_none()).and_then(held))
}

/// The values that a test asks for, each after the first step of its path.
fn wanted_values(test: &Test) -> Option<String> {
    match test {
        Test::In([Step::Child(name) | Step::Attribute(name), ..], [value]) => {
            Some([name, " `", value, "`"].concat())
        }
        Test::All(tests) => Some(tests.iter().map(wanted_values).collect::<Option<Vec<_>>>()?.join(", ")),
        _ => None,
    }
}
