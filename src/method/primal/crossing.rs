//! Constraints that have a [price](super::phase::Prices): the soft rows, or all in the search for the
//! least sum of violations. Along a direction, the objective is then piecewise quadratic. At each
//! *breakpoint*, where a constraint with the rate `r` passes a bound,
//!
//! ```text
//! the slope rises by l₁|r|,     and the curvature changes by ±l₂r²
//! ```
//!
//! A step crosses breakpoints for as long as the objective falls (Barrodale and Roberts, SIAM J. Numer.
//! Anal. 10, 1973; Conn, SIAM J. Numer. Anal. 13, 1976). Invariant: the gradient and `R` are those of
//! the pieces that the states name.

use bytemuck::{Pod, Zeroable};

use super::direction::Direction;
use super::face::Face;
use crate::model::ConstraintState as State;
use crate::state::Penalty;
use crate::states::{is_violated, violated_side};
use crate::tolerance::{DIVERGENCE, DRIFT, DUAL_ROUNDING, LEAST_PIVOT};

/// The breakpoints that are sorted at first. Most steps end among them.
const FIRST_SORTED: usize = 16;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Breakpoint {
    step: f64,
    constraint: u64,
}

/// Steps that end between breakpoints can zigzag for ever. So only a limited number may cross any before `x` is
/// next stationary on a face; the rest stop at the first, and then no face and pieces recur.
pub struct Patience {
    left: usize,
    full: usize,
}

impl Patience {
    const LEAST: usize = 2;

    pub fn new(variables: usize) -> Self {
        let full = 12 + variables / 2;
        Self { left: full, full }
    }

    pub fn is_left(&self) -> bool {
        self.left > 0
    }

    /// Counts a step that has crossed breakpoints, and has added no constraint.
    pub fn spend(&mut self) {
        self.left = self.left.saturating_sub(1);
    }

    /// `x` is stationary. Patience that has run out once is shorter from then on.
    pub fn renew(&mut self) {
        if self.left == 0 {
            self.full = (self.full / 2).max(Self::LEAST);
        }
        self.left = self.full;
    }
}

/// The objective's derivatives at some step.
#[derive(Clone, Copy)]
struct Model {
    step: f64,
    slope: f64,
    curvature: f64,
    /// The step to its minimum.
    natural_step: f64,
}

/// Gives the constraints that a step along `direction` should cross the limits of their new pieces.
/// Returns the natural step on those. The ratio test then ends the step, and [`Face::commit`] follows it.
pub fn cross(face: &mut Face, (direction, rates): (&Direction, &[f64])) -> f64 {
    let mut scratch = std::mem::take(&mut face.scratch);
    let breakpoints = scratch.borrow().take(2 * (face.instance.n + face.instance.m));
    let (count, longest) = list(face, (direction, rates), breakpoints);
    let natural_step = walk(face, (direction, rates), &mut breakpoints[..count], longest);
    face.scratch = scratch;
    natural_step
}

/// Returns how many breakpoints it has listed, and the step to the first constraint without a price.
fn list(
    face: &Face,
    (direction, rates): (&Direction, &[f64]),
    breakpoints: &mut [Breakpoint],
) -> (usize, f64) {
    let (instance, ranges, mut count, mut longest) =
        (&*face.instance, face.ranges(), 0, f64::INFINITY);
    for j in instance.constraints() {
        let (rate, room) = (rates[j], ranges.room(j, rates[j]));
        if room == f64::INFINITY
            || rate.abs() * instance.weight[j] <= LEAST_PIVOT * direction.length
        {
            continue;
        }
        let step = room.max(0.0) / rate.abs();
        if face.price(j).is_none() {
            longest = longest.min(step);
        } else if step < longest {
            breakpoints[count] = Breakpoint { step, constraint: j as u64 };
            let far = (face.bounds.end(instance, j, rate < 0.0) - face.point.value[j]) / rate;
            breakpoints[count + 1] = Breakpoint { step: far.max(0.0), constraint: j as u64 };
            count += 1 + usize::from(is_violated(face.point.state[j]) && far < longest);
        }
    }
    (count, longest)
}

