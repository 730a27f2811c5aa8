//! Each pack's messages, as their users build, read and answer them.

mod ads;
mod bars;
mod cda;
mod ems;
mod ems_meaning;
mod ems_statements;
mod iuc;
mod iuc_guidance;
mod iuc_report;
mod narrative;
mod repeat_caller;
mod uec;
mod uec_guidance;

/// The example programs, whose messages the tests start from.
#[path = "../../examples"]
#[allow(dead_code, reason = "their `main`")]
mod programs {
    pub mod ads_call;
    pub mod ambulance_request;
    pub mod bars_validation;
    pub mod patient_care_report;
    pub mod repeat_caller;
    pub mod validation_request;
}
