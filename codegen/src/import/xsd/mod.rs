//! Reads XML Schema into model tables.
