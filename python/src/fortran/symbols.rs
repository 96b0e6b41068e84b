//! The routines, as `denseqp_legacy.h` declares them.

use std::ffi::c_int;

pub type Ints = *mut i32;
pub type Reals = *mut f64;
pub type Input = *const f64;
pub type Handler = unsafe extern "C" fn(c_int, c_int, *mut u8, &mut c_int) -> c_int;
pub type QpHess = unsafe extern "C" fn(&i32, &i32, Input, &i32, Input, Reals, Ints, Reals, Ints);

#[rustfmt::skip]
unsafe extern "C" {
    pub fn denseqp_set_unit_handler(handler: Handler);
    pub fn e04wbf_(
        rname: *const u8, cwsav: *mut u8, lcwsav: &i32, lwsav: Ints, llwsav: &i32, iwsav: Ints,
        liwsav: &i32, rwsav: Reals, lrwsav: &i32, ifail: &mut i32, rname_len: usize, cwsav_len: usize,
    );
    pub fn e04nha_(text: *const u8, lwsav: Ints, iwsav: Ints, rwsav: Reals, inform: &mut i32, len: usize);
    pub fn e04mha_(text: *const u8, lwsav: Ints, iwsav: Ints, rwsav: Reals, inform: &mut i32, len: usize);
    pub fn e04nea_(text: *const u8, lwsav: Ints, iwsav: Ints, rwsav: Reals, inform: &mut i32, len: usize);
    pub fn e04nga_(unit: &i32, lwsav: Ints, iwsav: Ints, rwsav: Reals, inform: &mut i32);
    pub fn e04mga_(unit: &i32, lwsav: Ints, iwsav: Ints, rwsav: Reals, inform: &mut i32);
    pub fn e04nda_(unit: &i32, lwsav: Ints, iwsav: Ints, rwsav: Reals, inform: &mut i32);
    pub fn e54nfu_(
        n: &i32, jthcol: &i32, h: Input, ldh: &i32, x: Input, hx: Reals, iuser: Ints, ruser: Reals,
        iwsav: Ints,
    );
    pub fn e04nfa_(
        n: &i32, nclin: &i32, a: Input, lda: &i32, bl: Input, bu: Input, cvec: Input, h: Input,
        ldh: &i32, qphess: QpHess, istate: Ints, x: Reals, iter: &mut i32, obj: &mut f64, ax: Reals,
        clamda: Reals, iwork: Ints, liwork: &i32, work: Reals, lwork: &i32, iuser: Ints,
        ruser: Reals, lwsav: Ints, iwsav: Ints, rwsav: Reals, ifail: &mut i32,
    );
    pub fn e04mfa_(
        n: &i32, nclin: &i32, a: Input, lda: &i32, bl: Input, bu: Input, cvec: Input, istate: Ints,
        x: Reals, iter: &mut i32, obj: &mut f64, ax: Reals, clamda: Reals, iwork: Ints, liwork: &i32,
        work: Reals, lwork: &i32, lwsav: Ints, iwsav: Ints, rwsav: Reals, ifail: &mut i32,
    );
    pub fn e04nca_(
        m: &i32, n: &i32, nclin: &i32, ldc: &i32, lda: &i32, c: Input, bl: Input, bu: Input,
        cvec: Input, istate: Ints, kx: Ints, x: Reals, a: Reals, b: Reals, iter: &mut i32,
        obj: &mut f64, clamda: Reals, iwork: Ints, liwork: &i32, work: Reals, lwork: &i32,
        lwsav: Ints, iwsav: Ints, rwsav: Reals, ifail: &mut i32,
    );
}
