//! The vector and matrix-vector kernels of an iteration. A matrix's height is that of the padded
//! vector that it meets.

use std::cell::Cell;

use bytemuck::{Pod, Zeroable};
use pulp::Simd;

use super::lanes::{Block, Isa, LANES, Lanes, blocks, blocks_mut, vectorized};
use super::sum::{Sum, accumulate};
use super::{Columns, ColumnsRef};

/// Columns that share one pass over a vector: enough to hide its loads and stores.
const GROUP: usize = 4;

/// The elements of a matrix that stays in the first-level cache, give or take.
const CACHED: usize = 6000;

#[inline]
pub fn dot(x: &[f64], y: &[f64]) -> f64 {
    vectorized!(|isa| {
        let mut sum = isa.zero();
        for (x, y) in blocks(x).iter().zip(blocks(y)) {
            sum = isa.load(x).mul_add(isa.load(y), sum);
        }
        sum.sum()
    })
}

/// The Euclidean norm, for data whose squares neither overflow nor underflow.
pub fn norm(x: &[f64]) -> f64 {
    dot(x, x).sqrt()
}

/// The largest magnitude; NaN unless all of `x` is finite.
#[inline]
pub fn largest(x: &[f64]) -> f64 {
    vectorized!(|isa| {
        let (mut most, mut poison) = (isa.zero(), isa.zero());
        for x in blocks(x) {
            most = most.max(isa.load(x).abs());
            poison = poison + isa.load(x).poison();
        }
        most.largest() + poison.sum()
    })
}

/// The largest magnitude in `x - y`.
#[inline]
pub fn distance(x: &[f64], y: &[f64]) -> f64 {
    vectorized!(|isa| {
        let mut most = isa.zero();
        for (x, y) in blocks(x).iter().zip(blocks(y)) {
            most = most.max((isa.load(x) - isa.load(y)).abs());
        }
        most.largest()
    })
}

/// The blocks that are not zero.
#[inline]
pub fn nonzero_blocks(x: &[f64]) -> usize {
    vectorized!(|isa| {
        let mut count = 0;
        for x in blocks(x) {
            count += usize::from(isa.nonzeros(isa.load(x)) != 0);
        }
        count
    })
}

/// Sets to zero the elements below this `share` of the largest.
#[inline]
pub fn flush(x: &mut [f64], share: f64) {
    vectorized!(|isa| {
        let mut most = isa.zero();
        for x in blocks(x) {
            most = most.max(isa.load(x).abs());
        }
        let least = isa.splat(share * most.largest());
        for x in blocks_mut(x) {
            *x = isa.load(x).abs().if_less(least, isa.zero(), isa.load(x)).block();
        }
    });
}

/// `y += alpha x`.
#[inline]
pub fn axpy(y: &mut [f64], alpha: f64, x: &[f64]) {
    vectorized!(|isa| {
        for (y, x) in blocks_mut(y).iter_mut().zip(blocks(x)) {
            *y = isa.splat(alpha).mul_add(isa.load(x), isa.load(y)).block();
        }
    });
}

pub fn scale(x: &mut [f64], alpha: f64) {
    x.iter_mut().for_each(|x| *x *= alpha);
}

/// Makes `x` a start for inverse iteration that is orthogonal to no vector of small integers, and
/// returns its length.
pub fn fill_irregularly(x: &mut [f64]) -> f64 {
    const CHAOTIC: f64 = 1.9;
    let (mut irregular, mut squares) = (0.5, 0.0);
    for x in x {
        irregular = irregular * irregular - CHAOTIC;
        (*x, squares) = (irregular, squares + irregular * irregular);
    }
    squares.sqrt()
}

/// `y += alpha M x`. A column whose element of `x` is zero is not read.
pub fn add_product(y: &mut [f64], alpha: f64, matrix: ColumnsRef, x: &[f64]) {
    vectorized!(|isa| add_columns::<_, _, false>(isa, y, alpha, matrix, x));
}

/// `y = M x`.
#[inline]
pub fn product(y: &mut [f64], matrix: ColumnsRef, x: &[f64]) {
    if y.len() * x.len() > CACHED {
        y.fill(0.0);
        return add_product(y, 1.0, matrix, x);
    }
    vectorized!(|isa| by_rows::<_, _, false>(isa, blocks_mut(y), matrix, x));
}

