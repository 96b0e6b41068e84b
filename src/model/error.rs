//! Bad input. Indices count from zero; an interface that counts otherwise words its own messages.

use std::fmt;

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
}

impl fmt::Display for Argument {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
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
        })
    }
}

/// Why a problem was refused.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what the fields are")]
pub enum Error {
    #[error("the problem has no variables")]
    NoVariables,
    #[error("a problem with {variables} variables and {rows} rows is too large to address")]
    TooLarge { variables: usize, rows: usize },
    #[error("could not allocate {bytes} bytes")]
    OutOfMemory { bytes: usize },
    #[error("the workspace holds {len} doubles, but {needed} are needed")]
    WorkspaceTooSmall { len: usize, needed: usize },
    #[error("the workspace holds no earlier solve of a problem of this size")]
    NoPreviousSolve,
    #[error("a {rows} by {columns} matrix cannot be made from {len} values")]
    MatrixStorage { rows: usize, columns: usize, len: usize },
    #[error("{argument} is {rows} by {columns}, which does not fit {variables} variables")]
    MatrixShape { argument: Argument, rows: usize, columns: usize, variables: usize },
    #[error("{argument} has {len} elements, but must have {expected}")]
    Length { argument: Argument, len: usize, expected: usize },
    /// NaN, or an infinity anywhere but in a bound.
    #[error("{argument}[{index}] is {value}")]
    NotFinite { argument: Argument, index: usize, value: f64 },
    #[error("{argument}[{row}, {column}] is {value}")]
    MatrixNotFinite { argument: Argument, row: usize, column: usize, value: f64 },
    /// `index` counts rows if `is_row`, else variables.
    #[error("{} {index} has lower bound {lower:?} above its upper bound {upper:?}", noun(*is_row))]
    CrossedBounds { is_row: bool, index: usize, lower: f64, upper: f64 },
    /// A lower bound of plus infinity or an upper bound of minus infinity, as in an equality with
    /// an infinite value.
    #[error("{} {index} has bounds {lower:?} and {upper:?}, which admit no finite value", noun(*is_row))]
    InfiniteBounds { is_row: bool, index: usize, lower: f64, upper: f64 },
    #[error(
        "the callback's H is not symmetric: H[{row}, {column}] is {value:?}, \
         but H[{column}, {row}] is {mirrored:?}"
    )]
    NotSymmetric { row: usize, column: usize, value: f64, mirrored: f64 },
    #[error("option {name} is {value:?}, but must be {range}")]
    Option { name: &'static str, value: f64, range: &'static str },
}

fn noun(is_row: bool) -> &'static str {
    if is_row { "row" } else { "variable" }
}
