//! From the templated form of an NHS CDA document, which its views and schemas describe, to the form that is sent.
//!
//! The NHS checks a document against its CDA schema, renames each element after its `templateId`, sorts the
//! children, and checks the result against the domain's schema. The tables made here ask for both at once: they have
//! the names and the order of the first, and all the constraints of the two.

mod namesakes;
mod node;
mod placing;
mod values;

use std::collections::{BTreeMap, BTreeSet};

use namesakes::Sent;
use node::Node;

use crate::fault::Place;
use crate::model::cells;
use crate::naming;
use crate::spec::{CoverageRow, ModelRow, ModelTable, Pack, RuleRow, is_within};

pub(super) const ROOT: &str = "ClinicalDocument";

/// The element by which a document says that it is the NHS's, and of which type.
const MESSAGE_TYPE: &str = "npfitlc:messageType";

/// The kind of an NHS document whose own templates are in no pack.
pub(super) const OTHER_DOCUMENTS: &str = "nhs-cda";

/// A templated table as it is sent in one place.
struct Form {
    templated: String,
    table: ModelTable,
    /// The path here of each templated row.
    paths: BTreeMap<String, String>,
}

struct Wiring<'a> {
    pack: &'a Pack,
    /// The tables that other messages use in their templated form, so that their names are taken.
    kept: BTreeSet<String>,
    /// The name of the form for each templated table and wire class.
    names: BTreeMap<(String, String), String>,
    forms: Vec<Form>,
    data_types: Vec<ModelTable>,
    /// The templated rows that no message can have, by table and path.
    unsendable: BTreeSet<(String, String)>,
}

/// Replaces the pack's templated documents by their wire forms. `wire_root` is the CDA schema's own document.
pub(super) fn convert(pack: &mut Pack, wire_root: &str) {
    values::allow_implied(pack);
    let messages = pack.models.iter().filter(|model| !model.property("Root").is_empty());
    let (documents, others): (Vec<_>, Vec<_>) = messages.partition(|model| model.property("Root") == ROOT);
    let (names, forms, data_types, unsendable) = Default::default();
    let mut wiring = Wiring { pack, kept: reached(pack, others), names, forms, data_types, unsendable };
    for document in documents {
        wiring.form(document, wire_root, ROOT);
    }
    let Wiring { kept, mut forms, data_types, unsendable, .. } = wiring;
    forms.sort_by(|a, b| a.table.name.cmp(&b.table.name));
    let is_gone = |name: &String| !kept.contains(name) && forms.iter().any(|form| form.templated == *name);

    let mut rules: Vec<_> =
        pack.imported_rules.rows.iter().filter(|rule| !is_gone(&rule.model)).cloned().collect();
    let mut coverage: Vec<_> =
        pack.coverage.rows.iter().filter(|row| !is_gone(&row.table)).cloned().collect();
    for form in &forms {
        let own = pack.imported_rules.rows.iter().filter(|rule| rule.model == form.templated);
        rules.extend(own.filter_map(|rule| form.rule(rule)));
        let own = pack.coverage.rows.iter().filter(|row| row.table == form.templated);
        coverage.extend(own.map(|row| form.coverage(row, &unsendable)));
    }
    pack.models.retain(|model| !is_gone(&model.name));
    pack.models.extend(forms.into_iter().map(|form| form.table).chain(data_types));
    (pack.imported_rules.rows, pack.coverage.rows) = (rules, coverage);
}

/// Adds the kind for the NHS documents that no pack knows. They are held to the CDA schema alone.
pub(super) fn add_other_documents(pack: &mut Pack, wire_root: &str) {
    let Some(root) = pack.model(wire_root).filter(|root| root.row(MESSAGE_TYPE).is_some()) else { return };
    let mut table = ModelTable { rows: root.rows.clone(), ..ModelTable::new("NhsDocument") };
    for (key, value) in [("Message", OTHER_DOCUMENTS), ("Root", ROOT), ("Where", MESSAGE_TYPE)] {
        table.set_property(key, value);
    }
    pack.imported_rules.rows.push(RuleRow {
        id: "not-checked".to_owned(),
        model: table.name.clone(),
        severity: "info".to_owned(),
        test: "not(.)".to_owned(),
        message: "this document is held to the NHS's CDA schema alone, and its templates are not checked"
            .to_owned(),
        ..RuleRow::default()
    });
    pack.models.push(table);
}

