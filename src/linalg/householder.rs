//! Adds rows to a triangular factor by Householder reflections, eight at a time, in the compact
//! form `I - VTV'` of Schreiber and Van Loan (SIAM J. Sci. Stat. Comput. 10, 1989).
//!
//! Each reflection meets one row of the triangle, so `V` is an identity above the new rows, and
//! what is left of it is a full block. That makes this several times as fast as a general
//! factorization where the columns are few.

use pulp::Simd;

use super::lanes::{Block, Isa, LANES, blocks, blocks_mut, vectorized};
use super::{Columns, Halt, kernels};

/// Sums of squares in this range have lost nothing to underflow or overflow.
const SAFE_SQUARES: std::ops::Range<f64> = 1e-280..1e280;

/// Changes the upper triangle `R` of this `order` so that `R'R` grows by `B'B`. `B` is destroyed;
/// it has `padded(order)` columns, of which the last are zero.
pub fn add_rows(upper: &mut Columns, b: &mut Columns, order: usize, halt: Halt) {
    for left in (0..order).step_by(LANES).take_while(|_| !halt()) {
        let (mut panel, mut rest) = b.split(left + LANES);
        let (_, mut panel) = panel.split(left);
        let mut t = [[0.0; LANES]; LANES];
        for k in 0..LANES.min(order - left) {
            reflect_panel(upper, &mut panel, (left, k, order), &mut t);
        }
        vectorized!(|isa| {
            let mut j = left + LANES;
            while j < order {
                let (_, mut c) = rest.split(j - left - LANES);
                let place = (left, j);
                j += match if isa.has_many_registers() { order - j } else { 1 } {
                    1 => reflect_columns::<_, _, 1>(isa, (&panel, &t), upper, place, &mut c),
                    2 | 4 => reflect_columns::<_, _, 2>(isa, (&panel, &t), upper, place, &mut c),
                    _ => reflect_columns::<_, _, 3>(isa, (&panel, &t), upper, place, &mut c),
                };
            }
        });
    }
}

/// The length of `(head, tail)`, or `None` if `tail` is negligible at every scale.
#[inline(always)]
fn length(head: f64, tail: &[f64], squares: f64) -> Option<f64> {
    if SAFE_SQUARES.contains(&squares) && head * head < SAFE_SQUARES.end {
        return Some((head * head + squares).sqrt());
    }
    let size = Some(kernels::largest(tail)).filter(|&size| size >= f64::MIN_POSITIVE)?;
    Some(head.hypot(size * tail.iter().map(|x| (x / size).powi(2)).sum::<f64>().sqrt()))
}

/// The eight columns of a panel.
#[inline(always)]
fn columns_of<'a>(panel: &'a Columns) -> [&'a [Block]; LANES] {
    let mut columns = [&[][..]; LANES];
    for (k, column) in columns.iter_mut().enumerate() {
        *column = blocks(panel.column(k));
    }
    columns
}

/// Turns column `k` of the panel into its reflection's vector, and reflects the columns after it.
/// `t` is `T` by rows.
fn reflect_panel(
    upper: &mut Columns,
    panel: &mut Columns,
    (left, k, order): (usize, usize, usize),
    t: &mut [Block; LANES],
) {
    let (row, squares) = (left + k, kernels::dot(panel.column(k), panel.column(k)));
    let head = upper[(row, row)];
    let Some(length) = length(head, panel.column(k), squares) else { return };
    let diagonal = -length.copysign(head);
    let (tau, scale) = ((diagonal - head) / diagonal, (head - diagonal).recip());
    upper[(row, row)] = diagonal;
    vectorized!(|isa| {
        for v in blocks_mut(panel.column_mut(k)) {
            *v = (isa.load(v) * isa.splat(scale)).block();
        }
        let (columns, mut sums) = (columns_of(panel), isa.sums());
        for (i, v) in columns[k].iter().enumerate() {
            for j in 0..LANES {
                sums.add(j, isa.load(&columns[j][i]), isa.load(v));
            }
        }
        let products = sums.totals().block();
        for (i, t) in t[..k].iter_mut().enumerate() {
            t[k] = -tau * (i..k).map(|j| t[j] * products[j]).sum::<f64>();
        }
        t[k][k] = tau;
        let (done, mut rest) = panel.split(k + 1);
        for j in k + 1..LANES.min(order - left) {
            let weight = tau * (upper[(row, left + j)] + products[j]);
            upper[(row, left + j)] -= weight;
            for (c, v) in
                blocks_mut(rest.column_mut(j - k - 1)).iter_mut().zip(blocks(done.column(k)))
            {
                *c = isa.load(v).neg_mul_add(isa.splat(weight), isa.load(c)).block();
            }
        }
    });
}

