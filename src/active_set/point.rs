//! What one method hands to the next, and to the final check.

use super::Instance;
use crate::linalg::{Arena, padded};
use crate::model::ConstraintState;

/// A point with its working set, in the units and the layout of an [`Instance`].
pub struct Point<'w> {
    /// `x`, then `Ax`.
    pub value: &'w mut [f64],
    pub state: &'w mut [ConstraintState],
    pub multiplier: &'w mut [f64],
    /// The certificate or the ray behind a verdict of infeasible or unbounded.
    pub proof: &'w mut [f64],
    pub gradient: &'w mut [f64],
    /// The caller's `x`.
    pub start: &'w mut [f64],
}

impl<'w> Point<'w> {
    /// The origin, with nothing in the working set.
    #[inline]
    pub fn carve(arena: &mut Arena<'w>, n: usize, m: usize) -> Self {
        let len = padded(n) + padded(m);
        let [value, multiplier, proof] = arena.zeros(len);
        let [gradient, start] = arena.zeros(n);
        let state = arena.take::<u8>(len);
        state.fill(ConstraintState::Inactive as u8);
        Self {
            value,
            multiplier,
            proof,
            gradient,
            start,
            state: bytemuck::checked::cast_slice_mut(state),
        }
    }

    #[inline(always)]
    pub fn x(&self) -> &[f64] {
        &self.value[..self.gradient.len()]
    }

    /// Goes back to the caller's `x`, with nothing in the working set.
    pub fn return_to_start(&mut self) {
        self.value[..self.start.len()].copy_from_slice(self.start);
        self.state.fill(ConstraintState::Inactive);
        self.multiplier.fill(0.0);
    }

    /// Sets the gradient to that of the sum of violations, in the caller's units, and `signs` to
    /// each constraint's coefficient in that sum.
    pub fn violation_gradient(&mut self, instance: &Instance<'_, '_>, signs: &mut [f64]) {
        for ((sign, state), scale) in signs.iter_mut().zip(&*self.state).zip(&*instance.scale) {
            *sign = match state {
                ConstraintState::BelowLower => -scale,
                ConstraintState::AboveUpper => *scale,
                _ => 0.0,
            };
        }
        instance.combine_normals(signs, self.gradient);
    }
}
