//! Observations in FHIR.

use super::{Finder, Moment, Observed};
use crate::Element;
use crate::fhir::{display, wire};

fn at<'e>(element: &'e Element, path: &str) -> Option<&'e str> {
    path.split('/').try_fold(element, |parent, name| parent.child(name))?.attribute("value")
}

fn is_stated(part: &Element) -> bool {
    ["modifierExtension", "implicitRules", "focus"].iter().all(|name| part.child(name).is_none())
        && !matches!(at(part, "status"), Some("cancelled" | "entered-in-error"))
}

fn moment(time: &str) -> Option<Moment> {
    let (date, clock) = time.split_once('T').unwrap_or((time, ""));
    Moment::parse(&(date.replace('-', "") + &clock.replace(':', "").replace('Z', "+0000"))).ok()
}

/// `part` is the observation, or one of its components.
fn observed(observation: &Element, part: &Element) -> Option<Observed> {
    let times = ["effectiveDateTime", "effectiveInstant", "effectivePeriod/start"];
    let time = times.iter().find_map(|path| at(observation, path))?;
    let value = at(part, "valueQuantity/value").or(at(part, "valueInteger"))?;
    let unit = at(part, "valueQuantity/unit").or(at(part, "valueQuantity/code"));
    let (code, subject) = (part.child("code")?, observation.child("subject"));
    let (name, codes) = (display::codeable_concept(code)?, wire::concepts(code));
    let what = codes.first().map_or(name.clone(), |own| format!("{} {:?}", own.code(), own.system()));
    (is_stated(part) && at(part, "valueQuantity/comparator").is_none()).then_some(Observed {
        name,
        unit: unit.unwrap_or_default().to_owned(),
        identity: format!("{what} {subject:?}"),
        moment: moment(time)?,
        time: time.replacen('T', " ", 1),
        value: value.parse().ok()?,
    })
}

impl Finder {
    pub(super) fn resources(&mut self, element: &Element) {
        match element.name() {
            _ if self.unread.contains(&element.address()) => {}
            "Observation" if is_stated(element) => {
                let parts = [element].into_iter().chain(element.children_named("component"));
                self.found.extend(parts.filter_map(|part| observed(element, part)));
            }
            _ => element.children().for_each(|child| self.resources(child)),
        }
    }
}
