//! The problem, as borrowed views of the caller's data.

use std::fmt;
use std::ops::ControlFlow;

use super::{ConstraintState, Matrix, Weights};

/// A symmetric Hessian known only through its products.
pub trait HessianOperator {
    /// Writes `H x` to `product`, or breaks to stop the solve.
    ///
    /// `column` is `Some(j)` when `x` is column `j` of the identity, which may save work.
    fn apply(&self, x: &[f64], column: Option<usize>, product: &mut [f64]) -> ControlFlow<()>;
}

impl<F: Fn(&[f64], Option<usize>, &mut [f64]) -> ControlFlow<()>> HessianOperator for F {
    fn apply(&self, x: &[f64], column: Option<usize>, product: &mut [f64]) -> ControlFlow<()> {
        self(x, column, product)
    }
}

/// The quadratic term of the objective.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub enum Hessian<'a> {
    /// No quadratic term.
    #[default]
    Zero,
    /// `x'Hx/2`. Only the upper triangle is read. A square matrix of order below `n` is the
    /// leading block of an `H` that is otherwise zero.
    Symmetric(Matrix<'a>),
    /// `|Rx|²/2`, for `R` with `n` columns. Only the upper trapezoid is read.
    Factor(Matrix<'a>),
    /// `|b - Fx|²/2`, for any `F` with `n` columns.
    LeastSquares {
        /// `F`, all of which is read.
        matrix: Matrix<'a>,
        /// `b`, with an element for each row of `F`; `None` stands for zero.
        target: Option<&'a [f64]>,
    },
    /// `x'Hx/2`, with `H` behind a callback.
    Operator(&'a dyn HessianOperator),
}

impl fmt::Debug for Hessian<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Zero => "Zero",
            Self::Symmetric(_) => "Symmetric",
            Self::Factor(_) => "Factor",
            Self::LeastSquares { .. } => "LeastSquares",
            Self::Operator(_) => "Operator",
        })
    }
}

/// `F = QR` for a least-squares matrix with at least as many rows as columns, where a batch has kept that.
pub(crate) type Reduction<'a> = &'a [faer::Mat<f64>; 2];

/// Minimize `c'x + x'Hx/2` subject to bounds on `x` and on `Ax`.
///
/// Every part is optional; with no objective, the solver looks for a feasible point. The data
/// are checked when the problem is solved.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    pub(crate) variables: usize,
    pub(crate) hessian: Hessian<'a>,
    pub(crate) linear: Option<&'a [f64]>,
    pub(crate) lower: Option<&'a [f64]>,
    pub(crate) upper: Option<&'a [f64]>,
    pub(crate) matrix: Option<Matrix<'a>>,
    pub(crate) row_lower: Option<&'a [f64]>,
    pub(crate) row_upper: Option<&'a [f64]>,
    pub(crate) row_l1: Option<Weights<'a>>,
    pub(crate) row_l2: Option<Weights<'a>>,
    /// Whether those leave any row soft.
    pub(crate) has_soft_rows: bool,
    pub(crate) reduction: Option<Reduction<'a>>,
    /// Whether bounds are refused however little they cross, as the legacy routines document.
    pub(crate) is_strict: bool,
}

impl<'a> Problem<'a> {
    /// A problem in `variables` unknowns, with no objective and no constraints yet.
    pub fn new(variables: usize) -> Self {
        Self {
            variables,
            hessian: Hessian::Zero,
            linear: None,
            lower: None,
            upper: None,
            matrix: None,
            row_lower: None,
            row_upper: None,
            row_l1: None,
            row_l2: None,
            has_soft_rows: false,
            reduction: None,
            is_strict: false,
        }
    }

    /// Sets the quadratic term.
    #[must_use]
    pub fn hessian(self, hessian: Hessian<'a>) -> Self {
        Self { hessian, ..self }
    }

    /// Sets the quadratic term to `x'Hx/2`: short for [`Hessian::Symmetric`].
    #[must_use]
    pub fn quadratic(self, h: impl Into<Matrix<'a>>) -> Self {
        self.hessian(Hessian::Symmetric(h.into()))
    }

    /// Sets the quadratic term to `|b - Fx|²/2`: short for [`Hessian::LeastSquares`].
    #[must_use]
    pub fn least_squares(self, f: impl Into<Matrix<'a>>, b: &'a [f64]) -> Self {
        self.hessian(Hessian::LeastSquares { matrix: f.into(), target: Some(b) })
    }

    /// Sets the linear term `c`.
    #[must_use]
    pub fn linear(self, c: &'a [f64]) -> Self {
        Self { linear: Some(c), ..self }
    }

    /// Sets `lower <= x <= upper`. An infinite element is no bound. Here and on the rows, bounds that cross by a
    /// few rounding errors are an equality.
    #[must_use]
    pub fn bounds(self, lower: &'a [f64], upper: &'a [f64]) -> Self {
        Self { lower: Some(lower), upper: Some(upper), ..self }
    }

