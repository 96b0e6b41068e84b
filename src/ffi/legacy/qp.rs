//! The e04nf routines.

use std::ffi::c_char;

use super::call::{Call, Interface, Outline};
use super::fault::Fault;
use super::fortran::{Arguments, Fortran};
use super::ifail::{self, Failure};
use super::qp_hessian::{Callback, QpHess, QpHessA, Shape};
use super::store::{Saved, Solver, Store};
use super::{Integer, options, read};
use crate::ffi::boundary::Caller;
use crate::keywords::{ProblemType, Scope};
use crate::model::{Hessian, Options};

pub(super) static SOLVER: Solver = Solver {
    name: "e04nf",
    long_name: "qp_dense_solve",
    string_routine: "e04nh",
    scope: Scope::QP,
    default_type: ProblemType::Qp2,
    matrix_names: ["A", "H"],
    saved: Saved::new(),
};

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
    let (_, _, ax) = (iwork, work, Some(ax));
    let arguments = Arguments { n, nclin, a, lda, bl, bu, cvec, istate, x, iter, obj, ax, clamda, liwork, lwork };
    let (store, callback) = (Store::process(&SOLVER), qphess.map(Callback::Plain));
    // SAFETY: the arguments are as documented.
    unsafe { ifail::run("E04NFF", ifail, |caller| solve(&arguments, store, h, ldh, callback, caller)) }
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
    let (_, _, _, ax) = (iwork, work, lwsav, Some(ax));
    let arguments = Arguments { n, nclin, a, lda, bl, bu, cvec, istate, x, iter, obj, ax, clamda, liwork, lwork };
    let callback = qphess.map(|qphess| Callback::WithData(qphess, iuser, ruser, iwsav));
    // SAFETY: the arguments are as documented.
    unsafe {
        let store = Store::arrays(&SOLVER, iwsav, rwsav);
        ifail::run("E04NFA", ifail, |caller| solve(&arguments, store, h, ldh, callback, caller));
    }
}

/// E04NHF: sets one option of E04NFF.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn e04nhf_(option: *const c_char, option_len: usize) {
    // SAFETY: the arguments are as documented.
    unsafe { options::string(Store::process(&SOLVER), option, option_len, std::ptr::null_mut()) }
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
    // SAFETY: the arguments are as documented.
    unsafe { options::string(Store::arrays(&SOLVER, iwsav, rwsav), option, option_len, inform) }
}

/// E04NGF: reads options of E04NFF from the Fortran unit ioptns. inform becomes 0, or 1 for a bad
/// unit, 2 for no End, 3 for no Begin, 5 for a bad line.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn e04ngf_(ioptns: *const Integer, inform: *mut Integer) {
    // SAFETY: the arguments are as documented.
    unsafe { options::file(Store::process(&SOLVER), ioptns, inform) }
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
    // SAFETY: the arguments are as documented.
    unsafe { options::file(Store::arrays(&SOLVER, iwsav, rwsav), ioptns, inform) }
}

/// # Safety
/// Each pointer is null or as E04NFF documents it.
unsafe fn solve(
    arguments: &Arguments,
    store: Store,
    h: *const f64,
    ldh: *const Integer,
    callback: Option<Callback>,
    caller: &Caller,
) -> Result<(), Failure> {
    let routine = |call: &Call<Fortran>| {
        let (shape, outline) = (Shape::of(call.settings), outline(call));
        let sizes_hold = || Fortran::check(call, &outline).is_ok();
        let operator;
        // SAFETY: the caller's promise.
        let hessian = unsafe {
            match callback.filter(|_| call.kind.has_hessian()) {
                Some(callback) if !callback.is_stock(call.n, h, ldh, caller, sizes_hold)? => {
                    operator = callback.operator(h, ldh, shape, caller);
                    Hessian::Operator(&operator)
                }
                _ => stored_hessian(call, h, read(ldh).unwrap_or(0))?,
            }
        };
        call.solve(&outline, hessian)
    };
    // SAFETY: the caller's promise.
    unsafe { arguments.call(store, routine) }
}

/// The Hessian that `h` holds, as Problem Type and Hessian Rows describe it.
///
/// # Safety
/// `h` is null or as the routine documents it.
#[inline]
pub(super) unsafe fn stored_hessian<'a>(
    call: &Call<impl Interface>,
    h: *const f64,
    stride: i64,
) -> Result<Hessian<'a>, Fault> {
    let rows = Shape::of(call.settings).rows(call.n);
    // SAFETY: the caller's promise.
    let view =
        |columns| unsafe { call.objective_matrix(h, stride, ("Hessian Rows", rows), columns) };
    Ok(match call.kind {
        kind if !kind.has_hessian() => Hessian::Zero,
        kind if kind.is_factored() => Hessian::Factor(view(call.n)?),
        _ => Hessian::Symmetric(view(rows)?),
    })
}

#[inline]
pub(super) fn outline(call: &Call<impl Interface>) -> Outline {
    let hessian_rows = Shape::of(call.settings).rows(call.n);
    let mut options = call.settings.options();
    options.maximum_degrees_of_freedom.take_if(|&mut limit| limit > call.n);
    if call.kind == ProblemType::Lp {
        // Callers expect one limit for an LP, so raising that of either phase raises the other.
        let default = Options::default_iteration_limit(call.n + call.rows);
        let raised = |other: Option<usize>| other.filter(|&limit| limit > default);
        let first = options.feasibility_iteration_limit;
        let second = options.optimality_iteration_limit;
        options.feasibility_iteration_limit = first.or(raised(second));
        options.optimality_iteration_limit = second.or(raised(first));
    }
    if !call.kind.has_hessian() {
        options.maximum_degrees_of_freedom = None;
    }

    let [n, rows] = call.sizes();
    let matrices = match (call.kind.has_hessian(), rows) {
        (true, 0) => n * n,
        (true, _) => 2 * n * n,
        (false, 0) => 1,
        (false, _) => 2 * n.min(rows + 1).pow(2),
    };
    let work = matrices + (7 + i64::from(call.kind.has_linear_term())) * n + 5 * rows;
    let is_certain = call.kind == ProblemType::Qp2
        && hessian_rows == call.n
        && options.maximum_degrees_of_freedom.is_none_or(|limit| limit == call.n);
    Outline { options, hessian_rows, work_lengths: [2 * n + 3, work], is_certain }
}
