//! Reference values, closed forms and bad input.

mod accuracy;
mod diffusion;
mod expected;
mod fixtures;
mod large;
mod refusals;
mod sparse;
