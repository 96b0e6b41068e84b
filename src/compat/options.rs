//! The option routines, for any solver: one string, or a file, with their echo.

use super::fault::Fault;
use super::store::Store;
use super::units::Units;
use crate::keywords::file::{self, FILE_LIMIT, Interruption, Line};
use crate::keywords::{Refusal, decode, has_option, printable};

/// The values of INFORM.
const BAD_UNIT: i32 = 1;
const NO_END: i32 = 2;
const NO_BEGIN: i32 = 3;
const BAD_LINE: i32 = 5;

/// Where an option routine finds its options.
#[derive(Clone, Copy)]
pub enum OptionSource<'a> {
    String(&'a [u8]),
    /// The file on the unit IOPTNS.
    File(i64),
}

/// Applies every valid option to the store, if that could be loaded, and returns INFORM. A file may
/// have many faults, so each goes to [`Units::refuse`].
pub fn change_options(
    store: &mut Result<Store, Fault>,
    source: OptionSource,
    units: &dyn Units,
) -> i32 {
    let store = match store {
        Ok(store) => store,
        Err(fault) => {
            units.refuse(fault);
            return BAD_LINE;
        }
    };
    let outcome = match source {
        OptionSource::String(text) => apply_string(store, &decode(text), units),
        OptionSource::File(ioptns) => apply_file(store, ioptns, units),
    };
    outcome.inspect_err(|fault| store.refuse(fault, units)).unwrap_or_else(|fault| fault.ifail)
}

fn refused(place: &str, line: &str, refusal: &Refusal) -> Fault {
    let line = printable(line);
    let message = format!("Invalid option{place}, ignored: \"{line}\"\nCause: {refusal}.");
    Fault::numbered(BAD_LINE, message)
}

fn echo(store: &Store, units: &dyn Units, line: &str) {
    let line = if line.is_empty() { " ".into() } else { format!("      {line}") };
    units.write(store.output_units(units)[0], &line);
}

fn echo_heading(store: &Store, units: &dyn Units, title: &str, underline: usize) {
    let text = format!(" \n \n {title}\n {}\n ", "-".repeat(underline));
    units.write(store.output_units(units)[0], &text);
}

fn apply_string(store: &mut Store, line: &str, units: &dyn Units) -> Result<i32, Fault> {
    let outcome = store.settings.apply_leniently(line, store.routine.scope);
    if store.echoes(units) && has_option(line) && outcome != Err(Refusal::TooLong) {
        if !std::mem::replace(&mut store.has_echoed, true) {
            echo_heading(store, units, &format!("Calls to {}", store.routine.string_routine), 15);
        }
        echo(store, units, line.trim_end());
    }
    outcome.map(|()| 0).map_err(|refusal| refused("", line, &refusal))
}

fn apply_file(store: &mut Store, ioptns: i64, units: &dyn Units) -> Result<i32, Fault> {
    let unit = i32::try_from(ioptns).unwrap_or(-1);
    let (mut inform, mut has_begun, mut has_heading) = (0, false, false);
    // Lines wait for the next option, which may be the Nolist that hides them.
    let mut waiting = Vec::new();
    let visit = |line: Line| {
        has_begun = true;
        let (Line::Begin(text) | Line::Body(text, _) | Line::End(text)) = line;
        waiting.push(text.to_owned());
        let fault = match line {
            Line::Body(_, number) if has_option(text) => {
                let refusal = store.settings.apply_leniently(text, store.routine.scope).err();
                refusal.map(|it| refused(&format!(" in line {number} from Begin"), text, &it))
            }
            Line::End(_) => None,
            _ => return,
        };
        if store.echoes(units) {
            if !std::mem::replace(&mut has_heading, true) {
                echo_heading(store, units, "OPTIONS file", 12);
            }
            waiting.iter().for_each(|line| echo(store, units, line));
        }
        waiting.clear();
        if let Some(fault) = fault {
            store.refuse(&fault, units);
            inform = fault.ifail;
        }
    };
    let Err(interruption) = file::scan(|buffer| units.read(unit, buffer), visit) else {
        return Ok(inform);
    };
    let event = match interruption {
        Interruption::LineTooLong(line) => {
            return Err(refused(" and the rest of its file", &line, &Refusal::TooLong));
        }
        Interruption::Source(_) if unit < 0 && !has_begun => {
            let rule = "Constraint: IOPTNS >= 0, or an open unit from NEWUNIT";
            return Err(Fault::numbered(BAD_UNIT, format!("On entry, IOPTNS = {ioptns}. {rule}.")));
        }
        Interruption::Source(iostat) => format!("could not be read (IOSTAT = {iostat})"),
        Interruption::TooManyLines => format!("reached the limit of {FILE_LIMIT} lines"),
        Interruption::EndOfFile => "ended".into(),
    };
    let (code, word) = if has_begun { (NO_END, "End") } else { (NO_BEGIN, "Begin") };
    let message = format!("The options file on unit {ioptns} {event} before a line with {word}.");
    Err(Fault::numbered(code, message))
}
