//! The e04mf routines, for linear programs.

use std::ffi::c_char;
use std::ptr::null_mut;

use super::fortran::solve;
use super::pointers::Pointers;
use super::scalars::Integer;
use super::store::{LP_OPTIONS, Place};
use crate::compat::routine::E04MF;

/// E04MFF: minimizes c'x subject to bl <= (x, Ax) <= bu, from the point x, with the options set by
/// E04MHF and E04MGF.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04mff_(
    n: *const Integer, nclin: *const Integer, a: *const f64, lda: *const Integer,
    bl: *const f64, bu: *const f64, cvec: *const f64, istate: *mut Integer, x: *mut f64,
    iter: *mut Integer, obj: *mut f64, ax: *mut f64, clamda: *mut f64, iwork: *mut Integer,
    liwork: *const Integer, work: *mut f64, lwork: *const Integer, ifail: *mut Integer,
) {
    let _ = (iwork, work);
    let pointers = Pointers { n, nclin, a, lda, bl, bu, cvec, istate, x, iter, obj, ax, clamda, liwork, lwork, ..Pointers::default() };
    // SAFETY: E04MFF documents what each argument points at, and its caller keeps to that.
    unsafe { solve("E04MFF", Place::Process(&LP_OPTIONS), pointers, None, ifail) }
}

/// E04MFA: as E04MFF, but thread-safe, with the options in arrays that E04WBF has initialized.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04mfa_(
    n: *const Integer, nclin: *const Integer, a: *const f64, lda: *const Integer,
    bl: *const f64, bu: *const f64, cvec: *const f64, istate: *mut Integer, x: *mut f64,
    iter: *mut Integer, obj: *mut f64, ax: *mut f64, clamda: *mut f64, iwork: *mut Integer,
    liwork: *const Integer, work: *mut f64, lwork: *const Integer,
    lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64, ifail: *mut Integer,
) {
    let _ = (iwork, work, lwsav);
    let pointers = Pointers { n, nclin, a, lda, bl, bu, cvec, istate, x, iter, obj, ax, clamda, liwork, lwork, ..Pointers::default() };
    // SAFETY: E04MFA documents what each argument points at, and its caller keeps to that.
    unsafe { solve("E04MFA", Place::Arrays(&E04MF, iwsav, rwsav), pointers, None, ifail) }
}

/// E04MHF: sets one option of E04MFF.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn e04mhf_(option: *const c_char, option_len: usize) {
    // SAFETY: Fortran passes a string with its length.
    unsafe { Place::Process(&LP_OPTIONS).set_option(option, option_len, null_mut()) }
}

/// E04MHA: as E04NHA, for E04MFA.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04mha_(
    option: *const c_char, lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64,
    inform: *mut Integer, option_len: usize,
) {
    let _ = lwsav;
    // SAFETY: the string has its length, the arrays those that E04WBF asks, and INFORM is a variable.
    unsafe { Place::Arrays(&E04MF, iwsav, rwsav).set_option(option, option_len, inform) }
}

/// E04MGF: as E04NGF, for E04MFF.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn e04mgf_(ioptns: *const Integer, inform: *mut Integer) {
    // SAFETY: IOPTNS is an integer, and INFORM a variable.
    unsafe { Place::Process(&LP_OPTIONS).read_options(ioptns, inform) }
}

/// E04MGA: as E04NGF, for E04MFA.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04mga_(
    ioptns: *const Integer, lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64,
    inform: *mut Integer,
) {
    let _ = lwsav;
    // SAFETY: the arrays have the lengths that E04WBF asks, and the others are integers.
    unsafe { Place::Arrays(&E04MF, iwsav, rwsav).read_options(ioptns, inform) }
}
