//! Judges an answer from the problem's data alone.

use denseqp::ConstraintState::{
    AboveUpper, AtLower, AtUpper, BelowLower, Equality, Inactive, TemporarilyFixed,
};
use denseqp::{Options, Status};

use super::dense::{self, Rows, abs_combine, abs_dot, combine, distance, dot, largest, scaled};
use super::qp::{Answer, Evaluation, INF, Qp};
use super::{Verdict, ensure};

/// The error allowed in a sum, relative to the magnitudes of its terms.
pub const ROUNDING: f64 = 1e-13;
/// How closely a certificate or a ray must hold, relative to its size.
const PROOF: f64 = 1e-8;
/// Curvature that counts as negative, relative to the Hessian's size.
const CURVATURE: f64 = 1e-7;

/// Checks every claim that `answer` makes, whatever its status, to first order.
pub fn answer(qp: &Qp, options: &Options, answer: &Answer) -> Verdict {
    let status = answer.status;
    let outputs = [&answer.x[..], &answer.ax, &answer.multipliers, &[answer.objective]].concat();
    ensure!(largest(&outputs).is_finite(), "an output is not finite");
    ensure!(answer.certificate.is_some() == (status == Status::Infeasible), "a stray certificate");
    ensure!(answer.ray.is_some() == (status == Status::Unbounded), "a stray ray");
    let point = Point::new(qp, options, answer);
    point.is_described()?;
    match status {
        Status::Infeasible => {
            ensure!(!answer.feasible, "infeasible, at a feasible point");
            point.proves_infeasibility()
        }
        Status::Unbounded => {
            ensure!(answer.feasible, "unbounded, from an infeasible point");
            point.proves_unboundedness()
        }
        _ if status.is_solved() => {
            ensure!(answer.feasible, "{status:?}, at an infeasible point");
            point.is_stationary()
        }
        _ => Ok(()),
    }
}

/// No negative curvature along the working set, nor on releasing one zero multiplier.
pub fn second_order(qp: &Qp, options: &Options, answer: &Answer) -> Verdict {
    let (point, h) = (Point::new(qp, options, answer), qp.hessian());
    let downhill = |released: Option<usize>| {
        let active = point.all().filter(|&j| answer.states[j].is_active() && Some(j) != released);
        let active: Rows = active.map(|j| point.normals[j].clone()).collect();
        dense::curving_below(&h, &active, -CURVATURE * (1.0 + largest(&h.concat())))
    };
    ensure!(downhill(None).is_none(), "negative curvature along the working set");
    for j in point.all().filter(|&j| matches!(answer.states[j], AtLower | AtUpper)) {
        if let Some(direction) = (answer.multipliers[j] == 0.0).then(|| downhill(Some(j))).flatten()
        {
            let open = point.is_open(&direction) || point.is_open(&scaled(-1.0, &direction));
            ensure!(!open, "negative curvature behind the zero multiplier of {j}");
        }
    }
    Ok(())
}

struct Point<'a> {
    qp: &'a Qp,
    options: &'a Options,
    answer: &'a Answer,
    normals: Rows,
    objective: Evaluation,
}

impl<'a> Point<'a> {
    fn new(qp: &'a Qp, options: &'a Options, answer: &'a Answer) -> Self {
        Self { qp, options, answer, normals: qp.normals(), objective: qp.evaluate(&answer.x) }
    }

    fn all(&self) -> std::ops::Range<usize> {
        0..self.normals.len()
    }

    fn bounds(&self, j: usize) -> [f64; 2] {
        self.qp.bounds[j].map(|b| if b.abs() < self.options.infinite_bound { b } else { b * INF })
    }

    /// How far constraint `j` is below and above its bounds, and the rounding error in that.
    fn excess(&self, j: usize) -> (f64, f64, f64) {
        let (normal, x, [lower, upper]) = (&self.normals[j], &self.answer.x, self.bounds(j));
        (lower - dot(normal, x), dot(normal, x) - upper, ROUNDING * abs_dot(normal, x))
    }

    /// The states, `ax` and the figures all describe `x`.
    fn is_described(&self) -> Verdict {
        let (answer, n) = (self.answer, self.qp.n());
        let tolerance = self.options.feasibility_tolerance;
        let (mut sum, mut worst, mut noise) = (0.0, 0.0_f64, 0.0);
        for j in self.all() {
            let (state, (below, above, rounding)) = (answer.states[j], self.excess(j));
            let (slop, [lower, upper]) = (tolerance + rounding, self.bounds(j));
            let true_state = match state {
                Inactive => below.max(above) <= slop,
                TemporarilyFixed => below.max(above) <= slop && j < n,
                AtLower => below.abs() <= slop,
                AtUpper => above.abs() <= slop,
                Equality => below.abs() <= slop && lower == upper,
                BelowLower => below > tolerance - rounding,
                AboveUpper => above > tolerance - rounding,
            };
            ensure!(true_state, "{j} is {state:?}, {below:e} below and {above:e} above its bounds");
            if let Some(row) = j.checked_sub(n) {
                let error = answer.ax[row] - dot(&self.normals[j], &answer.x);
                ensure!(error.abs() <= slop, "ax[{row}] is off by {error:e}");
            }
            sum += if matches!(state, BelowLower | AboveUpper) { below.max(above) } else { 0.0 };
            (worst, noise) = (worst.max(below).max(above), noise + rounding);
        }
        let violated = answer.states.iter().any(|state| matches!(state, BelowLower | AboveUpper));
        ensure!(answer.feasible != violated, "`feasible` contradicts the states");
        let active = answer.states.iter().filter(|state| state.is_active()).count();
        ensure!(
            !answer.status.is_solved() || active <= answer.x.len(),
            "a working set of {active}"
        );
        let near = |a: f64, b: f64| (a - b).abs() <= noise + ROUNDING * (1.0 + b);
        ensure!(near(answer.infeasibility, sum), "`infeasibility` should be {sum:e}");
        ensure!(near(answer.primal_residual, worst), "`primal_residual` should be {worst:e}");
        let Evaluation { value, value_terms, .. } = self.objective;
        let error = (answer.objective - value).abs();
        ensure!(error <= 1e3 * ROUNDING * (1.0 + value_terms), "`objective` should be {value:e}");
        Ok(())
    }

