//! Descent for `|Fx - b|²/2` within bounds, where `F` may have any rank (Lawson and Hanson, "Solving
//! Least Squares Problems", chapter 23; Stark and Parker, Comput. Statist. 10, 1995).
//!
//! Orthogonal transformations `Q` are applied to *all* columns. A slope is then formed from the parts
//! of its column and of the residual that the free columns leave, and is accurate far below the rounding
//! error of the gradient. Invariant, with the free columns first:
//!
//! ```text
//! Q'F = (R *; 0 G),     Q'(b - Fx) = (0; t)
//! ```

use crate::linalg::lanes::{blocks_mut, vectorized};
use crate::linalg::layout::{Array, Dense, Zeros, layout};
use crate::linalg::{Columns, kernels, map_pages};
use crate::method::interface::{Launch, Outcome};
use crate::method::pivoting::rounds;
use crate::model::ConstraintState as State;
use crate::state::{Instance, Point, Task};
use crate::tolerance::{DUAL_ROUNDING, FAR_START, rank_cut};

/// Up to this many columns of a factor, the primal method needs no help.
const FEW_COLUMNS: usize = 16;
/// The variables that may be freed, for each that there is.
const PATIENCE: usize = 6;

layout! {
    pub struct Fit<'a>(n, rank) {
        /// `F'Q`, so that a row of `Q'F` is contiguous.
        rows: Columns<'a> = Dense(n, rank),
        residual: &'a mut [f64] = Zeros(rank),
        vector: &'a mut [f64] = Zeros(rank),
        free: &'a mut [usize] = Array<usize>(rank),
        /// The reciprocal length of each column; zero while it is free or has been refused.
        weights: &'a mut [f64] = Zeros(n),
        lengths: &'a mut [f64] = Zeros(n),
        products: &'a mut [f64] = Zeros(n),
    } with {
        count: usize = 0,
    }
}

/// Takes a cold start of a least-squares problem in which bounds dominate. Only the primal method can
/// tell a weak minimum from a strong one at such condition numbers, so that has the last word.
pub fn run(task: &mut Task, mut fit: Fit, launch: Launch) -> Outcome {
    let (instance, point) = (&task.instance, &mut task.point);
    let suits = launch == Launch::Cold
        && instance.n > FEW_COLUMNS
        && 2 * instance.bounded[0] > instance.n
        && kernels::largest(instance.c) == 0.0;
    if !(suits
        && kernels::largest(point.start) < FAR_START
        && map_pages(fit.rows.storage(), instance.halt))
    {
        return Outcome::Declined;
    }
    point.clip(instance);
    fit.descend(instance, point);
    rounds::conclude(task, Outcome::HandOver)
}

