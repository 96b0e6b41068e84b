//! Constraints in a symmetric tableau, however that is stored (Cottle and Dantzig, Linear Algebra
//! Appl. 1, 1968).
//!
//! Each constraint has a *slot*, with a value `v` and a multiplier `y`. One of them is *nonbasic*, or
//! prescribed, and the tableau gives the other: `basic = T nonbasic`.
//!
//! | a slot that is | nonbasic | basic | its element of `T` |
//! | --- | --- | --- | --- |
//! | active | `v`, on a bound or where it stands | `y` | the curvature on dropping it |
//! | inactive | `-y`, zero unless it is violated at a price | `v` | at most zero |
//!
//! Invariant: `Hx + c = C'y` and `v = Cx`, for the constraints' normals `C`.

use super::leg::Leg;
use crate::linalg::kernels;
use crate::search::{Move, Ranges};
use crate::state::{Instance, Point};
use crate::tolerance::DISTANT_BOUND;

/// Why a method cannot go on.
#[derive(Clone, Copy)]
pub enum Breakdown {
    /// No pivot is fit to take.
    Stuck,
    /// The violated constraint in `slot` depends on the working set, and nothing in that gives way.
    Contradiction { slot: usize, at_lower: bool },
    /// The objective presses against a bound that is only imagined.
    Distant,
}

/// Which basic quantities are meant: those of the inactive slots, or of the active ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Values,
    Multipliers,
}

/// The errors that a method ignores.
#[derive(Clone, Copy, Default)]
pub struct Resolution {
    /// In `x`.
    pub primal: f64,
    /// In the gradient.
    pub dual: f64,
}

impl Resolution {
    /// This `share` of an `x` of this `size`, and of the typical terms of the gradient there.
    #[inline]
    pub fn new((instance, point): (&Instance, &Point), size: f64, share: f64) -> Self {
        let gradient =
            kernels::largest(instance.c) + instance.quadratic.size() * size + point.force(instance);
        Self { primal: share * size, dual: share * gradient }
    }
}

/// Where constraint `j` stands on its lower or upper bound. A missing one is imagined far away.
#[inline(always)]
pub fn bound_or_distant(instance: &Instance, j: usize, at_lower: bool) -> f64 {
    let (lower, upper) = (instance.lower[j], instance.upper[j]);
    let (bound, other, inward) = if at_lower { (lower, upper, 1.0) } else { (upper, lower, -1.0) };
    match bound.is_finite() {
        true => bound,
        false => {
            (if other.is_finite() { other } else { 0.0 })
                - inward * DISTANT_BOUND / instance.weight[j]
        }
    }
}

/// One slot at a time is *driven*: its column of `T` is formed, and its nonbasic quantity moves.
pub trait Slots {
    /// The constraint in slot `p`.
    fn constraint_in(&self, p: usize) -> usize;

    /// The basic quantities. Those of the other side are never out of range.
    fn ranges<'a>(&'a self, instance: &'a Instance, side: Side) -> Ranges<'a>;

    /// The slot of `side` whose return to its limits changes the objective most, and twice that change.
    fn price(&self, instance: &Instance, side: Side) -> Option<(usize, f64)>;

    /// [`Ranges::ratio_test`], on the instructions that suit the storage.
    fn ratio_test(&self, ranges: Ranges, along: Move, wanted: f64) -> Option<(usize, f64)> {
        ranges.ratio_test(along, wanted)
    }

    /// Makes `p` the driven slot.
    fn drive(&mut self, instance: &Instance, p: usize) -> Result<(), Breakdown>;

    /// Sets the multiplier of the inactive soft row `p` out on the leg where it `rises`, or falls.
    fn aim(&mut self, instance: &Instance, p: usize, rises: bool) -> Leg;

    /// Leaves the driven slot `p` inactive at the end of its leg.
    fn saturate(&mut self, instance: &Instance, p: usize);

    /// The driven slot's column.
    fn column(&self) -> &[f64];

    /// Whether the element of the driven slot `p` has the sign of a convex problem, and is above
    /// `least` of its typical size.
    fn has_pivot(&self, p: usize, least: f64) -> bool;

    /// Moves the nonbasic quantity of the driven slot `p`.
    fn advance(&mut self, p: usize, change: f64);

    /// Pivots the driven slot `p`: drops it if it is active, and else adds it at one of its bounds.
    fn exchange(&mut self, instance: &Instance, p: usize, at_lower: bool) -> Result<(), Breakdown>;

    /// Drops slot `q`, while `p` remains the driven one. Where that would leave a flat direction, `p`
    /// takes its place at one of its bounds, which is the answer true.
    fn drop_blocker(
        &mut self,
        instance: &Instance,
        q: usize,
        driven: (usize, bool),
    ) -> Result<bool, Breakdown>;

    /// Moves the active slot `q` until its multiplier is within its limits.
    #[inline(always)]
    fn release(&mut self, instance: &Instance, q: usize) -> Result<(), Breakdown> {
        self.force_out(instance, q, 0.0)
    }

    /// Lets the value of `p` be out of bounds by the feasibility tolerance, and returns that.
    fn tolerate(&mut self, instance: &Instance, p: usize) -> f64;

    /// Drives `p` until its basic quantity is `target`, whatever that does to the others, and pivots
    /// it. Nothing is done if its element is not above `least` of its typical size.
    #[inline(always)]
    fn force(
        &mut self,
        instance: &Instance,
        (p, least): (usize, f64),
        (target, at_lower): (f64, bool),
    ) -> Result<(), Breakdown> {
        self.drive(instance, p)?;
        if !self.has_pivot(p, least) {
            return Err(Breakdown::Stuck);
        }
        let basic = self.ranges(instance, Side::Values).value[p];
        self.advance(p, (target - basic) / self.column()[p]);
        self.exchange(instance, p, at_lower)
    }

    /// Drops the active slot `p` in that way, at the nearer limit of its multiplier.
    #[inline(always)]
    fn force_out(&mut self, instance: &Instance, p: usize, least: f64) -> Result<(), Breakdown> {
        let target = if instance.has_soft_rows() { self.nearer_limit(instance, p) } else { 0.0 };
        self.force(instance, (p, least), (target, true))
    }

    /// The finite limit that is nearest to the multiplier of the active slot `p`, or else zero.
    #[inline(always)]
    fn nearer_limit(&self, instance: &Instance, p: usize) -> f64 {
        let Ranges { value, lower, upper, .. } = self.ranges(instance, Side::Multipliers);
        let limit = if value[p] - lower[p] < upper[p] - value[p] { lower[p] } else { upper[p] };
        if limit.is_finite() { limit } else { 0.0 }
    }
}
