//! Principal pivots on the compact storage, all inlined into one kernel.

use super::storage::Compact;
use crate::factor::Sweep;
use crate::linalg::LANES;
use crate::linalg::lanes::{Isa, Simd, blocks, blocks_mut};
use crate::method::pivoting::leg::{self, Leg};
use crate::method::pivoting::{Breakdown, Side, Slots};
use crate::model::ConstraintState as State;
use crate::search::{Move, Ranges};
use crate::state::Instance;
use crate::states::{is_violated, violated_side};
use crate::tolerance::TABLEAU_DEPENDENCE;

pub struct Kernel<'k, 'a, S, const K: usize, const HEIGHT: usize> {
    pub isa: Isa<S, K>,
    pub compact: &'k mut Compact<'a, HEIGHT>,
    pub states: &'k mut [State],
    /// How far the driven slot's nonbasic quantity has moved.
    pub moved: f64,
    /// The driven slot and its leg, if it is a soft row.
    pub aim: Option<(usize, Leg)>,
}

impl<S: Simd, const K: usize, const HEIGHT: usize> Kernel<'_, '_, S, K, HEIGHT> {
    /// Whether there may be soft rows. The unrolled kernels are spared the tests for them.
    const IS_SOFT: bool = HEIGHT == 0;

    /// Pivots `p`, whose column was last formed, into its new `state` and `basic` quantity.
    #[inline(always)]
    fn pivot(
        &mut self,
        instance: &Instance,
        p: usize,
        (state, is_active): (State, bool),
        basic: f64,
    ) -> Result<(), Breakdown> {
        let it = &mut *self.compact;
        (self.states[p], it.basic[p]) = (state, basic);
        it.floor[p] = if state == State::AtLower { 0.0 } else { f64::NEG_INFINITY };
        it.ceiling[p] = if state == State::AtUpper { 0.0 } else { f64::INFINITY };
        it.allowance[0][p] = if is_active { f64::INFINITY } else { it.resolution * it.length[p] };
        let penalty = if Self::IS_SOFT { instance.penalty(p) } else { None };
        let yielded = penalty.is_some() && it.soft.yields[p] != 0 && !is_active;
        if let Some(penalty) = penalty {
            it.soft.yields[p] = u8::from(is_active && is_violated(state));
            it.set_limits(instance, (p, state), penalty);
        }
        if it.tableau.pivots() == it.most_pivots {
            let is_whole = it.activate(instance, self.states, 0.0);
            if let Some((driven, leg)) = self.aim {
                it.tableau.diagonal[driven] -= leg.compliance;
            }
            return is_whole.then_some(()).ok_or(Breakdown::Stuck);
        }
        it.tableau.pivot(self.isa, p, if is_active { Sweep::Forward } else { Sweep::Reverse });
        if let Some(penalty) = penalty.filter(|_| yielded) {
            it.tableau.diagonal[p] += penalty.quadratic.recip();
        }
        Ok(())
    }

    #[inline(always)]
    fn is_active(&self, p: usize) -> bool {
        self.states[p].is_active() || (Self::IS_SOFT && self.compact.soft.yields.get(p) == Some(&1))
    }

    #[inline(always)]
    fn form_column(&mut self, p: usize) {
        self.compact.tableau.form_column(self.isa, p);
        if Self::IS_SOFT && !self.compact.soft.yields.is_empty() {
            self.compact.tableau.adopt_diagonal(p);
        }
    }

    /// Drops `p`, whose multiplier is at a limit, and whose value has `moved` from its bound.
    #[inline(always)]
    fn drop(&mut self, instance: &Instance, p: usize, moved: f64) -> Result<(), Breakdown> {
        let (old, penalty) =
            (self.states[p], if Self::IS_SOFT { instance.penalty(p) } else { None });
        let state = penalty.map_or(State::Inactive, |it| leg::corner(self.compact.basic[p], it));
        let bound = if Self::IS_SOFT && is_violated(old) {
            instance.violated_bound(p, old)
        } else {
            instance.active_bound(p, old)
        };
        self.pivot(instance, p, (state, false), bound + moved)
    }
}

impl<S: Simd, const K: usize, const HEIGHT: usize> Slots for Kernel<'_, '_, S, K, HEIGHT> {
    #[inline(always)]
    fn constraint_in(&self, p: usize) -> usize {
        p
    }

