//! Forms the reduced Hessian's factor afresh, with blocked operations.

use super::Basis;
use crate::linalg::{Columns, blocked};

impl Basis<'_> {
    /// Factors `Z'HZ` from the free variables' columns of `hessian`. The curved directions are
    /// those whose pivots `accept` takes, given how many came before.
    pub fn reduce_symmetric(
        &mut self,
        hessian: &Columns<'_>,
        spare: &mut Columns<'_>,
        accept: impl FnMut(usize, f64) -> bool,
    ) {
        let (free, nullity) = (*self.free, self.nullity());
        let unrotated = free == nullity && (0..free).all(|k| self.q[(k, k)] == 1.0);
        let variables = &self.variables[..free];
        let square = self.reduced.clear();
        for (k, &j) in variables.iter().enumerate() {
            let column = hessian.column(j);
            square.column_mut(k).iter_mut().zip(variables).for_each(|(to, &i)| *to = column[i]);
        }
        if !unrotated {
            let z = self.q.part(free, nullity);
            blocked::multiply(spare.part_mut(free, nullity), square.part(free, free), z);
            blocked::multiply(
                square.part_mut(nullity, nullity),
                z.transpose(),
                spare.part(free, nullity),
            );
        }
        let [pivots, row, ..] = &mut self.scratch;
        let rank = blocked::cholesky(square, nullity, [pivots, row], accept, |i, j| {
            self.q.swap_columns(i, j)
        });
        self.reduced.adopt(rank);
    }

    /// The same for `H = F'F`, from a QR factorization of `FZ`, where `F` has `rank` rows.
    pub fn reduce_factor(
        &mut self,
        (factor, rank): (&Columns<'_>, usize),
        spare: &mut Columns<'_>,
        scratch: &mut [f64],
        mut accept: impl FnMut(usize, f64) -> bool,
    ) {
        let (free, nullity) = (*self.free, self.nullity());
        let gathered = self.reduced.clear();
        for (k, &j) in self.variables[..free].iter().enumerate() {
            gathered.column_mut(k)[..rank].copy_from_slice(&factor.column(j)[..rank]);
        }
        let z = self.q.part(free, nullity);
        blocked::multiply(spare.part_mut(rank, nullity), gathered.part(rank, free), z);
        blocked::triangularize(spare.part_mut(rank, nullity), scratch);
        for k in (0..rank.min(nullity)).take_while(|&k| accept(k, spare[(k, k)].powi(2))) {
            self.reduced.push(spare.column(k).iter().copied(), spare[(k, k)]);
        }
    }
}
