use dsd_progress::Progress;

use crate::MarkovError;

dsd_progress::options! {
    /// The memory that a chain's methods may use, and who hears of their progress.
    Resources {
        /// The budget in bytes, checked before dense work starts. `None` leaves the limit to the system.
        max_memory: Option<u64>,
        /// Hears of progress, and may cancel.
        progress: Progress = Progress::default(),
    }
}

impl Resources {
    /// Checks that `matrices` square matrices of doubles fit at once.
    pub(crate) fn require(&self, state_count: usize, matrices: usize) -> Result<(), MarkovError> {
        let needed = matrix_bytes(state_count).saturating_mul(matrices as u64);
        let fits = match self.max_memory {
            Some(available) => needed <= available,
            None => usize::try_from(needed).is_ok_and(|bytes| {
                let mut probe = Vec::<u8>::new();
                let granted = probe.try_reserve_exact(bytes).is_ok();
                // An allocation that is never used may be optimised away, and then always succeeds.
                std::hint::black_box(&probe);
                granted
            }),
        };
        if fits {
            Ok(())
        } else {
            Err(MarkovError::OutOfMemory {
                state_count,
                needed,
                available: self.max_memory,
            })
        }
    }

    /// How many matrices to hold at once for work that is faster with more: what the budget allows, up
    /// to 2 GB.
    pub(crate) fn affordable(&self, state_count: usize) -> usize {
        (self.max_memory.unwrap_or(u64::MAX).min(2 << 30) / matrix_bytes(state_count)) as usize
    }
}

fn matrix_bytes(state_count: usize) -> u64 {
    (state_count as u64).saturating_pow(2).saturating_mul(8)
}
