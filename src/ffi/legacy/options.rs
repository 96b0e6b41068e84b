//! The bodies of the option routines, for any solver: one string, or a file, with their echo.

use std::ffi::c_char;

use super::ifail::Failure;
use super::store::Store;
use super::support::Stream;
use super::{Integer, read, text, write};
use crate::ffi::boundary::guard;
use crate::ffi::platform::units::{self, IoStatus};
use crate::keywords::file::{self, FILE_LIMIT, Interruption, Line};
use crate::keywords::{Refusal, Settings, decode, has_option, printable};

/// The values of INFORM.
const BAD_UNIT: Integer = 1;
const NO_END: Integer = 2;
const NO_BEGIN: Integer = 3;
const BAD_LINE: Integer = 5;

/// Runs `change` on the store's settings. It returns INFORM, or a failure to be announced.
///
/// # Safety
/// The store is writable, and `inform` is null or valid.
unsafe fn update(
    store: Store,
    inform: *mut Integer,
    change: impl FnOnce(&mut Settings) -> Result<Integer, Failure>,
) {
    let outcome = guard(|_| {
        let mut settings = store.load().map_err(|failure| Failure { code: BAD_LINE, ..failure })?;
        let outcome = change(&mut settings);
        // SAFETY: the caller's promise, and the store has loaded.
        unsafe { store.save(&settings) };
        outcome
    });
    let code = outcome.unwrap_or_else(|panic| Err(panic.into())).unwrap_or_else(|failure| {
        let _ = guard(|_| Stream::Advisory.warn(&failure.message));
        failure.code
    });
    // SAFETY: the caller's promise.
    unsafe { write(inform, code) };
}

fn refused(place: &str, line: &str, refusal: &Refusal) -> Failure {
    let line = printable(line);
    Failure::new(BAD_LINE, format!("Invalid option{place}, ignored: \"{line}\"\nCause: {refusal}."))
}

fn echo(line: &str) {
    Stream::Advisory.print(&if line.is_empty() { " ".into() } else { format!("      {line}") });
}

fn echo_heading(title: &str, underline: usize) {
    Stream::Advisory.print(&format!(" \n \n {title}\n {}\n ", "-".repeat(underline)));
}

/// # Safety
/// As for [`update`] and [`text`].
pub(super) unsafe fn string(store: Store, option: *const c_char, len: usize, inform: *mut Integer) {
    let change = |settings: &mut Settings| {
        // SAFETY: the caller's promise.
        let line = decode(unsafe { text(option, len) });
        let outcome = settings.apply_leniently(&line, store.solver.scope);
        if store.echoes(settings) && has_option(&line) && outcome != Err(Refusal::TooLong) {
            // SAFETY: the caller's promise, and the store has loaded.
            if unsafe { store.is_first_echo() } {
                echo_heading(&format!("Calls to {}", store.solver.string_routine), 15);
            }
            echo(line.trim_end());
        }
        outcome.map(|()| 0).map_err(|refusal| refused("", &line, &refusal))
    };
    // SAFETY: the caller's promise.
    unsafe { update(store, inform, change) }
}

/// # Safety
/// As for [`update`], with a null or valid `ioptns`.
pub(super) unsafe fn file(store: Store, ioptns: *const Integer, inform: *mut Integer) {
    // SAFETY: the caller's promise.
    unsafe {
        update(store, inform, |settings| read_file(store, settings, read(ioptns).unwrap_or(-1)))
    }
}

fn read_file(store: Store, settings: &mut Settings, ioptns: i64) -> Result<Integer, Failure> {
    let unit = i32::try_from(ioptns).unwrap_or(-1);
    let (mut inform, mut has_begun, mut has_heading) = (0, false, false);
    // Lines wait for the next option, which may be the Nolist that hides them.
    let mut waiting = Vec::new();
    let scanned = file::scan(
        |buffer| units::read_line(unit, buffer),
        |line| {
            has_begun = true;
            let (Line::Begin(text) | Line::Body(text, _) | Line::End(text)) = line;
            waiting.push(text.to_owned());
            let outcome = match line {
                Line::Body(_, number) if has_option(text) => {
                    settings.apply_leniently(text, store.solver.scope).map_err(|refusal| {
                        refused(&format!(" in line {number} from Begin"), text, &refusal)
                    })
                }
                Line::End(_) => Ok(()),
                _ => return,
            };
            if store.echoes(settings) {
                if !std::mem::replace(&mut has_heading, true) {
                    echo_heading("OPTIONS file", 12);
                }
                waiting.iter().for_each(|line| echo(line));
            }
            waiting.clear();
            if let Err(failure) = outcome {
                Stream::Advisory.warn(&failure.message);
                inform = failure.code;
            }
        },
    );
    let (code, missing) = if has_begun { (NO_END, "End") } else { (NO_BEGIN, "Begin") };
    let on_unit =
        |fault| format!("The options file on unit {ioptns} {fault} before a line with {missing}.");
    scanned.map(|()| inform).map_err(|interruption| match interruption {
        Interruption::EndOfFile => Failure::new(code, on_unit("ended".into())),
        Interruption::TooManyLines => {
            Failure::new(code, on_unit(format!("reached the limit of {FILE_LIMIT} lines")))
        }
        Interruption::LineTooLong(line) => {
            refused(" and the rest of its file", &line, &Refusal::TooLong)
        }
        Interruption::Source(_) if unit < 0 && !has_begun => Failure::on_entry(
            BAD_UNIT,
            format_args!(
                "IOPTNS = {ioptns}. Constraint: IOPTNS >= 0, or an open unit from NEWUNIT"
            ),
        ),
        Interruption::Source(IoStatus(iostat)) => {
            Failure::new(code, on_unit(format!("could not be read (IOSTAT = {iostat})")))
        }
    })
}
