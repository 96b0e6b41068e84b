//! QPHESS: a caller's own routine as an operator, and the stock routines E04NFU and E54NFU.

use std::cell::Cell;
use std::hint::black_box;
use std::ops::ControlFlow;
use std::ptr::null;
use std::slice::{from_raw_parts, from_raw_parts_mut};
use std::sync::OnceLock;

use super::scalars::{Integer, read};
use super::store::QP;
use crate::compat::{Call, Fault, Shape, Store};
use crate::ffi::boundary::{Caller, allocate, guard, vector};
use crate::model::{Argument, HessianOperator};

/// QPHESS of E04NFF: sets hx to the Hessian times x. If jthcol is positive, x is that column of the
/// identity. It must return: no longjmp, and no exception.
#[rustfmt::skip]
pub type QpHess = Option<unsafe extern "C-unwind" fn(
    n: *const Integer, jthcol: *const Integer, h: *const f64, ldh: *const Integer,
    x: *const f64, hx: *mut f64,
)>;

/// QPHESS of E04NFA, which is also handed that routine's iuser, ruser and iwsav.
#[rustfmt::skip]
pub type QpHessA = Option<unsafe extern "C-unwind" fn(
    n: *const Integer, jthcol: *const Integer, h: *const f64, ldh: *const Integer,
    x: *const f64, hx: *mut f64, iuser: *mut Integer, ruser: *mut f64, iwsav: *mut Integer,
)>;

/// E04NFU: the stock QPHESS of E04NFF, for h as Problem Type and Hessian Rows describe it.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04nfu_(
    n: *const Integer, jthcol: *const Integer, h: *const f64, ldh: *const Integer,
    x: *const f64, hx: *mut f64,
) {
    // SAFETY: the arguments are those of a QPHESS.
    unsafe { PLAIN.product(null(), [n, jthcol, ldh], h, x, hx) }
}

/// E54NFU: the stock QPHESS of E04NFA.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e54nfu_(
    n: *const Integer, jthcol: *const Integer, h: *const f64, ldh: *const Integer,
    x: *const f64, hx: *mut f64, iuser: *mut Integer, ruser: *mut f64, iwsav: *mut Integer,
) {
    let _ = (iuser, ruser);
    // SAFETY: the arguments are those of a QPHESS, and IWSAV has its least length.
    unsafe { WITH_DATA.product(iwsav, [n, jthcol, ldh], h, x, hx) }
}

thread_local! {
    /// That of the solve whose callback is running, which may since have changed the options.
    static CURRENT_SHAPE: Cell<Option<Shape>> = const { Cell::new(None) };
}

/// A stock routine. A program that defines a routine of its name has the same address for its own,
/// so a trial call finds out, once, whose it is. Ours knows that call by the address of JTHCOL.
struct Stock {
    trial_jthcol: Integer,
    is_ours: OnceLock<bool>,
}

static PLAIN: Stock = Stock { trial_jthcol: 1, is_ours: OnceLock::new() };
static WITH_DATA: Stock = Stock { trial_jthcol: 1, is_ours: OnceLock::new() };

impl Stock {
    /// # Safety
    /// `iwsav` is null or has its least length, and `sizes`, which are N, JTHCOL and LDH, are
    /// readable. `x` and `hx` have N elements, `h` has the upper trapezoid that the options
    /// describe, and `hx` is writable and overlaps neither.
    unsafe fn product(
        &self,
        iwsav: *const Integer,
        sizes: [*const Integer; 3],
        h: *const f64,
        x: *const f64,
        hx: *mut f64,
    ) {
        if std::ptr::eq(sizes[1], &self.trial_jthcol) {
            self.is_ours.get_or_init(|| true);
            return;
        }
        // SAFETY: `multiply` reads only that trapezoid, and `x` below `n`. `hx` may be unset, so it
        // is cleared before it is viewed, and no other view overlaps it.
        let _ = guard(|_| unsafe {
            let [n, jthcol, ldh] = sizes.map(|size| read(size).unwrap_or(0).max(0) as usize);
            let shape = vector(iwsav, Store::INTEGERS).and_then(Store::shape_in);
            let shape = shape.or(CURRENT_SHAPE.get());
            let shape = shape.unwrap_or_else(|| Shape::of(&QP.load().settings));
            let x = |j: usize| if jthcol == 0 { *x.add(j) } else { f64::from(j + 1 == jthcol) };
            hx.write_bytes(0, n);
            let hx = from_raw_parts_mut(hx, n);
            shape.multiply(|j, len| from_raw_parts(h.add(j * ldh), len), x, hx);
        });
    }

