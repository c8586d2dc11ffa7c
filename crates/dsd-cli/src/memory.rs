//! How much more memory this process may take.

use std::path::Path;
use std::str::FromStr;
use std::{fmt, fs};

/// Address space that the allocator reserves beyond what it hands out.
const ALLOCATOR_RESERVE: u64 = 64 << 20;

/// A size as people write it: `512M`, `8GB`, `1.5GiB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bytes(pub(crate) u64);

impl FromStr for Bytes {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const ADVICE: &str = "write a size such as 500MB, 8GB or 1.5GiB";
        let text = text.to_ascii_lowercase();
        let number = text.trim_end_matches(char::is_alphabetic);
        let unit = &text[number.len()..];
        let unit = unit.strip_suffix('b').unwrap_or(unit);
        let (prefix, base) = unit
            .strip_suffix('i')
            .map_or((unit, 1000_f64), |prefix| (prefix, 1024.0));
        let power = ["", "k", "m", "g", "t"]
            .iter()
            .position(|&known| known == prefix)
            .ok_or(ADVICE)?;
        let bytes = number.trim().parse::<f64>().map_err(|_| ADVICE)? * base.powi(power as i32);
        if bytes >= 1.0 {
            Ok(Self(bytes as u64))
        } else {
            Err(ADVICE)
        }
    }
}

impl fmt::Display for Bytes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = self.0 as f64;
        match [(1e12, "TB"), (1e9, "GB"), (1e6, "MB"), (1e3, "kB")]
            .iter()
            .find(|(size, _)| bytes >= *size)
        {
            Some((size, unit)) => write!(formatter, "{:.1} {unit}", bytes / size),
            None => write!(formatter, "{bytes} bytes"),
        }
    }
}

/// The refusal of `work` that does not fit.
pub(crate) fn shortage(work: &str, needed: u64, available: u64, remedy: &str) -> anyhow::Error {
    anyhow::anyhow!(
        "{work} needs {} of memory, but {} is available; {remedy}",
        Bytes(needed),
        Bytes(available)
    )
}

/// The least of the free memory and of the room under each hard limit, where any is known.
/// `requested` takes the place of the free memory, which is only the system's estimate.
pub(crate) fn budget(requested: Option<Bytes>) -> Option<u64> {
    budget_under(Path::new("/"), requested)
}

fn budget_under(root: &Path, requested: Option<Bytes>) -> Option<u64> {
    let meminfo = read(&root.join("proc/meminfo"));
    let kibibytes = |key| field(&meminfo, key).map(|size| size << 10);
    let installed =
        kibibytes("MemTotal:").map(|total| total + kibibytes("SwapTotal:").unwrap_or(0));
    let free = requested
        .map(|size| size.0)
        .or_else(|| kibibytes("MemAvailable:"));
    [free, installed, cgroup_room(root), process_room(root)]
        .into_iter()
        .flatten()
        .min()
}

/// Containers and batch schedulers set these. A limit on any group above ours binds too.
fn cgroup_room(root: &Path) -> Option<u64> {
    let room_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, limit, usage, cache) = if controllers.is_empty() {
            (
                "sys/fs/cgroup",
                "memory.max",
                "memory.current",
                ["active_file", "inactive_file"],
            )
        } else if controllers
            .split(',')
            .any(|controller| controller == "memory")
        {
            let cache = ["total_active_file", "total_inactive_file"];
            (
                "sys/fs/cgroup/memory",
                "memory.limit_in_bytes",
                "memory.usage_in_bytes",
                cache,
            )
        } else {
            return None;
        };
        let room_in = |group: &Path| {
            let folder = root.join(mount).join(group);
            let number = |file| read(&folder.join(file)).trim().parse::<u64>().ok();
            let limit = number(limit)?;
            // The usage counts cached files, which the kernel gives up on demand.
            let statistics = read(&folder.join("memory.stat"));
            let cached = cache.iter().filter_map(|key| field(&statistics, key)).sum();
            Some(limit.saturating_sub(number(usage).unwrap_or(0).saturating_sub(cached)))
        };
        Path::new(group.trim_start_matches('/'))
            .ancestors()
            .filter_map(room_in)
            .min()
    };
    read(&root.join("proc/self/cgroup"))
        .lines()
        .filter_map(room_of)
        .min()
}

/// The room under `ulimit -v` and `ulimit -d`.
#[cfg(unix)]
fn process_room(root: &Path) -> Option<u64> {
    use rustix::process::{Resource, getrlimit};

    let room = |(resource, key)| {
        let limit = getrlimit(resource).current?;
        let used = field(&read(&root.join("proc/self/status")), key).unwrap_or(0) << 10;
        Some(limit.saturating_sub(used + ALLOCATOR_RESERVE))
    };
    [(Resource::As, "VmSize:"), (Resource::Data, "VmData:")]
        .into_iter()
        .filter_map(room)
        .min()
}

#[cfg(not(unix))]
fn process_room(_: &Path) -> Option<u64> {
    None
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

/// The number after `key` at the start of a line.
fn field(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| {
        let mut words = line.split_whitespace();
        if words.next()? == key {
            words.next()?.parse().ok()
        } else {
            None
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn budget_with(files: &[(&str, &str)], requested: Option<u64>) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let meminfo = (
            "proc/meminfo",
            "MemTotal: 2000 kB\nMemAvailable: 1000 kB\nSwapTotal: 0 kB\n",
        );
        for (name, text) in files.iter().chain([&meminfo]) {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        budget_under(root.path(), requested.map(Bytes))
    }

    #[test]
    fn a_request_replaces_the_free_memory_but_cannot_exceed_the_machine() {
        assert_eq!(budget_with(&[], None), Some(1_024_000));
        assert_eq!(budget_with(&[], Some(1_500_000)), Some(1_500_000));
        assert_eq!(budget_with(&[], Some(9_000_000)), Some(2_048_000));
    }

    #[test]
    fn a_parent_group_binds_and_its_cache_is_free() {
        let files = [
            ("proc/self/cgroup", "0::/jobs/7\n"),
            ("sys/fs/cgroup/jobs/7/memory.max", "max\n"),
            ("sys/fs/cgroup/jobs/memory.max", "5000\n"),
            ("sys/fs/cgroup/jobs/memory.current", "3000\n"),
            (
                "sys/fs/cgroup/jobs/memory.stat",
                "anon 1\ninactive_file 700\nactive_file 300\n",
            ),
        ];
        assert_eq!(budget_with(&files, Some(9000)), Some(3000));
    }

    #[test]
    fn a_version_1_container_sees_its_own_group_at_the_mount() {
        let files = [
            (
                "proc/self/cgroup",
                "5:cpu,cpuacct:/docker/a\n4:memory:/docker/a\n",
            ),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "5000\n"),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "1000\n"),
        ];
        assert_eq!(budget_with(&files, None), Some(4000));
    }

    #[test]
    fn sizes_are_read_as_people_write_them() {
        for (text, bytes) in [
            ("123", 123),
            ("8G", 8_000_000_000),
            ("1.5 kb", 1500),
            ("2MiB", 2 << 20),
        ] {
            assert_eq!(text.parse(), Ok(Bytes(bytes)), "{text}");
        }
        for text in ["", "GB", "0", "-1G", "nan", "inf", "3 bananas"] {
            assert!(text.parse::<Bytes>().is_err(), "{text}");
        }
    }
}
