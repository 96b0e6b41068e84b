//! The dual simplex method for bounded variables (Lemke, Naval Res. Logist. Quart. 1, 1954), with
//! steepest-edge pricing (Forrest and Goldfarb, Math. Prog. 57, 1992).
//!
//! A vertex has `n` active constraints with normals `W`. The dictionary `T = C W⁻¹` gives the values of
//! the inactive ones from theirs. Invariant:
//!
//! ```text
//! c = W'y,     every y has the sign of its bound
//! ```
//!
//! Where that needs a bound that is missing, a distant one stands in, and must be given up before the end.

use super::interface::{ActiveSetMethod, Facts, Launch, Objective, Outcome};
use super::pivoting::rounds::{self, Round, Rounds, Steps};
use super::pivoting::{Breakdown, Resolution};
use crate::factor::Dictionary;
use crate::linalg::lanes::vectorized;
use crate::linalg::layout::{Array, Record, Zeros, layout};
use crate::linalg::{Arena, LANES, kernels, padded};
use crate::model::ConstraintState as State;
use crate::search::{Move, Ranges};
use crate::state::{Assessment, Instance, Point, Task};
use crate::tolerance::{CLEARLY_POSITIVE, CRASH_DEPENDENCE, DISTANT_BOUND, FAST_RESOLUTIONS};

/// Steps for each constraint after which a kept dictionary is formed anew.
const LIFETIME: usize = 50;

layout! {
    /// The inactive constraints with their values, or the active ones with their multipliers.
    struct Constraints<'a>(len) {
        constraint: &'a mut [usize] = Array<usize>(len),
        basic: &'a mut [f64] = Zeros(len),
        floor: &'a mut [f64] = Zeros(len),
        ceiling: &'a mut [f64] = Zeros(len),
        allowance: &'a mut [f64] = Zeros(len),
        /// For the active, the length of the normal; for the inactive, its square.
        weight: &'a mut [f64] = Zeros(len),
        /// A row or a column of the dictionary.
        line: &'a mut [f64] = Zeros(len),
    }
}

impl<'a> Constraints<'a> {
    /// Keeps the padding out of every search.
    fn pad(&mut self) {
        let len = self.constraint.len();
        self.weight[len..].fill(1.0);
        self.floor[len..].fill(f64::NEG_INFINITY);
        self.ceiling[len..].fill(f64::INFINITY);
    }

    #[inline(always)]
    fn ranges(&self) -> Ranges<'_> {
        let (value, weight) = (&*self.basic, &*self.weight);
        Ranges { value, lower: self.floor, upper: self.ceiling, allowance: self.allowance, weight }
    }
}

pub struct Simplex;

layout! {
    struct Run<'a>(n, m) {
        dictionary: Dictionary<'a> = Dictionary(padded(m), padded(n)),
        inactive: Constraints<'a> = Constraints(m),
        active: Constraints<'a> = Constraints(n),
        /// The value at which each active constraint stands.
        position: &'a mut [f64] = Zeros(n),
        /// The steps since the dictionary was formed.
        steps: &'a mut usize = Record<usize>(),
    } with {
        resolution: Resolution = Resolution::default(),
        is_on_distant_bound: bool = false,
    }
}

/// Every row has some forty numbers beside its row of the dictionary. Up to this many rows, that is
/// within what the workspace is documented to take.
#[inline]
fn has_few_rows(n: usize, m: usize) -> bool {
    m <= n * (n / 8).clamp(7, 13).max(n / 32)
}

impl ActiveSetMethod for Simplex {
    #[inline]
    fn space(&self, n: usize, m: usize) -> usize {
        if has_few_rows(n, m) { Run::space(n, m) + rounds::space(n) } else { 0 }
    }

    #[inline]
    fn applies(&self, facts: &Facts) -> bool {
        facts.objective == Objective::Linear && has_few_rows(facts.n, facts.m)
    }

    fn run(&self, task: &mut Task, mut memory: Arena, launch: Launch) -> Outcome {
        let (instance, point) = (&task.instance, &mut task.point);
        if launch != Launch::Cold {
            point.repair_states(instance);
            if is_inside_a_face(instance, point) {
                return Outcome::Declined;
            }
        }
        let mut run = Run::carve(&mut memory, instance.n, instance.m);
        run.active.pad();
        run.inactive.pad();
        if launch != Launch::Factored && !run.dictionary.map_pages(instance.halt) {
            return Outcome::Declined;
        }
        rounds::run(task, &mut run, memory, launch)
    }
}

