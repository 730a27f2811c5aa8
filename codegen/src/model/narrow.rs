//! The second pass: the rows that narrow a type, with rules and selectors. A row that contradicts what it
//! narrows is a fault, since no message could pass both.

use super::declare::{choice_name, inline_name};
use super::ir::{Card, Codes, MANY, Role, Row, Rule, Severity, Shape, TypeId};
use super::tree::{Node, Tree};
use super::{Builder, cells, datatypes};
use crate::fault::Fault;
use crate::spec::{ModelRow, Property, RuleRow, same_heading};

/// Where narrowing rows stand.
#[derive(Clone, Copy)]
struct Parent<'a> {
    closed: TypeId,
    /// The Rust name of the struct whose fields they are. Under a type that has its own struct, they are none.
    owner: Option<&'a str>,
    /// They are a template's own rows, and an element claims it by an id.
    has_ids: bool,
}

impl Builder {
    pub(super) fn narrow_types(&mut self) {
        let declared = self.model.types.len();
        // A class declared in place comes after its parent, which must know whether it is a wrapper.
        for id in (0..declared).rev() {
            if !self.model.types[id].is_template {
                self.finish_closed(id);
            }
        }
        for id in 0..declared {
            if let Some(closed) = self.model.types[id].base.filter(|_| self.model.types[id].is_template) {
                let (tree, name) =
                    (std::mem::take(&mut self.trees[id]), self.model.types[id].rust_name.clone());
                let has_fields = !self.model.types[id].is_data_type
                    && !self.model.types[id].needs_no_struct
                    && !self.model.is_profile(id);
                let owner = has_fields.then_some(&*name);
                self.model.types[id].rows = self.narrowing_rows(
                    &tree,
                    Parent { closed, owner, has_ids: !self.model.types[id].ids.is_empty() },
                );
                self.model.types[id].rules = self.rules(&tree, Some(closed));
            }
            if self.model.types[id].table == id {
                self.add_followed(id);
            }
            let select = self.model.property(id, "Where");
            if !select.is_empty() && self.model.types[id].table == id {
                let declared = &self.model.types[id];
                self.model.types[id].select = self.keep(self.test(
                    select,
                    &[&declared.rust_name],
                    declared.pack,
                    Some(self.model.closed(id)),
                    &declared.place,
                ));
            }
        }
    }

    fn add_followed(&mut self, id: TypeId) {
        let declared = &self.model.types[id];
        let property = declared.properties.iter().find(|property| same_heading(&property.key, "Follows"));
        let Some(Property { value, place, .. }) = property else { return };
        let follows =
            value.split(',').filter_map(|name| self.keep(self.find_type(name.trim(), declared.pack, place)));
        let follows: Vec<_> = follows.collect();
        for other in &follows {
            let other_type = &self.model.types[*other];
            let is_alike = declared.is_template && other_type.is_template && other_type.base == declared.base;
            if !is_alike || self.model.followed(*other).contains(&id) {
                let cause = format!(
                    "`{}` is no other template of the same type, or follows this one in turn",
                    other_type.name
                );
                return self.report(place.fault(cause).suggest("remove it from `Follows`"));
            }
        }
        self.model.types[id].follows = follows;
    }

    fn finish_closed(&mut self, id: TypeId) {
        let (tree, name) = (std::mem::take(&mut self.trees[id]), self.model.types[id].rust_name.clone());
        let mut rows = self.model.types[id].rows.clone();
        for node in &tree.nodes {
            match rows.iter_mut().find(|row| row.path == node.row.path) {
                Some(row) => self.finish_declared(row, node),
                None if node.is_implied => self.report(self.no_member_for(id, node)),
                None => rows.extend(
                    self.narrowing_row(node, Parent { closed: id, owner: Some(&name), has_ids: false }),
                ),
            }
        }
        self.assign_roles(&mut rows, id, !self.model.types[id].is_data_type);
        let declared = &self.model.types[id];
        let is_wrapper = declared.is_wrapper || (declared.table != id && self.collapses(&rows, false));
        let rules = self.rules(&tree, Some(id));
        let declared = &mut self.model.types[id];
        (declared.rows, declared.rules, declared.is_wrapper) = (rows, rules, is_wrapper);
    }

