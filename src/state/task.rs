//! All that a method works on.

use super::{Instance, Point, Progress};
use crate::linalg::Arena;

pub struct Task<'w, 'p> {
    pub instance: Instance<'w, 'p>,
    pub point: Point<'w>,
    pub progress: Progress<'w, 'p>,
    /// For any one operation at a time, such as the final check. It keeps nothing between them.
    pub scratch: Arena<'w>,
}

impl Task<'_, '_> {
    /// Whether more than a quarter of the variables are likely to end on a bound. Those that start on one
    /// count, unless `H` is diagonal, so that nothing but the rows could keep them there. So do those
    /// that a sweep of coordinate descent from the origin leaves on one, or for which it has no curvature.
    pub fn is_pressed(&mut self) -> bool {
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
    pub fn is_mostly_linear(&self) -> bool {
        let (instance, n) = (&self.instance, self.instance.n);
        2 * (0..n).filter(|&j| instance.quadratic.diagonal_element(j) == 0.0).count() > n
            && !instance.has_many_equalities()
    }
}
