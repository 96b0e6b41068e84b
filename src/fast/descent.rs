//! A primal, inertia-controlling method for any symmetric `H`, by principal pivots on the matrix
//!
//! ```text
//! ( H  A' )
//! ( A  0  )
//! ```
//!
//! (Keller, Math. Prog. 5, 1973). It starts with every variable held where it stands. Invariants:
//! the curvature is positive on the directions that are loose, `x` minimizes over them, and every
//! step is downhill and keeps the satisfied constraints so. A violated row is charged for, in an
//! exact penalty function, until it reaches its bound.
//!
//! Every row is in the pool, but a variable only while it wants to move: the columns of `H` for the
//! others are never fetched.

use super::pool::{Pool, Side};
use super::rounds::{Outcome, Pivoting, Round, Stage};
use super::{Scales, Stuck, choose_best, sweeps};
use crate::active_set::Instance;
use crate::linalg::{Arena, LANES, kernels, padded};
use crate::model::ConstraintState as State;
use crate::primal::Launch;
use crate::tolerance::{CLEAR_CURVATURE, FAST_RESOLUTIONS, NOISE, RESOLVED_TOLERANCES};
use crate::verify::Findings;

/// Up to this many constraints join the pool all at once.
const FEW_CONSTRAINTS: usize = 48;
/// Pricing takes the curvature of an edge for at least this fraction of the size of `H`.
const FLATNESS: f64 = 0.1;
/// The first price of violating a row, over the length of the gradient.
const FIRST_PRICE: f64 = 3.0;
/// How often the price of violating a row is raised, and by how much.
const RAISES: usize = 2;
const RAISE: f64 = 1000.0;

struct Descent<'a> {
    pool: Pool<'a>,
    /// The gradient at `x`.
    gradient: &'a mut [f64],
    x: &'a mut [f64],
    product: &'a mut [f64],
    change: &'a mut [f64],
    /// The constraints outside the pool that should join it, and how much they want to.
    candidates: &'a mut [usize],
    waiting: usize,
    scores: &'a mut [f64],
    /// The variables and rows that can ever need a slot.
    eligible: usize,
    batch: usize,
    penalty: f64,
    raises: usize,
    resolution: f64,
    /// The caller's objective at the start, if that is feasible.
    ceiling: Option<f64>,
}

/// Descends from the point. A warm start must lie on its rows, or the method declines.
pub fn solve(stage: &mut Stage<'_, '_, '_, '_>, mut arena: Arena<'_>, launch: Launch) -> Outcome {
    let (instance, arena) = (&*stage.instance, &mut arena);
    let (n, capacity) = (instance.n, padded(instance.n + instance.m) + LANES);
    let batch = padded(2 * n.isqrt()).max(2 * LANES);
    let space = Pool::space(instance, capacity, batch)
        + 4 * instance.first_row()
        + instance.len()
        + capacity;
    if space > arena.remaining() || (launch != Launch::Cold && !moves_onto_working_set(stage)) {
        return Outcome::Declined;
    }
    let [gradient, x, product, scores] = arena.vectors(n);
    let instance = &*stage.instance;
    let mut descent = Descent {
        change: arena.take(capacity),
        candidates: arena.take(instance.len()),
        pool: Pool::carve(arena, instance, (capacity, batch), (instance.first_row(), FLATNESS)),
        waiting: 0,
        eligible: 0,
        penalty: 0.0,
        raises: 0,
        resolution: FAST_RESOLUTIONS[0],
        ceiling: None,
        gradient,
        x,
        product,
        scores,
        batch,
    };
    stage.open(crate::model::Algorithm::Descent);
    descent.begin(stage, launch == Launch::Cold);
    stage.conduct(&mut descent, false)
}

/// Puts the variables of a warm start's working set on their bounds, if its rows are then on theirs.
fn moves_onto_working_set(stage: &mut Stage<'_, '_, '_, '_>) -> bool {
    let (instance, point) = (&*stage.instance, &mut *stage.point);
    instance.evaluate_rows(point.value);
    point.repair_states(instance);
    point.place_variables(instance);
    instance.evaluate_rows(point.value);
    let is_on = (instance.first_row()..instance.len()).all(|j| {
        let (state, value) = (point.state[j], point.value[j]);
        !state.is_active() || (value - instance.held_value(j, state)).abs() <= instance.tolerance[j]
    });
    if !is_on {
        point.value[..point.start.len()].copy_from_slice(point.start);
    }
    is_on
}

