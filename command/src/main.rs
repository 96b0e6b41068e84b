//! `denseqp FILE`: solves a problem from a file, or converts it.

#![forbid(unsafe_code)]

mod arguments;
mod page;
mod summary;
mod watcher;

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use denseqp::{Callbacks, Options, Solver};
use denseqp_files::{Error, Model};
use serde::Serialize;

use arguments::{Arguments, name};
use summary::Summary;
use watcher::{INTERRUPTED, Watcher};

const NO_SOLUTION: u8 = 1;
/// As clap has it for a bad command line.
const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let arguments = Arguments::from_command_line();
    ExitCode::from(run(&arguments).unwrap_or_else(|message| {
        remark(&message);
        if arguments.json {
            let refusal =
                serde_json::json!({"status": "bad_input", "objective": null, "message": message});
            let _ = print(|out| write_json(out, &refusal));
        }
        BAD_INPUT
    }))
}

fn run(arguments: &Arguments) -> Result<u8, String> {
    // A mistake in the options is not to wait for a long file.
    arguments.apply(&mut Options::default())?;
    let (path, reading) = (&*arguments.file, arguments.reading());
    let model = match path.to_str() {
        Some("-") => denseqp_files::read_from(io::stdin().lock(), &reading),
        _ => denseqp_files::read(path, &reading),
    };
    let mut model = model.map_err(about(path))?;
    model.notes.iter().for_each(|note| remark(&format!("{}: warning: {note}", name(path))));
    // What a dumped program printed is no part of its solve.
    model.options.print_level = 0;
    arguments.apply(&mut model.options)?;
    match &arguments.convert {
        Some(output) => denseqp_files::write(output, &model).map(|()| 0).map_err(about(output)),
        None => {
            model.options.measure_time = true;
            solve(&model, arguments).map_err(about(path))
        }
    }
}

fn solve(model: &Model, arguments: &Arguments) -> Result<u8, Error> {
    let mut watcher = Watcher::new(&model.labels, model.options.print_level == 0)?;
    let mut report = |line: &str| {
        let _ = if arguments.json {
            writeln!(io::stderr(), "{line}")
        } else {
            writeln!(io::stdout(), "{line}")
        };
    };
    let mut solver = Solver::new();
    let solution =
        model.solve(&mut solver, Callbacks::new().progress(&mut watcher).report(&mut report));
    let (is_interrupted, solution) = (watcher.finish()?, solution?);
    let summary = Summary::new(model, &solution, arguments);
    print(
        |out| if arguments.json { write_json(out, &summary) } else { page::write(out, &summary) },
    )?;
    Ok(match solution.status.is_solved() {
        true => 0,
        false if is_interrupted => INTERRUPTED,
        false => NO_SOLUTION,
    })
}

fn about(path: &Path) -> impl Fn(Error) -> String {
    move |error| {
        let advice = match error {
            Error::Integers(_) => "; --relax treats them as continuous",
            Error::TooLarge(_) => "; see --memory-limit",
            _ => "",
        };
        format!("{}: {error}{advice}", name(path))
    }
}

fn write_json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    writeln!(out)
}

/// A reader that has seen enough, such as `head`, is no failure.
fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(io::Error::other(format!("cannot print the result: {error}")))
        }
        _ => Ok(()),
    }
}

fn remark(message: &str) {
    let _ = writeln!(io::stderr(), "denseqp: {message}");
}
