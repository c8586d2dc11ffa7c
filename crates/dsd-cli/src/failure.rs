//! Turns an error into a message and an exit status.

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use anyhow::Error;
use dsd_eval::EvalError;
use dsd_io::{IoError, terminal_safe};
use dsd_spectral::SpectralError;

use crate::memory::shortage;
use crate::usage::{UsageError, usage};

/// 1 for bad input or failed numerics, 2 for bad usage, and 0 if the reader merely stopped reading.
pub(crate) fn report(error: Error) -> ExitCode {
    let mut causes = error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>());
    if !error.is::<IoError>() && causes.any(|cause| cause.kind() == ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    let error = in_terms_of_flags(&error).unwrap_or(error);
    let (code, hint) = if error.is::<UsageError>() {
        (2, "\n\nFor more information, try '--help'.")
    } else {
        (1, "")
    };
    let _ = writeln!(
        io::stderr(),
        "error: {}{hint}",
        terminal_safe(&describe(&error))
    );
    ExitCode::from(code)
}

/// The libraries know no flags, so their remedies are restated here.
fn in_terms_of_flags(error: &Error) -> Option<Error> {
    let spectral = error.chain().find_map(|cause| match cause.downcast_ref() {
        Some(EvalError::Spectral(inner)) => Some(inner),
        _ => cause.downcast_ref(),
    });
    match spectral? {
        SpectralError::OutOfMemory {
            job,
            needed,
            available,
            ..
        } if job.contains("nearly disconnected") => Some(shortage(
            job,
            *needed,
            *available,
            "cut the weakest edges with --min-weight and add --components all",
        )),
        SpectralError::OutOfMemory {
            job,
            needed,
            available,
            ..
        } => Some(shortage(
            job,
            *needed,
            *available,
            "use a small --dims, such as --dims 100, or a small --sketch, or ask dsd pairs for just the pairs that you need",
        )),
        SpectralError::TooManyDims { dims, most } => Some(Error::msg(format!(
            "--dims {dims} is too many: the connected component in use allows at most {most}, one fewer than its nodes"
        ))),
        cause @ SpectralError::UnsupportedSolver { .. } => {
            Some(usage(format!("--solver: {cause}")))
        }
        _ => None,
    }
}

/// The chain of causes, without those that an outer message already quotes.
fn describe(error: &Error) -> String {
    error
        .chain()
        .skip(1)
        .map(ToString::to_string)
        .fold(error.to_string(), |text, cause| {
            if text.contains(&cause) {
                text
            } else {
                format!("{text}: {cause}")
            }
        })
}
