//! What an edge lends to a solve.

use std::ops::ControlFlow;

use super::fault::Fault;
use crate::model::{Argument, Error, HessianOperator, Matrix, Solution};

/// A caller's integer, of either width.
pub trait Whole: Copy + From<i32> + Into<i64> {}

impl<I: Copy + From<i32> + Into<i64>> Whole for I {}

/// A count as a caller's integer. It saturates.
#[inline]
pub fn whole<I: Whole>(count: usize) -> I {
    i32::try_from(count).unwrap_or(i32::MAX).into()
}

/// The arrays of one `Call`, which says how large each is. `None` is an array that
/// the caller has not given, or that is too small.
///
/// Any two arguments may be the same array. So views borrow `self` and results need `&mut self`,
/// and the compiler proves that no view is alive when anything is written.
pub trait Arguments {
    type Integer: Whole;

    /// X, CVEC or B; or BL or BU, with the rows' bounds after the variables'.
    fn vector(&self, part: Argument) -> Option<&[f64]>;

    /// The matrix of the constraints, or of the objective.
    fn matrix(&self, part: Argument) -> Result<Matrix<'_>, Fault>;

    /// ISTATE, for a warm start.
    fn states(&self) -> Option<&[Self::Integer]>;

    /// KX. A returned factor needs one too, though none of it is read.
    fn order(&self) -> Option<&[Self::Integer]>;

    /// The name of an array that the solution needs, and that the caller has not given.
    fn absent_output(&self) -> Option<&'static str> {
        None
    }

    /// Sets X, AX, CLAMDA, ISTATE, ITER and OBJ.
    fn put_solution(&mut self, solution: &Solution) -> Result<(), Fault>;

    /// Sets KX.
    fn put_order(&mut self, order: impl Iterator<Item = Self::Integer>);

    /// Sets the elements of B from `first` on.
    fn put_target(&mut self, first: usize, values: impl Iterator<Item = f64>);

    /// Sets each element of the objective's matrix that `Call::factor_shape` covers.
    fn put_factor(&mut self, entry: impl Fn(usize, usize) -> f64);
}

/// OBJ.
#[inline]
pub fn merit(solution: &Solution) -> f64 {
    if solution.feasible { solution.objective } else { solution.infeasibility }
}

/// The code that a solve may call.
#[derive(Clone, Copy)]
pub struct Host<'a> {
    /// The caller's own QPHESS, in place of H.
    pub operator: Option<&'a dyn HessianOperator>,
    /// Asked at each iteration and in long work. A break ends the solve.
    pub stop_check: Option<&'a dyn Fn() -> ControlFlow<()>>,
    /// Finds this many doubles.
    pub allocate: fn(usize) -> Result<Vec<f64>, Error>,
}

impl Host<'_> {
    pub(super) fn asks_to_stop(&self) -> bool {
        self.stop_check.is_some_and(|check| check().is_break())
    }
}