/// The names of some tables, and of all that they lead to.
fn reached<'p>(pack: &'p Pack, mut waiting: Vec<&'p ModelTable>) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    while let Some(table) = waiting.pop() {
        if names.insert(table.name.clone()) {
            waiting.extend(table.rows.iter().filter_map(|row| pack.model(&row.type_name)));
        }
    }
    names
}

impl Form {
    fn path(&self, templated: &str) -> Option<String> {
        let (old, new) = self.paths.iter().rfind(|(old, _)| !old.is_empty() && is_within(templated, old))?;
        Some(format!("{new}{}", &templated[old.len()..]))
    }

    fn rule(&self, rule: &RuleRow) -> Option<RuleRow> {
        let (model, severity) = (self.table.name.clone(), "warning".to_owned());
        Some(RuleRow { model, path: self.path(&rule.path)?, severity, ..rule.clone() })
    }

    fn coverage(&self, row: &CoverageRow, unsendable: &BTreeSet<(String, String)>) -> CoverageRow {
        let own = CoverageRow {
            table: self.table.name.clone(),
            row: self.path(&row.row).unwrap_or_default(),
            ..row.clone()
        };
        if !unsendable.iter().any(|(table, path)| *table == self.table.name && is_within(&row.row, path)) {
            return own;
        }
        let reason = format!("CDA has no place for {} here, so no message can have it", row.row);
        CoverageRow { row: String::new(), status: "disagreement".to_owned(), reason, ..own }
    }
}

