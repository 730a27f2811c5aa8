//! Observations in v3 and CDA.

use super::{Finder, Moment, Observed};
use crate::tables::Model;
use crate::v3::{Any, Cd, Int, IvlTs, Pq, Real, Ts};
use crate::wording::lower_words;
use crate::{Element, Part};

fn is_stated(act: &Element) -> bool {
    let is = |name, plain| act.attribute(name).is_none_or(|value| value.trim_ascii() == plain);
    let status = act.child("statusCode").and_then(|status| status.attribute("code"));
    is("negationInd", "false")
        && is("moodCode", "EVN")
        && !act.is_null()
        && act.child("subject").is_none()
        && status.is_none_or(|status| matches!(status.trim_ascii(), "completed" | "active" | "normal"))
}

fn amount(value: &Any) -> Option<(crate::Decimal, String)> {
    if let Some(quantity) = value.get::<Pq>() {
        return Some((quantity.value()?, quantity.unit().to_owned()));
    }
    Some((value.get::<Real>().or_else(|| Some(value.get::<Int>()?.convert()))?.value()?, String::new()))
}

fn fixes(template: &Model, code: &Cd) -> bool {
    let mut parts = template.rows.iter().filter(|row| row.name == "code").flat_map(|row| row.rows);
    parts.any(|part| part.name == "code" && part.fixed.is_some() && part.fixed == code.code())
}

impl Finder {
    /// An act without a time of its own has that of the organizer that holds it.
    pub(super) fn acts(&mut self, element: &Element, shared: Option<&Ts>) {
        if self.unread.contains(&element.address()) || !is_stated(element) {
            return;
        }
        let own = element.child("effectiveTime").map(Part::convert::<IvlTs>);
        let time = own.map_or(shared.cloned(), |own| own.point().or(own.low()));
        if let Some(observed) = time.as_ref().and_then(|time| self.observation(element, time)) {
            self.found.push(observed);
        }
        let shared = time.as_ref().filter(|_| matches!(element.name(), "organizer" | "component"));
        element.children().for_each(|child| self.acts(child, shared));
    }

    fn observation(&self, act: &Element, time: &Ts) -> Option<Observed> {
        let (value, unit) = amount(&act.child("value")?.convert())?;
        let code: Cd = act.child("code")?.convert();
        let roots = act.children_named("templateId").filter_map(|id| id.attribute("root"));
        // A template's id may be wrong, so the template names only the code that it fixes.
        let mut templates = roots.flat_map(|root| self.kind.listed(root).1).map(|own| own.1);
        let template = templates.find(|template| fixes(template, &code));
        let name = template.and_then(|template| template.rust.rsplit("::").next()).map(lower_words);
        Some(Observed {
            name: name.unwrap_or_else(|| format!("{code:#}")),
            unit,
            identity: format!("{:?} {:?}", code.code()?, code.system()),
            moment: Moment::parse(time.value()?).ok()?,
            time: format!("{time:#}"),
            value,
        })
    }
}
