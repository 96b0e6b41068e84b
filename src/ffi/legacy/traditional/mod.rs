//! The traditional C interface: scalars by value, matrices by rows, and options in a structure.
//!
//! It is compatible in source only, so its symbols have names of their own, onto which `nag.h` maps
//! those that callers write. cbindgen makes `denseqp_nag.h` from this module.

mod call;
mod failure;
mod file;
mod members;
mod output;
mod structure;
mod types;

use std::ffi::{CStr, c_char};

use self::call::Context;
use self::failure::Nag_ErrorCode::NE_BAD_PARAM;
use self::failure::{Failure, run};
use self::structure::{Array, Structure};
use self::types::{Integer, Nag_Boolean, Nag_Comm, Nag_E04_Opt, NagError};
use super::arguments::Notation;
use super::call::Shared;
use super::{lp, lsq, qp};
use crate::ffi::boundary::guard;
use crate::keywords::{decode, printable};
use crate::model::Hessian;

/// Sets hx to the Hessian times x. If jthcol is positive, x is that column of the identity,
/// counting from 1. It must return: to stop the solve, make comm->flag negative.
#[rustfmt::skip]
pub type QpHess = Option<unsafe extern "C-unwind" fn(
    n: Integer, jthcol: Integer, h: *const f64, tdh: Integer, x: *const f64, hx: *mut f64,
    comm: *mut Nag_Comm,
)>;

/// e04nfc: minimizes c'x + x'Hx/2 subject to bl <= (x, Ax) <= bu, from the point x. With a null
/// qphess, h holds the upper triangle of H, or its factor.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn denseqp_nag_e04nfc(
    n: Integer, nclin: Integer, a: *const f64, tda: Integer, bl: *const f64, bu: *const f64,
    cvec: *const f64, h: *const f64, tdh: Integer, qphess: QpHess, x: *mut f64, objf: *mut f64,
    options: *mut Nag_E04_Opt, comm: *mut Nag_Comm, fail: *mut NagError,
) {
    let shared = Shared { n: Some(wide(n)), nclin: Some(wide(nclin)), a, lda: wide(tda), bl, bu, cvec, x, obj: objf };
    // SAFETY: the arguments are as documented.
    unsafe {
        Context { options, comm, fail }.call(c"e04nfc", &qp::SOLVER, &shared, |call| {
            let operator = call.interface.operator(qphess, h, tdh).filter(|_| call.kind.has_hessian());
            let hessian = match &operator {
                Some(operator) => Hessian::Operator(operator),
                None => qp::stored_hessian(call, h, wide(tdh))?,
            };
            call.solve(&qp::outline(call), hessian)
        });
    }
}

/// e04mfc: minimizes c'x subject to bl <= (x, Ax) <= bu, from the point x.
#[unsafe(no_mangle)]
#[rustfmt::skip]
#[allow(clippy::redundant_closure, reason = "the function alone would fix one lifetime")]
pub unsafe extern "C" fn denseqp_nag_e04mfc(
    n: Integer, nclin: Integer, a: *const f64, tda: Integer, bl: *const f64, bu: *const f64,
    cvec: *const f64, x: *mut f64, objf: *mut f64,
    options: *mut Nag_E04_Opt, comm: *mut Nag_Comm, fail: *mut NagError,
) {
    let shared = Shared { n: Some(wide(n)), nclin: Some(wide(nclin)), a, lda: wide(tda), bl, bu, cvec, x, obj: objf };
    // SAFETY: the arguments are as documented.
    unsafe { Context { options, comm, fail }.call(c"e04mfc", &lp::SOLVER, &shared, |call| lp::solve(call)) }
}

/// e04ncc: minimizes |b - Hx|^2/2, or another convex objective, subject to bl <= (x, Ax) <= bu, from
/// the point x. It may overwrite b, h and kx.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn denseqp_nag_e04ncc(
    m: Integer, n: Integer, nclin: Integer, a: *const f64, tda: Integer, bl: *const f64,
    bu: *const f64, cvec: *const f64, b: *mut f64, h: *mut f64, tdh: Integer, kx: *mut Integer,
    x: *mut f64, objf: *mut f64, options: *mut Nag_E04_Opt, comm: *mut Nag_Comm, fail: *mut NagError,
) {
    let shared = Shared { n: Some(wide(n)), nclin: Some(wide(nclin)), a, lda: wide(tda), bl, bu, cvec, x, obj: objf };
    let objective = lsq::Objective { m: Some(wide(m)), a: h, stride: wide(tdh), b, kx };
    // SAFETY: the arguments are as documented.
    unsafe { Context { options, comm, fail }.call(c"e04ncc", &lsq::SOLVER, &shared, |call| objective.solve(call)) }
}

/// e04xxc: gives every option its default. It frees nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_nag_e04xxc(options: *mut Nag_E04_Opt) {
    if !options.is_null() {
        // SAFETY: the argument is as documented.
        let _ = guard(|_| unsafe { Structure::initialize(options) });
    }
}

/// e04xyc: reads the options of the solver name from the file opt_file, which may be "stdin", and
/// echoes them to outfile if print is true. It calls e04xxc first, unless that has been done.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn denseqp_nag_e04xyc(
    name: *const c_char, opt_file: *const c_char, options: *mut Nag_E04_Opt, print: Nag_Boolean,
    outfile: *const c_char, fail: *mut NagError,
) {
    // SAFETY: the arguments are as documented.
    unsafe {
        run(c"e04xyc", fail, |_| {
            let options = Notation::C.present("options", (!options.is_null()).then_some(options))?;
            let options = Structure::new(options).unwrap_or_else(|_| Structure::initialize(options));
            let name = Notation::C.present("name", string(name))?;
            let path = Notation::C.present("opt_file", string(opt_file))?;
            file::read(name, path, options, (print != 0).then(|| string(outfile).unwrap_or_default()))
        });
    }
}

/// e04xzc: frees the array that the library allocated for the member p_name, or every one if that is
/// "all" or empty. The options stay as they are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_nag_e04xzc(
    options: *mut Nag_E04_Opt,
    p_name: *const c_char,
    fail: *mut NagError,
) {
    // SAFETY: the arguments are as documented.
    unsafe {
        run(c"e04xzc", fail, |_| match options.is_null() {
            true => Ok(()),
            false => free(Structure::new(options)?, string(p_name).unwrap_or_default()),
        });
    }
}

fn free(options: Structure, name: &[u8]) -> Result<(), Failure> {
    let name = printable(&decode(name));
    let is = |word: &str| file::without("options.", &name).eq_ignore_ascii_case(word);
    let named = Array::NAMES.into_iter().filter(|(_, member)| is(member) || is("all") || is(""));
    if named.map(|(array, _)| options.free(array)).count() == 0 {
        let fault = format!("p_name = \"{name}\", but must be all, state, ax, lambda or empty.");
        return Err(Failure::new(NE_BAD_PARAM, fault));
    }
    Ok(())
}

#[allow(clippy::useless_conversion, reason = "a long may have either width")]
fn wide(value: Integer) -> i64 {
    value.into()
}

/// # Safety
/// `text` is null, or a C string that does not change during `'a`.
unsafe fn string<'a>(text: *const c_char) -> Option<&'a [u8]> {
    // SAFETY: the caller's promise.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_bytes())
}
