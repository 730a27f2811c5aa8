//! The runtime under generated crates.
