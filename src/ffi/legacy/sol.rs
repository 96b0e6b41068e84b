//! LSSOL and QPOPT, with their routines for options. Many programs have a QPHESS of their own, so
//! the names that callers write are in `denseqp_sol.c`, which forwards to these.

#![expect(unused_variables, reason = "the routines have no use for the caller's work arrays")]

use std::ffi::c_char;
use std::fmt::Debug;

use super::fortran::attempt;
use super::host::guarded;
use super::pointers::Pointers;
use super::qp_hessian::{Callback, QpHessSol};
use super::scalars::{text, write};
use super::stock::{current_shape, product};
use super::store::Place;
use super::streams::FortranUnits;
use crate::compat::routine::{LSSOL, QPOPT};
use crate::compat::{OptionSource, ProcessStore};
use crate::ffi::boundary::guard;

type Integer = i32;

static LSQ: ProcessStore = ProcessStore::new(&LSSOL);
static QP: ProcessStore = ProcessStore::new(&QPOPT);

/// LSSOL: minimizes |b - Ax|^2/2, or another convex objective, subject to bl <= (x, Cx) <= bu, from
/// the point x. It may overwrite kx, a and b. inform is only an output, and is as E04NCF's IFAIL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_sol_lssol(
    m: *const Integer, n: *const Integer, nclin: *const Integer, ldc: *const Integer,
    lda: *const Integer, c: *const f64, bl: *const f64, bu: *const f64, cvec: *const f64,
    istate: *mut Integer, kx: *mut Integer, x: *mut f64, a: *mut f64, b: *mut f64,
    inform: *mut Integer, iter: *mut Integer, obj: *mut f64, clamda: *mut f64, iw: *mut Integer,
    leniw: *const Integer, w: *mut f64, lenw: *const Integer,
) {
    let pointers = Pointers { m, n, nclin, a: c, lda: ldc, bl, bu, cvec, h: a, ldh: lda, b, kx, istate, x, iter, obj, clamda, liwork: leniw, lwork: lenw, ..Pointers::default() };
    // SAFETY: LSSOL documents what each argument points at, and its caller keeps to that.
    unsafe { solve(&LSQ, pointers, Callback::None, inform) }
}

/// QPOPT: minimizes c'x + x'Hx/2 subject to bl <= (x, Ax) <= bu, from the point x. Pass qphess_ if h
/// holds the Hessian or its factor. inform is only an output, and is as E04NFF's IFAIL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_sol_qpopt(
    n: *const Integer, nclin: *const Integer, lda: *const Integer, ldh: *const Integer,
    a: *const f64, bl: *const f64, bu: *const f64, cvec: *const f64, h: *const f64,
    hessian: QpHessSol<Integer>, istate: *mut Integer, x: *mut f64, inform: *mut Integer,
    iter: *mut Integer, obj: *mut f64, ax: *mut f64, clamda: *mut f64, iw: *mut Integer,
    leniw: *const Integer, w: *mut f64, lenw: *const Integer,
) {
    let pointers = Pointers { n, nclin, a, lda, bl, bu, cvec, h, ldh, istate, x, iter, obj, ax, clamda, liwork: leniw, lwork: lenw, ..Pointers::default() };
    // SAFETY: QPOPT documents what each argument points at, and its caller keeps to that.
    unsafe { solve(&QP, pointers, Callback::WithWork(hessian, iw, leniw, w, lenw), inform) }
}

/// QPHESS: the stock Hessian routine of QPOPT, for h as Problem Type and Hessian Rows describe it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_sol_qphess(
    n: *const Integer, ldh: *const Integer, jthcol: *const Integer, h: *const f64,
    x: *const f64, hx: *mut f64, iw: *mut Integer, leniw: *const Integer, w: *mut f64,
    lenw: *const Integer,
) {
    // SAFETY: the arguments are those of a QPHESS.
    unsafe { product(current_shape(&QP), [n, jthcol, ldh], h, x, hx) }
}