    #[inline(always)]
    fn aim(&mut self, instance: &Instance, p: usize, rises: bool) -> Leg {
        let leg = Leg::new(instance, (p, self.states[p]), rises);
        self.compact.tableau.diagonal[p] -= leg.compliance;
        self.aim.insert((p, leg)).1
    }

    #[inline(always)]
    fn saturate(&mut self, instance: &Instance, p: usize) {
        if let Some(((_, leg), penalty)) = self.aim.take().zip(instance.penalty(p)) {
            self.states[p] = leg.end;
            self.compact.set_limits(instance, (p, leg.end), penalty);
        }
    }

    #[inline(always)]
    fn ranges<'a>(&'a self, instance: &'a Instance, side: Side) -> Ranges<'a> {
        let it = &*self.compact;
        let [lower, upper, weight]: [&[f64]; 3] = match side {
            Side::Values if Self::IS_SOFT && instance.has_soft_rows() => {
                [it.soft.limits[0], it.soft.limits[1], instance.weight]
            }
            Side::Values => [instance.lower, instance.upper, instance.weight],
            Side::Multipliers => [it.floor, it.ceiling, it.length],
        };
        let value = &it.basic[..it.tableau.height() * LANES];
        Ranges { value, lower, upper, allowance: it.allowance[side as usize], weight }
    }

    #[inline(always)]
    fn price(&self, instance: &Instance, side: Side) -> Option<(usize, f64)> {
        let tableau = &self.compact.tableau;
        let share = if side == Side::Values { TABLEAU_DEPENDENCE } else { 0.0 };
        self.ranges(instance, side).steepest(
            self.isa,
            tableau.diagonal,
            (share, tableau.base_diagonal),
        )
    }

    #[inline(always)]
    fn ratio_test(&self, ranges: Ranges, along: Move, wanted: f64) -> Option<(usize, f64)> {
        ranges.ratio_test_on(self.isa, along, wanted)
    }

    #[inline(always)]
    fn drive(&mut self, _: &Instance, p: usize) -> Result<(), Breakdown> {
        self.form_column(p);
        self.moved = 0.0;
        Ok(())
    }

    #[inline(always)]
    fn column(&self) -> &[f64] {
        self.compact.tableau.column()
    }

    #[inline(always)]
    fn has_pivot(&self, p: usize, least: f64) -> bool {
        let (element, typical) = (self.column()[p], self.compact.tableau.base_diagonal[p]);
        if self.is_active(p) { element * typical > least } else { -element > least * typical }
    }

    #[inline(always)]
    fn advance(&mut self, _: usize, change: f64) {
        let (isa, it) = (self.isa, &mut *self.compact);
        for (basic, rate) in
            blocks_mut(it.basic)[..it.tableau.height()].iter_mut().zip(blocks(it.tableau.column()))
        {
            *basic = isa.load(rate).mul_add(isa.splat(change), isa.load(basic)).block();
        }
        (it.steps, self.moved) = (it.steps + 1, self.moved + change);
    }

    #[inline(always)]
    fn exchange(&mut self, instance: &Instance, p: usize, at_lower: bool) -> Result<(), Breakdown> {
        if self.is_active(p) {
            return self.drop(instance, p, self.moved);
        }
        let (state, force) = match self.aim.take().zip(instance.penalty(p)) {
            Some(((_, leg), penalty)) if Self::IS_SOFT => {
                (leg.active, violated_side(self.states[p]) * penalty.linear)
            }
            _ => (instance.active_state(p, at_lower), 0.0),
        };
        self.pivot(instance, p, (state, true), force - self.moved)
    }

    #[inline(always)]
    fn drop_blocker(
        &mut self,
        instance: &Instance,
        q: usize,
        (p, _): (usize, bool),
    ) -> Result<bool, Breakdown> {
        self.compact.tableau.form_column(self.isa, q);
        self.drop(instance, q, 0.0)?;
        self.form_column(p);
        Ok(false)
    }

    #[inline(always)]
    fn tolerate(&mut self, instance: &Instance, p: usize) -> f64 {
        self.compact.allowance[0][p] = instance.tolerance[p];
        instance.tolerance[p]
    }
}