impl Fit<'_> {
    /// Goes downhill from the point, which must be within its bounds, and writes its working set.
    fn descend(&mut self, instance: &Instance, point: &mut Point) {
        let (Some((f, rank)), n) = (instance.quadratic.factor(), instance.n) else { return };
        self.rows.storage().fill(0.0);
        for j in 0..n {
            let column = &f.column(j)[..self.residual.len()];
            column[..rank].iter().enumerate().for_each(|(i, &entry)| self.rows[(j, i)] = entry);
            self.lengths[j] = kernels::norm(column);
        }
        self.residual[..rank].copy_from_slice(&instance.quadratic.target()[..rank]);
        kernels::add_product(self.residual, -1.0, f.view(), &point.value[..n]);
        self.reconsider_all();
        for _ in (0..PATIENCE * n).take_while(|_| !(instance.halt)()) {
            let Some(j) = self.price(instance, point.x()) else { break };
            if self.frees(j, rank_cut(instance.options).sqrt()) {
                while let Some(place) = self.step(instance, point.value) {
                    self.fix(place);
                }
                self.reconsider_all();
            }
        }
        for (j, &x) in point.value[..n].iter().enumerate() {
            let is_on = x == instance.lower[j] || x == instance.upper[j];
            point.state[j] = if is_on {
                instance.active_state(j, x == instance.lower[j])
            } else {
                State::Inactive
            };
        }
    }

    fn reconsider_all(&mut self) {
        for (weight, &length) in self.weights.iter_mut().zip(&*self.lengths) {
            *weight = if length > 0.0 { length.recip() } else { 0.0 };
        }
        self.free[..self.count].iter().for_each(|&j| self.weights[j] = 0.0);
    }

    /// The variable with the steepest slope that it may follow.
    fn price(&mut self, instance: &Instance, x: &[f64]) -> Option<usize> {
        let rest =
            self.residual.get(self.count..self.free.len()).filter(|rest| !rest.is_empty())?;
        kernels::product(self.products, self.rows.window(0, self.count), rest);
        let least = f64::EPSILON * rest.iter().map(|t| t * t).sum::<f64>().sqrt();
        let mut best = (None, least);
        for (j, (&pull, weight)) in
            self.products[..instance.n].iter().zip(&*self.weights).enumerate()
        {
            let may_move =
                if pull > 0.0 { x[j] < instance.upper[j] } else { x[j] > instance.lower[j] };
            if may_move && pull.abs() * weight > best.1 {
                best = (Some(j), pull.abs() * weight);
            }
        }
        best.0
    }

    /// Makes column `j` the next of `R` by a reflection, unless less than this `share` of it is left, or
    /// it would gain nothing but rounding error.
    fn frees(&mut self, j: usize, share: f64) -> bool {
        let (k, rank) = (self.count, self.free.len());
        let (v, t) = (&mut self.vector[..rank - k], &mut self.residual[k..rank]);
        v.iter_mut().zip(k..).for_each(|(v, i)| *v = self.rows[(j, i)]);
        let dot = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(x, y)| x * y).sum::<f64>();
        let length = dot(v, v).sqrt().copysign(v[0]);
        self.weights[j] = 0.0;
        if length.abs() <= share * self.lengths[j]
            || dot(v, t).powi(2) <= DUAL_ROUNDING * length * length * dot(t, t)
        {
            return false;
        }
        v[0] += length;
        let (scale, mut tail) = ((length * v[0]).recip(), self.rows.split(k).1);
        kernels::product(self.products, tail.view(), v);
        kernels::subtract_outer(&mut tail, scale, self.products, v);
        let along = scale * dot(v, t);
        t.iter_mut().zip(&*v).for_each(|(t, v)| *t -= along * v);
        (k..rank).for_each(|i| self.rows[(j, i)] = if i == k { -length } else { 0.0 });
        (self.free[k], self.count) = (j, k + 1);
        true
    }

    /// Moves the free variables towards their minimizer. Returns the place of one that has met a bound.
    fn step(&mut self, instance: &Instance, x: &mut [f64]) -> Option<usize> {
        let (free, p) = (&self.free[..self.count], &mut self.vector[..self.count]);
        let (mut length, mut blocker) = (1.0, None);
        for (i, &j) in free.iter().enumerate().rev() {
            let row = self.rows.column(i);
            let known: f64 = free[i + 1..].iter().zip(&p[i + 1..]).map(|(&j, p)| row[j] * p).sum();
            p[i] = (self.residual[i] - known) / row[j];
            let bound = if p[i] > 0.0 { instance.upper[j] } else { instance.lower[j] };
            if (bound - x[j]).abs() < length * p[i].abs() {
                (length, blocker) = ((bound - x[j]) / p[i], Some((i, bound)));
            }
        }
        for ((&j, p), t) in free.iter().zip(&*p).zip(&mut *self.residual) {
            x[j] = (x[j] + length * p).max(instance.lower[j]).min(instance.upper[j]);
            *t *= 1.0 - length;
        }
        blocker.inspect(|&(i, bound)| x[free[i]] = bound).map(|(i, _)| i)
    }

    /// Takes the column in this `place` out of `R`, and restores the triangle by rotations.
    fn fix(&mut self, place: usize) {
        self.free.copy_within(place + 1..self.count, place);
        self.count -= 1;
        for (i, &j) in self.free[..self.count].iter().enumerate().skip(place) {
            let (mut before, mut after) = self.rows.split(i + 1);
            let (upper, lower) = (before.column_mut(i), after.column_mut(0));
            let length = upper[j].hypot(lower[j]);
            let (cos, sin) = (upper[j] / length, lower[j] / length);
            vectorized!(|isa| for (upper, lower) in
                blocks_mut(upper).iter_mut().zip(blocks_mut(lower))
            {
                let (u, l, cos, sin) =
                    (isa.load(upper), isa.load(lower), isa.splat(cos), isa.splat(sin));
                (*upper, *lower) =
                    (u.mul_add(cos, l * sin).block(), u.neg_mul_add(sin, l * cos).block());
            });
            lower[j] = 0.0;
            let (u, l) = (self.residual[i], self.residual[i + 1]);
            (self.residual[i], self.residual[i + 1]) = (cos * u + sin * l, cos * l - sin * u);
        }
    }
}
