//! Progress reports and cancellation for the dsd crates.
