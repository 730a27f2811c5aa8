//! Which element of CDA a templated class is sent as.
//!
//! A modeller may call a class anything. What it is follows from its `classCode` or `typeCode` and its members.

use super::node::{self, Node};
use crate::model::cells::listed_codes;
use crate::spec::{ModelRow, Pack};

/// How the names of a role's scoper start. Any other entity of a role plays it.
const SCOPERS: [&str; 4] = ["scoping", "represented", "provider", "serviceProvider"];

/// The attribute that says what a class is.
fn structural(members: &[Node]) -> Option<&Node> {
    node::find(members, "@typeCode").or_else(|| node::find(members, "@classCode"))
}

/// The members of a class, whether it is declared in place or has a table. A data value has none.
pub(super) fn members_of(pack: &Pack, node: &Node) -> Option<Vec<Node>> {
    match node.row.type_name.starts_with("class ") {
        true => Some(node.under.clone()),
        false => {
            let members = node::of(&pack.model(&node.row.type_name)?.rows);
            (structural(&members).is_some() || node::find(&members, "templateId").is_some())
                .then_some(members)
        }
    }
}

/// The codes that an attribute allows, if they are listed.
fn codes(pack: &Pack, row: &ModelRow) -> Option<Vec<String>> {
    if !row.fixed.is_empty() {
        return Some(vec![row.fixed.clone()]);
    }
    let binding = pack.simple_types.row(&row.type_name)?.binding.strip_prefix("CNE ")?;
    listed_codes(binding)
        .or_else(|| Some(pack.value_set(binding)?.rows.iter().map(|row| row.code.clone()).collect()))
}

/// The elements of a wire class that can carry a templated one, each with its members and how many codes it takes.
fn candidates<'w>(pack: &Pack, members: &[Node], wire: &'w [Node]) -> Vec<(&'w Node, Vec<Node>, usize)> {
    let own = structural(members);
    let wanted = own.and_then(|own| codes(pack, &own.row));
    let candidate = |element: &'w Node| {
        let theirs = members_of(pack, element)?;
        if structural(&theirs).map(|code| &code.step) != own.map(|code| &code.step) {
            return None;
        }
        let allowed = structural(&theirs).and_then(|code| codes(pack, &code.row));
        let is_possible = wanted
            .as_ref()
            .zip(allowed.as_ref())
            .is_none_or(|(wanted, allowed)| wanted.iter().any(|code| allowed.contains(code)));
        is_possible.then(|| (element, theirs, allowed.map_or(usize::MAX, |allowed| allowed.len())))
    };
    wire.iter().flat_map(Node::alternatives).filter_map(candidate).collect()
}

/// How many of a templated class's children a wire class has no place for.
fn misfits(pack: &Pack, members: &[Node], wire: &[Node]) -> usize {
    let lacks_place = |child: &&Node| match members_of(pack, child) {
        Some(members) => candidates(pack, &members, wire).is_empty(),
        None => wire.iter().flat_map(Node::alternatives).all(|own| own.step != child.step),
    };
    members
        .iter()
        .flat_map(Node::alternatives)
        .filter(|child| !child.step.starts_with('@'))
        .filter(lacks_place)
        .count()
}

/// The element of a wire class that a templated class with these members is sent as.
pub(super) fn place<'w>(pack: &Pack, class: &Node, members: &[Node], wire: &'w [Node]) -> Option<&'w Node> {
    let name =
        class.step.rsplit('.').next().unwrap_or_default().trim_end_matches(|c: char| c.is_ascii_digit());
    let code = structural(members).map(|code| code.row.fixed.to_lowercase()).unwrap_or_default();
    let is_scoper = |name: &str| SCOPERS.iter().any(|start| name.starts_with(start));
    let doubt = |(element, theirs, breadth): &(&Node, Vec<Node>, usize)| {
        let (is_namesake, is_named_for_code) =
            (element.step.eq_ignore_ascii_case(name), element.step.starts_with(&code));
        (
            misfits(pack, members, theirs),
            !is_namesake,
            *breadth,
            !is_named_for_code,
            is_scoper(&element.step) != is_scoper(name),
        )
    };
    candidates(pack, members, wire).into_iter().min_by_key(doubt).map(|found| found.0)
}
