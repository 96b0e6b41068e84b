//! The X04 and X02 routines: units, files and the machine precision.

use std::ffi::{c_char, c_int};

use super::scalars::{read, read_unit, text};
use super::streams::{ADVISORY, ERROR};
use super::symbols::entry_points;
use super::{files, ifail};
use crate::ffi::boundary::guard;
use crate::ffi::platform::units;
use crate::model::UNIT_ROUNDOFF;

entry_points! {
    /// X04AAF: gets (iflag = 0) or sets (iflag = 1) the unit for error messages; a negative one is none.
    fn x04aaf | X04AAF(iflag: *const Integer, nerr: *mut Integer) {
        // SAFETY: IFLAG is an integer, and NERR a variable if it is to be set.
        unsafe { ERROR.get_or_set(iflag, nerr) }
    }

    /// X04ABF: as X04AAF, for reports and other advisory messages.
    fn x04abf | X04ABF(iflag: *const Integer, nadv: *mut Integer) {
        // SAFETY: IFLAG is an integer, and NADV a variable if it is to be set.
        unsafe { ADVISORY.get_or_set(iflag, nadv) }
    }

    /// X04ACF: opens a file on a unit, to read (mode = 0), write (1) or append (2).
    fn x04acf | X04ACF(
        iounit: *const Integer, file: *const c_char, mode: *const Integer, ifail: *mut Integer,
        file_len: usize,
    ) {
        // SAFETY: FILE has its length, IFAIL is a variable, and the others are integers.
        unsafe {
            ifail::run("X04ACF", ifail, |caller| {
                files::open(read_unit(iounit), text(file, file_len), read(mode).unwrap_or(-1), caller)
            });
        }
    }

    /// X04ADF: closes a unit.
    fn x04adf | X04ADF(iounit: *const Integer, ifail: *mut Integer) {
        // SAFETY: IOUNIT is an integer, and IFAIL a variable.
        unsafe { ifail::run("X04ADF", ifail, |caller| files::close(read_unit(iounit), caller)) }
    }

    /// X04BAF: writes rec, without its trailing blanks, as one line on the unit nout, unless that is
    /// negative.
    fn x04baf | X04BAF(nout: *const Integer, rec: *const c_char, rec_len: usize) {
        // SAFETY: NOUT is an integer, and REC has its length.
        let (unit, line) = unsafe { (read_unit(nout), text(rec, rec_len)) };
        let _ = guard(|_| files::write(unit, [if line.is_empty() { b" " } else { line }]));
    }

    /// X02AJF: the machine precision, 2^-53.
    fn x02ajf | X02AJF() -> f64 {
        UNIT_ROUNDOFF
    }
}

/// Does one request on a Fortran unit, and returns 0, a positive IOSTAT, or a negative number at the
/// end of a file. Requests 0, 1 and 2 open the file named by text as X04ACF does; 3 closes the unit;
/// 4 reads at most *len characters of the next record into text, and sets *len; 5 writes text as a
/// record. text has *len characters, and no NUL.
#[rustfmt::skip]
pub type UnitHandler = Option<unsafe extern "C-unwind" fn(
    request: c_int, unit: c_int, text: *mut c_char, len: *mut c_int,
) -> c_int>;

/// Sends all unit I/O through handler, for a Fortran runtime that is out of reach;
/// denseqp_units.f90 has one. NULL restores the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_set_unit_handler(handler: UnitHandler) {
    units::set_handler(handler);
}
