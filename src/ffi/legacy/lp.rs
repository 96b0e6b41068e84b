//! The e04mf routines, for linear programs.

use std::ffi::c_char;

use super::call::{Call, Interface, Outline};
use super::fault::Fault;
use super::fortran::Arguments;
use super::store::{Saved, Solver, Store};
use super::{Integer, ifail, options};
use crate::keywords::{ProblemType, Scope};
use crate::model::{Hessian, Method, Options};

pub(super) static SOLVER: Solver = Solver {
    name: "e04mf",
    long_name: "lp_solve",
    string_routine: "e04mh",
    scope: Scope::LP,
    default_type: ProblemType::Lp,
    matrix_names: ["A", ""],
    saved: Saved::new(),
};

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
    let (_, _, ax) = (iwork, work, Some(ax));
    let arguments = Arguments { n, nclin, a, lda, bl, bu, cvec, istate, x, iter, obj, ax, clamda, liwork, lwork };
    // SAFETY: the arguments are as documented.
    unsafe { ifail::run("E04MFF", ifail, |_| arguments.call(Store::process(&SOLVER), solve)) }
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
    let (_, _, _, ax) = (iwork, work, lwsav, Some(ax));
    let arguments = Arguments { n, nclin, a, lda, bl, bu, cvec, istate, x, iter, obj, ax, clamda, liwork, lwork };
    // SAFETY: the arguments are as documented.
    unsafe {
        let store = Store::arrays(&SOLVER, iwsav, rwsav);
        ifail::run("E04MFA", ifail, |_| arguments.call(store, solve));
    }
}

/// E04MHF: sets one option of E04MFF.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn e04mhf_(option: *const c_char, option_len: usize) {
    // SAFETY: the arguments are as documented.
    unsafe { options::string(Store::process(&SOLVER), option, option_len, std::ptr::null_mut()) }
}

/// E04MHA: as E04NHA, for E04MFA.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04mha_(
    option: *const c_char, lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64,
    inform: *mut Integer, option_len: usize,
) {
    let _ = lwsav;
    // SAFETY: the arguments are as documented.
    unsafe { options::string(Store::arrays(&SOLVER, iwsav, rwsav), option, option_len, inform) }
}

/// E04MGF: as E04NGF, for E04MFF.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn e04mgf_(ioptns: *const Integer, inform: *mut Integer) {
    // SAFETY: the arguments are as documented.
    unsafe { options::file(Store::process(&SOLVER), ioptns, inform) }
}

/// E04MGA: as E04NGF, for E04MFA.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04mga_(
    ioptns: *const Integer, lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64,
    inform: *mut Integer,
) {
    let _ = lwsav;
    // SAFETY: the arguments are as documented.
    unsafe { options::file(Store::arrays(&SOLVER, iwsav, rwsav), ioptns, inform) }
}

pub(super) fn solve<I: Interface>(call: &Call<I>) -> Result<(), Fault> {
    let given = call.settings.options();
    // One limit covers both phases. A limit on the first alone is honoured, and may raise it.
    let first = given.feasibility_iteration_limit;
    let default = Options::default_iteration_limit(call.n + call.rows);
    // Where the caller has set neither, Auto keeps its own, higher limits.
    let default = (first.is_some() || given.method != Method::Auto).then_some(default);
    let total = given.optimality_iteration_limit.or(first.max(default));
    let options = Options {
        feasibility_iteration_limit: first.or(total),
        optimality_iteration_limit: total,
        total_iteration_limit: total.max(first),
        maximum_degrees_of_freedom: None,
        ..given
    };

    let ([n, rows], is_lp) = (call.sizes(), call.kind == ProblemType::Lp);
    let matrices = if rows == 0 { 1 } else { 2 * n.min(rows + 1).pow(2) };
    let work_lengths = [2 * n + 3, matrices + (6 + i64::from(is_lp)) * n + 5 * rows];
    call.solve(
        &Outline { options, hessian_rows: 0, work_lengths, is_certain: is_lp },
        Hessian::Zero,
    )
}
