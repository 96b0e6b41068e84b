//! Finds what is wrong with a caller's input. The scans here run only after a fast pass has seen
//! that something is.

use faer::MatRef;

use crate::linalg::Band;
use crate::linalg::lanes::{LANES, blocks_mut, vectorized};
use crate::model::{Argument, Error, Hessian, Options, Problem, Weights};
use crate::tolerance::barely_cross;

/// Checks that the parts of `problem`, and the start `x`, have sizes that fit.
pub fn check_shapes(problem: &Problem<'_>, x: Option<&[f64]>) -> Result<(), Error> {
    let (n, m) = (problem.variables, problem.rows());
    let length = |argument, vector: Option<&[f64]>, expected| match vector.map(<[f64]>::len) {
        Some(len) if len != expected => Err(Error::Length { argument, len, expected }),
        _ => Ok(()),
    };
    let shape = |argument, (rows, columns), fits| {
        if fits {
            Ok(())
        } else {
            Err(Error::MatrixShape { argument, rows, columns, variables: n })
        }
    };
    match problem.hessian {
        Hessian::Symmetric(h) => {
            shape(Argument::Hessian, h.0.shape(), h.rows() == h.columns() && h.rows() <= n)?;
        }
        Hessian::Factor(r) => shape(Argument::Hessian, r.0.shape(), r.columns() == n)?,
        Hessian::LeastSquares { matrix, target } => {
            shape(Argument::Hessian, matrix.0.shape(), matrix.columns() == n)?;
            length(Argument::Target, target, matrix.rows())?;
        }
        Hessian::Zero | Hessian::Operator(_) => {}
    }
    if let Some(a) = problem.matrix {
        shape(Argument::Constraints, a.0.shape(), a.columns() == n)?;
    }
    length(Argument::Linear, problem.linear, n)?;
    length(Argument::Lower, problem.lower, n)?;
    length(Argument::Upper, problem.upper, n)?;
    length(Argument::RowLower, problem.row_lower, m)?;
    length(Argument::RowUpper, problem.row_upper, m)?;
    length(Argument::Start, x, n)
}

/// Checks the weights of the soft rows.
pub fn check_weights(problem: &Problem<'_>) -> Result<(), Error> {
    let is_bad = |weight: &f64| weight.is_nan() | (*weight < 0.0);
    let expected = problem.rows();
    for (argument, weights) in
        [(Argument::RowL1, problem.row_l1), (Argument::RowL2, problem.row_l2)]
    {
        let fault = match weights {
            None => None,
            Some(Weights::Uniform(weight)) => is_bad(&weight).then_some((None, weight)),
            Some(Weights::Each(each)) if each.len() != expected => {
                return Err(Error::Length { argument, len: each.len(), expected });
            }
            Some(Weights::Each(each)) => each.iter().position(is_bad).map(|i| (Some(i), each[i])),
        };
        fault.map_or(Ok(()), |(index, value)| Err(Error::Weight { argument, index, value }))?;
    }
    Ok(())
}

/// Checks `A` and `H` where they lie, for a solve that was halted before it had copied them.
pub fn finite_matrices(problem: &Problem<'_>) -> Result<(), Error> {
    problem.matrix.map_or(Ok(()), |a| finite_band(Argument::Constraints, a.0, false))?;
    match problem.hessian {
        Hessian::Symmetric(h) | Hessian::Factor(h) => finite_band(Argument::Hessian, h.0, true),
        Hessian::LeastSquares { matrix, target } => {
            finite_vector(Argument::Target, target.unwrap_or_default())?;
            finite_band(Argument::Hessian, matrix.0, false)
        }
        Hessian::Zero | Hessian::Operator(_) => Ok(()),
    }
}

/// [`finite_matrix`], after a fast pass.
pub fn finite_band(argument: Argument, matrix: MatRef<'_, f64>, upper: bool) -> Result<(), Error> {
    let band = if upper { Band::upper(matrix, 0) } else { Band::whole(matrix) };
    if band.largest().is_finite() { Ok(()) } else { finite_matrix(argument, matrix, upper) }
}

pub fn finite_vector(argument: Argument, vector: &[f64]) -> Result<(), Error> {
    match vector.iter().position(|value| !value.is_finite()) {
        Some(index) => Err(Error::NotFinite { argument, index, value: vector[index] }),
        None => Ok(()),
    }
}