impl Descent<'_> {
    fn begin(&mut self, stage: &mut Stage<'_, '_, '_, '_>, is_cold: bool) {
        let (instance, point) = (&mut *stage.instance, &mut *stage.point);
        for (j, x) in point.value[..instance.first_row()].iter_mut().enumerate() {
            let (lower, upper, near) =
                (instance.lower[j], instance.upper[j], instance.tolerance[j]);
            *x = if *x - lower <= near {
                lower
            } else if upper - *x <= near {
                upper
            } else {
                *x
            };
        }
        self.x.copy_from_slice(point.x());
        let objective = instance.quadratic.gradient(instance.c, self.x, self.gradient, false);
        instance.evaluate_rows(point.value);
        let is_feasible = instance.ranges(point.value).worst_excess().is_none();
        self.ceiling = is_feasible.then_some(objective / instance.objective_scale());
        if is_cold && let Some(count) = sweeps::worthwhile(instance, is_feasible) {
            sweeps::run(instance, count, [self.x, self.gradient], stage.scratch.borrow());
            point.value[..self.x.len()].copy_from_slice(self.x);
            instance.evaluate_rows(point.value);
        }
        self.hold_everything(stage);
    }

    /// Starts an empty pool at `x`, and lists its first members.
    fn hold_everything(&mut self, stage: &mut Stage<'_, '_, '_, '_>) {
        let (instance, point) = (&*stage.instance, &mut *stage.point);
        self.pool.clear();
        let (mut rows, mut movable, mut distance) = (0, 0, 0.0_f64);
        for j in instance.constraints() {
            let (value, lower, upper) = (point.value[j], instance.lower[j], instance.upper[j]);
            let excess = (lower - value).max(value - upper);
            point.state[j] = match j < instance.n {
                true if excess == 0.0 => instance.held_state(j, value == lower),
                false if excess > instance.tolerance[j] => {
                    distance = distance.max(excess * instance.weight[j]);
                    if value < lower { State::BelowLower } else { State::AboveUpper }
                }
                _ => State::Inactive,
            };
            movable += usize::from(j < instance.n && lower < upper);
            rows += usize::from(j >= instance.n && excess.is_finite());
        }
        self.eligible = movable + rows;
        let least = RESOLVED_TOLERANCES * instance.options.feasibility_tolerance;
        let size = kernels::largest(self.x) + distance + least;
        if self.penalty == 0.0 {
            let pull = kernels::norm(self.gradient) + instance.quadratic.size() * distance;
            self.penalty = FIRST_PRICE * if pull > 0.0 { pull } else { 1.0 };
        }
        for j in instance.first_row()..instance.len() {
            point.multiplier[j] = match point.state[j] {
                State::BelowLower => self.penalty * instance.weight[j],
                State::AboveUpper => -self.penalty * instance.weight[j],
                _ => 0.0,
            };
        }
        self.pool.scales = Scales::new(instance, size, self.resolution);
        self.balance(stage, false);
        self.survey(stage);
        let instance = &*stage.instance;
        for j in instance.first_row()..instance.first_row() + instance.m {
            self.candidates[self.waiting] = j;
            self.waiting +=
                usize::from(instance.lower[j].is_finite() | instance.upper[j].is_finite());
        }
    }

    /// Sets the variables' multipliers to what the rows' leave of the gradient.
    fn balance(&mut self, stage: &mut Stage<'_, '_, '_, '_>, accurately: bool) {
        let multiplier = &mut *stage.point.multiplier;
        multiplier[..self.x.len()].fill(0.0);
        self.product.copy_from_slice(self.gradient);
        stage.instance.subtract_normals(multiplier, self.product, accurately);
        multiplier[..self.x.len()].copy_from_slice(self.product);
    }

    /// Lists the variables that should join the pool, from the point's multipliers.
    fn survey(&mut self, stage: &Stage<'_, '_, '_, '_>) {
        let (instance, point) = (&*stage.instance, &*stage.point);
        let is_first = self.pool.slots() == 0;
        let least = match is_first && self.eligible <= FEW_CONSTRAINTS {
            true => f64::NEG_INFINITY,
            false => self.pool.scales.force,
        };
        let mut inside = 0;
        self.waiting = 0;
        for j in 0..instance.n {
            let (state, y) = (point.state[j], point.multiplier[j]);
            self.scores[j] = match state {
                State::AtLower => -y,
                State::AtUpper => y,
                State::Equality => f64::NEG_INFINITY,
                _ => f64::INFINITY,
            };
            self.candidates[self.waiting] = j;
            self.waiting += usize::from((self.scores[j] > least) & (self.pool.is_pooled[j] == 0));
            inside += usize::from(state == State::Inactive);
        }
        if least >= 0.0 {
            let count = if is_first { inside + self.batch } else { self.batch };
            self.waiting = choose_best(&mut self.candidates[..self.waiting], self.scores, count);
        }
    }

    fn admit(&mut self, stage: &mut Stage<'_, '_, '_, '_>) {
        let (instance, slots) = (&mut *stage.instance, self.pool.slots());
        let few = if self.pool.room() < self.waiting { 0 } else { slots / 4 + 2 * LANES };
        if few < slots {
            self.pool.purge(instance, instance.n, few);
        }
        let newcomers = &self.candidates[..std::mem::take(&mut self.waiting)];
        if newcomers.is_empty() {
            return;
        }
        let (n, first) = (instance.n, self.pool.slots());
        instance.quadratic.columns(newcomers.iter().copied().filter(|&j| j < n));
        let (instance, size) = (&*instance, instance.quadratic.size());
        // Where the columns seen so far are zero, any scale will do.
        let size = if size > 0.0 { size } else { 1.0 };
        let hessian = instance.quadratic.known_columns();
        self.pool.admit(
            (instance, stage.point),
            newcomers,
            |rows, members| rows.gather_saddle(first / LANES, (hessian, &instance.a, n), members),
            |weight, _| (size * weight * weight).recip(),
        );
    }

    /// Pivots until the pool is optimal (true), or it is time to look outside.
    fn pivot(&mut self, instance: &Instance<'_, '_>) -> Result<bool, Stuck> {
        for _ in 0..self.pool.slots() / 2 + 16 * LANES {
            let Some((slot, _)) = self.pool.price(Side::Multipliers) else {
                // Only refinement leaves values outside their limits, and only just.
                match self.pool.price(Side::Values) {
                    Some((slot, _)) if self.pool.state(slot) == State::Inactive => {
                        self.pool.drive(instance, slot)?
                    }
                    Some(_) => return Err(Stuck),
                    None if self.release_curved(instance) => {}
                    None => return Ok(true),
                }
                continue;
            };
            self.pool.drive(instance, slot)?;
        }
        Ok(false)
    }

    /// Releases the variables that stand at their best by chance. False if there are none.
    fn release_curved(&mut self, instance: &Instance<'_, '_>) -> bool {
        (0..self.pool.slots()).fold(false, |any, slot| {
            let is_temporary = self.pool.state(slot) == State::TemporarilyFixed;
            any | (is_temporary && self.pool.force(instance, slot, true, CLEAR_CURVATURE))
        })
    }

    /// Brings `x` and the gradient up to the point.
    fn follow(&mut self, stage: &mut Stage<'_, '_, '_, '_>) {
        kernels::axpy(self.x, -1.0, stage.point.x());
        stage.instance.quadratic.multiply(self.x, self.product);
        kernels::axpy(self.gradient, -1.0, self.product);
        self.x.copy_from_slice(stage.point.x());
    }

    fn is_charging(&self) -> bool {
        (0..self.pool.slots())
            .any(|slot| matches!(self.pool.state(slot), State::BelowLower | State::AboveUpper))
    }
}

