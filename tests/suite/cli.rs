//! The command: output lines, exit codes, files and pipes.

use crate::common::{families, files, path};
use crate::shell::{ELCO, Run, shell, shell_in};
use serde_json::{Value, json};
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Stdio;

#[test]
fn answers_have_their_lines_and_exit_codes() {
    for (line, code, out) in [
        ("elco universal models/excluded-middle.hoa", 0, "universal\n"),
        ("elco universal < models/often-a.hoa", 1, "not universal\ncounterexample: cycle{!a}\n"),
        ("elco empty - < models/often-a.hoa", 1, "not empty\ncounterexample: cycle{a}\n"),
        ("elco complement models/excluded-middle.hoa | elco empty --engine symbolic", 0, "empty\n"),
        ("cat models/excluded-middle.hoa{,} | elco universal", 0, "universal\nuniversal\n"),
        (
            "elco universal models/{often-a,excluded-middle}.hoa",
            1,
            "not universal\ncounterexample: cycle{!a}\nuniversal\n",
        ),
        ("elco included models/finally-always-a.hoa models/often-a.hoa", 0, "included\n"),
        (
            "elco included models/excluded-middle.hoa - < models/often-a.hoa",
            1,
            "not included\ncounterexample: cycle{!a}\n",
        ),
        ("elco --no-reduce equivalent models/finally-always-a{,-cobuchi}.hoa", 0, "equivalent\n"),
        (
            "elco equivalent models/often-a.hoa models/excluded-middle.hoa",
            1,
            "not equivalent\ncounterexample: cycle{!a}\naccepted by: models/excluded-middle.hoa\n",
        ),
        ("elco accepts models/often-a.hoa '!a; cycle{a; !a}'", 0, "accepted\n"),
        (
            "elco accepts models/often-a.hoa 'cycle{!a}'",
            1,
            "not accepted\ncounterexample: cycle{!a}\n",
        ),
        (
            "elco universal models/keeps-working.ba",
            1,
            "not universal\ncounterexample: cycle{rest}\n",
        ),
    ] {
        let run = shell(line, "");
        assert_eq!((run.code, &*run.out, &*run.err), (code, out, ""), "{line}");
    }
}

#[test]
fn bad_usage_and_input_exit_2_with_a_cause() {
    for (line, cause) in [
        ("elco", "Usage"),
        ("elco complement --algorithm nope", "or-fin"),
        ("elco empty --timeout 0", "positive number"),
        ("elco empty missing.hoa", "missing.hoa: cannot open"),
        ("elco empty models", "models: cannot read"),
        ("elco included - -", "standard input"),
        ("cat models/often-a.hoa{,} | elco included - models/often-a.hoa", "holds several"),
        ("echo 'HOA: v1 --ABORT--' | elco universal", "no automaton"),
        ("elco accepts models/often-a.hoa 'a; cycle{'", "<word>:1:10:"),
        ("elco export models/often-a.hoa --format dddmp --safety", "AIGER and SMV"),
        ("elco export models/often-a.hoa --format aag --algorithm age", "age"),
        ("elco complement models/often-a.hoa --json", "--json"),
        ("elco complement models/often-a.hoa -o no/folder.hoa", "no/folder.hoa: cannot write"),
    ] {
        let run = shell(line, "");
        assert!(run.code == 2 && run.out.is_empty() && run.err.contains(cause), "{line}: {run:?}");
    }
    for file in files("tests/inputs/invalid") {
        let run = shell(&format!("elco complement '{}'", file.display()), "");
        let place: Vec<_> = run
            .err
            .strip_prefix(&format!("elco: {}:", file.display()))
            .unwrap()
            .splitn(3, ':')
            .collect();
        assert!(
            run.code == 2 && place[..2].iter().all(|number| number.parse::<u32>().is_ok()),
            "{run:?}"
        );
    }
}