/// Applies a panel's reflections to the first `R` columns of `c`, and to the elements of the
/// triangle that begin at (`top`, `first`). Returns `R`.
#[inline(always)]
fn reflect_columns<S: Simd, const K: usize, const R: usize>(
    isa: Isa<S, K>,
    (panel, t): (&Columns, &[Block; LANES]),
    upper: &mut Columns,
    (top, first): (usize, usize),
    c: &mut Columns,
) -> usize {
    let (v, height) = (columns_of(panel), panel.stride / LANES);
    let mut rest = blocks_mut(c.data);
    let mut c: [&mut [Block]; R] = std::array::from_fn(|_| Default::default());
    for column in &mut c {
        (*column, rest) = rest.split_at_mut(height);
    }
    let mut sums = [isa.sums(); R];
    for i in 0..height {
        for k in 0..LANES {
            for r in 0..R {
                sums[r].add(k, isa.load(&v[k][i]), isa.load(&c[r][i]));
            }
        }
    }
    let mut weights = [[isa.zero(); LANES]; R];
    for r in 0..R {
        let head = &mut blocks_mut(upper.column_mut(first + r))[top / LANES];
        let (products, mut weight) = ((isa.load(head) + sums[r].totals()).block(), isa.zero());
        for k in 0..LANES {
            weight = isa.load(&t[k]).mul_add(isa.splat(products[k]), weight);
        }
        *head = (isa.load(head) - weight).block();
        for (splat, weight) in weights[r].iter_mut().zip(weight.block()) {
            *splat = isa.splat(weight);
        }
    }
    for i in 0..height {
        let mut entries = [isa.zero(); R];
        for r in 0..R {
            entries[r] = isa.load(&c[r][i]);
        }
        for k in 0..LANES {
            for r in 0..R {
                entries[r] = isa.load(&v[k][i]).neg_mul_add(weights[r][k], entries[r]);
            }
        }
        for r in 0..R {
            c[r][i] = entries[r].block();
        }
    }
    R
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::padded;
    use crate::linalg::testing::{Random, assert_close, on_every_path};

    #[test]
    fn the_triangle_keeps_the_products_of_the_columns_at_any_scale() {
        on_every_path(|| {
            for (rows, order) in [(1, 1), (3, 7), (20, 8), (9, 13), (50, 28)] {
                let mut random = Random(1);
                let scales: Vec<f64> =
                    (0..order).map(|j| [1.0, 1e200, 0.0, 1e-200][j % 4]).collect();
                let mut triangle = vec![0.0; padded(order) * order];
                let mut upper = Columns::new(&mut triangle, padded(order));
                let mut expected = vec![0.0; order * order];
                for _ in 0..2 {
                    let mut data = random.columns(rows, order);
                    data.resize(padded(rows) * padded(order), 0.0);
                    let mut b = Columns::new(&mut data, padded(rows));
                    for (k, sum) in expected.iter_mut().enumerate() {
                        *sum += kernels::dot(b.column(k / order), b.column(k % order));
                    }
                    (0..order).for_each(|j| kernels::scale(b.column_mut(j), scales[j]));
                    add_rows(&mut upper, &mut b, order, &|| false);
                }
                for (j, scale) in scales.iter().enumerate() {
                    let zeros = if *scale == 0.0 { 0 } else { j + 1 };
                    assert!(upper.column(j)[zeros..].iter().all(|&entry| entry == 0.0));
                    kernels::scale(upper.column_mut(j), scale.recip().min(f64::MAX));
                }
                for (k, &sum) in expected.iter().enumerate() {
                    let (i, j) = (k / order, k % order);
                    let sum = if scales[i] == 0.0 || scales[j] == 0.0 { 0.0 } else { sum };
                    assert_close(kernels::dot(upper.column(i), upper.column(j)), sum);
                }
            }
        });
    }
}