impl Pivoting for Descent<'_> {
    fn round(&mut self, stage: &mut Stage<'_, '_, '_, '_>) -> Round {
        self.admit(stage);
        let before = self.pool.tally.steps;
        let mut settled = self.pivot(stage.instance);
        self.pool.export(stage.point);
        let steps = self.pool.tally.steps - before;
        if matches!(settled, Ok(false)) && steps > self.pool.slots() / 2 + 8 * LANES {
            // A long run sheds its errors, lest it chase them.
            self.refine(stage, self.resolution, false);
            self.pool.export(stage.point);
        }
        if self.pool.tally.members < self.eligible {
            self.follow(stage);
            self.balance(stage, false);
            self.survey(stage);
        }
        settled = settled.map(|settled| settled && self.waiting == 0);
        if matches!(settled, Ok(true)) && self.is_charging() {
            settled = if self.raises < RAISES { Ok(false) } else { Err(Stuck) };
            (self.raises, self.penalty) = (self.raises + 1, self.penalty * RAISE);
            if settled.is_ok() {
                stage.point.clip(stage.instance);
                stage.instance.evaluate_rows(stage.point.value);
                self.follow(stage);
                self.hold_everything(stage);
            }
        }
        Round { steps, settled }
    }

    fn refine(&mut self, stage: &mut Stage<'_, '_, '_, '_>, resolution: f64, accurately: bool) {
        self.resolution = resolution;
        self.pool.export(stage.point);
        self.x.copy_from_slice(stage.point.x());
        stage.instance.quadratic.gradient(stage.instance.c, self.x, self.gradient, accurately);
        self.balance(stage, accurately);
        stage.instance.evaluate_rows(stage.point.value);
        self.pool.scales = Scales::new(stage.instance, kernels::largest(self.x), resolution);
        self.pool.synchronize(stage.instance, stage.point, self.change);
    }

    /// A loose variable's element of `T` is one of the inverse reduced Hessian, so it shows any
    /// direction that is nearly flat.
    fn is_strong(&self, stage: &Stage<'_, '_, '_, '_>) -> bool {
        let is_curved = |(slot, j): (usize, usize)| match self.pool.state(slot) {
            State::Inactive if j < stage.instance.n => {
                self.pool.relative_pivot(slot).abs() * CLEAR_CURVATURE < 1.0
            }
            state => state != State::TemporarilyFixed,
        };
        self.pool.members().all(is_curved) && stage.is_strictly_complementary()
    }

    fn has_checkpoints(&self) -> bool {
        false
    }

    fn may_hand_over(&self, found: &Findings) -> bool {
        self.ceiling
            .is_none_or(|start| found.feasible && found.objective <= start + NOISE * start.abs())
    }
}
