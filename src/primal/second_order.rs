//! What a stationary point is. Only two kinds of direction can spoil a strong minimum: the
//! artificial ones, and the edges that release a *weak* constraint, one with a zero multiplier.
//! Each is tried, alone and together with the artificial directions that it is coupled to.
//! Trying weak constraints together is NP-hard (Pardalos and Schnitger, Oper. Res. Lett. 7, 1988).

use super::direction::Direction;
use super::multipliers::{Pursuit, shared_terms};
use super::rank::Triage;
use super::{Plan, Primal};
use crate::active_set::Curvature;
use crate::linalg::kernels;
use crate::model::{Change, ConstraintState as State, Status};
use crate::states::wrong_sign;
use crate::tolerance::{CRASH_DEPENDENCE, LEVEL_SLOPE, NOISE, PROVING_SLOPES};

impl Primal<'_, '_, '_, '_> {
    /// At a fresh stationary point, finds a way down or gives the verdict.
    pub(super) fn examine(&mut self) -> Plan {
        if let Some(plan) = self.settle_artificials() {
            return plan;
        }
        let weak = self.list_weak();
        if weak == 0 && self.basis.artificial().is_empty() {
            return Plan::Finish(Status::Optimal);
        }
        if self.hold_equalities() {
            return self.confirm();
        }
        let convex = self.instance.quadratic.is_convex(&mut self.spare);
        // Far out, the gradient's rounding error could cover a slope that proves a ray.
        let least_proof = PROVING_SLOPES[1] * kernels::largest(self.instance.c);
        let is_blind =
            convex && least_proof > 0.0 && LEVEL_SLOPE * kernels::largest(self.terms) > least_proof;
        self.instance.quadratic.is_exact |= is_blind;
        let mut level = false;
        for column in self.basis.artificial() {
            if (convex && level && !is_blind) || (self.instance.halt)() {
                break;
            }
            self.basis.lead_with_column(column);
            let direction = self.conjugate_leading();
            self.instance.evaluate_rows(self.rate);
            if is_blind && let Some(slope) = self.hidden_slope(&direction) {
                let direction = Direction { slope, ..direction };
                let downhill = if slope > 0.0 { self.reverse(&direction) } else { direction };
                return self.unless_limited(|_| Plan::Follow(downhill));
            }
            let is_open = [1.0, -1.0].iter().any(|&sign| self.is_open(sign, direction.length));
            if !is_open && !convex && self.hold_blocker(direction.length) {
                return self.confirm();
            }
            // What is still artificial though it has some curvature is faint.
            level |= is_open && (direction.curvature.value() > 0.0 || self.is_level(&direction));
            if let Some(downhill) = (!convex).then(|| self.coupled(&direction)).flatten() {
                return self.escape(downhill);
            }
        }
        for k in 0..weak {
            let is_settled =
                convex && level && !is_blind && self.instance.quadratic.factor().is_none();
            if is_settled || (self.instance.halt)() {
                break;
            }
            let j = self.list[k];
            let direction = self.edge(j);
            level |= self.is_level(&direction) && self.is_open(1.0, direction.length);
            let curves_down = !convex && matches!(direction.curvature, Curvature::Negative(_));
            if curves_down && self.hold_blocker(direction.length) {
                return self.confirm();
            }
            let downhill = match is_blind.then(|| self.hidden_slope(&direction)).flatten() {
                Some(slope) if slope < 0.0 => Some(Direction { slope, ..direction }),
                _ => self.way_down(direction, convex),
            };
            if let Some(mut downhill) = downhill {
                downhill.stays_stationary = [false; 2];
                return self.unless_limited(|primal| {
                    primal.release(j, State::Inactive);
                    Plan::Follow(downhill)
                });
            }
        }
        let status = match (convex, level) {
            (true, true) => Status::WeakMinimum,
            (true, false) => Status::Optimal,
            (false, false) if self.is_definite_without(weak) => Status::Optimal,
            (false, _) => Status::DeadPoint,
        };
        if status == Status::WeakMinimum || (status == Status::DeadPoint && (level || weak == 0)) {
            for j in self.basis.artificial().filter_map(|column| self.basis.lone_variable(column)) {
                self.point.state[j] = State::TemporarilyFixed;
            }
        }
        Plan::Finish(status)
    }

