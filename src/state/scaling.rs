//! Scales an [`Instance`]. A balanced problem, the common case, is left as it is.
//!
//! Only the variables' scales are a choice, which [`units`] makes. Each row is then brought to about
//! unit length, and the objective to about unit size.

mod skeel;
mod units;

use super::instance::{Instance, Scaling};
use super::point::Point;
use super::powers::{change_of, exponent, normalizer, power_of_two};
use crate::linalg::lanes::{blocks, blocks_mut, vectorized};
use crate::linalg::{Arena, import, kernels};
use crate::tolerance::{COLUMN_IMBALANCE, COST_IMBALANCE, OBJECTIVE_IMBALANCE, ROW_IMBALANCE};

fn is_near_one(size: f64, factor: f64) -> bool {
    (size == 0.0) | ((size * factor >= 1.0) & (size <= factor))
}

impl Instance<'_, '_> {
    /// On entry every scale is one, the rows' weights hold their norms, and `column_sizes` the
    /// columns' largest entries.
    pub(super) fn choose_scales(&mut self, column_sizes: &[f64], mut scratch: Arena) {
        let [diagonal] = scratch.zeros(self.n);
        self.quadratic.diagonal(diagonal, false);
        let (is_balanced, c_size) = self.weigh(column_sizes, diagonal);
        let is_slight = |c: &f64| *c != 0.0 && c.abs() * COST_IMBALANCE < c_size;
        let is_balanced =
            is_balanced && !(self.quadratic.is_callback() && self.c.iter().any(is_slight));
        if is_balanced && is_near_one(c_size.max(self.quadratic.size()), OBJECTIVE_IMBALANCE) {
            return;
        }
        self.quadratic.diagonal(diagonal, true);
        let [factors] = scratch.zeros(self.n);
        factors[..self.n].fill(1.0);
        if !is_balanced {
            units::choose(self, diagonal, factors, scratch.borrow());
        }
        self.scale_matrices(factors, diagonal, scratch);
    }

    /// Multiplies the variables' scales by about `factors`, in the middle of a solve. The point
    /// keeps its `x` and its working set.
    pub fn rescale(&mut self, factors: &mut [f64], point: &mut Point, mut scratch: Arena) {
        let [diagonal] = scratch.zeros(self.n);
        self.quadratic.diagonal(diagonal, true);
        let is_loaded = self.load_vectors().is_ok();
        debug_assert!(is_loaded, "these vectors have passed once");
        self.scale_matrices(factors, diagonal, scratch);
        self.scale_vectors(&mut []);
        for x in [&mut *point.value, point.start, point.best] {
            x.iter_mut().zip(&factors[..self.n]).for_each(|(x, factor)| *x /= factor);
        }
        point.multiplier.fill(0.0);
    }

    /// Turns the norms into weights and dual units. Returns whether the rows are of a size near one
    /// and no variable has a slight part in all that would decide its [`units`]; and the size of `c`.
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
                let (a, h, c) = (isa.load(a), isa.load(h), isa.load(c).abs());
                let in_a = isa.splat(least[0] / COLUMN_IMBALANCE).if_less(a, zero, a);
                let in_h = isa.splat(least[1] / COLUMN_IMBALANCE).if_less(h, zero, h);
                let least_c = isa.splat(least[2] / COLUMN_IMBALANCE);
                let curved = least_c.if_less(c, in_a.min(in_h), in_h);
                slight = slight.max(zero.if_less(h, curved, least_c.if_less(c, zero, in_a)));
            }
            let rows_balanced =
                extreme.largest() <= ROW_IMBALANCE && is_near_one(a_size, ROW_IMBALANCE);
            (rows_balanced && slight.largest() == 0.0, c_size)
        })
    }

    /// Rounds `factors` to powers of two, and applies them to the matrices as they now are, whose
    /// Hessian has this `diagonal`. `c` must be the caller's.
    fn scale_matrices(&mut self, factors: &mut [f64], diagonal: &[f64], mut scratch: Arena) {
        let (n, first_row) = (self.n, self.first_row());
        let ([rows], [sizes]) = (scratch.zeros(self.m), scratch.vectors(n));
        for (factor, scale) in factors[..n].iter_mut().zip(&mut *self.scale) {
            *factor = change_of(*scale, *factor);
            *scale *= *factor;
        }
        kernels::add_magnitudes(rows, self.a.view(), &factors[..n]);
        for (row, scale) in rows.iter_mut().zip(&mut self.scale[first_row..]) {
            *row = change_of(scale.recip(), normalizer(*row));
            *scale /= *row;
        }
        vectorized!(|isa| for (j, &column) in factors[..n].iter().enumerate() {
            for (entries, rows) in blocks_mut(self.a.column_mut(j)).iter_mut().zip(blocks(rows)) {
                *entries = (isa.load(entries) * isa.load(rows) * isa.splat(column)).block();
            }
        });
        import::measure(&self.a, &mut self.weight[first_row..], &mut sizes[..n]);
        for weight in &mut self.weight[first_row..] {
            *weight = if *weight > 0.0 { weight.recip() } else { 1.0 };
        }

        // Exponents are added, since the sizes themselves may overflow.
        let old = exponent(self.scaling.objective);
        let sizes = (0..n).flat_map(|j| {
            [(self.c[j], exponent(self.scale[j])), (diagonal[j], 2 * exponent(factors[j]) - old)]
        });
        let size =
            sizes.filter(|(size, _)| *size != 0.0).map(|(size, unit)| exponent(size) + unit).max();
        let h_size = self.quadratic.size();
        let size = size.or_else(|| (h_size > 0.0).then(|| exponent(h_size) - old));
        // An even power has an exact root, by which a factor is scaled.
        let objective =
            change_of(self.scaling.objective, power_of_two(-(size.unwrap_or(0) & !1) - old));
        *self.scaling = Scaling { objective: self.scaling.objective * objective, applied: 1 };
        debug_assert!(self.scale.iter().all(|&scale| scale == power_of_two(exponent(scale))));
        self.quadratic.rescale(&factors[..n], objective);
        let (on_bounds, on_rows) = self.dual_unit.split_at_mut(first_row);
        on_bounds.iter_mut().zip(&factors[..n]).for_each(|(unit, f)| *unit = *unit * f * objective);
        on_rows.iter_mut().zip(&*rows).for_each(|(unit, row)| *unit = *unit / row * objective);
    }
}
