//! A first import generates, whatever is wrong with a part of its source.

use std::io::Write;

use bluelight_codegen::{Form, Import};

use crate::specs::{Specs, assert_has};

/// Imports `../source` as a pack, generates, and gives the notes.
#[track_caller]
fn import_as(specs: &Specs, pack: &str, form: Form, source: &str) -> Vec<String> {
    std::fs::create_dir_all(specs.path()).unwrap();
    let notes = Import::new(form, specs.root().join(source), specs.path().join(pack)).run().unwrap().notes;
    specs.generator().prove().unwrap();
    specs.generate();
    notes
}

fn files(bundle: &str) -> Specs {
    let specs = Specs::empty();
    std::fs::create_dir(specs.path()).unwrap();
    specs.with_files(bundle)
}

#[track_caller]
fn text_guide(text: &str) -> (Specs, Vec<String>) {
    let specs = files(&format!("== ../guide.txt\n{text}"));
    let notes = import_as(&specs, "own", Form::CdaText, "guide.txt");
    (specs, notes)
}

/// A table's lines, without bars and empty cells.
fn table(specs: &Specs, file: &str) -> String {
    specs
        .read(file)
        .lines()
        .map(|line| line.replace('|', " ").split_whitespace().collect::<Vec<_>>().join(" ") + "\n")
        .collect()
}

fn sibling(number: u8, code: &str, term: &str) -> String {
    format!(
        "<li>SHALL contain exactly one [1..1] entryRelationship (CONF:{number}0)<ol><li>This entryRelationship SHALL contain exactly one [1..1] observation (CONF:{number}1)\
        <ol><li>This observation SHALL contain exactly one [1..1] code (CONF:{number}2)/@code=\"{code}\" {term} (CodeSystem: 2.999.0.5 Pets) (CONF:{number}3)</li></ol></li></ol></li>"
    )
}

#[test]
fn sibling_statements_are_slices_and_a_missing_topic_is_a_note() {
    let specs = files(&format!(
        "== ../guide/book.ditamap\n<map><topicref href='T.dita'/><topicref href='Gone.dita'/></map>\n== ../guide/T.dita\n\
        <topic><title>Thing</title><shortdesc>[Observation: templateId 2.999.1]</shortdesc><ol id='conformance'>\
        <li>SHALL contain exactly one [1..1] statusCode (CONF:1), which SHALL be selected from (CodeSystem: 2.16.840.1.113883.5.14 ActStatus) (CONF:2)</li>\
        <li>SHALL contain exactly one [1..1] value with data type CD (CONF:3)</li>{}{}</ol></topic>",
        sibling(1, "A", "One"),
        sibling(2, "B", "Two")
    ));
    let notes = import_as(&specs, "own", Form::CdaDita, "guide");
    assert!(
        matches!(&notes[..], [note] if note.starts_with("left out: Gone: Gone.dita: cannot be read")),
        "{notes:?}"
    );
    assert_has(&specs.read("own/coverage.csv"), "Gone.dita,Gone,,,left out,");
    let thing = table(&specs, "own/models/Thing.md");
    assert_has(
        &thing,
        "statusCode 1..1 SHALL SHALL ActStatus CONF:1; binding CONF:2\nvalue 1..1 SHALL CD CONF:3\n",
    );
    assert_has(&thing, "entryRelationship#one 1..1 SHALL observation[code/@code = 'A'] CONF:10\n");
    assert_has(&thing, "entryRelationship#two 1..1 SHALL observation[code/@code = 'B'] CONF:20\n");
}

#[test]
fn statements_need_no_list_numbers() {
    let (specs, _) = text_guide(
        "Thing\n[Observation: templateId 2.999.1]\n\nSHALL contain exactly one [1..1] code (CONF:1)\n\
        MAY contain zero or one [0..1] participant (CONF:3) such that it\nSHALL contain exactly one [1..1] @typeCode=\"LOC\" (CONF:4)\n\
        SHALL contain exactly one [1..1] value with @xsi:type=\"PQ\" (CONF:2)\nThe code SHALL be apt (CONF:5)",
    );
    let thing = table(&specs, "own/models/Thing.md");
    assert_has(
        &thing,
        "code 1..1 SHALL CONF:1\nparticipant#loc 0..1 MAY @typeCode = 'LOC' CONF:3\nparticipant#loc/@typeCode 1..1 SHALL LOC CONF:4\nvalue 1..1 SHALL PQ CONF:2\n",
    );
    assert_has(&specs.read("own/coverage.csv"), "CONF:5,Thing,,not checkable");
}

