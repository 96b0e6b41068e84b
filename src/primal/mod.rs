//! The two-phase, inertia-controlling primal active-set method of Gill, Murray, Saunders and
//! Wright (SIAM Review 33, 1991). It handles every problem, and the other methods fall back on it.
//!
//! Phase 1 minimizes the sum of violations, and phase 2 the objective. Both keep these invariants:
//!
//! - the constraints in the working set are independent, and on their bounds to within tolerance;
//! - a satisfied constraint stays satisfied;
//! - the curvature is positive on the directions that a Newton step searches. Any other direction
//!   is *artificial*: it is held until its slope or its curvature gives a reason to follow it.
//!
//! A verdict is given only at a *fresh* point: one where, since the last step, `x` was put exactly
//! on the working set and everything that is otherwise updated was computed anew.

mod crash;
mod direction;
mod feasibility;
mod multipliers;
mod rank;
mod ratio_test;
mod ray;
mod reset;
mod second_order;
mod watch;

use crate::active_set::{Curvature, Instance, Point, Progress};
use crate::factor::Basis;
use crate::linalg::{Arena, Columns, blocked, kernels};
use crate::model::{Change, ConstraintState as State, Iteration, Phase, Status};
use crate::tolerance::{BEYOND_START, NOISE, faint_curvature};
pub use crash::Launch;
use direction::Direction;
use multipliers::Pursuit;
use ratio_test::{Expand, Step};

/// Setbacks to rounding error that are tolerated before the method gives up.
const MOST_SETBACKS: usize = 40;

struct Primal<'a, 'w, 'p, 'o> {
    instance: &'a mut Instance<'w, 'p>,
    point: &'a mut Point<'w>,
    progress: &'a mut Progress<'w, 'o>,
    basis: Basis<'a>,
    phase: Phase,
    objective: f64,
    violated: usize,
    fresh: bool,
    /// Whether `x` minimizes the objective over the curved directions.
    stationary: bool,
    /// Whether the next Newton step is worth taking, however small the reduced gradient.
    newton_pays: bool,
    /// Whether a step has gone back into what it released, and `x` has not been stationary since.
    has_bounced: bool,
    /// Whether phase 1 may give up a satisfied constraint.
    elastic: bool,
    /// Whether `R` has been formed anew since the working set changed.
    is_rank_revealed: bool,
    /// The share of its terms below which a factor's curvature is faint.
    faint: f64,
    /// A slope of the artificial directions that is not followed, until the working set changes.
    overlooked: f64,
    overlooked_rays: usize,
    /// The longest distance that counts as being on a bound, whatever the tolerance.
    resolution: Option<f64>,
    /// The share of its terms by which a constraint may be violated beyond its tolerance.
    rounding: f64,
    pursuit: Pursuit,
    expand: Expand,
    setbacks: usize,
    confirmations: usize,
    /// The Newton steps that have not arrived, since `R` was formed.
    mismatches: usize,
    /// The constraint that was released since the last step, and the state that it had.
    released: Option<(usize, State)>,
    /// The event being put together for the observer.
    event: Iteration<'static>,

    // Over all constraints:
    /// Added to both bounds, where only the tolerance makes the problem feasible.
    shift: &'a mut [f64],
    /// The limits that a step must respect; infinite for a bound that is held or violated.
    floor: &'a mut [f64],
    ceiling: &'a mut [f64],
    /// The feasibility tolerance, with rounding error.
    allowance: &'a mut [f64],
    /// The multipliers that count as zero.
    negligible: &'a mut [f64],
    /// The search direction `p`, then `Ap`.
    rate: &'a mut [f64],
    long_scratch: &'a mut [f64],
    list: &'a mut [usize],

    // Over the variables:
    /// Where this run began.
    origin: &'a mut [f64],
    /// `Hp`.
    product: &'a mut [f64],
    /// The magnitudes that go into the gradient of the Lagrangian.
    terms: &'a mut [f64],
    /// That gradient, without the bounds' multipliers.
    residual: &'a mut [f64],
    /// The row that the last conjugate direction would add to `R`.
    coupling: &'a mut [f64],
    components: &'a mut [f64],
    spare: Columns<'a>,
    blocked_scratch: &'a mut [f64],
}

/// What to do next at the current point.
enum Plan {
    Follow(Direction),
    /// Something changed that took no step.
    Reconsider,
    Finish(Status),
}