/// Checks all of `matrix` or, if `upper`, its upper trapezoid.
#[cold]
pub fn finite_matrix(
    argument: Argument,
    matrix: MatRef<'_, f64>,
    upper: bool,
) -> Result<(), Error> {
    for column in 0..matrix.ncols() {
        for row in 0..if upper { matrix.nrows().min(column + 1) } else { matrix.nrows() } {
            let value = matrix[(row, column)];
            if !value.is_finite() {
                return Err(Error::MatrixNotFinite { argument, row, column, value });
            }
        }
    }
    Ok(())
}

/// Refuses the first faulty pair of bounds. Where they barely cross, it makes an equality in our copy of the upper ones.
#[cold]
fn settle_bounds(
    our_upper: &mut [f64],
    is_row: bool,
    problem: &Problem<'_>,
    options: &Options,
) -> Result<(), Error> {
    let ((lower, upper), infinity) = (problem.written_bounds(is_row), options.infinite_bound);
    let names = if is_row {
        [Argument::RowLower, Argument::RowUpper]
    } else {
        [Argument::Lower, Argument::Upper]
    };
    for (index, (&lower, &upper)) in lower.iter().zip(upper).enumerate() {
        for (argument, value) in names.into_iter().zip([lower, upper]) {
            if value.is_nan() {
                return Err(Error::NotFinite { argument, index, value });
            }
        }
        if barely_cross((lower, upper), problem, options) {
            our_upper[index] = lower;
        } else if lower > upper {
            return Err(Error::CrossedBounds { is_row, index, lower, upper });
        }
        if lower >= infinity || upper <= -infinity {
            return Err(Error::InfiniteBounds { is_row, index, lower, upper });
        }
    }
    Ok(())
}

/// Checks the bounds on the rows or on the variables, and copies them to padded vectors, infinite where there is none.
/// Returns how many constraints have one, and whether any is an equality.
#[inline]
pub fn load_bounds(
    [lower, upper]: [&mut [f64]; 2],
    is_row: bool,
    problem: &Problem<'_>,
    options: &Options,
) -> Result<(usize, bool), Error> {
    let [faults, bounded, equal] =
        copy_bounds([lower, &mut *upper], problem.written_bounds(is_row), options.infinite_bound);
    if faults != 0.0 {
        settle_bounds(upper, is_row, problem, options)?;
    }
    Ok((bounded as usize, faults + equal > 0.0))
}

/// Returns how many cross or are otherwise faulty, how many constraints have one, and a positive number if any is an equality.
#[inline]
fn copy_bounds(ours: [&mut [f64]; 2], (lower, upper): (&[f64], &[f64]), infinity: f64) -> [f64; 3] {
    let ours = ours.map(blocks_mut);
    vectorized!(|isa| {
        let (none, limit) = (isa.splat(f64::INFINITY), isa.splat(infinity));
        let (zero, one, mut faults) = (isa.zero(), isa.splat(1.0), isa.zero());
        let ([our_lower, our_upper], mut bounded, mut equal) = (ours, zero, zero);
        for (i, (our_lower, our_upper)) in our_lower.iter_mut().zip(our_upper).enumerate() {
            let first = lower.len().min(i * LANES);
            let (low, high) = (isa.load_some(&lower[first..]), isa.load_some(&upper[first..]));
            // Each comparison fails for NaN.
            let crossed = low.if_less(high, zero, low.if_equal(high, zero, one));
            faults = faults + low.if_less(limit, (zero - limit).if_less(high, crossed, one), one);
            let used = isa.splat((lower.len() - first) as f64);
            let low = (zero - limit).if_less(low, low, zero - none);
            *our_lower = isa.positions().if_less(used, low, zero - none).block();
            *our_upper =
                isa.positions().if_less(used, high.if_less(limit, high, none), none).block();
            let (low, high) = (isa.load(our_lower), isa.load(our_upper));
            bounded = bounded + low.abs().min(high.abs()).if_less(none, one, zero);
            equal = low.if_equal(high, one, equal);
        }
        [faults.sum(), bounded.sum(), equal.sum()]
    })
}
