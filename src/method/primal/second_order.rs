//! What a stationary point is. It is a strong minimizer if
//!
//! ```text
//! p'Hp > 0   for every feasible direction p with g'p = 0
//! ```
//!
//! (Contesse, Numer. Math. 34, 1980). Only two kinds of direction can spoil that: the artificial
//! ones, and the edges that leave a *weak* constraint, one whose multiplier is at a limit. Each is tried,
//! alone and together with the artificial directions that it is coupled to. Trying weak constraints
//! together is NP-hard (Pardalos and Schnitger, Oper. Res. Lett. 7, 1988). Invariant: `x` is refined,
//! and does not move.

use std::ops::ControlFlow::{self, Break, Continue};

use super::direction::{Direction, Search};
use super::face::Face;
use super::multipliers::{Multipliers, terms_of_each};
use super::rank::{Pivot, Rank};
use super::ray::proving_share;
use crate::linalg::kernels;
use crate::model::{ConstraintState as State, Status};
use crate::state::{Curvature, Penalty};
use crate::states::is_violated;
use crate::tolerance::{CRASH_DEPENDENCE, DUAL_ROUNDING, LEAST_PIVOT, NOISE, PROVING_SLOPES};

pub enum Finding {
    Verdict(Status),
    /// The working set or `R` has grown, so `x` must be refined again.
    Grown,
    /// The same, but `R` has been formed anew.
    Refactored,
    /// A way down, and the constraint that it leaves with its next state, unless that is an artificial one.
    Descent(Direction, Option<(usize, State)>),
}

/// The largest of the gradient's `terms` that `p` meets, times its `length`.
fn gradient_terms(terms: &[f64], p: &[f64], length: f64) -> f64 {
    let moving = terms.iter().zip(p).filter(|(_, p)| **p != 0.0);
    length * moving.fold(0.0, |most, (&terms, _)| terms.max(most))
}

/// The terms of the slope along `p`, where the gradient has these `terms`.
pub fn slope_terms(
    face: &mut Face,
    terms: &[f64],
    p: &[f64],
    (length, curvature): (f64, f64),
) -> f64 {
    let (is_stiff, instance) = (face.is_stiff(), &mut *face.instance);
    if instance.quadratic.factor().is_none() || is_stiff {
        return gradient_terms(terms, p, length);
    }
    let [of_rows] = face.scratch.borrow().vectors(instance.n);
    instance.dual_terms(None, face.point.multiplier, of_rows);
    (kernels::largest(of_rows) + kernels::largest(instance.c)) * length
        + instance.quadratic.factor_slope_terms(face.point.x(), length, curvature)
}

pub struct Examination<'e, 'a, 'w, 'p> {
    pub face: &'e mut Face<'a, 'w, 'p>,
    pub search: &'e mut Search<'a>,
    pub rank: &'e mut Rank,
    pub multipliers: &'e Multipliers<'a>,
}

impl Examination<'_, '_, '_, '_> {
    pub fn conclude(mut self) -> Finding {
        debug_assert!(self.face.is_refined);
        match self.try_directions() {
            Continue(status) => Finding::Verdict(status),
            Break(finding) => finding,
        }
    }

    fn try_directions(&mut self) -> ControlFlow<Finding, Status> {
        self.settle_artificials()?;
        let (multipliers, halt) = (self.multipliers, self.face.instance.halt);
        let terms_of = terms_of_each(multipliers.terms(), self.face.point.state, 0.0);
        let exits = |face: &Face, j: usize| {
            let least = DUAL_ROUNDING * terms_of(j, face.instance.weight[j]);
            face.instance.exits(j, (face.point.state[j], face.point.multiplier[j]), least)
        };
        let is_weak = |face: &Face, j: usize| exits(face, j).next().is_some();
        let has_weak = self.face.instance.constraints().any(|j| is_weak(self.face, j));
        if !has_weak && self.face.kkt.basis.artificial().is_empty() {
            return Continue(Status::Optimal);
        }
        self.add_equalities()?;
        let convex = self.face.kkt.is_convex(self.face.instance);
        // Far out, the gradient's rounding error could cover a slope that proves a ray.
        let least_proof = PROVING_SLOPES[1] * kernels::largest(self.face.instance.c);
        let is_noisy = convex
            && !self.face.instance.has_soft_rows()
            && least_proof > 0.0
            && DUAL_ROUNDING * kernels::largest(multipliers.terms()) > least_proof;
        self.face.instance.quadratic.is_exact |= is_noisy;
        let mut level = false;
        for column in self.face.kkt.basis.artificial() {
            if (convex && level && !is_noisy) || halt() {
                break;
            }
            level |= self.try_artificial(column, convex, is_noisy)?;
        }
        let needs_every_edge =
            !convex || is_noisy || self.face.instance.quadratic.factor().is_some();
        for j in self.face.instance.constraints() {
            for next in exits(self.face, j) {
                if (needs_every_edge || !level) && !halt() {
                    level |= self.try_edge((j, next), convex, is_noisy)?;
                }
            }
        }
        let status = match (convex, level) {
            (true, true) => Status::WeakMinimum,
            (true, false) => Status::Optimal,
            (false, false) if self.is_definite_without(is_weak) => Status::Optimal,
            (false, _) => Status::DeadPoint,
        };
        if status == Status::WeakMinimum || (status == Status::DeadPoint && (level || !has_weak)) {
            let basis = &self.face.kkt.basis;
            for j in basis.artificial().filter_map(|column| basis.lone_variable(column)) {
                self.face.point.state[j] = State::TemporarilyFixed;
            }
        }
        Continue(status)
    }

