//! A scratch folder of packs, and what is generated from it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use bluelight_codegen::{Faults, Generator};
use tempfile::TempDir;

pub const VISIT: &str = "pets/models/Visit.md";
pub const NOTE: &str = "pets/models/Note.md";
pub const BITE: &str = "pets/models/BiteNote.md";
pub const SPECIES: &str = "pets/value-sets/Species.csv";
pub const REASON: &str = "pets/value-sets/Reason.csv";

/// Texts by their paths in a folder.
pub type Files = BTreeMap<String, String>;

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

pub fn read_all(root: &Path) -> Files {
    let (mut files, mut folders) = (Files::new(), vec![root.to_owned()]);
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else {
                let name = path.strip_prefix(root).unwrap().to_string_lossy().replace('\\', "/");
                files.insert(name, fs::read_to_string(path).unwrap());
            }
        }
    }
    files
}

pub fn write(file: &Path, content: impl AsRef<[u8]>) {
    fs::create_dir_all(file.parent().unwrap()).unwrap();
    fs::write(file, content).unwrap();
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}

pub struct Specs(TempDir);

impl Specs {
    pub fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// One small v3 pack with a table of every sort.
    pub fn pets() -> Self {
        Self::empty().with_files(include_str!("../fixtures/pets.txt"))
    }

    /// The pack that `new` writes, as `vets`.
    pub fn vets() -> Self {
        let specs = Self::empty();
        bluelight_codegen::new_pack(specs.path().join("vets")).unwrap();
        specs
    }

    /// The rules that a message breaks, with the tables run in process.
    #[track_caller]
    pub fn errors(&self, message: &str) -> Vec<&'static str> {
        let kinds = bluelight_codegen::kinds(&self.path()).unwrap();
        let report = bluelight_runtime::Validator::new(kinds).validate(message);
        report.errors().map(|finding| finding.rule).collect()
    }

    /// Adds files, each of which starts at a line `== PATH`.
    pub fn with_files(self, bundle: &str) -> Self {
        for file in format!("\n{bundle}").split("\n== ").skip(1) {
            let (path, text) = file.split_once('\n').unwrap_or((file, ""));
            write(&self.path().join(path), format!("{}\n", text.trim_end()));
        }
        self
    }

    /// Replaces the first `old` in a file.
    #[track_caller]
    pub fn with_edit(self, file: &str, old: &str, new: &str) -> Self {
        let text = self.read(file);
        assert_has(&text, old);
        write(&self.path().join(file), text.replacen(old, new, 1));
        self
    }

    /// Writes a schema for `import cda-schema`. Its root has the type `A`, and its own names have the prefix `v`.
    pub fn schema(&self, body: &str) -> PathBuf {
        let (file, home) = (self.root().join("CDA.xsd"), "urn:hl7-org:v3");
        let open = format!(
            "<schema xmlns='http://www.w3.org/2001/XMLSchema' xmlns:v='{home}' targetNamespace='{home}'"
        );
        let root = "<element name='ClinicalDocument' type='v:A'/>";
        write(&file, format!("{open} elementFormDefault='qualified'>{root}{body}</schema>"));
        file
    }

    pub fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path().join(file)).unwrap()
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self) -> PathBuf {
        self.root().join("specs")
    }

    pub fn out(&self) -> PathBuf {
        self.root().join("out")
    }

    pub fn generator(&self) -> Generator {
        Generator::new(self.path(), self.out(), "scratch")
    }

    #[track_caller]
    pub fn generate(&self) -> Files {
        self.generator().write().unwrap();
        read_all(&self.out())
    }

    /// Faults as they are shown, with paths from the folder of packs.
    pub fn shown(&self, faults: &Faults) -> String {
        let folder = format!("{}/", self.path().display()).replace('\\', "/");
        faults.to_string().replace(std::path::MAIN_SEPARATOR, "/").replace(&folder, "")
    }

    /// Generating must fail with just these faults, and leave the output as it was.
    #[track_caller]
    pub fn assert_refused(&self, expected: &str) {
        let before = read_all(&self.out());
        let shown = self.shown(&self.generator().write().unwrap_err());
        assert_eq!(shown.replace("\n  help: ", " => "), expected.trim());
        assert_eq!(read_all(&self.out()), before);
    }
}
