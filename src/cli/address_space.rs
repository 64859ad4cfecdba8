//! Lets the BDD engine start under `ulimit -v`.

/// oxidd reserves 1 GiB of stack for a worker that elco never uses, unless the environment
/// says otherwise. Changing one's own environment is unsafe, so the process starts anew.
#[cfg(target_os = "linux")]
pub fn shrink_bdd_worker() {
    use rustix::process::{Resource, getrlimit};
    use std::os::unix::process::CommandExt;
    const VARIABLE: &str = "OXIDD_STACK_SIZE";
    let is_limited = |resource| getrlimit(resource).current.is_some();
    if (is_limited(Resource::As) || is_limited(Resource::Data))
        && std::env::var_os(VARIABLE).is_none()
        && let Ok(program) = std::env::current_exe()
    {
        let mut command = std::process::Command::new(program);
        // The C library would reserve 64 MiB of heap for each thread, too.
        command
            .args(std::env::args_os().skip(1))
            .env(VARIABLE, "1048576")
            .env("MALLOC_ARENA_MAX", "2");
        // If this fails, the engine reports the lack of address space when it is needed.
        let _ = command.exec();
    }
}

#[cfg(not(target_os = "linux"))]
pub fn shrink_bdd_worker() {}
