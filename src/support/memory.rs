//! How much memory the process has and may take, from Linux's `/proc` and cgroups.
//!
//! Elsewhere those files are missing and memory counts as unlimited.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::OnceLock;

/// A process of this size is never refused for what the machine has.
const ALWAYS_AVAILABLE: u64 = 16 << 20;

/// The bytes left before `limit`, the machine, the cgroup or `ulimit -v` is exhausted.
pub fn headroom(limit: Option<u64>) -> u64 {
    let Some(Usage { mapped, resident }) = usage() else { return limit.unwrap_or(u64::MAX) };
    static MACHINE: OnceLock<u64> = OnceLock::new();
    // A fifth is kept back for a hash table that doubles between two checks.
    let machine = || *MACHINE.get_or_init(|| resident + available() / 5 * 4);
    let ceiling = limit.unwrap_or(u64::MAX).min(machine().max(ALWAYS_AVAILABLE));
    // A full vector that doubles maps as much again as it holds.
    let unmapped = address_limit().map_or(u64::MAX, |most| most.saturating_sub(mapped + resident));
    ceiling.saturating_sub(resident).min(unmapped)
}

/// Whether [`headroom`] is 0. A small process is spared the look-ups.
pub fn is_exhausted(limit: Option<u64>) -> bool {
    let floor = ALWAYS_AVAILABLE.min(limit.unwrap_or(u64::MAX));
    resident().is_some_and(|resident| resident >= floor) && headroom(limit) == 0
}

pub fn resident() -> Option<u64> {
    Some(usage()?.resident)
}

/// The address space that `ulimit -v` still leaves, if it is set.
pub fn address_space_left() -> Option<u64> {
    Some(address_limit()?.saturating_sub(usage()?.mapped))
}

struct Usage {
    mapped: u64,
    resident: u64,
}

#[cfg(target_os = "linux")]
fn usage() -> Option<Usage> {
    let text = read_to_string("/proc/self/statm").ok()?;
    let page = rustix::param::page_size() as u64;
    let mut bytes = text.split(' ').map(|pages| Some(pages.parse::<u64>().ok()? * page));
    Some(Usage { mapped: bytes.next()??, resident: bytes.next()?? })
}

#[cfg(target_os = "linux")]
fn address_limit() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current
}

#[cfg(not(target_os = "linux"))]
fn usage() -> Option<Usage> {
    None
}

#[cfg(not(target_os = "linux"))]
fn address_limit() -> Option<u64> {
    None
}

fn available() -> u64 {
    let machine =
        field(Path::new("/proc/meminfo"), "MemAvailable:").map(|kilobytes| kilobytes << 10);
    let memberships = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let cgroup = cgroup_room(Path::new("/sys/fs/cgroup"), &memberships);
    machine.into_iter().chain(cgroup).min().unwrap_or(u64::MAX / 2)
}

/// The least room in the process's cgroups and their ancestors. The page cache counts as room.
fn cgroup_room(mount: &Path, memberships: &str) -> Option<u64> {
    let rooms = memberships.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, limit, used) = match controllers {
            "" => (mount.to_owned(), "memory.max", "anon "),
            "memory" => (mount.join("memory"), "memory.limit_in_bytes", "total_rss "),
            _ => return None,
        };
        let room = |group: &Path| {
            let folder = root.join(group);
            let used = field(&folder.join("memory.stat"), used).unwrap_or(0);
            Some(field(&folder.join(limit), "")?.saturating_sub(used))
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
    }
}