/// `y += M x`, where all of `M` is defined.
#[inline]
pub fn add_dense_product(y: &mut [f64], matrix: ColumnsRef, x: &[f64]) {
    if y.len() * x.len() > CACHED {
        return add_product(y, 1.0, matrix, x);
    }
    vectorized!(|isa| by_rows::<_, _, true>(isa, blocks_mut(y), matrix, x));
}

/// A product that keeps its sums in registers, and so strides through the matrix.
#[inline(always)]
fn by_rows<S: Simd, const K: usize, const ADD: bool>(
    isa: Isa<S, K>,
    y: &mut [Block],
    matrix: ColumnsRef,
    x: &[f64],
) {
    macro_rules! rows {
        ($top:expr, $count:literal) => {{
            let (y, mut sums) = (&mut y[$top..$top + $count], [isa.zero(); $count]);
            for (column, &x) in blocks(matrix.data).chunks(matrix.stride / LANES).zip(x) {
                let column = &column[$top..$top + $count];
                for r in 0..$count {
                    sums[r] = isa.load(&column[r]).mul_add(isa.splat(x), sums[r]);
                }
            }
            for r in 0..$count {
                y[r] = if ADD { isa.load(&y[r]) + sums[r] } else { sums[r] }.block();
            }
            $count
        }};
    }
    let mut top = 0;
    while top < y.len() {
        top += match y.len() - top {
            1 => rows!(top, 1),
            2 => rows!(top, 2),
            3 | 6 => rows!(top, 3),
            _ => rows!(top, 4),
        };
    }
}

/// `y += |M| |x|`, the scale of the rounding error in [`add_product`].
pub fn add_magnitudes(y: &mut [f64], matrix: ColumnsRef, x: &[f64]) {
    vectorized!(|isa| add_columns::<_, _, true>(isa, y, 1.0, matrix, x));
}

#[inline(always)]
fn magnitude_if<S: Simd, const K: usize, const ABS: bool>(x: Lanes<S, K>) -> Lanes<S, K> {
    if ABS { x.abs() } else { x }
}

#[inline(always)]
fn add_columns<S: Simd, const K: usize, const ABS: bool>(
    isa: Isa<S, K>,
    y: &mut [f64],
    alpha: f64,
    matrix: ColumnsRef,
    x: &[f64],
) {
    const BATCH: usize = 64;
    let height = y.len();
    let y = blocks_mut(y);
    for (batch, x) in x.chunks(BATCH).enumerate() {
        // Listing the nonzeros without a branch keeps an irregular pattern cheap.
        let (mut nonzero, mut count) = ([0u8; BATCH], 0);
        for (j, &x) in x.iter().enumerate() {
            nonzero[count % BATCH] = j as u8;
            count += usize::from(x != 0.0);
        }
        for group in nonzero[..count].chunks(GROUP) {
            let (mut columns, mut weights) = ([&[][..]; GROUP], [isa.zero(); GROUP]);
            for k in 0..GROUP {
                // A short group repeats its first column with no weight.
                let j = usize::from(*group.get(k).unwrap_or(&group[0]));
                let weight = if k < group.len() { alpha * x[j] } else { 0.0 };
                columns[k] = &blocks(matrix.top(batch * BATCH + j, height))[..y.len()];
                weights[k] = magnitude_if::<S, K, ABS>(isa.splat(weight));
            }
            for (i, y) in y.iter_mut().enumerate() {
                let mut sum = isa.zero();
                for k in 0..GROUP {
                    sum = magnitude_if::<S, K, ABS>(isa.load(&columns[k][i]))
                        .mul_add(weights[k], sum);
                }
                *y = (isa.load(y) + sum).block();
            }
        }
    }
}

/// `y = M'x`, for the first `y.len()` columns. `y` need not be padded.
pub fn transposed_product(y: &mut [f64], matrix: ColumnsRef, x: &[f64]) {
    vectorized!(|isa| dot_columns::<_, _, false>(isa, y, matrix, |j| j, x));
}

