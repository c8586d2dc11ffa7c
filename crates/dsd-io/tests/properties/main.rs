//! Laws of the readers and writers. `PROPTEST_CASES` scales them.

mod columns;
mod dialects;
mod labels;
mod names;
mod numbers;
mod round_trips;
