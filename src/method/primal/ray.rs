//! Flat directions, and whether they are rays. A direction `p` proves a problem unbounded if
//!
//! ```text
//! Cp keeps every bound,   and   p'Hp < 0,   or   p'Hp = 0 and g'p < 0
//! ```
//!
//! (Frank and Wolfe, Naval Res. Logist. Quart. 3, 1956). A slope is *slight* where rounding error in
//! `H` could explain it. Invariant: a slight slope is never given as a proof.

use super::direction::{Direction, Search};
use super::face::Face;
use crate::linalg::kernels;
use crate::state::Curvature;
use crate::tolerance::{CERTAIN_FLATNESS, PROVING_SLOPES};

/// Whether the slope of a flat direction `p` is below this `share` of what it could be.
pub fn has_slight_slope(face: &mut Face, p: &[f64], direction: &Direction, share: f64) -> bool {
    let (c, quadratic, x) = (&*face.instance.c, &mut face.instance.quadratic, face.point.x());
    if direction.curvature != Curvature::Flat || quadratic.is_zero() || quadratic.factor().is_some()
    {
        return false;
    }
    let terms = quadratic.curvature_terms(p);
    let linear_terms: f64 = c.iter().zip(p).map(|(c, p)| (c * p).abs()).sum();
    let form = kernels::dot(face.point.gradient, x) - kernels::dot(c, x);
    terms > CERTAIN_FLATNESS * quadratic.size() * direction.length.powi(2)
        && kernels::dot(c, p).abs() <= share * linear_terms
        && direction.slope.abs() <= share * (linear_terms + (form.abs() * terms).sqrt())
}

/// The first artificial direction again, in twice the precision, which may show it to be curved.
pub fn measure_exactly(face: &mut Face, search: &mut Search) -> Direction {
    face.instance.quadratic.is_exact = true;
    let direction = search.first_artificial(face);
    let (value, error) =
        (kernels::dot(search.p(), search.product()), face.kkt.direction_error(face.instance));
    let (n, quadratic) = (face.instance.n, &mut face.instance.quadratic);
    let noise = CERTAIN_FLATNESS * quadratic.curvature_terms(search.p())
        + error * error * n as f64 * quadratic.size() * direction.length.powi(2);
    match direction.curvature {
        Curvature::Flat if value > noise => {
            Direction::new(direction.slope, Curvature::Positive(value), direction.length)
        }
        _ => direction,
    }
}

/// The share of its terms from which the present flat direction's slope is a proof.
pub fn proving_share(face: &mut Face, search: &Search) -> f64 {
    let (p, quadratic) = (search.p(), &mut face.instance.quadratic);
    let is_certain = quadratic.is_zero()
        || quadratic.factor().is_some()
        || (quadratic.is_exact
            && kernels::dot(p, search.product()).abs()
                <= CERTAIN_FLATNESS * quadratic.curvature_terms(p));
    PROVING_SLOPES[usize::from(is_certain)]
}
