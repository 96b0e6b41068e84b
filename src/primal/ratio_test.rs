//! How far a step goes, with the EXPAND procedure against cycling (Gill, Murray, Saunders and
//! Wright, Math. Prog. 45, 1989): the tolerance grows a little at each iteration, so that every
//! step can have positive length, and a reset takes it back.

use super::Primal;
use super::direction::Direction;
use crate::active_set::Curvature;
use crate::linalg::search::{Move, Ranges};
use crate::model::{ConstraintState as State, Options, Phase};
use crate::tolerance::{DIRECTION_ERROR, LEAST_PIVOT, RAY_LEANING};

/// EXPAND alone can cycle (Hall and McKinnon, Math. Prog. 100, 2004). After this many steps in a
/// row that went nowhere, pricing is perturbed at random, which no cycle survives.
const STALL: u64 = 30;
/// After this many setbacks the share of the tolerance that steps may use shrinks no further.
const MOST_CAUTION: usize = 6;

pub(super) struct Step {
    pub length: f64,
    pub blocker: Option<(usize, State)>,
}

pub(super) struct Expand {
    /// The length of this cycle, or `None` if anti-cycling is off.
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

    /// The share of the tolerance in use, and its growth in one step.
    fn shares(&self) -> (f64, f64) {
        let growth = self.cycle.map_or(0.0, |cycle| 0.5 / cycle as f64);
        (0.5 + growth * self.steps as f64, growth)
    }

    /// A factor on the price of constraint `j`: one, unless the method is stalling.
    #[inline]
    pub fn shuffle(&self, j: usize) -> f64 {
        if self.stalled < STALL || self.cycle.is_none() {
            return 1.0;
        }
        // The finalizer of SplitMix64, as a repeatable source of random bits.
        let mut bits = (j as u64).wrapping_add(self.stalled << 32);
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits >> 40) + 1) as f64
    }
}

impl Primal<'_, '_, '_, '_> {
    fn ranges(&self) -> Ranges<'_> {
        let (value, weight) = (&*self.point.value, &*self.instance.weight);
        Ranges { value, lower: self.floor, upper: self.ceiling, allowance: self.allowance, weight }
    }

    /// The distance from constraint `j` to the limit that it moves towards along `sign * rate`.
    fn room(&self, j: usize, sign: f64) -> f64 {
        if sign * self.rate[j] < 0.0 {
            self.point.value[j] - self.floor[j]
        } else {
            self.ceiling[j] - self.point.value[j]
        }
    }

    /// The move along `sign * rate`, for a direction of this `length`.
    fn movement(&self, sign: f64, length: f64) -> Move<'_> {
        // The less a step may overshoot, the less a reset moves x, and the less it can undo.
        let caution = 0.25_f64.powi(self.setbacks.min(MOST_CAUTION) as i32);
        let (share, growth) = self.expand.shares();
        let negligible_rate = LEAST_PIVOT * length;
        Move {
            rate: self.rate,
            sign,
            negligible_rate,
            share: caution * share,
            least_share: caution * growth,
        }
    }

    /// Whether a step of up to `wanted` along `rate` would be cut short.
    pub(super) fn is_blocked(&self, length: f64, wanted: f64) -> bool {
        self.ranges().first_limit(self.movement(1.0, length), wanted).is_some()
    }

    /// Whether `x` can move a real distance along `sign * rate`.
    pub(super) fn is_open(&self, sign: f64, length: f64) -> bool {
        !self.instance.constraints().any(|j| self.blocks_at_once(j, sign, length))
    }

    pub(super) fn blocks_at_once(&self, j: usize, sign: f64, length: f64) -> bool {
        self.rate[j].abs() * self.instance.weight[j] > LEAST_PIVOT * length
            && self.room(j, sign) <= self.allowance[j]
    }

    /// Whether `blocker`, and every constraint behind it, meets a conjugate direction at an angle
    /// that the condition of the reduced Hessian explains.
    fn only_error_blocks(&self, blocker: usize, direction: &Direction) -> bool {
        let speed = self.rate[blocker].abs() * self.instance.weight[blocker];
        if speed > RAY_LEANING * direction.length {
            return false;
        }
        let least_pivot =
            self.basis.reduced.diagonal().fold(f64::INFINITY, |least, r| least.min(r * r));
        let error =
            (DIRECTION_ERROR * self.instance.quadratic.size() / least_pivot).min(RAY_LEANING);
        let movement = Move {
            negligible_rate: error.max(LEAST_PIVOT) * direction.length,
            ..self.movement(1.0, 0.0)
        };
        self.ranges().first_limit(movement, f64::INFINITY).is_none()
    }

    /// The step along `direction`; `None` if it is infinite.
    pub(super) fn choose_step(&mut self, direction: &Direction) -> Option<Step> {
        let movement = self.movement(1.0, direction.length);
        let (mut step, mut longest) =
            (Step { length: direction.natural_step, blocker: None }, direction.natural_step);
        let mut stalled = false;
        if let Some((j, reach)) = self.ranges().first_limit(movement, direction.natural_step) {
            let room = self.room(j, 1.0).max(movement.least_share * self.allowance[j]);
            let blocker = Some((j, self.instance.held_state(j, self.rate[j] < 0.0)));
            (step, longest) =
                (Step { length: reach.min(room / self.rate[j].abs()), blocker }, reach);
            stalled = room <= self.allowance[j];
        }
        if self.phase == Phase::Feasibility {
            if let Some(shorter) = self.last_useful_breakpoint(direction, longest) {
                let is_near = |(j, _): (usize, State)| {
                    shorter.length * self.rate[j].abs() <= self.allowance[j]
                };
                stalled = shorter.blocker.is_some_and(is_near);
                step = shorter;
            }
        } else if !matches!(direction.curvature, Curvature::Positive(_)) {
            let moves = self
                .basis
                .free_variables()
                .iter()
                .map(|&j| self.rate[j].abs() * self.instance.scale[j]);
            let is_endless =
                step.length * moves.fold(0.0, f64::max) > self.instance.options.step_limit();
            if is_endless || step.blocker.is_some_and(|(j, _)| self.only_error_blocks(j, direction))
            {
                return None;
            }
        }
        self.expand.stalled = if stalled { self.expand.stalled + 1 } else { 0 };
        (step.length != f64::INFINITY).then_some(step)
    }
}
