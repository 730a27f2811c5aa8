//! R4 holds an Observation of a vital sign to that sign's profile, whether or not it claims it.

use super::output::{ENFORCED, NOT_CHECKABLE};
use super::types::CORE;
use super::{Reading, quoted};

/// Each profile, with the codes that HL7's validator takes for its sign. The first is the one that the profile fixes.
const SIGNS: &str = include_str!("vital_signs.csv");

const OBSERVATION: (&str, &str) = ("Observation", "");

/// The codes come first, since they rule out most codings at once.
fn is_coded(system: &str, codes: &[&str]) -> String {
    format!("code/coding[code in ({}) and system = '{system}']", quoted(codes))
}

/// Whether an element is R4's demand that each component of a vital sign has one of the signs' own units.
///
/// That refuses a flow of oxygen beside a saturation. HL7's validator corrects it to an extensible binding.
pub(super) fn is_too_strong(element: &str, set: &str) -> bool {
    element == "Observation.component.value[x]"
        && set == "http://hl7.org/fhir/ValueSet/ucum-vitals-common|4.0.1"
}

impl Reading<'_> {
    /// Adds two rules to the core's Observation for each sign whose profile the source has.
    pub(super) fn vital_signs(&mut self) {
        // A profile that was not asked for only checks.
        self.is_own_typed = false;
        for line in SIGNS.lines().skip(1).filter(|_| self.base.is_type(OBSERVATION.0)) {
            let cells: Vec<Vec<_>> = line.split(',').map(|cell| cell.split(' ').collect()).collect();
            let (url, loinc, snomed) = (format!("{CORE}{}", cells[0][0]), &cells[1], &cells[2]);
            let (id, code) = (format!("vital-signs-{}", cells[0][0]), loinc[0]);
            let name = match self.library.find("StructureDefinition", &url).map(|_| self.profile(&url)) {
                Some(Ok(known)) => known.name,
                Some(Err(reason)) => return self.out.cover(&id, OBSERVATION, NOT_CHECKABLE, &reason),
                None => continue,
            };
            let has_code = is_coded("http://loinc.org", &[code]);
            let test = format!("if {has_code} then is({name}) or conforms({name})");
            let message = format!("an observation with the LOINC code {code} must follow the profile {url}");
            self.out.rule(&id, OBSERVATION, "error", &test, &message);
            self.out.cover(&id, OBSERVATION, ENFORCED, "");

            let others = [is_coded("http://loinc.org", loinc), is_coded("http://snomed.info/sct", snomed)];
            let test = format!("if {} then {has_code}", others.join(" or "));
            let message = format!("this vital sign needs the LOINC code {code} beside its own");
            self.out.rule(&format!("{id}-code"), OBSERVATION, "error", &test, &message);
        }
    }
}
