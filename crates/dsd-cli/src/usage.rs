//! Mistakes on the command line that clap cannot see by itself.

use std::fmt;

/// Ends the program with exit status 2.
#[derive(Debug)]
pub(crate) struct UsageError(String);

/// An error that blames the flags, not the input. Check for these before reading any file.
pub(crate) fn usage(message: impl Into<String>) -> anyhow::Error {
    UsageError(message.into()).into()
}

impl fmt::Display for UsageError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for UsageError {}