#[test]
fn statements_with_a_subject_or_a_condition_find_their_place() {
    let (specs, _) = text_guide(
        "Thing\n[Observation: templateId 2.999.1]\n1. reference, if present, SHALL contain exactly one [1..1] @value (CONF:1)\n\
        2. The text, if present, MAY contain zero or one [0..1] reference (CONF:2)\n\
        3. If statusCode = \"active\" Active, then effectiveTime SHALL contain [1..1] low (CONF:3)\n\
        4. SHOULD include performer OR author (CONF:4)\n5. code SHALL be selected from Pets (CodeSystem: 2.999.0.5) or Farm (CodeSystem: 2.999.0.6) (CONF:5)\n\
        6. SHALL contain exactly one [1..1] @moodCode=\"EVN\" or \"INT\" (CONF:6)",
    );
    assert_has(&table(&specs, "own/models/Thing.md"), "text/reference/@value 1..1 SHALL CONF:1\n");
    assert_has(&table(&specs, "own/models/Thing.md"), "code SHALL PetsOrFarm binding CONF:5\n");
    let rules = table(&specs, "own/imported-rules.md");
    assert_has(&rules, "CONF:3 Thing error if statusCode/@code = 'active' then effectiveTime/low ");
    assert_has(&rules, "CONF:4 Thing warning performer or author ");
    assert_has(&specs.read("own/coverage.csv"), "CONF:6,Thing,,not checkable");
}

#[test]
fn a_statement_that_contradicts_its_base_costs_itself_until_an_erratum_mends_it() {
    let (specs, notes) = text_guide(
        "Thing\n[Observation: templateId 2.999.1]\n1. SHALL contain exactly one [1..1] @classCode=\"ACT\" (CONF:1)\n2. SHALL contain exactly one [1..1] id (CONF:2)",
    );
    assert_eq!(
        notes,
        ["left out: Thing @classCode: Fixed left out: the value `ACT` is not in ActClassObservation"]
    );
    assert_has(&specs.generate()["coverage/own.md"], "| CONF:1 | Thing | @classCode | partly enforced |");
    let specs = specs.with_files("== own/errata.md\n| Table | Row | Column | Was | Now | Reason |\n| Thing | @classCode | Fixed | ACT | COND | A misprint. |");
    assert_has(&specs.generate()["src/own/thing.rs"], "COND");
    assert_eq!(import_as(&specs, "own", Form::CdaText, "guide.txt"), [""; 0]);
}

#[test]
fn templates_with_one_title_are_told_apart_by_their_ids() {
    let template = |id| {
        format!(
            "Pet weight\n[Observation: templateId 2.999.{id}]\n1. SHALL contain exactly one [1..1] id (CONF:{id})\n"
        )
    };
    let (specs, notes) = text_guide(&(template(1) + &template(2)));
    assert_eq!(notes, [""; 0]);
    assert_has(&specs.read("own/models/PetWeightId2.md"), "- Id: 2.999.2");
}

const BASE_GUIDE: &str = "Finding\n[Observation: templateId 2.999.0.1]\n1. SHALL contain exactly one [1..1] effectiveTime (CONF:1)";
const BUILT_ON_IT: &str = "Bite\n[observation: identifier urn:oid:2.999.0.2 (open)]\n1. Conforms to Base Finding template (identifier: urn:oid:2.999.0.1).\n\
    2. SHALL contain exactly one [1..1] text (CONF:2).";

#[test]
fn a_guide_builds_on_a_pack_beside_it_or_on_another_guide() {
    let specs = files(&format!("== ../base.txt\n{BASE_GUIDE}\n== ../bite.txt\n{BUILT_ON_IT}"));
    let alone = Import::new(Form::CdaText, specs.root().join("bite.txt"), specs.root().join("alone/own"));
    alone.with(specs.root().join("base.txt")).run().unwrap();
    assert_has(&specs.read("../alone/own/models/Bite.md"), "- Constrains: Finding");

    import_as(&specs, "base", Form::CdaText, "base.txt");
    import_as(&specs, "own", Form::CdaText, "bite.txt");
    assert_has(&specs.read("own/models/Bite.md"), "- Constrains: base::Finding");
    assert_has(&table(&specs, "own/models/Bite.md"), "templateId#findingId/@root 1..1 SHALL 2.999.0.1\n");
    assert_has(&specs.generate()["src/own/bite.rs"], "pub effective_time: IvlTs,");
}

