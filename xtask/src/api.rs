//! Holds the public API to that of an earlier commit.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Result, ensure};

use crate::process::{cargo, output, target};
use crate::{history, root};

const CRATES: [&str; 3] = ["bluelight", "bluelight-runtime", "bluelight-codegen"];

pub fn check(revision: &str) -> Result<()> {
    let released = history::checkout(revision, ".")?;
    let (old, _) = workspace_items(released.path(), "released")?;
    let (new, aliases) = workspace_items(root(), "current")?;
    let mut breaks = Vec::new();
    for ((name, old), new) in CRATES.iter().zip(old).zip(new) {
        println!("{name}: {} public items at {revision}, {} now", old.len(), new.len());
        let [old, new] =
            [old, new].map(|items| items.iter().map(|item| by_one_path(item, &aliases)).collect());
        breaks.extend(broken(&old, &new));
    }
    ensure!(breaks.is_empty(), "the public API breaks:\n{}", breaks.join("\n"));
    Ok(())
}

/// For each path of a type, the first of all its paths.
type Aliases = BTreeMap<String, String>;

/// The items of each crate.
fn workspace_items(workspace: &Path, label: &str) -> Result<(Vec<BTreeSet<String>>, Aliases)> {
    let (mut crates, mut aliases) = (Vec::new(), Aliases::new());
    for name in CRATES {
        let items: BTreeMap<_, _> =
            public_api(workspace, name, label)?.items().map(|item| (item.to_string(), item.id().0)).collect();
        let mut first = BTreeMap::new();
        let types = items.iter().filter(|(item, _)| !item.contains("pub mod "));
        for (path, id) in types.filter_map(|(item, id)| Some((declared(item)?, id))) {
            aliases.insert(path.to_owned(), (*first.entry(id).or_insert(path)).to_owned());
        }
        crates.push(items.into_keys().collect::<Vec<_>>());
    }
    let public = crates.iter().flatten().filter_map(|item| declared(item)).collect();
    let seen = crates.iter().map(|items| items.iter().map(|item| as_seen(item, &public)).collect());
    Ok((seen.collect(), aliases))
}

/// A signature shows a type by any of its paths, and a new re-export may change which. Each path is still declared.
fn by_one_path(item: &str, aliases: &Aliases) -> String {
    let usual = |word: &str| {
        let ends =
            word.match_indices(|c| !is_in_path(c) || c == ':').map(|found| found.0).chain([word.len()]);
        ends.filter_map(|end| Some(format!("{}{}", aliases.get(&word[..end])?, &word[end..]))).next()
    };
    if declared(item).is_some() {
        return item.to_owned();
    }
    item.split_inclusive(|c| !is_in_path(c))
        .map(|word| usual(word).unwrap_or_else(|| word.to_owned()))
        .collect()
}

fn is_in_path(c: char) -> bool {
    c.is_alphanumeric() || "_:".contains(c)
}

/// The path of the module, type or trait that an item declares.
fn declared(item: &str) -> Option<&str> {
    let starts = ["pub mod ", "pub struct ", "pub enum ", "pub trait "];
    let (_, rest) = starts.iter().find_map(|start| item.split_once(start))?;
    rest.split(|c| !is_in_path(c)).next().map(|path| path.trim_end_matches(':'))
}

/// An item as a program sees it. A signature names a type by the module that defines it, which may be private, and
/// shows that a private field has no name. Neither is API.
fn as_seen(item: &str, public: &BTreeSet<&str>) -> String {
    let seen = |word: &str| {
        let path = word.trim_end_matches(|c| !is_in_path(c) || c == ':');
        let (owner, name) = path.rsplit_once("::").filter(|(owner, _)| !public.contains(owner))?;
        let (home, name) = (format!("{}::", owner.split("::").next()?), format!("::{name}"));
        let of_crate = public.range(&*home..).take_while(|own| own.starts_with(&home));
        let shared = |own: &str| own.split("::").zip(path.split("::")).take_while(|(a, b)| a == b).count();
        let nearest =
            of_crate.filter(|own| own.ends_with(&name)).max_by_key(|own| (shared(own), Reverse(own.len())));
        Some(word.replacen(path, nearest?, 1))
    };
    let item = item.strip_suffix("(_)").unwrap_or(item);
    item.split_inclusive(|c| !is_in_path(c))
        .map(|word| seen(word).unwrap_or_else(|| word.to_owned()))
        .collect()
}

