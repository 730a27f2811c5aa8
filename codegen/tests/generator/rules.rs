//! The rule language as a user writes it, on a v3 pack.

use crate::specs::{Specs, assert_has};

const VISIT: &str = "<Visit xmlns='urn:hl7-org:v3' classCode='ENC'>
    <id root='2.999.4' extension='0042'/><id root='2.999.5' extension='2026-03-14'/>
    <code code='01' codeSystem='2.999.1'/>
    <pet><species code='D' codeSystem='2.999.2'/><tame value='false'/></pet>
    <note count='10'><flag value='true'/></note><note count='9'/>
</Visit>";

fn with_rules(tests: &[&str]) -> Specs {
    let rows = tests
        .iter()
        .enumerate()
        .map(|(index, test)| format!("| r{index} | Visit | error | {test} | wrong |\n"));
    let table = format!(
        "| Id | Model | Severity | Test | Message |\n|---|---|---|---|---|\n{}",
        String::from_iter(rows)
    );
    Specs::pets().with_files(&format!("== pets/rules.md\n{table}"))
}

#[track_caller]
fn check(cases: &[(&str, bool)]) {
    let errors = with_rules(&Vec::from_iter(cases.iter().map(|case| case.0))).errors(VISIT);
    let passes = |index: usize| !errors.contains(&&*format!("r{index}"));
    let wrong: Vec<_> = cases.iter().enumerate().filter(|(index, case)| passes(*index) != case.1).collect();
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn a_test_on_paths_asks_of_any_value() {
    check(&[
        ("note/@count = '9' and note/@count != '9'", true),
        ("note/@count > '9' and not(note/@count > '10')", true),
        ("pet/tame", true),
        ("pet/tame xor note", false),
        ("count(note) = count(id)", true),
        ("note/@count >= 10 and note/@count < 9.5", true),
        ("note/@count > 10", false),
        ("note[@count/toInteger() mod 2 eq 1]/flag", false),
        ("id/last()/@root in ('2.999.5', '2.999.6')", true),
    ]);
}

#[test]
fn text_takes_the_type_of_what_it_meets() {
    check(&[
        ("note/first()/@count gt note/last()/@count", true),
        ("id[1]/@extension eq 42", true),
        ("id[1]/@extension eq '42'", false),
        ("id[1]/@extension/length() eq 4", true),
        ("42/in(id/@extension)", true),
        ("(id/last()/@extension + 1 'month') eq '2026-04-14'/toDate()", true),
        ("note/@count/aggregate(%total + ., 0) * 2 eq 38", true),
        ("-note/first()/@count idiv 3 eq -3", true),
        ("pet/tame/single()", false),
        ("note/flag eq true()", true),
        ("pet/tame/typed(BL) and not(pet/tame/typed(CV))", true),
        ("note[%index eq 1]/@count eq 9", true),
        ("note/define('n', count(id))/all(@count gt %n)", true),
        ("note/all(@count ge %context/note/first()/@count)", false),
    ]);
}

#[test]
fn an_empty_result_breaks_a_rule() {
    check(&[
        ("note/code/@code eq 'C'", false),
        ("not(note/code/@code eq 'C')", false),
        ("not(note/code) or note/code/@code eq 'C'", true),
        ("not(false() and ())", true),
    ]);
}

#[test]
fn a_test_that_cannot_mean_what_it_says_is_refused() {
    let long = format!("1{} eq 1", " + 1".repeat(300));
    for (test, cause) in [
        ("note/frist()", "there is no function `frist` here"),
        ("note/first()/colour", "colour"),
        ("note[2]", "a constant is no test"),
        ("note/first(1)", "the number of arguments of `first` is 0"),
        ("%n eq 1", "there is no variable `%n` here"),
        ("note/define('n', 1)/exists() and %n eq 1", "there is no variable `%n` here"),
        ("pet/tame/typed(Boolean)", "unknown type or template `Boolean`"),
        ("unique(note/tail())", "expected a path here"),
        (&long, "nested too deeply"),
    ] {
        let specs = with_rules(&[test]);
        assert_has(&specs.shown(&specs.generator().write().unwrap_err()), cause);
    }
}
