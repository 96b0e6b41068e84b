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
    /// A guess at how many variables will end on a bound: those whose own minimizer, with the others
    /// at zero, is not inside their bounds; and those that start on one, unless `H` is diagonal, so
    /// that nothing but the rows could keep them there.
    pub fn pressed_variables(&self) -> usize {
        let (instance, start) = (&self.instance, &self.point.start);
        let is_coupled = !instance.quadratic.is_diagonal();
        let is_pressed = |&j: &usize| {
            let is_inside = |x: f64| instance.lower[j] < x && x < instance.upper[j];
            let is_free = instance.lower[j].is_infinite() && instance.upper[j].is_infinite();
            let best = instance.quadratic.diagonal_element(j).map(|h| -instance.c[j] / h);
            !is_free && ((is_coupled && !is_inside(start[j])) || !best.is_some_and(is_inside))
        };
        (0..instance.n).filter(is_pressed).count()
    }
}
