//! Laws of progress reports and cancellation.

use std::sync::{Arc, Mutex};

use dsd_progress::{Cancelled, Observer, Progress};
use dsd_synth::strategies::config;
use proptest::collection::vec;
use proptest::prelude::*;

/// Records each count, and cancels once it has heard `patience` of them.
struct Recorder {
    counts: Mutex<Vec<usize>>,
    patience: usize,
}

impl Observer for Recorder {
    fn report(&self, _: &str, done: usize, _: usize) {
        self.counts.lock().unwrap().push(done);
    }

    fn is_cancelled(&self) -> bool {
        self.counts.lock().unwrap().len() >= self.patience
    }
}

fn recorded(patience: usize) -> (Arc<Recorder>, Progress) {
    let recorder = Arc::new(Recorder {
        counts: Mutex::default(),
        patience,
    });
    (recorder.clone(), Progress::new(recorder))
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn reports_are_running_sums_capped_at_a_known_total(steps in vec(0..9usize, 0..12), total in 0..40usize) {
        let (recorder, progress) = recorded(usize::MAX);
        let stage = progress.stage("counting", total);
        for &step in &steps {
            stage.advance(step)?;
        }
        let cap = if total == 0 { usize::MAX } else { total };
        let sums: Vec<_> = (0..=steps.len()).map(|end| steps[..end].iter().sum::<usize>().min(cap)).collect();
        prop_assert_eq!(&*recorder.counts.lock().unwrap(), &sums);
    }

    #[test]
    fn threads_lose_no_step(threads in 1..5usize, steps in 1..50usize) {
        let (recorder, progress) = recorded(usize::MAX);
        let stage = progress.stage("counting", 0);
        std::thread::scope(|scope| {
            for _ in 0..threads {
                scope.spawn(|| (0..steps).try_for_each(|_| stage.advance(1)));
            }
        });
        let mut counts = recorder.counts.lock().unwrap().clone();
        counts.sort_unstable();
        prop_assert_eq!(counts, (0..=threads * steps).collect::<Vec<_>>());
    }

    #[test]
    fn a_cancelled_call_stops_at_its_next_step(patience in 2..20usize) {
        let (_, progress) = recorded(patience);
        let stage = progress.stage("counting", 0);
        let finished = (0..100).take_while(|_| stage.advance(1).is_ok()).count();
        prop_assert_eq!(finished, patience - 2);
    }

    #[test]
    fn a_muted_handle_is_silent_but_can_be_cancelled(steps in 0..9usize, cancelled in any::<bool>()) {
        let (recorder, progress) = recorded(usize::from(!cancelled));
        let outcome = progress.muted().stage("counting", 9).advance(steps);
        prop_assert_eq!(outcome, if cancelled { Err(Cancelled) } else { Ok(()) });
        prop_assert!(recorder.counts.lock().unwrap().is_empty());
    }
}
