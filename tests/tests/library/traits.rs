//! The traits that the Rust API guidelines ask for. A type that loses one stops this from compiling.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use bluelight::*;

macro_rules! all_are {
    ($bounds:tt: $($type:ty),+ $(,)?) => {
        const _: fn() = || {
            all_are!(@check $bounds);
            $(check::<$type>();)+
        };
    };
    (@check [$($bounds:tt)+]) => {
        fn check<T: $($bounds)+>() {}
    };
}

all_are!([Clone + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static]:
    iuc::AmbulanceRequest, iuc::RepeatCallerQuery, iuc::RepeatCallerResponse, iuc::ambulance_request::Recipient,
    cda::ClinicalDocument, ems::PatientCareReport, uec::ValidationRequest, uec::ValidationResponse, ads::AdsBundle,
    fhir_stu3::Bundle, fhir_r4::Bundle, fhir::FhirString, fhir::Decimal, fhir::DateTime, fhir::Xhtml,
    v3::Ad, v3::Any, v3::Bl, v3::Cd, v3::Ed, v3::En, v3::Ii, v3::IvlTs, v3::Narrative, v3::Pq, v3::Timing, v3::Ts,
    Coded<iuc::value_sets::Sex>, NonEmpty<v3::Ii>, Element, Finding, Report, InvalidValue,
);
all_are!([Clone + Debug + Send + Sync + 'static]:
    Envelope, Options, Reading<iuc::AmbulanceRequest>, Rest, Validator, iuc::ambulance_request::Required,
);
all_are!([Copy + Debug + Eq + Hash + Send + Sync]:
    Detail, Kind, Severity, Syntax, v3::NullFlavor, v3::Precision, v3::TemplateIds, uec::case_flag::CaseFlagSubject,
);
all_are!([Eq + Hash]: Concept, Decimal, iuc::value_sets::Sex);
all_are!([Ord]: Severity, v3::Precision);
all_are!([Default]: Options, Rest, fhir_r4::Patient, iuc::repeat_caller_query::Query);
all_are!([Display]: Decimal, Finding, Kind, Severity, fhir::DateTime, v3::Ad, v3::Bl, v3::En, v3::Pq, v3::St, v3::Ts);
all_are!([FromStr<Err = InvalidValue>]: Decimal, fhir::Decimal, fhir::Xhtml, v3::NullFlavor, v3::Ts);
all_are!([Error + Send + Sync + 'static]: InvalidValue, Report);
