//! The e04nc routines, for least squares and convex quadratic programs.

use std::ffi::c_char;
use std::ptr::null_mut;

use super::fortran::solve;
use super::pointers::Pointers;
use super::scalars::Integer;
use super::store::{LSQ_OPTIONS, Place};
use crate::compat::routine::E04NC;

/// E04NCF: minimizes |b - Ax|^2/2, or another convex objective, subject to bl <= (x, Cx) <= bu, from
/// the point x, with the options set by E04NEF and E04NDF. It may overwrite kx, a and b.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04ncf_(
    m: *const Integer, n: *const Integer, nclin: *const Integer, ldc: *const Integer,
    lda: *const Integer, c: *const f64, bl: *const f64, bu: *const f64, cvec: *const f64,
    istate: *mut Integer, kx: *mut Integer, x: *mut f64, a: *mut f64, b: *mut f64,
    iter: *mut Integer, obj: *mut f64, clamda: *mut f64, iwork: *mut Integer,
    liwork: *const Integer, work: *mut f64, lwork: *const Integer, ifail: *mut Integer,
) {
    let _ = (iwork, work);
    let pointers = Pointers { m, n, nclin, a: c, lda: ldc, bl, bu, cvec, h: a, ldh: lda, b, kx, istate, x, iter, obj, clamda, liwork, lwork, ..Pointers::default() };
    // SAFETY: E04NCF documents what each argument points at, and its caller keeps to that.
    unsafe { solve("E04NCF", Place::Process(&LSQ_OPTIONS), pointers, None, ifail) }
}

/// E04NCA: as E04NCF, but thread-safe, with the options in arrays that E04WBF has initialized.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04nca_(
    m: *const Integer, n: *const Integer, nclin: *const Integer, ldc: *const Integer,
    lda: *const Integer, c: *const f64, bl: *const f64, bu: *const f64, cvec: *const f64,
    istate: *mut Integer, kx: *mut Integer, x: *mut f64, a: *mut f64, b: *mut f64,
    iter: *mut Integer, obj: *mut f64, clamda: *mut f64, iwork: *mut Integer,
    liwork: *const Integer, work: *mut f64, lwork: *const Integer,
    lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64, ifail: *mut Integer,
) {
    let _ = (iwork, work, lwsav);
    let pointers = Pointers { m, n, nclin, a: c, lda: ldc, bl, bu, cvec, h: a, ldh: lda, b, kx, istate, x, iter, obj, clamda, liwork, lwork, ..Pointers::default() };
    // SAFETY: E04NCA documents what each argument points at, and its caller keeps to that.
    unsafe { solve("E04NCA", Place::Arrays(&E04NC, iwsav, rwsav), pointers, None, ifail) }
}

/// E04NEF: sets one option of E04NCF.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn e04nef_(option: *const c_char, option_len: usize) {
    // SAFETY: Fortran passes a string with its length.
    unsafe { Place::Process(&LSQ_OPTIONS).set_option(option, option_len, null_mut()) }
}

/// E04NEA: as E04NHA, for E04NCA.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04nea_(
    option: *const c_char, lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64,
    inform: *mut Integer, option_len: usize,
) {
    let _ = lwsav;
    // SAFETY: the string has its length, the arrays those that E04WBF asks, and INFORM is a variable.
    unsafe { Place::Arrays(&E04NC, iwsav, rwsav).set_option(option, option_len, inform) }
}

/// E04NDF: as E04NGF, for E04NCF.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn e04ndf_(ioptns: *const Integer, inform: *mut Integer) {
    // SAFETY: IOPTNS is an integer, and INFORM a variable.
    unsafe { Place::Process(&LSQ_OPTIONS).read_options(ioptns, inform) }
}

/// E04NDA: as E04NGF, for E04NCA.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04nda_(
    ioptns: *const Integer, lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64,
    inform: *mut Integer,
) {
    let _ = lwsav;
    // SAFETY: the arrays have the lengths that E04WBF asks, and the others are integers.
    unsafe { Place::Arrays(&E04NC, iwsav, rwsav).read_options(ioptns, inform) }
}
