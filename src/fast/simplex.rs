//! The dual simplex method for bounded variables (Lemke, Naval Res. Logist. Quart. 1, 1954), with
//! steepest-edge pricing (Forrest and Goldfarb, Math. Prog. 57, 1992).
//!
//! `n` constraints are *held*, and the dictionary gives the values of the *loose* ones from theirs.
//! Invariant: the held constraints' multipliers have the right signs. Where that needs a bound
//! that is missing, a distant one stands in, and must be given up before the end.

use super::rounds::{Outcome, Pivoting, Round, Stage};
use super::{Scales, Stuck};
use crate::active_set::{Instance, Point};
use crate::factor::Dictionary;
use crate::linalg::search::{Move, Ranges};
use crate::linalg::{Arena, LANES, kernels, padded};
use crate::model::ConstraintState as State;
use crate::primal::Launch;
use crate::tolerance::{DISTANT_BOUND, FAST_PIVOT, FAST_RESOLUTIONS, FORCED_PIVOT};
use crate::verify::Findings;

/// Steps for each constraint after which a kept dictionary is formed anew.
const LIFETIME: usize = 50;

/// The loose constraints with their values, or the held ones with their multipliers.
struct Party<'a> {
    constraint: &'a mut [usize],
    basic: &'a mut [f64],
    floor: &'a mut [f64],
    ceiling: &'a mut [f64],
    allowance: &'a mut [f64],
    /// For the held, the length of the normal; for the loose, its square.
    weight: &'a mut [f64],
    /// A row or a column of the dictionary.
    line: &'a mut [f64],
}

impl<'a> Party<'a> {
    const VECTORS: usize = 7;

    #[inline]
    fn carve(arena: &mut Arena<'a>, len: usize) -> Self {
        let constraint = arena.take(len);
        let [basic, floor, ceiling, allowance, weight, line] = arena.zeros(len);
        weight[len..].fill(1.0);
        floor[len..].fill(f64::NEG_INFINITY);
        ceiling[len..].fill(f64::INFINITY);
        Self { constraint, basic, floor, ceiling, allowance, weight, line }
    }

    #[inline(always)]
    fn ranges(&self) -> Ranges<'_> {
        let (value, weight) = (&*self.basic, &*self.weight);
        Ranges { value, lower: self.floor, upper: self.ceiling, allowance: self.allowance, weight }
    }
}

struct Simplex<'a> {
    dictionary: Dictionary<'a>,
    loose: Party<'a>,
    held: Party<'a>,
    /// The value at which each held constraint stands.
    position: &'a mut [f64],
    scales: Scales,
    /// The steps since the dictionary was formed.
    steps: &'a mut usize,
    is_on_distant_bound: bool,
}

/// Solves from the point's working set, unless `launch` is cold. With [`Launch::Factored`], `arena`
/// holds what this method left there.
pub fn solve(stage: &mut Stage<'_, '_, '_, '_>, mut arena: Arena<'_>, launch: Launch) -> Outcome {
    let (instance, point, arena) = (&*stage.instance, &mut *stage.point, &mut arena);
    let (n, m) = (instance.n, instance.m);
    let space = Dictionary::space(m, n) + Party::VECTORS * instance.len() + padded(n) + LANES;
    if space > arena.remaining() || kernels::largest(instance.c) == 0.0 {
        return Outcome::Declined;
    }
    if launch != Launch::Cold {
        point.repair_states(instance);
        if is_inside_a_face(instance, point) {
            return Outcome::Declined;
        }
    }
    let [position] = arena.zeros(n);
    let mut simplex = Simplex {
        steps: arena.record(),
        loose: Party::carve(arena, m),
        held: Party::carve(arena, n),
        position,
        dictionary: Dictionary::carve(arena, m, n),
        scales: Scales::default(),
        is_on_distant_bound: false,
    };
    if launch != Launch::Factored && !simplex.dictionary.map_pages(instance.halt) {
        return Outcome::Declined;
    }
    stage.open(crate::model::Algorithm::Simplex);
    simplex.begin(stage.instance, stage.point, launch);
    stage.conduct(&mut simplex, false)
}

/// Whether a warm start is feasible but no vertex, as a weak minimum may be. This method would have
/// to leave it.
fn is_inside_a_face(instance: &Instance<'_, '_>, point: &mut Point<'_>) -> bool {
    let active = point.active_count();
    (1..instance.n).contains(&active) && {
        instance.evaluate_rows(point.value);
        instance.ranges(point.value).worst_excess().is_none()
    }
}

