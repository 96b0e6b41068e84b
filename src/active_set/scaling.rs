//! Chooses the scales of an [`Instance`]. A balanced problem, the common case, is left as it is.
//!
//! Otherwise rows and columns are normalized in turn (Sinkhorn and Knopp, Pacific J. Math. 21,
//! 1967). `c` and the roots of `H`'s diagonal count as two more rows, so that a variable is not
//! blown up for stray small entries of `A` alone.

use super::Instance;
use super::instance::Scaling;
use super::tolerance::{COLUMN_IMBALANCE, OBJECTIVE_IMBALANCE, ROW_IMBALANCE};
use crate::linalg::lanes::{blocks, blocks_mut, vectorized};
use crate::linalg::{Arena, import, kernels};

const SWEEPS: usize = 4;
/// Keeps every scale, and its reciprocal, a normal number.
const EXTREME_EXPONENT: i32 = 1000;

fn exponent(value: f64) -> i32 {
    ((value.to_bits() >> 52) & 0x7ff) as i32 - 1023
}

fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent.clamp(-EXTREME_EXPONENT, EXTREME_EXPONENT) + 1023) as u64) << 52)
}

/// A power of two near `1 / size`; one if the size is zero.
fn normalizer(size: f64) -> f64 {
    if size == 0.0 { 1.0 } else { power_of_two(-exponent(size)) }
}

fn is_near_one(size: f64, factor: f64) -> bool {
    (size == 0.0) | ((size * factor >= 1.0) & (size <= factor))
}

impl Instance<'_, '_> {
    /// On entry the rows' weights hold their norms, and `column_sizes` the columns' largest entries.
    pub(super) fn choose_scales(&mut self, column_sizes: &mut [f64], mut scratch: Arena<'_>) {
        let [diagonal] = scratch.zeros(self.n);
        self.scale.fill(1.0);
        *self.scaling = Scaling { objective: 1.0, applied: 0 };
        self.quadratic.diagonal(diagonal, false);
        let (is_balanced, c_size) = self.weigh(column_sizes, diagonal);
        if !is_balanced {
            self.quadratic.diagonal(diagonal, true);
            self.equilibrate(diagonal, column_sizes, scratch);
        } else if !is_near_one(c_size.max(self.quadratic.size()), OBJECTIVE_IMBALANCE) {
            self.quadratic.diagonal(diagonal, true);
            self.scale_objective(diagonal);
        }
    }

    /// Turns the norms into weights and dual units. Returns whether the rows are of a size near one
    /// and each variable has a part of some size in `A`, `H` or `c`, or none in the matrices; and
    /// the size of `c`.
    fn weigh(&mut self, column_sizes: &[f64], diagonal: &[f64]) -> (bool, f64) {
        let columns = || blocks(column_sizes).iter().zip(blocks(diagonal)).zip(blocks(self.c));
        vectorized!(|isa| {
            let (zero, one) = (isa.zero(), isa.splat(1.0));
            let (mut extreme, mut most) = (one, [zero; 3]);
            for (weight, unit) in blocks_mut(self.weight).iter_mut().zip(blocks_mut(self.dual_unit))
            {
                let norm = zero.if_less(isa.load(weight), isa.load(weight), one);
                (*weight, *unit) = ((one / norm).block(), (one / norm).min(one).block());
                extreme = extreme.max(norm.max(one / norm));
            }
            for ((a, h), c) in columns() {
                most = [
                    most[0].max(isa.load(a)),
                    most[1].max(isa.load(h)),
                    most[2].max(isa.load(c).abs()),
                ];
            }
            let (a_size, h_size, c_size) =
                (most[0].largest(), most[1].largest(), most[2].largest());
            let least = [a_size, h_size / COLUMN_IMBALANCE, c_size];
            let mut slight = zero;
            for ((a, h), c) in columns() {
                let mut is_slight = isa.load(a) + isa.load(h);
                for (size, least) in [a, h, c].into_iter().zip(least) {
                    is_slight = isa.splat(least / COLUMN_IMBALANCE).if_less(
                        isa.load(size).abs(),
                        zero,
                        is_slight,
                    );
                }
                slight = slight.max(is_slight);
            }
            let rows_balanced =
                extreme.largest() <= ROW_IMBALANCE && is_near_one(a_size, ROW_IMBALANCE);
            (rows_balanced && slight.largest() == 0.0, c_size)
        })
    }

    fn equilibrate(&mut self, diagonal: &[f64], sums: &mut [f64], mut scratch: Arena<'_>) {
        let (n, first_row) = (self.n, self.first_row());
        let [roots, costs] = scratch.zeros(n);
        for j in 0..n {
            (roots[j], costs[j]) = (diagonal[j].sqrt(), self.c[j].abs());
        }
        let (columns, rows) = self.scale.split_at_mut(first_row);
        for sweep in 0..=SWEEPS {
            rows.fill(0.0);
            kernels::add_magnitudes(rows, self.a.view(), &columns[..n]);
            rows.iter_mut().for_each(|row| *row = normalizer(*row));
            if sweep == SWEEPS {
                break;
            }
            kernels::transposed_magnitudes(&mut sums[..n], self.a.view(), rows);
            for row in [&*roots, costs] {
                kernels::axpy(sums, normalizer(kernels::dot(row, columns)), row);
            }
            // Only the ratios matter; centring them keeps x at the caller's magnitude.
            let used = sums.iter().filter(|&&sum| sum > 0.0);
            let total: i64 = used.clone().map(|&sum| i64::from(exponent(sum))).sum();
            let centre = (total / used.count().max(1) as i64) as i32;
            for (column, &sum) in columns.iter_mut().zip(&*sums).filter(|(_, sum)| **sum > 0.0) {
                *column = power_of_two(centre - exponent(sum));
            }
        }
        for (j, &column) in columns[..n].iter().enumerate() {
            for (entry, row) in self.a.column_mut(j).iter_mut().zip(&*rows) {
                *entry = *entry * row * column;
            }
        }
        rows.iter_mut().for_each(|row| *row = row.recip());
        import::measure(&self.a, &mut self.weight[first_row..], &mut sums[..n]);
        for weight in &mut self.weight[first_row..] {
            *weight = if *weight > 0.0 { weight.recip() } else { 1.0 };
        }
        self.scale_objective(diagonal);
    }

    fn scale_objective(&mut self, diagonal: &[f64]) {
        // Exponents are added, since the sizes themselves may overflow.
        let sizes = (0..self.n).flat_map(|j| {
            let unit = exponent(self.scale[j]);
            [(self.c[j], unit), (diagonal[j], 2 * unit)]
        });
        let size =
            sizes.filter(|(size, _)| *size != 0.0).map(|(size, unit)| exponent(size) + unit).max();
        let size =
            size.or_else(|| (self.quadratic.size() > 0.0).then(|| exponent(self.quadratic.size())));
        // An even power has an exact root, by which a factor is scaled.
        let objective = power_of_two(-(size.unwrap_or(0) & !1));
        *self.scaling = Scaling { objective, applied: 1 };
        self.quadratic.rescale(&self.scale[..self.n], objective);
        for (unit, scale) in self.dual_unit.iter_mut().zip(&*self.scale) {
            *unit = *unit * scale * objective;
        }
    }
}
