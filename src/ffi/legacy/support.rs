//! The X04 and X02 routines, and the two message streams that they direct.

use std::ffi::{c_char, c_int};
use std::sync::atomic::AtomicI32;
use std::sync::atomic::Ordering::Relaxed;

use super::ifail::{self, Failure};
use super::next_library::{self, SetUnit};
use super::{Integer, read, text, write};
use crate::ffi::boundary::guard;
use crate::ffi::platform::units::{self, Hooks, IoStatus, Mode};
use crate::keywords::{decode, printable};
use crate::model::UNIT_ROUNDOFF;

/// IFAIL on entry, for a routine that must neither print nor stop.
const QUIET: Integer = 1;

#[derive(Clone, Copy)]
pub(super) enum Stream {
    Error,
    Advisory,
}

static UNITS: [AtomicI32; 2] = [const { AtomicI32::new(6) }; 2];

impl Stream {
    fn in_next_library(self) -> Option<SetUnit> {
        match self {
            Self::Error => next_library::x04aaf(),
            Self::Advisory => next_library::x04abf(),
        }
    }

    /// Another library's unit is the one that counts, so the two cannot differ.
    pub(super) fn unit(self) -> i32 {
        let mut unit = UNITS[self as usize].load(Relaxed) as Integer;
        // SAFETY: this is how X04AAF and X04ABF are asked for their unit.
        unsafe {
            self.in_next_library().inspect(|next| next(&0, &mut unit));
            unit_number(&unit)
        }
    }

    pub(super) fn print(self, text: &str) {
        units::write_text(self.unit(), text);
    }

    /// Prints each line after ` ** `.
    pub(super) fn warn(self, message: &str) {
        self.print(&message.lines().map(|line| format!(" ** {line}\n")).collect::<String>());
    }

    unsafe fn get_or_set(self, iflag: *const Integer, unit: *mut Integer) {
        // SAFETY: the pointers are null or valid.
        unsafe {
            match read(iflag) {
                Some(0) => write(unit, self.unit() as Integer),
                Some(1) => {
                    UNITS[self as usize].store(unit_number(unit), Relaxed);
                    self.in_next_library().inspect(|next| next(iflag, unit));
                }
                _ => {}
            }
        }
    }
}

/// What no runtime could take for a unit becomes -1, which is none.
unsafe fn unit_number(unit: *const Integer) -> i32 {
    // SAFETY: the pointer is null or valid.
    unsafe { read(unit) }.and_then(|unit| unit.try_into().ok()).unwrap_or(-1)
}

/// X04AAF: gets (iflag = 0) or sets (iflag = 1) the unit for error messages; a negative one is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn x04aaf_(iflag: *const Integer, nerr: *mut Integer) {
    // SAFETY: the arguments are as documented.
    unsafe { Stream::Error.get_or_set(iflag, nerr) }
}

/// X04ABF: as X04AAF, for reports and other advisory messages.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn x04abf_(iflag: *const Integer, nadv: *mut Integer) {
    // SAFETY: the arguments are as documented.
    unsafe { Stream::Advisory.get_or_set(iflag, nadv) }
}

/// X04ACF: opens a file on a unit, to read (mode = 0), write (1) or append (2).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn x04acf_(
    iounit: *const Integer,
    file: *const c_char,
    mode: *const Integer,
    ifail: *mut Integer,
    file_len: usize,
) {
    // SAFETY: the arguments are as documented.
    unsafe {
        ifail::run("X04ACF", ifail, |caller| {
            // The other library may have a runtime, and so units, of its own.
            if let Some(next) = next_library::x04acf() {
                caller.run(|| next(iounit, file, mode, &mut { QUIET }, file_len));
            }
            open(unit_number(iounit), text(file, file_len), read(mode).unwrap_or(-1))
        });
    }
}

fn open(unit: i32, path: &[u8], mode: i64) -> Result<(), Failure> {
    let (mode, code, purpose) = match mode {
        0 => (Mode::Read, 2, "reading"),
        1 => (Mode::Write, 3, "writing"),
        2 => (Mode::Append, 4, "appending"),
        _ => {
            return Err(Failure::on_entry(
                1,
                format_args!("MODE = {mode}. Constraint: 0 <= MODE <= 2"),
            ));
        }
    };
    let failure = |cause: String| {
        let path = printable(&decode(path));
        Failure::new(
            code,
            format!("Cannot open \"{path}\" on unit {unit} for {purpose} ({cause})."),
        )
    };
    if unit < 0 || path.is_empty() {
        return Err(failure("a name and a unit from 0 up are needed".into()));
    }
    units::open(unit, path, mode).map_err(|IoStatus(iostat)| failure(format!("IOSTAT = {iostat}")))
}

/// X04ADF: closes a unit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn x04adf_(iounit: *const Integer, ifail: *mut Integer) {
    // SAFETY: the arguments are as documented.
    unsafe {
        ifail::run("X04ADF", ifail, |caller| {
            let unit = unit_number(iounit);
            if unit < 0 {
                return Err(Failure::on_entry(
                    1,
                    format_args!("IOUNIT = {unit}. Constraint: IOUNIT >= 0"),
                ));
            }
            if let Some(next) = next_library::x04adf() {
                caller.run(|| next(iounit, &mut { QUIET }));
            }
            units::close(unit).map_err(|IoStatus(iostat)| {
                Failure::new(1, format!("Cannot close unit {unit} (IOSTAT = {iostat})."))
            })
        });
    }
}

/// X04BAF: writes rec, without its trailing blanks, as one line on the unit nout, unless that is
/// negative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn x04baf_(nout: *const Integer, rec: *const c_char, rec_len: usize) {
    // SAFETY: the arguments are as documented.
    let (unit, line) = unsafe { (unit_number(nout), text(rec, rec_len)) };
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
pub type UnitHandler = Option<
    unsafe extern "C-unwind" fn(
        request: c_int,
        unit: c_int,
        text: *mut c_char,
        len: *mut c_int,
    ) -> c_int,
>;

/// Sends all unit I/O through handler, for a compiler other than gfortran and flang;
/// denseqp_units.f90 has one. NULL restores the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_set_unit_handler(handler: UnitHandler) {
    Hooks::install(handler);
}