#[test]
fn a_word_document_is_read_by_its_lists_and_tables() {
    let paragraph = |level: Option<u8>, text: &str| {
        let list = level.map_or(String::new(), |level| {
            format!("<w:pPr><w:numPr><w:ilvl w:val='{level}'/><w:numId w:val='1'/></w:numPr></w:pPr>")
        });
        format!(
            "<w:p>{list}<w:r><w:t>{text}</w:t></w:r><w:del><w:r><w:t> unless it rains</w:t></w:r></w:del></w:p>"
        )
    };
    let row = |cells: &[&str]| {
        format!(
            "<w:tr>{}</w:tr>",
            cells.iter().map(|cell| format!("<w:tc>{}</w:tc>", paragraph(None, cell))).collect::<String>()
        )
    };
    let body = [
        paragraph(None, "3.1 Coat"),
        paragraph(None, "[observation: identifier urn:hl7ii:2.999.0.1:2026-01-02 (open)]"),
        paragraph(Some(0), "SHOULD contain zero or one [0..1] text (CONF:1-1)."),
        paragraph(Some(1), "MAY contain zero or one [0..1] reference (CONF:1-2)."),
        paragraph(
            Some(0),
            "SHALL contain exactly one [1..1] value with @xsi:type=\"CD\", where the code SHALL be selected from ValueSet Colour urn:oid:2.999.0.8 STATIC (CONF:1-3). Trace: ePet.01",
        ),
        format!(
            "<w:tbl>{}{}</w:tbl>",
            row(&["Value Set: Colour urn:oid:2.999.0.8 Of a coat."]),
            row(&["B", "Pets", "urn:oid:2.999.0.9", "Black"])
        ),
    ];
    let levels = "<w:abstractNum w:abstractNumId='0'><w:lvl w:ilvl='0'/><w:lvl w:ilvl='1'><w:numFmt w:val='lowerLetter'/></w:lvl></w:abstractNum><w:num w:numId='1'><w:abstractNumId w:val='0'/></w:num>";
    let specs = Specs::empty();
    let mut zip = zip::ZipWriter::new(std::fs::File::create(specs.root().join("guide.docx")).unwrap());
    for (part, inside) in [("document", &*body.concat()), ("numbering", levels)] {
        zip.start_file(
            format!("word/{part}.xml"),
            zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
        )
        .unwrap();
        write!(zip, "<w:{part} xmlns:w='urn:word'>{inside}</w:{part}>").unwrap();
    }
    zip.finish().unwrap();
    import_as(&specs, "own", Form::CdaWord, "guide.docx");
    let coat = table(&specs, "own/models/Coat.md");
    assert_has(&coat, "- Id: 2.999.0.1 2026-01-02\n");
    assert_has(
        &coat,
        "text 1..1 SHOULD CONF:1-1\ntext/reference 0..1 MAY CONF:1-2\nvalue 1..1 SHALL CD SHALL Colour CONF:1-3 ePet.01\n",
    );
    assert_has(&specs.read("own/value-sets/Colour.csv"), "B,2.999.0.9,Black,");
}

/// A query with a note, and with one of two classes that the view may offer as a choice.
fn message(number: u8, title: &str, rows: &str) -> String {
    let id = format!("ZZZZ_MT00000{number}UK01");
    format!(
        "== ../dms/{id}.xsd\n<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns='urn:hl7-org:v3' targetNamespace='urn:hl7-org:v3' elementFormDefault='qualified'>\
        <xs:element name='query' type='{id}.Query'/><xs:complexType name='{id}.Query'><xs:choice><xs:element name='aCat' type='{id}.Cat'/><xs:element name='aDog' type='{id}.Dog'/></xs:choice>\
        <xs:attribute name='note' type='xs:string'/></xs:complexType>{}</xs:schema>\n\
        == ../dms/ZZZZ_HD00000{number}UK01-NoEdit.htm\n<HTML><TITLE>{title} Tabular View</TITLE><script src=x /><TABLE border=1><TR><TD bgColor=yellow>Query<TR><TD>[0..1]&nbsp;note (ST)<TD><P>A note.{rows}</TABLE>\n",
        ["Cat", "Dog"].map(|class| format!("<xs:complexType name='{id}.{class}'><xs:attribute name='classCode' type='xs:string'/></xs:complexType>")).concat()
    )
}

