//! Links the release `elco` command statically on GNU/Linux, where that is possible.
//!
//! Loading the C library takes longer than complementing a typical automaton. The usual
//! `crt-static` flag cannot be set for one binary from a manifest, and set for a whole build
//! it breaks procedural macros. So linker scripts stand in for the shared libraries.
//! The library is not affected. `ELCO_LINK_DYNAMIC=1` turns this off.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

const OPT_OUT: &str = "ELCO_LINK_DYNAMIC";

/// Puts the code of a small run together, so that far fewer pages are mapped for it.
/// The patterns match mangled names, and one that matches nothing does no harm.
const HOT_CODE: &str = "SECTIONS {
  .text.rare : { *(.text.*clap_* .text.*4elco8symbolic* .text.*oxidd* .text.*drift* .text.*heapsort*) }
  .text.usual : {
    *(.text.main .text.*4elco4main* .text.*4elco3cli* .text.*elco..cli* .text.*4elco6format* .text.*elco..format*)
    *(.text.*4elco9automaton* .text.*4elco8explicit* .text.*4elco12construction* .text.*elco*)
    *(.text.*hashbrown* .text.*indexmap* .text.*5alloc* .text.*alloc..* .text.*4core3ptr* .text.*core..iter*)
    *(.text.*4core4iter* .text.*4core3ops* .text.*4core4hash* .text.*4core3fmt* .text.*4core3str* .text.*memchr*)
    *(.text.*insertion_sort* .text.*4core5slice*)
  }
} INSERT BEFORE .text;
";

fn main() {
    println!("cargo::rerun-if-changed=build.rs\ncargo::rerun-if-env-changed={OPT_OUT}");
    let variable = |name| env::var(name).unwrap_or_default();
    let wanted = variable("CARGO_FEATURE_CLI") == "1"
        && variable("PROFILE") == "release"
        && variable("TARGET") == variable("HOST")
        && variable("TARGET").ends_with("linux-gnu")
        && variable(OPT_OUT).is_empty()
        // Whoever sets flags or a linker knows better.
        && variable("CARGO_ENCODED_RUSTFLAGS").is_empty()
        && variable("RUSTC_LINKER").is_empty();
    let folder = PathBuf::from(variable("OUT_DIR"));
    let [search, script] =
        ["-L{}", "-Wl,-T,{}/hot.ld"].map(|form| form.replace("{}", &variable("OUT_DIR")));
    let all = [&search, "-static", "-no-pie", &script];
    let works = |arguments: &&[&str]| wanted && links_and_runs(&folder, arguments).unwrap_or(false);
    // Not every linker takes the script.
    for argument in [&all[..], &all[..3]].into_iter().find(works).unwrap_or_default() {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
}

/// Tries the arguments on a program that unwinds and starts a thread.
fn links_and_runs(folder: &Path, arguments: &[&str]) -> io::Result<bool> {
    for library in ["c", "gcc_s", "m"] {
        let script = "GROUP(-l:libm.a -l:libc.a -l:libgcc_eh.a -l:libgcc.a)\n";
        fs::write(folder.join(format!("lib{library}.so")), script)?;
    }
    fs::write(folder.join("hot.ld"), HOT_CODE)?;
    let (source, program) = (folder.join("probe.rs"), folder.join("probe"));
    fs::write(&source, "fn main() { assert!(std::thread::spawn(|| panic!()).join().is_err()) }")?;
    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.arg(&source).arg("-o").arg(&program);
    rustc.args(arguments.iter().map(|argument| format!("-Clink-arg={argument}")));
    Ok(rustc.output()?.status.success() && Command::new(program).output()?.status.success())
}
