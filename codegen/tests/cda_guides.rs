//! The importers of CDA guides, on a small guide of our own about pets.

use std::fs;
use std::path::Path;

use bluelight_codegen::{Form, Import};
use tempfile::TempDir;

/// As text comes out of a PDF: flat, with a wrapped line and a table that a page break splits.
const TEXT: &str = r#"
Visit Note

[ClinicalDocument: templateId 1.2.3.1]

1. **SHALL** contain exactly one [1..1] **recordTarget** such that it (CONF:1)
- a. **SHALL** contain exactly one [1..1] **patientRole** such that it (CONF:2)
- a. **SHALL** contain exactly one [1..1] **patient** such that it (CONF:3)
- a. **SHOULD** contain zero or one [0..1] **birthTime** (CONF:4)

Trace: EPet.01, 03-04

- b. **SHALL** contain at least one [1..*] **addr** (CONF:5)
2. **MAY** contain [0..1] **component** such that it (CONF:6)
- a. Conforms to [Coat Section](#) (templateId: 1.2.3.2)
3. The pet **SHALL** be friendly (CONF:7)

Coat Section

[Section: templateId 1.2.3.2]

1. If section/@nullFlavor is not present, **SHALL** contain [1..*] **entry** such that it (CONF:8)
- a. Conforms to *Coat Colour* (templateId: 1.2.3.3)

Coat Colour

[Observation: templateId 1.2.3.3]

1. **SHALL** contain exactly one [1..1] **code** (CONF:9)/**@code**="new1" *Colour, of coat* (CodeSystem: 1.2.3.9 Pets) (CONF:10)
2. **SHALL** contain exactly one [1..1] **value** with **@xsi:type**="CD" (CONF:11), which **SHALL** be selected from ValueSet
Colour 1.2.3.8 **STATIC** (CONF:12)
3. **MAY** contain zero or one [0..1] **effectiveTime** (CONF:13)

Colour

| | |
|--|--|
| Value Set | Colour - 1.2.3.8 |
| Code System | Pets - 1.2.3.9 |

| Code | Code System | Print Name |
|--|--|--|
| B | Pets | Black |

| Code | Code System | Print Name |
|--|--|--|
| new2 | MISSING | Tabby |
| G | | Green |
"#;

/// The next edition, with other ids, a model's name for an element and a leftover that no map lists.
fn write_dita(folder: &Path) {
    let topic = |name: &str, title: &str, body: &str| {
        let text = format!("<!DOCTYPE topic><topic><title>{title}</title><body>{body}</body></topic>");
        fs::write(folder.join(format!("{name}.dita")), text).unwrap();
    };
    let template = |name: &str, title: &str, class: &str, id: u8, items: &str| {
        let heading = format!("<shortdesc>[{class}: templateId 1.2.4.{id}:v2]</shortdesc>");
        topic(name, title, &format!("{heading}<ol id='conformance'>{items}</ol>"));
    };
    template(
        "note",
        "Visit Note",
        "ClinicalDocument",
        1,
        "<li><b>MAY</b> contain [0..1] CoatPart such that it (CONF:6)
         <ol><li>Conforms to <xref>Coat Section</xref> (templateId: 1.2.4.2:v2)</li></ol></li>",
    );
    template(
        "section",
        "Coat Section",
        "Section",
        2,
        "<li>If section/@nullFlavor is not present, <b>SHALL</b> contain [1..*] entry such that it (CONF:8)
         <ol><li>Conforms to <xref>Coat Colour</xref> (templateId: 1.2.4.3:v2)</li></ol></li>",
    );
    template(
        "colour",
        "Coat Colour",
        "Observation",
        3,
        r#"<li>SHALL contain exactly one [1..1] code (CONF:9)/@code="C1" (CodeSystem: 1.2.3.9 Pets) (CONF:10)</li>
         <li>SHALL contain at least one [1..*] value with @xsi:type="CD" (CONF:11), which SHALL be selected from
         ValueSet STATIC (CONF:12)<p>Trace: ePet.09</p></li>"#,
    );
    template(
        "leftover",
        "Leftover",
        "Observation",
        4,
        "<li>SHALL contain exactly one [1..1] id (CONF:99)</li>",
    );
    let rows = [
        ["Value Set", "Colour - 1.2.3.8", ""],
        ["Code System", "Pets - 1.2.3.9", ""],
        ["B", "Pets", "Black"],
        ["T", "Pets", "tabby"],
    ];
    let rows = rows.map(|row| format!("<row><entry>{}</entry></row>", row.join("</entry><entry>")));
    topic("set", "Colour", &rows.concat());
    let links = ["note", "section", "colour", "set"].map(|name| format!("<topicref href='{name}.dita'/>"));
    fs::write(folder.join("guide.ditamap"), format!("<map>{}</map>", links.concat())).unwrap();
}

struct Imported(TempDir);

impl Imported {
    fn text(text: &str) -> Self {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("guide.txt"), text).unwrap();
        Import::new(Form::CdaText, folder.path().join("guide.txt"), folder.path().join("out")).run().unwrap();
        Self(folder)
    }

    fn dita_with_text() -> Self {
        let folder = TempDir::new().unwrap();
        write_dita(folder.path());
        fs::write(folder.path().join("guide.txt"), TEXT).unwrap();
        let import = Import::new(Form::CdaDita, folder.path(), folder.path().join("out"));
        import.with(folder.path().join("guide.txt")).run().unwrap();
        Self(folder)
    }

    /// Asserts that a table has these lines, whatever its empty cells.
    #[track_caller]
    fn has(&self, file: &str, expected: &[&str]) {
        let text = fs::read_to_string(self.0.path().join("out").join(file)).unwrap();
        let cells = |line: &str| line.replace('|', " ").split_whitespace().collect::<Vec<_>>().join(" ");
        let lines: Vec<_> = text.lines().map(cells).collect();
        for line in expected {
            assert!(lines.iter().any(|own| own == line), "no line `{line}` in\n{text}");
        }
    }
}

#[test]
fn the_base_model_places_statements_that_lost_their_indentation() {
    Imported::text(TEXT).has(
        "models/VisitNote.md",
        &[
            "recordTarget/patientRole/patient/birthTime 1..1 SHOULD CONF:4 ePet.01, ePet.03, ePet.04",
            "recordTarget/patientRole/addr 1..* SHALL CONF:5",
            "component/structuredBody/component#coat 0..1 MAY section[is(CoatSection)] CONF:6",
        ],
    );
}

#[test]
fn each_clause_keeps_its_own_number() {
    Imported::text(TEXT).has(
        "models/CoatColour.md",
        &[
            "code/@code 1..1 M new1 CONF:10",
            "value 1..1 SHALL CD SHALL Colour CONF:11; binding CONF:12",
            "@classCode OBS",
        ],
    );
}

#[test]
fn a_split_value_set_is_whole_and_takes_its_system_from_its_heading() {
    let codes = ["B,1.2.3.9,Black,Black", "new2,1.2.3.9,Tabby,Tabby", "G,1.2.3.9,Green,Green"];
    Imported::text(TEXT).has("value-sets/Colour.csv", &codes);
}

#[test]
fn a_statement_that_is_only_partly_understood_is_not_enforced() {
    let text =
        TEXT.replace("**effectiveTime** (CONF:13)", "**effectiveTime** unless it is raining (CONF:13)");
    let lines = [
        "text,CONF:7,VisitNote,,not checkable,stated in prose",
        "text,CONF:13,CoatColour,,not checkable,stated in prose",
    ];
    Imported::text(&text).has("coverage.csv", &lines);
}

#[test]
fn other_styles_of_list_and_statement_read_alike() {
    let text = r#"Walk
[Act: templateId 1.2.3.5]
1. MAY contain zero or one [0..1] entryRelationship (CONF:1-1) such that it
a. Contains @typeCode="RSON" (CONF:1-2)
b. Contains exactly one [1..1] Walk (templateId: 1.2.3.5) (CONF:1-3)
2. SHOULD contain zero or one [0..1] performer (CONF:1-4)
a. This performer SHALL contain exactly one [1..1] assignedEntity (CONF:1-5)
i. This assignedEntity SHALL NOT contain [0..0] addr (CONF:1-6)
ii. This assignedEntity SHALL contain exactly one [1..1] code, where the @code SHOULD be selected from ValueSet Walkers 1.2.3.7 DYNAMIC (CONF:1-7)
"#;
    Imported::text(text).has(
        "models/Walk.md",
        &[
            "entryRelationship#walk/@typeCode 1..1 RSON CONF:1-2",
            "entryRelationship#walk/act 1..1 SHALL Walk CONF:1-3",
            "performer/assignedEntity/addr 0..0 SHALL CONF:1-6",
            "performer/assignedEntity/code 1..1 SHALL SHOULD Walkers CONF:1-7",
        ],
    );
}

#[test]
fn the_maps_say_what_is_in_the_guide_and_model_names_become_elements() {
    let imported = Imported::dita_with_text();
    assert!(!imported.0.path().join("out/models/Leftover.md").exists());
    imported.has(
        "models/VisitNote.md",
        &["component/structuredBody/component#coat 0..1 MAY section[is(CoatSection)] CONF:6"],
    );
    let entry = "entry#coatColour 1..* SHALL observation[is(CoatColour)] not(@nullFlavor) CONF:8";
    imported.has("models/CoatSection.md", &[entry]);
}

#[test]
fn an_earlier_edition_stays_readable() {
    let imported = Imported::dita_with_text();
    imported.has(
        "models/CoatColour.md",
        &[
            "- Id: 1.2.4.3 v2; 1.2.4.3; 1.2.3.3",
            "value 1..* SHALL CD SHALL Colour CONF:11; binding CONF:12 ePet.09",
        ],
    );
    imported
        .has("value-sets/Colour.csv", &["new2,1.2.3.9,Tabby,,alias T", "G,1.2.3.9,Green,Green,withdrawn"]);
    imported.has("value-sets/CoatColourCode.csv", &["new1,1.2.3.9,Coat Colour,,alias C1"]);
}

#[test]
fn every_statement_of_an_earlier_edition_is_accounted_for() {
    Imported::dita_with_text().has(
        "coverage.csv",
        &[
            "text,CONF:8,CoatSection,entry#coatColour,enforced,",
            "text,CONF:11,CoatColour,value,changed,1..1 became 1..*",
            "text,CONF:13,CoatColour,effectiveTime,withdrawn,the statement is no longer in the guide",
        ],
    );
}

#[test]
fn a_source_without_templates_is_refused_with_its_name() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("notes.txt"), "1. SHALL contain nothing\n").unwrap();
    for (form, source) in [(Form::CdaText, "notes.txt"), (Form::CdaDita, ""), (Form::CdaSchema, "")] {
        let source = folder.path().join(source);
        let faults = Import::new(form, &source, folder.path().join("out")).run().unwrap_err();
        assert_eq!(faults.iter().map(|fault| fault.file()).collect::<Vec<_>>(), [&source]);
    }
}
