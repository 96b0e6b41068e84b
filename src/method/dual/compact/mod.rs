//! The dual method for a problem so small that a pool would cost more than its pivots.
//!
//! Every constraint has its own slot in an [`Expansion`](crate::factor::Expansion), so all but the
//! choice of a pivot is done on whole vectors, in the first-level cache. A pool is 1.4 times as
//! slow in a re-solve at n = 10. Applying each pivot to a whole square is a tenth faster there, but up
//! to three times as slow in a cold solve with many rows.

mod exchange;
mod soft;
mod storage;

use super::checkpoint;
use crate::linalg::lanes::{blocks, cut, cut_mut, vectorized};
use crate::linalg::{Arena, LANES, kernels, padded};
use crate::method::interface::{Launch, Outcome};
use crate::method::pivoting::edges::Edges;
use crate::method::pivoting::rounds::{Round, Steps};
use crate::method::pivoting::{certificate, dual_step};
use crate::state::{Instance, Point, System, Task};
use crate::tolerance::{CLEARLY_POSITIVE, FAST_RESOLUTIONS, SUSPECT_GROWTH};
use exchange::Kernel;
use storage::{Compact, most_pivots};

#[inline]
pub fn space(n: usize, m: usize) -> usize {
    Compact::<0>::space(n, padded(n) + padded(m), most_pivots(n, m), 0)
}

/// Takes the `launch` with whether the base of the tableau is kept. Returns also whether `H` was found to be ill-conditioned.
pub fn run(task: &mut Task, memory: Arena, launch: (Launch, bool)) -> (Outcome, bool) {
    // The shortest loops are faster unrolled.
    match task.instance.len() / LANES {
        _ if task.instance.has_soft_rows() => run_with::<0>(task, memory, launch),
        2 => run_with::<2>(task, memory, launch),
        3 => run_with::<3>(task, memory, launch),
        4 => run_with::<4>(task, memory, launch),
        _ => run_with::<0>(task, memory, launch),
    }
}

/// The storage in `arena`, unless soft rows leave too little room.
#[inline(always)]
fn carve<'a, const HEIGHT: usize>(
    instance: &Instance,
    arena: &mut Arena<'a>,
) -> Option<Compact<'a, HEIGHT>> {
    let (n, m, len) = (instance.n, instance.m, instance.len());
    let (mut pivots, mut soft_slots) = (most_pivots(n, m), 0);
    if instance.has_soft_rows() {
        // Any number of rows may yield, so the tableau takes what room there is.
        let room = arena.room() - checkpoint::space(n, m);
        let spare = room.checked_sub(Compact::<0>::space(n, len, n + 1, len) + 3 * LANES)?;
        (pivots, soft_slots) = ((n + 1 + spare / (len + 3)).min(pivots + m), len);
    }
    Some(Compact::carve(arena, n, len, pivots, soft_slots))
}

#[inline(never)]
fn run_with<const HEIGHT: usize>(
    task: &mut Task,
    mut arena: Arena,
    (launch, is_factored): (Launch, bool),
) -> (Outcome, bool) {
    let instance = &mut task.instance;
    let Some(mut compact) = carve::<HEIGHT>(instance, &mut arena) else {
        return (Outcome::Declined, false);
    };
    let condition = if is_factored { Some(1.0) } else { compact.form(instance) };
    let Some(condition) = condition else { return (Outcome::Declined, false) };
    (checkpoint::run(task, &mut compact, arena, launch), condition > SUSPECT_GROWTH)
}

/// [`ActiveSetMethod::responds`](crate::method::ActiveSetMethod::responds), if this storage was used.
pub fn responds(task: &mut Task, mut arena: Arena, system: &mut System) -> Option<bool> {
    let mut it = carve::<0>(&task.instance, &mut arena)?;
    Some(system.refine(task, &mut |Task { instance, point, scratch, .. }, [g, r]| {
        let [change] = scratch.borrow().vectors(instance.len());
        let is_pivoted = |j: usize| it.allowance[0][j] == f64::INFINITY;
        for (j, change) in change.iter_mut().enumerate() {
            *change = if is_pivoted(j) { r[j] } else { g.get(j).copied().unwrap_or(0.0) };
        }
        vectorized!(|isa| it.tableau.form_product(isa, change));
        for (j, &basic) in it.tableau.column().iter().enumerate() {
            (point.value[j], point.multiplier[j]) =
                if is_pivoted(j) { (r[j], basic) } else { (basic, 0.0) };
        }
    }))
}

