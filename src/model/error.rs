//! Bad input, and its description in any interface's terms. Indices count from zero.

use std::fmt;

use super::Status;

/// The part of the input that an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Argument {
    /// The Hessian, its factor, or the least-squares matrix.
    Hessian,
    /// A product returned by the Hessian's callback.
    HessianProduct,
    /// The least-squares right-hand side.
    Target,
    /// The linear term.
    Linear,
    /// The constraint matrix.
    Constraints,
    /// The lower bounds on the variables.
    Lower,
    /// The upper bounds on the variables.
    Upper,
    /// The lower bounds on the rows.
    RowLower,
    /// The upper bounds on the rows.
    RowUpper,
    /// The starting point.
    Start,
    /// The linear weights of the soft rows.
    RowL1,
    /// Their quadratic weights.
    RowL2,
    /// The weights on `x` whose gradients are asked for.
    Cotangent,
    /// Where the change in `x` is to go.
    Tangent,
}

impl Argument {
    /// The name that messages use by default.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hessian => "H",
            Self::HessianProduct => "the callback's Hx",
            Self::Target => "b",
            Self::Linear => "c",
            Self::Constraints => "A",
            Self::Lower => "lower",
            Self::Upper => "upper",
            Self::RowLower => "row_lower",
            Self::RowUpper => "row_upper",
            Self::Start => "x",
            Self::RowL1 => "row_l1",
            Self::RowL2 => "row_l2",
            Self::Cotangent => "w",
            Self::Tangent => "dx",
        }
    }
}

