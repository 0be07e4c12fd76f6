//! Whatever happens to a run, the results folder is whole and the inputs are untouched.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use crate::builder::Inputs;
use crate::program::{contents, embedval, run};

const OTHER: [&str; 3] = ["--base-only", "--set", "net_assets=5"];

fn start(inputs: &TempDir, out: &Path, options: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_embedval"));
    command.arg("run").arg(inputs.path()).arg("--out").arg(out).args(options);
    command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
}

fn beside(out: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(out.parent().unwrap()).unwrap();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path != out).collect()
}

#[test]
fn a_kill_at_any_file_leaves_whole_results_and_the_next_run_clears_up() {
    let inputs = Inputs::one_policy().write();
    let (given, written) = (contents(inputs.path()), run(inputs.path(), &["--base-only"]));
    let out = written.folder();
    let versions = [contents(&out), contents(&run(inputs.path(), &OTHER).folder())];
    let staging = out.with_file_name(".results.embedval");
    let moments = versions[1].keys().map(|file| staging.join("new").join(file));
    let mut interrupted = 0;
    for moment in moments.chain([staging.clone(), out.with_file_name(".results.embedval-lock")]) {
        let is_first = contents(&out) == versions[0];
        let mut process = start(&inputs, &out, if is_first { &OTHER } else { &OTHER[..1] });
        // What the last kill left must go before the file can be this run's.
        for is_there in [true, false] {
            while moment.exists() == is_there && process.try_wait().unwrap().is_none() {
                std::thread::yield_now();
            }
        }
        process.kill().unwrap();
        process.wait().unwrap();
        interrupted += usize::from(!beside(&out).is_empty());
        // Without an atomic exchange, the earlier results may be waiting to be put back.
        let is_aside = !cfg!(any(target_os = "linux", target_os = "macos")) && !out.exists();
        if is_aside {
            assert!(versions.contains(&contents(&staging.join("old"))));
            assert!(start(&inputs, &out, &OTHER).wait().unwrap().success());
        }
        assert!(versions.contains(&contents(&out)), "killed at {}", moment.display());
    }
    assert!(interrupted > 0);
    assert!(start(&inputs, &out, &OTHER).wait().unwrap().success());
    assert!(contents(&out) == versions[1] && beside(&out).is_empty());
    assert_eq!(contents(inputs.path()), given);
}

#[test]
fn runs_into_one_folder_all_succeed_and_do_not_mix() {
    let (inputs, parent) = (Inputs::one_policy().write(), TempDir::new().unwrap());
    let out = parent.path().join("results");
    let set = |amount: u32| start(&inputs, &out, &["--base-only", "--set", &format!("net_assets={amount}")]);
    for mut process in [1, 2, 3, 4, 5, 6].map(set) {
        assert!(process.wait().unwrap().success());
    }
    assert_eq!(embedval("verify", &out, &[]).status, Some(0));
    assert!(beside(&out).is_empty());
}

/// A limit on the size of files makes writing fail as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_is_named_and_leaves_everything_as_it_was() {
    let inputs = Inputs::one_policy().write();
    let written = run(inputs.path(), &OTHER);
    let (out, earlier) = (written.folder(), contents(&written.folder()));
    let starter = out.with_file_name("starter");
    let [inputs, out_text, starter] = [inputs.path(), &out, &starter].map(|path| path.to_str().unwrap());
    let (rerun, init) = (["run", inputs, "--out", out_text], ["init", starter]);
    for (blocks, arguments, phrase) in
        [(0, &rerun[..], "no room on the disk"), (8, &rerun, "no room on the disk"), (2, &init, "free some space")]
    {
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$@\"");
        let mut command = Command::new("sh");
        let output =
            command.args(["-c", &script, "sh", env!("CARGO_BIN_EXE_embedval")]).args(arguments).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && said.contains(phrase), "{said}");
        assert!(contents(&out) == earlier && beside(&out).is_empty());
    }
}

#[test]
fn a_page_that_only_has_the_name_of_the_watchers_is_not_replaced() {
    let inputs = Inputs::one_policy().write();
    let written = run(inputs.path(), &OTHER);
    fs::write(written.path("errors.html"), "mine").unwrap();
    assert_eq!(start(&inputs, &written.folder(), &OTHER).wait().unwrap().code(), Some(1));
    assert_eq!(fs::read_to_string(written.path("errors.html")).unwrap(), "mine");
}

#[test]
fn a_finished_run_that_cannot_take_its_place_is_kept_beside_it() {
    let inputs = Inputs::one_policy().write();
    let written = run(inputs.path(), &["--base-only"]);
    let (out, spare) = (written.folder(), written.folder().with_file_name("results (new)"));
    // The user's file arrives after the check before the run. The run may still win the race.
    for _ in 0..20 {
        let mut process = start(&inputs, &out, &OTHER[1..]);
        while !out.with_file_name(".results.embedval/new/results.xlsx").exists()
            && process.try_wait().unwrap().is_none()
        {
            std::thread::yield_now();
        }
        let _ = fs::write(out.join("mine.txt"), "mine");
        let has_failed = !process.wait().unwrap().success();
        let _ = fs::remove_file(out.join("mine.txt"));
        if has_failed {
            break;
        }
    }
    assert_eq!(embedval("verify", &spare, &[]).status, Some(0));
    assert!(start(&inputs, &out, &OTHER).wait().unwrap().success() && beside(&out).is_empty());
}

#[test]
fn a_killed_init_leaves_all_its_files_whole_or_none() {
    let parent = TempDir::new().unwrap();
    let init = |name: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_embedval"));
        command.arg("init").arg(parent.path().join(name)).stdout(Stdio::null()).spawn().unwrap()
    };
    assert!(init("whole").wait().unwrap().success());
    let (mut process, out) = (init("cut"), parent.path().join("cut"));
    while fs::read_dir(parent.path()).unwrap().count() == 1 {
        std::thread::yield_now();
    }
    process.kill().and_then(|()| process.wait()).unwrap();
    assert!(!out.exists() || contents(&out) == contents(&parent.path().join("whole")));
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_needs_more_memory_than_is_free_says_so_before_it_starts() {
    let market = "time_step=monthly scenarios=1000000 mean_reversion=0.1 rate_volatility=0.01";
    let inputs = Inputs::one_policy().settings(market).product("P", "profit_share=0.9").write();
    let mut command = Command::new("sh");
    command.args([
        "-c",
        "ulimit -d 500000; exec \"$@\"",
        "sh",
        env!("CARGO_BIN_EXE_embedval"),
        "run",
        "--threads",
        "1",
    ]);
    let output = command.arg(inputs.path()).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && said.contains("this run needs at least"), "{said}");
}
