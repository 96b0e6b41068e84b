//! The steps of Goldfarb and Idnani (Math. Prog. 27, 1983). Invariant, once the multipliers of the
//! first working set have their signs: `x` minimizes the objective on the held constraints.

use super::Small;
use crate::active_set::Instance;
use crate::factor::Turn;
use crate::fast::Stuck;
use crate::linalg::lanes::{Isa, Simd, blocks, blocks_mut, cut};
use crate::linalg::search::Best;
use crate::model::ConstraintState as State;
use crate::tolerance::{FAST_PIVOT, TABLEAU_DEPENDENCE};

impl<const HEIGHT: usize> Small<'_, HEIGHT> {
    /// The loose slot whose violation promises most.
    #[inline(always)]
    fn price<S: Simd, const K: usize>(
        &self,
        isa: Isa<S, K>,
        instance: &Instance<'_, '_>,
    ) -> Option<usize> {
        let (basic, mut best) = (&blocks(self.basic)[..self.tableau.height()], Best::new(isa));
        let [lower, upper, allowance, cost, compliance] = cut(
            [
                instance.lower,
                instance.upper,
                self.allowance,
                self.tableau.diagonal,
                self.tableau.compliance,
            ],
            basic.len(),
        );
        for (i, value) in basic.iter().enumerate() {
            let value = isa.load(value);
            let excess = (isa.load(&lower[i]) - value).max(value - isa.load(&upper[i]));
            let least = isa.load(&compliance[i]) * isa.splat(TABLEAU_DEPENDENCE);
            let score = excess * excess / isa.load(&cost[i]).abs().max(least);
            best.offer(isa, isa.load(&allowance[i]).if_less(excess, score, isa.zero()));
        }
        best.winner().map(|(slot, _)| slot)
    }

    /// The held slot whose multiplier has the wrong sign and promises most.
    #[inline(always)]
    fn misheld<S: Simd, const K: usize>(&self, isa: Isa<S, K>, weight: &[f64]) -> Option<usize> {
        let (basic, mut best) = (&blocks(self.basic)[..self.tableau.height()], Best::new(isa));
        let [sign, weight, cost] = cut([self.sign, weight, self.tableau.diagonal], basic.len());
        for (i, multiplier) in basic.iter().enumerate() {
            let signed = isa.load(&sign[i]) * isa.load(multiplier);
            let least = isa.splat(-self.scales.force) * isa.load(&weight[i]);
            let score = signed * signed / isa.load(&cost[i]).abs();
            best.offer(isa, signed.if_less(least, score, isa.zero()));
        }
        best.winner().map(|(slot, _)| slot)
    }

    /// The held slot whose multiplier is the first to pass zero, as the nonbasic quantity of `p`
    /// moves in this `direction`; and the reciprocal of that step.
    #[inline(always)]
    fn first_limit<S: Simd, const K: usize>(
        &self,
        isa: Isa<S, K>,
        weight: &[f64],
        (p, direction): (usize, f64),
    ) -> Option<(usize, f64)> {
        let (basic, mut best) = (&blocks(self.basic)[..self.tableau.height()], Best::new(isa));
        let negligible = isa.splat(FAST_PIVOT / weight[p]);
        let [sign, weight, column] = cut([self.sign, weight, self.tableau.column()], basic.len());
        for (i, multiplier) in basic.iter().enumerate() {
            let (sign, weight) = (isa.load(&sign[i]), isa.load(&weight[i]));
            let rate = isa.load(&column[i]) * sign * isa.splat(-direction);
            let room = (sign * isa.load(multiplier)).max(isa.zero());
            let room = weight.mul_add(isa.splat(self.scales.force), room);
            best.offer(isa, (negligible * weight).if_less(rate, rate / room, isa.zero()));
        }
        best.winner()
    }

    /// Moves the nonbasic quantity whose column was last formed.
    #[inline(always)]
    fn advance<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>, change: f64) {
        for (basic, rate) in blocks_mut(self.basic)[..self.tableau.height()]
            .iter_mut()
            .zip(blocks(self.tableau.column()))
        {
            *basic = isa.load(rate).mul_add(isa.splat(change), isa.load(basic)).block();
        }
        self.steps += 1;
    }

    /// Pivots `p`, whose column was last formed, into its new state and `basic` quantity.
    #[inline(always)]
    fn exchange<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        (instance, states): (&Instance<'_, '_>, &mut [State]),
        (p, state): (usize, State),
        basic: f64,
    ) -> Result<(), Stuck> {
        let (sign, allowance, turn) = match state {
            State::Inactive => (0.0, self.scales.distance / instance.weight[p], Turn::Backward),
            State::AtLower => (1.0, f64::INFINITY, Turn::Forward),
            State::AtUpper => (-1.0, f64::INFINITY, Turn::Forward),
            _ => (0.0, f64::INFINITY, Turn::Forward),
        };
        (states[p], self.basic[p], self.sign[p], self.allowance[p]) =
            (state, basic, sign, allowance);
        if self.tableau.pivots() == self.most_pivots {
            return if self.hold(instance, states, 0.0) { Ok(()) } else { Err(Stuck) };
        }
        self.tableau.pivot(isa, p, turn);
        Ok(())
    }

    /// Takes steps until no constraint is violated (true), or it has taken many.
    #[inline(always)]
    pub(super) fn pivot<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        instance: &Instance<'_, '_>,
        states: &mut [State],
    ) -> Result<bool, Stuck> {
        while let Some(q) = self.misheld(isa, instance.weight) {
            self.tableau.form_column(isa, q);
            let curvature = self.tableau.column()[q];
            let is_stable = curvature > 0.0;
            if !is_stable {
                return Err(Stuck);
            }
            let (change, bound) = (-self.basic[q] / curvature, instance.held_value(q, states[q]));
            self.advance(isa, change);
            self.exchange(isa, (instance, states), (q, State::Inactive), bound + change)?;
        }
        let last = self.steps + 2 * states.len();
        while let Some(p) = self.price(isa, instance) {
            if self.steps >= last {
                return Ok(false);
            }
            let rises = self.basic[p] < instance.lower[p];
            let (target, direction) =
                if rises { (instance.lower[p], -1.0) } else { (instance.upper[p], 1.0) };
            let mut multiplier = 0.0;
            // Each pass but the last releases a slot, so there is an end.
            loop {
                self.tableau.form_column(isa, p);
                let (miss, element) = ((target - self.basic[p]).abs(), -self.tableau.column()[p]);
                let is_free = element > TABLEAU_DEPENDENCE * self.tableau.compliance[p];
                let full = if is_free { miss / element } else { f64::INFINITY };
                let (q, state, step) = match self.first_limit(isa, instance.weight, (p, direction))
                {
                    Some((q, nearness)) if nearness * full > 1.0 => {
                        let step = -direction * self.basic[q] / self.tableau.column()[q];
                        (q, State::Inactive, step.max(0.0))
                    }
                    _ if is_free => (p, instance.held_state(p, rises), full),
                    // A dependent value that misses by so little is put down to rounding error.
                    _ if multiplier == 0.0 && miss < instance.tolerance[p] => {
                        self.allowance[p] = instance.tolerance[p];
                        break;
                    }
                    _ => return Err(Stuck),
                };
                self.advance(isa, direction * step);
                multiplier -= direction * step;
                let mut basic = multiplier;
                if q != p {
                    basic = instance.held_value(q, states[q]);
                    self.tableau.form_column(isa, q);
                }
                self.exchange(isa, (instance, states), (q, state), basic)?;
                if q == p {
                    break;
                }
            }
        }
        Ok(true)
    }
}
