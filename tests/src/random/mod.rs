//! Valid messages with every part chosen at random, through the public API.

mod report;
mod request;

pub use report::random_report;
pub use request::random_request;

use std::ops::Range;

use bluelight::iuc::{
    case_reference, journey_id, local_case_id, local_id, local_job_role, ods_organization, ods_site,
    value_sets,
};
use bluelight::jiff::Timestamp;
use bluelight::jiff::tz::{Offset, TimeZone};
use bluelight::uuid::Uuid;
use bluelight::v3::{Ad, Bl, En, Ii, IvlTs, Tel, Ts};
use bluelight::{Coded, NonEmpty, ValueSet};
use fastrand::Rng;

/// The seeds that the tests and the conformance check use.
pub const SEEDS: Range<u64> = 0..200;

/// Words that need escaping, or more than one byte.
const WORDS: &[&str] = &[
    "Alder",
    "O'Brook",
    "Zoë",
    "a < b & c",
    "\"quoted\"",
    "]]>",
    "two  spaces",
    "line\r\nbreak",
    "tab\there",
    "救急",
];

struct Dice(Rng);

impl Dice {
    fn word(&mut self) -> &'static str {
        WORDS[self.0.usize(..WORDS.len())]
    }

    fn maybe<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.0.bool().then(|| make(self))
    }

    fn some<T>(&mut self, make: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..self.0.usize(..3)).map(|_| make(self)).collect()
    }

    fn non_empty<T>(&mut self, make: impl Fn(&mut Self) -> T) -> NonEmpty<T> {
        let mut items = NonEmpty::new(make(self));
        items.extend(self.some(make));
        items
    }

    fn member<V: ValueSet>(&mut self) -> V {
        V::MEMBERS[self.0.usize(..V::MEMBERS.len())].clone()
    }

    fn uuid(&mut self) -> Uuid {
        Uuid::from_u128(self.0.u128(..))
    }

    fn time(&mut self) -> Ts {
        let zone = TimeZone::fixed(Offset::from_seconds(self.0.i32(-24..=24) * 1800).expect("a real offset"));
        Timestamp::from_second(self.0.i64(0..4_000_000_000)).expect("a real time").to_zoned(zone).into()
    }

    fn period(&mut self) -> IvlTs {
        let mut ends = [self.time(), self.time()];
        ends.sort_by_key(Ts::to_timestamp);
        let [start, end] = ends;
        IvlTs::new(start, end)
    }

    fn flag(&mut self) -> Bl {
        self.maybe(|dice| dice.0.bool()).map_or(Bl::UNKNOWN.into(), Bl::new)
    }

    fn name(&mut self) -> En {
        if self.0.bool() {
            En::new(self.word())
        } else {
            En::person(self.word(), self.word()).with_prefix("Mx")
        }
    }

    fn address(&mut self) -> Ad {
        Ad::new([self.word(), self.word()]).with_postal_code("ZZ9 1AA")
    }

    fn phone(&mut self) -> Tel {
        Tel::phone(format!("07700 900{:03}", self.0.u16(..1000)))
    }

    fn ods(&mut self) -> Ii {
        if self.0.bool() { ods_site("ZZ901") } else { ods_organization("ZZ9") }
    }

    fn local(&mut self) -> Ii {
        local_id(self.word(), "ZZ9", "Wexcombe 111")
    }

    fn job(&mut self) -> Coded<value_sets::JobRoleName> {
        if self.0.bool() {
            self.member::<value_sets::JobRoleName>().into()
        } else {
            Coded::new(local_job_role("X1", self.word()))
        }
    }

    fn case_ids(&mut self) -> NonEmpty<Ii> {
        let make = if self.0.bool() { case_reference } else { local_case_id };
        [journey_id(self.uuid()), make("C-1", "ZZ9", "Wexcombe")].into()
    }
}
