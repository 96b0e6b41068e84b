//! `denseqp_problem`, and the checked views of its arrays.

use std::ffi::c_void;
use std::fmt::Display;
use std::mem::offset_of;

use super::codes::{self, DENSEQP_ERROR_ARGUMENT, DENSEQP_ERROR_TOO_LARGE, flow};
use super::message::{Checked, Message};
use super::tagged::Tagged;
use crate::ffi::boundary::{self, Caller, vector};
use crate::model::{
    self, Argument, ConstraintState, Error, Hessian, HessianOperator, Matrix, Weights,
};

/// h_form: h holds the upper triangle of H. The rest of h is not read.
pub const DENSEQP_H_UPPER: i32 = 0;
/// h_form: h holds the lower triangle of H. The rest of h is not read.
pub const DENSEQP_H_LOWER: i32 = 1;
/// h_form: h holds an upper trapezoidal R with H = R'R. The rest of h is not read.
pub const DENSEQP_H_FACTOR: i32 = 2;
/// h_form: h holds any matrix F, and |b - Fx|^2 / 2 takes the place of x'Hx / 2.
pub const DENSEQP_H_LEAST_SQUARES: i32 = 3;

/// reuse: solve afresh.
pub const DENSEQP_REUSE_NOTHING: i32 = 0;
/// reuse: start from the last solve's point and working set. Anything but n and m may have changed.
pub const DENSEQP_REUSE_WORKING_SET: i32 = 1;
/// reuse: keep its factorizations too, for the same H and A. Should they have changed so that the
/// answer fails the final check, the solve starts afresh.
pub const DENSEQP_REUSE_FACTORS: i32 = 2;

/// Sets hx to H times x, both of length n, and returns 0; anything else stops the solve. If column
/// is not negative, x is that column of the identity, which may save work.
pub type HessianCallback = Option<
    unsafe extern "C-unwind" fn(
        n: i64,
        x: *const f64,
        column: i64,
        hx: *mut f64,
        user: *mut c_void,
    ) -> i32,
>;

/// Minimize c'x + x'Hx / 2 subject to lower <= x <= upper and row_lower <= Ax <= row_upper.
///
/// Zero the struct, then set size, n and the parts that the problem has. H need not be definite.
/// With no objective, the solver looks for a feasible point. Matrices are column-major. No array is
/// changed, or remembered after the call.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Problem {
    /// sizeof(denseqp_problem).
    pub size: usize,
    /// The number of variables, at least 1.
    pub n: i64,
    /// The number of rows of A.
    pub m: i64,
    /// The quadratic term, as h_form says; NULL for none, or for h_product.
    pub h: *const f64,
    /// The leading dimension of h; 0 means its number of rows.
    pub ldh: i64,
    /// The rows of R or F, which have n columns. For a triangle, the order of the leading block
    /// outside which H is zero; 0 means n.
    pub h_rows: i64,
    /// One of DENSEQP_H_*.
    pub h_form: i32,
    /// 0 or 1: the first index in messages, and in the column that h_product is told.
    pub index_base: i32,
    /// H as a callback, in place of h.
    pub h_product: HessianCallback,
    /// Passed to h_product.
    pub h_user: *mut c_void,
    /// For least squares, h_rows values; NULL for zeros.
    pub b: *const f64,
    /// The linear term, n values; NULL for none.
    pub c: *const f64,
    /// The m by n matrix A. It is not read if m is 0.
    pub a: *const f64,
    /// The leading dimension of a; 0 means m.
    pub lda: i64,
    /// n lower bounds; NULL for none. A bound of -infinite_bound or less, such as -INFINITY, is none.
    pub lower: *const f64,
    /// n upper bounds; NULL for none. A bound of infinite_bound or more is none.
    pub upper: *const f64,
    /// m lower bounds on Ax, likewise. Equal bounds make an equality.
    pub row_lower: *const f64,
    /// m upper bounds on Ax, likewise.
    pub row_upper: *const f64,
    /// The starting point, feasible or not; NULL for the origin or, with reuse, the last point.
    pub x0: *const f64,
    /// n + m states that give the first working set; NULL lets the solver choose, and is required
    /// with reuse. A poor choice is repaired.
    pub states0: *const i32,
    /// One of DENSEQP_REUSE_*: what to take from the last solve in the workspace, however it ended.
    pub reuse: i64,
    /// Weights that make rows soft: one may be violated by v, at a cost of l1 v + l2 v^2 / 2. A row
    /// with a weight of 1e20 or more, such as INFINITY, stays hard. NULL is all zeros, unless both are.
    pub row_l1: *const f64,
    /// The weights l2. Either kind may change in a re-solve.
    pub row_l2: *const f64,
    /// The values in row_l1: 1 for the same weight on every row, or m. 0 means m.
    pub row_l1_count: i64,
    /// The values in row_l2, likewise.
    pub row_l2_count: i64,
}

