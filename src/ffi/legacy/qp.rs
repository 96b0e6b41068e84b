//! The e04nf routines.

use std::ffi::c_char;

use super::call::{Arguments, Call, Objective};
use super::ifail::{self, Failure};
use super::qp_hessian::{Callback, QpHess, QpHessA, Shape};
use super::store::{Saved, Solver, Store};
use super::{Integer, arguments, options};
use crate::ffi::boundary::Caller;
use crate::keywords::{Key, ProblemType, Scope};
use crate::model::Hessian;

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
    let routine = |call: &Call| {
        let shape = Shape::of(call.settings);
        let hessian_rows = shape.rows(call.n);
        let operator;
        // SAFETY: the caller's promise.
        let hessian = unsafe {
            match callback {
                _ if !call.kind.has_hessian() => Hessian::Zero,
                Some(callback) if !callback.is_stock(call.n, h, ldh, caller)? => {
                    operator = callback.operator(h, ldh, shape, caller);
                    Hessian::Operator(&operator)
                }
                _ => {
                    let columns = if call.kind.is_factored() { call.n } else { hessian_rows };
                    let h =
                        arguments::matrix(("H", "Hessian Rows"), h, ldh, (hessian_rows, columns))?;
                    if call.kind.is_factored() { Hessian::Factor(h) } else { Hessian::Symmetric(h) }
                }
            }
        };
        let (needed, least) = work_array_lengths(call, hessian_rows);
        call.solve(&Objective { hessian, hessian_rows, needed, least })
    };
    // SAFETY: the caller's promise.
    unsafe { arguments.call(store, routine) }
}

/// The documented LIWORK and LWORK, and the least that are accepted. The documented LWORK is certain
/// only for QP2 with default sizes; elsewhere, a working program may pass less.
#[inline]
fn work_array_lengths(call: &Call, hessian_rows: usize) -> ([i64; 2], [i64; 2]) {
    // Sizes beyond this cannot be solved, and up to it nothing overflows.
    const LARGEST: usize = 1 << 30;
    let [n, rows] = [call.n, call.rows].map(|size| size.min(LARGEST) as i64);
    let matrices = match (call.kind.has_hessian(), rows) {
        (true, 0) => n * n,
        (true, _) => 2 * n * n,
        (false, 0) => 1,
        (false, _) => 2 * n.min(rows + 1).pow(2),
    };
    let work = matrices + (7 + i64::from(call.kind.has_linear_term())) * n + 5 * rows;
    let freedom = call.settings.count(Key::MaximumDegreesOfFreedom);
    let is_certain = call.kind == ProblemType::Qp2
        && hessian_rows == call.n
        && freedom.is_none_or(|limit| limit >= call.n);
    let iwork = 2 * n + 3;
    ([iwork, work], [iwork, if is_certain { work } else { 6 * n + 5 * rows }])
}
