//! Stops at once on a signal, even inside a long factorisation, and leaves no partial file.

/// Call before any other thread starts: they inherit the blocked signals.
#[cfg(unix)]
pub(crate) fn install() -> std::io::Result<()> {
    use nix::sys::signal::{SigSet, Signal, raise};

    // What was ignored must stay so: a script ignores SIGINT for its background jobs, and nohup SIGHUP.
    // Only Linux tells, and only Linux would deliver an ignored signal that is blocked.
    let mut stops: SigSet = [Signal::SIGINT, Signal::SIGTERM]
        .into_iter()
        .filter(|&signal| is_ignored(signal as u32) != Some(true))
        .collect();
    if is_ignored(Signal::SIGHUP as u32) == Some(false) {
        stops.add(Signal::SIGHUP);
    }
    // With SIGXFSZ blocked, a write past the limit on file size is an ordinary error.
    (stops | Signal::SIGXFSZ).thread_block()?;
    std::thread::Builder::new()
        .name("signals".to_owned())
        .spawn(move || {
            let Ok(signal) = stops.wait() else { return };
            dsd_io::remove_pending_files();
            // Dying of the signal itself, and not by an exit status, lets a shell stop its loop.
            let _ = SigSet::from(signal)
                .thread_unblock()
                .and_then(|()| raise(signal));
            std::process::exit(128 + signal as i32);
        })?;
    Ok(())
}

#[cfg(unix)]
fn is_ignored(signal: u32) -> Option<bool> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status
        .lines()
        .find_map(|line| line.strip_prefix("SigIgn:"))?;
    Some(u64::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1) & 1 == 1)
}

#[cfg(not(unix))]
pub(crate) fn install() -> std::io::Result<()> {
    let stop = || {
        dsd_io::remove_pending_files();
        std::process::exit(130);
    };
    ctrlc::set_handler(stop).map_err(std::io::Error::other)
}