// SAFETY: it is `repr(C)` and begins with `size`; the rest are numbers and pointers that may be null.
unsafe impl Tagged for Problem {
    const NAME: &str = "problem";
    const ADVICE: &str = "set it to sizeof(denseqp_problem)";
    const FIRST_SIZE: usize = offset_of!(Self, reuse) + size_of::<i64>();
}

/// `value`, which must lie from `least` to `most`.
#[inline]
fn within(name: &str, value: i64, least: i64, most: i64, message: &mut Message) -> Checked<usize> {
    let checked = usize::try_from(value).ok().filter(|_| (least..=most).contains(&value));
    checked.ok_or_else(|| outside(name, value, least, most, message))
}

#[cold]
fn outside(name: &str, value: i64, least: i64, most: i64, message: &mut Message) -> i32 {
    if (least..=most).contains(&value) {
        return too_large(name, message);
    }
    let (side, limit) = if value < least { ("least", least) } else { ("most", most) };
    let reason = format_args!("{name} is {value}, but must be at {side} {limit}");
    message.refuse(DENSEQP_ERROR_ARGUMENT, reason)
}

fn too_large(name: impl Display, message: &mut Message) -> i32 {
    message.refuse(DENSEQP_ERROR_TOO_LARGE, format_args!("{name} is too large to address"))
}

/// # Safety
/// As for [`boundary::matrix`], with the leading dimension given.
#[inline]
pub(super) unsafe fn matrix<'a>(
    [name, leading_name]: [&str; 2],
    values: *const f64,
    leading: i64,
    (rows, columns): (usize, usize),
    message: &mut Message,
) -> Checked<Matrix<'a>> {
    message.require(!values.is_null(), format_args!("{name} is NULL, but has {rows} rows"))?;
    let stride = match leading {
        0 => rows,
        _ => within(leading_name, leading, rows as i64, i64::MAX, message)?,
    };
    // SAFETY: `stride` is the leading dimension that the caller gave, or that 0 stands for.
    unsafe { boundary::matrix(values, rows, columns, stride) }.ok_or_else(|| {
        too_large(
            format_args!("{name}, with {leading_name} = {stride} and {columns} columns,"),
            message,
        )
    })
}

impl Problem {
    /// Checks the integers that the arrays do not depend on, and returns `n` and `m`.
    #[inline]
    pub(super) fn sizes(&self, message: &mut Message) -> Checked<(usize, usize)> {
        within("index_base", self.index_base.into(), 0, 1, message)?;
        within("h_form", self.h_form.into(), 0, DENSEQP_H_LEAST_SQUARES.into(), message)?;
        within("reuse", self.reuse, 0, DENSEQP_REUSE_FACTORS.into(), message)?;
        Ok((within("n", self.n, 1, i64::MAX, message)?, within("m", self.m, 0, i64::MAX, message)?))
    }

