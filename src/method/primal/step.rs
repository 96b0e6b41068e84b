//! How far a step goes, with the EXPAND procedure against cycling (Gill, Murray, Saunders and
//! Wright, Math. Prog. 45, 1989). At step `k` of a cycle of `K`, a constraint may be violated by
//!
//! ```text
//! δₖ = (1/2 + k/2K) δ
//! ```
//!
//! so every step can have positive length; a reset then takes it back. Invariant: `δₖ ≤ δ`. In phase
//! 1, the step goes on past the *breakpoints* at which violated constraints become satisfied, for as
//! long as the sum of violations falls.

use super::crossing::{self, Patience};
use super::direction::Direction;
use super::face::Face;
use super::phase::Prices;
use crate::model::Options;
use crate::search::Move;
use crate::states::is_violated;
use crate::tolerance::{DIVERGENCE, DRIFT, LEAST_PIVOT};

/// EXPAND alone can cycle (Hall and McKinnon, Math. Prog. 100, 2004). After this many steps in a
/// row that went nowhere, pricing is perturbed at random, which no cycle survives.
const STALL: u64 = 30;

pub struct Step {
    pub length: f64,
    /// The constraint that is met, and whether at its lower bound.
    pub blocker: Option<(usize, bool)>,
}

pub struct Expand {
    /// `K`, or `None` if anti-cycling is off.
    cycle: Option<usize>,
    steps: usize,
    stalled: u64,
}

impl Expand {
    pub fn new(options: &Options) -> Self {
        let cycle =
            Some(options.expand_frequency).filter(|&length| length < Options::NO_ANTI_CYCLING);
        Self { cycle, steps: 0, stalled: 0 }
    }

    /// Counts a step. True if it ends a cycle; the next is longer, so resets grow rare.
    pub fn advance(&mut self) -> bool {
        self.steps += 1;
        let Some(cycle) = self.cycle.as_mut().filter(|cycle| self.steps >= **cycle) else {
            return false;
        };
        *cycle += (*cycle).max(10);
        true
    }

    pub fn restart(&mut self) {
        self.steps = 0;
    }

    /// A factor on the price of constraint `j`: one, unless the method is stalling.
    #[inline]
    pub fn perturbation(&self, j: usize) -> f64 {
        if self.stalled < STALL || self.cycle.is_none() {
            return 1.0;
        }
        // The finalizer of SplitMix64, as a repeatable source of random bits.
        let mut bits = (j as u64).wrapping_add(self.stalled << 32);
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits >> 40) + 1) as f64
    }

    /// The move at these `rates`, along a direction of this `length`, with `damping` times `δₖ`.
    pub fn movement<'r>(&self, rates: &'r [f64], length: f64, damping: f64) -> Move<'r> {
        let growth = self.cycle.map_or(0.0, |cycle| 0.5 / cycle as f64);
        let share = damping * (0.5 + growth * self.steps as f64);
        debug_assert!(share <= 1.0, "the working tolerance is within the caller's");
        Move { share, least_share: damping * growth, ..Move::new(rates, 1.0, LEAST_PIVOT * length) }
    }

    /// The step along `direction`, on which the constraints have these `rates`; `None` if it is
    /// infinite.
    pub fn choose(
        &mut self,
        face: &mut Face,
        (direction, rates): (&Direction, &[f64]),
        (damping, patience): (f64, &Patience),
    ) -> Option<Step> {
        let (movement, prices) =
            (self.movement(rates, direction.length, damping), face.bounds.prices);
        let natural = match prices.allow_crossing(face.instance) && patience.is_left() {
            true => crossing::cross(face, (direction, rates)),
            false => direction.natural_step,
        };
        let (mut step, mut longest, mut is_stalled) =
            (Step { length: natural, blocker: None }, natural, false);
        if let Some((j, reach)) = face.ranges().ratio_test(movement, natural) {
            let allowance = face.bounds.allowance(j);
            let room = face.ranges().room(j, rates[j]).max(movement.least_share * allowance);
            let returns = is_violated(face.bounds.piece(face.instance, j));
            step = Step {
                length: reach.min(room / rates[j].abs()),
                blocker: Some((j, (rates[j] < 0.0) != (returns && face.price(j).is_some()))),
            };
            (longest, is_stalled) = (reach, room <= allowance);
        }
        if prices == Prices::Restoring {
            if let Some((j, length)) = last_useful_breakpoint(face, (direction, rates), longest) {
                step = Step { length, blocker: Some((j, rates[j] > 0.0)) };
                is_stalled = length * rates[j].abs() <= face.bounds.allowance(j);
            }
        } else if prices == Prices::Callers && !direction.is_curved() {
            let free = face.kkt.basis.free_variables().iter();
            let speed = free.map(|&j| rates[j].abs() * face.instance.scale[j]).fold(0.0, f64::max);
            if step.length * speed > face.instance.options.step_limit() {
                return None;
            }
        }
        self.stalled = if is_stalled { self.stalled + 1 } else { 0 };
        (step.length != f64::INFINITY).then_some(step)
    }
}

/// Of the breakpoints up to a step of `longest`, the one where the sum of violations ceases to fall,
/// or the last before a remote one; and the step to it.
fn last_useful_breakpoint(
    face: &mut Face,
    (direction, rates): (&Direction, &[f64]),
    longest: f64,
) -> Option<(usize, f64)> {
    let (instance, mut scratch, mut count) = (&*face.instance, face.scratch.borrow(), 0);
    let ([steps], breakpoints) = (scratch.vectors(rates.len()), scratch.take(rates.len()));
    for (j, &rate) in rates.iter().enumerate() {
        let Some(gap) = face.bounds.gap(instance, face.point, j, rate) else { continue };
        let speed = rate.abs();
        if gap <= longest * speed && speed * instance.weight[j] > LEAST_PIVOT * direction.length {
            (steps[j], breakpoints[count]) = (gap.max(0.0) / speed, j);
            count += 1;
        }
    }
    let (breakpoints, mut slope) = (&mut breakpoints[..count], direction.slope);
    breakpoints.sort_unstable_by(|&i: &usize, &j| steps[i].total_cmp(&steps[j]));
    // Another direction will meet a constraint that this one all but runs along.
    let size = instance.resolved_size(face.point.x()) / direction.length;
    let remote = DIVERGENCE * breakpoints.first().map_or(size, |&j| steps[j].max(size));
    breakpoints.iter().enumerate().find_map(|(k, &j)| {
        slope += instance.scale[j] * rates[j].abs();
        let next = breakpoints.get(k + 1).map_or(longest, |&next| steps[next]);
        (slope >= DRIFT * direction.slope || next >= remote).then_some((j, steps[j]))
    })
}
