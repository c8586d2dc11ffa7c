//! Notes and the progress bar, on standard error.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use dsd_io::terminal_safe;
use dsd_progress::{Note, Observer, Spelling};
use indicatif::{ProgressBar, ProgressStyle};

/// The bar is first drawn after this long too, so quick commands never show it.
const FRAME: Duration = Duration::from_millis(200);
const COUNTED: &str = "{spinner} {elapsed_precise} {bar:24} {percent:>3}% {wide_msg}";
const UNCOUNTED: &str = "{spinner} {elapsed_precise} {wide_msg}";

#[derive(Debug)]
pub(crate) struct Console {
    pub(crate) quiet: bool,
    /// `None` where no bar is wanted.
    bar: Mutex<Option<Bar>>,
}

/// Workers only store the stage; one thread draws it.
#[derive(Debug)]
struct Bar {
    widget: ProgressBar,
    stage: String,
    done: usize,
    total: usize,
}

impl Console {
    pub(crate) fn start(quiet: bool) -> io::Result<Arc<Self>> {
        let has_bar = !quiet && io::stderr().is_terminal();
        let bar = has_bar.then(|| Bar {
            widget: ProgressBar::no_length(),
            stage: "working".to_owned(),
            done: 0,
            total: 0,
        });
        let console = Arc::new(Self {
            quiet,
            bar: Mutex::new(bar),
        });
        if has_bar {
            let console = Arc::clone(&console);
            thread::Builder::new()
                .name("progress".to_owned())
                .spawn(move || {
                    thread::sleep(FRAME);
                    while console.draw() {
                        thread::sleep(FRAME);
                    }
                })?;
        }
        Ok(console)
    }

    pub(crate) fn print(&self, text: &str) {
        if self.quiet {
            return;
        }
        // A closed standard error is no reason to lose the result.
        let print = || drop(writeln!(io::stderr(), "note: {}", terminal_safe(text)));
        match &*self.bar() {
            Some(bar) if !bar.widget.message().is_empty() => bar.widget.suspend(print),
            _ => print(),
        }
    }

    /// Takes the bar off the screen for good.
    pub(crate) fn remove_bar(&self) {
        if let Some(bar) = self.bar().take() {
            bar.widget.finish_and_clear();
        }
    }

    /// Returns whether there is still a bar.
    fn draw(&self) -> bool {
        let Some(bar) = &*self.bar() else {
            return false;
        };
        let template = if bar.total == 0 { UNCOUNTED } else { COUNTED };
        bar.widget
            .set_style(ProgressStyle::with_template(template).expect("the templates are valid"));
        bar.widget.update(|state| {
            state.set_len(bar.total as u64);
            state.set_pos(bar.done as u64);
        });
        bar.widget.set_message(bar.stage.clone());
        true
    }

    fn bar(&self) -> MutexGuard<'_, Option<Bar>> {
        self.bar.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Observer for Console {
    fn note(&self, note: &Note) {
        self.print(&note.message.spell(Spelling::Flag));
    }

    fn report(&self, stage: &str, done: usize, total: usize) {
        if let Some(bar) = &mut *self.bar() {
            stage.clone_into(&mut bar.stage);
            (bar.done, bar.total) = (done, total);
        }
    }
}
