//! What the dsd crates tell their caller: progress, and [`Message`]s whose options any front end can spell.
//!
//! Implement [`Observer`], wrap it in a [`Progress`] and put that in a call's options. The default
//! [`Progress`] reports to nobody and never cancels.
//!
//! ```
//! use std::sync::Arc;
//! use dsd_progress::{Cancelled, Observer, Progress};
//!
//! struct Impatient;
//! impl Observer for Impatient {
//!     fn is_cancelled(&self) -> bool {
//!         true
//!     }
//! }
//!
//! assert_eq!(Progress::default().stage("solving", 10).advance(1), Ok(()));
//! let progress = Progress::new(Arc::new(Impatient));
//! assert_eq!(progress.stage("solving", 10).advance(1), Err(Cancelled));
//! ```

mod bytes;
mod message;
mod options;
mod parameter;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

pub use bytes::Bytes;
pub use message::{Message, Note, Remedy, Severity, Spelling};
pub use parameter::Parameter;

/// Hears how a long call is going, and may stop it. Any worker thread may call it.
pub trait Observer: Send + Sync {
    /// `done` of the `total` steps of `stage` are finished. A `total` of 0 means that it is unknown.
    fn report(&self, stage: &str, done: usize, total: usize) {
        let _ = (stage, done, total);
    }

    /// There is something that the user should know. The call also returns it with its result.
    fn note(&self, note: &Note) {
        let _ = note;
    }

    /// Whether the call should stop at its next step and return [`Cancelled`].
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// The observer asked the call to stop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

/// A cheap, clonable handle on an [`Observer`], or on none.
#[derive(Clone, Default)]
pub struct Progress {
    observer: Option<Arc<dyn Observer>>,
    muted: bool,
}

impl Progress {
    /// A handle that reports to `observer`.
    pub fn new(observer: Arc<dyn Observer>) -> Self {
        Self {
            observer: Some(observer),
            muted: false,
        }
    }

    /// A handle that can still be cancelled but reports nothing: for the inner calls of a loop that
    /// reports its own steps.
    #[must_use]
    pub fn muted(&self) -> Self {
        Self {
            observer: self.observer.clone(),
            muted: true,
        }
    }

    /// Starts a stage of `total` steps (0 if unknown).
    pub fn stage<'a>(&'a self, name: &'a str, total: usize) -> Stage<'a> {
        self.report(name, 0, total);
        Stage {
            progress: self,
            name,
            total,
            done: AtomicUsize::new(0),
        }
    }

    /// Asks whether to go on, and reports nothing.
    ///
    /// # Errors
    /// [`Cancelled`] if the observer wants the call to stop.
    pub fn check(&self) -> Result<(), Cancelled> {
        match &self.observer {
            Some(observer) if observer.is_cancelled() => Err(Cancelled),
            _ => Ok(()),
        }
    }

    /// Says that `done` of the `total` steps of the stage `name` are finished.
    pub fn report(&self, name: &str, done: usize, total: usize) {
        if let (Some(observer), false) = (&self.observer, self.muted) {
            observer.report(name, done, total);
        }
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let observed = self.observer.is_some();
        formatter
            .debug_struct("Progress")
            .field("observed", &observed)
            .finish_non_exhaustive()
    }
}

/// The step counter of one stage. Threads may share it.
#[derive(Debug)]
pub struct Stage<'a> {
    progress: &'a Progress,
    name: &'a str,
    total: usize,
    done: AtomicUsize,
}

impl Stage<'_> {
    /// Counts `steps` more as finished.
    ///
    /// # Errors
    /// [`Cancelled`] if the observer wants the call to stop.
    pub fn advance(&self, steps: usize) -> Result<(), Cancelled> {
        let before = self.done.fetch_add(steps, Ordering::Relaxed);
        let done = match self.total {
            0 => before.saturating_add(steps),
            total => before.saturating_add(steps).min(total),
        };
        self.progress.report(self.name, done, self.total);
        self.progress.check()
    }
}
