//! Forms the reduced Hessian's factor afresh, with blocked operations.

use super::Basis;
use crate::linalg::{Columns, Halt, blocked, kernels, padded, pivoted};

impl Basis<'_> {
    /// Factors `Z'HZ` from the free variables' columns of `hessian`, if there is one, plus `weight aa'` for
    /// each of the `stiff` rows of `a`. The curved directions are
    /// those whose pivots `accept` takes, given how many came before. After a `halt`, it must take none.
    pub fn reduce_symmetric(
        &mut self,
        hessian: Option<&Columns>,
        (a, mut stiff): (&Columns, impl Iterator<Item = (usize, f64)>),
        spare: &mut Columns,
        accept: impl FnMut(usize, f64) -> bool,
        halt: Halt,
    ) {
        let (free, nullity) = (*self.free, self.nullity());
        let unrotated = free == nullity && (0..free).all(|k| self.q[(k, k)] == 1.0);
        let variables = &self.variables[..free];
        let square = self.reduced.clear();
        for (k, &j) in variables.iter().enumerate().take_while(|_| !halt()) {
            let (to, column) = (square.column_mut(k), hessian.map(|h| h.column(j)));
            to.iter_mut().zip(variables).for_each(|(to, &i)| *to = column.map_or(0.0, |it| it[i]));
        }
        while !halt() {
            let mut count = 0;
            for (row, weight) in stiff.by_ref().take(self.variables.len()) {
                let (to, root) = (spare.column_mut(count), weight.sqrt());
                to.iter_mut().zip(variables).for_each(|(to, &j)| *to = root * a[(row, j)]);
                count += 1;
            }
            if count == 0 {
                break;
            }
            let rows = spare.part(free, count);
            blocked::add_product(square.part_mut(free, free), rows, rows.transpose());
        }
        if !unrotated {
            let z = self.q.part(free, nullity);
            blocked::multiply_until(
                spare.part_mut(free, nullity),
                square.part(free, free),
                z,
                halt,
            );
            blocked::multiply_until(
                square.part_mut(nullity, nullity),
                z.transpose(),
                spare.part(free, nullity),
                halt,
            );
        }
        let [pivots, row, ..] = &mut self.scratch;
        let rank = blocked::cholesky(square, nullity, [pivots, row], accept, |i, j| {
            self.q.swap_columns(i, j)
        });
        self.reduced.adopt(rank);
    }

    /// The same for `H = F'F`, from a QR factorization of `FZ`, where `F` has `rank` rows. Each
    /// pivot is given to `accept` as a share of its column's terms, which count as `least_terms` at
    /// least. Unless the least curvature is
    /// plainly above the share `doubtful`, the columns are exchanged to show the rank.
    pub fn reduce_factor(
        &mut self,
        (factor, rank): (&Columns, usize),
        (spare, scratch): (&mut Columns, &mut [f64]),
        (least_terms, doubtful): (f64, f64),
        mut accept: impl FnMut(usize, f64) -> bool,
        halt: Halt,
    ) {
        let (free, nullity, height) = (*self.free, self.nullity(), self.height());
        let (gathered, [lengths, terms, ..]) = (self.reduced.clear(), &mut self.scratch);
        lengths[..height].fill(0.0);
        for (k, &j) in self.variables[..free].iter().enumerate() {
            gathered.column_mut(k)[..rank].copy_from_slice(&factor.column(j)[..rank]);
            lengths[k] = kernels::norm(&factor.column(j)[..padded(rank)]);
        }
        kernels::transposed_magnitudes(&mut terms[..nullity], self.q.view(), &lengths[..height]);
        let z = self.q.part(free, nullity);
        blocked::multiply_until(spare.part_mut(rank, nullity), gathered.part(rank, free), z, halt);
        blocked::triangularize(spare.part_mut(rank, nullity), scratch, halt);
        let order = rank.min(nullity);
        for (k, terms) in terms[..nullity].iter_mut().enumerate() {
            *terms = terms.max(least_terms).max(f64::MIN_POSITIVE);
            spare.column_mut(k)[order..padded(order)].fill(0.0);
            kernels::scale(&mut spare.column_mut(k)[..order], terms.recip());
        }
        (0..order).for_each(|k| self.reduced.push(spare.column(k).iter().copied(), spare[(k, k)]));
        let is_plain = order == nullity && self.least_curvature() > doubtful;
        self.reduced.clear();
        let [reflector, terms, ..] = &mut self.scratch;
        for k in 0..order {
            if !is_plain {
                let place = pivoted::eliminate(
                    spare,
                    k,
                    (nullity, nullity),
                    &mut reflector[..padded(order)],
                );
                self.q.swap_columns(k, place);
                terms.swap(k, place);
            }
            if !accept(k, spare[(k, k)].powi(2)) {
                break;
            }
            let row = spare.column(k).iter().map(|entry| entry * terms[k]);
            self.reduced.push(row, spare[(k, k)] * terms[k]);
        }
    }

    /// An upper bound on the least eigenvalue of `RR'`, from one step of inverse iteration.
    pub fn least_curvature(&mut self) -> f64 {
        if self.reduced.order() == 0 {
            return f64::INFINITY;
        }
        let x = &mut self.scratch[0][..padded(self.reduced.order())];
        let length = kernels::fill_irregularly(&mut x[..self.reduced.order()]);
        self.reduced.solve(x);
        self.reduced.solve_transposed(x);
        length / kernels::norm(x)
    }
}
