//! QPHESS: a caller's own routine as an operator.

use std::hint::black_box;
use std::ops::ControlFlow;

use super::stock::{CURRENT_SHAPE, Stock};
use crate::compat::{Call, Fault, Shape, Whole, whole};
use crate::ffi::boundary::Caller;
use crate::model::HessianOperator;

/// QPHESS of E04NFF: sets hx to the Hessian times x. If jthcol is positive, x is that column of the
/// identity. It must return: no longjmp, and no exception.
#[rustfmt::skip]
pub type QpHess<Integer> = Option<unsafe extern "C-unwind" fn(
    n: *const Integer, jthcol: *const Integer, h: *const f64, ldh: *const Integer,
    x: *const f64, hx: *mut f64,
)>;

/// QPHESS of E04NFA, which is also handed that routine's iuser, ruser and iwsav.
#[rustfmt::skip]
pub type QpHessA<Integer> = Option<unsafe extern "C-unwind" fn(
    n: *const Integer, jthcol: *const Integer, h: *const f64, ldh: *const Integer,
    x: *const f64, hx: *mut f64, iuser: *mut Integer, ruser: *mut f64, iwsav: *mut Integer,
)>;

/// QPHESS of QPOPT, which has ldh before jthcol, and is also handed that routine's work arrays.
#[rustfmt::skip]
pub type QpHessSol<Integer> = Option<unsafe extern "C-unwind" fn(
    n: *const Integer, ldh: *const Integer, jthcol: *const Integer, h: *const f64,
    x: *const f64, hx: *mut f64, iw: *mut Integer, leniw: *const Integer, w: *mut f64,
    lenw: *const Integer,
)>;

/// A QPHESS, with the further arguments that it takes.
#[derive(Clone, Copy)]
pub(super) enum Callback<I> {
    None,
    Plain(QpHess<I>),
    WithData(QpHessA<I>, *mut I, *mut f64, *mut I),
    WithWork(QpHessSol<I>, *mut I, *const I, *mut f64, *const I),
}

impl<I: Whole> Callback<I> {
    /// The callback as an operator, or `None` if the problem has no Hessian, or if H is to be read
    /// in place, as it is for a stock routine and a null pointer.
    ///
    /// # Safety
    /// The callback may be called with the call's `n`, `h` and `ldh`, for as long as the operator
    /// lives. The solver gives an operator only vectors of that length.
    #[inline]
    pub(super) unsafe fn operator<'a>(
        self,
        call: &Call,
        h: *const f64,
        ldh: *const I,
        caller: &'a Caller,
    ) -> Result<Option<impl HessianOperator + use<'a, I>>, Fault> {
        let apply = move |jthcol: *const I, x: &[f64], hx: &mut [f64]| {
            let (n, x, hx) = (whole(x.len()), x.as_ptr(), hx.as_mut_ptr());
            // SAFETY: the callback takes `h` and `ldh`, and both vectors have `n` elements. The
            // compiler must not assume whose routine this is.
            caller.run(|| unsafe {
                match black_box(self) {
                    Self::None => None,
                    Self::Plain(f) => f.map(|f| f(&n, jthcol, h, ldh, x, hx)),
                    Self::WithData(f, iuser, ruser, iwsav) => {
                        f.map(|f| f(&n, jthcol, h, ldh, x, hx, iuser, ruser, iwsav))
                    }
                    Self::WithWork(f, iw, leniw, w, lenw) => {
                        f.map(|f| f(&n, ldh, jthcol, h, x, hx, iw, leniw, w, lenw))
                    }
                }
            });
        };
        // SAFETY: for a problem with a Hessian, the callback is a routine.
        let stock = unsafe {
            match self {
                _ if !call.kind.has_hessian() => return Ok(None),
                Self::Plain(Some(f)) => Stock::at(f as *const (), false),
                Self::WithData(Some(f), ..) => Stock::at(f as *const (), true),
                Self::WithWork(Some(_), ..) => None,
                _ => return Ok(None),
            }
        };
        if stock.map_or(Ok(false), |stock| stock.is_ours(call, apply))? {
            return Ok(None);
        }
        let shape = Shape::of(call.settings);
        Ok(Some(move |x: &[f64], column: Option<usize>, hx: &mut [f64]| {
            // A routine for a few Hessian Rows may leave the other elements alone.
            hx.fill(0.0);
            let outer = CURRENT_SHAPE.replace(Some(shape));
            apply(&whole(column.map_or(0, |j| j + 1)), x, hx);
            CURRENT_SHAPE.set(outer);
            ControlFlow::Continue(())
        }))
    }
}
