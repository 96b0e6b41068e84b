//! QPHESS: a caller's own routine as an operator, and the stock routines E04NFU and E54NFU.

use std::cell::Cell;
use std::hint::black_box;
use std::ops::ControlFlow;
use std::slice::{from_raw_parts, from_raw_parts_mut};
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use super::scalars::{Integer, read};
use super::store::QP_OPTIONS;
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

type In<T> = *const T;
type Plain =
    unsafe extern "C-unwind" fn(In<Integer>, In<Integer>, In<f64>, In<Integer>, In<f64>, *mut f64);
#[rustfmt::skip]
type WithData = unsafe extern "C-unwind" fn(
    In<Integer>, In<Integer>, In<f64>, In<Integer>, In<f64>, *mut f64, *mut Integer, *mut f64, *mut Integer,
);

/// E04NFU: the stock QPHESS of E04NFF, for h as Problem Type and Hessian Rows describe it.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04nfu_(
    n: *const Integer, jthcol: *const Integer, h: *const f64, ldh: *const Integer,
    x: *const f64, hx: *mut f64,
) {
    if !PLAIN_PROBE.answers(jthcol) {
        // SAFETY: the arguments are those of a QPHESS.
        unsafe { stock_product(None, n, jthcol, h, ldh, x, hx) }
    }
}

/// E54NFU: the stock QPHESS of E04NFA.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e54nfu_(
    n: *const Integer, jthcol: *const Integer, h: *const f64, ldh: *const Integer,
    x: *const f64, hx: *mut f64, iuser: *mut Integer, ruser: *mut f64, iwsav: *mut Integer,
) {
    let _ = (iuser, ruser);
    if !WITH_DATA_PROBE.answers(jthcol) {
        // SAFETY: the arguments are those of a QPHESS, and IWSAV has its least length.
        unsafe { stock_product(vector(iwsav, Store::INTEGERS).and_then(Store::shape_in), n, jthcol, h, ldh, x, hx) }
    }
}

thread_local! {
    /// That of the solve whose callback is running, which may since have changed the options.
    static CURRENT_SHAPE: Cell<Option<Shape>> = const { Cell::new(None) };
}

/// # Safety
/// The sizes are readable. `x` and `hx` have `n` elements, `h` has the upper trapezoid that the
/// shape describes, and `hx` is writable and overlaps neither.
unsafe fn stock_product(
    shape: Option<Shape>,
    n: In<Integer>,
    jthcol: In<Integer>,
    h: In<f64>,
    ldh: In<Integer>,
    x: In<f64>,
    hx: *mut f64,
) {
    let size = |size: Option<i64>| size.unwrap_or(0).max(0) as usize;
    // SAFETY: `multiply` reads only that trapezoid, and `x` below `n`. `hx` may be unset, so it is
    // cleared before it is viewed, and no other view overlaps it.
    let _ = guard(|_| unsafe {
        let [n, jthcol, ldh] = [read(n), read(jthcol), read(ldh)].map(size);
        let shape = shape.or(CURRENT_SHAPE.get());
        let shape = shape.unwrap_or_else(|| Shape::of(&QP_OPTIONS.load().settings));
        let x = |j: usize| if jthcol == 0 { *x.add(j) } else { f64::from(j + 1 == jthcol) };
        hx.write_bytes(0, n);
        shape.multiply(|j, len| from_raw_parts(h.add(j * ldh), len), x, from_raw_parts_mut(hx, n));
    });
}

/// Finds out, once, whether a stock routine's address is really ours: a program that defines a
/// routine of that name has the same address for its own. Ours knows this call by its JTHCOL.
struct Probe {
    jthcol: Integer,
    verdict: AtomicU8,
}

static PLAIN_PROBE: Probe = Probe::new();
static WITH_DATA_PROBE: Probe = Probe::new();

impl Probe {
    const UNKNOWN: u8 = 0;
    const OURS: u8 = 1;
    const FOREIGN: u8 = 2;

    const fn new() -> Self {
        Self { jthcol: 1, verdict: AtomicU8::new(Self::UNKNOWN) }
    }

    fn answers(&self, jthcol: In<Integer>) -> bool {
        let is_probe = std::ptr::eq(jthcol, &self.jthcol);
        if is_probe {
            self.verdict.store(Self::OURS, Relaxed);
        }
        is_probe
    }

    /// Finding out takes vectors of length N, so it waits for a call whose work arrays bear N out.
    /// Until then the answer is no, which leaves that call to be refused for its sizes.
    #[inline]
    fn is_ours(
        &self,
        call: &Call,
        apply: impl Fn(&Integer, &[f64], &mut [f64]),
    ) -> Result<bool, Fault> {
        if self.verdict.load(Relaxed) == Self::UNKNOWN && call.check_work_lengths().is_ok() {
            // Should there be no memory, a bad LDH is the likelier cause and the better answer.
            let refusal =
                |error| call.stride(Argument::Hessian).err().unwrap_or(Fault::no_memory(error));
            let mut vectors = allocate(2 * call.n).map_err(refusal)?;
            let (x, hx) = vectors.split_at_mut(call.n);
            x[0] = 1.0;
            apply(&self.jthcol, x, hx);
            let _ = self.verdict.compare_exchange(Self::UNKNOWN, Self::FOREIGN, Relaxed, Relaxed);
        }
        Ok(self.verdict.load(Relaxed) == Self::OURS)
    }
}

/// A QPHESS, with IUSER, RUSER and IWSAV if it takes them.
#[derive(Clone, Copy)]
pub(super) enum Callback {
    Plain(Plain),
    WithData(WithData, *mut Integer, *mut f64, *mut Integer),
}

impl Callback {
    /// The callback as an operator, or `None` if it is E04NFU or E54NFU, so that H can be read in
    /// place.
    ///
    /// # Safety
    /// The callback may be called with the call's `n`, `h` and `ldh`, for as long as the operator
    /// lives. The solver gives an operator only vectors of that length.
    #[inline]
    pub(super) unsafe fn operator<'a>(
        self,
        call: &Call,
        h: In<f64>,
        ldh: In<Integer>,
        caller: &'a Caller,
    ) -> Result<Option<impl HessianOperator + use<'a>>, Fault> {
        let apply = move |jthcol: &Integer, x: &[f64], hx: &mut [f64]| {
            let (n, x, hx) = (x.len() as Integer, x.as_ptr(), hx.as_mut_ptr());
            // SAFETY: the callback takes `h` and `ldh`, and both vectors have `n` elements. The
            // compiler must not assume whose routine this is.
            caller.run(|| unsafe {
                match black_box(self) {
                    Self::Plain(f) => f(&n, jthcol, h, ldh, x, hx),
                    Self::WithData(f, iuser, ruser, iwsav) => {
                        f(&n, jthcol, h, ldh, x, hx, iuser, ruser, iwsav);
                    }
                }
            });
        };
        let probe = match self {
            Self::Plain(f) if f as *const () == e04nfu_ as *const () => Some(&PLAIN_PROBE),
            Self::WithData(f, ..) if f as *const () == e54nfu_ as *const () => {
                Some(&WITH_DATA_PROBE)
            }
            _ => None,
        };
        if probe.map_or(Ok(false), |probe| probe.is_ours(call, apply))? {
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