    /// Makes each artificial direction curved, or follows it down. Goes on if they are all flat.
    fn settle_artificials(&mut self) -> ControlFlow<Finding> {
        let (curved, halt) = (self.face.kkt.basis.curved(), self.face.instance.halt);
        let has_curvature = !self.face.is_linear();
        for column in self.face.kkt.basis.artificial().take_while(|_| has_curvature && !halt()) {
            self.face.kkt.basis.lead_with_column(column);
            let direction = self.search.first_artificial(self.face);
            match (direction.curvature, self.rank.classify(self.face, self.search.p(), &direction))
            {
                (_, Pivot::Refactored) => return Break(Finding::Refactored),
                (Curvature::Negative(_), _) => return self.escape(direction),
                (Curvature::Positive(_), Pivot::Regular)
                    if !self.search.make_curved(self.face, &direction) =>
                {
                    return Break(Finding::Verdict(Status::DegreesOfFreedomLimit));
                }
                _ => {}
            }
        }
        if self.face.kkt.basis.curved() == curved { Continue(()) } else { Break(Finding::Grown) }
    }

    /// Adds the equalities that are met by chance, which would block each direction that is tried.
    fn add_equalities(&mut self) -> ControlFlow<Finding> {
        let (face, mut any) = (&mut *self.face, false);
        for j in face.instance.constraints() {
            any |= face.instance.is_equality(j)
                && face.price(j) != Some(Penalty::NONE)
                && face.point.state[j] == State::Inactive
                && face.add(j, true, CRASH_DEPENDENCE);
        }
        if any { Break(Finding::Grown) } else { Continue(()) }
    }

    /// Goes on with whether the objective is level along the artificial direction `column`.
    fn try_artificial(
        &mut self,
        column: usize,
        convex: bool,
        is_noisy: bool,
    ) -> ControlFlow<Finding, bool> {
        self.face.kkt.basis.lead_with_column(column);
        let direction = self.search.first_artificial(self.face);
        if is_noisy && let Some(slope) = self.hidden_slope(&direction) {
            return Break(Finding::Descent(
                self.search.downhill(Direction { slope, ..direction }),
                None,
            ));
        }
        let is_open = self.is_open(&direction, &[1.0, -1.0]);
        if !is_open && !convex {
            self.add_blocker(&direction)?;
        }
        // What is still artificial though it has some curvature is below the cut.
        let level = is_open && (direction.is_curved() || self.is_level(&direction));
        if !convex && let Some(downhill) = self.search.coupled(self.face, &direction) {
            self.escape(downhill)?;
        }
        Continue(level)
    }

    /// Goes on with whether the objective is level along the edge that is this `exit`.
    fn try_edge(
        &mut self,
        exit: (usize, State),
        convex: bool,
        is_noisy: bool,
    ) -> ControlFlow<Finding, bool> {
        let direction = self.search.edge(self.face, exit);
        let level = self.is_level(&direction) && self.is_open(&direction, &[1.0]);
        if !convex && matches!(direction.curvature, Curvature::Negative(_)) {
            self.add_blocker(&direction)?;
        }
        let downhill = match is_noisy.then(|| self.hidden_slope(&direction)).flatten() {
            Some(slope) if slope < 0.0 => Some(Direction { slope, ..direction }),
            _ => self.way_down(direction, convex)?,
        };
        downhill.map_or(Continue(level), |it| {
            Break(Finding::Descent(Direction { arrives: false, ..it }, Some(exit)))
        })
    }

