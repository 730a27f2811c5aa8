//! Holds a guide against an earlier edition.
//!
//! Documents written to that edition stay readable: its template ids and placeholder codes become
//! aliases. Each of its statements and codes is accounted for as kept, changed or withdrawn.

use std::collections::BTreeMap;

use super::guide::{Guide, Item, Member, Template, letters};
use super::statement::Meaning;
use super::template::UNNUMBERED;
use super::value_sets::is_placeholder;
use super::{placing, tables};
use crate::spec::omissions::LEFT_OUT;
use crate::spec::{CodeRow, CoverageRow, ModelRow, ModelTable, Pack, ValueSetTable, is_within};

/// Gives the earlier edition's tables the names that they have now.
pub(super) fn align(earlier: &mut Guide, guide: &Guide) {
    let arc = moved_arc(earlier, guide);
    let names: Vec<_> = earlier.templates.iter().map(|template| template.name.clone()).collect();
    for old in
        earlier.templates.iter_mut().filter(|old| guide.templates.iter().all(|new| new.name != old.name))
    {
        let is_same = |new: &&Template| {
            !names.contains(&new.name)
                && placing::class_of(new) == placing::class_of(old)
                && (new.root == old.root || respelled(&new.root, &arc).is_some_and(|root| root == old.root))
        };
        if let Some(new) = guide.templates.iter().find(is_same) {
            old.name = new.name.clone();
        }
    }
    let names: Vec<_> = earlier.value_sets.iter().map(|set| set.name.clone()).collect();
    for old in
        earlier.value_sets.iter_mut().filter(|old| guide.value_sets.iter().all(|new| new.name != old.name))
    {
        let mut renamed = guide.value_sets.iter().filter(|new| !names.contains(&new.name));
        // An id may have been given to another set since.
        let is_kept =
            |new: &Member| old.members.iter().any(|old| letters(&old.display) == letters(&new.display));
        if let Some(new) = renamed.find(|new| new.oid == old.oid && new.members.iter().any(is_kept)) {
            old.name = new.name.clone();
        }
    }
}

/// The start of an id now and in the earlier edition, where most templates differ by it.
fn moved_arc(earlier: &Guide, guide: &Guide) -> Option<(String, String)> {
    let mut counts: BTreeMap<_, usize> = BTreeMap::new();
    for new in &guide.templates {
        let Some(old) = earlier.templates.iter().find(|old| old.name == new.name) else { continue };
        let (mut now, mut was): (Vec<_>, Vec<_>) =
            (new.root.split('.').collect(), old.root.split('.').collect());
        while !now.is_empty() && now.last() == was.last() {
            now.pop();
            was.pop();
        }
        *counts.entry((now.join(".") + ".", was.join(".") + ".")).or_default() += 1;
    }
    let (arc, count) = counts.into_iter().max_by_key(|(_, count)| *count)?;
    (2 * count > guide.templates.len() && arc.0 != arc.1).then_some(arc)
}

fn respelled(root: &str, arc: &Option<(String, String)>) -> Option<String> {
    let (now, was) = arc.as_ref()?;
    Some(format!("{was}{}", root.strip_prefix(now)?))
}

/// Takes a value set that the guide leaves blank from the statement with the same number.
pub(super) fn fill_blank_bindings(guide: &mut Guide, earlier: &Guide) {
    fn fill(item: &mut Item, old: &Template, source: &str) {
        item.children.iter_mut().for_each(|child| fill(child, old, source));
        let Meaning::Contains(constraint) = &mut item.statement.meaning else { return };
        let Some(binding) = constraint
            .binding
            .as_mut()
            .filter(|binding| binding.value.is_empty() && constraint.system.is_none())
        else {
            return;
        };
        let mut old_bindings =
            old.all_items().filter_map(|item| item.statement.constraint()?.binding.as_ref());
        if let Some(old) =
            old_bindings.find(|old| !old.id.is_empty() && old.id == binding.id && old.value != binding.value)
        {
            binding.value = old.value.clone();
            item.correction = format!("the value set is blank, and is taken from the {source}");
        }
    }
    for template in &mut guide.templates {
        if let Some(old) = earlier.templates.iter().find(|old| old.name == template.name) {
            template.items.iter_mut().for_each(|item| fill(item, old, &earlier.source));
        }
    }
}

