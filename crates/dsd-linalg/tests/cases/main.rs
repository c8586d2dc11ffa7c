//! Closed forms and past faults.

#[path = "../properties/every_path.rs"]
mod every_path;
mod reduction;
