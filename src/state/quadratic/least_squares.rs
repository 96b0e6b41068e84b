//! Loads a factor. One with more rows than columns is first reduced by orthogonal transformations,
//! never by forming `F'F` (Lawson and Hanson, "Solving Least Squares Problems", chapter 27).
//! Invariant: `|b - Fx|² = |target - Rx|² + constant`.

use std::ops::Range;

use faer::{ColRef, MatRef};

use super::Quadratic;
use crate::linalg::{Arena, householder, import, kernels, map_pages, padded};
use crate::model::{Argument, Error, Hessian};
use crate::state::validate;

/// The rows that are reduced at a time: a panel of 256 stays in the first-level cache, and few
/// variables get fewer, which keeps their workspace small.
#[inline]
fn batch_rows(n: usize) -> usize {
    padded(2 * n + 96).min(256)
}

impl Quadratic<'_, '_> {
    /// The doubles of scratch that loading takes.
    #[inline]
    pub fn load_space(n: usize) -> usize {
        padded(n + 1) * (n + 1 + batch_rows(n))
    }

    pub(super) fn load_trapezoid(&mut self, r: MatRef<'_, f64>) -> Result<(), Error> {
        let rank = r.nrows().min(self.n);
        self.facts.rank = rank as u64;
        self.target.fill(0.0);
        for j in 0..self.n {
            let column = &mut self.matrix.column_mut(j)[..padded(rank)];
            column.fill(0.0);
            import::copy_column(column, r.col(j).subrows(0, rank.min(j + 1)));
            if kernels::largest(column).is_nan() {
                validate::finite_matrix(Argument::Hessian, r, true)?;
            }
        }
        Ok(())
    }

    /// False if it was halted.
    pub(super) fn load_least_squares(
        &mut self,
        f: MatRef<'_, f64>,
        target: Option<&[f64]>,
        mut scratch: Arena,
    ) -> Result<bool, Error> {
        let (n, rows) = (self.n, f.nrows());
        validate::finite_vector(Argument::Target, target.unwrap_or_default())?;
        let read = |to: &mut [f64], j: usize, part: Range<usize>| {
            let source = match target {
                _ if j < n => f.col(j).subrows(part.start, part.len()),
                Some(target) if j == n => ColRef::from_slice(&target[part]),
                _ => ColRef::from_slice(&[]),
            };
            import::copy_column(to, source);
            to[source.nrows()..].fill(0.0);
            if kernels::largest(to).is_nan() {
                validate::finite_matrix(Argument::Hessian, f, false)?;
            }
            Ok(())
        };
        self.facts.rank = rows.min(n) as u64;
        if rows < n {
            (0..n).try_for_each(|j| read(self.matrix.column_mut(j), j, 0..rows))?;
            return read(self.target, n, 0..rows).map(|()| true);
        }

        // The target is the last column.
        let (order, width) = (n + 1, padded(n + 1));
        let mut upper = scratch.matrix(order, order);
        if !map_pages(upper.storage(), self.halt) {
            return Ok(false);
        }
        upper.storage().fill(0.0);
        let height = padded(rows.div_ceil(rows.div_ceil(batch_rows(n))));
        let mut batch = scratch.matrix(height, width);
        for top in (0..rows).step_by(height) {
            (0..width)
                .try_for_each(|j| read(batch.column_mut(j), j, top..rows.min(top + height)))?;
            householder::add_rows(&mut upper, &mut batch, order, self.halt);
            if (self.halt)() {
                return Ok(false);
            }
        }
        self.facts.constant = std::mem::take(&mut upper[(n, n)]).powi(2);
        for j in 0..order {
            let column = if j < n { self.matrix.column_mut(j) } else { &mut *self.target };
            column.copy_from_slice(&upper.column(j)[..padded(n)]);
        }
        Ok(true)
    }

    /// That of a factor; zeros if it has none.
    pub fn target(&self) -> &[f64] {
        self.target
    }

    /// Whether the term has a target, which may change while the matrices stay the same.
    pub fn has_target(&self) -> bool {
        matches!(self.source, Hessian::LeastSquares { target: Some(_), .. })
    }
}