/// LSOPTN: sets one option of LSSOL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_sol_lsoptn(option: *const c_char, option_len: usize) {
    // SAFETY: Fortran passes a string with its length.
    unsafe { set_option(&LSQ, (option, option_len), None::<&()>) }
}

/// LSOPTI: the same, with an integer after the keyword.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_sol_lsopti(keyword: *const c_char, value: *const Integer, keyword_len: usize) {
    // SAFETY: likewise, and the value is an integer.
    unsafe { set_option(&LSQ, (keyword, keyword_len), value.as_ref()) }
}

/// LSOPTR: the same, with a double.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_sol_lsoptr(keyword: *const c_char, value: *const f64, keyword_len: usize) {
    // SAFETY: likewise, and the value is a double.
    unsafe { set_option(&LSQ, (keyword, keyword_len), value.as_ref()) }
}

/// LSFILE: reads options of LSSOL from the Fortran unit ioptns. inform is as E04NGF's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_sol_lsfile(ioptns: *const Integer, inform: *mut Integer) {
    // SAFETY: IOPTNS is an integer, and INFORM a variable.
    unsafe { Place::Process(&LSQ).read_options(ioptns, inform) }
}

/// QPPRM: sets one option of QPOPT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_sol_qpprm(option: *const c_char, option_len: usize) {
    // SAFETY: Fortran passes a string with its length.
    unsafe { set_option(&QP, (option, option_len), None::<&()>) }
}

/// QPPRMI: the same, with an integer after the keyword.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_sol_qpprmi(keyword: *const c_char, value: *const Integer, keyword_len: usize) {
    // SAFETY: likewise, and the value is an integer.
    unsafe { set_option(&QP, (keyword, keyword_len), value.as_ref()) }
}

/// QPPRMR: the same, with a double.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_sol_qpprmr(keyword: *const c_char, value: *const f64, keyword_len: usize) {
    // SAFETY: likewise, and the value is a double.
    unsafe { set_option(&QP, (keyword, keyword_len), value.as_ref()) }
}

/// QPPRMS: reads options of QPOPT from the Fortran unit ioptns. inform is as E04NGF's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_sol_qpprms(ioptns: *const Integer, inform: *mut Integer) {
    // SAFETY: IOPTNS is an integer, and INFORM a variable.
    unsafe { Place::Process(&QP).read_options(ioptns, inform) }
}

/// # Safety
/// As for [`attempt`], and `inform` is null or writable.
unsafe fn solve(store: &'static ProcessStore, mut pointers: Pointers<Integer>, hessian: Callback<Integer>, inform: *mut Integer) {
    // SAFETY: the caller vouches for the arguments.
    let fault = guarded(|caller| unsafe { attempt(Place::Process(store), &mut pointers, hessian, caller) }).err();
    // The end of a solve that has run is in the report, and a loop of them must stay quiet.
    if let Some(fault) = fault.as_ref().filter(|fault| !(1..=5).contains(&fault.ifail)) {
        let _ = guard(|_| store.load().refuse(fault, &FortranUnits));
    }
    // SAFETY: INFORM is writable, and the solve's views have ended.
    unsafe { write(inform, fault.map_or(0, |fault| fault.ifail)) };
}

/// # Safety
/// The string is as for [`text`].
unsafe fn set_option(store: &'static ProcessStore, (string, len): (*const c_char, usize), value: Option<&impl Debug>) {
    // SAFETY: some callers pass the length as a `short`, so only that much of it is theirs.
    let mut line = unsafe { text(string, usize::from(len as u16)) }.to_vec();
    value.inspect(|value| line.extend(format!(" {value:?}").bytes()));
    // SAFETY: the options are in the process, and no array is touched.
    unsafe { Place::<Integer>::Process(store).change(OptionSource::String(&line)) };
}
