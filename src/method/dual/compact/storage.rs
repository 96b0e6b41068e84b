//! The slots of the compact storage, and how they are set up.

use crate::factor::{Expansion, Sweep};
use crate::linalg::LANES;
use crate::linalg::lanes::{blocks, cut, cut_mut, vectorized};
use crate::linalg::layout::{Array, Pair, Vector, layout};
use crate::model::ConstraintState as State;
use crate::state::{Instance, Task};
use crate::states::{code, codes, if_active};
use crate::tolerance::NOISE;

/// Up to this many rows, the tableau has room to drop and add every constraint once more.
const FEW_ROWS: usize = 64;

layout! {
    pub struct Compact<'a, const HEIGHT: usize>(n, slots, pivots, soft_slots) {
        pub tableau: Expansion<'a, HEIGHT> = Expansion<HEIGHT>(n, slots, n + pivots),
        /// An inactive slot's value, or an active one's multiplier.
        pub basic: &'a mut [f64] = Vector(slots),
        /// The limits of a multiplier; infinite unless the slot is an active inequality.
        pub floor: &'a mut [f64] = Vector(slots),
        pub ceiling: &'a mut [f64] = Vector(slots),
        /// By side. That of a value is infinite while the slot is active.
        pub allowance: [&'a mut [f64]; 2] = Pair(slots),
        /// That of each normal.
        pub length: &'a mut [f64] = Vector(slots),
        pub soft: Soft<'a> = Soft(soft_slots),
    } with {
        /// The pivots that the tableau may hold, before it starts again from the working set.
        pub most_pivots: usize = pivots,
        /// Those of this round.
        pub steps: usize = 0,
        /// The size of the gradient at the origin.
        pub linear_size: f64 = 0.0,
        /// The error in `x` that is ignored.
        pub resolution: f64 = 0.0,
    }
}

layout! {
    /// What [soft rows](super::soft) need. It has no slots without them.
    pub struct Soft<'a>(slots) {
        /// The lower and the upper limits of the values.
        pub limits: [&'a mut [f64]; 2] = Pair(slots),
        pub yields: &'a mut [u8] = Array<u8>(slots),
        /// That of the weights in the tableau.
        pub stiffness_digest: &'a mut [u64] = Array<u64>(slots.min(1)),
    }
}

#[inline]
pub fn most_pivots(n: usize, m: usize) -> usize {
    n + if m <= FEW_ROWS { n } else { n / 4 } + LANES
}

impl<'a, const HEIGHT: usize> Compact<'a, HEIGHT> {
    /// Forms the tableau with nothing active, if `H` is definite beyond doubt, as the trace of its
    /// inverse shows. Returns that trace for a unit diagonal, which bounds the condition.
    pub fn form(&mut self, instance: &mut Instance) -> Option<f64> {
        let (n, least) = (instance.n, instance.options.rank_tolerance.max(NOISE));
        if instance.quadratic.factor().is_some() {
            let is_definite = instance
                .quadratic
                .regular_factor(instance.options.rank_tolerance)
                .is_some_and(|(r, least)| {
                    vectorized!(|isa| self.tableau.form_from_factor(isa, [r, &instance.a]));
                    self.tableau.base_diagonal[..n].iter().sum::<f64>() * least < 1.0
                });
            return instance.quadratic.note_definite(is_definite).then_some(1.0);
        }
        let (h, mut trace) = (instance.quadratic.columns(0..n), f64::INFINITY);
        if vectorized!(|isa| self.tableau.form(isa, [h, &instance.a], least)) {
            let inverse = self.tableau.base_diagonal[..n].iter().enumerate();
            trace = inverse.map(|(j, inverse)| inverse * h[(j, j)]).sum();
        }
        // No direction of unit length has terms above n.
        instance.quadratic.note_definite(trace * (n as f64 * NOISE) < 1.0).then_some(trace)
    }

