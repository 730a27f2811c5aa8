//! The verdicts of a diff, as a property of seeded edits: if a message passes one edition and fails the other, the
//! diff says so. `BLUELIGHT_SEED` gives other edits.

use std::collections::BTreeSet;

use bluelight_codegen::{Change, Diff};
use bluelight_runtime::{Detail, Kind, Syntax, Validator};

use crate::specs::{Files, Specs, read_all, write};

/// What an edit may put into each column.
const CELLS: &[(&str, &[&str])] = &[
    ("Card.", &["", "0..0", "0..1", "1..1", "0..*", "1..*", "2..3"]),
    ("Conf.", &["", "M", "SHALL", "SHOULD", "MAY", "nillable"]),
    (
        "Type",
        &[
            "", "ANY", "BL", "INT", "CD", "CV", "CS", "cs", "chip", "size", "Note", "LongNote", "BiteNote",
            "Flagged",
        ],
    ),
    (
        "Binding",
        &[
            "",
            "CNE Reason",
            "CWE Reason",
            "CNE Species",
            "SHOULD Species",
            "CNE Size",
            "CNE {S, 01}",
            "CNE {S}",
        ],
    ),
    ("Fixed", &["", "S", "L", "01", "late", "bite"]),
    ("Default", &["", "S", "L", "late"]),
    ("Where", &["is(BiteNote)", "@kind = 'late'", "@kind = 'bite'", "code", "not(code)"]),
    ("When", &["", "@kind = 'bite'", "not(@kind)", "code"]),
    ("Pattern", &["", "[0-9]{4}", "[0-9]+", "[A-Z]"]),
    ("Form", &["token", "string", "list"]),
    ("Code", &["01", "03", "C", "D", "X", "S", "*"]),
    ("System", &["", "2.999.1", "2.999.2"]),
    ("Status", &["", "withdrawn", "alias 01", "alias C"]),
    ("Severity", &["error", "warning"]),
    ("Test", &["tame", "not(tame)", "count(*) < 3", "not(code)"]),
];

const ROWS: &[&str] = &[
    "| extra | 0..1 | | BL |",
    "| extra | 1..1 | | BL |",
    "| * | 0..* | | |",
    "| @kind | 1..1 | | size |",
    "| @kind | 0..0 | | |",
    "| pet/@size | 0..1 | | size |",
    "| code/@displayName | 0..0 | | |",
    "| code/@code | 1..1 | M | | | 02 |",
    "| (about)/name | 1..1 | | ST |",
    "| (about)/flag | 1..1 | | |",
    "| note#coded | 0..0 | | | | | | code |",
    "| note#plain | 0..* | | Flagged | | | | not(@kind = 'late') |",
    "| templateId | 1..1 | | |",
];

const PROPERTIES: &[&str] = &[
    "Severity: warning",
    "Follows: Flagged",
    "Abstract: yes",
    "Id: 2.999.4",
    "Id: 2.999.3; 2.999.4",
    "Root: Call",
    "Message: other",
    "Restricts: Note",
    "Where: @kind",
    "Data type: yes",
];

struct Dice(fastrand::Rng);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0.usize(..count)
    }

    fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }
}

/// One edit of one table, which may well leave a pack that does not generate.
fn edited(files: &Files, dice: &mut Dice) -> Files {
    let names: Vec<_> = files.keys().filter(|name| !name.ends_with("pack.md")).collect();
    let name = *dice.pick(&names);
    let (is_model, separator) = (name.contains("models/"), if name.ends_with("csv") { "," } else { "|" });
    let mut lines: Vec<_> = files[name].lines().map(str::to_owned).collect();
    let header = lines.iter().position(|line| line.contains(separator)).unwrap_or(0);
    let [at, other] = [(); 2].map(|()| header + 1 + dice.below((lines.len() - header - 1).max(1)));
    let (at, other) = (at.min(lines.len() - 1), other.min(lines.len() - 1));
    match dice.below(10) {
        0 => drop(lines.remove(at)),
        1 => lines.swap(at, other),
        2 if is_model => lines.insert(at + 1, (*dice.pick(ROWS)).to_owned()),
        3 if is_model => {
            let property = dice.pick(PROPERTIES);
            let key = format!("- {}", property.split(':').next().unwrap_or_default());
            lines.retain(|line| !line.starts_with(&key));
            lines.extend((dice.below(4) > 0).then(|| format!("- {property}")));
        }
        sort => {
            let columns: Vec<_> = lines[header].split(separator).map(str::trim).collect();
            let column = dice.below(columns.len());
            let mut cells: Vec<_> = lines[at].split(separator).collect();
            cells.resize(columns.len(), "");
            if let Some((_, values)) = CELLS.iter().find(|own| own.0 == columns[column]) {
                cells[column] = *dice.pick(values);
            }
            let line = cells.join(separator);
            if sort == 2 { lines.push(line) } else { lines[at] = line }
        }
    }
    let mut files = files.clone();
    files.insert(name.clone(), lines.join("\n") + "\n");
    files
}

