//! Reference values, closed forms and bad input.

mod expected;
mod fixtures;
mod large;
mod refusals;
