//! Each check on tables: an edit, and all that is said about it.

use crate::specs::{BITE, NOTE, REASON, SPECIES, Specs, VISIT};

#[track_caller]
fn check(file: &str, old: &str, new: &str, expected: &str) {
    Specs::pets().with_edit(file, old, new).assert_refused(expected);
}

#[test]
fn an_unknown_name_gets_the_closest() {
    check(
        VISIT,
        "| BL |",
        "| Bl |",
        "pets/models/Visit.md:11: unknown type or template `Bl` => did you mean `BL`?",
    );
    check(
        VISIT,
        "CNE Species",
        "CNE Speceis",
        "pets/models/Visit.md:10: unknown value set `Speceis` => did you mean `Species`?",
    );
    check(
        BITE,
        "Constrains: Note",
        "Constrains: Notes",
        "pets/models/BiteNote.md:1: unknown type or template `Notes` => did you mean `Note`?",
    );
    check(
        NOTE,
        "| int |",
        "| integer |",
        "pets/models/Note.md:3: unknown simple type `integer` => did you mean `int`?",
    );
    check(
        "pets/rules.md",
        "then tame",
        "then is(Bite)",
        "pets/rules.md:3: unknown type or template `Bite` => did you mean `BiteNote`?",
    );
    check(
        "pets/rules.md",
        "then tame",
        "then tamed",
        "pets/rules.md:3: Pet has no child `tamed` => did you mean `tame`?",
    );
}

#[test]
fn a_cardinality_must_be_possible() {
    check(
        VISIT,
        "id | 1..*",
        "id | 3..2",
        "pets/models/Visit.md:7: the minimum of `3..2` is above its maximum => did you mean `2..3`?",
    );
    check(
        VISIT,
        "id | 1..*",
        "id | many",
        "pets/models/Visit.md:7: `many` is no cardinality => write it as `0..1` or `1..*`",
    );
    check(
        NOTE,
        "@count | 0..1",
        "@count | 2..2",
        "pets/models/Note.md:3: an attribute cannot occur twice => write `1..1`",
    );
    check(
        BITE,
        "code | 1..1",
        "code | 2..3",
        "pets/models/BiteNote.md:6: `code` is 2..3 here but 0..1 in its base, so no message can pass => correct the cardinality with an erratum",
    );
}

#[test]
fn a_fixed_value_must_fit_its_binding_and_type() {
    check(
        VISIT,
        "| 01 |",
        "| 07 |",
        "pets/models/Visit.md:8: the value `07` is not in Reason => did you mean `01`?",
    );
    check(
        VISIT,
        "| ENC |",
        "| E N C |",
        "pets/models/Visit.md:6: the value `E N C` is no cs => correct it with an erratum",
    );
}

#[test]
fn nothing_may_be_there_twice() {
    check(
        SPECIES,
        "D,2.999.2,Dog,Dog",
        "C,2.999.2,Dog,Dog",
        "pets/value-sets/Species.csv:4: the code `C` is also on line 3 => remove one",
    );
    check(
        SPECIES,
        "Id,2.999.2",
        "Id,2.999.1",
        "pets/value-sets/Species.csv:1: the id `2.999.1` is also that of `Reason` => correct one with an erratum",
    );
    check(
        VISIT,
        "pet/tame",
        "pet/species",
        "pets/models/Visit.md:11: the path `pet/species` is also on line 10 => remove one, or make each a slice",
    );
    check(
        VISIT,
        "- Message: visit",
        "- Message: visit\n- Message: call",
        "pets/models/Visit.md:3: the property `Message` is also on line 2 => remove one",
    );
    check(
        NOTE,
        "| Path",
        "- Id: 2.999.3\n\n| Path",
        "pets/models/Note.md:1: the id `2.999.3` is also that of `BiteNote` => correct one, or give both a `Where` that tells them apart",
    );
}

#[test]
fn names_may_not_collide() {
    check(
        SPECIES,
        "Dog,Dog",
        "Dog,Cat",
        "pets/value-sets/Species.csv:4: name collision: `D` and `C` would both be the variant `Cat` => give one of them another `Name`",
    );
    check(
        SPECIES,
        "Dog,Dog",
        "Dog,Unlisted",
        "pets/value-sets/Species.csv:4: name collision: `D` and `any unlisted code` would both be the variant `Unlisted` => give one of them another `Name`",
    );
    check(
        "pets/names.md",
        "remarks",
        "pet",
        "pets/models/Visit.md:12: name collision: `note` and `pet` would both be `pet` in Rust => rename one; names.md can do so for an imported table",
    );
    check(
        "pets/names.md",
        "| Visit | note | remarks |",
        "| Note | | Visit |",
        "pets/models/Visit.md:1: name collision: `Visit` and `Note` would both be `pets::visit` in Rust => rename one; names.md can do so for an imported table",
    );
    check(
        "pets/constructors.md",
        "| chip |",
        "| Chip | II | @root=2.999 | |\n| chip |",
        "pets/constructors.md:4: name collision: `chip` and `Chip` would both be `chip` in Rust => rename one; names.md can do so for an imported table",
    );
}