impl Simplex<'_> {
    fn begin(&mut self, instance: &Instance<'_, '_>, point: &mut Point<'_>, launch: Launch) {
        let (n, first_row) = (instance.n, instance.first_row());
        if launch != Launch::Factored || *self.steps > LIFETIME * (n + instance.m) {
            *self.steps = 0;
            self.dictionary.load(&instance.a, n, self.loose.line);
            self.held.constraint.iter_mut().zip(0..).for_each(|(j, index)| *j = index);
            self.loose.constraint.iter_mut().zip(first_row..).for_each(|(j, index)| *j = index);
            if launch != Launch::Cold {
                self.hold_rows(instance, point);
            }
        }
        // With no multiplier on a row, those of the variables are the costs.
        point.multiplier[..first_row].copy_from_slice(instance.c);
        self.scales = Scales::new(instance, 0.0, FAST_RESOLUTIONS[0]);
        self.synchronize_multipliers(point);
        for q in 0..n {
            let (j, y) = (self.held.constraint[q], self.held.basic[q]);
            let at_lower = match point.state[j] {
                _ if y.abs() > self.scales.force * instance.weight[j] => y > 0.0,
                State::AtLower | State::Equality => true,
                State::AtUpper => false,
                _ => point.value[j] - instance.lower[j] <= instance.upper[j] - point.value[j],
            };
            self.hold(instance, q, at_lower);
        }
        self.scales.distance = FAST_RESOLUTIONS[0] * kernels::largest(self.position);
        (0..instance.m).for_each(|p| self.loosen(instance, p));
        self.dictionary.matrix().add_product(self.loose.basic, self.position);
    }

    /// Exchanges each active row for the inactive variable with the largest pivot.
    fn hold_rows(&mut self, instance: &Instance<'_, '_>, point: &Point<'_>) {
        for p in 0..instance.m {
            let j = self.loose.constraint[p];
            if !point.state[j].is_active() || (instance.halt)() {
                continue;
            }
            self.dictionary.row(p, self.held.line);
            let pivots = self.held.line.iter().zip(&*self.held.constraint).enumerate();
            let pivots = pivots.filter(|(_, (_, held))| !point.state[**held].is_active());
            let best = pivots.map(|(q, (t, _))| (q, t.abs())).max_by(|a, b| a.1.total_cmp(&b.1));
            if let Some((q, _)) = best.filter(|(_, t)| t * instance.weight[j] > FORCED_PIVOT.sqrt())
            {
                self.dictionary.column(q, self.loose.line);
                self.exchange(instance, p, q);
            }
        }
    }

    #[inline(always)]
    fn exchange(&mut self, instance: &Instance<'_, '_>, p: usize, q: usize) {
        let length = instance.weight[self.loose.constraint[p]].recip();
        self.dictionary.exchange((p, q), length, [self.held.line, self.loose.line]);
        std::mem::swap(&mut self.loose.constraint[p], &mut self.held.constraint[q]);
        *self.steps += 1;
    }

    /// Puts held constraint `q` on a bound.
    #[inline(always)]
    fn hold(&mut self, instance: &Instance<'_, '_>, q: usize, at_lower: bool) {
        let (j, held) = (self.held.constraint[q], &mut self.held);
        let (lower, upper, weight) = (instance.lower[j], instance.upper[j], instance.weight[j]);
        let (bound, other, inward) =
            if at_lower { (lower, upper, 1.0) } else { (upper, lower, -1.0) };
        self.position[q] = match bound.is_finite() {
            true => bound,
            false => {
                (if other.is_finite() { other } else { 0.0 }) - inward * DISTANT_BOUND / weight
            }
        };
        held.floor[q] = if at_lower && lower < upper { 0.0 } else { f64::NEG_INFINITY };
        held.ceiling[q] = if at_lower || lower == upper { f64::INFINITY } else { 0.0 };
        (held.allowance[q], held.weight[q]) = (self.scales.force * weight, weight.recip());
    }

    /// Gives loose constraint `p` its limits.
    #[inline(always)]
    fn loosen(&mut self, instance: &Instance<'_, '_>, p: usize) {
        let (j, loose) = (self.loose.constraint[p], &mut self.loose);
        let length = instance.weight[j].recip();
        (loose.floor[p], loose.ceiling[p]) = (instance.lower[j], instance.upper[j]);
        (loose.allowance[p], loose.weight[p]) = (self.scales.distance * length, length * length);
    }

    /// Finds the held multipliers from the point's, which balance the costs but for being on loose
    /// constraints too.
    fn synchronize_multipliers(&mut self, point: &Point<'_>) {
        for party in [&mut self.held, &mut self.loose] {
            party
                .line
                .iter_mut()
                .zip(&*party.constraint)
                .for_each(|(y, &j)| *y = point.multiplier[j]);
        }
        self.held.basic.copy_from_slice(self.held.line);
        self.dictionary.matrix().add_transposed_product(self.held.basic, self.loose.line);
    }

    /// Holds the violated constraint `p`, in place of the first whose multiplier falls to zero.
    fn step(&mut self, instance: &Instance<'_, '_>, p: usize) -> Result<(), Stuck> {
        let (held, loose) = (&mut self.held, &mut self.loose);
        let at_lower = loose.basic[p] < loose.floor[p];
        let (target, sign) =
            if at_lower { (loose.floor[p], -1.0) } else { (loose.ceiling[p], 1.0) };
        let j = loose.constraint[p];
        self.dictionary.row(p, held.line);
        let negligible_rate = FAST_PIVOT / instance.weight[j];
        let movement =
            Move { rate: held.line, sign, negligible_rate, share: 1.0, least_share: 0.0 };
        let Some((q, _)) = held.ranges().first_limit(movement, f64::INFINITY) else {
            // A miss within the tolerance that nothing can mend is put down to rounding error.
            loose.allowance[p] = instance.tolerance[j];
            return if (target - loose.basic[p]).abs() < instance.tolerance[j] {
                Ok(())
            } else {
                Err(Stuck)
            };
        };
        self.dictionary.column(q, loose.line);
        let scale = held.line[q].recip();
        let (dual_step, primal_step) =
            (-sign * held.basic[q] * scale, (target - loose.basic[p]) * scale);
        let dual_step = sign * if dual_step > 0.0 { dual_step } else { 0.0 };
        kernels::axpy(held.basic, dual_step, held.line);
        kernels::axpy(loose.basic, primal_step, loose.line);
        (held.basic[q], loose.basic[p]) = (-dual_step, self.position[q] + primal_step);
        self.exchange(instance, p, q);
        self.hold(instance, q, at_lower);
        self.loosen(instance, p);
        Ok(())
    }

    fn export(&mut self, instance: &Instance<'_, '_>, point: &mut Point<'_>) {
        for (&j, &value) in self.loose.constraint.iter().zip(&*self.loose.basic) {
            (point.value[j], point.multiplier[j], point.state[j]) = (value, 0.0, State::Inactive);
        }
        self.is_on_distant_bound = false;
        for (q, &j) in self.held.constraint.iter().enumerate() {
            let (value, at_lower) = (self.position[q], self.held.ceiling[q] > 0.0);
            let state = instance.held_state(j, at_lower);
            let is_distant = value != instance.held_value(j, state);
            (point.value[j], point.multiplier[j]) = (value, self.held.basic[q]);
            point.state[j] = if is_distant { State::Inactive } else { state };
            self.is_on_distant_bound |= is_distant;
        }
    }
}

