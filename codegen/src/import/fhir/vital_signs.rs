//! R4 holds an Observation of a vital sign to that sign's profile, whether or not it claims it.

use super::profile::Known;
use super::types::CORE;
use super::{Reading, quoted};

/// Each profile, with the codes that HL7's validator takes for its sign. The first is the one that the profile fixes.
const SIGNS: &str = include_str!("vital_signs.csv");

const LOINC: &str = "http://loinc.org";
const SNOMED: &str = "http://snomed.info/sct";
const OBSERVATION: (&str, &str) = ("Observation", "");

fn is_coded(system: &str, codes: &[&str]) -> String {
    format!("code/coding[code in ({}) and system = '{system}']", quoted(codes))
}

/// A rule that holds for several signs. Its first test rules out most observations at once.
#[derive(Default)]
struct Demand {
    codes: Vec<&'static str>,
    tests: Vec<String>,
}

impl Demand {
    fn test(&self) -> String {
        format!("if code/coding/code in ({}) then ({})", quoted(&self.codes), self.tests.join(") and ("))
    }
}

impl Reading<'_> {
    /// Adds two rules to the core's Observation, for the signs whose profiles the source has.
    pub(super) fn vital_signs(&mut self) {
        // A profile that was not asked for only checks.
        self.is_own_typed = false;
        let (mut to_follow, mut to_code, mut signs) = (Demand::default(), Demand::default(), Vec::new());
        for line in SIGNS.lines().skip(1).filter(|_| self.base.is_type(OBSERVATION.0)) {
            let cells: Vec<Vec<_>> = line.split(',').map(|cell| cell.split(' ').collect()).collect();
            let (id, (fixed, loinc), snomed) = (cells[0][0], cells[1].split_at(1), &cells[2]);
            let Ok(Known { name, .. }) = self.profile(&format!("{CORE}{id}")) else { continue };
            let has_code = is_coded(LOINC, fixed);
            to_follow.codes.extend(fixed);
            to_follow.tests.push(format!("if {has_code} then is({name}) or conforms({name})"));
            let others = [(LOINC, loinc), (SNOMED, snomed)].into_iter().filter(|own| !own.1.is_empty());
            let others: Vec<_> = others.map(|(system, codes)| is_coded(system, codes)).collect();
            to_code.codes.extend(loinc.iter().chain(snomed));
            to_code.tests.push(format!("if {} then {has_code}", others.join(" or ")));
            signs.push(format!("{id} {}", fixed[0]));
        }
        let rules = [
            ("vital-signs", to_follow, "must follow FHIR's profile for its LOINC code"),
            ("vital-signs-code", to_code, "needs the LOINC code of FHIR's profile beside its own"),
        ];
        for (id, demand, words) in rules.iter().filter(|_| !signs.is_empty()) {
            let message = format!("a vital sign {words}: {}", signs.join(", "));
            self.out.rule(id, OBSERVATION, "error", &demand.test(), &message);
        }
    }
}
