//! Lists every generated struct with its fields, and every message, so that the property tests cannot miss one.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs, io};

const GENERATED: &str = "../generated/src";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={GENERATED}");
    let (mut list, mut messages) = (String::new(), String::new());
    for pack in sorted(Path::new(GENERATED))?.iter().filter(|path| path.is_dir()) {
        for file in sorted(pack)?.iter().filter(|path| path.is_file()) {
            let name = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            let (source, module) = (fs::read_to_string(file)?, format!("{}::{}", name(pack), name(file)));
            add_structs(&source, &module, &mut list);
            add_messages(&source, &module, &mut messages);
        }
    }
    let out = env::var_os("OUT_DIR").expect("cargo sets it");
    fs::write(
        Path::new(&out).join("structs.rs"),
        format!("structs! {{\n{list}}}\nmessages! {{\n{messages}}}\n"),
    )
}

fn sorted(folder: &Path) -> io::Result<Vec<std::path::PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// Adds a line `module::Struct { field: count, }` for each macro that binds a struct to its rows.
fn add_structs(source: &str, module: &str, list: &mut String) {
    let bindings = source.split("rt::fields! {").skip(1);
    let bindings: Vec<_> = bindings.collect();
    assert_eq!(bindings.len(), source.matches("pub rest: rt::Rest").count(), "in {module}");
    for binding in bindings {
        let (name, rest) = binding.split_once('=').expect("a name comes first");
        let body = rest.split(['{', '}']).nth(1).expect("the fields are in braces");
        let without_paths: String = body.split(['[', ']']).step_by(2).collect();
        let fields: Vec<_> = without_paths.split_whitespace().collect();
        let _ = writeln!(list, "{module}::{} {{ {} }}", name.trim(), fields.join(" "));
    }
}

/// Adds a line `module::Struct: its way to JSON,` for each message.
fn add_messages(source: &str, module: &str, list: &mut String) {
    for (name, _) in source.split("rt::message!(").skip(1).filter_map(|call| call.split_once(',')) {
        let has_json = source.contains(&format!("rt::fhir_message!({name})"));
        let to_json = if has_json { "|own| own.to_json()" } else { "|_| Err(Report::default())" };
        let _ = writeln!(list, "{module}::{name}: {to_json},");
    }
}
