//! The crate's root module and its manifest.

use super::{Files, pack, pack_module};
use crate::model::Model;
use crate::naming;

/// What a crate needs to know besides its tables.
#[derive(Clone, Debug)]
pub(crate) struct Crate {
    pub name: String,
    /// Without one, the runtime is a dependency by version.
    pub runtime_path: Option<String>,
    /// The command that the headers tell a reader to run.
    pub command: String,
    /// The root is to be included in another crate, which has neither our features nor our manifest.
    pub is_included: bool,
}

const FUNCTIONS: &str = "
/// A validator for all of [`KINDS`], to which limits, a policy or one kind can be given.
pub fn validator() -> Validator {
    Validator::new(KINDS)
}

/// Checks a message, or each one in an envelope. The content decides the kind.
pub fn validate(bytes: impl AsRef<[u8]>) -> Report {
    validator().validate(bytes)
}

/// The kind with a name.
pub fn kind(name: &str) -> Option<Kind> {
    KINDS.iter().copied().find(|kind| kind.name() == name)
}
";

/// A pack's name as a Cargo feature.
fn feature(pack: &str) -> String {
    let is_plain = pack.starts_with(|c: char| c.is_ascii_alphanumeric())
        && pack.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
        && !["default", "bluelight-runtime"].contains(&pack);
    if is_plain { pack.to_owned() } else { format!("pack-{}", naming::module_name(pack)) }
}

pub(super) fn add_files(files: &mut Files, model: &Model, target: &Crate) {
    let gate = |pack: usize| match target.is_included {
        true => String::new(),
        false => format!("#[cfg(feature = {:?})] ", feature(&model.packs[pack].name)),
    };
    let mut text = String::new();
    if !target.is_included {
        text += "//! Types, validators and serializers for messages, with one module and one feature for each pack.\n\
                 //!\n//! Start at a pack's module to build or read a message, or at [`validate()`] to check one of any kind.\n\n";
    }
    text += "pub use bluelight_runtime::*;\n\n";
    // The shapes that these lints object to are the standards' own.
    let allowed = "clippy::enum_variant_names, clippy::module_inception, clippy::large_enum_variant, clippy::doc_lazy_continuation";
    let mut kinds = String::new();
    for pack in 0..model.packs.len() {
        let module = pack_module(model, pack);
        text += &format!("#[allow({allowed})]\n#[rustfmt::skip]\n{}pub mod {module};\n", gate(pack));
        kinds.extend(
            pack::kinds(model, pack)
                .keys()
                .map(|kind| format!("    {}{module}::{},\n", gate(pack), naming::constant_name(kind))),
        );
    }
    text += &format!(
        "\n/// Every kind of message that this build knows.\npub const KINDS: &[Kind] = &[\n{kinds}];\n{FUNCTIONS}"
    );
    files.add("src/lib.rs", "all packs", &text);
    if !target.is_included {
        files.add("Cargo.toml", "all packs", &manifest(model, target));
        files.add(
            "rustfmt.toml",
            "all packs",
            "# One row a line keeps diffs small.\ndisable_all_formatting = true",
        );
    }
}

fn manifest(model: &Model, target: &Crate) -> String {
    let features =
        |packs: &mut dyn Iterator<Item = &String>| packs.map(|pack| feature(pack)).collect::<Vec<_>>();
    let all = features(&mut model.packs.iter().map(|pack| &pack.name));
    let each: String = model
        .packs
        .iter()
        .map(|pack| {
            format!(
                "{} = {:?}\n",
                feature(&pack.name),
                features(&mut pack.uses.iter().filter(|used| **used != pack.name))
            )
        })
        .collect();
    // The tables and the engine that walks them change together.
    let version = format!("version = \"={}\"", env!("CARGO_PKG_VERSION"));
    let path =
        target.runtime_path.iter().map(|path| format!(", path = {}", serde_json::Value::from(&**path)));
    format!(
        "# To take this file over, delete the line above.\n[package]\nname = {:?}\nversion = \"0.1.0\"\nedition = \"2024\"\n\n\
         [features]\ndefault = {all:?}\n{each}\n[dependencies]\nbluelight-runtime = {{ {version}{} }}",
        target.name,
        path.collect::<String>()
    )
}
