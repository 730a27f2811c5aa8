//! The generator, the diff and the NHS importers, through the public API and the command.

mod checks;
mod command;
mod diff;
mod docs;
mod example_values;
mod files;
mod first_imports;
mod layout;
mod limits;
mod losses;
mod names;
mod nhs;
mod proof;
mod rules;
mod saved;
mod specs;
mod stability;
mod traps;
mod variants;
mod verdicts;
mod wire_form;
