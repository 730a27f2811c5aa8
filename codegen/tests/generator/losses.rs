//! Neither a write that fails nor an import loses what was there.

use bluelight_codegen::{Faults, Form, Import, Imported};

use crate::specs::{Specs, assert_has, read_all, write};

const CHIP: &str = "| Name | Form | Pattern |\n|---|---|---|\n| chip | token | [0-9]{15} |\n";

/// Imports a schema whose one attribute takes these codes.
fn import(specs: &Specs, set: &str, codes: &[&str]) -> Result<Imported, Faults> {
    let members: String = codes.iter().map(|code| format!("<enumeration value='{code}'/>")).collect();
    let body = format!(
        "<complexType name='A'><attribute name='a' type='v:{set}'/></complexType>\
         <simpleType name='{set}'><restriction base='token'>{members}</restriction></simpleType>"
    );
    Import::new(Form::CdaSchema, specs.schema(&body), specs.path().join("p")).run()
}

#[test]
fn a_generation_that_cannot_write_one_file_changes_none() {
    let specs = Specs::vets();
    specs.generate();
    let specs = specs.with_files("== vets/value-sets/Zone.csv\nCode\n1").with_edit(
        "vets/models/Booking.md",
        "tame",
        "calm",
    );
    std::fs::create_dir(specs.out().join("src/vets/value_sets/zone.rs")).unwrap();
    let before = read_all(&specs.out());
    assert_has(&specs.generator().write().unwrap_err().to_string(), "zone.rs: cannot be written");
    assert_eq!(read_all(&specs.out()), before);
}

/// With no room for a byte, each write fails after its file is open, as on a full disk.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_an_imported_pack_as_it_was() {
    let specs = Specs::empty();
    import(&specs, "Old", &["a"]).unwrap();
    let before = read_all(&specs.path());
    import(&specs, "New", &["b"]).unwrap();
    let source = specs.read("../CDA.xsd");
    import(&specs, "Old", &["a"]).unwrap();
    write(&specs.root().join("CDA.xsd"), source);
    let script = "trap '' XFSZ; ulimit -f 0; exec \"$0\" import cda-schema CDA.xsd --out specs/p";
    let mut shell = std::process::Command::new("sh");
    let output = shell
        .args(["-c", script, env!("CARGO_BIN_EXE_bluelight-codegen")])
        .current_dir(specs.root())
        .output();
    assert_has(&String::from_utf8_lossy(&output.unwrap().stderr), "cannot be written");
    assert_eq!(read_all(&specs.path()), before);
}

#[test]
fn an_empty_manifest_is_written_again() {
    let specs = Specs::vets();
    let whole = specs.generate();
    write(&specs.out().join("Cargo.toml"), "");
    assert!(specs.generator().check().is_err());
    assert_eq!(specs.generate(), whole);
}

#[test]
fn an_import_replaces_no_file_that_a_person_wrote() {
    let model = "| Path | Card. | Type |\n|---|---|---|\n| * | 0..1 | |\n";
    for (file, text) in
        [("simple-types.md", CHIP), ("models/A.md", model), ("value-sets/Set.tsv", "Code\nx\n")]
    {
        for manifest in ["", "== p/pack.md\n- Format: 1\n- Family: cda"] {
            let specs = Specs::empty().with_files(&format!("== p/{file}\n{text}\n{manifest}"));
            let before = read_all(&specs.path());
            assert_has(&import(&specs, "Set", &["a"]).unwrap_err().to_string(), "was not imported");
            assert_eq!(read_all(&specs.path()), before, "{file}");
        }
    }
}

#[test]
fn an_import_removes_only_its_own_files() {
    let specs = Specs::empty();
    import(&specs, "Old", &["a"]).unwrap();
    let own = [
        ("simple-types.txt", CHIP),
        ("imported-rules.md", "| Id | Model | Severity | Test | Message |\n| r | A | info | @a | say so |\n"),
        ("coverage.tsv", "Source\tItem\tStatus\nus\tr\tnot checkable\n"),
    ];
    own.iter().for_each(|(file, text)| write(&specs.path().join("p").join(file), text));
    import(&specs, "New", &["b"]).unwrap();
    let files = read_all(&specs.path().join("p"));
    assert!(own.iter().all(|(file, text)| files[*file] == *text));
    assert!(files.contains_key("value-sets/New.csv") && !files.contains_key("value-sets/Old.csv"));
    assert!(!files["simple-types.md"].contains("Old"));
}
