//! The generator, the diff and the NHS importers, through the public API and the command.

mod checks;
mod command;
mod diff;
mod docs;
mod layout;
mod nhs;
mod saved;
mod specs;
mod stability;
mod traps;
mod wire_form;