    /// The problem, but for a Hessian callback. `spare` has room for the bounds that are missing on
    /// one side alone, `n + m` in all.
    ///
    /// # Safety
    /// The arrays are as documented during `'a`, and `sizes` are those of [`Self::sizes`].
    #[inline]
    pub(super) unsafe fn view<'a>(
        &self,
        (n, m): (usize, usize),
        spare: &'a mut [f64],
        message: &mut Message,
    ) -> Checked<model::Problem<'a>> {
        let (spare, row_spare) = spare.split_at_mut(n);
        let mut problem = model::Problem::new(n);
        // SAFETY: each array is null or has the length that the header gives it for this `n` and
        // `m`, and stays unchanged during `'a`. The two parts of `spare` have those lengths.
        unsafe {
            problem.hessian = self.hessian(n, message)?;
            problem.linear = vector(self.c, n);
            (problem.lower, problem.upper) = bounds(self.lower, self.upper, spare).unzip();
            if m > 0 {
                problem.matrix = Some(matrix(["a", "lda"], self.a, self.lda, (m, n), message)?);
                (problem.row_lower, problem.row_upper) =
                    bounds(self.row_lower, self.row_upper, row_spare).unzip();
            }
            if !(self.row_l1.is_null() && self.row_l2.is_null()) {
                let l1 = weights("row_l1", (self.row_l1, self.row_l1_count), m, message)?;
                problem = problem.with_weights(
                    l1,
                    weights("row_l2", (self.row_l2, self.row_l2_count), m, message)?,
                );
            }
        }
        Ok(problem)
    }

    /// The Hessian's callback, if there is one.
    ///
    /// # Safety
    /// It is a function as documented.
    #[inline]
    pub(super) unsafe fn operator<'a>(
        &'a self,
        caller: &'a Caller,
    ) -> Option<impl HessianOperator + 'a> {
        let product = self.h_product?;
        Some(move |x: &[f64], column: Option<usize>, hx: &mut [f64]| {
            let column = column.map_or(-1, |j| j as i64 + i64::from(self.index_base));
            let (x, hx) = (x.as_ptr(), hx.as_mut_ptr());
            // SAFETY: the header requires a function of this type; both vectors have `n` elements.
            flow(caller.run(|| unsafe { product(self.n, x, column, hx, self.h_user) }))
        })
    }

    #[inline]
    pub(super) fn admits_target(&self, b: *const f64, message: &mut Message) -> Checked<()> {
        message.require(
            b.is_null() || self.h_form == DENSEQP_H_LEAST_SQUARES,
            "b is set, but h_form is not DENSEQP_H_LEAST_SQUARES",
        )
    }

    /// # Safety
    /// As for [`Self::view`].
    #[inline]
    unsafe fn hessian<'a>(&self, n: usize, message: &mut Message) -> Checked<Hessian<'a>> {
        self.admits_target(self.b, message)?;
        let is_triangle = matches!(self.h_form, DENSEQP_H_UPPER | DENSEQP_H_LOWER);
        if self.h.is_null() && is_triangle {
            return Ok(Hessian::Zero);
        }
        let shape = match self.h_rows {
            0 if is_triangle => (n, n),
            order if is_triangle => within("h_rows", order, 0, self.n, message).map(|k| (k, k))?,
            rows => (within("h_rows", rows, 1, i64::MAX, message)?, n),
        };
        // SAFETY: `shape` is the one that the header gives `h` for this `h_form` and `h_rows`.
        let h = unsafe { matrix(["h", "ldh"], self.h, self.ldh, shape, message) }?;
        message.require(self.h_product.is_none(), "h and h_product are both set")?;
        Ok(match self.h_form {
            DENSEQP_H_UPPER => Hessian::Symmetric(h),
            DENSEQP_H_LOWER => Hessian::Symmetric(h.transpose()),
            DENSEQP_H_FACTOR => Hessian::Factor(h),
            // SAFETY: `b` is null or has `h_rows` values, which is `shape.0` for this form.
            _ => Hessian::LeastSquares { matrix: h, target: unsafe { vector(self.b, shape.0) } },
        })
    }

    /// The `len` states of the first working set, if they are given.
    ///
    /// # Safety
    /// As for [`Self::view`], and `len` is `n + m`.
    #[inline]
    pub(super) unsafe fn states<'a>(
        &self,
        len: usize,
        message: &mut Message,
    ) -> Checked<Option<&'a [i32]>> {
        // SAFETY: `states0` is null or has `n + m` values, which is `len`.
        let Some(states) = (unsafe { vector(self.states0, len) }) else { return Ok(None) };
        message.require(self.reuse == 0, "states0 and reuse are both set")?;
        let Some(j) = states.iter().position(|&code| ConstraintState::from_code(code).is_none())
        else {
            return Ok(Some(states));
        };
        let (index, code) = (j + self.index_base as usize, states[j]);
        let reason = format_args!("states0[{index}] is {code}, but must be from -2 to 4");
        Err(message.refuse(DENSEQP_ERROR_ARGUMENT, reason))
    }

    /// The solver's refusal, in terms of these fields.
    #[cold]
    pub(super) fn reword(&self, mut error: Error, message: &mut Message) -> i32 {
        if let Error::MatrixNotFinite { argument: Argument::Hessian, row, column, .. } = &mut error
            && self.h_form == DENSEQP_H_LOWER
        {
            std::mem::swap(row, column);
        }
        let name = |argument| match argument {
            Argument::Hessian => "h",
            Argument::HessianProduct => "h_product's hx",
            Argument::Constraints => "a",
            Argument::Start => "x0",
            other => other.name(),
        };
        message.refuse(codes::of_error(error), error.worded(name, self.index_base as usize))
    }
}

/// The weights of `m` rows, if they are given.
///
/// # Safety
/// `values` is null or has as many as `count` says, which do not change during `'a`.
unsafe fn weights<'a>(
    name: &str,
    (values, count): (*const f64, i64),
    m: usize,
    message: &mut Message,
) -> Checked<Option<Weights<'a>>> {
    if values.is_null() {
        return Ok(None);
    }
    message.require(
        [0, 1, m as i64].contains(&count),
        format_args!("{name}_count is {count}, but must be 0, 1 or m"),
    )?;
    // SAFETY: there are so many values.
    Ok(unsafe {
        if count == 1 {
            Some(Weights::Uniform(values.read()))
        } else {
            vector(values, m).map(Weights::Each)
        }
    })
}

/// Both sides of some bounds, if either is given.
///
/// # Safety
/// Each side is null or as long as `spare`, and does not change while that is borrowed.
#[inline]
unsafe fn bounds(
    lower: *const f64,
    upper: *const f64,
    spare: &mut [f64],
) -> Option<(&[f64], &[f64])> {
    // SAFETY: each side is null or has `spare.len()` values.
    match unsafe { (vector(lower, spare.len()), vector(upper, spare.len())) } {
        (Some(lower), None) => {
            spare.fill(f64::INFINITY);
            Some((lower, spare))
        }
        (None, Some(upper)) => {
            spare.fill(f64::NEG_INFINITY);
            Some((spare, upper))
        }
        (lower, upper) => lower.zip(upper),
    }
}
