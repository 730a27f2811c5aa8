//! Each kind of change with its verdicts: whether valid `messages` may fail, whether old `receivers` may reject
//! new ones, and whether the `api` breaks.

use bluelight_codegen::{Change, Diff};
use serde_json::json;

use crate::specs::{BITE, NOTE, SPECIES, Specs, VISIT, assert_has};

fn diff(file: &str, old: &str, new: &str) -> Diff {
    Diff::between(Specs::pets().path(), Specs::pets().with_edit(file, old, new).path()).unwrap()
}

#[track_caller]
fn check(file: &str, old: &str, new: &str, expected: &str) {
    let line = |change: &Change| {
        let verdicts = [
            (change.valid_messages_may_fail, "messages"),
            (change.old_receivers_may_reject, "receivers"),
            (change.breaks_api, "api"),
        ];
        let verdicts: Vec<_> = verdicts.iter().filter(|verdict| verdict.0).map(|verdict| verdict.1).collect();
        format!("{}: {} [{}]", change.row, change.kind, verdicts.join(" "))
    };
    let diff = diff(file, old, new);
    assert_eq!(diff.changes().iter().map(line).collect::<Vec<_>>().join("\n"), expected);
    assert_eq!(diff.notes(), [""; 0]);
}

#[test]
fn elements_and_attributes() {
    check(VISIT, "| note |", "| more | 0..1 | | BL |\n| note |", "more: element added [receivers]");
    check(
        VISIT,
        "| note |",
        "| more | 1..1 | | BL |\n| note |",
        "more: element added [messages receivers api]",
    );
    check(
        VISIT,
        "| id | 1..* | M | II | | | PET:1 | ePet.01 |",
        "",
        "id: element removed [messages receivers api]",
    );
    check(NOTE, "| @count | 0..1 | int |\n", "", "@count: attribute removed [messages api]");
    check(BITE, "Species |", "Species |\n| code/@code | 1..1 | |", "code/@code: constraint added [messages]");
}

#[test]
fn cardinalities_and_nulls() {
    check(VISIT, "id | 1..*", "id | 1..3", "id: cardinality narrowed [messages]");
    check(VISIT, "tame | 0..1", "tame | 1..1", "pet/tame: cardinality narrowed [messages api]");
    check(VISIT, "id | 1..*", "id | 0..*", "id: cardinality widened [receivers api]");
    check(VISIT, "1..* | M", "1..* | R", "id: null now allowed [receivers]");
    check(VISIT, "0..1 | | BL", "0..1 | M | BL", "pet/tame: null now forbidden [messages]");
}

#[test]
fn types_and_values() {
    check(VISIT, "| BL |", "| II |", "pet/tame: type changed [messages receivers api]");
    check(VISIT, "| BL |", "| ANY |", "pet/tame: type widened [messages receivers api]");
    check(VISIT, "ENC", "ACT", "@classCode: fixed value changed [messages receivers]");
    check(VISIT, "ENC", "", "@classCode: fixed value removed [receivers api]");
    check(BITE, "2.999.3", "2.999.5", ": id changed [messages receivers]");
}

#[test]
fn bindings() {
    check(VISIT, "CNE Species", "CWE Species", "pet/species: binding loosened [receivers]");
    check(BITE, "CWE", "CNE", "code: binding tightened [messages]");
    check(VISIT, "CNE Species", "CNE Reason", "pet/species: binding changed [messages receivers api]");
    check(VISIT, "CNE Species", "", "pet/species: binding removed [receivers api]");
}

#[test]
fn codes() {
    check(SPECIES, "D,", "B,2.999.2,Bird,Bird,\nD,", "B: code added [receivers]");
    check(SPECIES, "Ferret,", "Ferret,withdrawn", "F: code withdrawn [messages]");
    check(SPECIES, "Dog,Dog", "Hound,Dog", "D: code renamed []");
    check(SPECIES, "Dog,Dog", "Dog,Hound", "D: Rust API changed [api]");
    check(SPECIES, "D,2.999.2,Dog,Dog,\n", "", "D: code removed [messages api]");
    check(SPECIES, "D,2.999.2", "K9,2.999.2", "D: code replaced [messages receivers]");
    check(SPECIES, "D,2.999.2", "D,2.999.9", "D: code system changed [messages receivers]");
}

#[test]
fn rules_errata_and_constructors() {
    check("pets/rules.md", "error", "warning", "pet: rule changed [receivers]");
    check("pets/rules.md", "'D'", "'C'", "pet: rule changed [messages receivers]");
    check("pets/errata.md", "0..2", "0..3", "templateId: cardinality widened [receivers]");
    check("pets/names.md", "remarks", "comments", "note: Rust API changed [api]");
    check("pets/constructors.md", "{number}", "{number:u32}", "chip: constructor changed [api]");
    check("pets/simple-types.md", "[0-9]+", "[0-9]", "int: simple type changed [messages receivers]");
    check("pets/names.md", "remarks |", "remarks |\n| Sounds | | noises |", ": Rust API changed [api]");
}

#[test]
fn the_order_of_a_closed_type_is_its_order_on_the_wire() {
    let (species, tame) =
        ("| pet/species | 1..1 | R | CV | CNE Species | | | |", "| pet/tame | 0..1 | | BL | | | | |");
    check(
        VISIT,
        &format!("{species}\n{tame}"),
        &format!("{tame}\n{species}"),
        "pet: order changed [messages receivers]",
    );
    let (flag, note) = ("| (about)/flag | 1..1 | BL |", "| (about)/note | 1..1 | Note |");
    check(NOTE, &format!("{flag}\n{note}"), &format!("{note}\n{flag}"), "");
}