    /// `gradient = C'y`, where `y` is zero off the working set. Returns the error allowed.
    fn balances(&self, gradient: &[f64], terms: &[f64]) -> Verdict<f64> {
        let (y, n) = (&self.answer.multipliers, self.qp.n());
        let allowed = self.options.optimality_tolerance * (1.0 + largest(terms))
            + ROUNDING * largest(&abs_combine(&self.normals, y, n));
        let error = distance(gradient, &combine(&self.normals, y, n));
        ensure!(error <= allowed, "the multipliers miss the gradient by {error:e}");
        let stray = self.all().find(|&j| self.answer.states[j] == Inactive && y[j] != 0.0);
        ensure!(stray.is_none(), "inactive constraint {stray:?} has a multiplier");
        Ok(allowed)
    }

    fn is_stationary(&self) -> Verdict {
        let allowed = self.balances(&self.objective.gradient, &self.objective.gradient_terms)?;
        for j in self.all() {
            let force = self.answer.multipliers[j] * largest(&self.normals[j]);
            let wrong = match self.answer.states[j] {
                AtLower => -force,
                AtUpper => force,
                TemporarilyFixed if self.answer.status == Status::Optimal => INF,
                TemporarilyFixed => force.abs(),
                _ => 0.0,
            };
            let state = self.answer.states[j];
            ensure!(wrong <= 10.0 * allowed, "{j} is {state:?} with a force of {force:e}");
        }
        ensure!(self.answer.dual_residual.is_finite(), "`dual_residual` is not finite");
        Ok(())
    }

    /// Farkas: `C'y = 0`, though the bounds make `y'Cx` positive.
    fn proves_infeasibility(&self) -> Verdict {
        let (y, n) = (self.answer.certificate.as_ref().unwrap(), self.qp.n());
        let size = largest(&abs_combine(&self.normals, y, n));
        let error = largest(&combine(&self.normals, y, n));
        ensure!(error <= PROOF * size, "the certificate leaves {error:e} of {size:e}");
        let used = self.all().filter(|&j| y[j] != 0.0);
        let least: f64 = used.map(|j| y[j] * self.bounds(j)[usize::from(y[j] < 0.0)]).sum();
        ensure!(least > 0.0, "the certificate's bounds sum to {least:e}");

        let slope = |state| f64::from(state == AboveUpper) - f64::from(state == BelowLower);
        let slopes: Vec<_> = self.answer.states.iter().copied().map(slope).collect();
        let terms = abs_combine(&self.normals, &slopes, n);
        self.balances(&combine(&self.normals, &slopes, n), &terms).map(drop)
    }

    fn proves_unboundedness(&self) -> Verdict {
        let ray = self.answer.ray.as_ref().unwrap();
        let ray = scaled(1.0 / largest(ray), ray);
        for j in self.all() {
            let rate = dot(&self.normals[j], &ray);
            // A constraint beyond the infinite step is not in the way.
            let open = self.bounds(j)[usize::from(rate > 0.0)].abs() >= 1e20 * rate.abs();
            let parallel = rate.abs() <= PROOF * largest(&self.normals[j]);
            ensure!(open || parallel, "the ray meets constraint {j} at the rate {rate:e}");
        }
        let h = self.qp.hessian();
        let (curvature, flat) = (dot(&ray, &dense::times(&h, &ray)), PROOF * largest(&h.concat()));
        let slope = dot(&self.objective.gradient, &ray);
        let level = f64::EPSILON * (1.0 + abs_dot(&self.objective.gradient_terms, &ray));
        let falls = curvature < -flat || (curvature <= flat && slope < -level);
        ensure!(falls, "the ray has slope {slope:e} and curvature {curvature:e}");
        Ok(())
    }

    /// Whether a short step along `direction` stays feasible.
    fn is_open(&self, direction: &[f64]) -> bool {
        self.all().all(|j| {
            let (rate, (below, above, rounding)) =
                (dot(&self.normals[j], direction), self.excess(j));
            let slack = if rate < 0.0 { -below } else { -above };
            slack > self.options.feasibility_tolerance + rounding || rate.abs() < 10.0 * ROUNDING
        })
    }
}
