//! Measures Bluelight beside its peers. `cargo xtask bench` runs it, and `docs/performance.md` has the method.

mod batches;
mod building;
mod inputs;
mod libxml2;
mod limits;
mod measure;
mod memory;
mod peers;
mod reading;
mod scale;
mod shapes;
mod sweep;
mod tokenizers;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

/// What every section needs.
struct Bench {
    root: &'static Path,
    inputs: Vec<inputs::Input>,
    published: Option<PathBuf>,
    /// The release build of the command.
    binary: PathBuf,
    scratch: PathBuf,
}

type Section = fn(&Bench) -> Result<()>;

const SECTIONS: &[(&str, Section)] = &[
    ("read", reading::run),
    ("tokenizers", tokenizers::run),
    ("memory", memory::run),
    ("batch", batches::run),
    ("scale", scale::growth),
    ("sweep", sweep::run),
    ("limits", limits::run),
    ("ceiling", limits::ceiling),
    ("build", building::builds),
    ("codegen", building::codegen),
    ("peers", peers::run),
];

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let (binary, published, wanted) = match &arguments[..] {
        [mode, kind, file] if mode == scale::READ_ONCE => return scale::read_once(kind, file),
        [mode, kind, file] if mode == memory::PEAKS => return memory::peaks(kind, file),
        [binary, published, wanted @ ..] => {
            (binary.into(), Some(Path::new(published)).filter(|_| !published.is_empty()), wanted)
        }
        _ => bail!("run this with `cargo xtask bench`"),
    };
    if let Some(unknown) = wanted.iter().find(|name| SECTIONS.iter().all(|section| section.0 != *name)) {
        bail!("there is no section `{unknown}`");
    }
    let scratch = tempfile::tempdir()?;
    let root = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    let bench = Bench {
        root,
        inputs: inputs::load(published)?,
        published: published.map(Path::to_owned),
        binary,
        scratch: scratch.path().to_owned(),
    };
    SECTIONS
        .iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|wanted| wanted == name))
        .try_for_each(|(_, run)| run(&bench))
}