#[test]
fn order_and_spacing_are_no_change() {
    check(
        SPECIES,
        "C,2.999.2,\"Cat, tame\",Cat,\nD,2.999.2,Dog,Dog,",
        "D , 2.999.2,Dog,Dog,\n\nC,2.999.2,\"Cat,  tame\",Cat,",
        "",
    );
    check(VISIT, "1..* | M", "1 .. * |   M", "");
    check(
        NOTE,
        "| @count | 0..1 | int |\n| templateId | 0..* | II |",
        "| templateId | 0..* | II |\n| @count | 0..1 | int |",
        "",
    );
    check("pets/rules.md", "@code = 'D'", "@code='D'", "");
}

#[test]
fn the_json_has_every_key() {
    let found: serde_json::Value = serde_json::from_str(&diff(VISIT, "ENC", "ACT").to_json()).unwrap();
    let change = json!({
        "pack": "pets", "table": "Visit", "row": "@classCode", "kind": "fixed value changed",
        "old": "fixed ENC", "new": "fixed ACT",
        "valid_messages_may_fail": true, "old_receivers_may_reject": true, "breaks_api": false,
    });
    assert_eq!(found, json!({ "breaking": true, "notes": [], "changes": [change] }));
}

#[test]
fn text_stays_text_in_the_report() {
    let report = diff(SPECIES, "Dog,Dog", "a|`b` <img> @all \u{1b}[2J,Dog").to_markdown();
    assert_has(&report, r"| `D` | code renamed | `Dog` | `` a\|`b` <img> @all \u{1b}[2J `` | no | no | no |");
    let added = Specs::pets().with_files("== pets/models/[a](b) #1.md\n- Title: Odd");
    assert_has(
        &Diff::between(Specs::pets().path(), added.path()).unwrap().to_markdown(),
        r"| \[a\](b) \#1 |",
    );
}

#[test]
fn an_optional_element_that_renames_a_field_breaks_the_api() {
    let breaks = |rows: &str, added: &str| {
        let [old, new] = ["", added].map(|added| {
            Specs::pets().with_files(&format!("== pets/models/A.md\n|Path|Card.|Type|\n{rows}\n{added}"))
        });
        Diff::between(old.path(), new.path()).unwrap().changes().iter().any(|change| change.breaks_api)
    };
    assert!(breaks("|@code|0..1|cs|", "|code|0..1|CV|"));
    assert!(breaks("|link|0..1|class Link|\n|link/note|1..1|Note|", "|link/code|0..1|CV|"));
    assert!(!breaks("|link|0..1|class Link|\n|link/note|0..1|Note|", "|link/code|0..1|CV|"));
}

#[test]
fn a_template_that_keeps_its_id_is_renamed_and_not_replaced() {
    let renamed = Specs::pets();
    for (name, text) in crate::specs::read_all(renamed.path().as_ref()) {
        std::fs::remove_file(renamed.path().join(&name)).unwrap();
        let [name, text] = [name, text].map(|own| own.replace("BiteNote", "Wound"));
        crate::specs::write(&renamed.path().join(name), text);
    }
    let diff = Diff::between(Specs::pets().path(), renamed.path()).unwrap();
    let changes: Vec<_> =
        diff.changes().iter().map(|own| (own.kind, &*own.old, &*own.new, own.breaks_api)).collect();
    assert_eq!(changes, [("template renamed", "BiteNote", "Wound", true)]);
    assert_has(&diff.to_markdown(), "| template renamed | 1 | 0 | 0 | 1 |");
}

#[test]
fn a_change_that_repeats_is_one_line() {
    let edition = |is_new: bool| {
        let codes = if is_new { "\nb,Bee\nc,Cat\nd,Dog" } else { "" };
        let mut files = format!("== pets/value-sets/Letters.csv\nCode,Display\na,Ant{codes}\n");
        files += "== pets/imported-rules.md\n|Id|Model|Path|Severity|Test|Message|\n";
        for (arc, model) in ["A", "B", "C"].iter().enumerate().filter(|_| is_new) {
            files +=
                &format!("|R{arc}|{model}||error|@root = '1.2.3.{arc}'|expected the root 1.2.3.{arc}|\n");
        }
        files.extend(
            ["A", "B", "C"]
                .map(|model| format!("== pets/models/{model}.md\n|Path|Card.|Type|\n|@root|0..1|cs|\n")),
        );
        Specs::pets().with_files(&files)
    };
    let report = Diff::between(edition(false).path(), edition(true).path()).unwrap().to_markdown();
    assert_has(
        &report,
        "3 places</summary>A, B, C</details> |  | rule added |  | `error: expected the root 1.2.3.…` |",
    );
    assert_has(&report, "3 rows</summary>`b Bee`<br>`c Cat`<br>`d Dog`</details> | code added |");
    assert_eq!(report.lines().filter(|line| line.contains(" added |")).count(), 4, "two are the summary's");
}

#[test]
fn a_value_set_keeps_its_name_when_a_template_of_that_name_is_renamed() {
    let edition = |name: &str| {
        Specs::pets().with_files(&format!(
            "== pets/models/{name}.md\n- Constrains: Note\n- Id: 1.2.9\n- Struct: no\n\n\
             == pets/value-sets/Sting.csv\nCode,Display\na,Ant\n\
             == pets/models/A.md\n|Path|Card.|Type|Binding|\n|@code|0..1|cs|CNE Sting|"
        ))
    };
    let diff = Diff::between(edition("Sting").path(), edition("Wound").path()).unwrap();
    assert_eq!(diff.changes().iter().map(|own| own.kind).collect::<Vec<_>>(), ["template renamed"]);
    assert_eq!(diff.notes(), [""; 0]);
}