    /// Sets `lower <= Ax <= upper`. An infinite element is no bound; equal ones make an equality.
    #[must_use]
    pub fn constraints(self, a: impl Into<Matrix<'a>>, lower: &'a [f64], upper: &'a [f64]) -> Self {
        Self { matrix: Some(a.into()), row_lower: Some(lower), row_upper: Some(upper), ..self }
            .with_weights(self.row_l1, self.row_l2)
    }

    /// Makes rows *soft*: one may then be violated by `v`, at a cost of `l1·v + l2·v²/2`. A row with an
    /// infinite weight stays hard. Where only one of the two is set, the other is zero.
    ///
    /// ```
    /// use denseqp::{Problem, Solver};
    ///
    /// // The median of three numbers minimizes the sum of the distances to them.
    /// let numbers = [1.0, 2.0, 9.0];
    /// let problem = Problem::new(1).constraints(&[[1.0]; 3], &numbers, &numbers).row_l1(1.0);
    /// let mut solver = Solver::new();
    /// let solution = solver.solve(&problem)?;
    /// assert_eq!((solution.x[0], solution.objective), (2.0, 8.0));
    /// assert_eq!(solution.violations, Some(&[1.0, 0.0, 7.0][..]));
    /// # Ok::<(), denseqp::Error>(())
    /// ```
    #[must_use]
    pub fn row_l1(self, l1: impl Into<Weights<'a>>) -> Self {
        self.with_weights(Some(l1.into()), self.row_l2)
    }

    /// Sets the weights `l2` of [`Problem::row_l1`].
    #[must_use]
    pub fn row_l2(self, l2: impl Into<Weights<'a>>) -> Self {
        self.with_weights(self.row_l1, Some(l2.into()))
    }

    #[inline]
    pub(crate) fn with_weights(mut self, l1: Option<Weights<'a>>, l2: Option<Weights<'a>>) -> Self {
        (self.row_l1, self.row_l2) = (l1, l2);
        self.has_soft_rows = self.has_weights();
        self.has_soft_rows =
            self.has_soft_rows && (0..self.rows()).any(|row| self.weights(row).is_some());
        self
    }

    #[inline(always)]
    pub(crate) fn has_weights(&self) -> bool {
        self.row_l1.is_some() | self.row_l2.is_some()
    }

    #[inline(always)]
    pub(crate) fn has_quadratic_weights(&self) -> bool {
        self.has_soft_rows & self.row_l2.is_some()
    }

    /// `l1` and `l2`, if `row` is soft.
    #[inline(always)]
    pub(crate) fn weights(&self, row: usize) -> Option<[f64; 2]> {
        self.has_soft_rows.then_some(())?;
        let (l1, l2) =
            (self.row_l1.map_or(0.0, |it| it.of(row)), self.row_l2.map_or(0.0, |it| it.of(row)));
        ((l1 < Weights::HARD) & (l2 < Weights::HARD)).then_some([l1, l2])
    }

    /// The bounds on the rows or on the variables, as the caller wrote them; empty if there are none.
    #[inline(always)]
    pub(crate) fn written_bounds(&self, is_row: bool) -> (&'a [f64], &'a [f64]) {
        match is_row {
            true => self.row_lower.zip(self.row_upper).unwrap_or_default(),
            false => self.lower.zip(self.upper).unwrap_or_default(),
        }
    }

    /// Finds the `violations` of rows with these values and states.
    pub(crate) fn measure_violations(
        &self,
        (ax, states): (&[f64], &[ConstraintState]),
        violations: &mut [f64],
    ) {
        let (lower, upper) = self.written_bounds(true);
        for (i, violation) in violations.iter_mut().enumerate() {
            *violation = match states[i] {
                ConstraintState::BelowLower => (lower[i] - ax[i]).max(0.0),
                ConstraintState::AboveUpper => (ax[i] - upper[i]).max(0.0),
                _ => 0.0,
            };
        }
    }

    /// The number of variables, `n`.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The number of rows of `A`.
    pub fn rows(&self) -> usize {
        self.matrix.map_or(0, |a| a.rows())
    }

    /// That of the quadratic term's matrix; of order `n` if it has none.
    pub(crate) fn hessian_shape(&self) -> (usize, usize) {
        match self.hessian {
            Hessian::Symmetric(it)
            | Hessian::Factor(it)
            | Hessian::LeastSquares { matrix: it, .. } => it.0.shape(),
            Hessian::Zero | Hessian::Operator(_) => (self.variables, self.variables),
        }
    }

    /// Whether there is anything to minimize.
    #[inline]
    pub(crate) fn has_objective(&self) -> bool {
        self.linear.is_some() || !matches!(self.hessian, Hessian::Zero) || self.has_soft_rows
    }
}
