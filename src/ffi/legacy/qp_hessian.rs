//! QPHESS: a caller's own routine as an operator, and the stock routines E04NFU and E54NFU.

use std::cell::Cell;
use std::hint::black_box;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use super::fault::Fault;
use super::qp::SOLVER;
use super::store::{Integers, Store};
use super::{Integer, read};
use crate::ffi::boundary::{Caller, allocate, guard};
use crate::keywords::{Key, Settings};
use crate::model::HessianOperator;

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
        // SAFETY: the arguments are as documented.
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
        // SAFETY: the arguments are as documented.
        unsafe { stock_product(Integers::shape(iwsav), n, jthcol, h, ldh, x, hx) }
    }
}

/// What the stock routines need to know of the options. Integers, as it is kept in IWSAV.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Shape {
    is_factored: Integer,
    /// Negative for the default.
    rows: Integer,
}

impl Shape {
    #[inline]
    pub(super) fn of(settings: &Settings) -> Self {
        let is_factored = settings.problem_type(SOLVER.default_type).is_ok_and(|t| t.is_factored());
        let rows = settings.count(Key::HessianRows).and_then(|rows| rows.try_into().ok());
        Self { is_factored: is_factored.into(), rows: rows.unwrap_or(-1) }
    }

    #[inline]
    pub(super) fn rows(self, n: usize) -> usize {
        usize::try_from(self.rows).map_or(n, |rows| rows.min(n))
    }
}

thread_local! {
    /// That of the solve whose callback is running, which may since have changed the options.
    static CURRENT_SHAPE: Cell<Option<Shape>> = const { Cell::new(None) };
}

/// # Safety
/// The pointers are as QPHESS documents them.
unsafe fn stock_product(
    shape: Option<Shape>,
    n: In<Integer>,
    jthcol: In<Integer>,
    h: In<f64>,
    ldh: In<Integer>,
    x: In<f64>,
    hx: *mut f64,
) {
    // SAFETY: the caller's promise.
    let [n, jthcol, ldh] =
        [n, jthcol, ldh].map(|size| unsafe { read(size) }.unwrap_or(0).max(0) as usize);
    let product = |_: &Caller| {
        let of_process = || Store::process(&SOLVER).load().ok().map(|s| Shape::of(&s));
        let shape = shape.or(CURRENT_SHAPE.get()).or_else(of_process)?;
        let m = shape.rows(n);
        // SAFETY: the caller's promise; H(i,j) is read only for i <= min(j, m), counting from 1.
        let (column, hx) = unsafe {
            hx.write_bytes(0, n);
            let column = |j: usize| std::slice::from_raw_parts(h.add(j * ldh), m.min(j + 1));
            (column, std::slice::from_raw_parts_mut(hx, n))
        };
        if m > 0 {
            let x = |j: usize| match jthcol {
                // SAFETY: the caller's promise.
                0 => unsafe { *x.add(j) },
                _ => f64::from(j + 1 == jthcol),
            };
            match shape.is_factored {
                0 => symmetric_product(column, x, &mut hx[..m]),
                _ => factored_product(column, x, hx),
            }
        }
        Some(())
    };
    let _ = guard(product);
}

fn dot(column: &[f64], x: impl Fn(usize) -> f64) -> f64 {
    column.iter().enumerate().map(|(i, &value)| value * x(i)).sum()
}

fn add_multiple(column: &[f64], factor: f64, sum: &mut [f64]) {
    if factor != 0.0 {
        sum.iter_mut().zip(column).for_each(|(sum, &value)| *sum += factor * value);
    }
}

/// Adds `H x` to `hx`, given the columns of the upper triangle.
fn symmetric_product<'a>(
    column: impl Fn(usize) -> &'a [f64],
    x: impl Fn(usize) -> f64,
    hx: &mut [f64],
) {
    for j in 0..hx.len() {
        hx[j] += dot(column(j), &x);
        add_multiple(&column(j)[..j], x(j), hx);
    }
}

