//! The proofs behind "infeasible" and "unbounded".
//!
//! A sum in a proof counts as zero only if its own terms cancel to rounding error. A coefficient
//! that is merely small is never overlooked, since its variable may be large.

use super::Judge;
use super::soft::Asymptote;
use crate::linalg::{Arena, Sum, Wide, kernels};
use crate::tolerance::{CERTAIN_FLATNESS, DUAL_ROUNDING, NOISE, PROVING_SLOPES};

/// Why a ray leads down for ever.
#[derive(Clone, Copy)]
pub enum Fall {
    Sloping,
    /// With this curvature along a unit direction, as a share of the largest element of `H`.
    Curving(f64),
}

impl Judge<'_> {
    /// Whether the rows' part of `certificate` combines the constraints into a contradiction
    /// (Farkas' lemma). Writes the bounds' part. `x` is the point that the method reached.
    pub fn proves_infeasible(
        &self,
        certificate: &mut [f64],
        x: &[f64],
        mut scratch: Arena,
    ) -> bool {
        let (on_bounds, on_rows) = certificate.split_at_mut(self.first_row());
        for (row, y) in on_rows[..self.problem.rows()].iter_mut().enumerate() {
            *y = if self.problem.weights(row).is_some() { 0.0 } else { *y };
        }
        let normal = self.row_product(on_rows, true, &mut scratch);
        // What is put down to rounding error must not be what makes the gap.
        let mut doubt = 0.0;
        for (j, y) in on_bounds.iter_mut().enumerate() {
            let cancels = normal.high[j].abs() <= DUAL_ROUNDING * normal.terms[j];
            *y = if cancels { 0.0 } else { -normal.high[j] };
            doubt += if cancels { (normal.high[j] * x[j]).abs() } else { 0.0 };
        }
        let mut gap = Sum::default();
        for j in self.constraints().filter(|&j| certificate[j] != 0.0) {
            let ((lower, upper), y) = (self.bounds(j), certificate[j]);
            let bound = if y > 0.0 { lower } else { upper };
            gap.add_product(y, bound);
            doubt += NOISE * (y * bound).abs();
        }
        gap.value() > doubt
    }

    /// How the objective falls without limit along `ray`, if it does, from the feasible point whose `x` and
    /// `Ax` are `values`.
    pub fn proves_unbounded(
        &mut self,
        ray: &[f64],
        values: &[f64],
        mut scratch: Arena,
    ) -> Option<Fall> {
        let (is_open, soft) = {
            let mut scratch = scratch.borrow();
            let rates = self.row_product(ray, false, &mut scratch);
            (self.is_open(ray, &rates, values), self.asymptote(&rates, values))
        };
        is_open.then_some(())?;
        self.falls((ray, &soft), &values[..ray.len()], scratch)
    }

    /// Whether no hard constraint is in the way before the step counts as infinite.
    fn is_open(&self, ray: &[f64], rates: &Wide, values: &[f64]) -> bool {
        let infinite_step = self.options.step_limit() / kernels::largest(ray);
        self.constraints().filter(|&j| self.weights(j).is_none()).all(|j| {
            let ((rate, terms), (lower, upper)) = (self.element(j, ray, rates), self.bounds(j));
            let room = if rate.high < 0.0 { values[j] - lower } else { upper - values[j] };
            rate.high.abs() <= DUAL_ROUNDING * terms
                || room + self.options.feasibility_tolerance >= infinite_step * rate.high.abs()
        })
    }

    /// Whether the curvature is negative, or is zero under a slope that means something.
    ///
    /// A Hessian that was formed as `F'F` loses curvature below the rounding error of its terms,
    /// while `c = -F'b` keeps a slope of about the root of that. Such a slope proves nothing.
    fn falls(
        &mut self,
        (ray, soft): (&[f64], &Asymptote),
        x: &[f64],
        mut scratch: Arena,
    ) -> Option<Fall> {
        let mut bent = Wide::zeros(&mut scratch, ray.len());
        let curvature = self.multiply(ray, false, &mut bent, scratch.borrow()).value();
        let (curvature, terms) =
            (curvature + soft.curvature, magnitude_dot(ray, bent.terms) + soft.curvature);
        let blur = self.blur(ray);
        if curvature < -NOISE * terms {
            let share = curvature / kernels::dot(ray, ray) / self.hessian_size();
            return Some(Fall::Curving(share));
        }
        let is_factor = self.factor().is_some();
        let is_certain = curvature.abs() <= CERTAIN_FLATNESS * terms;
        if !(is_certain || (!is_factor && curvature - blur[1] <= NOISE * terms)) {
            return None;
        }
        let plain = PROVING_SLOPES[usize::from(is_certain)];
        let (mut linear, mut doubt) = (soft.slope, NOISE * soft.slope_terms);
        for ((&c, &d), &terms) in self.linear().iter().zip(ray).zip(&*bent.terms) {
            linear.add_product(c, d);
            doubt += if terms > 0.0 { plain } else { NOISE } * (c * d).abs();
        }
        let linear = linear.value();
        // A factor is convex, so it has no slope where it has no curvature.
        if is_factor {
            return (linear < -doubt).then_some(Fall::Sloping);
        }
        let mut coupled = Sum::default();
        coupled.add_dot(x, bent.high);
        let (coupled, rounding) = (coupled.value(), DUAL_ROUNDING * magnitude_dot(x, bent.terms));
        let rounding = rounding + x.iter().map(|x| blur[0] * x.abs()).sum::<f64>();
        let falls = (linear < -doubt && coupled <= rounding) || {
            let mut curved = Wide::zeros(&mut scratch, ray.len());
            let form = self.multiply(x, false, &mut curved, scratch).value();
            linear + coupled < -(doubt + rounding + plain * (form.abs() * terms).sqrt())
        };
        falls.then_some(Fall::Sloping)
    }
}

fn magnitude_dot(x: &[f64], magnitudes: &[f64]) -> f64 {
    x.iter().zip(magnitudes).map(|(x, size)| x.abs() * size).sum()
}
