//! `denseqp_result`, and how it is filled in.

use std::ffi::c_char;
use std::mem::offset_of;

use super::codes;
use super::message::{Checked, DENSEQP_MESSAGE_SIZE, Message, copy_text};
use super::tagged::{self, Tagged};
use crate::ffi::boundary::copy_out;
use crate::model::{Methods, Solution};

/// The bytes of a result's method, with its NUL.
pub const DENSEQP_METHOD_SIZE: usize = 64;

/// The answer. Zero the struct, set size, and point the arrays that you want at memory of your own.
///
/// A status of 0 or more comes with a point: without a verdict, the best that is known. After an
/// error only status and message have changed; if size itself is invalid, not even those.
///
/// Arrays of n + m elements have the bounds on x first, then the rows; C stands for the identity
/// stacked on A. An output may be the same array as an input, such as x0.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Outcome {
    /// sizeof(denseqp_result).
    pub size: usize,
    /// Receives the n variables.
    pub x: *mut f64,
    /// Receives the m values of Ax.
    pub ax: *mut f64,
    /// Receives n + m values y with gradient = C'y: at an optimum, at least 0 on a lower bound and
    /// at most 0 on an upper one. A soft row's is at most l1 in magnitude, or l1 + l2 v if it is
    /// violated by v. Where x is infeasible, the gradient is that of the violations.
    pub multipliers: *mut f64,
    /// Receives the n + m states, such as DENSEQP_AT_LOWER.
    pub states: *mut i32,
    /// Receives n + m values y, which are zeros unless the status is DENSEQP_INFEASIBLE. Then C'y
    /// = 0, yet the positive elements times their lower bounds and the negative ones times their
    /// upper bounds have a positive sum. So the nonzeros name the constraints in conflict.
    pub certificate: *mut f64,
    /// Receives n values, which are zeros unless the status is DENSEQP_UNBOUNDED. Then they are a
    /// direction from x that stays feasible while the objective falls without limit.
    pub ray: *mut f64,
    /// What denseqp_solve returned.
    pub status: i32,
    /// 1 if x is feasible to within the tolerance, else 0. Soft rows do not count, here or in
    /// infeasibility and primal_residual.
    pub feasible: i32,
    /// The iterations of all phases and methods.
    pub iterations: i64,
    /// The objective at x, feasible or not, with the soft rows' penalties. NaN if h_product stopped
    /// the solve before it was known.
    pub objective: f64,
    /// The sum of the violations that exceed the tolerance.
    pub infeasibility: f64,
    /// The largest violation of a bound or row.
    pub primal_residual: f64,
    /// The largest element of |gradient - C'y|, or of a multiplier with the wrong sign.
    pub dual_residual: f64,
    /// The status in words. For an error, it names the argument, index and value.
    pub message: [c_char; DENSEQP_MESSAGE_SIZE],
    /// The seconds that elapsed, callbacks included, if the option measure_time is set; else 0.
    pub solve_time: f64,
    /// The methods that ran, in order, such as "dual" or "dual+primal". The others are "descent",
    /// "block" and "simplex", and later versions may have more. Empty if the solve was halted in its
    /// setup.
    pub method: [c_char; DENSEQP_METHOD_SIZE],
    /// If the problem has weights, receives the m amounts by which the rows are violated; else zeros.
    pub violations: *mut f64,
    /// 1 if x is known to be a global minimizer, since the solve has found the problem to be convex;
    /// else 0. Not every method needs to: a positive convexity_tolerance has that settled.
    pub is_global: i64,
    /// 0, unless the ray has a negative curvature so slight that rounding H may have caused it: then
    /// that along a unit direction, over the largest element of H. See convexity_tolerance.
    pub slight_curvature: f64,
}

// SAFETY: it is `repr(C)` and begins with `size`; the rest are numbers and pointers that may be null.
unsafe impl Tagged for Outcome {
    const NAME: &str = "result";
    const ADVICE: &str = "set it to sizeof(denseqp_result)";
    const FIRST_SIZE: usize = offset_of!(Self, message) + DENSEQP_MESSAGE_SIZE;
}

