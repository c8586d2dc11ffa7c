//! Progress on standard error: a line for each run, and on a terminal a spinner with its stage.

use std::time::{Duration, Instant};

use dsd_io::terminal_safe;
use dsd_progress::Observer;
use indicatif::{ProgressBar, ProgressStyle};

#[derive(Debug)]
pub(super) struct Console(ProgressBar);

impl Console {
    pub(super) fn start() -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed:>4} {prefix}  {wide_msg}");
        let bar = ProgressBar::new_spinner().with_style(style.expect("the template is valid"));
        bar.enable_steady_tick(Duration::from_millis(120));
        Self(bar)
    }

    /// Shows `name` while `work` runs, and then how long it took if it succeeded.
    pub(super) fn during<T, E>(
        &self,
        name: &str,
        work: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        let start = Instant::now();
        self.0.set_prefix(name.to_owned());
        self.0.set_message("");
        let outcome = work()?;
        self.say(&format!("{:6.1} s  {name}", start.elapsed().as_secs_f64()));
        Ok(outcome)
    }

    pub(super) fn say(&self, text: &str) {
        self.0.suspend(|| eprintln!("{}", terminal_safe(text)));
    }

    pub(super) fn stop(&self) {
        self.0.finish_and_clear();
    }
}

impl Observer for Console {
    fn report(&self, stage: &str, done: usize, total: usize) {
        self.0.set_message(match total {
            0 => stage.to_owned(),
            _ => format!("{stage} {done}/{total}"),
        });
    }
}