#[test]
fn json_has_one_object_an_automaton() {
    let parse = |run: Run| {
        run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect::<Vec<Value>>()
    };
    let answer =
        parse(shell("elco equivalent --json models/excluded-middle.hoa models/often-a.hoa", ""));
    let side = "models/excluded-middle.hoa";
    assert_eq!(
        answer,
        [
            json!({"verdict": "not equivalent", "holds": false, "counterexample": "cycle{!a}", "accepted_by": side})
        ]
    );
    let infos = parse(shell("elco info --json models/often-a.hoa models/not-elevator.hoa", ""));
    let facts: Vec<_> = infos
        .iter()
        .map(|info| json!([info["states"], info["elevator"], info["condition"]]))
        .collect();
    assert_eq!(facts, [json!([1, true, "Inf(0)"]), json!([3, false, "Inf(0)"])]);
}

#[test]
fn a_stream_keeps_its_order_and_the_results_before_an_error() {
    let automata: Vec<String> =
        (0..60).map(|seed| families::dense(2 + seed as usize % 9, seed)).collect();
    let complement = |text: &String| {
        elco::complement(&text.parse().unwrap(), &elco::Options::default()).unwrap().to_string()
    };
    let (input, expected) =
        (automata.concat(), automata.iter().map(complement).collect::<String>());
    let run = shell("elco complement", &format!("{input}HOA: v1\nStates: x\n{input}"));
    assert!(run.code == 2 && run.out == expected);
    assert!(
        run.err
            .starts_with(&format!("elco: <stdin>:{}:9: automaton 61: ", input.lines().count() + 2)),
        "{}",
        run.err
    );
}

