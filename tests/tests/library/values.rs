//! Seeded properties of times, decimals and identifiers.

use bluelight::Decimal;
use bluelight::jiff::tz::{Offset, TimeZone};
use bluelight::jiff::{Timestamp, civil};
use bluelight::uuid::Uuid;
use bluelight::v3::{Ii, NullFlavor, Pq, Precision, Ts};
use fastrand::Rng;

fn seeded(property: impl Fn(&mut Rng)) {
    (0..2000).for_each(|seed| property(&mut Rng::with_seed(seed)));
}

#[test]
fn a_time_keeps_its_instant_and_offset() {
    seeded(|dice| {
        let minutes = dice.i16(-840..=840);
        let instant = Timestamp::from_second(dice.i64(-3_000_000_000..9_000_000_000)).unwrap();
        let time = Ts::from(
            instant.to_zoned(TimeZone::fixed(Offset::from_seconds(i32::from(minutes) * 60).unwrap())),
        );
        let read: Ts = time.value().unwrap().parse().unwrap();
        assert_eq!(
            (read.to_timestamp(), read.offset_minutes(), read.precision()),
            (Some(instant), Some(minutes), Some(Precision::Second))
        );
    });
}

#[test]
fn a_date_is_real_just_when_the_calendar_has_it() {
    seeded(|dice| {
        let (year, month, day) =
            (dice.i16(18..=24) * 100 + dice.i16(0..5), dice.i8(0..=13), dice.i8(27..=32));
        let parsed = format!("{year}{month:02}{day:02}").parse::<Ts>().ok();
        assert_eq!(parsed.map(|time| time.to_date().unwrap()), civil::Date::new(year, month, day).ok());
    });
}

#[test]
fn a_time_never_gains_precision_or_a_zone() {
    assert_eq!(Ts::new("202603").to_date(), None);
    assert_eq!(Ts::new("20260314").to_datetime(), None);
    assert_eq!(Ts::new("202603140926").to_timestamp(), None);
    assert_eq!(Ts::new("20260314092653.25-01").to_timestamp(), "2026-03-14T10:26:53.25Z".parse().ok());
    for wrong in [
        "",
        "20260",
        "2026031424",
        "202603140960",
        "20260314092653.",
        "202603140926+1",
        "202603140926+1500",
        "２０２６",
    ] {
        assert!(wrong.parse::<Ts>().is_err(), "{wrong}");
    }
}

#[test]
fn a_decimal_keeps_its_digits() {
    seeded(|dice| {
        let digits =
            format!("{}{}.{:03}00", if dice.bool() { "-" } else { "" }, dice.u64(..), dice.u16(..1000));
        let quantity = Pq::new(digits.parse::<Decimal>().unwrap(), "mg");
        assert_eq!(quantity.value().unwrap().as_str(), digits);
        let float = f64::from(dice.i32(..)) / 64.0;
        assert_eq!(Decimal::from(float).to_f64(), float);
    });
    for wrong in ["", "1,5", "NaN", "inf", "1 ", "0x10", "."] {
        assert!(wrong.parse::<Decimal>().is_err(), "{wrong}");
    }
}

#[test]
fn an_identifier_keeps_its_uuid() {
    seeded(|dice| {
        let uuid = Uuid::from_u128(dice.u128(..));
        let id = Ii::from(uuid);
        assert_eq!((id.to_uuid(), id.root()), (Some(uuid), Some(&*uuid.to_string().to_uppercase())));
        assert_eq!(
            Ii::new(id.root().unwrap(), "1").to_uuid(),
            None,
            "with an extension the root is not the identifier"
        );
    });
    assert_eq!(Ii::null(NullFlavor::Masked).root(), None);
}

#[test]
fn a_value_displays_with_its_unit_and_a_null_as_its_flavor() {
    let unreadable = Pq::new(f64::NAN, "mg");
    let shown = [Pq::new(142, "/min"), Pq::new(3, "1"), Pq::null("ASKU".parse().unwrap()), unreadable];
    assert_eq!(shown.map(|quantity| quantity.to_string()), ["142 /min", "3", "[ASKU]", "[OTH]"]);
}
