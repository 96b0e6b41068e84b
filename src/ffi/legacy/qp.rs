//! The e04nf routines.

use std::ffi::c_char;
use std::ptr::null_mut;

use super::fortran::solve;
use super::pointers::Pointers;
use super::qp_hessian::{Callback, QpHess, QpHessA};
use super::scalars::Integer;
use super::store::{Place, QP_OPTIONS};
use crate::compat::routine::E04NF;

/// E04NFF: minimizes c'x + x'Hx/2 subject to bl <= (x, Ax) <= bu, from the point x, with the
/// options set by E04NHF and E04NGF. Pass e04nfu_ as qphess if h holds the Hessian or its factor.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04nff_(
    n: *const Integer, nclin: *const Integer, a: *const f64, lda: *const Integer,
    bl: *const f64, bu: *const f64, cvec: *const f64, h: *const f64, ldh: *const Integer,
    qphess: QpHess, istate: *mut Integer, x: *mut f64, iter: *mut Integer, obj: *mut f64,
    ax: *mut f64, clamda: *mut f64, iwork: *mut Integer, liwork: *const Integer,
    work: *mut f64, lwork: *const Integer, ifail: *mut Integer,
) {
    let _ = (iwork, work);
    let qphess = qphess.map(Callback::Plain);
    let pointers = Pointers { n, nclin, a, lda, bl, bu, cvec, h, ldh, istate, x, iter, obj, ax, clamda, liwork, lwork, ..Pointers::default() };
    // SAFETY: E04NFF documents what each argument points at, and its caller keeps to that.
    unsafe { solve("E04NFF", Place::Process(&QP_OPTIONS), pointers, qphess, ifail) }
}

/// E04NFA: as E04NFF, but thread-safe, with the options in arrays that E04WBF has initialized.
/// Pass e54nfu_ as qphess if h holds the Hessian or its factor.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04nfa_(
    n: *const Integer, nclin: *const Integer, a: *const f64, lda: *const Integer,
    bl: *const f64, bu: *const f64, cvec: *const f64, h: *const f64, ldh: *const Integer,
    qphess: QpHessA, istate: *mut Integer, x: *mut f64, iter: *mut Integer, obj: *mut f64,
    ax: *mut f64, clamda: *mut f64, iwork: *mut Integer, liwork: *const Integer,
    work: *mut f64, lwork: *const Integer, iuser: *mut Integer, ruser: *mut f64,
    lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64, ifail: *mut Integer,
) {
    let _ = (iwork, work, lwsav);
    let qphess = qphess.map(|qphess| Callback::WithData(qphess, iuser, ruser, iwsav));
    let pointers = Pointers { n, nclin, a, lda, bl, bu, cvec, h, ldh, istate, x, iter, obj, ax, clamda, liwork, lwork, ..Pointers::default() };
    // SAFETY: E04NFA documents what each argument points at, and its caller keeps to that.
    unsafe { solve("E04NFA", Place::Arrays(&E04NF, iwsav, rwsav), pointers, qphess, ifail) }
}

/// E04NHF: sets one option of E04NFF.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn e04nhf_(option: *const c_char, option_len: usize) {
    // SAFETY: Fortran passes a string with its length.
    unsafe { Place::Process(&QP_OPTIONS).set_option(option, option_len, null_mut()) }
}

/// E04NHA: sets one option of E04NFA. inform becomes 0, or 5 if the string is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn e04nha_(
    option: *const c_char,
    lwsav: *mut Integer,
    iwsav: *mut Integer,
    rwsav: *mut f64,
    inform: *mut Integer,
    option_len: usize,
) {
    let _ = lwsav;
    // SAFETY: the string has its length, the arrays those that E04WBF asks, and INFORM is a variable.
    unsafe { Place::Arrays(&E04NF, iwsav, rwsav).set_option(option, option_len, inform) }
}

/// E04NGF: reads options of E04NFF from the Fortran unit ioptns. inform becomes 0, or 1 for a bad
/// unit, 2 for no End, 3 for no Begin, 5 for a bad line.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn e04ngf_(ioptns: *const Integer, inform: *mut Integer) {
    // SAFETY: IOPTNS is an integer, and INFORM a variable.
    unsafe { Place::Process(&QP_OPTIONS).read_options(ioptns, inform) }
}

/// E04NGA: as E04NGF, for E04NFA.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn e04nga_(
    ioptns: *const Integer,
    lwsav: *mut Integer,
    iwsav: *mut Integer,
    rwsav: *mut f64,
    inform: *mut Integer,
) {
    let _ = lwsav;
    // SAFETY: the arrays have the lengths that E04WBF asks, and the others are integers.
    unsafe { Place::Arrays(&E04NF, iwsav, rwsav).read_options(ioptns, inform) }
}
