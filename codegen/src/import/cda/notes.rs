//! The facts in the prose under a statement.

use super::pattern;

/// The data-set items that a note traces to, such as `eVitals.10`.
pub(super) fn traces(notes: &str) -> String {
    let mut traces: Vec<String> = Vec::new();
    let traced = pattern!(r"(?i)\btrace\b").find(notes).map_or("", |word| &notes[word.end()..]);
    let item = pattern!(r"\b([edED])([A-Z][A-Za-z]+)\. ?([0-9]{2})((?:(?:, ?|-)[0-9]{2}\b)*)");
    for found in item.captures_iter(traced) {
        let mut numbers: Vec<u32> = found[3].parse().into_iter().collect();
        for more in pattern!(r"(-)?([0-9]{2})").captures_iter(&found[4]) {
            let last = more[2].parse().unwrap_or_default();
            let first = numbers.last().filter(|_| more.get(1).is_some()).map_or(last, |before| before + 1);
            numbers.extend(first..=last);
        }
        for number in numbers {
            let trace = format!("{}{}.{number:02}", found[1].to_lowercase(), &found[2]);
            if !traces.contains(&trace) {
                traces.push(trace);
            }
        }
    }
    traces.join(", ")
}

/// The units that a note expects, with its verb. The verb is empty if they are only typical.
pub(super) fn units(notes: &str) -> Option<(&'static str, Vec<String>)> {
    let found =
        pattern!(r"(?i)\bunits (shall|should|will typically) be (.*?)(?:\. [A-Z]|$)").captures(notes)?;
    let units: Vec<_> = match pattern!(r"\(i\.e\.,? ([^)]*)\)").captures(&found[2]) {
        Some(list) => list[1].split(',').map(|unit| unit.trim().to_owned()).collect(),
        None => pattern!(r#"["']([^"' ]+?)[.,]?["']"#)
            .captures_iter(&found[2])
            .map(|unit| unit[1].to_owned())
            .collect(),
    };
    let verb = ["SHALL", "SHOULD"].into_iter().find(|verb| verb.eq_ignore_ascii_case(&found[1]));
    (!units.is_empty()).then_some((verb.unwrap_or_default(), units))
}
