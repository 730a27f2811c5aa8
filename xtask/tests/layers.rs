//! A module uses only the layers under it.
//!
//! A folder counts as one module to those outside it. Inside it, the files may use what its `mod.rs` defines, and
//! may not use each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Item, UseTree};

type ModulePath = Vec<String>;

/// The runtime's layers, from the lowest.
const RUNTIME: &[&[&str]] = &[
    &["calendar", "contact", "document", "options", "report", "simd", "wording"],
    &["decimal", "json", "markup", "scalar", "source", "tables", "xml"],
    &["bind", "engine"],
    &["message"],
    &["cda", "coded", "fhir", "v3"],
    &["itk"],
    &["view"],
    &["support"],
];

#[derive(Default)]
struct Module {
    /// What each `use` brings in, by its name here.
    names: BTreeMap<String, ModulePath>,
    /// Every path that it writes.
    paths: Vec<ModulePath>,
}

#[derive(Default)]
struct Crate(BTreeMap<ModulePath, Module>);

impl Crate {
    fn read(name: &str) -> Self {
        let mut all = Self::default();
        all.add(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join("src/lib.rs"), Vec::new());
        all
    }

    fn add(&mut self, file: &Path, path: ModulePath) {
        let mut module = Module::default();
        for item in syn::parse_file(&std::fs::read_to_string(file).unwrap()).unwrap().items {
            match item {
                Item::Mod(item) if item.ident == "tests" => {}
                Item::Mod(item) if item.content.is_none() => {
                    let base = file.with_file_name(item.ident.to_string());
                    let child = if base.is_dir() { base.join("mod.rs") } else { base.with_extension("rs") };
                    self.add(&child, [&path[..], &[item.ident.to_string()]].concat());
                }
                Item::Use(item) => module.add_use(&item.tree, Vec::new()),
                item => module.add_paths(item.to_token_stream()),
            }
        }
        self.0.insert(path, module);
    }

    /// The module that defines what a path names.
    fn resolve(&self, from: &[String], path: &[String]) -> ModulePath {
        let Some((first, rest)) = path.split_first() else { return from.to_vec() };
        let child = [from, std::slice::from_ref(first)].concat();
        match &**first {
            "crate" => self.resolve(&[], rest),
            "self" => self.resolve(from, rest),
            "super" => self.resolve(&from[..from.len().saturating_sub(1)], rest),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest),
            _ => match self.0[from].names.get(first).filter(|used| used[0] != *first) {
                Some(used) => self.resolve(from, &[&used[..], rest].concat()),
                None => from.to_vec(),
            },
        }
    }

    /// Each pair of siblings of which the first uses the second, with a file that does.
    fn edges(&self) -> BTreeMap<(String, String), String> {
        let mut edges = BTreeMap::new();
        for (from, module) in &self.0 {
            for to in module.paths.iter().map(|path| self.resolve(from, path)) {
                let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
                if shared < from.len().min(to.len()) {
                    edges.insert((from[..=shared].join("::"), to[..=shared].join("::")), from.join("::"));
                }
            }
        }
        edges
    }
}

impl Module {
    fn add_use(&mut self, tree: &UseTree, mut path: ModulePath) {
        let name = match tree {
            UseTree::Path(step) => {
                return self.add_use(&step.tree, [path, vec![step.ident.to_string()]].concat());
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.add_use(tree, path.clone()));
            }
            UseTree::Glob(_) => return self.paths.push(path),
            UseTree::Name(item) => [&item.ident; 2],
            UseTree::Rename(item) => [&item.ident, &item.rename],
        };
        path.push(name[0].to_string());
        self.names.insert(name[1].to_string(), path.clone());
        self.paths.push(path);
    }

    /// Tokens are searched, and no syntax tree, so that the paths in macros count.
    fn add_paths(&mut self, tokens: TokenStream) {
        let (mut path, mut colons) = (Vec::new(), 0);
        for token in tokens {
            match token {
                TokenTree::Punct(punct) if punct.as_char() == ':' => colons += 1,
                token => {
                    if std::mem::take(&mut colons) != 2 {
                        self.paths.push(std::mem::take(&mut path));
                    }
                    match token {
                        TokenTree::Ident(name) => path.push(name.to_string()),
                        TokenTree::Group(group) => self.add_paths(group.stream()),
                        _ => {}
                    }
                }
            }
        }
        self.paths.push(path);
        self.paths.retain(|path| path.len() > 1 || path.first().is_some_and(|name| name == "super"));
    }
}

/// The edges that lie on a circle.
fn circles(edges: &BTreeMap<(String, String), String>) -> Vec<String> {
    let leads_back = |from: &String, to: &String| {
        let (mut seen, mut queue) = (BTreeSet::new(), vec![to]);
        while let Some(next) = queue.pop() {
            queue.extend(
                edges.keys().filter(|edge| edge.0 == *next && seen.insert(&edge.1)).map(|edge| &edge.1),
            );
        }
        seen.contains(from)
    };
    let on_circles = edges.iter().filter(|((from, to), _)| leads_back(from, to));
    on_circles.map(|((_, to), file)| format!("{file} uses {to}")).collect()
}

#[test]
fn no_modules_use_each_other_in_a_circle() {
    let found = ["runtime", "codegen", "commands"].map(|name| {
        let edges = Crate::read(name).edges();
        assert!(!edges.is_empty(), "{name}");
        circles(&edges)
    });
    assert!(found.iter().all(Vec::is_empty), "{found:#?}");
}

#[test]
fn a_circle_is_found() {
    let edges = [("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")];
    let edges = edges.map(|(from, to)| ((from.to_owned(), to.to_owned()), from.to_owned()));
    assert_eq!(circles(&edges.into()), ["a uses b", "b uses c", "c uses a"]);
}

#[test]
fn the_runtime_uses_no_layer_above_its_own() {
    let layer = |name: &str| RUNTIME.iter().position(|layer| layer.contains(&name)).expect(name);
    let edges = Crate::read("runtime").edges();
    let upward = edges.iter().filter(|((from, to), _)| !from.contains("::") && layer(from) < layer(to));
    assert_eq!(upward.map(|((_, to), file)| format!("{file} uses {to}")).collect::<Vec<_>>(), [""; 0]);
}
