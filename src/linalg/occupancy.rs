//! Products that pass over a matrix's runs of zeros.
//!
//! A column is cut into at most 64 equal *spans* of whole blocks, and has a bit for each. Invariant:
//! a span whose bit is clear has only zeros.

use std::ops::Range;

use super::columns::ColumnsRef;
use super::lanes::{LANES, blocks, blocks_mut, vectorized};

/// With fewer elements, the matrix stays in the cache and a dense product is as fast.
const LEAST_ELEMENTS: usize = 1 << 15;
/// At most one span in so many may be occupied.
const SPARSITY: usize = 3;
/// The columns that may come first and be full, as those of a model's shared variables are.
const FULL_COLUMNS: usize = 8;

/// A matrix, with the bits of its columns.
pub struct Occupancy<'a> {
    pub matrix: ColumnsRef<'a>,
    pub bits: &'a [u64],
}

/// The blocks in a span.
#[inline(always)]
fn span(matrix: ColumnsRef) -> usize {
    (matrix.stride / LANES).div_ceil(u64::BITS as usize)
}

/// Sets the `bits` of the columns. False, at little cost, if too many would be set.
#[inline]
pub fn is_sparse(matrix: ColumnsRef, bits: &mut [u64]) -> bool {
    matrix.stride * bits.len() >= LEAST_ELEMENTS
        && vectorized!(|isa| {
            let (span, mut occupied) = (span(matrix), 0);
            let spans = (matrix.stride / LANES).div_ceil(span);
            for (j, bits) in bits.iter_mut().enumerate() {
                *bits = 0;
                for (k, part) in blocks(matrix.top(j, matrix.stride)).chunks(span).enumerate() {
                    let mut any = 0;
                    for block in part {
                        any |= isa.nonzeros(isa.load(block));
                    }
                    *bits |= u64::from(any != 0) << k;
                }
                occupied += bits.count_ones() as usize;
                if occupied > (j / SPARSITY + FULL_COLUMNS) * spans {
                    return false;
                }
            }
            SPARSITY * occupied <= bits.len() * spans
        })
}

impl Occupancy<'_> {
    /// The blocks of each run of occupied spans in column `j`.
    #[inline(always)]
    fn runs(&self, j: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let (span, end, mut rest) = (span(self.matrix), self.matrix.stride / LANES, self.bits[j]);
        std::iter::from_fn(move || {
            let first = Some(rest.trailing_zeros()).filter(|_| rest != 0)?;
            let last = first + (rest >> first).trailing_ones();
            rest &= u64::MAX.checked_shl(last).unwrap_or(0);
            Some(first as usize * span..end.min(last as usize * span))
        })
    }

    /// `y = M x`.
    pub fn product(&self, y: &mut [f64], x: &[f64]) {
        y.fill(0.0);
        vectorized!(|isa| for (j, &x) in x.iter().enumerate() {
            let column = blocks(self.matrix.top(j, y.len()));
            for run in self.runs(j) {
                for (y, a) in blocks_mut(y)[run.clone()].iter_mut().zip(&column[run]) {
                    *y = isa.load(a).mul_add(isa.splat(x), isa.load(y)).block();
                }
            }
        });
    }

    /// `y -= M'x`.
    pub fn subtract_transposed(&self, y: &mut [f64], x: &[f64]) {
        vectorized!(|isa| for (j, y) in y[..self.bits.len()].iter_mut().enumerate() {
            let (column, mut sum) = (blocks(self.matrix.top(j, x.len())), isa.zero());
            for run in self.runs(j) {
                for (x, a) in blocks(x)[run.clone()].iter().zip(&column[run]) {
                    sum = isa.load(a).mul_add(isa.load(x), sum);
                }
            }
            *y -= sum.sum();
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::testing::{Random, assert_close, on_every_path};
    use crate::linalg::{Columns, padded};

    #[test]
    fn the_products_of_a_banded_matrix_are_the_dense_ones() {
        on_every_path(|| {
            for (m, n) in [(512, 70), (1301, 41)] {
                let (mut random, mut bits) = (Random(1), vec![0; n]);
                let (mut data, x, mut z) =
                    (random.columns(m, n), random.columns(n, 1), random.columns(m, 1));
                let mut a = Columns::new(&mut data, padded(m));
                assert!(!is_sparse(a.view(), &mut bits));
                for (i, j) in (0..m).flat_map(|i| (1..n).map(move |j| (i, j))) {
                    a[(i, j)] *= f64::from(i * n / m == j || i == m - 1 - j);
                }
                assert!(is_sparse(a.view(), &mut bits));
                let (it, mut y) = (Occupancy { matrix: a.view(), bits: &bits }, x.clone());
                it.subtract_transposed(&mut y, &z);
                for j in 0..n {
                    assert_close(y[j], x[j] - (0..m).map(|i| a[(i, j)] * z[i]).sum::<f64>());
                }
                it.product(&mut z, &x[..n]);
                (0..m).for_each(|i| assert_close(z[i], (0..n).map(|j| a[(i, j)] * x[j]).sum()));
            }
        });
    }
}
