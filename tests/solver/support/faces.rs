//! Solves tiny problems by visiting every face of the feasible set.

use super::dense::{self, Rows, dot};
use super::qp::Qp;

const NOISE: f64 = 1e-9;
/// A multiplier, slack or curvature that no tolerance of the solver's can mistake for zero.
const CLEAR: f64 = 1e-4;

/// A feasible point that is the only stationary point of its face, and meets the necessary
/// conditions for a minimizer. If the feasible set is bounded, a global minimizer is among these.
pub struct Candidate {
    pub x: Vec<f64>,
    pub objective: f64,
    /// Whether it clearly meets the sufficient conditions too.
    pub strict: bool,
}

pub fn candidates(qp: &Qp) -> Vec<Candidate> {
    let (n, normals, h) = (qp.n(), qp.normals(), qp.hessian());
    let downhill = dense::scaled(-1.0, &qp.evaluate(&vec![0.0; n]).gradient);
    let mut found = Vec::new();
    for face in dense::subsets(normals.len(), n) {
        let active: Rows = face.iter().map(|&j| normals[j].clone()).collect();
        if dense::curving_below(&h, &active, -NOISE).is_some() {
            continue;
        }
        let system = dense::from_fn(n + face.len(), n + face.len(), |i, j| match (i < n, j < n) {
            (true, true) => h[i][j],
            (true, false) => -active[j - n][i],
            (false, true) => active[i - n][j],
            (false, false) => 0.0,
        });
        for sides in 0..1_usize << face.len() {
            let side = |k: usize| sides >> k & 1;
            let mut right = downhill.clone();
            right.extend(face.iter().enumerate().map(|(k, &j)| qp.bounds[j][side(k)]));
            let finite = dense::largest(&right).is_finite();
            let Some(mut x) = finite.then(|| dense::solve(system.clone(), &right)).flatten() else {
                continue;
            };
            let y = x.split_off(n);
            let margins = qp.bounds.iter().enumerate().map(|(j, &[lower, upper])| {
                match face.iter().position(|&active| active == j) {
                    Some(_) if lower == upper => CLEAR,
                    Some(k) => [y[k], -y[k]][side(k)],
                    None => (dot(&normals[j], &x) - lower).min(upper - dot(&normals[j], &x)),
                }
            });
            let margin = margins.fold(CLEAR, f64::min);
            if margin > -NOISE {
                let strict = margin == CLEAR && dense::curving_below(&h, &active, CLEAR).is_none();
                found.push(Candidate { objective: qp.evaluate(&x).value, x, strict });
            }
        }
    }
    found
}