    /// Makes each artificial direction curved, or follows it down. `None` if they are all flat.
    fn settle_artificials(&mut self) -> Option<Plan> {
        if self.instance.quadratic.is_zero() {
            return None;
        }
        let curved = self.basis.curved();
        for column in self.basis.artificial().take_while(|_| !(self.instance.halt)()) {
            self.basis.lead_with_column(column);
            let direction = self.conjugate_leading();
            match (direction.curvature, self.triage(&direction)) {
                (_, Triage::Refactored) => return Some(self.confirm()),
                (Curvature::Negative(_), _) => return Some(self.escape(direction)),
                (Curvature::Positive(_), Triage::Regular) if !self.make_curved(&direction) => {
                    return Some(Plan::Finish(Status::DegreesOfFreedomLimit));
                }
                _ => {}
            }
        }
        (self.basis.curved() != curved).then(|| self.confirm())
    }

    /// Follows negative curvature in the null space, to the side that is downhill or else open.
    fn escape(&mut self, mut direction: Direction) -> Plan {
        self.instance.evaluate_rows(self.rate);
        let is_sloped = direction.slope.abs() > self.level_slope(&direction);
        let turn =
            if is_sloped { direction.slope > 0.0 } else { !self.is_open(1.0, direction.length) };
        if turn {
            direction = self.reverse(&direction);
        }
        self.event.dropped = Some(Change::Artificial);
        self.unless_limited(|_| Plan::Follow(direction))
    }

    /// Holds a constraint that is on its bound and blocks the present direction, if one is
    /// independent of the working set: only the directions that keep it matter.
    fn hold_blocker(&mut self, length: f64) -> bool {
        self.instance.constraints().any(|j| {
            let is_held = self.blocks_at_once(j, 1.0, length)
                && self.add_to_basis(j, CRASH_DEPENDENCE / self.instance.weight[j]);
            if is_held {
                self.set_state(j, self.instance.held_state(j, self.rate[j] < 0.0));
            }
            is_held
        })
    }

    /// Holds the equalities that are met by chance, which would block each direction that is tried.
    fn hold_equalities(&mut self) -> bool {
        let mut any = false;
        for j in self.instance.constraints() {
            let is_equality = self.instance.lower[j] == self.instance.upper[j];
            if is_equality
                && self.point.state[j] == State::Inactive
                && self.add_to_basis(j, CRASH_DEPENDENCE / self.instance.weight[j])
            {
                self.set_state(j, State::Equality);
                any = true;
            }
        }
        any
    }

    /// Lists the weak constraints, and returns their number.
    fn list_weak(&mut self) -> usize {
        let shared = shared_terms(self.terms, self.point.state);
        let mut count = 0;
        for j in self.instance.constraints() {
            let state = self.point.state[j];
            let terms = if j < self.instance.n {
                shared + self.terms[j]
            } else {
                shared * self.instance.weight[j]
            };
            if matches!(state, State::AtLower | State::AtUpper)
                && wrong_sign(state, self.point.multiplier[j]) >= -LEVEL_SLOPE * terms
            {
                self.list[count] = j;
                count += 1;
            }
        }
        count
    }

    /// The conjugate direction that leaves constraint `j` and keeps the rest of the working set.
    fn edge(&mut self, j: usize) -> Direction {
        let inward = if self.point.state[j] == State::AtLower { 1.0 } else { -1.0 };
        let first_row = self.instance.first_row();
        self.clear_direction();
        for (change, &row) in self.components.iter_mut().zip(self.basis.rows()) {
            *change = inward
                * if j < first_row {
                    -self.instance.a[(row, j)]
                } else {
                    f64::from(first_row + row == j)
                };
        }
        if j < first_row {
            self.rate[j] = inward;
        }
        self.basis.move_rows(self.rate, self.components);
        let direction = self.conjugate();
        self.instance.evaluate_rows(self.rate);
        direction
    }

