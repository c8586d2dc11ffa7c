//! What every command is given: the global flags, the notes and the progress bar.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context as _, Result};
use dsd_io::Report;
use dsd_progress::Progress;
use dsd_spectral::{Evidence, Settings};

use crate::console::Console;
use crate::flags::GlobalFlags;
use crate::memory;

/// A network of many components can bring a note from each.
const MAX_SOLVER_NOTES: usize = 6;

#[derive(Debug)]
pub(crate) struct Context {
    pub(crate) flags: GlobalFlags,
    console: Arc<Console>,
    solver_notes: Mutex<BTreeSet<String>>,
}

impl Context {
    pub(crate) fn start(flags: &GlobalFlags) -> Result<Self> {
        rayon::ThreadPoolBuilder::new()
            .num_threads(flags.threads.map_or(0, usize::from))
            .build_global()
            .context("cannot start the worker threads; ask for fewer with --threads")?;
        Ok(Self {
            flags: flags.clone(),
            console: Console::start(flags.quiet)?,
            solver_notes: Mutex::default(),
        })
    }

    /// The solver, the seed, the progress bar, and the memory that is free at this moment.
    pub(crate) fn settings(&self) -> Settings {
        Settings::default()
            .solver(self.flags.solver)
            .seed(self.flags.seed)
            .max_memory(memory::budget(self.flags.max_memory))
            .progress(self.progress())
    }

    pub(crate) fn progress(&self) -> Progress {
        Progress::new(self.console.clone())
    }

    /// Refuses `work` if it needs more `bytes` than are free.
    pub(crate) fn require_memory(&self, bytes: f64, work: &str, remedy: &str) -> Result<()> {
        match memory::budget(self.flags.max_memory) {
            Some(free) if bytes > free as f64 => {
                Err(memory::shortage(work, bytes as u64, free, remedy))
            }
            _ => Ok(()),
        }
    }

    /// Tells the user something, unless `--quiet` is given.
    pub(crate) fn note(&self, text: impl AsRef<str>) {
        self.console.note(text.as_ref());
    }

    /// Says how a file was read.
    pub(crate) fn note_report(&self, report: &Report) {
        self.note(format!("read {}", report.summary()));
        report.notes.iter().for_each(|note| self.note(note));
    }

    /// Passes on what a solver has to say, each note once.
    pub(crate) fn note_evidence(&self, evidence: &Evidence) {
        self.note_all(&evidence.notes);
    }

    /// Passes on a library's notes, each once.
    pub(crate) fn note_all(&self, notes: &[String]) {
        let mut seen = self
            .solver_notes
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        for note in notes {
            if seen.len() > MAX_SOLVER_NOTES || !seen.insert(note.clone()) {
                continue;
            }
            self.note(if seen.len() > MAX_SOLVER_NOTES {
                "further notes of this kind are left out"
            } else {
                note
            });
        }
    }

    /// Makes way for results on the terminal.
    pub(crate) fn remove_bar(&self) {
        self.console.remove_bar();
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        self.remove_bar();
    }
}