impl<const HEIGHT: usize> Steps for Compact<'_, HEIGHT> {
    fn begin(&mut self, task: &mut Task, launch: Launch) {
        let Task { instance, point, .. } = task;
        let is_ready = match launch {
            Launch::Cold | Launch::Again => !instance.has_equalities && self.tableau.pivots() == 0,
            Launch::Warm | Launch::InPlace => false,
            Launch::Factored => point.has_plain_states(instance),
        };
        if !is_ready && launch != Launch::Cold {
            point.repair_states(instance);
        }
        let is_soft = instance.has_soft_rows();
        let has_changed =
            is_soft && !self.choose_yielding(instance, point.state, launch == Launch::Factored);
        if !is_ready || (has_changed && launch != Launch::Cold) {
            self.activate(instance, point.state, CLEARLY_POSITIVE);
        }
        // At the origin, without multipliers, the residual is the gradient.
        point.value.fill(0.0);
        instance.quadratic.gradient_at_origin(instance.c, point.gradient);
        self.linear_size = kernels::largest(point.gradient);
        if !is_soft {
            return self.synchronize(task, FAST_RESOLUTIONS[0]);
        }
        point.multiplier.fill(0.0);
        self.hold_forces(instance, point);
        if kernels::largest(point.multiplier) > 0.0 {
            instance.subtract_normals(point.multiplier, point.gradient, false);
            self.linear_size += point.force(instance);
        }
        self.synchronize_softly(task, FAST_RESOLUTIONS[0]);
    }

    fn round(&mut self, Task { instance, point, .. }: &mut Task) -> Round {
        let settled = vectorized!(|isa| {
            let mut kernel =
                Kernel { isa, compact: self, states: point.state, moved: 0.0, aim: None };
            let settled = dual_step::solve(&mut kernel, instance, 0.0);
            let (basic, none) =
                (&blocks(self.basic)[..self.tableau.height()], isa.splat(f64::INFINITY));
            let [lower, upper, ceiling, allowance] =
                cut([instance.lower, instance.upper, self.ceiling, self.allowance[0]], basic.len());
            let [value, multiplier] = cut_mut([point.value, point.multiplier], basic.len());
            for (i, basic) in basic.iter().enumerate() {
                let (basic, allowance) = (isa.load(basic), isa.load(&allowance[i]));
                let bound =
                    isa.load(&ceiling[i]).if_less(none, isa.load(&upper[i]), isa.load(&lower[i]));
                value[i] = allowance.if_less(none, basic, bound).block();
                multiplier[i] = allowance.if_less(none, isa.zero(), basic).block();
            }
            settled
        });
        if instance.has_soft_rows() {
            self.export_softly(instance, point);
        }
        Round { steps: std::mem::take(&mut self.steps), settled }
    }

    fn refine(&mut self, task: &mut Task, share: f64, accurately: bool) {
        let Task { instance, point, .. } = task;
        self.hold_forces(instance, point);
        let x = &point.value[..instance.first_row()];
        instance.quadratic.gradient(instance.c, x, point.gradient, accurately);
        instance.subtract_normals(point.multiplier, point.gradient, accurately);
        instance.evaluate_rows(point.value);
        match instance.has_soft_rows() {
            true => self.synchronize_softly(task, share),
            false => self.synchronize(task, share),
        }
    }

    /// Each pass has the working set balance the residual, so the first finds the direction itself.
    fn write_certificate(&mut self, task: &mut Task, slot: usize, multiplier: f64) {
        let mut scratch = std::mem::take(&mut task.scratch);
        let [residual] = scratch.borrow().vectors(task.instance.len());
        task.point.proof[slot] = multiplier;
        for _ in 0..2 {
            residual.fill(0.0);
            certificate::residual(task, &mut residual[..task.instance.first_row()]);
            let Point { proof, state, .. } = &mut task.point;
            let active = || (0..state.len()).filter(|&j| state[j].is_active());
            active().for_each(|j| proof[j] += std::mem::take(&mut residual[j]));
            vectorized!(|isa| self.tableau.form_product(isa, residual));
            active().for_each(|j| proof[j] += self.tableau.column()[j]);
        }
        task.scratch = scratch;
    }

    fn edges(&mut self) -> Option<&mut dyn Edges> {
        None
    }
}