    /// The terms of the slope along the present direction, which has this `length` and `curvature`.
    pub(super) fn slope_terms(&mut self, length: f64, curvature: f64) -> f64 {
        if self.instance.quadratic.factor().is_none() {
            return self.gradient_terms(length);
        }
        self.instance.dual_terms(
            None,
            self.point.multiplier,
            &mut self.long_scratch[..self.instance.first_row()],
        );
        let linear = kernels::largest(&self.long_scratch[..self.instance.first_row()])
            + kernels::largest(self.instance.c);
        linear * length
            + self.instance.quadratic.factor_slope_terms(self.point.x(), length, curvature)
    }

    fn gradient_terms(&self, length: f64) -> f64 {
        let moving = self.terms.iter().zip(&*self.rate).filter(|(_, rate)| **rate != 0.0);
        length * moving.fold(0.0, |most, (&terms, _)| terms.max(most))
    }

    fn level_slope(&self, direction: &Direction) -> f64 {
        LEVEL_SLOPE * self.gradient_terms(direction.length)
    }

    /// Where a convex `H` is flat, the slope is that of `c` alone, which has no rounding error from
    /// `x`. `None` unless it is plainly not zero.
    fn hidden_slope(&mut self, direction: &Direction) -> Option<f64> {
        if direction.curvature != Curvature::Flat {
            return None;
        }
        let (share, c) = (self.proving_share(), &*self.instance.c);
        let slope = kernels::dot(c, &self.rate[..c.len()]);
        (slope.abs() > share * kernels::largest(c) * direction.length).then_some(slope)
    }

    fn is_level(&mut self, direction: &Direction) -> bool {
        self.is_faint_edge(direction)
            || direction.curvature == Curvature::Flat
                && direction.slope.abs() <= self.level_slope(direction)
    }

    /// The edge `direction`, or its coupling with artificial directions, if that leads down.
    fn way_down(&mut self, direction: Direction, convex: bool) -> Option<Direction> {
        let downhill = match direction.curvature {
            Curvature::Negative(_) if !convex && self.is_open(1.0, direction.length) => direction,
            _ if !convex => self.coupled(&direction)?,
            // A factor's slopes are exact enough to show what its multipliers cannot.
            Curvature::Positive(curvature) if self.instance.quadratic.factor().is_some() => {
                let noise = NOISE * self.slope_terms(direction.length, curvature);
                Some(direction).filter(|direction| {
                    direction.slope < -noise
                        && self.pursuit != Pursuit::Lenient
                        && !self.is_faint_edge(direction)
                })?
            }
            _ => return None,
        };
        self.instance.evaluate_rows(self.rate);
        (downhill.slope <= self.level_slope(&downhill) && self.is_open(1.0, downhill.length))
            .then_some(downhill)
    }

    /// The artificial directions are flat, so if `Hp` has a part in them, adding enough of that
    /// part to `p` makes the curvature negative.
    fn coupled(&mut self, direction: &Direction) -> Option<Direction> {
        let artificial = self.basis.artificial();
        self.basis.project(self.product, artificial.clone(), self.components);
        let parts = &self.components[artificial.clone()];
        let strength = parts.iter().map(|part| part * part).sum::<f64>().sqrt();
        if strength <= NOISE.sqrt() * self.instance.quadratic.size() * direction.length {
            return None;
        }
        let start = self.basis.curved().end;
        let full = direction.curvature.value().max(0.0) / strength + direction.length;
        self.basis.expand(self.rate, -full / strength, start, parts);
        let combined = self.conjugate();
        matches!(combined.curvature, Curvature::Negative(_)).then_some(combined)
    }

    /// Whether the curvature is positive on all that the first `weak` listed constraints and the
    /// artificial ones hold, which suffices for a strong minimum. Spoils the basis.
    fn is_definite_without(&mut self, weak: usize) -> bool {
        self.basis.artificial().is_empty()
            && (0..weak).all(|k| {
                self.release_from_basis(self.list[k]);
                let direction = self.conjugate_leading();
                self.make_curved(&direction) && !(self.instance.halt)()
            })
    }
}