#[test]
fn a_result_is_out_before_the_next_automaton_is_in() {
    let mut child = std::process::Command::new(ELCO)
        .arg("complement")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for seed in 0..3 {
        input.write_all(families::dense(3, seed).as_bytes()).unwrap();
        assert!(output.any(|line| line.unwrap() == "--END--"));
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn an_output_file_is_replaced_only_on_success() {
    let scratch = tempfile::tempdir().unwrap();
    let (folder, good) = (scratch.path(), fs::read_to_string(path("models/often-a.hoa")).unwrap());
    let content = |name| fs::read_to_string(folder.join(name)).unwrap();
    fs::write(folder.join("a.hoa"), &good).unwrap();
    fs::set_permissions(folder.join("a.hoa"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("a.hoa", folder.join("link.hoa")).unwrap();
    for output in ["a.hoa", "new.hoa"] {
        assert_eq!(
            shell_in(folder, &format!("elco complement -o {output}"), &format!("{good}HOA: oops"))
                .code,
            2
        );
        assert_eq!(
            shell_in(
                folder,
                &format!("elco complement --timeout 0.1 -o {output}"),
                &families::hard(300, 1)
            )
            .code,
            3
        );
    }
    assert_eq!(content("a.hoa"), good);
    let expected = shell("elco complement", &good).out;
    assert_eq!(shell_in(folder, "elco complement a.hoa -o link.hoa", "").code, 0);
    assert_eq!(content("a.hoa"), expected);
    assert_eq!(fs::metadata(folder.join("a.hoa")).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(shell_in(folder, "ls -A", "").out, "a.hoa\nlink.hoa\nmodels\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_leaves_no_temporary_file() {
    use rustix::process::{Pid, Signal, kill_process};
    use std::os::unix::process::ExitStatusExt;
    let scratch = tempfile::tempdir().unwrap();
    let stream = fs::read_to_string(path("models/often-a.hoa")).unwrap().repeat(300);
    fs::write(scratch.path().join("stream.hoa"), stream).unwrap();
    // SIGINT is handled alike, but a shell switches it off for tests that it runs in the background.
    for (round, setting) in ["", "", "", "", "trap '' TERM;"].into_iter().enumerate() {
        let traces = scratch.path().join(round.to_string());
        fs::create_dir(&traces).unwrap();
        let has_temporary = || {
            let mut names = traces.read_dir().unwrap().map(|entry| entry.unwrap().file_name());
            names.any(|name| name.as_encoded_bytes().starts_with(b"."))
        };
        let line = format!("{setting} exec {ELCO:?} universal stream.hoa --trace {round}");
        let mut command = std::process::Command::new("bash");
        command.args(["-c", &line]).current_dir(&scratch).stdout(Stdio::null());
        let mut child = command.spawn().unwrap();
        while !has_temporary() && !traces.join("100.vcd").exists() {
            assert_eq!(child.try_wait().unwrap(), None);
        }
        kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
        let status = child.wait().unwrap();
        let has_finished = status.code() == Some(1) && traces.join("300.vcd").exists();
        let was_ended = setting.is_empty() && status.signal() == Some(Signal::TERM.as_raw());
        assert!((has_finished || was_ended) && !has_temporary(), "{status}");
    }
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_verdict() {
    let run = shell("elco complement | head -c 1", &families::dense(6, 2).repeat(2000));
    assert_eq!((run.code, &*run.out, &*run.err), (0, "H", ""));
    let run = shell("(sleep 0.2; cat) | elco universal | true", &families::delay(3, "1"));
    assert_eq!((run.code, &*run.err), (1, ""));
    let late_no = families::delay(3, "t").repeat(50) + &families::delay(3, "1");
    assert_eq!(shell("(sleep 0.2; cat) | elco universal | true", &late_no).code, 1);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for line in [
        "elco complement models/often-a.hoa -o /dev/full",
        "elco universal models/excluded-middle.hoa > /dev/full",
    ] {
        let run = shell(line, "");
        assert!(run.code == 2 && run.err.contains("No space left"), "{run:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_exits_3_with_its_phase_and_advice() {
    for engine in ["explicit", "symbolic"] {
        for (prefix, option, limit) in [
            ("", "--timeout 0.2", "time"),
            ("", "--max-memory 40M", "memory"),
            ("ulimit -v 100000;", "", "memory"),
            ("ulimit -d 60000;", "", "memory"),
        ] {
            let run = shell(
                &format!("{prefix} elco complement --engine {engine} {option}"),
                &families::hard(300, 1),
            );
            let explained = run.err.contains(&format!("{limit} limit reached while "))
                && run.err.contains("elco: try ");
            assert!(run.code == 3 && run.out.is_empty() && explained, "{run:?}");
        }
    }
    let run = shell("elco empty --timeout 0.1 < <(sleep 1)", "");
    assert!(run.code == 3 && run.err.contains("time limit reached while reading"), "{run:?}");
}

#[test]
fn statistics_after_a_limit_are_of_the_job_that_reached_it() {
    let (hard, easy) = (families::hard(300, 1), families::delay(3, "t"));
    let line = "elco complement --stats --timeout 0.5 --threads 2";
    let run = shell(line, &format!("{easy}{hard}{easy}{easy}"));
    let last = run.err.rsplit_once("input states: ").expect(&run.err).1;
    assert!(run.code == 3 && last.starts_with("300\n"), "{run:?}");

    let line = "elco check models/excluded-middle.hoa - --stats --timeout 0.5 --engine symbolic";
    let run = shell(line, &hard);
    assert_eq!((run.code, run.err.matches("time since the start").count()), (3, 1), "{run:?}");
}

/// A circuit is read and copied in large steps, between which the library does not look at the memory.
#[cfg(target_os = "linux")]
#[test]
fn a_large_circuit_stays_near_the_memory_limit() {
    const LATCHES: usize = 400_000;
    let scratch = tempfile::tempdir().unwrap();
    let shifts: String = (1..=LATCHES).map(|latch| format!("{}\n", 2 * latch)).collect();
    let circuit = format!("aig {} 1 {LATCHES} 0 0 1\n{shifts}{}\n", LATCHES + 1, 2 * LATCHES + 2);
    fs::write(scratch.path().join("shift.aig"), circuit).unwrap();
    for megabytes in [30, 45, 60, 80] {
        let mut command = std::process::Command::new(ELCO);
        command.args(["check", "shift.aig", "--max-memory", &format!("{megabytes}M")]);
        command.current_dir(&scratch).stdout(Stdio::null()).stderr(Stdio::null());
        let (mut child, mut peak) = (command.spawn().unwrap(), 0);
        let status = format!("/proc/{}/status", child.id());
        while let Some((_, rest)) = fs::read_to_string(&status).unwrap().split_once("VmHWM:") {
            peak = rest.split_whitespace().next().unwrap().parse().unwrap();
            std::thread::sleep(std::time::Duration::from_micros(200));
        }
        assert_eq!(child.wait().unwrap().code(), Some(3));
        assert!((1..megabytes * 1024 * 5 / 4).contains(&peak), "{peak} KiB of {megabytes} MiB");
    }
}

/// Only the symbolic engine answers the first in time, and only the explicit one the second.
#[cfg(target_os = "linux")]
fn assert_all_work_is_done_under(restriction: &str) {
    let wide = families::delay(60, "t");
    for (command, input, code, answers) in [
        ("universal --no-reduce", &wide, 0, 1),
        ("universal", &families::dense(60, 3), 0, 1),
        ("universal --no-reduce --engine symbolic --timeout 100", &wide, 0, 1),
        ("universal", &families::delay(3, "t").repeat(40), 0, 40),
        ("universal --no-reduce --engine symbolic", &families::stuck(6), 0, 1),
    ] {
        // Another user may not be able to enter the build folder, but can run an open file.
        let run = shell(&format!("exec 9< {ELCO:?}; {restriction} /dev/fd/9 {command}"), input);
        assert_eq!(
            (run.code, run.out.lines().count(), &*run.err),
            (code, answers, ""),
            "{command}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn all_engines_work_under_limits_on_mappings() {
    for limit in ["-v 1000000", "-v 300000", "-d 4000000", "-d 200000"] {
        assert_all_work_is_done_under(&format!("ulimit {limit};"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn all_engines_work_under_a_limit_on_threads() {
    // The limit does not bind root.
    let user = match shell("id -u", "").out.trim() {
        "0" => "setpriv --reuid=54321 --regid=54321 --clear-groups",
        _ => "",
    };
    for threads in [1, 2, 3, 7] {
        assert_all_work_is_done_under(&format!("exec {user} prlimit --nproc={threads}"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_number_of_threads_changes_no_byte() {
    let folder = tempfile::tempdir().unwrap();
    // The last proposition may hold for ever in vain.
    let leaky = families::stuck(5).replace("[4] 5 {0}", "[4] 5");
    std::fs::write(folder.path().join("a.hoa"), leaky).unwrap();
    let run = |threads| {
        let line = format!(
            "elco universal a.hoa --engine symbolic --no-reduce --stats --threads {threads}"
        );
        let run = shell_in(folder.path(), &line, "");
        assert!(run.code == 1 && run.err.contains("BDD package: oxidd\n"), "{run:?}");
        let is_stable = |line: &&str| !line.starts_with("time ") && !line.contains("at peak");
        (run.out, Vec::from_iter(run.err.lines().filter(is_stable)).join("\n"))
    };
    assert_eq!(run(1), run(3));
    for threads in [1, 2, 5] {
        assert_all_work_is_done_under(&format!("sh -c 'exec \"$@\" --threads {threads}' sh"));
    }
    assert!(shell("elco empty --threads 0", "").err.contains("1 or more"));
}

#[test]
fn the_log_says_why_an_automaton_is_built_as_it_is() {
    for (arguments, reason) in [
        ("complement models/often-a.hoa", "the dual, since the automaton is deterministic"),
        ("complement models/not-elevator.hoa", "states are no blow-up"),
        ("complement models/rabin-pair.hoa --algorithm rabin", "/ rabin / elevatorized, as the"),
        ("reduce models/finally-always-a.hoa --deterministic", "which make no guess"),
        ("reduce models/finally-always-a-cobuchi.hoa --acceptance buchi", "removing `Fin`"),
    ] {
        let [logged, quiet] = ["-v", ""].map(|flag| shell(&format!("elco {arguments} {flag}"), ""));
        assert!(logged.err.contains(reason) && quiet.err.is_empty(), "{logged:?}");
        assert_eq!((logged.code, logged.out), (0, quiet.out));
    }
}

#[test]
fn statistics_help_and_completions() {
    let run = shell("elco universal --engine symbolic --stats models/excluded-middle.hoa", "");
    assert!(
        run.out == "universal\n"
            && ["BDD nodes", "iterations", "time "].iter().all(|word| run.err.contains(word)),
        "{run:?}"
    );
    assert!(shell("elco --help", "").out.contains("Examples:\n  elco complement"));
    assert!(shell("elco export --help", "").out.contains("--timeout"));
    assert_eq!(
        shell(
            "source <(elco completions bash) && elco completions zsh | grep -c -m1 -- --max-colours",
            ""
        )
        .out,
        "1\n"
    );
}

/// Each `console` block is a transcript: commands after `$ `, then what they print.
#[test]
fn the_transcripts_in_the_manual_are_true() {
    let mut commands = 0;
    for page in files("docs")
        .into_iter()
        .chain([path("README.md")])
        .filter(|file| file.extension().is_some_and(|e| e == "md"))
    {
        let (text, scratch) = (fs::read_to_string(&page).unwrap(), tempfile::tempdir().unwrap());
        for block in text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap())
        {
            for step in block.split("\n$ ").skip(1) {
                let (line, expected) = step.split_once('\n').unwrap_or((step, ""));
                let run = shell_in(scratch.path(), line, "");
                assert_eq!(
                    (run.out + &run.err).trim_end(),
                    expected.trim_end(),
                    "{page:?}: {line}"
                );
                commands += 1;
            }
        }
    }
    assert!(commands >= 10);
}

/// The lines and exit codes of each release. Add a transcript, and never edit one.
#[test]
fn the_released_transcripts_are_still_true() {
    let folder = path("tests/released");
    let read = |name| format!("\n{}", fs::read_to_string(folder.join(name)).unwrap().trim_end());
    let text =
        ["transcript.txt", "transcript-d38199d.txt", "transcript-41c8efd.txt"].map(read).concat();
    for step in text.trim_end().split("\n$ ").skip(1) {
        let (line, expected) = step.split_once('\n').unwrap();
        let run = shell(&format!("cd {folder:?}; {line}"), "");
        assert_eq!(format!("{}exit {}", run.out, run.code), expected, "{line}");
    }
}

/// What `line` prints to standard output, and to a terminal that is its standard error.
#[cfg(target_os = "linux")]
fn on_a_terminal(line: &str, input: &str) -> (Run, String) {
    use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
    let terminal = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    grantpt(&terminal).and_then(|()| unlockpt(&terminal)).unwrap();
    let name = ptsname(&terminal, Vec::new()).unwrap().into_string().unwrap();
    let held_open = fs::File::options().write(true).open(&name).unwrap();
    let screen = std::thread::spawn(move || {
        let mut shown = Vec::new();
        // Reading fails once the last writer has gone.
        _ = std::io::Read::read_to_end(&mut fs::File::from(terminal), &mut shown);
        String::from_utf8(shown).unwrap()
    });
    let run = shell(&format!("TERM=xterm {line} 2>{name}"), input);
    drop(held_open);
    (run, screen.join().unwrap())
}

#[cfg(target_os = "linux")]
#[test]
fn a_long_run_shows_progress_on_a_terminal_and_clears_it() {
    const ERASE_LINE: &str = "\x1b[2K";
    let line = "elco complement - --engine explicit --no-reduce --timeout 3";
    let (run, screen) = on_a_terminal(line, &families::stuck(60));
    assert_eq!((run.code, run.out.as_str()), (3, ""), "{screen}");
    let (progress, last) = screen.rsplit_once(ERASE_LINE).expect(&screen);
    assert!(progress.contains(" s, listing the macrostates"), "{screen}");
    assert!(last.starts_with("elco: ") && last.contains("time limit reached"), "{screen}");
    assert!(!shell(line, &families::stuck(60)).err.contains(ERASE_LINE));
}