/// Minimizes from `point`, and leaves the result there. `arena` keeps the factors.
pub fn solve<'w>(
    instance: &mut Instance<'w, '_>,
    point: &mut Point<'w>,
    progress: &mut Progress<'w, '_>,
    mut arena: Arena<'_>,
    launch: Launch,
) -> Status {
    let (n, len, arena) = (instance.n, instance.len(), &mut arena.borrow());
    let (mut basis, clock) = (Basis::carve(arena, n, instance.m), progress.clock);
    if clock.is_alert && launch != Launch::Factored {
        basis.map_pages(instance.halt);
    }
    if let Some(status) = clock.ending().filter(|_| clock.has_halted()) {
        return status;
    }
    progress.methods.push(crate::model::Algorithm::Primal);
    instance.quadratic.is_exact = false;
    let [shift, floor, ceiling, allowance, negligible, rate, long_scratch] = arena.zeros(len);
    let [origin, product, terms, residual, coupling, components] = arena.zeros(n);
    let mut primal = Primal {
        expand: Expand::new(instance.options),
        faint: faint_curvature(instance.options),
        instance,
        point,
        progress,
        basis,
        phase: Phase::Feasibility,
        objective: 0.0,
        violated: 0,
        fresh: false,
        stationary: false,
        newton_pays: false,
        has_bounced: false,
        elastic: false,
        is_rank_revealed: false,
        overlooked: 0.0,
        overlooked_rays: 0,
        resolution: None,
        rounding: NOISE,
        pursuit: Pursuit::Tolerance,
        setbacks: 0,
        confirmations: 0,
        mismatches: 0,
        released: None,
        event: watch::blank_event(),
        shift,
        floor,
        ceiling,
        allowance,
        negligible,
        rate,
        long_scratch,
        origin,
        product,
        terms,
        residual,
        coupling,
        components,
        list: arena.take(len),
        blocked_scratch: arena.take(blocked::scratch_len(n)),
        spare: arena.matrix(n, n),
    };
    primal.launch(launch);
    let status = primal.iterate();
    if !status.is_solved() && !matches!(status, Status::Infeasible | Status::Unbounded) {
        primal.compute_multipliers();
    } else if status.is_solved() {
        primal.polish_multipliers();
    }
    status
}

impl Primal<'_, '_, '_, '_> {
    fn iterate(&mut self) -> Status {
        // Whatever limits the caller sets, a cycle that only rounding error sustains must end.
        let constraints = self.instance.n + self.instance.m;
        let patience = self.progress.iterations + 10_000 + 200 * constraints;
        loop {
            let plan = if (self.instance.halt)() { Plan::Reconsider } else { self.plan() };
            if let Some(status) = self.progress.interruption(self.instance) {
                return status;
            }
            let finish = match plan {
                Plan::Follow(direction) => self.follow(direction),
                Plan::Reconsider => None,
                Plan::Finish(status) => Some(status),
            };
            if let Some(status) = finish {
                return status;
            }
            if self.setbacks > MOST_SETBACKS
                || self.progress.iterations.max(self.confirmations) > patience
            {
                return Status::Inaccurate;
            }
        }
    }

    fn plan(&mut self) -> Plan {
        if self.phase == Phase::Optimality && !self.instance.has_objective {
            return if self.fresh { Plan::Finish(Status::Optimal) } else { self.confirm() };
        }
        let negligible_slope = self.negligible_slope();
        if !self.stationary {
            let least = if self.has_bounced { 0.0 } else { negligible_slope };
            if self.newton_pays || self.slope_in(self.basis.curved()) > least {
                return self.unless_limited(Self::newton_direction);
            }
            self.stationary = true;
        }
        if self.slope_in(self.unsearched()) > negligible_slope.max(self.overlooked) {
            return self.unless_limited(Self::descend_unsearched);
        }
        self.compute_multipliers();
        if let Some((constraint, state)) = self.price() {
            return self.unless_limited(|primal| {
                primal.release(constraint, state);
                Plan::Reconsider
            });
        }
        if !self.fresh {
            return self.confirm();
        }
        if self.tightens() {
            return self.confirm();
        }
        if self.pursue_further() {
            return Plan::Reconsider;
        }
        if self.phase == Phase::Feasibility { self.conclude_infeasible() } else { self.examine() }
    }

    /// Does what leads to a step, if the limits allow one more.
    fn unless_limited(&mut self, act: impl FnOnce(&mut Self) -> Plan) -> Plan {
        match self.progress.limit(self.phase) {
            None => act(self),
            Some(_) if !self.fresh => self.confirm(),
            Some(_) if self.abandon_pursuit() => Plan::Reconsider,
            Some(status) => Plan::Finish(status),
        }
    }