    /// Goes on with the edge `direction`, or its coupling with artificial directions, if that leads down.
    fn way_down(
        &mut self,
        direction: Direction,
        convex: bool,
    ) -> ControlFlow<Finding, Option<Direction>> {
        let downhill = match direction.curvature {
            Curvature::Negative(_) if !convex && self.is_open(&direction, &[1.0]) => direction,
            _ if !convex => {
                let Some(coupled) = self.search.coupled(self.face, &direction) else {
                    return Continue(None);
                };
                self.add_blocker(&coupled)?;
                coupled
            }
            // A factor's slopes are exact enough to show what its multipliers cannot.
            Curvature::Positive(curvature) if self.face.instance.quadratic.factor().is_some() => {
                let (p, sizes) = (self.search.p(), (direction.length, curvature));
                let falls = direction.slope
                    < -NOISE * slope_terms(self.face, self.multipliers.terms(), p, sizes)
                    && !self.multipliers.is_lenient()
                    && !self.rank.is_below_cut(self.face, p, &direction);
                if !falls {
                    return Continue(None);
                }
                direction
            }
            _ => return Continue(None),
        };
        let is_down = downhill.slope <= self.level_slope(&downhill);
        Continue((is_down && self.is_open(&downhill, &[1.0])).then_some(downhill))
    }

    /// Follows negative curvature in the null space, to the side that is downhill or else open.
    fn escape(&mut self, direction: Direction) -> ControlFlow<Finding> {
        let is_sloped = direction.slope.abs() > self.level_slope(&direction);
        let is_reversed =
            if is_sloped { direction.slope > 0.0 } else { !self.is_open(&direction, &[1.0]) };
        let direction = if is_reversed { self.search.reverse(&direction) } else { direction };
        Break(Finding::Descent(direction, None))
    }

    /// Whether `x` can move a real distance along `direction`, times one of the `signs`.
    fn is_open(&mut self, direction: &Direction, signs: &[f64]) -> bool {
        let (face, rates) = (&*self.face, self.search.rates(self.face));
        let blocks = |j: usize, sign| blocks_at_once(face, j, sign * rates[j], direction.length);
        signs.iter().any(|sign| !face.instance.constraints().any(|j| blocks(j, sign)))
    }

    /// Adds a constraint that blocks `direction` at once, if one is independent of the working set:
    /// only the directions that keep it matter.
    fn add_blocker(&mut self, direction: &Direction) -> ControlFlow<Finding> {
        let (rates, face) = (self.search.rates(self.face), &mut *self.face);
        let is_added = face.instance.constraints().any(|j| {
            blocks_at_once(face, j, rates[j], direction.length)
                && face.add(
                    j,
                    (rates[j] < 0.0) != is_violated(face.point.state[j]),
                    CRASH_DEPENDENCE,
                )
        });
        if is_added { Break(Finding::Grown) } else { Continue(()) }
    }

    fn level_slope(&self, direction: &Direction) -> f64 {
        DUAL_ROUNDING * gradient_terms(self.multipliers.terms(), self.search.p(), direction.length)
    }

    fn is_level(&mut self, direction: &Direction) -> bool {
        self.rank.is_below_cut(self.face, self.search.p(), direction)
            || (direction.curvature == Curvature::Flat
                && direction.slope.abs() <= self.level_slope(direction))
    }

    /// Where a convex `H` is flat, the slope is that of `c` alone, which has no rounding error from
    /// `x`. `None` unless it is plainly not zero.
    fn hidden_slope(&mut self, direction: &Direction) -> Option<f64> {
        if direction.curvature != Curvature::Flat {
            return None;
        }
        let (share, c) = (proving_share(self.face, self.search), &*self.face.instance.c);
        let slope = kernels::dot(c, self.search.p());
        (slope.abs() > share * kernels::largest(c) * direction.length).then_some(slope)
    }

    /// Whether the curvature is positive on all that the weak and the artificial constraints fix,
    /// which suffices for a strong minimum. Spoils the factors.
    fn is_definite_without(&mut self, is_weak: impl Fn(&Face, usize) -> bool) -> bool {
        let (face, search) = (&mut *self.face, &mut *self.search);
        face.kkt.basis.artificial().is_empty()
            && face.instance.constraints().all(|j| {
                !is_weak(face, j) || {
                    face.kkt.remove(face.instance, j);
                    let direction = search.first_artificial(face);
                    search.make_curved(face, &direction) && !(face.instance.halt)()
                }
            })
    }
}

/// Whether constraint `j` is on a bound that it meets at this `rate`, along a direction of this `length`.
fn blocks_at_once(face: &Face, j: usize, rate: f64, length: f64) -> bool {
    rate.abs() * face.instance.weight[j] > LEAST_PIVOT * length
        && face.ranges().room(j, rate) <= face.bounds.allowance(j)
}
