//! A vertex with its dictionary, and the step of the dual simplex method from it to the next.

use crate::factor::{Dictionary, Sketch};
use crate::linalg::lanes::vectorized;
use crate::linalg::layout::{Array, Record, Zeros, layout};
use crate::linalg::{Arena, kernels, padded};
use crate::method::pivoting::leg::{Leg, Row};
use crate::method::pivoting::{Breakdown, Resolution, bound_or_distant};
use crate::model::ConstraintState as State;
use crate::search::{Move, Ranges};
use crate::state::{Instance, Point};
use crate::states::{is_violated, violated_side, violated_state};
use crate::tolerance::{CLEARLY_POSITIVE, CRASH_DEPENDENCE, NOISE};

/// A dictionary with fewer elements gains nothing by its zeros.
const LEAST_SPARSE: usize = 4096;

layout! {
    /// The inactive constraints with their values, or the active ones with their multipliers.
    pub struct Constraints<'a>(len) {
        pub constraint: &'a mut [usize] = Array<usize>(len),
        pub basic: &'a mut [f64] = Zeros(len),
        floor: &'a mut [f64] = Zeros(len),
        ceiling: &'a mut [f64] = Zeros(len),
        allowance: &'a mut [f64] = Zeros(len),
        /// For the active, the length of the normal; for the inactive, its square.
        pub weight: &'a mut [f64] = Zeros(len),
        /// A row or a column of the dictionary.
        pub line: &'a mut [f64] = Zeros(len),
    }
}

impl<'a> Constraints<'a> {
    /// Keeps the padding out of every search.
    pub fn pad(&mut self) {
        let len = self.constraint.len();
        self.weight[len..].fill(1.0);
        self.floor[len..].fill(f64::NEG_INFINITY);
        self.ceiling[len..].fill(f64::INFINITY);
    }

    #[inline(always)]
    pub fn ranges(&self) -> Ranges<'_> {
        let (value, weight) = (&*self.basic, &*self.weight);
        Ranges { value, lower: self.floor, upper: self.ceiling, allowance: self.allowance, weight }
    }
}

layout! {
    /// With so many `slots` for inactive constraints.
    pub struct Vertex<'a>(n, slots) {
        pub dictionary: Dictionary<'a> = Dictionary(padded(slots), padded(n)),
        pub sketch: Sketch<'a> = Sketch(padded(slots), padded(n)),
        pub inactive: Constraints<'a> = Constraints(slots),
        pub active: Constraints<'a> = Constraints(n),
        /// The value at which each active constraint stands.
        pub position: &'a mut [f64] = Zeros(n),
        /// The steps since the dictionary was formed.
        pub steps: &'a mut usize = Record<usize>(),
    } with {
        pub resolution: Resolution = Resolution::default(),
        /// Whether `A` seems to have no zeros, and is not wide.
        pub is_dense: bool = false,
        /// The size of the changes to the cost by which ties are broken; zero for none.
        pub perturbation: f64 = 0.0,
        /// Whether any has been made since the multipliers were those of the true cost.
        pub is_perturbed: bool = false,
    }
}