#[test]
fn required_parts_may_not_form_a_cycle() {
    check(
        NOTE,
        "| code | 0..1 | CV |",
        "| code | 0..1 | CV |\n| reply | 1..1 | Note |",
        "pets/models/Note.md:6: a cycle of required parts, so no message can end: Note/reply => make one of them optional",
    );
    check(
        "pets/models/ANY.md",
        "- Abstract: yes",
        "- Extends: BL",
        "pets/models/BL.md:1: `ANY` derives from this model in turn => if it is another pack's, write `PACK::NAME`",
    );
}

#[test]
fn an_erratum_or_name_may_not_be_stale() {
    check(
        NOTE,
        "templateId | 0..*",
        "templateId | 0..2",
        "pets/errata.md:3: stale erratum: `Card.` in `Note` is `0..2`, not `0..*` => remove the erratum if the source is now right, or bring it up to date",
    );
    check(
        NOTE,
        "templateId",
        "templateIds",
        "pets/errata.md:3: stale erratum: `Note` has no row `templateId` => did you mean `templateIds`?",
    );
    check(
        "pets/errata.md",
        "| Note |",
        "| Nota |",
        "pets/errata.md:3: stale erratum: there is no table `Nota` => did you mean `Note`?",
    );
    check(
        "pets/names.md",
        "| note |",
        "| notes |",
        "pets/names.md:3: stale name: there is no `Visit` with the row `notes` => remove it, or bring it up to date",
    );
}

#[test]
fn spreadsheet_damage_is_refused_with_its_cause() {
    check(
        SPECIES,
        "D,2.999.2",
        "8.28791E+14,2.999.2",
        "pets/value-sets/Species.csv:4: `8.28791E+14` is no code: a spreadsheet has rounded it as a number, and its digits are lost => restore it from the source, and format the column as text before saving",
    );
    check(
        SPECIES,
        "D,2.999.2",
        "01-Feb,2.999.2",
        "pets/value-sets/Species.csv:4: `01-Feb` is no code: a spreadsheet has turned it into a date => restore it from the source, and format the column as text before saving",
    );
    check(
        REASON,
        "01,",
        "1,",
        "pets/value-sets/Reason.csv:3: `1` should be `01`, as `code/@code` needs: a spreadsheet drops leading zeros => restore it from the source, and format the column as text before saving",
    );
    check(
        VISIT,
        "| 01 |",
        "| 1 |",
        "pets/models/Visit.md:8: `1` should be `01`, as `code/@code` needs: a spreadsheet drops leading zeros => restore it from the source, and format the column as text before saving",
    );
    check(
        VISIT,
        "| BL | | |",
        "| BL | | TRUE |",
        "pets/models/Visit.md:11: the value `TRUE` is no bl: it is in capitals, as a spreadsheet writes it => put it in small letters, with an erratum if the table is imported",
    );
    check(
        "pets/lookups/Sounds.csv",
        "woof",
        "1.2E+11",
        "pets/lookups/Sounds.csv:3: `1.2E+11` is no code: a spreadsheet has rounded it as a number, and its digits are lost => restore it from the source, and format the column as text before saving",
    );
}

#[test]
fn an_envelope_can_be_asked_only_for_what_it_has() {
    check(
        VISIT,
        "- Message: visit",
        "- ITK requires: interaction; sender\n- Message: visit",
        "pets/models/Visit.md:2: `sender` cannot be required \
         => write `interaction`, `audit identity`, or both with `;` between",
    );
}

#[test]
fn an_open_quote_swallows_no_rows() {
    check(
        SPECIES,
        "Dog,Dog",
        "\"Dog,Dog",
        "pets/value-sets/Species.csv:4: a quote opens a cell here and never closes it => put straight quotes around the whole cell, and double any quote inside it",
    );
    check(
        SPECIES,
        "Code,System,Display,Name,Status\n",
        "Code,System,Display,Name,Status\nB,2.999.2,\"Bird,Bird,\n",
        "pets/value-sets/Species.csv:3: a quote opens a cell here and does not close at its end => put straight quotes around the whole cell, and double any quote inside it",
    );
}

