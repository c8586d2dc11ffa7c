//! The machine, as far as the system tells.

use std::env::consts::{ARCH, OS};

/// The value after `key` in a Linux status file.
fn field(file: &str, key: &str) -> Option<String> {
    let text = std::fs::read_to_string(file).ok()?;
    let line = text.lines().find(|line| line.starts_with(key))?;
    Some(line.split_once(':')?.1.trim().to_owned())
}

/// The installed bytes. What is free would let other programs sway the choice of route.
pub(super) fn memory() -> Option<u64> {
    let total = field("/proc/meminfo", "MemTotal")?;
    Some(total.strip_suffix(" kB")?.parse::<u64>().ok()? << 10)
}

pub(super) fn describe() -> String {
    let parts = [
        field("/proc/cpuinfo", "model name"),
        Some(format!("{} threads", rayon::current_num_threads())),
        memory().map(|bytes| dsd_progress::Bytes(bytes).to_string()),
        Some(format!("{OS} on {ARCH}")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