#[test]
fn messages_with_one_root_are_named_for_their_titles_and_a_choice_is_read() {
    let choice = "<TR><TD class=entclass>[1..1] <i>either </i>: Cat<TR><TD>[0..1] classCode ( CS{CNE : ANM} ) ){ Fixed = \"ANM\"}<TR><TD class=entclass>... or ... : Dog";
    let unrelated = "== ../dms/ZZZZ_HD000009UK01-NoEdit.html\n<table><tr><td>[1..1 id</td></tr></table>";
    let specs = files(&format!(
        "{}{}{unrelated}",
        message(1, "Query A", choice),
        message(2, "Query B", "<TR><TD>[1..1] either: Bird")
    ));
    import_as(&specs, "own", Form::NhsDms, "dms");
    assert_has(&specs.read("own/models/QueryA.md"), "- Message: query-a\n- Root: query\n");
    assert_has(&specs.read("own/models/QueryB.md"), "- Message: query-b\n- Root: query\n");
    assert_has(&table(&specs, "own/models/QueryA.md"), "(choice)/aCat/@classCode 0..1 xs.string ANM\n");
    let coverage = specs.read("own/coverage.csv");
    assert_has(&coverage, "Query.: Dog,QueryA,(choice)/aDog,enforced,");
    assert_has(&coverage, "the view has a choice with Bird, but the schema does not");
}

#[test]
fn a_name_that_cannot_name_a_file_is_made_plain() {
    for (root, name) in
        [("new·query".to_owned(), "NewQuery".to_owned()), ("q".repeat(300), format!("Q{}", "q".repeat(119)))]
    {
        let specs = files(&message(1, "Query", "").replace("name='query'", &format!("name='{root}'")));
        import_as(&specs, "own", Form::NhsDms, "dms");
        assert_has(&specs.read(&format!("own/models/{name}.md")), &root);
    }
}

#[test]
fn a_type_whose_name_cannot_name_a_file_costs_only_itself() {
    let odd = "<xs:element name='a/Cat'><xs:complexType/></xs:element><xs:element name='aDog'";
    let specs = files(&message(1, "Query", "").replace("<xs:element name='aDog'", odd));
    assert_has(&import_as(&specs, "own", Form::NhsDms, "dms").join("\n"), "its name cannot name a file");
}

#[test]
fn a_message_whose_schema_cannot_be_read_costs_only_itself() {
    let specs = files(
        &(message(1, "Query A", "")
            + &message(2, "Query B", "").replace(
                "<xs:element name='query'",
                "<xs:include schemaLocation='gone.xsd'/><xs:element name='query'",
            )),
    );
    let notes = import_as(&specs, "own", Form::NhsDms, "dms");
    assert_has(
        &notes.join("\n"),
        "left out: ZZZZ_MT000002UK01: ZZZZ_MT000002UK01.xsd:1: there is no file `gone.xsd` to read",
    );
    assert_has(&specs.read("own/models/QueryA.md"), "- Message: query-a");
}

#[test]
fn a_new_edition_keeps_the_order_of_parameters() {
    let statement = |name: &str| format!("SHALL contain exactly one [1..1] {name}\n");
    let guide = |names: &[&str]| {
        format!(
            "Thing\n[Act: templateId 2.999.1]\n{}",
            names.iter().copied().map(statement).collect::<String>()
        )
    };
    let specs = text_guide(&guide(&["text", "id"]))
        .0
        .with_files(&format!("== ../guide.txt\n{}", guide(&["code", "id", "text"])));
    import_as(&specs, "own", Form::CdaText, "guide.txt");
    let thing = table(&specs, "own/models/Thing.md");
    assert!(
        thing.find("\ntext ") < thing.find("\nid ") && thing.find("\nid ") < thing.find("\ncode "),
        "{thing}"
    );
}