#[test]
fn one_fault_brings_no_others() {
    check(
        NOTE,
        "| Type |",
        "| Tpye |",
        "pets/models/Note.md:1: unknown column `Tpye` => did you mean `Type`?",
    );
    check(
        REASON,
        "Display",
        "Dispaly",
        "pets/value-sets/Reason.csv:2: unknown column `Dispaly` => did you mean `Display`?",
    );
    check(
        "pets/simple-types.md",
        "Form",
        "From",
        "pets/simple-types.md:1: unknown column `From` => did you mean `Form`?",
    );
    check(
        "pets/models/CV.md",
        "ANY",
        "ANX",
        "pets/models/CV.md:1: unknown type or template `ANX` => did you mean `ANY`?",
    );
    check(
        "pets/pack.md",
        "v3",
        "v4",
        "pets/pack.md:2: `v4` is no family that this release knows => the families are v3, cda and fhir",
    );
    check(
        VISIT,
        "| pet | 1..1 | R | class Pet | | | | |\n",
        "",
        "pets/models/Visit.md:9: `pet/species` has no parent row `pet` above it => add that row",
    );
}

#[test]
fn every_fault_has_a_suggestion() {
    check(
        "pets/models/ANY.md",
        "Abstract: yes",
        "Abstract: maybe",
        "pets/models/ANY.md:2: expected `yes` or `no`, but found `maybe` => write one of them",
    );
    check(
        "pets/simple-types.md",
        "[0-9]+",
        "[0-9",
        "pets/simple-types.md:6: in `[0-9`: unclosed character class => correct the regular expression",
    );
    check(
        VISIT,
        "| pet/tame |",
        "| |",
        "pets/models/Visit.md:11: the row has no path => fill in `Path`, or remove the row",
    );
}

#[test]
fn one_run_finds_all_faults_and_changes_nothing() {
    let specs = Specs::pets();
    specs.generate();
    let specs = specs.with_edit(VISIT, "id | 1..*", "id | 2..1").with_edit(SPECIES, "Dog,Dog", "Dog,Cat");
    specs.with_edit(REASON, "Display", "Dispaly").with_edit(BITE, "CWE Species", "CWE Specie").assert_refused(
        "
pets/models/BiteNote.md:6: unknown value set `Specie` => did you mean `Species`?
pets/models/Visit.md:7: the minimum of `2..1` is above its maximum => did you mean `1..2`?
pets/value-sets/Reason.csv:2: unknown column `Dispaly` => did you mean `Display`?
pets/value-sets/Species.csv:4: name collision: `D` and `C` would both be the variant `Cat` => give one of them another `Name`",
    );
}

#[test]
fn no_file_is_skipped_quietly() {
    let check = |files, expected| Specs::pets().with_files(files).assert_refused(expected);
    check("== pets/rule.md", "pets/rule.md: is no part of a pack => did you mean `rules`?");
    check("== pets/valuesets/A.csv", "pets/valuesets: is no part of a pack => did you mean `value-sets`?");
    check(
        "== pets/models/Call.xlsx",
        "pets/models/Call.xlsx: cannot be read as a workbook: invalid Zip archive: Could not find EOCD => save it again as .xlsx or CSV",
    );
    check(
        "== pets/lookups/Odd.csv\nOnly\n1",
        "pets/lookups/Odd.csv: a look-up needs two columns or more => name the columns above the first row",
    );
}

#[test]
fn a_missing_pack_is_one_fault() {
    let guide =
        "== guide/pack.md\n- Format: 1\n- Family: v3\n- Uses: pest\n== guide/models/A.md\n- Constrains: Note";
    Specs::pets().with_files(guide).assert_refused(
        "guide/pack.md: the pack `pest`, which this one uses, is not beside it => did you mean `pets`?",
    );
}

#[test]
fn what_would_not_compile_is_refused() {
    let check = |files, expected: &str| {
        let expected = format!("{expected} in Rust => rename one; names.md can do so for an imported table");
        Specs::pets().with_files(files).assert_refused(&expected);
    };
    check(
        "== pets/lookups/sounds!.csv\nA,B",
        "pets/lookups/sounds!.csv:1: name collision: `sounds!` and `Sounds` would both be `lookups::sounds`",
    );
    check(
        "== pets/models/A.md\n- Message: visit-",
        "pets/models/A.md:1: name collision: `visit-` and `visit` would both be `VISIT`",
    );
    check(
        "== pets/models/A.md\n|Path|Card.|Type|\n|b|0..1|class B|\n|b/@x|0..1|cs|\n|c|0..1|class BRequired|\n|c/@x|0..1|cs|",
        "pets/models/A.md:4: name collision: `c` and `b` would both be `pets::a::BRequired`",
    );
}

#[test]
fn an_endless_path_or_test_is_refused() {
    let (path, test) =
        (format!("| {}code |", "note/".repeat(100_000)), format!("| {}", "not(".repeat(100_000)));
    check(
        "pets/rules.md",
        "| pet |",
        &path,
        "pets/rules.md:3: the path has more than 40 steps => give a part of it its own table",
    );
    check(
        "pets/rules.md",
        "| if",
        &test,
        "pets/rules.md:3: the test is nested too deeply => split it into several rules",
    );
}
