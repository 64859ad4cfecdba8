//! Runs the command in a shell.

use crate::common::path;
use assert_cmd::Command;
use std::os::unix::fs::symlink;
use std::path::Path;

pub const ELCO: &str = env!("CARGO_BIN_EXE_elco");

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

/// Runs a shell line in a scratch folder that has `models`, with `elco` on the path.
pub fn shell_in(folder: &Path, line: &str, input: &str) -> Run {
    let _ = symlink(path("models"), folder.join("models"));
    let bin = Path::new(ELCO).parent().unwrap().display();
    let mut command = Command::new("bash");
    command.args(["-o", "pipefail", "-c", line]).current_dir(folder).write_stdin(input);
    let output =
        command.env("PATH", format!("{bin}:{}", std::env::var("PATH").unwrap())).output().unwrap();
    let [out, err] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Run { code: output.status.code().unwrap(), out, err }
}

pub fn shell(line: &str, input: &str) -> Run {
    shell_in(tempfile::tempdir().unwrap().path(), line, input)
}