impl fmt::Display for Argument {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Why a problem was refused.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant says what its fields are")]
pub enum Error {
    /// The problem has no variables.
    NoVariables,
    /// The workspace for these sizes could not be addressed.
    TooLarge { variables: usize, rows: usize },
    /// An allocation failed.
    OutOfMemory { bytes: usize },
    /// The caller's workspace has too few doubles.
    WorkspaceTooSmall { len: usize, needed: usize },
    /// The start refers to an earlier solve of these sizes, which the workspace does not hold.
    NoPreviousSolve,
    /// A slice of `len` values is not a matrix of this shape.
    MatrixStorage { rows: usize, columns: usize, len: usize },
    /// A matrix has a shape that does not fit the number of variables.
    MatrixShape { argument: Argument, rows: usize, columns: usize, variables: usize },
    /// A vector has the wrong length.
    Length { argument: Argument, len: usize, expected: usize },
    /// A vector holds NaN, or an infinity anywhere but in a bound.
    NotFinite { argument: Argument, index: usize, value: f64 },
    /// A matrix holds NaN or an infinity.
    MatrixNotFinite { argument: Argument, row: usize, column: usize, value: f64 },
    /// A lower bound is above its upper bound. `index` counts rows if `is_row`, else variables.
    CrossedBounds { is_row: bool, index: usize, lower: f64, upper: f64 },
    /// A lower bound of plus infinity or an upper bound of minus infinity, as in an equality with
    /// an infinite value.
    InfiniteBounds { is_row: bool, index: usize, lower: f64, upper: f64 },
    /// The Hessian's callback gave `value` for one element and `mirrored` for its mirror image.
    NotSymmetric { row: usize, column: usize, value: f64, mirrored: f64 },
    /// An option is outside its range.
    Option { name: &'static str, value: f64, range: &'static str },
    /// A soft row's weight is negative or NaN. One for all rows has no `index`.
    Weight { argument: Argument, index: Option<usize>, value: f64 },
    /// A derivative is asked of a solve that ended with this `status`, or of none.
    NoSolution { status: Option<Status> },
    /// A change in a matrix, or its gradient, has a `shape` that is not the matrix's own.
    ShapeMismatch { argument: Argument, shape: (usize, usize), expected: (usize, usize) },
    /// The Hessian's callback has stopped the work on a derivative.
    Stopped,
}

impl Error {
    /// The message for an interface that has its own names, and counts from `first_index`.
    ///
    /// ```
    /// use denseqp::{Argument, Error};
    ///
    /// let error = Error::NotFinite { argument: Argument::Linear, index: 0, value: f64::NAN };
    /// assert_eq!(error.to_string(), "c[0] is NaN");
    /// assert_eq!(error.worded(|_| "cost", 1).to_string(), "cost[1] is NaN");
    /// ```
    pub fn worded(
        self,
        name: impl Fn(Argument) -> &'static str,
        first_index: usize,
    ) -> impl fmt::Display {
        Worded { error: self, name, first_index }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.worded(Argument::name, 0).fmt(f)
    }
}

impl std::error::Error for Error {}

struct Worded<N> {
    error: Error,
    name: N,
    first_index: usize,
}

impl<N: Fn(Argument) -> &'static str> fmt::Display for Worded<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, at) = (&self.name, |index: usize| index.saturating_add(self.first_index));
        let bound_names = |is_row| match is_row {
            true => (name(Argument::RowLower), name(Argument::RowUpper)),
            false => (name(Argument::Lower), name(Argument::Upper)),
        };
        match self.error {
            Error::NoVariables => write!(f, "the problem has no variables"),
            Error::TooLarge { variables, rows } => write!(
                f,
                "a problem with {variables} variables and {rows} rows is too large to address"
            ),
            Error::OutOfMemory { bytes } => write!(f, "could not allocate {bytes} bytes"),
            Error::WorkspaceTooSmall { len, needed } => {
                write!(f, "the workspace holds {len} doubles, but {needed} are needed")
            }
            Error::NoPreviousSolve => {
                write!(f, "the workspace holds no earlier solve of a problem of this size")
            }
            Error::MatrixStorage { rows, columns, len } => {
                write!(f, "a {rows} by {columns} matrix cannot be made from {len} values")
            }
            Error::MatrixShape { argument, rows, columns, variables } => write!(
                f,
                "{} is {rows} by {columns}, which does not fit {variables} variables",
                name(argument)
            ),
            Error::Length { argument, len, expected } => {
                write!(f, "{} has {len} elements, but must have {expected}", name(argument))
            }
            Error::NotFinite { argument, index, value } => {
                write!(f, "{}[{}] is {value}", name(argument), at(index))
            }
            Error::MatrixNotFinite { argument, row, column, value } => {
                write!(f, "{}[{}, {}] is {value}", name(argument), at(row), at(column))
            }
            Error::CrossedBounds { is_row, index, lower, upper } => {
                let ((low, high), i) = (bound_names(is_row), at(index));
                write!(f, "{low}[{i}] = {lower:?} is above {high}[{i}] = {upper:?}")
            }
            Error::InfiniteBounds { is_row, index, lower, upper } => {
                let ((low, high), i) = (bound_names(is_row), at(index));
                write!(
                    f,
                    "{low}[{i}] = {lower:?} and {high}[{i}] = {upper:?} admit no finite value"
                )
            }
            Error::NotSymmetric { row, column, value, mirrored } => {
                let (i, j) = (at(row), at(column));
                write!(
                    f,
                    "the callback's H is not symmetric: H[{i}, {j}] is {value:?}, \
                     but H[{j}, {i}] is {mirrored:?}"
                )
            }
            Error::Option { name, value, range } => {
                write!(f, "option {name} is {value:?}, but must be {range}")
            }
            Error::Weight { argument, index, value } => {
                f.write_str(name(argument))?;
                index.map_or(Ok(()), |index| write!(f, "[{}]", at(index)))?;
                write!(f, " is {value:?}, but must be 0 or more, or infinite for a hard row")
            }
            Error::NoSolution { status } => {
                f.write_str("there is no solution to differentiate: ")?;
                match status {
                    Some(status) => write!(f, "the status of the last solve is \"{status}\""),
                    None => f.write_str("this problem has not been solved"),
                }
            }
            Error::ShapeMismatch { argument, shape: (rows, columns), expected: (m, n) } => {
                write!(f, "{} is {rows} by {columns}, but must be {m} by {n}", name(argument))
            }
            Error::Stopped => f.write_str("the Hessian's callback has asked to stop"),
        }
    }
}