struct Edition {
    files: Files,
    specs: Specs,
    kinds: &'static [Kind],
}

impl Edition {
    fn of(files: Files) -> Option<Self> {
        let specs = Specs::empty();
        files.iter().for_each(|(name, text)| write(&specs.path().join(name), text));
        let kinds = bluelight_codegen::kinds(&specs.path()).ok()?;
        Some(Self { files, specs, kinds })
    }

    fn examples(&self) -> impl Iterator<Item = String> {
        let of = |kind: &Kind| {
            [Detail::Minimal, Detail::Full].map(|detail| kind.example(detail, Syntax::Xml).ok())
        };
        self.kinds.iter().flat_map(of).flatten()
    }

    fn passes(&self, message: &str) -> bool {
        !Validator::new(self.kinds).validate(message).has_errors()
    }
}

/// Gives how many messages passed only the old edition. Each needs a verdict, in the diff either way round.
fn check(old: &Edition, new: &Edition, messages: &BTreeSet<String>) -> usize {
    let lost: Vec<_> =
        messages.iter().filter(|message| old.passes(message) && !new.passes(message)).collect();
    let Some(message) = lost.first() else { return 0 };
    let says = |from: &Edition, to: &Edition, verdict: fn(&Change) -> bool| {
        let diff = Diff::between(from.specs.path(), to.specs.path()).unwrap();
        let changed = from.files.iter().zip(&to.files).filter(|(a, b)| a != b);
        let changed: Vec<_> = changed.map(|(a, b)| format!("{}\n{}\nbecame\n{}", a.0, a.1, b.1)).collect();
        assert!(
            diff.changes().iter().any(verdict),
            "{}\n{}\n{message}",
            changed.concat(),
            diff.to_markdown()
        );
    };
    says(old, new, |change| change.valid_messages_may_fail);
    says(new, old, |change| change.old_receivers_may_reject);
    1
}

#[test]
fn a_message_that_passes_only_one_edition_has_a_verdict() {
    let seed = std::env::var("BLUELIGHT_SEED").map_or(1, |seed| seed.parse().unwrap());
    let first = read_all(&Specs::empty().with_files(include_str!("../fixtures/editions.txt")).path());
    let (mut dice, mut breaches, mut messages) = (Dice(fastrand::Rng::with_seed(seed)), 0, BTreeSet::new());
    // Each walk edits what the last edit left, and tries the examples of every edition so far.
    for _ in 0..12 {
        let mut old = Edition::of(first.clone()).unwrap();
        messages.extend(old.examples());
        for _ in 0..25 {
            let files = Some(edited(&old.files, &mut dice)).filter(|files| *files != old.files);
            let Some(new) = files.and_then(Edition::of) else { continue };
            let own: BTreeSet<_> = old.examples().chain(new.examples()).collect();
            messages.extend(own.iter().cloned());
            // A message that claims an id which its tables never held is not theirs to answer for.
            let ids = |edition: &Edition| {
                ["2.999.3", "2.999.4"].map(|id| edition.files.values().any(|text| text.contains(id)))
            };
            let tried = if ids(&old) == ids(&new) { &messages } else { &own };
            breaches += check(&old, &new, tried) + check(&new, &old, tried);
            old = new;
        }
    }
    println!("{breaches} breaches by {} messages", messages.len());
    assert!(breaches > 20, "only {breaches} edits cost a message, so the property was hardly tried");
}
