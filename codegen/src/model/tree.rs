//! A model table's rows as a tree, with the rules and names that other tables give them.

use super::Builder;
use super::ir::{PackId, TypeId};
use crate::fault::Fault;
use crate::spec::{self, ModelRow, RuleRow};

/// The passes recurse along a path, so its length bounds their stack.
const DEEPEST: usize = 40;

#[derive(Clone, Default)]
pub(super) struct Tree {
    pub nodes: Vec<Node>,
    pub rules: Vec<(PackId, RuleRow)>,
}

#[derive(Clone, Default)]
pub(super) struct Node {
    /// The pack in which its names are looked up.
    pub pack: PackId,
    pub table: TypeId,
    pub step: String,
    pub row: ModelRow,
    pub type_name: String,
    /// It is in no table, and only leads to a rule.
    pub is_implied: bool,
    pub under: Tree,
}

impl Tree {
    pub fn node_mut(&mut self, step: &str) -> Option<&mut Node> {
        self.nodes.iter_mut().find(|node| node.step == step)
    }

    /// Adds a row under its parent. Parents that are in no table are implied if `implies` is set.
    fn insert(&mut self, steps: &[&str], node: Node, implies: bool) -> Result<&mut Node, Fault> {
        let ModelRow { path, place, .. } = &node.row;
        let Some((step, rest)) = steps.split_first() else {
            return Err(place.fault("the row has no path").suggest("fill in `Path`, or remove the row"));
        };
        if steps.len() > DEEPEST {
            return Err(place
                .fault(format!("the path has more than {DEEPEST} steps"))
                .suggest("give a part of it its own table"));
        }
        // A rule's path may leave out the choice that a step is in.
        let has_step = |choice: &Node| {
            choice.step.starts_with('(') && choice.under.nodes.iter().any(|node| node.step == *step)
        };
        let index = match (
            self.nodes.iter().position(|node| node.step == *step),
            self.nodes.iter().position(has_step),
        ) {
            (Some(index), _) if rest.is_empty() && !implies => {
                let cause = format!("the path `{path}` is also on line {}", self.nodes[index].row.place.line);
                return Err(place.fault(cause).suggest("remove one, or make each a slice"));
            }
            (Some(index), _) => index,
            (None, Some(choice)) if implies => return self.nodes[choice].under.insert(steps, node, implies),
            (None, _) if rest.is_empty() || implies => {
                let own_path = spec::steps(path)[..spec::steps(path).len() - rest.len()].join("/");
                let row = ModelRow { path: own_path, ..node.row.clone() };
                self.nodes.push(Node { step: (*step).to_owned(), row, ..node.clone() });
                self.nodes.len() - 1
            }
            (None, _) => {
                let fault = place.fault(format!("`{path}` has no parent row `{step}` above it"));
                return Err(fault.suggest_closest(
                    step,
                    self.nodes.iter().map(|node| &*node.step),
                    "add that row",
                ));
            }
        };
        if rest.is_empty() {
            Ok(&mut self.nodes[index])
        } else {
            self.nodes[index].under.insert(rest, node, implies)
        }
    }

    /// Lays another tree over this one: where both have a row, the other's cells win.
    pub fn overlay(&mut self, other: Tree) {
        use crate::spec::Record;
        self.rules.extend(other.rules);
        for mut node in other.nodes {
            let Some(base) = self.node_mut(&node.step) else {
                self.nodes.push(node);
                continue;
            };
            for (cell, inherited) in node.row.cells_mut().into_iter().zip(base.row.cells()) {
                if cell.is_empty() {
                    cell.clone_from(inherited);
                }
            }
            let mut under = std::mem::take(&mut base.under);
            under.overlay(std::mem::take(&mut node.under));
            *base = Node { under, is_implied: node.is_implied && base.is_implied, ..node };
        }
    }

    /// Makes the tree a table's own, so that the types in it are that table's too.
    pub fn adopt(&mut self, table: TypeId) {
        for node in &mut self.nodes {
            node.table = table;
            node.under.adopt(table);
        }
    }
}

impl Builder {
    pub(super) fn tree(&self, pack: PackId, id: TypeId, table: &spec::ModelTable) -> Tree {
        let mut tree = Tree::default();
        let mut refused: Vec<String> = Vec::new();
        for row in &table.rows {
            let mut node = Node { pack, table: id, row: row.clone(), ..Node::default() };
            if let Some(given) = self.name_row(pack, &table.name, &row.path) {
                node.type_name.clone_from(&given.type_name);
                if let Some(name) = given.rust_name() {
                    name.clone_into(&mut node.row.name);
                }
            }
            let steps = spec::steps(&row.path);
            if let Err(fault) = tree.insert(&steps, node, false) {
                self.incomplete.borrow_mut().insert(id);
                // One missing row leaves all those under it without a parent.
                self.report(fault.echo_if(refused.iter().any(|parent| spec::is_within(&row.path, parent))));
                let parent = steps[..steps.len().saturating_sub(1)].join("/");
                refused.extend(table.row(&parent).is_none().then_some(parent));
            }
        }
        tree
    }

    pub(super) fn attach_rules(&mut self) {
        for pack in 0..self.model.packs.len() {
            let spec::Pack { imported_rules, rules, .. } = &self.model.packs[pack];
            for rule in imported_rules.rows.iter().chain(&rules.rows) {
                let Some(id) = self.keep(self.find_type(&rule.model, pack, &rule.place)) else { continue };
                if self.model.types[id].pack != pack {
                    let fault = rule.place.fault(format!("`{}` belongs to another pack", rule.model));
                    self.report(fault.suggest("put the rule on a template of it"));
                    continue;
                }
                let row =
                    ModelRow { path: rule.path.clone(), place: rule.place.clone(), ..ModelRow::default() };
                let node = Node { pack, table: id, row, is_implied: true, ..Node::default() };
                let tree = &mut self.trees[id];
                let target = match spec::steps(&rule.path).as_slice() {
                    [] => Ok(tree),
                    steps => tree.insert(steps, node, true).map(|node| &mut node.under),
                };
                if let Some(target) = self.faults.borrow_mut().keep(target) {
                    target.rules.push((pack, rule.clone()));
                }
            }
        }
    }
}
