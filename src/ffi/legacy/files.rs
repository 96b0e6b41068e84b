//! The files that X04ACF opens. A library that is linked after this one may have a Fortran runtime,
//! and so units, of its own. A file is then open twice, with two buffers and two positions.
//! Invariant: both libraries' lines pass through that one's buffer, and every writer appends.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::next_library;
use super::scalars::DefaultInteger;
use crate::compat::{Fault, shown};
use crate::ffi::boundary::Caller;
use crate::ffi::platform::descriptors;
use crate::ffi::platform::stream::Mode;
use crate::ffi::platform::units::{self, Statement};

/// IFAIL on entry, for a routine that must neither print nor stop.
const QUIET: DefaultInteger = 1;

/// The units that the next library has open for writing.
fn shared_units() -> MutexGuard<'static, BTreeSet<i32>> {
    static UNITS: Mutex<BTreeSet<i32>> = Mutex::new(BTreeSet::new());
    UNITS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn refuse(ifail: i32, message: String) -> Result<(), Fault> {
    Err(Fault::numbered(ifail, message))
}

pub(super) fn open(unit: i32, path: &[u8], mode: i64, caller: &Caller) -> Result<(), Fault> {
    let (mode, purpose) = match mode {
        0 => (Mode::Read, "reading"),
        1 => (Mode::Write, "writing"),
        2 => (Mode::Append, "appending"),
        _ => return refuse(1, format!("On entry, MODE = {mode}. Constraint: 0 <= MODE <= 2.")),
    };
    let cause = if unit < 0 || path.is_empty() {
        "a name and a unit from 0 up are needed".into()
    } else {
        match open_in_both(unit, path, mode, caller) {
            0 => return Ok(()),
            iostat => format!("IOSTAT = {iostat}"),
        }
    };
    let (path, code) = (shown(path), mode as i32 + 2);
    refuse(code, format!("Cannot open \"{path}\" on unit {unit} for {purpose} ({cause})."))
}

/// Returns our own IOSTAT.
fn open_in_both(unit: i32, path: &[u8], mode: Mode, caller: &Caller) -> i32 {
    // Fortran would not start again on a file that the unit already has.
    if shared_units().contains(&unit) {
        let _ = close(unit, caller);
    }
    let mut ifail = QUIET;
    if let Some(next) = next_library::x04acf() {
        let (unit, mode) = (unit as DefaultInteger, mode as DefaultInteger);
        // SAFETY: these are the arguments of X04ACF, and the name has this length.
        caller.run(|| unsafe { next(&unit, path.as_ptr().cast(), &mode, &mut ifail, path.len()) });
    }
    units::execute(unit, Statement::Close);
    let iostat = units::execute(unit, Statement::Open(path, mode));
    if ifail == 0 && iostat == 0 && mode != Mode::Read {
        shared_units().insert(unit);
        descriptors::append_if_open_twice(path);
    }
    iostat
}

pub(super) fn close(unit: i32, caller: &Caller) -> Result<(), Fault> {
    if unit < 0 {
        return refuse(1, format!("On entry, IOUNIT = {unit}. Constraint: IOUNIT >= 0."));
    }
    shared_units().remove(&unit);
    if let Some(next) = next_library::x04adf() {
        // SAFETY: these are the arguments of X04ADF.
        caller.run(|| unsafe { next(&(unit as DefaultInteger), &mut { QUIET }) });
    }
    match units::execute(unit, Statement::Close) {
        0 => Ok(()),
        iostat => refuse(1, format!("Cannot close unit {unit} (IOSTAT = {iostat}).")),
    }
}

/// Writes each line as a record, unless the unit is negative.
pub(super) fn write<'a>(unit: i32, lines: impl IntoIterator<Item = &'a [u8]>) {
    let is_shared = shared_units().contains(&unit);
    let Some(next) = is_shared.then(next_library::x04baf).flatten() else {
        return units::write(unit, lines);
    };
    // What the program itself has written comes first, and a shared runtime is flushed after.
    units::execute(unit, Statement::Flush);
    for line in lines {
        // SAFETY: these are the arguments of X04BAF, and the line has this length.
        unsafe { next(&(unit as DefaultInteger), line.as_ptr().cast(), line.len()) };
    }
    units::execute(unit, Statement::Flush);
}
