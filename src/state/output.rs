//! A point in the caller's units and layout. It outlives the solve, as the start of the next one.

use super::powers::rescaled;
use super::{Instance, Point};
use crate::linalg::layout::{Array, layout};
use crate::linalg::padded;
use crate::model::ConstraintState;

layout! {
    pub struct Output<'w>(constraints) {
        /// `x`, then `Ax`.
        pub value: &'w mut [f64] = Array<f64>(constraints),
        pub multiplier: &'w mut [f64] = Array<f64>(constraints),
        pub proof: &'w mut [f64] = Array<f64>(constraints),
        /// Bytes, since they may be anything before the first solve.
        pub state: &'w mut [u8] = Array<u8>(constraints),
    }
}

impl<'w> Output<'w> {
    /// Copies padded vectors over all constraints, for `n` variables.
    #[inline]
    pub fn copy_padded(
        &mut self,
        n: usize,
        [value, multiplier]: [&[f64]; 2],
        state: &[ConstraintState],
    ) {
        let (first_row, all) = (padded(n), self.value.len());
        for (ours, callers) in [(0..n, 0..n), (first_row..first_row + all - n, n..all)] {
            self.value[callers.clone()].copy_from_slice(&value[ours.clone()]);
            self.multiplier[callers.clone()].copy_from_slice(&multiplier[ours.clone()]);
            self.state[callers].copy_from_slice(bytemuck::cast_slice(&state[ours]));
        }
    }

    /// Copies `point`, whose multipliers belong to an objective scaled by `objective_scale`.
    pub fn record(&mut self, instance: &Instance, point: &Point, objective_scale: f64) {
        self.copy_padded(instance.n, [point.value, point.multiplier], point.state);
        if instance.scaling.applied != 0 {
            for (k, j) in instance.constraints().enumerate() {
                self.value[k] *= instance.scale[j];
                self.multiplier[k] = rescaled(
                    self.multiplier[k],
                    instance.scale[j].recip(),
                    objective_scale.recip(),
                );
            }
        }
    }

    /// The states, if these bytes are states.
    pub fn states(&self) -> Option<&[ConstraintState]> {
        bytemuck::checked::try_cast_slice(self.state).ok()
    }
}
