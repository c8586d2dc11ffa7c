//! Laws of the generators and of the shared strategies.

mod generators;
mod strategies;
