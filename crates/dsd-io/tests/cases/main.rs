//! Each oddity of each format, on a small input.

mod labels;
