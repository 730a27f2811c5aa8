//! The static tables that generated code is made of, and the helpers that it calls.
//!
//! This is no public API: it changes in step with the generator.
#![allow(missing_docs)]

mod codes;
mod model;
mod pattern;
mod row;
mod test;

pub use codes::{Binding, CodeList, Member, Status, Strength};
pub use model::{Family, KindTables, Model, Root};
pub use pattern::{Check, Form, Pattern, Simple};
pub use row::{MANY, Role, Row, Shape};
pub use test::{Path, Rule, Step, Test};

pub use crate::Severity;
pub use crate::cda::respell;
pub use crate::message::rewrite;
pub use crate::sample::{check, instance, passes};
pub use crate::typed::{Reader, Writer, construct, named};
