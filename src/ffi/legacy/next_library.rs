//! The routines that are shared with other solvers, as another library linked after this one has
//! them. In a static link they are the weak `denseqp_next_*`, which `libdenseqp_beside.a` binds.

use std::ffi::c_char;

use super::scalars::DefaultInteger as Integer;
use crate::ffi::platform::symbols::{Scope, optional_functions};

pub type SetUnit = unsafe extern "C" fn(*const Integer, *mut Integer);
type Open =
    unsafe extern "C" fn(*const Integer, *const c_char, *const Integer, *mut Integer, usize);
#[rustfmt::skip]
type Initialize = unsafe extern "C" fn(
    *const c_char, *mut c_char, *const Integer, *mut Integer, *const Integer, *mut Integer,
    *const Integer, *mut f64, *const Integer, *mut Integer, usize, usize,
);
type WriteLine = unsafe extern "C" fn(*const Integer, *const c_char, usize);
#[rustfmt::skip]
type Product = unsafe extern "C" fn(
    *const Integer, *const Integer, *const f64, *const Integer, *const f64, *mut f64,
);
#[rustfmt::skip]
type ProductWithData = unsafe extern "C" fn(
    *const Integer, *const Integer, *const f64, *const Integer, *const f64, *mut f64,
    *mut Integer, *mut f64, *mut Integer,
);

optional_functions! {
    Scope::Next, "denseqp_next_";
    pub e04wbf = "e04wbf_": Initialize;
    pub e04nfu = "e04nfu_": Product;
    pub e54nfu = "e54nfu_": ProductWithData;
    pub x04aaf = "x04aaf_": SetUnit;
    pub x04abf = "x04abf_": SetUnit;
    pub x04acf = "x04acf_": Open;
    pub x04adf = "x04adf_": SetUnit;
    pub x04baf = "x04baf_": WriteLine;
}