fn walk(
    face: &mut Face,
    (direction, rates): (&Direction, &[f64]),
    breakpoints: &mut [Breakpoint],
    longest: f64,
) -> f64 {
    let &Direction { slope, natural_step, .. } = direction;
    let mut model =
        Model { step: 0.0, slope, curvature: direction.curvature.value(), natural_step };
    let (mut terms, mut sorted, mut last, mut end) = (model.curvature.abs(), 0, None, longest);
    // Another direction will meet a constraint that this one all but runs along.
    let size = face.instance.resolved_size(face.point.x()) / direction.length;
    let is_remote = |step: f64, model: &Model| step >= DIVERGENCE * model.step.max(size);
    for k in 0..breakpoints.len() {
        if k == sorted {
            sorted = sort_further(breakpoints, sorted);
        }
        let (step, j) = (breakpoints[k].step, breakpoints[k].constraint as usize);
        let (old, rate) = (face.bounds.piece(face.instance, j), rates[j]);
        let Penalty { linear, quadratic } = face.price(j).unwrap_or(Penalty::NONE);
        let slope = model.slope + (step - model.step) * model.curvature + linear * rate.abs();
        let is_too_far =
            step >= longest.min(model.natural_step) || (k > 0 && is_remote(step, &model));
        if is_too_far || slope >= DRIFT * direction.slope {
            end = end.min(step);
            break;
        }
        let (new, change) = match is_violated(old) {
            true => (State::Inactive, -quadratic * rate * rate),
            false if rate < 0.0 => (State::BelowLower, quadratic * rate * rate),
            false => (State::AboveUpper, quadratic * rate * rate),
        };
        face.bounds.set_limits(face.instance, j, new);
        (last, terms) = (Some((j, old, model.natural_step)), terms + change.abs());
        let curvature =
            Some(model.curvature + change).filter(|it| it.abs() > DUAL_ROUNDING * terms);
        let curvature = curvature.unwrap_or(0.0);
        let natural_step = if curvature > 0.0 { step - slope / curvature } else { f64::INFINITY };
        model = Model { step, slope, curvature, natural_step };
    }
    // A ray must begin at `x`, so the step ends at the last breakpoint.
    if let Some((j, old, natural_step)) = last
        && is_remote(end.min(model.natural_step), &model)
    {
        face.bounds.set_limits(face.instance, j, old);
        return natural_step;
    }
    model.natural_step
}

/// Puts the next few `breakpoints` in order, after those that are `sorted`. Returns how many then are.
fn sort_further(breakpoints: &mut [Breakpoint], sorted: usize) -> usize {
    let (rest, by_step) =
        (&mut breakpoints[sorted..], |a: &Breakpoint, b: &Breakpoint| a.step.total_cmp(&b.step));
    let count = (FIRST_SORTED + 3 * sorted).min(rest.len());
    rest.select_nth_unstable_by(count - 1, by_step);
    rest[..count].sort_unstable_by(by_step);
    sorted + count
}

impl Face<'_, '_, '_> {
    /// What it now costs to violate constraint `j`, if that is allowed.
    #[inline(always)]
    pub fn price(&self, j: usize) -> Option<Penalty> {
        self.bounds.prices.of(self.instance, j)
    }

    /// After a step, gives the constraints that it has crossed their new states. False if there are none.
    pub fn commit(&mut self) -> bool {
        let mut any = false;
        // Curvature is added before any is taken away, so that `R` stays definite if it can.
        for is_entering in [true, false] {
            for j in self.instance.constraints() {
                let (old, new) = (self.point.state[j], self.bounds.piece(self.instance, j));
                if old == new || old.is_active() || is_violated(new) != is_entering {
                    continue;
                }
                let Some(price) = self.price(j) else { continue };
                self.charge(j, old, new);
                (self.point.state[j], any) = (new, true);
                let stiffness =
                    price.quadratic * (f64::from(is_entering) - f64::from(is_violated(old)));
                if stiffness != 0.0 && !self.has_stale_curvature {
                    self.has_stale_curvature = !self.kkt.stiffen(self.instance, j, stiffness);
                    self.is_downdated |= stiffness < 0.0;
                }
            }
        }
        any
    }

    /// Changes the gradient and the objective, as constraint `j` goes from the `old` state to the `new`.
    pub fn charge(&mut self, j: usize, old: State, new: State) {
        let Some(price) = self.price(j).filter(|_| is_violated(old) || is_violated(new)) else {
            return;
        };
        let [before, after] = [old, new].map(|state| match is_violated(state) {
            true => {
                let violation = self.instance.violation(j, state, self.point.value[j]);
                (violated_side(state) * price.slope(violation), price.cost(violation))
            }
            false => (0.0, 0.0),
        });
        self.instance.add_normal(j, before.0 - after.0, self.point.gradient);
        self.objective += after.1 - before.1;
    }

    /// Takes back those violated constraints for which `is_met` holds: they have never left their bounds.
    /// False if there are none.
    pub fn reclaim(&mut self, is_met: impl Fn(&Self, usize) -> bool) -> bool {
        let mut any = false;
        for j in self.instance.constraints() {
            let state = self.point.state[j];
            if is_violated(state) && is_met(self, j) {
                any = true;
                if !self.add(j, state == State::BelowLower, LEAST_PIVOT) {
                    self.set_state(j, State::Inactive);
                }
            }
        }
        any
    }
}
