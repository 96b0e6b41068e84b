//! The objective's matrix: from the caller's arrays to the solver and, for e04nc, back.

use faer::{MatMut, MatRef};

use super::arguments::{Arguments, Host, Whole, whole};
use super::call::Call;
use super::factor::Factor;
use super::fault::Fault;
use crate::linalg::blocked;
use crate::model::{Argument, Error, Hessian, Matrix};

/// The part of the matrix, B and KX that the problem type reads.
pub(super) struct Objective<'a, I> {
    matrix: MatRef<'a, f64>,
    target: &'a [f64],
    order: &'a [I],
}

impl<'a, I: Whole> Objective<'a, I> {
    #[inline(always)]
    pub(super) fn view(
        call: &Call,
        arguments: &'a impl Arguments<Integer = I>,
    ) -> Result<Self, Fault> {
        let matrix = arguments.matrix(Argument::Hessian)?.0.subrows(0, call.objective_rows());
        let target = call.notation.present("B", arguments.vector(Argument::Target))?;
        Ok(Self { matrix, target, order: call.notation.present("KX", arguments.order())? })
    }

    /// The Hessian, if it needs no copy.
    #[inline(always)]
    pub(super) fn in_place(&self, call: &Call) -> Hessian<'a> {
        let Self { matrix, target, .. } = *self;
        match call.kind {
            kind if kind.has_target() => {
                Hessian::LeastSquares { matrix: matrix.into(), target: Some(target) }
            }
            kind if kind.is_factored() => Hessian::Factor(matrix.into()),
            _ => Hessian::Symmetric(matrix.subcols(0, matrix.nrows()).into()),
        }
    }

    /// The doubles that [`Self::copy`] takes. They are none unless this is a trapezoid with a
    /// right-hand side or with permuted columns, which the solver cannot read in place.
    #[inline(always)]
    pub(super) fn copy_len(&self) -> usize {
        let is_in_order = || self.order.iter().zip(1..).all(|(&variable, j)| variable.into() == j);
        if self.order.is_empty() || (is_in_order() && self.target.is_empty()) {
            return 0;
        }
        let columns = self.matrix.ncols() + 1;
        self.matrix.nrows().min(columns).saturating_mul(columns)
    }

    /// The trapezoid as a general matrix in `copy`, with its columns in the order of the variables.
    /// One zero row stands for all those below the triangle.
    pub(super) fn copy<'c>(
        &self,
        call: &Call,
        copy: &'c mut [f64],
        scratch: &mut [f64],
    ) -> Result<Hessian<'c>, Fault> {
        let (n, rows) = (call.n, copy.len() / (call.n + 1));
        call.notation.check_order(self.order, &mut bytemuck::cast_slice_mut(scratch)[..n])?;
        copy.fill(0.0);
        let (matrix, target) = copy.split_at_mut(rows * n);
        for (column, &variable) in self.order.iter().enumerate() {
            for row in 0..rows.min(column + 1) {
                let (argument, value) = (Argument::Hessian, self.matrix[(row, column)]);
                if !value.is_finite() {
                    let error = Error::MatrixNotFinite { argument, row, column, value };
                    return Err(call.reword(error));
                }
                matrix[(variable.into() as usize - 1) * rows + row] = value;
            }
        }
        if let Some(index) = self.target.iter().position(|value| !value.is_finite()) {
            let (argument, value) = (Argument::Target, self.target[index]);
            return Err(call.reword(Error::NotFinite { argument, index, value }));
        }
        let (top, below) = self.target.split_at(self.target.len().min(n));
        target[..top.len()].copy_from_slice(top);
        below.iter().for_each(|value| target[n] = value.hypot(target[n]));
        let target = Some(&*target).filter(|_| !top.is_empty());
        let matrix = Matrix::from(MatRef::from_column_major_slice(matrix, rows, n));
        Ok(Hessian::LeastSquares { matrix, target })
    }
}

/// Sets e04nc's matrix, B and KX, once X holds the solution. `copied` is the Hessian if the solver
/// was given a copy, and `memory` has at least [`Factor::space`].
pub(super) fn put_back(
    call: &Call,
    arguments: &mut impl Arguments,
    host: &Host,
    copied: Option<Hessian>,
    memory: &mut [f64],
) -> Result<(), Fault> {
    let len = call.len(Argument::Target);
    if call.factor_shape().is_some() {
        let (hessian, x, _) = view_again(call, arguments, copied)?;
        if let Some(mut factor) = Factor::new(hessian, call.n, memory, &|| host.asks_to_stop()) {
            factor.subtract_product(x);
            arguments.put_factor(|row, column| factor.entry(row, column));
            arguments.put_target(0, (0..len).map(|row| factor.entry(row, call.n)));
            arguments.put_order(factor.order().iter().map(|variable| whole(variable + 1)));
            return Ok(());
        }
    }

    // The matrix stays as it is, and so does the order of its columns. B becomes the residual a
    // batch at a time, so that the memory does not grow with M.
    const BATCH: usize = 512;
    for first in (0..len).step_by(BATCH) {
        let (hessian, x, target) = view_again(call, arguments, copied)?;
        let Hessian::LeastSquares { matrix: Matrix(matrix), .. } = hessian else { break };
        let Some(rows) = matrix.nrows().checked_sub(first) else { break };
        let (mut batch, rows) = ([0.0; BATCH], rows.min(BATCH));
        batch[..rows].copy_from_slice(&target[first..][..rows]);
        let residual = MatMut::from_column_major_slice_mut(&mut batch[..rows], rows, 1);
        let x = MatRef::from_column_major_slice(x, call.n, 1);
        blocked::subtract_product(residual, matrix.subrows(first, rows), x);
        arguments.put_target(first, batch.into_iter().take(rows));
    }
    if !call.kind.is_factored() {
        arguments.put_order((1..=call.n).map(whole));
    }
    Ok(())
}

/// The Hessian, X and B, whose earlier views ended when something was written.
fn view_again<'a>(
    call: &Call,
    arguments: &'a impl Arguments,
    copied: Option<Hessian<'a>>,
) -> Result<(Hessian<'a>, &'a [f64], &'a [f64]), Fault> {
    let objective = Objective::view(call, arguments)?;
    let x = call.notation.present("X", arguments.vector(Argument::Start))?;
    Ok((copied.unwrap_or(objective.in_place(call)), x, objective.target))
}
