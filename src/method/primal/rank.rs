//! Where `R` ends: the numerical rank of the reduced Hessian.
//!
//! For a factor `F`, a QR factorization of `FZ` with column exchanges (Businger and Golub, Numer.
//! Math. 7, 1965) keeps the directions with
//!
//! ```text
//! |Fp|²  >  cut · ||F||p||²
//! ```
//!
//! Invariant: a direction below the cut stays artificial, unless its slope is more than the final
//! check allows; the cut is then lowered to the rounding error of `Fp`.

use super::direction::{Direction, Search};
use super::face::Face;
use crate::model::Options;
use crate::state::Curvature;
use crate::tolerance::{DOUBTFUL_PIVOT, DUAL_ROUNDING, NOISE, SEMINORMAL_CURVATURE, rank_cut};

/// Up to this many artificial directions are cheaper to examine singly than to factor afresh.
const FEW_DIRECTIONS: usize = 4;

/// What the conjugate of an artificial direction would be in `R`.
#[derive(PartialEq, Eq)]
pub enum Pivot {
    /// If its curvature is positive, it may join.
    Regular,
    BelowCut,
    /// `R` has been formed anew, and the direction is gone.
    Refactored,
}

pub struct Rank {
    cut: f64,
    /// The working set, by its count of updates, for which `R` was last formed anew.
    revealed_for: Option<usize>,
    /// A slope of the artificial directions that is not followed, and for which working set.
    ignored: (f64, usize),
}

/// Whether the curvature of the present direction is positive, but below this `share` of its terms.
fn is_curved_below(face: &mut Face, p: &[f64], direction: &Direction, share: f64) -> bool {
    let (n, quadratic) = (face.instance.n, &mut face.instance.quadratic);
    let most = n as f64 * quadratic.size() * direction.length.powi(2);
    matches!(direction.curvature, Curvature::Positive(value)
        if value < share * most && value < share * quadratic.curvature_terms(p))
}

impl Rank {
    pub fn new(options: &Options) -> Self {
        Self { cut: rank_cut(options), revealed_for: None, ignored: (0.0, 0) }
    }

    /// Makes as many directions curved as have clearly positive curvature.
    pub fn extend(&mut self, face: &mut Face, search: &mut Search) {
        let (curved, artificial) = (face.kkt.basis.curved(), face.kkt.basis.artificial());
        if face.is_linear() || artificial.is_empty() {
            return;
        }
        if curved.is_empty() || artificial.len() > FEW_DIRECTIONS {
            return self.reveal(face);
        }
        for column in artificial {
            face.kkt.basis.lead_with_column(column);
            let direction = search.first_artificial(face);
            match self.classify(face, search.p(), &direction) {
                Pivot::Regular => _ = search.make_curved(face, &direction),
                Pivot::BelowCut | Pivot::Refactored => break,
            }
        }
    }

    fn reveal(&mut self, face: &mut Face) {
        self.revealed_for = Some(face.kkt.updates());
        face.kkt.factor_reduced_hessian(face.instance, face.point.state, self.cut);
        (face.has_stale_curvature, face.is_downdated) = (false, false);
    }

    /// Makes every direction artificial, to be examined again one by one.
    pub fn discard(&mut self, face: &mut Face) {
        face.kkt.basis.reduced.clear();
        (self.revealed_for, face.has_stale_curvature, face.is_downdated) = (None, false, false);
    }

    /// Forms `R` anew, since the stiff rows have changed.
    pub fn renew(&mut self, face: &mut Face, search: &mut Search) {
        self.discard(face);
        self.extend(face, search);
    }

    /// Adding a row to `R` takes the seminormal equations, which fail once `R` is ill-conditioned
    /// (Björck, Linear Algebra Appl. 88, 1987). For an array, exact products put that off.
    pub fn classify(&mut self, face: &mut Face, p: &[f64], direction: &Direction) -> Pivot {
        let Curvature::Positive(curvature) = direction.curvature else { return Pivot::Regular };
        if face.instance.quadratic.factor().is_none() {
            face.instance.quadratic.is_exact |= is_curved_below(face, p, direction, DOUBTFUL_PIVOT);
            return Pivot::Regular;
        }
        let least = SEMINORMAL_CURVATURE * face.instance.quadratic.size();
        let is_clear = curvature > least * direction.length.powi(2);
        // The rank of the factor says nothing of the curvature that soft rows add.
        if !face.has_room() || (is_clear && face.is_stiff()) {
            return Pivot::Regular;
        }
        if self.revealed_for == Some(face.kkt.updates()) {
            return Pivot::BelowCut;
        }
        if is_clear && !face.has_ill_conditioned_factor() {
            return Pivot::Regular;
        }
        self.reveal(face);
        Pivot::Refactored
    }

    /// Whether an edge `p` would be below the cut.
    pub fn is_below_cut(&self, face: &mut Face, p: &[f64], direction: &Direction) -> bool {
        face.instance.quadratic.factor().is_some() && is_curved_below(face, p, direction, self.cut)
    }

    pub fn ignored_slope(&self, face: &Face) -> f64 {
        if self.ignored.1 == face.kkt.updates() { self.ignored.0 } else { 0.0 }
    }

    /// Stops following slopes of the artificial directions that are about this large.
    pub fn ignore(&mut self, face: &Face, slope: f64) {
        self.ignored = (2.0 * slope, face.kkt.updates());
    }

    /// Answers a `slope` below the cut, where the gradient has these `terms`: it is ignored if the
    /// final check allows that (`BelowCut`), or else the cut is lowered. If it can go no lower, the
    /// direction must be followed (`None`).
    pub fn give_way(&mut self, face: &mut Face, slope: f64, terms: &[f64]) -> Option<Pivot> {
        let allowed = |&j: &usize| face.instance.dual_tolerance(j).max(DUAL_ROUNDING * terms[j]);
        if face.kkt.basis.free_variables().iter().all(|j| slope <= allowed(j)) {
            self.ignore(face, slope);
            return Some(Pivot::BelowCut);
        }
        (self.cut > NOISE * NOISE).then(|| {
            self.cut = NOISE * NOISE;
            self.reveal(face);
            Pivot::Refactored
        })
    }
}