    fn finish_declared(&mut self, row: &mut Row, node: &Node) {
        let is_in_place = row.model.is_some_and(|id| self.model.types[id].table != id);
        if row.shape == Shape::Choice {
            for alternative in &mut row.rows {
                if let Some(node) = node.under.nodes.iter().find(|node| node.row.path == alternative.path) {
                    self.finish_declared(alternative, node);
                }
            }
            self.refuse_rules_on_choice(node);
        } else if !is_in_place {
            if let Some(template) = row.model.filter(|id| self.model.types[*id].is_template) {
                (row.template, row.model) = (Some(template), self.model.types[template].base);
            }
            self.add_content(row, node, None);
        }
        if row.is_namesake() {
            self.add_selector(row, node);
        }
        self.check_value(row, None);
    }

    fn refuse_rules_on_choice(&self, node: &Node) {
        for (_, rule) in &node.under.rules {
            self.report(
                rule.place.fault("a rule cannot be on a choice").suggest("put it on the choice's parent"),
            );
        }
    }

    fn no_member_for(&self, closed: TypeId, node: &Node) -> Fault {
        let (shape, name, _) = cells::step(&node.step);
        self.no_such_member(closed, shape, name, &node.row.place)
    }

    fn narrowing_rows(&mut self, tree: &Tree, parent: Parent) -> Vec<Row> {
        let mut rows: Vec<_> =
            tree.nodes.iter().filter_map(|node| self.narrowing_row(node, parent)).collect();
        if parent.owner.is_some() {
            self.add_required_members(&mut rows, parent.closed, parent.has_ids);
        }
        rows.sort_by_key(|row| row.shape != Shape::Attribute);
        self.assign_roles(&mut rows, parent.closed, parent.owner.is_some());
        rows
    }

    fn narrowing_row(&mut self, node: &Node, parent: Parent) -> Option<Row> {
        let (mut row, cells) = (Row { is_narrowing: true, ..self.plain_row(node) }, &node.row);
        if !cells.when.is_empty() {
            row.when =
                self.keep(self.test(&cells.when, &[&row.name], node.pack, Some(parent.closed), &cells.place));
            row.card.min = 0;
        }
        if row.shape == Shape::Choice {
            let alternative = |node| self.narrowing_row(node, Parent { owner: None, ..parent });
            row.rows = node.under.nodes.iter().filter_map(alternative).collect();
            row.is_closed |= row.checked.max == 0 && row.rows.is_empty();
            row.given_type_name = choice_name(&row, parent.owner.unwrap_or_default());
            self.refuse_rules_on_choice(node);
            return Some(row);
        }
        // Any element may have this attribute, and no type declares it.
        if row.shape == Shape::Attribute && row.name == "xsi:type" {
            return Some(Row { is_hidden: true, ..row });
        }
        let Some((declared, choice)) = self.model.types[parent.closed].member(row.shape, &row.name) else {
            self.report(self.no_member_for(parent.closed, node));
            return None;
        };
        let declared_card = choice.map_or(declared.card, |choice| Card { min: 0, max: choice.card.max });
        let declared = declared.clone();
        self.keep(narrow_card(&mut row, declared_card));
        (row.model, row.simple, row.codes) = (declared.model, declared.simple, declared.codes);
        self.keep(self.narrow_type(&mut row, node));
        let targets = self
            .model
            .reference_at(node.table, &cells.path)
            .filter(|_| cells.type_name == "Reference")
            .into_iter()
            .flat_map(|reference| &reference.templates);
        row.targets =
            targets.filter_map(|name| self.keep(self.find_type(name, node.pack, &cells.place))).collect();
        self.add_selector(&mut row, node);
        let is_own_struct = cells.type_name.is_empty() && !row.is_hidden;
        self.add_content(&mut row, node, parent.owner.filter(|_| is_own_struct));
        self.check_value(&row, Some(&declared));
        Some(row)
    }

    fn add_selector(&self, row: &mut Row, node: &Node) {
        let cells = &node.row;
        if row.slice.is_empty() != cells.select.is_empty() {
            let fault = cells.place.fault("a slice needs both a name and a `Where` test");
            self.report(fault.suggest(format!("write the step as `{}#NAME`, and fill in `Where`", row.name)));
        } else if !cells.select.is_empty() {
            row.select =
                self.keep(self.test(&cells.select, &[&row.slice], node.pack, row.model, &cells.place));
        }
    }

