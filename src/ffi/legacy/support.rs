//! The X04 and X02 routines: units, files and the machine precision.

use std::ffi::{c_char, c_int};

use super::scalars::{Integer, read, read_unit, text};
use super::streams::{ADVISORY, ERROR};
use super::{ifail, next_library};
use crate::compat::{Fault, shown};
use crate::ffi::boundary::guard;
use crate::ffi::platform::stream::Mode;
use crate::ffi::platform::units::{self, Statement};
use crate::model::UNIT_ROUNDOFF;

/// IFAIL on entry, for a routine that must neither print nor stop.
const QUIET: Integer = 1;

/// X04AAF: gets (iflag = 0) or sets (iflag = 1) the unit for error messages; a negative one is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn x04aaf_(iflag: *const Integer, nerr: *mut Integer) {
    // SAFETY: IFLAG is an integer, and NERR a variable if it is to be set.
    unsafe { ERROR.get_or_set(iflag, nerr) }
}

/// X04ABF: as X04AAF, for reports and other advisory messages.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn x04abf_(iflag: *const Integer, nadv: *mut Integer) {
    // SAFETY: IFLAG is an integer, and NADV a variable if it is to be set.
    unsafe { ADVISORY.get_or_set(iflag, nadv) }
}

/// X04ACF: opens a file on a unit, to read (mode = 0), write (1) or append (2).
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn x04acf_(
    iounit: *const Integer, file: *const c_char, mode: *const Integer, ifail: *mut Integer,
    file_len: usize,
) {
    // SAFETY: FILE has its length, IFAIL is a variable, and the others are integers; the next
    // library's X04ACF takes the same.
    unsafe {
        ifail::run("X04ACF", ifail, |caller| {
            // The other library may have a runtime, and so units, of its own.
            if let Some(next) = next_library::x04acf() {
                caller.run(|| next(iounit, file, mode, &mut { QUIET }, file_len));
            }
            open(read_unit(iounit), text(file, file_len), read(mode).unwrap_or(-1))
        });
    }
}

fn open(unit: i32, path: &[u8], mode: i64) -> Result<(), Fault> {
    let (mode, code, purpose) = match mode {
        0 => (Mode::Read, 2, "reading"),
        1 => (Mode::Write, 3, "writing"),
        2 => (Mode::Append, 4, "appending"),
        _ => return refuse(1, format!("On entry, MODE = {mode}. Constraint: 0 <= MODE <= 2.")),
    };
    let cause = if unit < 0 || path.is_empty() {
        "a name and a unit from 0 up are needed".into()
    } else {
        // Fortran would not start again on a file that the unit already has.
        units::execute(unit, Statement::Close);
        match units::execute(unit, Statement::Open(path, mode)) {
            0 => return Ok(()),
            iostat => format!("IOSTAT = {iostat}"),
        }
    };
    let path = shown(path);
    refuse(code, format!("Cannot open \"{path}\" on unit {unit} for {purpose} ({cause})."))
}

fn refuse(ifail: i32, message: String) -> Result<(), Fault> {
    Err(Fault::numbered(ifail, message))
}

/// X04ADF: closes a unit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn x04adf_(iounit: *const Integer, ifail: *mut Integer) {
    // SAFETY: IOUNIT is an integer, and IFAIL a variable; the next library's X04ADF takes the same.
    unsafe {
        ifail::run("X04ADF", ifail, |caller| {
            let unit = read_unit(iounit);
            if unit < 0 {
                return refuse(1, format!("On entry, IOUNIT = {unit}. Constraint: IOUNIT >= 0."));
            }
            if let Some(next) = next_library::x04adf() {
                caller.run(|| next(iounit, &mut { QUIET }));
            }
            match units::execute(unit, Statement::Close) {
                0 => Ok(()),
                iostat => refuse(1, format!("Cannot close unit {unit} (IOSTAT = {iostat}).")),
            }
        });
    }
}

/// X04BAF: writes rec, without its trailing blanks, as one line on the unit nout, unless that is
/// negative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn x04baf_(nout: *const Integer, rec: *const c_char, rec_len: usize) {
    // SAFETY: NOUT is an integer, and REC has its length.
    let (unit, line) = unsafe { (read_unit(nout), text(rec, rec_len)) };
    let _ = guard(|_| units::write(unit, [if line.is_empty() { b" " } else { line }]));
}

/// X02AJF: the machine precision, 2^-53.
#[unsafe(no_mangle)]
pub extern "C" fn x02ajf_() -> f64 {
    UNIT_ROUNDOFF
}

/// Does one request on a Fortran unit, and returns 0, a positive IOSTAT, or a negative number at the
/// end of a file. Requests 0, 1 and 2 open the file named by text as X04ACF does; 3 closes the unit;
/// 4 reads at most *len characters of the next record into text, and sets *len; 5 writes text as a
/// record. text has *len characters, and no NUL.
#[rustfmt::skip]
pub type UnitHandler = Option<unsafe extern "C-unwind" fn(
    request: c_int, unit: c_int, text: *mut c_char, len: *mut c_int,
) -> c_int>;

/// Sends all unit I/O through handler, for a compiler other than gfortran and flang;
/// denseqp_units.f90 has one. NULL restores the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_set_unit_handler(handler: UnitHandler) {
    units::set_handler(handler);
}
