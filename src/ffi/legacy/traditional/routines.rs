//! The entry points.

use std::ffi::{CStr, c_char};

use super::call::solve;
use super::fail::run;
use super::members::MEMBERS;
use super::output;
use super::structure::Structure;
use super::types::{Integer, Nag_Boolean, Nag_Comm, Nag_E04_Opt, NagError, QpHess};
use crate::compat::Notation;
use crate::compat::routine::{E04MF, E04NC, E04NF};
use crate::compat::traditional::file;
use crate::compat::traditional::members::Array;
use crate::ffi::boundary::guard;
use crate::ffi::legacy::pointers::Pointers;
use crate::ffi::platform::stream::{Mode, Standard, Stream};

/// e04nfc: minimizes c'x + x'Hx/2 subject to bl <= (x, Ax) <= bu, from the point x. With a null
/// qphess, h holds the upper triangle of H, or its factor.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_nag_e04nfc(
    n: Integer, nclin: Integer, a: *const f64, tda: Integer, bl: *const f64, bu: *const f64,
    cvec: *const f64, h: *const f64, tdh: Integer, qphess: QpHess, x: *mut f64, objf: *mut f64,
    options: *mut Nag_E04_Opt, comm: *mut Nag_Comm, fail: *mut NagError,
) {
    let pointers = Pointers { n: &n, nclin: &nclin, a, lda: &tda, bl, bu, cvec, h, ldh: &tdh, x, obj: objf, ..Pointers::default() };
    // SAFETY: e04nfc documents what each argument points at, and its caller keeps to that.
    unsafe { solve(c"e04nfc", &E04NF, pointers, qphess, options, comm, fail) }
}

/// e04mfc: minimizes c'x subject to bl <= (x, Ax) <= bu, from the point x.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_nag_e04mfc(
    n: Integer, nclin: Integer, a: *const f64, tda: Integer, bl: *const f64, bu: *const f64,
    cvec: *const f64, x: *mut f64, objf: *mut f64,
    options: *mut Nag_E04_Opt, comm: *mut Nag_Comm, fail: *mut NagError,
) {
    let pointers = Pointers { n: &n, nclin: &nclin, a, lda: &tda, bl, bu, cvec, x, obj: objf, ..Pointers::default() };
    // SAFETY: e04mfc documents what each argument points at, and its caller keeps to that.
    unsafe { solve(c"e04mfc", &E04MF, pointers, None, options, comm, fail) }
}

/// e04ncc: minimizes |b - Hx|^2/2, or another convex objective, subject to bl <= (x, Ax) <= bu, from
/// the point x. It may overwrite b, h and kx.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_nag_e04ncc(
    m: Integer, n: Integer, nclin: Integer, a: *const f64, tda: Integer, bl: *const f64,
    bu: *const f64, cvec: *const f64, b: *mut f64, h: *mut f64, tdh: Integer, kx: *mut Integer,
    x: *mut f64, objf: *mut f64, options: *mut Nag_E04_Opt, comm: *mut Nag_Comm, fail: *mut NagError,
) {
    let pointers = Pointers { n: &n, nclin: &nclin, a, lda: &tda, bl, bu, cvec, m: &m, h, ldh: &tdh, b, kx, x, obj: objf, ..Pointers::default() };
    // SAFETY: e04ncc documents what each argument points at, and its caller keeps to that.
    unsafe { solve(c"e04ncc", &E04NC, pointers, None, options, comm, fail) }
}

/// e04xxc: gives every option its default. It frees nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_nag_e04xxc(options: *mut Nag_E04_Opt) {
    if !options.is_null() {
        // SAFETY: a pointer that is not null is to a writable structure.
        let _ = guard(|_| unsafe { Structure::initialize(options) });
    }
}

/// e04xyc: reads the options of the solver name from the file opt_file, which may be "stdin", and
/// echoes them to outfile if print is true. It calls e04xxc first, unless that has been done.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_nag_e04xyc(
    name: *const c_char, opt_file: *const c_char, options: *mut Nag_E04_Opt, print: Nag_Boolean,
    outfile: *const c_char, fail: *mut NagError,
) {
    // SAFETY: each pointer is null, or to a C string or a writable structure of its type.
    unsafe {
        run(c"e04xyc", fail, |_, _| {
            let options = Notation::C.present("options", (!options.is_null()).then_some(options))?;
            let options = Structure::new(options).unwrap_or_else(|_| Structure::initialize(options));
            // Copies, since any of these strings may be the member outfile, which the file can set.
            let [name, path] = [name, opt_file].map(|text| string(text).map(<[u8]>::to_vec));
            let (name, path) = (Notation::C.present("name", name)?, Notation::C.present("opt_file", path)?);
            let solver = file::solver_named(&name)?;
            let stream = match &path[..] {
                b"stdin" => Stream::standard(Standard::Input),
                _ => Stream::open(&path, Mode::Read).map_err(|error| file::unreadable(&path, &error))?,
            };
            let echo = (print != 0).then(|| output::open(string(outfile).unwrap_or_default())).transpose()?;
            let echo = |text: &str| echo.iter().for_each(|stream| stream.print(text.as_bytes()));
            file::read((solver, MEMBERS), &path, |buffer| stream.read_line(buffer), &|it| options.assign(it), &echo)
        });
    }
}

/// e04xzc: frees the array that the library allocated for the member p_name, or every one if that is
/// "all" or empty. The options stay as they are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_nag_e04xzc(
    options: *mut Nag_E04_Opt, p_name: *const c_char, fail: *mut NagError,
) {
    // SAFETY: each pointer is null, or to a C string or a writable structure of its type. The name
    // is not viewed once anything is freed.
    unsafe {
        run(c"e04xzc", fail, |_, _| {
            if !options.is_null() {
                let options = Structure::new(options)?;
                let arrays = Array::named(string(p_name).unwrap_or_default())?;
                arrays.iter().for_each(|&array| options.free(array));
            }
            Ok(())
        });
    }
}

/// # Safety
/// `text` is null, or a C string that does not change during `'a`.
unsafe fn string<'a>(text: *const c_char) -> Option<&'a [u8]> {
    // SAFETY: a pointer that is not null is to such a string.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_bytes())
}