    fn narrow_type(&self, row: &mut Row, node: &Node) -> Result<(), Fault> {
        let ModelRow { type_name, place, .. } = &node.row;
        if type_name.is_empty() {
            return Ok(());
        }
        let Some(declared) = row.model else {
            let simple = self.find_simple(type_name, node.pack, place)?;
            // The engine skips the simple type of a narrowing row, as the declared row has checked it.
            row.is_narrowing = row.simple == Some(simple);
            row.simple = Some(simple);
            return Ok(());
        };
        let named = self.find_type(type_name, node.pack, place)?;
        let closed = self.model.closed(named);
        row.template = Some(named).filter(|named| self.model.types[*named].is_template);
        if self.model.is_a(closed, declared) {
            (row.model, row.demands_type) = (Some(closed), closed != declared);
        } else if !self.model.is_a(declared, closed) {
            let cause = format!(
                "`{}` is a {}, so it can never be a {type_name}",
                row.name, self.model.types[declared].name
            );
            return Err(place.fault(cause).suggest("correct the type with an erratum"));
        }
        Ok(())
    }

    /// Resolves what is under a row. With an `owner`, a class that has fields there becomes a type of its own.
    fn add_content(&mut self, row: &mut Row, node: &Node, owner: Option<&str>) {
        let bound =
            row.binding.as_ref().or(row.simple.and_then(|id| self.model.simples[id].binding.as_ref()));
        if let Some(Codes::Set(set)) = bound.map(|binding| &binding.codes) {
            row.codes = Some(*set);
        }
        row.rules = self.rules(&node.under, row.model);
        let Some(closed) = row.model else {
            if let Some(child) = node.under.nodes.first().filter(|_| row.shape != Shape::Element) {
                self.report(
                    child
                        .row
                        .place
                        .fault(format!("nothing can be under `{}`", row.path))
                        .suggest("remove the row"),
                );
            }
            return;
        };
        let under = self.with_shorthand_spelled_out(row, node, closed);
        let is_class =
            !self.model.types[closed].is_data_type && under.nodes.iter().any(|node| !node.is_implied);
        let Some(owner) = owner.filter(|_| is_class) else {
            row.rows = self.narrowing_rows(&under, Parent { closed, owner: None, has_ids: false });
            return;
        };
        let name = inline_name(row, owner);
        row.rows = self.narrowing_rows(&under, Parent { closed, owner: Some(&name), has_ids: false });
        if row.given_type_name.is_empty() && self.collapses(&row.rows, true) {
            row.role = Role::Wrapper;
        } else if row.rows.iter().any(Row::is_field) || !row.given_type_name.is_empty() {
            let id = self.add_inline_type(row, "", owner);
            let template = &mut self.model.types[id];
            (template.is_template, template.base, template.rows) =
                (true, Some(closed), std::mem::take(&mut row.rows));
            row.template = Some(id);
        }
    }

    /// `Fixed` or `Default` on an element is short for the same on its principal part, such as `@code`.
    fn with_shorthand_spelled_out(&self, row: &mut Row, node: &Node, closed: TypeId) -> Tree {
        let mut under = node.under.clone();
        let (fixed, default) = (row.fixed.take(), row.default.take());
        let Some(value) = fixed.as_ref().or(default.as_ref()) else { return under };
        let Some(step) =
            datatypes::principal(&self.model, closed).filter(|_| self.model.types[closed].is_data_type)
        else {
            self.report(
                row.place
                    .fault(format!("`{}` has no single value to fix", row.path))
                    .echo_if(self.is_incomplete(closed))
                    .suggest("fix the rows under it"),
            );
            return under;
        };
        let mut add = |step: &str, cells: ModelRow| {
            let cells = ModelRow { path: format!("{}/{step}", row.path), place: row.place.clone(), ..cells };
            let added = Node {
                pack: node.pack,
                table: node.table,
                step: step.to_owned(),
                row: cells,
                ..Node::default()
            };
            let mut tree = Tree { nodes: vec![added], rules: Vec::new() };
            tree.overlay(std::mem::take(&mut under));
            under = tree;
        };
        let members = row.codes.iter().flat_map(|set| &self.model.value_sets[*set].members);
        let system =
            members.into_iter().find(|member| member.code == *value).map(|member| member.system.clone());
        let takes_system = self.model.lineage(closed).all(|id| self.model.types[id].schema_name != "CS");
        if let Some(system) = system.filter(|system| step == "@code" && takes_system && !system.is_empty()) {
            add("@codeSystem", ModelRow { card: "1..1".to_owned(), default: system, ..ModelRow::default() });
        }
        let ModelRow { fixed, default, rule, status, conf, .. } = node.row.clone();
        let id = rule.split(';').find_map(|id| id.trim().strip_prefix("fixed ")).or(rule.split(';').next());
        let (rule, conf) =
            (id.unwrap_or_default().to_owned(), if row.is_should { conf } else { String::new() });
        add(
            step,
            ModelRow { card: "1..1".to_owned(), fixed, default, rule, status, conf, ..ModelRow::default() },
        );
        under
    }