impl Wiring<'_> {
    /// The name of a templated table's form in a wire class, which an element of this name has.
    fn form(&mut self, templated: &ModelTable, class: &str, element: &str) -> String {
        let key = (templated.name.clone(), class.to_owned());
        if let Some(name) = self.names.get(&key) {
            return name.clone();
        }
        let is_taken =
            self.kept.contains(&templated.name) || self.names.values().any(|name| *name == templated.name);
        let name = if is_taken {
            format!("{}As{}", templated.name, naming::type_name(element))
        } else {
            templated.name.clone()
        };
        self.names.insert(key.clone(), name.clone());
        let members = self.class(&name, &node::of(&templated.rows), class);
        let (rows, old_paths): (Vec<_>, Vec<_>) = node::rows(&members, "").into_iter().unzip();
        if let Some(same) =
            self.forms.iter().find(|form| form.templated == templated.name && form.table.rows == rows)
        {
            self.names.insert(key, same.table.name.clone());
            return same.table.name.clone();
        }
        let paths = old_paths.into_iter().zip(rows.iter().map(|row| row.path.clone())).collect();
        let mut table = ModelTable { name: name.clone(), rows, ..templated.clone() };
        // The wire form has another order.
        table.set_property("Content", "");
        if let Some(id) = table.row(&format!("{MESSAGE_TYPE}/@extension")).filter(|id| !id.fixed.is_empty()) {
            table.set_property("Where", format!("{} = '{}'", id.path, id.fixed));
        }
        self.forms.push(Form { templated: templated.name.clone(), table, paths });
        name
    }

    /// The members of a templated class in a table, as a wire class carries them.
    fn class(&mut self, table: &str, members: &[Node], class: &str) -> Vec<Node> {
        let wire = self.pack.model(class).map(|class| node::of(&class.rows)).unwrap_or_default();
        let mut sent = self.siblings(table, members, &wire);
        let is_lacking = |own: &&Node| {
            own.step.starts_with('@') && own.row.card == "1..1" && node::find(members, &own.step).is_none()
        };
        sent.extend(wire.iter().filter(is_lacking).cloned());
        let rank = |node: &Node| {
            let name = node.alternatives().first().and_then(|first| first.step.split('#').next());
            wire.iter().position(|own| own.alternatives().iter().any(|own| Some(&*own.step) == name))
        };
        sent.sort_by_key(rank);
        sent
    }

    /// The members of a class, or the alternatives of a choice.
    fn siblings(&mut self, table: &str, members: &[Node], wire: &[Node]) -> Vec<Node> {
        let mut sent = Vec::new();
        for member in members {
            match self.member(table, member, wire) {
                Some(node) => sent.push((member, node)),
                None => drop(self.unsendable.insert((table.to_owned(), member.row.path.clone()))),
            }
        }
        for element in wire.iter().flat_map(Node::alternatives) {
            let usual = self.pack.model(&element.row.type_name).and_then(|class| class.row("@typeCode"));
            let usual_code = usual.map_or("", |code| &code.default);
            let own = sent.iter_mut().filter(|(_, node)| node.step == element.step);
            let mut namesakes: Vec<_> =
                own.map(|(templated, wire)| Sent { templated, wire, usual_code }).collect();
            if namesakes.len() > 1 {
                namesakes::tell_apart(self.pack, &mut namesakes);
            }
        }
        sent.into_iter().map(|(_, node)| node).collect()
    }

    fn member(&mut self, table: &str, member: &Node, wire: &[Node]) -> Option<Node> {
        let (pack, mut sent) = (self.pack, member.clone());
        if member.is_choice() {
            sent.under = self.siblings(table, &member.under, wire);
            return Some(sent).filter(|choice| !choice.under.is_empty());
        }
        let members = placing::members_of(pack, member);
        let carrier = match &members {
            Some(members) => placing::place(pack, member, members, wire)?,
            None => wire.iter().flat_map(Node::alternatives).find(|own| own.step == member.step)?,
        };
        if member.step.starts_with('@') {
            return Some(Node::new(&member.step, attribute(&member.row, &carrier.row)));
        }
        // Several classes may share what the wire form requires, so none need meet it alone.
        sent.row.card = both(&member.row.card, &carrier.row.card, members.is_none());
        match (&members, pack.model(&member.row.type_name)) {
            (Some(_), Some(template)) => {
                sent.row.type_name = self.form(template, &carrier.row.type_name, &carrier.step)
            }
            (Some(members), None) => sent.under = self.class(table, members, &carrier.row.type_name),
            (None, _) => {}
        }
        values::soften(pack, &mut sent);
        if members.is_none() {
            values::send_as(pack, &mut sent, &carrier.row.type_name, &mut self.data_types);
        }
        // The modeller's name says more than CDA's, unless it is only numbered.
        if sent.row.name.is_empty()
            && member.step.trim_end_matches(|c: char| c.is_ascii_digit()) != carrier.step
            && !member.step.contains('.')
        {
            sent.row.name.clone_from(&member.step);
        }
        sent.step.clone_from(&carrier.step);
        Some(sent)
    }
}

/// What two schemas ask of one attribute.
fn attribute(own: &ModelRow, wire: &ModelRow) -> ModelRow {
    let mut row = ModelRow { card: both(&own.card, &wire.card, true), ..own.clone() };
    if own.fixed.is_empty() {
        row.fixed.clone_from(&wire.fixed);
        if own.type_name == "cs" {
            row.type_name.clone_from(&wire.type_name);
        }
    }
    row
}

/// A cardinality within the wire form's maximum, and perhaps its minimum too.
fn both(own: &str, wire: &str, takes_minimum: bool) -> String {
    let parsed = |card| cells::card(card, &Place::default()).ok().flatten();
    match (parsed(own), parsed(wire)) {
        (Some(mut card), Some(wire)) if card.min <= wire.max && wire.min <= card.max => {
            card.max = card.max.min(wire.max);
            card.min = card.min.max(if takes_minimum { wire.min } else { 0 });
            card.to_string()
        }
        _ => own.to_owned(),
    }
}
