//! Observations in v3 and CDA.

use foldhash::HashSet;

use super::{Detail, Finder, Moment, Observed, Time};
use crate::tables::Model;
use crate::v3::meaning::{Negation, has_given_code, is_standing};
use crate::v3::{Any, Cd, Int, IvlTs, Pq, Real, Ts};
use crate::wording::{lower_words, said};
use crate::{Element, Part};

fn is_stated(act: &Element) -> bool {
    let status = act.child("statusCode").and_then(|status| status.attribute("code"));
    Negation::of(act.snapshot().node()) == Negation::No
        && act.attribute("moodCode").is_none_or(|mood| mood.trim_ascii() == "EVN")
        && !act.is_null()
        && act.child("subject").is_none()
        && status.is_none_or(|status| is_standing(status.trim_ascii()))
}

fn amount(value: &Any) -> Option<(crate::Decimal, String)> {
    if let Some(quantity) = value.get::<Pq>() {
        return Some((quantity.value()?, quantity.unit().to_owned()));
    }
    Some((value.get::<Real>().or_else(|| Some(value.get::<Int>()?.convert()))?.value()?, String::new()))
}

fn time(time: &Ts) -> Option<Time> {
    Time::new(Moment::parse(time.value()?).ok()?, &format!("{time:#}"))
}

fn fixes(template: &Model, code: &Cd) -> bool {
    template
        .rows
        .iter()
        .any(|row| row.name == "code" && has_given_code(code.0.snapshot().node(), row.rows, false))
}

/// Adds the identity and the words of the values of a code's qualifiers, such as a side of the body.
fn add_qualifiers(code: &Element, details: &mut Vec<(String, String)>) {
    for qualifier in code.children_named("qualifier") {
        // Only the first value repeats the role, which may be long.
        let mut role = qualifier.child("name").and_then(|name| name.attribute("code"));
        qualifier.children_named("value").for_each(|value| add_detail(role.take(), value, details));
    }
}

fn add_detail(role: Option<&str>, element: &Element, details: &mut Vec<(String, String)>) {
    let code: Cd = element.convert();
    let original = code.original_text();
    let original = said(original.as_deref());
    let text = original.or(code.display().filter(|_| code.code().is_none()));
    let identity = format!("{role:?} {:?} {:?} {text:?}", code.code(), code.system());
    details.push((identity, original.map_or_else(|| format!("{code:#}"), str::to_owned)));
    add_qualifiers(element, details);
}

impl Finder {
    /// An act without a time of its own has that of the organizer that holds it.
    pub(super) fn acts(&mut self, element: &Element, shared: Option<&Time>) {
        if self.unread.contains(&element.address()) || !is_stated(element) {
            return;
        }
        let own = element.child("effectiveTime").map(Part::convert::<IvlTs>);
        let time = own.map_or_else(|| shared.cloned(), |own| time(&own.point().or(own.low())?));
        if let Some(observed) = time.as_ref().and_then(|time| self.observation(element, time)) {
            self.found.push(observed);
        }
        let shared = time.as_ref().filter(|_| matches!(element.name(), "organizer" | "component"));
        element.children().for_each(|child| self.acts(child, shared));
    }

    fn observation(&mut self, act: &Element, time: &Time) -> Option<Observed> {
        let (value, unit) = amount(&act.child("value")?.convert())?;
        let code: Cd = act.child("code")?.convert();
        let mut tried = HashSet::default();
        let roots = act.children_named("templateId").filter_map(|id| id.attribute("root"));
        let roots = roots.filter(|root| tried.insert(*root));
        // A template's id may be wrong, so the template names only the code that it fixes.
        let mut templates = roots.flat_map(|root| self.kind.listed(root).1).map(|own| own.1);
        let template = templates.find(|template| fixes(template, &code));
        let name = template.and_then(|template| template.rust.rsplit("::").next()).map(lower_words);
        let mut details = Vec::new();
        add_qualifiers(&code.0, &mut details);
        act.children_named("targetSiteCode").for_each(|site| add_detail(None, site, &mut details));
        Some(Observed {
            details: self.detail(details),
            subject: Detail::default(),
            name: name.unwrap_or_else(|| format!("{code:#}")),
            unit,
            identity: format!("{:?} {:?}", code.code()?, code.system()),
            time: time.clone(),
            value,
        })
    }
}