    /// What the base requires and the template leaves unsaid must still be given, so it is a field too.
    fn add_required_members(&self, rows: &mut Vec<Row>, closed: TypeId, has_ids: bool) {
        for declared in self.model.types[closed].rows.iter().filter(|row| row.card.min > 0 && row.is_field())
        {
            let names = |row: &Row| -> Vec<(Shape, String)> {
                row.alternatives().iter().map(|row| (row.shape, row.name.clone())).collect()
            };
            let wanted = names(declared);
            let covers = |row: &Row| {
                let is_alternative = declared.shape == Shape::Choice && row.slice.is_empty();
                !row.is_hidden
                    && (row.card.min > 0 || is_alternative)
                    && names(row).iter().any(|name| wanted.contains(name))
            };
            // The writer supplies a template's own URL.
            let is_id = has_ids && declared.shape == Shape::Attribute && declared.name == "url";
            if !is_id && !rows.iter().any(covers) {
                rows.push(unchecked(declared));
            }
        }
    }

    fn rules(&self, tree: &Tree, context: Option<TypeId>) -> Vec<Rule> {
        tree.rules.iter().filter_map(|(pack, rule)| self.keep(self.rule(*pack, rule, context))).collect()
    }

    fn rule(&self, pack: usize, rule: &RuleRow, context: Option<TypeId>) -> Result<Rule, Fault> {
        let RuleRow { message, place, .. } = rule;
        // Of a statement with several numbers, findings give the first.
        let id = rule.id.split(';').next().unwrap_or_default().trim();
        if id.is_empty() || id.contains([' ', '@']) || message.is_empty() {
            return Err(place
                .fault("a rule needs an id without spaces or `@`, and a message")
                .suggest("fill in `Id` and `Message`"));
        }
        let severity = [Severity::Error, Severity::Warning, Severity::Info]
            .into_iter()
            .find(|known| known.as_str().eq_ignore_ascii_case(&rule.severity));
        let unknown = || {
            place
                .fault(format!("unknown severity `{}`", rule.severity))
                .suggest("write error, warning or info")
        };
        let model = self.model.tables[pack].get(&rule.model).map(|id| &self.model.types[*id]);
        let is_advice = model.is_some_and(|model| model.is_advice);
        let table = model.map_or(&rule.model, |model| &model.rust_name);
        Ok(Rule {
            id: id.to_owned(),
            severity: severity.ok_or_else(unknown)?.min(if is_advice {
                Severity::Warning
            } else {
                Severity::Error
            }),
            test: self.test(&rule.test, &[id, &format!("{table} {id}")], pack, context, place)?,
            message: message.clone(),
            trace: rule.trace.clone(),
            table: rule.model.clone(),
            place: place.clone(),
        })
    }
}

fn narrow_card(row: &mut Row, declared: Card) -> Result<(), Fault> {
    let own = row.card;
    let declared = if row.slice.is_empty() { declared } else { Card { min: 0, ..declared } };
    row.card = Card { min: own.min.max(declared.min), max: own.max.min(declared.max) };
    if row.card.min <= row.card.max || row.is_should || row.when.is_some() {
        row.card.max =
            if row.when.is_some() && own.max == 0 { declared.max } else { row.card.max.max(row.card.min) };
        return Ok(());
    }
    let cause = format!("`{}` is {own} here but {declared} in its base, so no message can pass", row.path);
    Err(row.place.fault(cause).suggest("correct the cardinality with an erratum"))
}

/// A declared row as a template's field. The base checks it, so this copy checks nothing.
fn unchecked(declared: &Row) -> Row {
    let is_choice = declared.shape == Shape::Choice;
    let supplied = declared.rows.iter().filter(|row| is_choice || row.role == Role::Supplied);
    Row {
        checked: Card { min: 0, max: MANY },
        is_narrowing: true,
        is_mandatory: false,
        binding: None,
        rows: supplied.map(|row| if is_choice { unchecked(row) } else { row.clone() }).collect(),
        rules: Vec::new(),
        ..declared.clone()
    }
}
