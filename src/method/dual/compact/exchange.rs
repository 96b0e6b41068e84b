//! Principal pivots on the compact storage, all inlined into one kernel.

use super::storage::Compact;
use crate::factor::Sweep;
use crate::linalg::LANES;
use crate::linalg::lanes::{Isa, Simd, blocks, blocks_mut};
use crate::method::pivoting::{Breakdown, Side, Slots};
use crate::model::ConstraintState as State;
use crate::search::{Move, Ranges};
use crate::state::Instance;
use crate::tolerance::TABLEAU_DEPENDENCE;

pub struct Kernel<'k, 'a, S, const K: usize, const HEIGHT: usize> {
    pub isa: Isa<S, K>,
    pub compact: &'k mut Compact<'a, HEIGHT>,
    pub states: &'k mut [State],
    /// How far the driven slot's nonbasic quantity has moved.
    pub moved: f64,
}

impl<S: Simd, const K: usize, const HEIGHT: usize> Kernel<'_, '_, S, K, HEIGHT> {
    /// Pivots `p`, whose column was last formed, into its new `state` and `basic` quantity.
    #[inline(always)]
    fn pivot(
        &mut self,
        instance: &Instance,
        p: usize,
        state: State,
        basic: f64,
    ) -> Result<(), Breakdown> {
        let it = &mut *self.compact;
        (self.states[p], it.basic[p]) = (state, basic);
        it.floor[p] = if state == State::AtLower { 0.0 } else { f64::NEG_INFINITY };
        it.ceiling[p] = if state == State::AtUpper { 0.0 } else { f64::INFINITY };
        it.allowance[0][p] =
            if state.is_active() { f64::INFINITY } else { it.resolution * it.length[p] };
        if it.tableau.pivots() == it.most_pivots {
            return it.activate(instance, self.states, 0.0).then_some(()).ok_or(Breakdown::Stuck);
        }
        it.tableau.pivot(
            self.isa,
            p,
            if state.is_active() { Sweep::Forward } else { Sweep::Reverse },
        );
        Ok(())
    }
}

impl<S: Simd, const K: usize, const HEIGHT: usize> Slots for Kernel<'_, '_, S, K, HEIGHT> {
    #[inline(always)]
    fn ranges<'a>(&'a self, instance: &'a Instance, side: Side) -> Ranges<'a> {
        let it = &*self.compact;
        let [lower, upper, weight]: [&[f64]; 3] = match side {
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
        self.compact.tableau.form_column(self.isa, p);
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
        if self.states[p].is_active() {
            element * typical > least
        } else {
            -element > least * typical
        }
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
        let (state, basic) = match self.states[p].is_active() {
            true => (State::Inactive, instance.active_bound(p, self.states[p]) + self.moved),
            false => (instance.active_state(p, at_lower), 0.0 - self.moved),
        };
        self.pivot(instance, p, state, basic)
    }

    #[inline(always)]
    fn drop_blocker(
        &mut self,
        instance: &Instance,
        q: usize,
        (p, _): (usize, bool),
    ) -> Result<bool, Breakdown> {
        self.compact.tableau.form_column(self.isa, q);
        self.pivot(instance, q, State::Inactive, instance.active_bound(q, self.states[q]))?;
        self.compact.tableau.form_column(self.isa, p);
        Ok(false)
    }

    #[inline(always)]
    fn tolerate(&mut self, instance: &Instance, p: usize) -> f64 {
        self.compact.allowance[0][p] = instance.tolerance[p];
        instance.tolerance[p]
    }
}