/// A document that was converted from a PDF has its tables in pieces. Those of an edition that has them whole stand in.
pub(super) fn mend_appendices(guide: &mut Guide, earlier: &Guide) {
    let is_broken = |guide: &Guide| {
        let rows = || guide.appendices.iter().flat_map(|appendix| &appendix.rows);
        20 * rows().filter(|row| row.first().is_none_or(String::is_empty)).count() > rows().count()
    };
    if is_broken(guide) && !is_broken(earlier) && !earlier.appendices.is_empty() {
        let reason = format!("their rows are in pieces, so the look-ups are those of the {}", earlier.source);
        guide.lost.push(guide.coverage("appendices", "", "", LEFT_OUT, &reason));
        guide.appendices.clone_from(&earlier.appendices);
    }
}

pub(super) fn compare(pack: &mut Pack, guide: &Guide, earlier: &Guide) {
    let old = tables::build(earlier);
    let mut coverage: Vec<_> = old
        .coverage
        .rows
        .iter()
        .map(|row| if row.table.is_empty() { row.clone() } else { verdict(row, &old, pack) })
        .collect();
    for old_set in &old.value_sets {
        // A set that was dropped or merged has its successor where the same statement binds one now.
        let bound = old.models.iter().flat_map(|model| model.rows.iter().map(move |row| (model, row)));
        let mut bound = bound.filter(|(_, row)| set_name(row) == old_set.name);
        let successor = bound.find_map(|(model, row)| pack.model(&model.name)?.row(&row.path).map(set_name));
        let name =
            successor.filter(|_| pack.value_set(&old_set.name).is_none()).unwrap_or(&old_set.name).to_owned();
        if let Some(set) = pack.value_sets.iter_mut().find(|set| set.name == name && set.row("*").is_none()) {
            coverage.extend(keep_codes(set, old_set, earlier));
        }
    }
    let arc = moved_arc(earlier, guide);
    for (model, template) in pack.models.iter_mut().zip(&guide.templates) {
        let old = earlier.templates.iter().find(|old| old.name == template.name);
        model.set_property("Id", spellings(model.property("Id"), template, old, &arc, guide));
        if let Some(placeholder) = old.and_then(Template::code).filter(|code| is_placeholder(code)) {
            pack.value_sets.extend(accept_placeholder(model, placeholder));
        }
    }
    pack.coverage.rows.extend(coverage);
}

fn set_name(row: &ModelRow) -> &str {
    row.binding.split_once(' ').map_or("", |(_, set)| set)
}

/// The template's id, then each root that it has had. The earlier edition's spelling comes last.
fn spellings(
    ids: &str,
    template: &Template,
    old: Option<&Template>,
    arc: &Option<(String, String)>,
    guide: &Guide,
) -> String {
    let is_taken = |root: &String| {
        guide
            .templates
            .iter()
            .any(|other| other.root == *root || respelled(&other.root, arc).as_ref() == Some(root))
    };
    let old_root = old.map(|old| old.root.clone()).filter(|root| !is_taken(root));
    let roots = [Some(template.root.clone()), respelled(&template.root, arc), old_root];
    let mut all: Vec<_> = ids.split("; ").map(str::to_owned).collect();
    for root in roots.iter().flatten().filter(|root| !root.is_empty()) {
        // An id without an extension is read with any.
        let id = format!("{root} {}", old.map_or("", |old| &old.extension)).trim().to_owned();
        if !all.contains(&id) {
            all.push(id);
        }
    }
    all.join("; ")
}

/// Turns a fixed code into a set of one, so that its placeholder can be read as it.
fn accept_placeholder(model: &mut ModelTable, placeholder: &str) -> Option<ValueSetTable> {
    let system = model.row("code/@codeSystem")?.fixed.clone();
    let mut set = ValueSetTable::new(format!("{}Code", model.name));
    let display = model.property("Title").to_owned();
    let fixed = model.rows.iter_mut().find(|row| row.path == "code/@code" && row.fixed != placeholder)?;
    fixed.default = std::mem::take(&mut fixed.fixed);
    fixed.binding = format!("SHALL {}", set.name);
    let member = CodeRow { code: fixed.default.clone(), system, display, ..CodeRow::default() };
    let alias =
        CodeRow { code: placeholder.to_owned(), status: format!("alias {}", member.code), ..member.clone() };
    set.rows = vec![member, alias];
    Some(set)
}

