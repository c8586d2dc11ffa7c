//! Laws that every distance obeys, on seeded awkward graphs.

mod axioms;
mod definitions;
mod invariance;
mod support;
mod truncation;
