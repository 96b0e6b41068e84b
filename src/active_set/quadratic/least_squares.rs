//! Loads a factor. One with more rows than columns is first reduced by orthogonal transformations,
//! never by forming `F'F` (Lawson and Hanson, "Solving Least Squares Problems", chapter 27).

use faer::MatRef;

use super::Quadratic;
use crate::active_set::validate;
use crate::linalg::{Arena, LANES, blocked, import, kernels, padded};
use crate::model::{Argument, Error, Hessian};

/// Rows reduced at a time, beyond the triangle itself: enough to make its share of the work small.
fn batch_rows(n: usize) -> usize {
    (4 * n).max(256)
}

impl Quadratic<'_, '_> {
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

    pub(super) fn load_least_squares(
        &mut self,
        f: MatRef<'_, f64>,
        target: Option<&[f64]>,
        mut scratch: Arena<'_>,
    ) -> Result<(), Error> {
        let (n, rows) = (self.n, f.nrows());
        validate::finite_vector(Argument::Target, target.unwrap_or_default())?;
        let work = scratch.take(blocked::scratch_len(n + 1));
        let room = scratch.remaining() / (n + 1) / LANES * LANES;
        let height = room.min(padded(rows.min(n + 1 + batch_rows(n))));
        // The last column holds the target. The first `kept` rows stand for all that were read.
        let mut stack = scratch.matrix(height, n + 1);
        stack.storage().fill(0.0);
        let (mut read, mut kept) = (0, 0);
        while read < rows {
            let count = (rows - read).min(height - kept);
            for j in 0..n {
                import::copy_column(
                    &mut stack.column_mut(j)[kept..],
                    f.col(j).subrows(read, count),
                );
            }
            if let Some(target) = target {
                stack.column_mut(n)[kept..kept + count]
                    .copy_from_slice(&target[read..read + count]);
            }
            if kernels::largest(stack.storage()).is_nan() {
                validate::finite_matrix(Argument::Hessian, f, false)?;
            }
            (read, kept) = (read + count, kept + count);
            if kept >= n {
                blocked::triangularize(stack.part_mut(kept, n + 1), work);
                kept = kept.min(n + 1);
            }
        }
        let rank = kept.min(n);
        self.facts.rank = rank as u64;
        self.facts.constant = if kept > n { stack[(n, n)].powi(2) } else { 0.0 };
        for j in 0..=n {
            let column = if j < n { self.matrix.column_mut(j) } else { &mut *self.target };
            column[..rank].copy_from_slice(&stack.column(j)[..rank]);
            column[rank..].fill(0.0);
        }
        Ok(())
    }

    /// Whether the term has a target, which may change while the matrices stay the same.
    pub fn has_target(&self) -> bool {
        matches!(self.source, Hessian::LeastSquares { target: Some(_), .. })
    }
}