/// Adds the codes that have gone, as aliases or as withdrawn.
fn keep_codes(set: &mut ValueSetTable, old: &ValueSetTable, earlier: &Guide) -> Vec<CoverageRow> {
    let table = format!("value-sets/{}", set.name);
    let mut coverage = Vec::new();
    for code in old.rows.iter().filter(|code| code.code != "*") {
        if set.row(&code.code).is_some() {
            continue;
        }
        let members = || set.rows.iter().filter(|member| member.status.is_empty());
        let same_term: Vec<_> =
            members().filter(|member| letters(&member.display) == letters(&code.display)).collect();
        let (row, status, reason) = match same_term[..] {
            [member] if is_placeholder(&code.code) => {
                let status = format!("alias {}", member.code);
                let alias = CodeRow { status, system: member.system.clone(), ..code.clone() };
                (Some(alias), "changed", format!("a placeholder for {}", member.code))
            }
            _ if is_placeholder(&code.code) => {
                (None, "withdrawn", format!("a placeholder whose term no member has: {}", code.display))
            }
            _ => (
                Some(CodeRow { status: "withdrawn".to_owned(), ..code.clone() }),
                "withdrawn",
                "no longer in the set".to_owned(),
            ),
        };
        coverage.push(earlier.coverage(&code.code, &table, &code.code, status, &reason));
        set.rows.extend(row);
    }
    coverage
}

/// What became of one entry of the earlier edition's coverage.
fn verdict(entry: &CoverageRow, old: &Pack, pack: &Pack) -> CoverageRow {
    let with =
        |status: &str, reason: String| CoverageRow { status: status.to_owned(), reason, ..entry.clone() };
    if let Some(name) = entry.table.strip_prefix("value-sets/") {
        let codes = |set: &ValueSetTable| {
            set.rows.iter().map(|row| row.code.clone()).collect::<std::collections::BTreeSet<_>>()
        };
        return match (old.value_set(name), pack.value_set(name)) {
            (Some(_), None) => with("withdrawn", "the value set is no longer in the guide".to_owned()),
            (Some(was), Some(now)) if entry.row.is_empty() && codes(was) != codes(now) => {
                with("changed", "its codes differ".to_owned())
            }
            _ => entry.clone(),
        };
    }
    let (Some(was), Some(now)) = (old.model(&entry.table), pack.model(&entry.table)) else {
        return with("withdrawn", "the template is no longer in the guide".to_owned());
    };
    let same_place =
        pack.coverage.rows.iter().filter(|new| (&new.table, &new.row) == (&entry.table, &entry.row));
    let ids: Vec<_> = same_place.filter(|new| new.item != UNNUMBERED).map(|new| &*new.item).collect();
    let mut changes = Vec::new();
    match (was.row(&entry.row), now.row(&entry.row)) {
        _ if entry.status == "not checkable" && entry.item != UNNUMBERED && !ids.contains(&&*entry.item) => {
            return with("withdrawn", "the statement is no longer in the guide".to_owned());
        }
        _ if entry.status == "not checkable" => return entry.clone(),
        (Some(_), None) => return with("withdrawn", "the statement is no longer in the guide".to_owned()),
        (Some(_), Some(_)) => changes = differences(was, now, &entry.row),
        (None, _) if was.property("Id") != now.property("Id") => {
            changes.push(format!("the id is now {}", now.property("Id")))
        }
        (None, _) => {}
    }
    if entry.item != UNNUMBERED && !ids.contains(&&*entry.item) {
        changes.push(if ids.is_empty() {
            "now without a number".to_owned()
        } else {
            format!("now {}", ids.join(" and "))
        });
    }
    if changes.is_empty() { with("", String::new()) } else { with("changed", changes.join("; ")) }
}

/// How a row and its fixed parts differ between two editions.
fn differences(was: &ModelTable, now: &ModelTable, path: &str) -> Vec<String> {
    let mut changes = Vec::new();
    let is_own = |row: &&ModelRow| {
        is_within(&row.path, path)
            && ["", "/@code", "/@codeSystem", "/text()", "/@unit"].contains(&&row.path[path.len()..])
    };
    for old in was.rows.iter().filter(is_own) {
        let Some(new) = now.row(&old.path) else {
            changes.push(format!("{} is no longer constrained", old.path));
            continue;
        };
        let cells = |row: &ModelRow| {
            [&row.card, &row.conf, &row.type_name, &row.binding, &row.fixed].map(String::clone)
        };
        let shown = |cell: String| if cell.is_empty() { "nothing".to_owned() } else { cell };
        let differing = cells(old).into_iter().zip(cells(new)).filter(|(old, new)| old != new);
        changes.extend(differing.map(|(old, new)| format!("{} became {}", shown(old), shown(new))));
    }
    changes
}