/// `y -= M'x`, for a padded `y` and this many `columns`.
pub fn subtract_transposed(y: &mut [f64], matrix: ColumnsRef, columns: usize, x: &[f64]) {
    let (height, x) = (x.len(), blocks(x));
    if height == 0 {
        return;
    }
    vectorized!(|isa| {
        for (left, y) in (0..columns).step_by(LANES).zip(blocks_mut(y)) {
            let (mut group, mut sums) = ([&[][..]; LANES], isa.sums());
            for (k, column) in group.iter_mut().enumerate() {
                *column = &blocks(matrix.top((left + k).min(columns - 1), height))[..x.len()];
            }
            for (i, x) in x.iter().enumerate() {
                for k in 0..LANES {
                    sums.add(k, isa.load(&group[k][i]), isa.load(x));
                }
            }
            let width = isa.splat((columns - left) as f64);
            *y = (isa.load(y) - isa.positions().if_less(width, sums.totals(), isa.zero())).block();
        }
    });
}

/// `y = |M|'|x|`, the scale of the rounding error in [`transposed_product`].
pub fn transposed_magnitudes(y: &mut [f64], matrix: ColumnsRef, x: &[f64]) {
    vectorized!(|isa| dot_columns::<_, _, true>(isa, y, matrix, |j| j, x));
}

/// Element `k` of `y` is the product of column `chosen[k]` with `x`.
pub fn chosen_products(y: &mut [f64], matrix: ColumnsRef, chosen: &[usize], x: &[f64]) {
    let y = &mut y[..chosen.len()];
    vectorized!(|isa| dot_columns::<_, _, false>(isa, y, matrix, |k| chosen[k], x));
}

#[inline(always)]
fn dot_columns<S: Simd, const K: usize, const ABS: bool>(
    isa: Isa<S, K>,
    y: &mut [f64],
    matrix: ColumnsRef,
    column: impl Fn(usize) -> usize,
    x: &[f64],
) {
    let height = x.len();
    let x = blocks(x);
    for (group, y) in y.chunks_mut(GROUP).enumerate() {
        let (mut columns, mut sums) = ([&[][..]; GROUP], [isa.zero(); GROUP]);
        for (k, slot) in columns.iter_mut().enumerate() {
            let j = column(group * GROUP + k.min(y.len() - 1));
            *slot = &blocks(matrix.top(j, height))[..x.len()];
        }
        for (i, x) in x.iter().enumerate() {
            let x = magnitude_if::<S, K, ABS>(isa.load(x));
            for k in 0..GROUP {
                sums[k] = magnitude_if::<S, K, ABS>(isa.load(&columns[k][i])).mul_add(x, sums[k]);
            }
        }
        for (k, sum) in sums.into_iter().enumerate() {
            if let Some(y) = y.get_mut(k) {
                *y = sum.sum();
            }
        }
    }
}

/// `y += M x` as if in twice the precision, rounded once. `errors` is scratch as long as `y`.
pub fn add_product_accurately(y: &mut [f64], matrix: ColumnsRef, x: &[f64], errors: &mut [f64]) {
    let errors = &mut errors[..y.len()];
    errors.fill(0.0);
    vectorized!(|isa| {
        for (j, &x) in x.iter().enumerate().filter(|(_, x)| **x != 0.0) {
            let column = blocks(matrix.top(j, y.len()));
            for ((y, error), a) in blocks_mut(y).iter_mut().zip(blocks_mut(errors)).zip(column) {
                let [sum, lost] =
                    accumulate(isa, [isa.load(y), isa.load(error)], isa.load(a), isa.splat(x));
                (*y, *error) = (sum.block(), lost.block());
            }
        }
    });
    axpy(y, 1.0, errors);
}

/// `y -= M'x` as if in twice the precision, rounded once. `y` need not be padded.
pub fn subtract_transposed_accurately(y: &mut [f64], matrix: ColumnsRef, x: &[f64]) {
    vectorized!(|isa| {
        for (j, y) in y.iter_mut().enumerate() {
            let mut parts = [isa.zero(); 2];
            for (a, x) in blocks(matrix.top(j, x.len())).iter().zip(blocks(x)) {
                if isa.nonzeros(isa.load(a) * isa.load(x)) != 0 {
                    parts = accumulate(isa, parts, isa.load(a), isa.load(x));
                }
            }
            let mut sum = Sum { high: -*y, low: parts[1].sum() };
            parts[0].block().into_iter().for_each(|part| sum.add(part));
            *y = -(sum.high + sum.low);
        }
    });
}