fn public_api(workspace: &Path, name: &str, label: &str) -> Result<public_api::PublicApi> {
    let folder = target().join("api").join(label);
    let mut rustdoc = cargo();
    // Stable rustdoc writes JSON only when told that it may.
    rustdoc.current_dir(workspace).env("RUSTC_BOOTSTRAP", "1").env("CARGO_TARGET_DIR", &folder);
    output(rustdoc.args([
        "rustdoc",
        "--quiet",
        "--lib",
        "--all-features",
        "--package",
        name,
        "--",
        "-Zunstable-options",
        "--output-format=json",
    ]))?;
    let json = folder.join("doc").join(name.replace('-', "_")).with_extension("json");
    Ok(public_api::Builder::from_rustdoc_json(json).omit_blanket_impls(true).build()?)
}

/// The type of a field or a variant, which is the one kind of item with no keyword before its path.
fn owner(item: &str) -> Option<&str> {
    let path = item.strip_prefix("pub ")?.split([' ', '(']).next()?;
    Some(path.trim_end_matches(':').rsplit_once("::")?.0)
}

fn broken(old: &BTreeSet<String>, new: &BTreeSet<String>) -> Vec<String> {
    // No program could build a struct whose fields were all private, so it may grow and say that it will.
    let owners: BTreeSet<_> = old.iter().filter_map(|item| owner(item)).collect();
    let is_opaque = |item: &str| item.strip_prefix("pub struct ").is_some_and(|path| !owners.contains(path));
    let exhaustive: BTreeSet<_> = old
        .iter()
        .filter(|item| !is_opaque(item))
        .filter_map(|item| item.strip_prefix("pub struct ").or(item.strip_prefix("pub enum ")))
        .collect();
    let is_kept = |item: &str| is_opaque(item) && new.contains(&format!("#[non_exhaustive] {item}"));
    let gone =
        old.difference(new).filter(|item| !is_kept(item)).map(|item| format!("gone or changed: {item}"));
    let grown =
        new.difference(old).filter(|item| owner(item).is_some_and(|owner| exhaustive.contains(owner)));
    gone.chain(grown.map(|item| format!("new in an exhaustive type: {item}"))).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_type_is_named_by_its_public_path() {
        let check = |item, expected| {
            assert_eq!(super::as_seen(item, &["a", "a::b", "a::T", "a::b::T", "a::b::U"].into()), expected)
        };
        check(
            "pub fn a::T::new(a::hidden::T, a::b::hidden::T) -> c::T",
            "pub fn a::T::new(a::T, a::b::T) -> c::T",
        );
        check("impl From<a::hidden::U> for a::b::T", "impl From<a::b::U> for a::b::T");
        check("pub use a::U", "pub use a::U");
        check("pub a::b::U::T", "pub a::b::U::T");
        check("pub struct a::T(_)", "pub struct a::T");
    }

    #[test]
    fn a_type_with_several_paths_is_named_by_one() {
        let aliases = [("a::b::T".to_owned(), "a::T".to_owned())].into();
        let check = |item, expected| assert_eq!(super::by_one_path(item, &aliases), expected);
        check(
            "pub fn a::b::T::new(a::b::Tt) -> Option<a::b::T>",
            "pub fn a::T::new(a::b::Tt) -> Option<a::T>",
        );
        check("pub struct a::b::T", "pub struct a::b::T");
    }

    #[test]
    fn a_change_or_a_new_required_part_breaks_and_an_addition_does_not() {
        let old = [
            "pub struct a::Required",
            "pub a::Required::code: u8",
            "pub struct a::Opaque",
            "#[non_exhaustive] pub struct a::Open",
            "pub a::Open::id: u8",
        ];
        let with = |added: &str, dropped: usize| {
            let new = old[..old.len() - dropped].iter().copied().chain([added]).map(str::to_owned).collect();
            super::broken(&old.map(str::to_owned).into(), &new)
        };
        assert_eq!(with("pub a::Open::note: u8", 0), [""; 0]);
        assert_eq!(with("pub a::Opaque::note: u8", 0), [""; 0]);
        assert_eq!(with("pub fn a::Required::new()", 0), [""; 0]);
        assert_eq!(with("pub a::Open::id: u16", 1), ["gone or changed: pub a::Open::id: u8"]);
        assert_eq!(
            with("pub a::Required::id: u8", 0),
            ["new in an exhaustive type: pub a::Required::id: u8"]
        );
    }
}
