//! Observations in FHIR.

use super::{Detail, Finder, Moment, Observed, Time};
use crate::Element;
use crate::engine::Scope;
use crate::fhir::{DIALECT, display, wire};
use crate::tables::Model;

fn at<'e>(element: &'e Element, path: &str) -> Option<&'e str> {
    path.split('/').try_fold(element, |parent, name| parent.child(name))?.attribute("value")
}

/// Whether an observation or a component has no modifier, and nor has its quantity.
fn is_stated(part: &Element, model: Option<&'static Model>) -> bool {
    let is_plain = |element: &Element, model: Option<&'static Model>| {
        let element = element.snapshot();
        model.is_some_and(|model| {
            Scope::new(element.node(), &DIALECT).modifier(element.node(), model.modifiers).is_none()
        })
    };
    is_plain(part, model)
        && part.child("valueQuantity").is_none_or(|value| is_plain(value, type_of(model, "valueQuantity")))
}

fn type_of(parent: Option<&'static Model>, name: &str) -> Option<&'static Model> {
    parent?.member(name, 0)?.1.model()
}

fn time(observation: &Element) -> Option<Time> {
    let times = ["effectiveDateTime", "effectiveInstant", "effectivePeriod/start"];
    let time = times.iter().find_map(|path| at(observation, path))?;
    let (date, clock) = time.split_once('T').unwrap_or((time, ""));
    let moment =
        Moment::parse(&(date.replace('-', "") + &clock.replace(':', "").replace('Z', "+0000"))).ok()?;
    Time::new(moment, &time.replacen('T', " ", 1))
}

/// The identity and the words of whom an observation is about. References that differ may point to one resource.
fn subject(observation: &Element) -> Option<(String, String)> {
    let element = observation.child("subject")?;
    let words = display::reference(element)?.text;
    let target = element.shared().and_then(|own| (DIALECT.resolve)(own.node()));
    let identity = (target.map(|resource| resource.address().to_string()))
        .or_else(|| at(element, "reference").map(str::to_owned))
        .or_else(|| Some(display::identifier(element.child("identifier")?)?.text));
    Some((identity.unwrap_or_else(|| words.clone()), words))
}

/// The identity and the words of a body site.
fn site(site: &Element) -> Option<(String, String)> {
    let codes: Vec<_> =
        wire::concepts(site).iter().map(|own| format!("{} {:?}", own.code(), own.system())).collect();
    let words = display::codeable_concept(site)?.text;
    // The text may tell what the code does not, such as the side.
    let text = if codes.is_empty() { Some(&*words) } else { at(site, "text") };
    Some((format!("{codes:?} {text:?}"), words))
}

/// `part` is the observation, or one of its components.
fn observed(part: &Element, sites: &Detail, subject: &Detail, time: &Time) -> Option<Observed> {
    let value = at(part, "valueQuantity/value").or(at(part, "valueInteger"))?;
    let unit = at(part, "valueQuantity/unit").or(at(part, "valueQuantity/code"));
    let code = part.child("code")?;
    let (name, codes) = (display::codeable_concept(code)?.text, wire::concepts(code));
    let identity = codes.first().map_or(name.clone(), |own| format!("{} {:?}", own.code(), own.system()));
    Some(Observed {
        name,
        unit: unit.unwrap_or_default().to_owned(),
        identity,
        details: sites.clone(),
        subject: subject.clone(),
        time: time.clone(),
        value: value.parse().ok()?,
    })
}

impl Finder {
    pub(super) fn resources(&mut self, element: &Element) {
        let model = self.kind.named("Observation");
        match element.name() {
            _ if self.unread.contains(&element.address()) => {}
            "Observation" if element.child("focus").is_none() && is_stated(element, model) => {
                let Some(time) = time(element) else { return };
                let sites = self.detail(element.children_named("bodySite").filter_map(site));
                let subject = self.detail(subject(element));
                let is_own = |part: &&Element| is_stated(part, type_of(model, "component"));
                let parts = [element].into_iter().chain(element.children_named("component").filter(is_own));
                self.found.extend(parts.filter_map(|part| observed(part, &sites, &subject, &time)));
            }
            _ => element.children().for_each(|element| self.resources(element)),
        }
    }
}