impl Vertex<'_> {
    /// Exchanges each active row for the inactive variable with the largest pivot.
    pub fn activate_rows(&mut self, instance: &Instance, point: &Point) {
        for p in 0..self.inactive.constraint.len() {
            let j = self.inactive.constraint[p];
            if !point.state[j].is_active() || (instance.halt)() {
                continue;
            }
            self.dictionary.row(p, self.active.line);
            let pivots = self.active.line.iter().zip(&*self.active.constraint).enumerate();
            let pivots = pivots.filter(|(_, (_, active))| !point.state[**active].is_active());
            let best = pivots.map(|(q, (t, _))| (q, t.abs())).max_by(|a, b| a.1.total_cmp(&b.1));
            if let Some((q, _)) = best.filter(|(_, t)| t * instance.weight[j] > CRASH_DEPENDENCE) {
                self.dictionary.column(q, self.inactive.line);
                self.exchange(instance, p, q);
            }
        }
    }

    #[inline(always)]
    fn exchange(&mut self, instance: &Instance, p: usize, q: usize) {
        let length = instance.weight[self.inactive.constraint[p]].recip();
        // What cancellation has left of zeros would fill a sparse dictionary.
        if !self.is_dense && self.active.line.len() * self.inactive.line.len() >= LEAST_SPARSE {
            let pivot = self.active.line[q];
            kernels::flush(self.active.line, NOISE);
            kernels::flush(self.inactive.line, NOISE);
            self.active.line[q] = pivot;
        }
        self.dictionary.exchange((p, q), [self.active.line, self.inactive.line]);
        self.sketch.exchange((p, q), length, [self.active.line, self.inactive.line]);
        std::mem::swap(&mut self.inactive.constraint[p], &mut self.active.constraint[q]);
        *self.steps += 1;
    }

    /// Puts active constraint `q` on a bound.
    #[inline(always)]
    pub fn place(&mut self, instance: &Instance, q: usize, at_lower: bool) {
        let (j, active) = (self.active.constraint[q], &mut self.active);
        let (lower, upper, weight) = (instance.lower[j], instance.upper[j], instance.weight[j]);
        self.position[q] = bound_or_distant(instance, j, at_lower);
        active.floor[q] = if at_lower && lower < upper { 0.0 } else { f64::NEG_INFINITY };
        active.ceiling[q] = if at_lower || lower == upper { f64::INFINITY } else { 0.0 };
        if let Some(penalty) = instance.penalty(j) {
            (active.floor[q], active.ceiling[q]) = Row::new(instance, j, penalty)
                .multiplier_limits(instance.active_state(j, at_lower));
        }
        (active.allowance[q], active.weight[q]) = (self.resolution.dual * weight, weight.recip());
    }

    /// Puts it on the bound that its multiplier asks for. Without one, it takes the real bound that
    /// is nearest to `value`. If it has none, or there is no objective, it is fixed there for the time being.
    #[inline(always)]
    pub fn settle(&mut self, instance: &Instance, q: usize, value: f64) {
        let (j, y) = (self.active.constraint[q], self.active.basic[q]);
        let (lower, upper) = (instance.lower[j], instance.upper[j]);
        let is_clear = y.abs() > self.resolution.dual * instance.weight[j];
        self.place(instance, q, if is_clear { y > 0.0 } else { value - lower <= upper - value });
        let stays = (lower.is_infinite() && upper.is_infinite())
            || (!instance.has_objective() && lower < value && value < upper);
        if !is_clear && stays {
            (self.position[q], self.active.floor[q], self.active.ceiling[q]) = (value, 0.0, 0.0);
        }
    }

    /// Changes the cost so that the multiplier of active `q` is not at a limit, as it would stop every step
    /// towards that (Wolfe, J. SIAM 11, 1963). Irregular amounts break the ties that remain.
    #[inline(always)]
    pub fn perturb(&mut self, q: usize) {
        const GOLDEN_RATIO: u32 = 0x9e37_79b9;
        let active = &mut self.active;
        let least = self.perturbation / active.weight[q];
        let (y, floor, ceiling) = (active.basic[q], active.floor[q], active.ceiling[q]);
        let (limit, sign) = if (y - floor).abs() < least { (floor, 1.0) } else { (ceiling, -1.0) };
        if (y - limit).abs() < least && ceiling - floor > 4.0 * least {
            let irregular = ((q + *self.steps) as u32).wrapping_mul(GOLDEN_RATIO);
            active.basic[q] =
                limit + sign * least * (1.0 + f64::from(irregular) / f64::from(u32::MAX));
            self.is_perturbed = true;
        }
    }

    /// Whether active constraint `q` is fixed on no bound.
    #[inline(always)]
    pub fn is_temporary(&self, q: usize) -> bool {
        self.active.floor[q] == self.active.ceiling[q]
    }

    #[inline(always)]
    fn state(&self, instance: &Instance, q: usize) -> State {
        instance.active_state(self.active.constraint[q], self.active.ceiling[q] > 0.0)
    }

    /// Whether it is on a bound that is only imagined.
    #[inline(always)]
    pub fn is_distant(&self, instance: &Instance, q: usize) -> bool {
        let j = self.active.constraint[q];
        !self.is_temporary(q) && instance.active_bound(j, self.state(instance, q)).is_infinite()
    }

    /// Gives the inactive constraints the limits that they have in these `states`.
    pub fn bound_inactive(&mut self, instance: &Instance, states: &[State]) {
        for p in 0..self.inactive.constraint.len() {
            let state = if instance.has_soft_rows() {
                states[self.inactive.constraint[p]]
            } else {
                State::Inactive
            };
            self.hold(instance, p, state);
        }
    }

    /// The state of inactive constraint `p`, by its limits.
    #[inline(always)]
    fn piece(&self, instance: &Instance, p: usize) -> State {
        let j = self.inactive.constraint[p];
        match (self.inactive.floor[p], self.inactive.ceiling[p]) {
            (f64::NEG_INFINITY, end) if end == instance.lower[j] => State::BelowLower,
            (end, f64::INFINITY) if end == instance.upper[j] => State::AboveUpper,
            _ => State::Inactive,
        }
    }

    #[inline(always)]
    fn hold(&mut self, instance: &Instance, p: usize, state: State) {
        let (j, inactive) = (self.inactive.constraint[p], &mut self.inactive);
        let length = instance.weight[j].recip();
        (inactive.floor[p], inactive.ceiling[p]) = match instance.penalty(j) {
            Some(penalty) => Row::new(instance, j, penalty).value_limits(state),
            None => (instance.lower[j], instance.upper[j]),
        };
        (inactive.allowance[p], inactive.weight[p]) =
            (self.resolution.primal * length, length * length);
    }

    /// Finds the active multipliers from `given` ones, which balance a gradient but for being on inactive
    /// constraints too.
    pub fn synchronize_multipliers(&mut self, given: &[f64], mut scratch: Arena) {
        let [misplaced] = scratch.zeros(self.inactive.constraint.len());
        let gather = |(y, &j): (&mut f64, &usize)| *y = given[j];
        misplaced.iter_mut().zip(&*self.inactive.constraint).for_each(gather);
        self.active.basic.fill(0.0);
        self.active.basic.iter_mut().zip(&*self.active.constraint).for_each(gather);
        self.dictionary.matrix().add_transposed_product(self.active.basic, misplaced);
    }

    /// The violated constraint with the steepest edge.
    pub fn price(&self) -> Option<usize> {
        let (ranges, least) = (self.inactive.ranges(), (1.0, &*self.inactive.weight));
        vectorized!(|isa| ranges.steepest(isa, self.sketch.squares, least)).map(|(p, _)| p)
    }

    /// Activates the violated constraint `p`, in place of the first whose multiplier reaches a limit. If
    /// that is a soft `p` itself, it stays inactive, on its next piece.
    /// One that can go to its other bound and leave `p` still violated does that instead (the long
    /// step of Kirillova, Gabasov and Kostyukova; see Maros, Eur. J. Oper. Res. 149, 2003). With long,
    /// dense columns, that costs more than the steps that it saves.
    pub fn step(&mut self, instance: &Instance, p: usize) -> Result<(), Breakdown> {
        let at_lower = self.inactive.basic[p] < self.inactive.floor[p];
        let (target, sign) =
            if at_lower { (self.inactive.floor[p], -1.0) } else { (self.inactive.ceiling[p], 1.0) };
        let (j, mut multiplier) = (self.inactive.constraint[p], 0.0);
        let state = self.piece(instance, p);
        let leg =
            instance.penalty(j).map(|it| (Leg::new(instance, (j, state), at_lower), it.linear));
        let (room, force) =
            leg.map_or((f64::INFINITY, 0.0), |(leg, l1)| (leg.length, violated_side(state) * l1));
        self.dictionary.row(p, self.active.line);
        // Each pass but the last leaves a multiplier moving away from its limit, so there is an end.
        loop {
            let (active, inactive) = (&mut self.active, &mut self.inactive);
            let movement = Move::new(active.line, sign, CLEARLY_POSITIVE / instance.weight[j]);
            let miss = target - inactive.basic[p];
            let left = (room + sign * multiplier).max(0.0);
            let Some((q, _)) = active.ranges().ratio_test(movement, left) else {
                if let Some((leg, _)) = leg {
                    kernels::axpy(active.basic, sign * left, active.line);
                    self.hold(instance, p, leg.end);
                    *self.steps += 1;
                    return Ok(());
                }
                // A miss within the tolerance that nothing can mend is put down to rounding error.
                inactive.allowance[p] = instance.tolerance[j];
                let is_tolerable = multiplier == 0.0 && miss.abs() < instance.tolerance[j];
                return is_tolerable
                    .then_some(())
                    .ok_or(Breakdown::Contradiction { slot: p, at_lower });
            };
            self.dictionary.column(q, inactive.line);
            let (scale, leaving) = (active.line[q].recip(), active.constraint[q]);
            let limit = if sign * scale < 0.0 { active.floor[q] } else { active.ceiling[q] };
            let dual_step = sign * (limit - active.basic[q]) * scale;
            let dual_step = sign * if dual_step > 0.0 { dual_step } else { 0.0 };
            kernels::axpy(active.basic, dual_step, active.line);
            multiplier -= dual_step;
            let range = instance.upper[leaving] - instance.lower[leaving];
            if !self.is_dense
                && (miss.abs() - instance.tolerance[j]) * scale.abs() > range
                && active.floor[q] < active.ceiling[q]
                && limit == 0.0
            {
                let (before, is_at_upper) = (self.position[q], active.ceiling[q] == 0.0);
                self.place(instance, q, is_at_upper);
                kernels::axpy(self.inactive.basic, self.position[q] - before, self.inactive.line);
                continue;
            }
            kernels::axpy(inactive.basic, miss * scale, inactive.line);
            (active.basic[q], inactive.basic[p]) =
                (force + multiplier, self.position[q] + miss * scale);
            self.exchange(instance, p, q);
            self.place(instance, q, at_lower != is_violated(state));
            self.hold(
                instance,
                p,
                if limit == 0.0 { State::Inactive } else { violated_state(limit) },
            );
            let limits = self.active.floor[q]..=self.active.ceiling[q];
            debug_assert!(
                leg.is_some() || limits.contains(&multiplier),
                "the new multiplier has the right sign"
            );
            self.perturb(q);
            return Ok(());
        }
    }

    pub fn export(&self, instance: &Instance, point: &mut Point) {
        for (&j, &value) in self.inactive.constraint.iter().zip(&*self.inactive.basic) {
            (point.value[j], point.multiplier[j], point.state[j]) = (value, 0.0, State::Inactive);
        }
        for (p, &j) in
            self.inactive.constraint.iter().enumerate().take_while(|_| instance.has_soft_rows())
        {
            point.state[j] = self.piece(instance, p);
            point.multiplier[j] =
                instance.penalty(j).map_or(0.0, |it| violated_side(point.state[j]) * it.linear);
        }
        for (q, &j) in self.active.constraint.iter().enumerate() {
            let (value, state) = (self.position[q], self.state(instance, q));
            (point.value[j], point.multiplier[j]) = (value, self.active.basic[q]);
            point.state[j] =
                if value == instance.active_bound(j, state) { state } else { State::Inactive };
        }
    }
}
