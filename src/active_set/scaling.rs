//! Chooses the scales of an [`Instance`]. A balanced problem, the common case, is left as it is.
//!
//! Otherwise rows and columns are normalized in turn (Sinkhorn and Knopp, Pacific J. Math. 21,
//! 1967). `c` and the roots of `H`'s diagonal count as two more rows, so that a variable is not
//! blown up for stray small entries of `A` alone.

use super::Instance;
use super::instance::Scaling;
use super::tolerance::{COLUMN_IMBALANCE, OBJECTIVE_IMBALANCE, ROW_IMBALANCE};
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
        let first_row = self.first_row();
        let [diagonal] = scratch.zeros(self.n);
        self.scale.fill(1.0);
        *self.scaling = Scaling { objective: 1.0, applied: 0 };
        for (unit, norm) in self.dual_unit.iter_mut().zip(&*self.weight) {
            *unit = if *norm > 1.0 { norm.recip() } else { 1.0 };
        }
        self.quadratic.diagonal(diagonal, false);
        let norms = &self.weight[first_row..];
        let rows_balanced =
            norms.iter().fold(true, |all, &norm| all & is_near_one(norm, ROW_IMBALANCE));
        let [a_size, c_size] = [&*column_sizes, self.c].map(kernels::largest);
        if !(rows_balanced
            && is_near_one(a_size, ROW_IMBALANCE)
            && self.columns_balanced(column_sizes, diagonal))
        {
            self.quadratic.diagonal(diagonal, true);
            self.equilibrate(diagonal, column_sizes, scratch);
        } else if !is_near_one(c_size.max(self.quadratic.size()), OBJECTIVE_IMBALANCE) {
            self.quadratic.diagonal(diagonal, true);
            self.scale_objective(diagonal);
        }
        for weight in &mut self.weight[first_row..] {
            *weight = if *weight > 0.0 { weight.recip() } else { 1.0 };
        }
    }

    /// Whether each variable has a part of some size in `A`, `H` or `c`, or none in the matrices.
    fn columns_balanced(&self, column_sizes: &[f64], diagonal: &[f64]) -> bool {
        let [a_least, c_least] =
            [column_sizes, self.c].map(|v| kernels::largest(v) / COLUMN_IMBALANCE);
        let h_least = kernels::largest(diagonal) / (COLUMN_IMBALANCE * COLUMN_IMBALANCE);
        column_sizes.iter().zip(diagonal).zip(&*self.c).fold(true, |all, ((&a, &h), c)| {
            all & ((a > a_least) | (h > h_least) | (c.abs() > c_least) | ((a == 0.0) & (h == 0.0)))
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