    /// Starts the tableau again with the equalities, and then the rest of the working set. Leaves out
    /// those whose pivots are not above `least` of their first size; false if there are any.
    pub fn activate(&mut self, instance: &Instance, states: &mut [State], least: f64) -> bool {
        vectorized!(|isa| {
            let (tableau, mut is_whole) = (&mut self.tableau, true);
            tableau.return_to_base(isa);
            let [lower, upper] = cut([instance.lower, instance.upper], tableau.height());
            // Each pass takes the working set's equalities or its inequalities, and the first perhaps
            // every equality.
            for (equal, other, new) in [(1.0, 0.0, f64::from(least > 0.0)), (0.0, 1.0, 0.0)] {
                for i in 0..tableau.height() {
                    let (lower, upper) = (isa.load(&lower[i]), isa.load(&upper[i]));
                    let if_member = lower.if_equal(upper, isa.splat(equal), isa.splat(other));
                    let if_not = lower.if_equal(upper, isa.splat(new), isa.zero());
                    let wanted =
                        if_active(isa, isa.load_bytes(&codes(states)[i]), if_member, if_not);
                    let mut wanted = isa.nonzeros(wanted);
                    while wanted != 0 {
                        let j = i * LANES + wanted.trailing_zeros() as usize;
                        wanted &= wanted - 1;
                        if !(states[j].is_active() || instance.is_hard(j)) {
                            continue;
                        }
                        let is_independent =
                            -tableau.diagonal[j] > least * tableau.base_diagonal[j];
                        if is_independent && tableau.pivots() < instance.n {
                            tableau.form_column(isa, j);
                            tableau.pivot(isa, j, Sweep::Forward);
                            states[j] = instance.active_state(j, states[j] != State::AtUpper);
                        } else {
                            (states[j], is_whole) = (State::Inactive, false);
                        }
                    }
                }
            }
            is_whole & (!instance.has_soft_rows() || self.activate_yielding(isa, instance, states))
        })
    }

    /// Computes the basic quantities anew from the point, whose gradient holds what its multipliers
    /// leave over. This is a step of iterative refinement, with `T` as the inverse.
    pub fn synchronize(&mut self, Task { instance, point, scratch, .. }: &mut Task, share: f64) {
        let (states, residual) =
            (&codes(point.state)[..self.tableau.height()], blocks(point.gradient));
        let [lower, upper, weight, value, multiplier] = cut(
            [instance.lower, instance.upper, instance.weight, point.value, point.multiplier],
            states.len(),
        );
        vectorized!(|isa| {
            let (zero, none, at_upper) =
                (isa.zero(), isa.splat(f64::INFINITY), isa.splat(code(State::AtUpper)));
            let [of_value, of_multiplier] = &mut self.allowance;
            let [basic, floor, ceiling, length, of_value, of_multiplier] = cut_mut(
                [self.basic, self.floor, self.ceiling, self.length, of_value, of_multiplier],
                states.len(),
            );
            let [change] = cut_mut(scratch.borrow().vectors(states.len() * LANES), states.len());
            for (i, state) in states.iter().enumerate() {
                let (state, value) = (isa.load_bytes(state), isa.load(&value[i]));
                let residual = if i < residual.len() { isa.load(&residual[i]) } else { zero };
                let bound = state.if_equal(at_upper, isa.load(&upper[i]), isa.load(&lower[i]));
                change[i] = if_active(isa, state, bound - value, residual).block();
                basic[i] =
                    if_active(isa, state, isa.load(&multiplier[i]) + residual, value).block();
                floor[i] =
                    state.if_equal(isa.splat(code(State::AtLower)), zero, zero - none).block();
                ceiling[i] = state.if_equal(at_upper, zero, none).block();
                length[i] = (isa.splat(1.0) / isa.load(&weight[i])).block();
            }
            self.tableau.form_product(isa, change.as_flattened_mut());
            let ([product], curvature) =
                (cut([self.tableau.column()], states.len()), instance.quadratic.size());
            let mut size = isa.splat(self.linear_size / curvature);
            for (i, state) in states.iter().enumerate() {
                let sum = isa.load(&basic[i]) + isa.load(&product[i]);
                basic[i] = sum.block();
                if i < residual.len() {
                    let bound = isa.load(&ceiling[i]).if_less(
                        none,
                        isa.load(&upper[i]),
                        isa.load(&lower[i]),
                    );
                    size = size.max(if_active(isa, isa.load_bytes(state), bound, sum).abs());
                }
            }
            let size = size.largest();
            self.resolution = share * size;
            let dual_resolution = isa.splat(share * (self.linear_size + curvature * size));
            for (i, state) in states.iter().enumerate() {
                let allowance = isa.splat(self.resolution) * isa.load(&length[i]);
                of_value[i] = if_active(isa, isa.load_bytes(state), none, allowance).block();
                of_multiplier[i] = (dual_resolution * isa.load(&weight[i])).block();
            }
        });
    }
}
