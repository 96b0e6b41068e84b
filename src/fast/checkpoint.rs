//! The most feasible point that a dual method has passed, in case it breaks down.

use crate::active_set::Point;
use crate::linalg::{Arena, padded};

pub struct Checkpoint<'a> {
    x: &'a mut [f64],
    state: &'a mut [u8],
    /// How far it is from its constraints; infinite while there is none.
    pub(super) distance: f64,
}

impl<'a> Checkpoint<'a> {
    pub const fn space(n: usize, len: usize) -> usize {
        padded(n) + Arena::space::<u8>(len)
    }

    /// For `n` variables, and vectors over all constraints of this `len`.
    #[inline]
    pub fn carve(arena: &mut Arena<'a>, n: usize, len: usize) -> Self {
        let [x] = arena.vectors(n);
        Self { x, state: arena.take(len), distance: f64::INFINITY }
    }

    pub(super) fn offer(&mut self, point: &Point<'_>, distance: f64) {
        if distance < self.distance && !point.is_astray() {
            self.x.copy_from_slice(point.x());
            self.state.copy_from_slice(bytemuck::cast_slice(point.state));
            self.distance = distance;
        }
    }

    /// Returns the distance.
    pub(super) fn restore(&self, point: &mut Point<'_>) -> f64 {
        point.return_to_start();
        point.value[..self.x.len()].copy_from_slice(self.x);
        point.state.copy_from_slice(bytemuck::checked::cast_slice(self.state));
        self.distance
    }
}