    /// One iteration: a step along `direction`, as far as the objective or a constraint allows.
    fn follow(&mut self, direction: Direction) -> Option<Status> {
        self.instance.evaluate_rows(self.rate);
        let Some(Step { length, blocker }) = self.choose_step(&direction) else {
            return self.conclude_unbounded(&direction);
        };
        if !(length * direction.length).is_finite() {
            return Some(Status::Inaccurate);
        }
        if !self.fresh && self.is_wild(&direction, length) {
            self.confirm();
            return None;
        }
        kernels::axpy(self.point.value, length, self.rate);
        (self.fresh, self.newton_pays, self.event.step) = (false, false, length);
        if let Some((constraint, state)) = blocker {
            self.hold(constraint, state);
        }
        // Only from a point that was not stationary can a step go back into what it released.
        let has_bounced = self.released.take().is_some_and(|released| Some(released) == blocker);
        if self.phase == Phase::Feasibility {
            self.note_satisfied();
        } else {
            self.objective +=
                length * (direction.slope + length * direction.curvature.value() / 2.0);
            if !self.instance.quadratic.is_zero() {
                kernels::axpy(self.point.gradient, length, self.product);
            }
            self.stationary =
                direction.stays_stationary[usize::from(blocker.is_some())] && !has_bounced;
            self.has_bounced = has_bounced || (self.has_bounced && blocker.is_some());
            if !matches!(direction.curvature, Curvature::Positive(_)) {
                self.event.last_pivot = direction.curvature.value();
            }
        }
        self.progress.count(self.phase);
        self.report();
        if self.phase == Phase::Feasibility && self.violated == 0 {
            self.enter_phase();
        }
        self.maintain();
        None
    }

    /// Whether a step of this `length` could lose many digits of the objective. Its slope must then
    /// be no error of an updated gradient, and the point that it leaves must be remembered.
    fn is_wild(&mut self, direction: &Direction, length: f64) -> bool {
        !self.is_linear()
            && (length * direction.length
                > BEYOND_START * self.instance.resolved_size(self.point.x())
                || (direction.curvature == Curvature::Flat && self.has_ill_conditioned_factor()))
    }

    /// Nothing ends the descent along `direction`.
    fn conclude_unbounded(&mut self, direction: &Direction) -> Option<Status> {
        if !self.fresh {
            self.confirm();
            return None;
        }
        let is_flat = direction.curvature == Curvature::Flat;
        if is_flat && self.become_lenient() {
            return None;
        }
        if self.phase == Phase::Optimality {
            if self.overlooks(direction) {
                // Other steps can creep along it for ever, so this must not happen too often.
                self.overlooked_rays += 1;
                let is_futile = self.overlooked_rays > self.instance.n + self.instance.m;
                return is_futile.then_some(Status::Inaccurate);
            }
            self.compute_multipliers();
            self.sharpen_ray(is_flat);
        }
        self.point.proof.copy_from_slice(self.rate);
        Some(if self.phase == Phase::Feasibility { Status::Inaccurate } else { Status::Unbounded })
    }

    fn set_state(&mut self, j: usize, state: State) {
        let (lower, upper) =
            (self.instance.lower[j] + self.shift[j], self.instance.upper[j] + self.shift[j]);
        let (no_floor, no_ceiling) = (f64::NEG_INFINITY, f64::INFINITY);
        (self.floor[j], self.ceiling[j]) = match state {
            State::Inactive | State::TemporarilyFixed => (lower, upper),
            State::BelowLower => (no_floor, upper),
            State::AboveUpper => (lower, no_ceiling),
            State::AtLower | State::AtUpper | State::Equality => (no_floor, no_ceiling),
        };
        self.point.state[j] = state;
    }

    /// The value at which an active constraint is held.
    fn held_value(&self, j: usize) -> f64 {
        self.instance.held_value(j, self.point.state[j]) + self.shift[j]
    }

    /// Adds the constraint that blocked a step, which makes it independent of the working set.
    fn hold(&mut self, j: usize, state: State) {
        if self.add_to_basis(j, 0.0) {
            self.set_state(j, state);
            self.event.added = Some(Change::Constraint(self.instance.callers_index(j), state));
        } else {
            self.setbacks += 1;
        }
    }

    /// Takes a constraint out of the working set. Its direction starts as an artificial one.
    fn release(&mut self, j: usize, state: State) {
        self.event.dropped =
            Some(Change::Constraint(self.instance.callers_index(j), self.point.state[j]));
        self.released = Some((j, self.point.state[j]));
        self.release_from_basis(j);
        self.set_state(j, state);
        self.point.multiplier[j] = 0.0;
        if state != State::Inactive {
            self.violated += 1;
            self.point.violation_gradient(self.instance, self.long_scratch);
        }
    }

    fn add_to_basis(&mut self, j: usize, least_pivot: f64) -> bool {
        (self.is_rank_revealed, self.overlooked) = (false, 0.0);
        match j.checked_sub(self.instance.first_row()) {
            Some(row) => self.basis.add_row(&self.instance.a, row, least_pivot),
            None => self.basis.fix(j, least_pivot),
        }
    }

    fn release_from_basis(&mut self, j: usize) {
        (self.is_rank_revealed, self.overlooked) = (false, 0.0);
        match j.checked_sub(self.instance.first_row()) {
            Some(row) => self.basis.release_row(row),
            None => self.basis.release_variable(&self.instance.a, j),
        }
    }
}
