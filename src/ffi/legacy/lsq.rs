//! The e04nc routines, for least squares and convex quadratic programs.

mod factor;
mod objective;

use std::ffi::c_char;

pub(super) use objective::Objective;

use super::fortran::Arguments;
use super::ifail::{self, Failure};
use super::store::{Saved, Solver, Store};
use super::{Integer, options, read};
use crate::keywords::{ProblemType, Scope};

pub(super) static SOLVER: Solver = Solver {
    name: "e04nc",
    long_name: "lsq_lincon_solve",
    string_routine: "e04ne",
    scope: Scope::LS,
    default_type: ProblemType::Ls1,
    matrix_names: ["C", "A"],
    saved: Saved::new(),
};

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
    let (_, _, store) = (iwork, work, Store::process(&SOLVER));
    let arguments = Arguments { n, nclin, a: c, lda: ldc, bl, bu, cvec, istate, x, iter, obj, ax: None, clamda, liwork, lwork };
    // SAFETY: the arguments are as documented.
    unsafe { ifail::run("E04NCF", ifail, |_| solve(&arguments, store, [m, lda], a, b, kx)) }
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
    let arguments = Arguments { n, nclin, a: c, lda: ldc, bl, bu, cvec, istate, x, iter, obj, ax: None, clamda, liwork, lwork };
    // SAFETY: the arguments are as documented.
    unsafe {
        let store = Store::arrays(&SOLVER, iwsav, rwsav);
        ifail::run("E04NCA", ifail, |_| solve(&arguments, store, [m, lda], a, b, kx));
    }
}

/// E04NEF: sets one option of E04NCF.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn e04nef_(option: *const c_char, option_len: usize) {
    // SAFETY: the arguments are as documented.
    unsafe { options::string(Store::process(&SOLVER), option, option_len, std::ptr::null_mut()) }
}

/// E04NEA: as E04NHA, for E04NCA.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04nea_(
    option: *const c_char, lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64,
    inform: *mut Integer, option_len: usize,
) {
    let _ = lwsav;
    // SAFETY: the arguments are as documented.
    unsafe { options::string(Store::arrays(&SOLVER, iwsav, rwsav), option, option_len, inform) }
}

/// E04NDF: as E04NGF, for E04NCF.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn e04ndf_(ioptns: *const Integer, inform: *mut Integer) {
    // SAFETY: the arguments are as documented.
    unsafe { options::file(Store::process(&SOLVER), ioptns, inform) }
}

/// E04NDA: as E04NGF, for E04NCA.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04nda_(
    ioptns: *const Integer, lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64,
    inform: *mut Integer,
) {
    let _ = lwsav;
    // SAFETY: the arguments are as documented.
    unsafe { options::file(Store::arrays(&SOLVER, iwsav, rwsav), ioptns, inform) }
}

/// # Safety
/// Each pointer is null or as E04NCF documents it.
unsafe fn solve(
    arguments: &Arguments,
    store: Store,
    [m, lda]: [*const Integer; 2],
    a: *mut f64,
    b: *mut f64,
    kx: *mut Integer,
) -> Result<(), Failure> {
    // SAFETY: the caller's promise.
    unsafe {
        arguments.call(store, |call| {
            Objective { m: read(m), a, stride: read(lda).unwrap_or(0), b, kx }.solve(call)
        })
    }
}
