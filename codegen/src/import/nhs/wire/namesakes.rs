//! Tells apart the templated elements that share one name on the wire.

use super::node::{self, Node};
use super::placing::members_of;
use crate::spec::Pack;

const TEMPLATE_ID: &str = "templateId/@extension";

/// A templated element, with the name that it is sent under.
pub(super) struct Sent<'a> {
    pub templated: &'a Node,
    pub wire: &'a mut Node,
    /// The `typeCode` that the wire form assumes for that name.
    pub usual_code: &'a str,
}

fn template_id(members: &[Node]) -> Option<String> {
    Some(node::find(&node::find(members, "templateId")?.under, "@extension")?.row.fixed.clone())
}

/// The values by which each namesake is known at a path. One may have none, and then takes what is left.
fn marks(pack: &Pack, namesakes: &[Sent]) -> Option<(String, Vec<Vec<String>>)> {
    let members: Vec<_> = namesakes.iter().filter_map(|sent| members_of(pack, sent.templated)).collect();
    let each =
        |marks: &dyn Fn(&[Node]) -> Vec<String>| members.iter().map(|own| marks(own)).collect::<Vec<_>>();
    let own_id = |members: &[Node]| Vec::from_iter(template_id(members));
    let type_code = |members: &[Node]| {
        let code = node::find(members, "@typeCode").map(|code| code.row.fixed.clone());
        Vec::from_iter(code.filter(|code| !code.is_empty() && code != namesakes[0].usual_code))
    };
    let inner_ids = |members: &[Node]| {
        let children = members.iter().flat_map(Node::alternatives);
        children.filter_map(|child| template_id(&members_of(pack, child)?)).collect()
    };
    let are_distinct = |(_, marks): &(String, Vec<Vec<String>>)| {
        let overlaps = |own: &Vec<String>, other: &Vec<String>| {
            own == other || own.iter().any(|mark| other.contains(mark))
        };
        marks.iter().enumerate().all(|(index, own)| !marks[..index].iter().any(|other| overlaps(own, other)))
    };
    let ways = [
        (TEMPLATE_ID.to_owned(), each(&own_id)),
        ("@typeCode".to_owned(), each(&type_code)),
        (format!("*/{TEMPLATE_ID}"), each(&inner_ids)),
    ];
    ways.into_iter().find(are_distinct)
}

/// Makes each a slice, which is named as the templated form names it.
pub(super) fn tell_apart(pack: &Pack, namesakes: &mut [Sent]) {
    let marks = marks(pack, namesakes);
    for (index, Sent { templated, wire, .. }) in namesakes.iter_mut().enumerate() {
        let label = if templated.step.contains('.') { &templated.row.type_name } else { &templated.step };
        wire.step = format!("{}#{label}", wire.step);
        let Some((path, marks)) = &marks else {
            wire.row.status = "unresolved: nothing on the wire tells it from its namesakes".to_owned();
            continue;
        };
        let test = |values: &[String]| match values {
            [only] => format!("{path} = '{only}'"),
            _ => format!("{path} in ('{}')", values.join("', '")),
        };
        wire.row.select = if marks[index].is_empty() {
            format!("not({})", test(&marks.concat()))
        } else {
            test(&marks[index])
        };
    }
}
