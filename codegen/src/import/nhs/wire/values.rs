//! The data values of a templated class, as they are sent and judged.

use super::node::Node;
use crate::spec::{ModelRow, ModelTable, Pack};

/// The attributes with a default in the wire schema, which the NHS's transform drops before the second check.
const IMPLIED: [&str; 5] = ["@integrityCheckAlgorithm", "@operator", "@inverted", "@inclusive", "@partType"];

const ADVICE: &str = "SHOULD";

fn attribute<'p>(pack: &'p Pack, type_name: &str, step: &str) -> Option<&'p ModelRow> {
    pack.lineage(type_name).find_map(|model| model.row(step))
}

/// Lets every data type have the implied attributes that its base has.
pub(super) fn allow_implied(pack: &mut Pack) {
    for model in &mut pack.models {
        model.rows.retain(|row| row.card != "0..0" || !IMPLIED.iter().any(|step| row.path.ends_with(step)));
    }
}

/// Gives a value both its types. A type that had to be made for it goes into `made`.
pub(super) fn send_as(pack: &Pack, value: &mut Node, on_wire: &str, made: &mut Vec<ModelTable>) {
    let own = value.row.type_name.clone();
    if own == on_wire {
        return;
    }
    let way_up: Vec<_> = pack.lineage(&own).take_while(|model| model.name != on_wire).collect();
    let is_derived = pack.lineage(&own).any(|model| model.name == on_wire);
    if is_derived && way_up.iter().any(|model| !model.property("Extends").is_empty()) {
        // The templated form has no `xsi:type`, but the wire form cannot hold the value without one.
        let is_abstract = pack.model(on_wire).is_some_and(|model| !model.property("Abstract").is_empty());
        let conf = if is_abstract { "" } else { ADVICE }.to_owned();
        let row = ModelRow { card: "1..1".to_owned(), conf, default: own.clone(), ..ModelRow::default() };
        value.under.insert(0, Node::new("@xsi:type", row));
    }
    let lacking = IMPLIED.iter().filter(|step| attribute(pack, &own, step).is_none());
    let implied: Vec<_> = lacking.filter_map(|step| attribute(pack, on_wire, step)).cloned().collect();
    if !implied.is_empty() {
        let mut widened = ModelTable { rows: implied, ..ModelTable::new(format!("{own}.in.{on_wire}")) };
        widened.set_property("Extends", &*own);
        value.row.type_name.clone_from(&widened.name);
        made.extend(made.iter().all(|known| known.name != widened.name).then_some(widened));
    }
    value.row.type_name += &format!(" as {on_wire}");
}

/// Makes advice of what a view asks beyond the schemas. The NHS's check is the two schemas, and any other must
/// give the same verdict.
pub(super) fn soften(pack: &Pack, element: &mut Node) {
    let Node { row, under, .. } = element;
    if let Some(set) = row.binding.strip_prefix("CNE ") {
        row.binding = format!("{ADVICE} {set}");
    }
    let advice =
        |card: &str| ModelRow { card: card.to_owned(), conf: ADVICE.to_owned(), ..ModelRow::default() };
    if !row.fixed.is_empty() && under.is_empty() {
        under.extend(["@code", "@codeSystem"].map(|step| Node::new(step, advice(""))));
    }
    // A schema marks what it requires as mandatory. The ids that say which document this is must hold too.
    let is_from_view = |part: &ModelRow| part.card == "1..1" && part.conf.is_empty() && part.fixed.is_empty();
    let is_content = |step: &str| step.starts_with('@') || step == "text()";
    for part in under.iter_mut().filter(|part| is_content(&part.step) && is_from_view(&part.row)) {
        match attribute(pack, &row.type_name, &part.step) {
            _ if !part.row.binding.is_empty() => part.row.card = "0..1".to_owned(),
            Some(declared) if declared.card == "1..1" => {}
            _ => ADVICE.clone_into(&mut part.row.conf),
        }
    }
    let was_mandatory = row.conf.split(' ').any(|word| word == "M");
    row.conf.clear();
    let may_be_null = attribute(pack, &row.type_name, "@nullFlavor").is_some_and(|null| null.card != "0..0");
    match under.iter_mut().find(|part| part.step == "@nullFlavor") {
        Some(null) if was_mandatory && null.row.card != "0..0" => {
            (null.row.card, null.row.conf) = ("0..0".to_owned(), ADVICE.to_owned())
        }
        None if was_mandatory && may_be_null => under.push(Node::new("@nullFlavor", advice("0..0"))),
        _ => {}
    }
}
