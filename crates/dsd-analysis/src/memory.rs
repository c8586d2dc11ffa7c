//! How much more memory this process may take.

use std::fs;
use std::path::Path;

/// Address space that the allocator reserves beyond what it hands out.
const ALLOCATOR_RESERVE: u64 = 64 << 20;

/// The least of the free memory and of the room under each hard limit, where any is known.
/// `requested` takes the place of the free memory, which is only the system's estimate.
pub(crate) fn budget(requested: Option<u64>) -> Option<u64> {
    budget_under(Path::new("/"), requested)
}

fn budget_under(root: &Path, requested: Option<u64>) -> Option<u64> {
    let (free, installed) = system_memory(root);
    let wanted = requested.or(free);
    let limits = [wanted, installed, cgroup_room(root), process_room(root)];
    limits.into_iter().flatten().min()
}

/// The memory that is free, and all that is installed, swap included.
#[cfg(target_os = "linux")]
fn system_memory(root: &Path) -> (Option<u64>, Option<u64>) {
    let meminfo = read(&root.join("proc/meminfo"));
    let bytes = |key| field(&meminfo, key).map(|kibibytes| kibibytes << 10);
    let installed = bytes("MemTotal:").map(|total| total + bytes("SwapTotal:").unwrap_or(0));
    (bytes("MemAvailable:"), installed)
}

#[cfg(not(target_os = "linux"))]
fn system_memory(_: &Path) -> (Option<u64>, Option<u64>) {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    // An unsupported system reports 0. Swap grows on demand here, so it sets no limit.
    let free = system.available_memory();
    ((free > 0).then_some(free), None)
}

/// Under `ulimit -v`, makes the threads share one allocator arena: each arena reserves 64 MiB of
/// address space, so a few dozen threads would leave none for the work.
pub(crate) fn spare_address_space() {
    #[cfg(unix)]
    if rustix::process::getrlimit(rustix::process::Resource::As)
        .current
        .is_some()
    {
        dsd_linalg::limit_allocator_arenas(1);
    }
}

/// Containers and batch schedulers set these. A limit on any group above ours binds too.
fn cgroup_room(root: &Path) -> Option<u64> {
    let room_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, [limit, usage], cache) = if controllers.is_empty() {
            let files = ["memory.max", "memory.current"];
            ("sys/fs/cgroup", files, ["active_file", "inactive_file"])
        } else if controllers.split(',').any(|name| name == "memory") {
            let files = ["memory.limit_in_bytes", "memory.usage_in_bytes"];
            let cache = ["total_active_file", "total_inactive_file"];
            ("sys/fs/cgroup/memory", files, cache)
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
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        groups.filter_map(room_in).min()
    };
    let memberships = read(&root.join("proc/self/cgroup"));
    memberships.lines().filter_map(room_of).min()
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
    let limits = [(Resource::As, "VmSize:"), (Resource::Data, "VmData:")];
    limits.into_iter().filter_map(room).min()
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
        words.next().filter(|&first| first == key)?;
        words.next()?.parse().ok()
    })
}

#[cfg(all(test, target_os = "linux"))]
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
        budget_under(root.path(), requested)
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
}
