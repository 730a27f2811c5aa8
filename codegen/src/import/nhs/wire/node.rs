//! A table's rows as a tree.

use crate::spec::{ModelRow, steps};

#[derive(Clone, Debug)]
pub(super) struct Node {
    /// The last step of its path.
    pub step: String,
    /// Its `path` is the one in the table that it came from.
    pub row: ModelRow,
    pub under: Vec<Node>,
}

impl Node {
    pub fn new(step: &str, row: ModelRow) -> Self {
        Self { step: step.to_owned(), row, under: Vec::new() }
    }

    pub fn is_choice(&self) -> bool {
        self.step.starts_with('(')
    }

    /// A choice's alternatives, or else the node itself.
    pub fn alternatives(&self) -> &[Node] {
        if self.is_choice() { &self.under } else { std::slice::from_ref(self) }
    }
}

pub(super) fn find<'a>(nodes: &'a [Node], step: &str) -> Option<&'a Node> {
    nodes.iter().find(|node| node.step == step)
}

pub(super) fn of(rows: &[ModelRow]) -> Vec<Node> {
    fn insert(nodes: &mut Vec<Node>, steps: &[&str], row: &ModelRow) {
        match steps {
            [] => {}
            [last] => nodes.push(Node::new(last, row.clone())),
            [first, rest @ ..] => {
                let parent = nodes.iter_mut().find(|node| node.step == *first);
                parent.into_iter().for_each(|parent| insert(&mut parent.under, rest, row));
            }
        }
    }
    let mut nodes = Vec::new();
    rows.iter().for_each(|row| insert(&mut nodes, &steps(&row.path), row));
    nodes
}

/// The rows again, each with the path that it had.
pub(super) fn rows(nodes: &[Node], parent: &str) -> Vec<(ModelRow, String)> {
    let mut all = Vec::new();
    for Node { step, row, under } in nodes {
        let path = format!("{parent}{step}");
        all.push((ModelRow { path: path.clone(), ..row.clone() }, row.path.clone()));
        all.extend(rows(under, &format!("{path}/")));
    }
    all
}
