//! What goes into a derivative of the solution, and what comes out of it.

use std::ffi::CStr;
use std::fmt;

use faer::MatMut;

use super::Matrix;

/// What a derivative is worth. It is always that of the final working set, taken as fixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Regularity {
    /// The solution is differentiable.
    Regular,
    /// The point is degenerate: a multiplier is at its limit, or a constraint outside the working set is on a
    /// bound. The derivative holds only for changes that keep that working set optimal.
    OneSided,
    /// The point is a weak minimum or a dead point. The derivative is one of many, if there is any.
    NotUnique,
}

impl Regularity {
    /// The number that stands for it in C, Fortran and Python.
    pub const fn code(self) -> i32 {
        self as i32
    }

    pub(crate) fn text(self) -> &'static CStr {
        match self {
            Self::Regular => c"the solution is differentiable",
            Self::OneSided => c"the point is degenerate, so the derivative is one-sided",
            Self::NotUnique => c"the minimizer is not unique, and neither is the derivative",
        }
    }
}

impl fmt::Display for Regularity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text().to_string_lossy())
    }
}

/// A change in a problem's data, for [`Solver::jvp`](crate::Solver::jvp). Each part has the shape of its own in
/// the problem, and `None` is no change. To move an equality, change both of its bounds.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are named as those of a problem are")]
pub struct Perturbation<'a> {
    /// In `H`, of which the upper triangle is read; or in its factor, or the least-squares matrix. For no `H`, or
    /// a callback, it has order `n`.
    pub hessian: Option<Matrix<'a>>,
    pub target: Option<&'a [f64]>,
    pub linear: Option<&'a [f64]>,
    pub constraints: Option<Matrix<'a>>,
    pub lower: Option<&'a [f64]>,
    pub upper: Option<&'a [f64]>,
    pub row_lower: Option<&'a [f64]>,
    pub row_upper: Option<&'a [f64]>,
    pub row_l1: Option<&'a [f64]>,
    pub row_l2: Option<&'a [f64]>,
}

/// Where [`Solver::vjp`](crate::Solver::vjp) writes gradients, with the shapes of a [`Perturbation`]. `None` is not
/// wanted. An equality's gradient is that of the bound which holds it, and the other's is zero.
#[derive(Debug, Default)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are named as those of a problem are")]
pub struct Gradients<'a> {
    /// That for `H` is symmetric, and has both triangles.
    pub hessian: Option<MatMut<'a, f64>>,
    pub target: Option<&'a mut [f64]>,
    pub linear: Option<&'a mut [f64]>,
    pub constraints: Option<MatMut<'a, f64>>,
    pub lower: Option<&'a mut [f64]>,
    pub upper: Option<&'a mut [f64]>,
    pub row_lower: Option<&'a mut [f64]>,
    pub row_upper: Option<&'a mut [f64]>,
    pub row_l1: Option<&'a mut [f64]>,
    pub row_l2: Option<&'a mut [f64]>,
}

impl Gradients<'_> {
    /// The same arrays, for their shapes.
    pub(crate) fn shapes(&self) -> Perturbation<'_> {
        Perturbation {
            hessian: self.hessian.as_ref().map(|it| it.as_ref().into()),
            target: self.target.as_deref(),
            linear: self.linear.as_deref(),
            constraints: self.constraints.as_ref().map(|it| it.as_ref().into()),
            lower: self.lower.as_deref(),
            upper: self.upper.as_deref(),
            row_lower: self.row_lower.as_deref(),
            row_upper: self.row_upper.as_deref(),
            row_l1: self.row_l1.as_deref(),
            row_l2: self.row_l2.as_deref(),
        }
    }
}

macro_rules! set_vectors {
    ($($name:ident: $vector:ty),*) => {$(
        impl<'a> $name<'a> {
            /// Sets all but the matrices, in the order of the fields.
            #[doc(hidden)]
            pub fn set_vectors(&mut self, vectors: [Option<$vector>; 8]) {
                let Self { target, linear, lower, upper, row_lower, row_upper, row_l1, row_l2, .. } = self;
                [*target, *linear, *lower, *upper, *row_lower, *row_upper, *row_l1, *row_l2] = vectors;
            }
        }
    )*};
}
set_vectors!(Perturbation: &'a [f64], Gradients: &'a mut [f64]);