/// Whether a warm start is feasible but no vertex, as a weak minimum may be. This method would have
/// to leave it.
fn is_inside_a_face(instance: &Instance, point: &mut Point) -> bool {
    let active = point.active_count();
    (1..instance.n).contains(&active) && {
        instance.evaluate_rows(point.value);
        instance.ranges(point.value).worst_excess().is_none()
    }
}

impl Run<'_> {
    /// Exchanges each active row for the inactive variable with the largest pivot.
    fn activate_rows(&mut self, instance: &Instance, point: &Point) {
        for p in 0..instance.m {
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
        self.dictionary.exchange((p, q), length, [self.active.line, self.inactive.line]);
        std::mem::swap(&mut self.inactive.constraint[p], &mut self.active.constraint[q]);
        *self.steps += 1;
    }

    /// Puts active constraint `q` on a bound.
    #[inline(always)]
    fn place(&mut self, instance: &Instance, q: usize, at_lower: bool) {
        let (j, active) = (self.active.constraint[q], &mut self.active);
        let (lower, upper, weight) = (instance.lower[j], instance.upper[j], instance.weight[j]);
        let (bound, other, inward) =
            if at_lower { (lower, upper, 1.0) } else { (upper, lower, -1.0) };
        self.position[q] = match bound.is_finite() {
            true => bound,
            false => {
                (if other.is_finite() { other } else { 0.0 }) - inward * DISTANT_BOUND / weight
            }
        };
        active.floor[q] = if at_lower && lower < upper { 0.0 } else { f64::NEG_INFINITY };
        active.ceiling[q] = if at_lower || lower == upper { f64::INFINITY } else { 0.0 };
        (active.allowance[q], active.weight[q]) = (self.resolution.dual * weight, weight.recip());
    }

    /// Gives inactive constraint `p` its limits.
    #[inline(always)]
    fn bound_inactive(&mut self, instance: &Instance, p: usize) {
        let (j, inactive) = (self.inactive.constraint[p], &mut self.inactive);
        let length = instance.weight[j].recip();
        (inactive.floor[p], inactive.ceiling[p]) = (instance.lower[j], instance.upper[j]);
        (inactive.allowance[p], inactive.weight[p]) =
            (self.resolution.primal * length, length * length);
    }

    /// Finds the active multipliers from the point's, which balance the costs but for being on inactive
    /// constraints too.
    fn synchronize_multipliers(&mut self, point: &Point, mut scratch: Arena) {
        let [misplaced] = scratch.zeros(self.inactive.constraint.len());
        let gather = |(y, &j): (&mut f64, &usize)| *y = point.multiplier[j];
        misplaced.iter_mut().zip(&*self.inactive.constraint).for_each(gather);
        self.active.basic.fill(0.0);
        self.active.basic.iter_mut().zip(&*self.active.constraint).for_each(gather);
        self.dictionary.matrix().add_transposed_product(self.active.basic, misplaced);
    }

    /// Activates the violated constraint `p`, in place of the first whose multiplier falls to zero.
    fn step(&mut self, instance: &Instance, p: usize) -> Result<(), Breakdown> {
        let (active, inactive) = (&mut self.active, &mut self.inactive);
        let at_lower = inactive.basic[p] < inactive.floor[p];
        let (target, sign) =
            if at_lower { (inactive.floor[p], -1.0) } else { (inactive.ceiling[p], 1.0) };
        let j = inactive.constraint[p];
        self.dictionary.row(p, active.line);
        let movement = Move::new(active.line, sign, CLEARLY_POSITIVE / instance.weight[j]);
        let Some((q, _)) = active.ranges().ratio_test(movement, f64::INFINITY) else {
            // A miss within the tolerance that nothing can mend is put down to rounding error.
            inactive.allowance[p] = instance.tolerance[j];
            let is_tolerable = (target - inactive.basic[p]).abs() < instance.tolerance[j];
            return is_tolerable.then_some(()).ok_or(Breakdown);
        };
        self.dictionary.column(q, inactive.line);
        let scale = active.line[q].recip();
        let (dual_step, primal_step) =
            (-sign * active.basic[q] * scale, (target - inactive.basic[p]) * scale);
        let dual_step = sign * if dual_step > 0.0 { dual_step } else { 0.0 };
        kernels::axpy(active.basic, dual_step, active.line);
        kernels::axpy(inactive.basic, primal_step, inactive.line);
        (active.basic[q], inactive.basic[p]) = (-dual_step, self.position[q] + primal_step);
        self.exchange(instance, p, q);
        self.place(instance, q, at_lower);
        self.bound_inactive(instance, p);
        let limits = self.active.floor[q]..=self.active.ceiling[q];
        debug_assert!(
            limits.contains(&self.active.basic[q]),
            "the new multiplier has the right sign"
        );
        Ok(())
    }

    fn export(&mut self, instance: &Instance, point: &mut Point) {
        for (&j, &value) in self.inactive.constraint.iter().zip(&*self.inactive.basic) {
            (point.value[j], point.multiplier[j], point.state[j]) = (value, 0.0, State::Inactive);
        }
        self.is_on_distant_bound = false;
        for (q, &j) in self.active.constraint.iter().enumerate() {
            let (value, at_lower) = (self.position[q], self.active.ceiling[q] > 0.0);
            let state = instance.active_state(j, at_lower);
            let is_distant = value != instance.active_bound(j, state);
            (point.value[j], point.multiplier[j]) = (value, self.active.basic[q]);
            point.state[j] = if is_distant { State::Inactive } else { state };
            self.is_on_distant_bound |= is_distant;
        }
    }
}

