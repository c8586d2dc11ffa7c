//! Worked cases and reference values, a module for each topic.

mod links;
