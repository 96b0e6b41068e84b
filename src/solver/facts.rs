//! What the [plan](super::plan) is told of a problem, at the cost of at most one pass over `H`.

use super::plan::{Beginning, descent_may_pay};
use crate::linalg::kernels;
use crate::method::{Facts, Objective};
use crate::state::{Instance, Task};
use crate::tolerance::DISTANT_BOUND;

impl Task<'_, '_> {
    pub(super) fn facts(&mut self, beginning: Beginning) -> Facts {
        let (instance, quadratic) = (&self.instance, &self.instance.quadratic);
        let objective = match quadratic.is_zero() {
            true if kernels::largest(instance.c) == 0.0 => Objective::Constant,
            true => Objective::Linear,
            false if quadratic.is_callback() => Objective::Callback,
            false if quadratic.factor().is_some() => Objective::Factor,
            false => Objective::Array,
        };
        let is_known_singular = quadratic.is_known_singular();
        let is_nearly_linear = objective == Objective::Array
            && quadratic.size() * DISTANT_BOUND < kernels::largest(instance.c);
        let (Instance { n, m, bounded, .. }, is_diagonal) = (instance, quadratic.is_diagonal());
        let (n, m) = (*n, *m);
        let is_mostly_linear = objective == Objective::Array && self.is_mostly_linear();
        let fixed = || self.point.state[..n].iter().filter(|state| state.is_active()).count();
        let is_pressed = descent_may_pay(n, m, objective)
            && 2 * bounded[0] > n
            && match beginning {
                Beginning::Warm if objective == Objective::Array && fixed() > 0 => fixed() > n / 4,
                Beginning::Resolve { .. } | Beginning::Again => false,
                _ => self.is_pressed(),
            };
        let may_stiffen = self.instance.may_stiffen();
        Facts {
            n,
            m,
            objective,
            is_known_singular,
            is_convexified: self.instance.quadratic.is_convexified(),
            is_nearly_linear,
            is_mostly_linear,
            is_diagonal,
            is_pressed,
            is_soft: self.instance.has_soft_rows(),
            may_stiffen,
            is_smooth: may_stiffen && m > n && self.is_smooth(),
        }
    }

    fn is_smooth(&mut self) -> bool {
        let (instance, n) = (&self.instance, self.instance.n);
        let is_kink = |&j: &usize| match instance.penalty(j) {
            Some(penalty) => penalty.linear > 0.0,
            None => {
                !instance.is_equality(j)
                    && (instance.lower[j].is_finite() || instance.upper[j].is_finite())
            }
        };
        instance.constraints().filter(is_kink).nth(n / 8).is_none() && {
            let [values] = self.scratch.borrow().vectors(instance.len());
            values[..self.point.start.len()].copy_from_slice(self.point.start);
            instance.evaluate_rows(values);
            instance
                .soft_rows()
                .filter(|&(j, _)| values[j] < instance.lower[j] || values[j] > instance.upper[j])
                .count()
                > n
        }
    }

    /// Whether more than a quarter of the variables are likely to end on a bound. Those that start on one
    /// count, unless `H` is diagonal, so that nothing but the rows could keep them there. So do those
    /// that a sweep of coordinate descent from the origin leaves on one, or for which it has no curvature.
    fn is_pressed(&mut self) -> bool {
        let (instance, quadratic) = (&self.instance, &self.instance.quadratic);
        let (n, is_coupled) = (instance.n, !quadratic.is_diagonal());
        let (lower, upper) = (&instance.lower[..n], &instance.upper[..n]);
        let is_inside = |j: usize, x: f64| (lower[j] < x) & (x < upper[j]);
        if is_coupled && 4 * (0..n).filter(|&j| !is_inside(j, self.point.start[j])).count() > n {
            return true;
        }
        let ([x], mut count) = (self.scratch.borrow().zeros(n), 0);
        (0..n).any(|j| {
            let curvature = quadratic.diagonal_element(j);
            if curvature > 0.0 {
                let slope =
                    instance.c[j] + if is_coupled { quadratic.upper_dot(j, x) } else { 0.0 };
                x[j] = (-slope / curvature).max(lower[j]).min(upper[j]);
            }
            let is_bounded = lower[j].is_finite() | upper[j].is_finite();
            count += usize::from(is_bounded & !(curvature > 0.0 && is_inside(j, x[j])));
            4 * count > n
        })
    }

    /// Whether most variables have no curvature, and the equalities leave most directions free.
    fn is_mostly_linear(&self) -> bool {
        let (instance, n) = (&self.instance, self.instance.n);
        2 * (0..n).filter(|&j| instance.quadratic.diagonal_element(j) == 0.0).count() > n
            && !instance.has_many_equalities()
    }
}
