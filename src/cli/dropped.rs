//! For users who never open a terminal. A workbook or folder that is dropped on the program's icon arrives as a path with
//! no command, and a double-click as no arguments at all.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::run::Run;
use super::{complain, fail, say};
use crate::input;

pub const HELP: &str = "To value a workbook or a folder and open its report, drop it on this program's icon, or give its path \
                        with no command.";

const WELCOME: &str = "\
embedval works out a life insurer's embedded value from its workbooks.

To value a company, close this window, and drag its folder or workbook onto embedval's icon.
The report opens when it is ready, and the results are saved in a folder named \"results\".

For workbooks to start from, open a Command Prompt in this folder and type:
  embedval init my-company
";

/// `None` where the arguments are an ordinary command line.
pub fn handle(arguments: &[OsString], program: &clap::Command) -> Option<ExitCode> {
    let is_command = |word: &OsString| word == "help" || program.find_subcommand(word).is_some();
    let status = match arguments {
        [] if has_own_window() => {
            say(WELCOME);
            ExitCode::SUCCESS
        }
        [first, ..] if !is_command(first) && arguments.iter().all(|path| Path::new(path).exists()) => {
            let failures = arguments.iter().filter(|path| !value(path.into())).count();
            if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
        }
        _ => return None,
    };
    if has_own_window() {
        say("\nPress Enter to close this window.\n");
        let _ = std::io::stdin().read_line(&mut String::new());
    }
    Some(status)
}

/// Whether it succeeded.
fn value(valuation: PathBuf) -> bool {
    let run = Run::of(valuation.clone());
    let report = run.out().join("report.html");
    if let Err(error) = run.execute() {
        fail(&error);
        let beside = input::data_files(&(&valuation.with_file_name(".")).into()).unwrap_or_default();
        if valuation.is_file() && beside.len() > 1 {
            complain("If the valuation is in several files, drop the folder that holds them.\n");
        }
        return false;
    }
    if open::that_detached(std::path::absolute(&report).unwrap_or(report.clone())).is_err() {
        say(&format!("Open {} in a browser to read the report.\n", report.display()));
    }
    true
}

/// Whether Windows made a console for this program alone, which closes as soon as it ends.
#[cfg(windows)]
fn has_own_window() -> bool {
    let mut processes = [0; 2];
    // SAFETY: the call writes no more than the two places that it is told of.
    unsafe { windows_sys::Win32::System::Console::GetConsoleProcessList(processes.as_mut_ptr(), 2) == 1 }
}

/// Elsewhere a terminal stays open.
#[cfg(not(windows))]
fn has_own_window() -> bool {
    false
}
