//! Chooses the variables' scales.
//!
//! Those with curvature get a unit diagonal of `H`, which is within a factor `n` of the best
//! condition that any scales give (van der Sluis, Numer. Math. 14, 1969). No number of rows can
//! change that. The others get theirs from `A` and `c`, whose rows and columns are normalized
//! alternately (Sinkhorn and Knopp, Pacific J. Math. 21, 1967). It is the *mean* of the nonzero magnitudes
//! that is made one: sums cannot all be one where many rows share few variables, and the attempt
//! would drive those variables' scales away for ever.

use crate::linalg::lanes::{blocks, blocks_mut, vectorized};
use crate::linalg::{Arena, Columns, kernels};
use crate::state::Instance;
use crate::state::powers::{exponent, normalizer, power_of_two};

const MOST_SWEEPS: usize = 8;

/// `A` with `c` as one more row, less the rows that have one entry and so say nothing of units.
struct Pattern<'a> {
    instance: &'a Instance<'a, 'a>,
    costs: &'a [f64],
    row_counts: &'a [f64],
    cost_count: f64,
    /// For `A` alone.
    column_counts: &'a [f64],
    row_scales: &'a mut [f64],
}

impl Pattern<'_> {
    /// Sets `sums` to those of `A`'s columns, after each row of `A diag(scales)` has got a mean of one.
    fn column_sums(&mut self, scales: &[f64], sums: &mut [f64]) {
        let (a, n) = (self.instance.a.view(), self.instance.n);
        self.row_scales.fill(0.0);
        kernels::add_magnitudes(self.row_scales, a, &scales[..n]);
        for (row, &count) in self.row_scales.iter_mut().zip(self.row_counts) {
            *row = if count > 1.0 { normalizer(*row / count) } else { 0.0 };
        }
        kernels::transposed_magnitudes(&mut sums[..n], a, self.row_scales);
    }
}

/// Sets `scales`, which are ones, for an instance whose Hessian has this `diagonal`.
pub(super) fn choose(
    instance: &Instance,
    diagonal: &[f64],
    scales: &mut [f64],
    mut scratch: Arena,
) {
    let n = instance.n;
    let ([costs, column_counts, sums], [row_counts, row_scales]) =
        (scratch.zeros(n), scratch.zeros(instance.m));
    costs.iter_mut().zip(&*instance.c).for_each(|(cost, c)| *cost = c.abs());
    count_entries(&instance.a, row_counts, &mut column_counts[..n]);
    let cost_count = costs.iter().filter(|&&c| c > 0.0).count() as f64;
    let mut pattern =
        Pattern { instance, costs, row_counts, cost_count, column_counts, row_scales };

    let curved = diagonal[..n].iter().filter(|&&h| h > 0.0).count();
    if curved > 0 {
        scale_curved(&mut pattern, &diagonal[..n], scales, sums);
    }
    for _ in 0..if curved < n { MOST_SWEEPS } else { 0 } {
        if (instance.halt)() || !sweep(&mut pattern, &diagonal[..n], scales, sums) {
            break;
        }
    }
    // Only the ratios matter; centring them keeps x at the caller's magnitude.
    let centre = scales[..n].iter().map(|&s| i64::from(exponent(s))).sum::<i64>() / n as i64;
    scales[..n].iter_mut().for_each(|s| *s = power_of_two(exponent(*s) - centre as i32));
}

/// Counts the nonzeros of each row, and those that each column has in rows with several.
fn count_entries(a: &Columns, row_counts: &mut [f64], column_counts: &mut [f64]) {
    let row_counts = blocks_mut(row_counts);
    vectorized!(|isa| {
        let (zero, one) = (isa.zero(), isa.splat(1.0));
        for j in 0..column_counts.len() {
            for (count, entries) in row_counts.iter_mut().zip(blocks(a.column(j))) {
                *count = (isa.load(count) + isa.load(entries).if_equal(zero, zero, one)).block();
            }
        }
        for (j, total) in column_counts.iter_mut().enumerate() {
            let mut sum = zero;
            for (count, entries) in row_counts.iter().zip(blocks(a.column(j))) {
                let is_shared = one.if_less(isa.load(count), one, zero);
                sum = sum + isa.load(entries).if_equal(zero, zero, is_shared);
            }
            *total = sum.sum();
        }
    });
}

/// A small element of the diagonal means small units if `c` or `A` agrees, and otherwise a ridge,
/// which a unit diagonal would blow up until it swamped both. So a variable is enlarged only as far
/// as one of them agrees, or half way where `c` is silent.
fn scale_curved(
    pattern: &mut Pattern<'_>,
    diagonal: &[f64],
    scales: &mut [f64],
    means: &mut [f64],
) {
    pattern.column_sums(scales, means);
    means.iter_mut().zip(pattern.column_counts).for_each(|(sum, count)| *sum /= count.max(1.0));
    let curved = || (0..diagonal.len()).filter(|&j| diagonal[j] > 0.0);
    let largest = |sizes: &[f64]| curved().map(|j| sizes[j]).fold(f64::MIN_POSITIVE, f64::max);
    let (h_size, a_size, c_size) = (largest(diagonal), largest(means), largest(pattern.costs));
    for j in curved() {
        let in_h = diagonal[j].sqrt() / h_size.sqrt();
        let (in_a, in_c) = (means[j] / a_size, pattern.costs[j] / c_size);
        let agreed = match (in_a > 0.0, in_c > 0.0) {
            (true, true) => in_a.min(in_c),
            (true, false) => (in_a * in_h).sqrt(),
            (false, _) => in_c,
        };
        scales[j] = normalizer(in_h.max(agreed));
    }
}

/// Normalizes the rows, and then the columns; the curved ones as one. False if little has changed.
fn sweep(
    pattern: &mut Pattern<'_>,
    diagonal: &[f64],
    scales: &mut [f64],
    sums: &mut [f64],
) -> bool {
    pattern.column_sums(scales, sums);
    let costs = pattern.costs;
    kernels::axpy(
        sums,
        normalizer(kernels::dot(costs, scales) / pattern.cost_count.max(1.0)),
        costs,
    );
    let count = |j: usize| pattern.column_counts[j] + f64::from(costs[j] > 0.0);
    let curved = (0..diagonal.len()).filter(|&j| diagonal[j] > 0.0);
    let (total, entries) = curved
        .fold((0.0, 0.0), |(total, entries), j| (total + sums[j] * scales[j], entries + count(j)));
    let (mut least, mut most) = (i32::MAX, i32::MIN);
    for (j, &h) in diagonal.iter().enumerate() {
        let mean = if h > 0.0 { total / entries } else { sums[j] * scales[j] / count(j) };
        if mean > 0.0 {
            // Normalized rows have means from one to two, so this is the nearest power.
            let change = -exponent(mean);
            scales[j] = power_of_two(exponent(scales[j]) + change);
            (least, most) = (least.min(change), most.max(change));
        }
    }
    most > least.saturating_add(1)
}
