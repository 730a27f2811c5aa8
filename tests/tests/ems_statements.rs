//! Every template and numbered statement of the Patient Care Report, derived from the generated tables.

use std::collections::{BTreeMap, BTreeSet};

use bluelight::ems::PATIENT_CARE_REPORT as KIND;
use bluelight::tables::{MANY, Model, Row, Shape, check, instance, passes};
use bluelight::{Detail, Element, Severity, Syntax};

fn templates() -> BTreeMap<&'static str, &'static Model> {
    KIND.tables().templates.iter().map(|(_, template)| (template.name, *template)).collect()
}

#[test]
fn every_template_has_instances_without_findings() {
    assert_eq!(templates().len(), 172);
    for (name, template) in templates() {
        for detail in [Detail::Minimal, Detail::Full] {
            let report = check(KIND, template, &instance(KIND, template, detail));
            assert!(report.findings().is_empty(), "{name}, {detail:?}: {report}");
        }
    }
}

#[test]
fn the_full_example_holds_every_template() {
    let xml = KIND.example(Detail::Full, Syntax::Xml).unwrap();
    for (name, template) in templates() {
        assert!(xml.contains(&format!("root=\"{}\"", template.ids[0].0)), "{name} is missing");
    }
    assert!(bluelight::validate(&xml).findings().is_empty());
}

/// The rows under a row, but not those of another template, which has its own turn.
fn inner(row: &'static Row) -> impl Iterator<Item = &'static Row> {
    let in_place = row.template.filter(|template| template.ids.is_empty());
    row.rows.iter().chain(in_place.into_iter().flat_map(|template| template.rows))
}

fn all(row: &'static Row) -> Vec<&'static Row> {
    std::iter::once(row).chain(inner(row).flat_map(all)).collect()
}

fn is_of(row: &Row, child: &Element) -> bool {
    child.name() == row.name && row.select.is_none_or(|select| passes(child, select))
}

/// Copies of an element, each with one fault against a row or against one under it.
fn breaches(parent: &Element, row: &'static Row) -> Vec<(&'static Row, Element)> {
    let edited = |edit: &dyn Fn(&mut Element)| {
        let mut copy = parent.clone();
        edit(&mut copy);
        (row, copy)
    };
    let mut found = Vec::new();
    match row.shape {
        Shape::Attribute => {
            found.push(edited(&|element| element.remove_attribute(row.name)));
            found.push(edited(&|element| element.set_attribute(row.name, "ZZZ")));
        }
        Shape::Text => found.push(edited(&|element| element.push_text(" and more"))),
        _ => {
            found.push(edited(&|element| element.retain_children(|child| !is_of(row, child))));
            for (index, child) in parent.children().enumerate().filter(|(_, child)| is_of(row, child)) {
                let replaced = |new: &Element| {
                    edited(&|element| element.children_mut().nth(index).unwrap().clone_from(new)).1
                };
                found.push(edited(&|element| element.push(child.clone())));
                if row.binding.is_some() {
                    found.push((row, replaced(&child.clone().with_attribute("codeSystem", "1.2.3"))));
                }
                found.extend(
                    inner(row)
                        .flat_map(|inner| breaches(child, inner))
                        .map(|(row, new)| (row, replaced(&new))),
                );
            }
        }
    }
    found
}

/// The numbers of a row that a document can break. That of a MAY with no upper limit is not one.
fn breakable_ids(row: &Row) -> impl Iterator<Item = &'static str> {
    let can_break = row.min > 0 || (row.max != MANY && row.shape == Shape::Element);
    let ids =
        row.ids.split(';').map(str::trim).filter(move |id| !id.is_empty() && (can_break || id.contains(' ')));
    ids.filter_map(|id| id.rsplit(' ').next())
}

/// These say what a "such that it" selects. An element that breaks one is another sibling, which an
/// open template allows, so a finding can only be the selecting statement's.
const SELECTORS: [&str; 6] =
    ["CONF:10054", "CONF:10159", "CONF:10486", "CONF:10487", "CONF:11182", "CONF:11623"];

#[test]
fn breaking_a_statement_gives_its_number() {
    let (mut expected, mut reported) = (BTreeSet::new(), BTreeSet::new());
    for template in templates().into_values() {
        let valid = instance(KIND, template, Detail::Full);
        assert!(check(KIND, template, &valid).findings().is_empty());
        expected.extend(template.rows.iter().flat_map(all).flat_map(breakable_ids));
        for (row, broken) in template.rows.iter().flat_map(|row| breaches(&valid, row)) {
            let report = check(KIND, template, &broken);
            let is_due =
                |severity| severity == row.severity || (row.binding.is_some() && severity != Severity::Info);
            let own =
                report.into_iter().filter(|finding| is_due(finding.severity)).map(|finding| finding.rule);
            reported.extend(own.filter(|rule| breakable_ids(row).any(|id| id == *rule)));
        }

        let claim = template.rules.iter().find(|rule| rule.message.contains("templateId")).unwrap().id;
        let mut unclaimed = valid.clone();
        unclaimed.retain_children(|child| child.name() != "templateId");
        let twice = valid.clone().with_child(valid.child("templateId").unwrap().clone());
        for broken in [unclaimed, twice] {
            assert!(check(KIND, template, &broken).errors().any(|finding| finding.rule == claim), "{claim}");
        }
        expected.insert(claim);
        reported.insert(claim);
    }
    println!("{} of {} statements give their own number", reported.len(), expected.len());
    assert_eq!(expected.difference(&reported).copied().collect::<Vec<_>>(), SELECTORS);
}

#[test]
fn what_the_coverage_table_calls_enforced_is_in_the_generated_tables() {
    let mut carried = String::new();
    for template in templates().into_values() {
        carried.extend(template.rows.iter().flat_map(all).map(|row| format!("{};", row.ids)));
        carried.extend(template.rules.iter().map(|rule| format!("{};", rule.id)));
    }
    let coverage = include_str!("../../generated/coverage/ems.md");
    let ids: Vec<_> =
        coverage.lines().filter_map(|line| line.strip_prefix("| DITA | ")?.split(' ').next()).collect();
    let numbers: Vec<_> = ids.into_iter().filter(|id| id.starts_with("CONF:")).collect();
    assert!(numbers.len() > 1300);
    let missing: Vec<_> = numbers.into_iter().filter(|id| !carried.contains(&format!("{id};"))).collect();
    assert_eq!(missing, [""; 0]);
}
