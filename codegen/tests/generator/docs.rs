//! Generated docs: a pack's descriptions, and the facts that follow them.

use crate::specs::{Specs, VISIT, assert_has, in_repository, read_all};

fn described(rows: &str) -> Specs {
    Specs::pets()
        .with_files(&format!("== pets/descriptions.md\n| Table | Row | Description |\n|---|---|---|\n{rows}"))
}

/// The doc comment above the line that starts so, without its slashes.
#[track_caller]
fn docs_of(text: &str, start: &str) -> String {
    let lines: Vec<_> =
        text.lines().map(str::trim).filter(|line| !line.starts_with(['#', '"', ')'])).collect();
    let above = &lines[..lines.iter().position(|line| line.starts_with(start)).expect(start)];
    let mut docs: Vec<_> =
        above.iter().rev().map_while(|line| line.strip_prefix("///")).map(str::trim).collect();
    docs.reverse();
    docs.join("\n")
}

#[track_caller]
fn check(specs: Specs, start: &str, expected: &str) {
    assert_eq!(docs_of(&specs.generate()["src/pets/visit.rs"], start), expected);
}

#[test]
fn meaning_comes_first_and_then_the_facts() {
    check(
        described("| Visit | pet/species | What sort of animal it is. |"),
        "pub species",
        "What sort of animal it is.\n\n`species`, 1..1. The code must be from [`Species`].",
    );
}

#[test]
fn a_field_has_its_structs_description_and_names_its_constructor() {
    check(
        described("| Visit | pet | The animal. |"),
        "pub pet",
        "The animal.\n\n`pet`, 1..1. You can make it with [`Pet::new`].",
    );
}

#[test]
fn a_rule_on_one_field_stands_there_and_one_on_several_stands_on_the_struct() {
    let rule = "- Rule `dogs-are-tame`: a dog's tameness must be given.";
    check(Specs::pets(), "pub struct Pet", &format!("The part `pet` of `Visit`.\n\n{rule}"));
    let specs = Specs::pets().with_edit("pets/rules.md", "if species/@code = 'D' then tame", "tame");
    check(specs, "pub tame", &format!("`tame`, 0..1.\n\n{rule}"));
}

#[test]
fn a_field_names_the_constructor_for_its_oid() {
    let specs =
        Specs::pets().with_edit(VISIT, "| code |", "| id/@root | 1..1 | | | | 2.999.4 | | |\n| code |");
    check(
        specs,
        "pub id",
        "`id`, 1..*, never null, ePet.01. You can make it with [`chip`](crate::pets::chip()).",
    );
}

#[test]
fn an_oid_that_is_forbidden_or_only_its_types_business_names_no_constructor() {
    for rule in [
        "| II | | warning | if @root = '2.999.4' then @extension",
        "| Visit | id | error | not(@root = '2.999.4')",
    ] {
        let specs =
            Specs::pets().with_edit("pets/rules.md", "| dogs", &format!("| chips {rule} | no |\n| dogs"));
        assert!(!docs_of(&specs.generate()["src/pets/visit.rs"], "pub id").contains("`chip`"), "{rule}");
    }
}

#[test]
fn a_description_stays_text() {
    let docs = |text: &str| {
        let files = described(&format!("| Visit | pet/tame | {text} |")).generate();
        docs_of(&files["src/pets/visit.rs"], "pub tame").replace("\n\n`tame`, 0..1.", "")
    };
    assert_eq!(docs("1. A [link] or `code` <b>"), r"1\. A \[link\] or `code` \<b\>");
    assert_eq!(docs("``` open"), r"\`\`\` open");
    let long = docs(&"a - b 2. c ".repeat(60));
    assert!(long.lines().count() > 3 && long.lines().all(|line| line.starts_with(['a', 'b', 'c'])), "{long}");
}

#[test]
fn a_description_of_nothing_is_refused() {
    described("| Visit | pet/tamed | A. |\n| Vist | | B. |").assert_refused(
        "
pets/descriptions.md:3: stale description: `Visit` has no type or field at `pet/tamed` => did you mean `pet/tame`?
pets/descriptions.md:4: stale description: no type is made from `Vist` => did you mean `Visit`?",
    );
}

#[test]
fn an_empty_or_a_second_description_is_refused() {
    described("| Note | | |\n| pack | | A. |\n| pack | | B. |").assert_refused(
        "
pets/descriptions.md:3: the row has no description => fill in `Description`
pets/descriptions.md:5: an earlier row describes the same thing => remove one",
    );
}

#[test]
fn a_pack_opens_with_its_example_under_the_crates_name() {
    assert_has(&Specs::pets().generate()["src/pets/mod.rs"], "//! ```\n//! use scratch::pets::Visit;");
    let specs =
        Specs::pets().with_files("== pets/example.rs\nuse crate::validate;\nuse self::Note;\nfn main() {}");
    assert_has(
        &specs.generate()["src/pets/mod.rs"],
        "//! use scratch::validate;\n//! use scratch::pets::Note;\n",
    );
    let faults = specs.with_files("== pets/example.rs\nfn main( {}").generator().write().unwrap_err();
    assert_has(&faults.to_string(), "example.rs: is no Rust program");
}

#[test]
fn the_committed_fields_give_unit_and_condition() {
    let read = |path: &str| std::fs::read_to_string(in_repository("generated/src").join(path)).unwrap();
    assert_has(
        &docs_of(&read("ems/vital_signs_organizer.rs"), "pub heart_rate"),
        "The unit should be `/min`.",
    );
    assert_has(&docs_of(&read("ems/times_section.rs"), "pub unit_notified_time"), "`not(@nullFlavor)`");
}

#[test]
fn every_type_and_field_of_the_guides_packs_is_described() {
    let (mut count, mut bare) = (0, Vec::new());
    for pack in ["iuc", "iuc_report", "ems", "uec", "ads", "bars"] {
        let files = read_all(&in_repository("generated/src").join(pack));
        for (path, text) in files.iter().filter(|(path, _)| !path.contains('/') && *path != "lookups.rs") {
            let lines: Vec<_> = text.lines().map(str::trim).collect();
            for (index, line) in lines.iter().enumerate() {
                let is_field =
                    line.starts_with("pub ") && line.ends_with(',') && !line.starts_with("pub rest:");
                let is_type = ["pub struct", "pub enum"].iter().any(|start| line.starts_with(start));
                if is_field || (is_type && !line.ends_with("Required {")) {
                    let docs = docs_of(&[&lines[..index].join("\n"), "\n@"].concat(), "@");
                    let is_facts = |first: &str| first.contains("`, 0..") || first.contains("`, 1..");
                    count += 1;
                    if docs
                        .split_once("\n\n")
                        .is_none_or(|(first, more)| is_facts(first) || more.starts_with('-'))
                    {
                        bare.push(format!("{pack}/{path}: {line}"));
                    }
                }
            }
        }
    }
    assert!(count > 0 && bare.is_empty(), "{bare:#?}");
}
