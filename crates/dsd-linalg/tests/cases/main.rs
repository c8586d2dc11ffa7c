//! Closed forms and past faults.

mod reduction;