/// `M -= alpha x y'`, for the first `y.len()` columns.
pub fn subtract_outer(matrix: &mut Columns, alpha: f64, x: &[f64], y: &[f64]) {
    vectorized!(|isa| {
        // Backwards, since the product that made `x` left the last columns in the cache.
        for (j, &y) in y.iter().enumerate().rev().filter(|(_, y)| **y != 0.0) {
            let weight = isa.splat(alpha * y);
            for (m, x) in blocks_mut(matrix.column_mut(j)).iter_mut().zip(blocks(x)) {
                *m = weight.neg_mul_add(isa.load(x), isa.load(m)).block();
            }
        }
    });
}

/// The plane rotation `(column, carry) <- (cos column - sin carry, sin column + cos carry)`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Rotation {
    pub column: usize,
    pub cos: f64,
    pub sin: f64,
}

/// Applies `rotations` in order. If `lower`, the matrix is lower triangular, and `carry` has no
/// element above the diagonal of the column that it meets.
pub fn rotate(matrix: &mut Columns, rotations: &[Rotation], carry: &mut [f64], lower: bool) {
    let stride = matrix.stride / LANES;
    let cells = Cell::from_mut(blocks_mut(matrix.data)).as_slice_of_cells();
    let carry = blocks_mut(carry);
    let (groups, singles) = rotations.as_chunks::<GROUP>();
    vectorized!(|isa| {
        for group in groups {
            rotate_group(isa, cells, stride, group, carry, lower);
        }
        for single in singles {
            rotate_group(isa, cells, stride, &[*single], carry, lower);
        }
    });
}

#[inline(always)]
fn rotate_group<S: Simd, const K: usize, const COUNT: usize>(
    isa: Isa<S, K>,
    cells: &[Cell<Block>],
    stride: usize,
    group: &[Rotation; COUNT],
    carry: &mut [Block],
    lower: bool,
) {
    let top = if lower { group[0].column.min(group[COUNT - 1].column) / LANES } else { 0 };
    let carry = &mut carry[top..];
    let mut columns = [&[][..]; COUNT];
    for (column, rotation) in columns.iter_mut().zip(group) {
        *column = &cells[rotation.column * stride + top..][..carry.len()];
    }
    for (i, carry) in carry.iter_mut().enumerate() {
        let mut carried = isa.load(carry);
        for k in 0..COUNT {
            let (cos, sin) = (isa.splat(group[k].cos), isa.splat(group[k].sin));
            let column = isa.load(&columns[k][i].get());
            columns[k][i].set(sin.neg_mul_add(carried, cos * column).block());
            carried = cos.mul_add(carried, sin * column);
        }
        *carry = carried.block();
    }
}

/// Rotates `carry` into columns `first..order` of a lower triangle until it is zero, and lists
/// the rotations in `log`. Returns how many there were.
pub fn absorb(
    lower: &mut Columns,
    columns: std::ops::Range<usize>,
    carry: &mut [f64],
    log: &mut [Rotation],
) -> usize {
    let stride = lower.stride / LANES;
    let cells = Cell::from_mut(blocks_mut(lower.data)).as_slice_of_cells();
    vectorized!(|isa| {
        let mut count = 0;
        for column in columns {
            let entry = carry[column];
            if entry == 0.0 {
                continue;
            }
            let diagonal = cells[column * stride + column / LANES].get()[column % LANES];
            let length = (diagonal * diagonal + entry * entry).sqrt();
            log[count] = Rotation { column, cos: diagonal / length, sin: -entry / length };
            // The rotation leaves rounding error in this element, which must not reach the triangle.
            let block = &mut blocks_mut(carry)[column / LANES];
            let keep = (isa.positions() - isa.splat((column % LANES) as f64)).abs();
            let (cos, sin) = (isa.splat(log[count].cos), isa.splat(log[count].sin));
            let head = &cells[column * stride + column / LANES];
            let (old, carried) = (isa.load(&head.get()), isa.load(block));
            head.set(sin.neg_mul_add(carried, cos * old).block());
            *block = isa.zero().if_less(keep, cos.mul_add(carried, sin * old), isa.zero()).block();
            let below = column / LANES + 1;
            let rest = &mut blocks_mut(carry)[below..];
            rotate_group(isa, &cells[below..], stride, &[log[count]], rest, false);
            count += 1;
        }
        count
    })
}

#[cfg(test)]
mod tests;