    /// Finding out takes vectors of length N, so it waits for a call whose work arrays bear N out.
    /// Until then the answer is no, which leaves that call to be refused for its sizes.
    #[inline]
    fn is_ours(
        &self,
        call: &Call,
        apply: impl Fn(&Integer, &[f64], &mut [f64]),
    ) -> Result<bool, Fault> {
        if self.is_ours.get().is_none() && call.check_work_lengths().is_ok() {
            // Should there be no memory, a bad LDH is the likelier cause and the better answer.
            let refusal =
                |error| call.stride(Argument::Hessian).err().unwrap_or(Fault::no_memory(error));
            let mut vectors = allocate(2 * call.n).map_err(refusal)?;
            vectors.fill(0.0);
            let (x, hx) = vectors.split_at_mut(call.n);
            x[0] = 1.0;
            apply(&self.trial_jthcol, x, hx);
            self.is_ours.get_or_init(|| false);
        }
        Ok(self.is_ours.get() == Some(&true))
    }
}

/// A QPHESS, with IUSER, RUSER and IWSAV if it takes them.
#[derive(Clone, Copy)]
pub(super) enum Callback {
    Plain(QpHess),
    WithData(QpHessA, *mut Integer, *mut f64, *mut Integer),
}

impl Callback {
    pub(super) const NONE: Self = Self::Plain(None);

    /// The callback as an operator, or `None` if the problem has no Hessian, or if H is to be read
    /// in place, as it is for E04NFU, E54NFU and a null pointer.
    ///
    /// # Safety
    /// The callback may be called with the call's `n`, `h` and `ldh`, for as long as the operator
    /// lives. The solver gives an operator only vectors of that length.
    #[inline]
    pub(super) unsafe fn operator<'a>(
        self,
        call: &Call,
        h: *const f64,
        ldh: *const Integer,
        caller: &'a Caller,
    ) -> Result<Option<impl HessianOperator + use<'a>>, Fault> {
        let apply = move |jthcol: &Integer, x: &[f64], hx: &mut [f64]| {
            let (n, x, hx) = (x.len() as Integer, x.as_ptr(), hx.as_mut_ptr());
            // SAFETY: the callback takes `h` and `ldh`, and both vectors have `n` elements. The
            // compiler must not assume whose routine this is.
            caller.run(|| unsafe {
                match black_box(self) {
                    Self::Plain(f) => f.map(|f| f(&n, jthcol, h, ldh, x, hx)),
                    Self::WithData(f, iuser, ruser, iwsav) => {
                        f.map(|f| f(&n, jthcol, h, ldh, x, hx, iuser, ruser, iwsav))
                    }
                }
            });
        };
        let (address, stock_address, stock) = match self {
            Self::Plain(Some(f)) => (f as *const (), e04nfu_ as *const (), &PLAIN),
            Self::WithData(Some(f), ..) => (f as *const (), e54nfu_ as *const (), &WITH_DATA),
            _ => return Ok(None),
        };
        if !call.kind.has_hessian() || (address == stock_address && stock.is_ours(call, apply)?) {
            return Ok(None);
        }
        let shape = Shape::of(call.settings);
        Ok(Some(move |x: &[f64], column: Option<usize>, hx: &mut [f64]| {
            // A routine for a few Hessian Rows may leave the other elements alone.
            hx.fill(0.0);
            let outer = CURRENT_SHAPE.replace(Some(shape));
            apply(&column.map_or(0, |j| j as Integer + 1), x, hx);
            CURRENT_SHAPE.set(outer);
            ControlFlow::Continue(())
        }))
    }
}
