//! Tests of the workspace as a whole, and of the tasks.

mod cycles;
mod layers;
mod reproduce;
mod threads;