impl Pivoting for Simplex<'_> {
    fn round(&mut self, stage: &mut Stage<'_, '_, '_, '_>) -> Round {
        let (instance, before) = (&*stage.instance, *self.steps);
        let mut settled = Ok(false);
        for _ in 0..instance.n / 2 + 12 * LANES {
            let worst = self.loose.ranges().steepest(self.dictionary.squares, self.loose.weight);
            settled = worst.map_or(Ok(true), |(p, _)| self.step(instance, p).map(|()| false));
            if !matches!(settled, Ok(false)) || (instance.halt)() {
                break;
            }
        }
        self.export(instance, stage.point);
        Round { steps: *self.steps - before, settled }
    }

    fn refine(&mut self, stage: &mut Stage<'_, '_, '_, '_>, resolution: f64, accurately: bool) {
        let (instance, point) = (&*stage.instance, &mut *stage.point);
        self.export(instance, point);
        self.scales = Scales::new(instance, kernels::largest(point.x()), resolution);
        point.multiplier[..instance.first_row()].fill(0.0);
        self.held.line.copy_from_slice(instance.c);
        instance.subtract_normals(point.multiplier, self.held.line, accurately);
        point.multiplier[..instance.first_row()].copy_from_slice(self.held.line);
        self.synchronize_multipliers(point);
        instance.evaluate_rows(point.value);
        for q in 0..instance.n {
            let (j, y) = (self.held.constraint[q], self.held.basic[q]);
            let is_clear = y.abs() > self.scales.force * instance.weight[j];
            self.hold(instance, q, if is_clear { y > 0.0 } else { self.held.ceiling[q] > 0.0 });
            self.held.line[q] = self.position[q] - point.value[j];
        }
        for p in 0..instance.m {
            self.loose.basic[p] = point.value[self.loose.constraint[p]];
            self.loosen(instance, p);
        }
        self.dictionary.matrix().add_product(self.loose.basic, self.held.line);
    }

    fn is_strong(&self, stage: &Stage<'_, '_, '_, '_>) -> bool {
        !self.is_on_distant_bound && stage.is_strictly_complementary()
    }

    fn has_checkpoints(&self) -> bool {
        false
    }

    fn may_hand_over(&self, _: &Findings) -> bool {
        !self.is_on_distant_bound
    }
}
