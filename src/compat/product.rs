//! The product of the stock QPHESS routines, E04NFU and E54NFU.

use super::routine::E04NF;
use crate::keywords::{Key, Settings};

/// What those routines need to know of the options.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(super) is_factored: bool,
    /// Hessian Rows, or a negative number for the default.
    pub(super) rows: i32,
}

impl Shape {
    pub(crate) fn of(settings: &Settings) -> Self {
        let is_factored = settings.problem_type(E04NF.default_type).is_ok_and(|t| t.is_factored());
        let rows = settings.count(Key::HessianRows).and_then(|rows| rows.try_into().ok());
        Self { is_factored, rows: rows.unwrap_or(-1) }
    }

    /// Adds the Hessian times `x` to `hx`, which is zero. `top(j, len)` is the first `len` elements
    /// of column `j` of H, and is asked only for what lies in the upper trapezoid.
    pub(crate) fn multiply<'a>(
        self,
        top: impl Fn(usize, usize) -> &'a [f64],
        x: impl Fn(usize) -> f64,
        hx: &mut [f64],
    ) {
        let n = hx.len();
        let rows = usize::try_from(self.rows).map_or(n, |rows| rows.min(n));
        let column = |j: usize| top(j, rows.min(j + 1));
        if !self.is_factored {
            for j in 0..rows {
                hx[j] += dot(column(j), &x);
                add_multiple(&column(j)[..j], x(j), hx);
            }
        } else if rows > 0 {
            // `R x`, and then `R'R x` from the end, where each element needs only those before it.
            (0..n).for_each(|j| add_multiple(column(j), x(j), hx));
            (0..n).rev().for_each(|j| hx[j] = dot(column(j), |i| hx[i]));
        }
    }
}

fn dot(column: &[f64], x: impl Fn(usize) -> f64) -> f64 {
    column.iter().enumerate().map(|(i, &value)| value * x(i)).sum()
}

fn add_multiple(column: &[f64], factor: f64, sum: &mut [f64]) {
    if factor != 0.0 {
        sum.iter_mut().zip(column).for_each(|(sum, &value)| *sum += factor * value);
    }
}