/// A caller's result, whose size has been checked. Its fields may be unset, so it is not borrowed whole.
#[derive(Clone, Copy)]
pub(super) struct Destination(*mut Outcome);

impl Destination {
    /// # Safety
    /// `result` is null, or it and its arrays are as documented while the destination is used.
    #[inline]
    pub(super) unsafe fn new(result: *mut Outcome, message: &mut Message) -> Checked<Self> {
        // SAFETY: `result` is null, or has the bytes that its size claims.
        unsafe { tagged::size(result, message) }.map(|_| Self(result))
    }

    /// # Safety
    /// `solution` is of the problem that the result's arrays are for, and no view of the caller's
    /// input is used again: an output may be the same array.
    #[inline]
    pub(super) unsafe fn store(self, solution: &Solution<'_>) {
        let (result, n, len) = (self.0, solution.x.len(), solution.states.len());
        // SAFETY: every admitted size includes these fields. Each array is null or has the length of
        // its part of the solution, which lies in a workspace that overlaps no other argument.
        unsafe {
            for (values, target, len) in [
                (solution.certificate, (*result).certificate, len),
                (solution.ray, (*result).ray, n),
                (Some(solution.multipliers), (*result).multipliers, len),
                (Some(solution.ax), (*result).ax, len - n),
                (Some(solution.x), (*result).x, n),
            ] {
                store_vector(values, target, len);
            }
            let states = (*result).states;
            if !states.is_null() {
                solution.states.iter().enumerate().for_each(|(j, s)| states.add(j).write(s.code()));
            }
            (*result).feasible = solution.feasible.into();
            (*result).iterations = solution.iterations as i64;
            (*result).objective = solution.objective;
            (*result).infeasibility = solution.infeasibility;
            (*result).primal_residual = solution.primal_residual;
            (*result).dual_residual = solution.dual_residual;
        }
        // SAFETY: `size` is always there, and says whether the struct has the later fields.
        // `method` is set before it is borrowed.
        unsafe {
            if (*result).size >= offset_of!(Outcome, method) + DENSEQP_METHOD_SIZE {
                (*result).solve_time = solution.solve_time.unwrap_or_default().as_secs_f64();
                (*result).method = [0; DENSEQP_METHOD_SIZE];
                write_names(solution.methods, &mut (*result).method);
            }
            if (*result).size >= offset_of!(Outcome, slight_curvature) + size_of::<f64>() {
                store_vector(solution.violations, (*result).violations, len - n);
                (*result).is_global = solution.is_global.into();
                (*result).slight_curvature = solution.slight_curvature.unwrap_or_default();
            }
        }
    }

    /// Sets the status, and its text unless `message` has a better one.
    #[inline]
    pub(super) fn conclude(self, status: i32, message: &Message) {
        let text =
            if message.text().is_empty() { codes::text(status).to_bytes() } else { message.text() };
        // SAFETY: every admitted size includes `status` and `message`.
        unsafe {
            (*self.0).status = status;
            copy_text(text, (&raw mut (*self.0).message).cast(), DENSEQP_MESSAGE_SIZE);
        }
    }
}

/// Writes the `values`, or else zeros, if they are wanted.
///
/// # Safety
/// `target` is null, or has room for `len` doubles, which is the length of any `values`.
#[inline]
unsafe fn store_vector(values: Option<&[f64]>, target: *mut f64, len: usize) {
    // SAFETY: a target that is not null has the room.
    unsafe {
        match values {
            _ if target.is_null() => {}
            Some(values) => copy_out(values, target),
            None => target.write_bytes(0, len),
        }
    }
}

/// As `methods` displays. Formatting would show in the time of a small re-solve.
#[inline]
fn write_names(methods: Methods, text: &mut [c_char; DENSEQP_METHOD_SIZE]) {
    let mut len = 0;
    for method in methods.iter() {
        for byte in method.name().bytes() {
            (text[len], len) = (byte as c_char, len + 1);
        }
        (text[len], len) = (b'+' as c_char, len + 1);
    }
    text[len.saturating_sub(1)] = 0;
}