impl Steps for Run<'_> {
    fn begin(&mut self, Task { instance, point, scratch, .. }: &mut Task, launch: Launch) {
        let (n, first_row) = (instance.n, instance.first_row());
        if launch != Launch::Factored || *self.steps > LIFETIME * (n + instance.m) {
            *self.steps = 0;
            self.dictionary.load(&instance.a, n, scratch.borrow().take(padded(instance.m)));
            self.active.constraint.iter_mut().zip(0..).for_each(|(j, index)| *j = index);
            self.inactive.constraint.iter_mut().zip(first_row..).for_each(|(j, index)| *j = index);
            if launch != Launch::Cold {
                self.activate_rows(instance, point);
            }
        }
        // With no multiplier on a row, those of the variables are the costs.
        point.multiplier[..first_row].copy_from_slice(instance.c);
        self.resolution = Resolution::new(instance, 0.0, FAST_RESOLUTIONS[0]);
        self.synchronize_multipliers(point, scratch.borrow());
        for q in 0..n {
            let (j, y) = (self.active.constraint[q], self.active.basic[q]);
            let at_lower = match point.state[j] {
                _ if y.abs() > self.resolution.dual * instance.weight[j] => y > 0.0,
                State::AtLower | State::Equality => true,
                State::AtUpper => false,
                _ => point.value[j] - instance.lower[j] <= instance.upper[j] - point.value[j],
            };
            self.place(instance, q, at_lower);
        }
        self.resolution.primal = FAST_RESOLUTIONS[0] * kernels::largest(self.position);
        (0..instance.m).for_each(|p| self.bound_inactive(instance, p));
        self.dictionary.matrix().add_product(self.inactive.basic, self.position);
    }

    fn round(&mut self, task: &mut Task) -> Round {
        let (instance, before) = (&task.instance, *self.steps);
        let mut settled = Ok(false);
        for _ in 0..instance.n / 2 + 12 * LANES {
            let worst = vectorized!(|isa| self.inactive.ranges().steepest(
                isa,
                self.dictionary.squares,
                (1.0, self.inactive.weight)
            ));
            settled = worst.map_or(Ok(true), |(p, _)| self.step(instance, p).map(|()| false));
            if !matches!(settled, Ok(false)) || (instance.halt)() {
                break;
            }
        }
        self.export(instance, &mut task.point);
        Round { steps: *self.steps - before, settled }
    }

    fn refine(&mut self, task: &mut Task, share: f64, accurately: bool) {
        let (instance, point) = (&task.instance, &mut task.point);
        self.export(instance, point);
        self.resolution = Resolution::new(instance, kernels::largest(point.x()), share);
        instance.balance(instance.c, point.multiplier, accurately);
        self.synchronize_multipliers(point, task.scratch.borrow());
        let [residual] = task.scratch.borrow().zeros(instance.n);
        instance.evaluate_rows(point.value);
        for (q, residual) in residual[..instance.n].iter_mut().enumerate() {
            let (j, y) = (self.active.constraint[q], self.active.basic[q]);
            let is_clear = y.abs() > self.resolution.dual * instance.weight[j];
            self.place(instance, q, if is_clear { y > 0.0 } else { self.active.ceiling[q] > 0.0 });
            *residual = self.position[q] - point.value[j];
        }
        for p in 0..instance.m {
            self.inactive.basic[p] = point.value[self.inactive.constraint[p]];
            self.bound_inactive(instance, p);
        }
        self.dictionary.matrix().add_product(self.inactive.basic, residual);
    }
}

impl Rounds for Run<'_> {
    fn is_strong(&self, task: &Task) -> bool {
        !self.is_on_distant_bound && rounds::is_strictly_complementary(task)
    }

    fn hands_over(&mut self, _: &mut Task, assessment: Option<&Assessment>) -> bool {
        assessment.is_some() && !self.is_on_distant_bound
    }
}
