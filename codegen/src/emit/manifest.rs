//! The crate's manifest, with a feature for each pack.

use std::collections::BTreeSet;

use super::files::Crate;
use crate::model::{Model, PackId};
use crate::naming;
use crate::spec::family_name;

/// A pack's name as a Cargo feature.
pub(super) fn feature(pack: &str) -> String {
    let is_plain = pack.starts_with(|c: char| c.is_ascii_alphanumeric())
        && pack.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
        && !["default", "serde", "bluelight-runtime"].contains(&pack);
    if is_plain { pack.to_owned() } else { format!("pack-{}", naming::module_name(pack)) }
}

/// What a pack's feature turns on: the packs that it uses, and the runtime's families.
fn needs(model: &Model, id: PackId) -> Vec<String> {
    let pack = &model.packs[id];
    let types = (0..model.types.len()).filter(|own| model.types[*own].pack == id);
    let families: BTreeSet<_> =
        types.map(|own| model.runtime_family(own)).chain([pack.family]).map(family_name).collect();
    let used = pack.uses.iter().filter(|used| **used != pack.name).map(|used| feature(used));
    used.chain(families.iter().map(|family| format!("bluelight-runtime/{family}"))).collect()
}

pub(super) fn text(model: &Model, target: &Crate) -> String {
    let all: Vec<_> = model.packs.iter().map(|pack| feature(&pack.name)).collect();
    let each: String =
        all.iter().enumerate().map(|(id, own)| format!("{own} = {:?}\n", needs(model, id))).collect();
    // The tables and the engine that walks them change together.
    let version = format!("version = \"={}\"", env!("CARGO_PKG_VERSION"));
    let path = target.runtime_path.iter().map(|path| format!(", path = {}", toml_string(path)));
    format!(
        "# To take this file over, delete the line above.\n[package]\nname = {:?}\nversion = \"0.1.0\"\nedition = \"2024\"\n\n\
         [features]\ndefault = {all:?}\n{each}serde = [\"bluelight-runtime/serde\"]\n\n[dependencies]\n\
         bluelight-runtime = {{ default-features = false, features = [\"jiff\", \"uuid\"], {version}{} }}",
        target.name,
        path.collect::<String>()
    )
}

fn toml_string(text: &str) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        c if c.is_control() => format!("\\u{:04x}", u32::from(c)),
        c => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}
