//! Laws that hold on every graph, as seeded property tests, a module for each topic.

mod clusters;
mod contrast;
mod function;
mod links;
