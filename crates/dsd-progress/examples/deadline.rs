//! Prints the progress of a long call, and stops it at a deadline.
//!
//! `cargo run -p dsd-progress --example deadline`

use std::sync::Arc;
use std::time::{Duration, Instant};

use dsd_progress::{Cancelled, Observer, Progress};

struct Deadline(Instant);

impl Observer for Deadline {
    fn report(&self, stage: &str, done: usize, total: usize) {
        println!("{stage}: {done} of {total}");
    }

    fn is_cancelled(&self) -> bool {
        Instant::now() > self.0
    }
}

fn long_call(progress: &Progress) -> Result<(), Cancelled> {
    let stage = progress.stage("sleeping", 100);
    for _ in 0..100 {
        std::thread::sleep(Duration::from_millis(20));
        stage.advance(1)?;
    }
    Ok(())
}

fn main() {
    let deadline = Deadline(Instant::now() + Duration::from_millis(100));
    match long_call(&Progress::new(Arc::new(deadline))) {
        Ok(()) => println!("finished in time"),
        Err(Cancelled) => println!("stopped at the deadline"),
    }
}
