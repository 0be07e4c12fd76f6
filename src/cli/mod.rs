//! The command line. Results go to standard output; progress and problems go to standard error.

mod bench;
mod calibrate;
mod check;
mod completions;
mod convert;
mod diff;
mod dropped;
mod init;
mod new_files;
mod price;
mod progress;
mod roll_forward;
mod run;
mod scenarios;
mod verify;
mod watch;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::basis::problem::{Problems, Severity, one_line};
pub use crate::memory::Allocator;
use crate::report::folder;
use crate::valuation::Opened;
use crate::{Error, Valuation};

/// Embedded value for life insurers: workbooks in, a disclosure pack out.
#[derive(Parser)]
#[command(name = "embedval", version, after_help = dropped::HELP)]
struct Cli {
    /// Exit with 1 if there is any warning or failed check, as a scheduled run should. The work is still done
    #[arg(long, global = true)]
    strict: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Run),
    Check(check::Check),
    Init(init::Init),
    Convert(convert::Convert),
    Watch(watch::Watch),
    Scenarios(scenarios::Scenarios),
    Calibrate(calibrate::Calibrate),
    Price(price::Price),
    RollForward(roll_forward::RollForward),
    Verify(verify::Verify),
    Diff(diff::Diff),
    #[command(hide = true)]
    Bench(bench::Bench),
    Completions(completions::Completions),
}

/// The inputs that most commands start from.
#[derive(Args)]
struct Source {
    /// A workbook, or a folder of workbooks and CSV files
    valuation: PathBuf,
    /// Change an input: key=value, key*=factor or key+=amount. The key is a setting, a parameter or PRODUCT.parameter
    #[arg(long = "set", value_name = "OVERRIDE")]
    overrides: Vec<String>,
}

impl Source {
    /// The folder of this name among the inputs, or beside them if they are one workbook.
    fn beside(&self, name: &str) -> PathBuf {
        if self.valuation.is_dir() { self.valuation.join(name) } else { self.valuation.with_file_name(name) }
    }

    /// Opens the valuation and shows its warnings.
    fn open(&self) -> Result<Valuation, Error> {
        let overrides: Vec<&str> = self.overrides.iter().map(String::as_str).collect();
        let valuation = Valuation::open(&self.valuation, &overrides)?;
        show(&valuation.problems);
        Ok(valuation)
    }

    /// The same, for a command that a holding company can be given too.
    fn open_any(&self) -> Result<Opened, Error> {
        Opened::at(&self.valuation, self.overrides.clone()).inspect(|opened| show(opened.problems()))
    }
}

/// A closed pipe is the reader's choice, and no reason to panic as `print!` does.
fn say(text: &str) {
    let _ = std::io::stdout().write_all(text.as_bytes());
}

fn complain(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

/// For `--strict`.
static HAS_WARNED: AtomicBool = AtomicBool::new(false);

fn show(problems: &Problems) {
    HAS_WARNED.fetch_or(problems.of(Severity::Warning).next().is_some(), Ordering::Relaxed);
    complain(&problems.to_string());
}

fn warn(text: &str) {
    HAS_WARNED.store(true, Ordering::Relaxed);
    complain(&format!("warning: {text}\n"));
}

/// Before the run, while there is still time to close it.
fn warn_if_open(results: &Path) {
    if let Some(file) = folder::open_file(results) {
        let place = one_line(&results.join(file).display().to_string());
        warn(&format!(
            "{place} is open in Excel or another program\n  help: close it before the run ends, or Windows will not let it be replaced"
        ));
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    if let Some(status) = dropped::handle(&arguments, &Cli::command()) {
        return status;
    }
    let Cli { strict, command } = Cli::parse();
    if strict && matches!(command, Command::Watch(_)) {
        let message = "--strict does not apply to watch, which goes on after any warning or error";
        Cli::command().error(clap::error::ErrorKind::ArgumentConflict, message).exit();
    }
    let outcome = match command {
        Command::Run(command) => command.execute(),
        Command::Check(command) => command.execute(),
        Command::Init(command) => command.execute(),
        Command::Convert(command) => command.execute(),
        Command::Watch(command) => command.execute(),
        Command::Scenarios(command) => command.execute(),
        Command::Calibrate(command) => command.execute(),
        Command::Price(command) => command.execute(),
        Command::RollForward(command) => command.execute(),
        Command::Verify(command) => command.execute(),
        Command::Diff(command) => command.execute(),
        Command::Bench(command) => command.execute(),
        Command::Completions(command) => Ok(command.execute()),
    };
    if strict && outcome.is_ok() && HAS_WARNED.load(Ordering::Relaxed) {
        complain("--strict: the warnings above make the exit status 1\n");
        return ExitCode::FAILURE;
    }
    outcome.unwrap_or_else(|error| fail(&error))
}

fn fail(error: &Error) -> ExitCode {
    let errors = counted(error.0.of(Severity::Error).count(), "problem");
    let is_kept = error.0.of(Severity::Error).any(|error| error.message.contains(folder::KEPT));
    complain(&format!("{error}\n{errors} to correct{}\n", if is_kept { "" } else { "; nothing was written" }));
    ExitCode::FAILURE
}