/// Turns a zero `hx` into `R x`, and then, from the end, into `R'R x`.
fn factored_product<'a>(
    column: impl Fn(usize) -> &'a [f64],
    x: impl Fn(usize) -> f64,
    hx: &mut [f64],
) {
    (0..hx.len()).for_each(|j| add_multiple(column(j), x(j), hx));
    (0..hx.len()).rev().for_each(|j| hx[j] = dot(column(j), |i| hx[i]));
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
}

/// A QPHESS, with IUSER, RUSER and IWSAV if it takes them.
#[derive(Clone, Copy)]
pub(super) enum Callback {
    Plain(Plain),
    WithData(WithData, *mut Integer, *mut f64, *mut Integer),
}

impl Callback {
    /// Whether this is E04NFU or E54NFU, so that H can be read in place.
    ///
    /// Finding out takes vectors of length `n`, so it waits for a call whose `sizes_hold`. Until
    /// then the answer is no, which leaves that call to be refused for its sizes.
    ///
    /// # Safety
    /// The callback may be called with `n`, `h` and `ldh`.
    #[inline]
    pub(super) unsafe fn is_stock(
        self,
        n: usize,
        h: In<f64>,
        ldh: In<Integer>,
        caller: &Caller,
        sizes_hold: impl FnOnce() -> bool,
    ) -> Result<bool, Fault> {
        let probe = match self {
            Self::Plain(f) if f as *const () == e04nfu_ as *const () => &PLAIN_PROBE,
            Self::WithData(f, ..) if f as *const () == e54nfu_ as *const () => &WITH_DATA_PROBE,
            _ => return Ok(false),
        };
        if probe.verdict.load(Relaxed) == Probe::UNKNOWN && sizes_hold() {
            let mut vectors = allocate(2 * n).map_err(Fault::no_memory)?;
            let (x, hx) = vectors.split_at_mut(n);
            x[0] = 1.0;
            // SAFETY: the caller's promise. The compiler must not assume whose routine this is.
            caller.run(|| unsafe { black_box(self).call(&probe.jthcol, h, ldh, x, hx) });
            let _ =
                probe.verdict.compare_exchange(Probe::UNKNOWN, Probe::FOREIGN, Relaxed, Relaxed);
        }
        Ok(probe.verdict.load(Relaxed) == Probe::OURS)
    }

    /// # Safety
    /// The callback may be called with `h` and `ldh` for as long as the operator lives.
    pub(super) unsafe fn operator(
        self,
        h: In<f64>,
        ldh: In<Integer>,
        shape: Shape,
        caller: &Caller,
    ) -> impl HessianOperator {
        move |x: &[f64], column: Option<usize>, hx: &mut [f64]| {
            let jthcol = column.map_or(0, |j| j as Integer + 1);
            // A routine for a few Hessian Rows may leave the other elements alone.
            hx.fill(0.0);
            let outer = CURRENT_SHAPE.replace(Some(shape));
            // SAFETY: the promise made above.
            caller.run(|| unsafe { self.call(&jthcol, h, ldh, x, hx) });
            CURRENT_SHAPE.set(outer);
            ControlFlow::Continue(())
        }
    }

    unsafe fn call(
        self,
        jthcol: In<Integer>,
        h: In<f64>,
        ldh: In<Integer>,
        x: &[f64],
        hx: &mut [f64],
    ) {
        let (n, x, hx) = (x.len() as Integer, x.as_ptr(), hx.as_mut_ptr());
        // SAFETY: the caller's promise.
        unsafe {
            match self {
                Self::Plain(f) => f(&n, jthcol, h, ldh, x, hx),
                Self::WithData(f, iuser, ruser, iwsav) => {
                    f(&n, jthcol, h, ldh, x, hx, iuser, ruser, iwsav);
                }
            }
        }
    }
}
