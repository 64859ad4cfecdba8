//! How much memory the process has and may take, from Linux's `/proc` and cgroups.
//!
//! Elsewhere those files are missing and memory counts as unlimited.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::OnceLock;

/// A process of this size is never refused for what the machine has.
const ALWAYS_AVAILABLE: u64 = 16 << 20;

/// The bytes left before `limit`, the machine, a cgroup or a bound on mappings is exhausted.
pub fn headroom(limit: Option<u64>) -> u64 {
    let Some(usage) = usage() else { return limit.unwrap_or(u64::MAX) };
    static MACHINE: OnceLock<u64> = OnceLock::new();
    // A fifth is kept back for a hash table that doubles between two checks.
    let machine = || *MACHINE.get_or_init(|| usage.resident + available() / 5 * 4);
    let ceiling = limit.unwrap_or(u64::MAX).min(machine().max(ALWAYS_AVAILABLE));
    // A full vector that doubles maps as much again as it holds.
    let mappable = unmapped(&usage).map_or(u64::MAX, |room| room.saturating_sub(usage.resident));
    ceiling.saturating_sub(usage.resident).min(mappable)
}

/// Whether [`headroom`] is 0. A small process is spared the look-ups.
pub fn is_exhausted(limit: Option<u64>) -> bool {
    let floor = match rlimits() {
        [None, None] => ALWAYS_AVAILABLE.min(limit.unwrap_or(u64::MAX)),
        _ => 0,
    };
    resident().is_some_and(|resident| resident >= floor) && headroom(limit) == 0
}

pub fn resident() -> Option<u64> {
    Some(usage()?.resident)
}

/// Whether a mapping of `bytes`, such as a stack, would be granted even if little of it is used.
pub fn can_map(bytes: usize) -> bool {
    usage().and_then(|usage| unmapped(&usage)).is_none_or(|room| room > bytes as u64)
}

/// What `ulimit -v`, `ulimit -d` and strict overcommit still let the process map, if any applies.
fn unmapped(usage: &Usage) -> Option<u64> {
    static COMMITTABLE: OnceLock<Option<u64>> = OnceLock::new();
    let committable =
        *COMMITTABLE.get_or_init(|| Some(usage.writable + commit_room(Path::new("/proc"))?));
    let [address_space, data] = rlimits();
    let bounds =
        [(address_space, usage.mapped), (data, usage.writable), (committable, usage.writable)];
    bounds.into_iter().filter_map(|(most, used)| Some(most?.saturating_sub(used))).min()
}

struct Usage {
    mapped: u64,
    /// The private, writable part of what is mapped.
    writable: u64,
    resident: u64,
}

#[cfg(target_os = "linux")]
fn usage() -> Option<Usage> {
    let text = read_to_string("/proc/self/statm").ok()?;
    let page = rustix::param::page_size() as u64;
    let bytes = |field| Some(text.split(' ').nth(field)?.parse::<u64>().ok()? * page);
    Some(Usage { mapped: bytes(0)?, resident: bytes(1)?, writable: bytes(5)? })
}

/// `ulimit -v` and `ulimit -d`.
#[cfg(target_os = "linux")]
fn rlimits() -> [Option<u64>; 2] {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current)
}

#[cfg(not(target_os = "linux"))]
fn usage() -> Option<Usage> {
    None
}

#[cfg(not(target_os = "linux"))]
fn rlimits() -> [Option<u64>; 2] {
    [None, None]
}

fn available() -> u64 {
    let machine =
        field(Path::new("/proc/meminfo"), "MemAvailable:").map(|kilobytes| kilobytes << 10);
    let memberships = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let cgroup = cgroup_room(Path::new("/sys/fs/cgroup"), &memberships);
    machine.into_iter().chain(cgroup).min().unwrap_or(u64::MAX / 2)
}

/// What the kernel would still promise, if it refuses to promise more than it has.
fn commit_room(proc: &Path) -> Option<u64> {
    const STRICT: u64 = 2;
    field(&proc.join("sys/vm/overcommit_memory"), "").filter(|&mode| mode == STRICT)?;
    let kilobytes = |key| field(&proc.join("meminfo"), key);
    Some(kilobytes("CommitLimit:")?.saturating_sub(kilobytes("Committed_AS:")?) << 10)
}

/// The least room in the process's cgroups and their ancestors. The page cache counts as room.
///
/// Past `memory.high` a process is not killed, but throttled until it all but stands still.
fn cgroup_room(mount: &Path, memberships: &str) -> Option<u64> {
    let rooms = memberships.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, limits, used): (_, &[_], _) = if controllers.is_empty() {
            (mount.to_owned(), &["memory.max", "memory.high"], "anon ")
        } else if controllers.split(',').any(|controller| controller == "memory") {
            let joint = Some(mount.join(controllers)).filter(|folder| folder.exists());
            (joint.unwrap_or(mount.join("memory")), &["memory.limit_in_bytes"], "total_rss ")
        } else {
            return None;
        };
        let room = |group: &Path| {
            let folder = root.join(group);
            let most = limits.iter().filter_map(|limit| field(&folder.join(limit), "")).min()?;
            Some(most.saturating_sub(field(&folder.join("memory.stat"), used).unwrap_or(0)))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(room).min()
    });
    rooms.min()
}

/// The number after `key` at the start of a line.
fn field(file: &Path, key: &str) -> Option<u64> {
    let text = read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs::{create_dir_all, write};

    #[test]
    fn the_tightest_ancestor_bounds_a_cgroup() {
        let mount = tempfile::tempdir().unwrap();
        let path = |name: &str| mount.path().join(name);
        create_dir_all(path("jobs/one")).unwrap();
        create_dir_all(path("memory/old")).unwrap();
        write(path("jobs/one/memory.max"), "max\n").unwrap();
        write(path("jobs/memory.max"), "1000\n").unwrap();
        write(path("jobs/memory.stat"), "file 500\nanon 300\n").unwrap();
        write(path("memory/old/memory.limit_in_bytes"), "90\n").unwrap();
        assert_eq!(cgroup_room(mount.path(), "0::/jobs/one\n"), Some(700));
        assert_eq!(cgroup_room(mount.path(), "4:cpu:/x\n3:memory:/old\n"), Some(90));
        assert_eq!(cgroup_room(mount.path(), "0::/\n"), None);
        assert_eq!(cgroup_room(mount.path(), "3:cpu,memory:/old\n"), Some(90));
        create_dir_all(path("cpu,memory/old")).unwrap();
        write(path("cpu,memory/old/memory.limit_in_bytes"), "80\n").unwrap();
        assert_eq!(cgroup_room(mount.path(), "3:cpu,memory:/old\n"), Some(80));
        write(path("jobs/one/memory.high"), "600\n").unwrap();
        assert_eq!(cgroup_room(mount.path(), "0::/jobs/one\n"), Some(600));
    }

    #[test]
    fn the_commit_limit_counts_only_under_strict_overcommit() {
        let proc = tempfile::tempdir().unwrap();
        create_dir_all(proc.path().join("sys/vm")).unwrap();
        write(proc.path().join("meminfo"), "CommitLimit:  500 kB\nCommitted_AS: 200 kB\n").unwrap();
        for (mode, room) in [("0\n", None), ("1\n", None), ("2\n", Some(300 << 10))] {
            write(proc.path().join("sys/vm/overcommit_memory"), mode).unwrap();
            assert_eq!(commit_room(proc.path()), room);
        }
    }
}
