//! The quantities that were observed at known times, such as vital signs.
//!
//! A chart shows a number and nothing that qualifies it. So whatever is negated, planned, withdrawn, only a bound,
//! about someone else or held by no field is left out.

#[cfg(feature = "v3")]
mod acts;
#[cfg(feature = "fhir")]
mod resources;

use std::collections::{HashMap, HashSet};

use crate::calendar::{Moment, Precision};
use crate::message::Tree;
use crate::tables::{Family, KindTables};
use crate::{Decimal, Element, Options};

/// The observations of one thing in one unit, in order of time.
pub struct Series {
    pub name: String,
    pub unit: String,
    pub points: Vec<Point>,
}

pub struct Point {
    /// From some epoch.
    pub seconds: i64,
    pub time: String,
    pub value: Decimal,
}

struct Observed {
    name: String,
    unit: String,
    /// What was observed and of whom, in the message's own codes.
    identity: String,
    moment: Moment,
    time: String,
    value: Decimal,
}

struct Finder {
    kind: &'static KindTables,
    unread: HashSet<usize>,
    found: Vec<Observed>,
}

pub(super) fn of(tree: &Tree) -> Vec<Series> {
    let options = Options::new().max_findings(usize::MAX);
    let unread = tree.engine(&options).list_unread().into_iter().map(Element::address).collect();
    #[allow(unused_mut, reason = "a build may have no family")]
    let mut finder = Finder { kind: tree.kind.tables(), unread, found: Vec::new() };
    match finder.kind.family {
        #[cfg(feature = "fhir")]
        Family::Fhir => finder.resources(&tree.element),
        #[cfg(feature = "v3")]
        Family::V3 | Family::Cda => finder.acts(&tree.element, None),
        #[allow(unreachable_patterns, reason = "a build may lack a family")]
        _ => {}
    }
    let (mut all, mut indexes) = (Vec::<Series>::new(), HashMap::new());
    for Observed { name, unit, identity, moment, time, value } in finder.found {
        if moment.precision >= Precision::Day && value.to_f64().is_finite() {
            // No zone is assumed, so times with and without an offset share no axis.
            let key = (identity, unit.clone(), moment.offset_minutes.is_some());
            let index = *indexes.entry(key).or_insert_with(|| {
                all.push(Series { name, unit, points: Vec::new() });
                all.len() - 1
            });
            all[index].points.push(Point { seconds: moment.seconds(), time, value });
        }
    }
    all.iter_mut().for_each(|series| series.points.sort_by_key(|point| point.seconds));
    all
}
