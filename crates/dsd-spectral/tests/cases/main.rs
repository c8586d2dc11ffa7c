//! Reference values, closed forms and bad input.

mod accuracy;
mod expected;
mod fixtures;
mod large;
mod refusals;
mod sparse;
