//! Random problems built around a known point and its multipliers.

use super::check::ROUNDING;
use super::dense::{self, Rows, dot};
use super::qp::{Answer, INF, Qp, Quadratic};
use super::random::Random;
use super::{Verdict, ensure};

/// The problem types of the Fortran interface, and least squares.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Fp,
    Lp,
    Qp1,
    Qp2,
    Qp3,
    Qp4,
    LeastSquares,
}

pub const KINDS: [Kind; 7] =
    [Kind::Fp, Kind::Lp, Kind::Qp1, Kind::Qp2, Kind::Qp3, Kind::Qp4, Kind::LeastSquares];

/// A convex problem for which `x` and `y` meet the optimality conditions.
#[derive(Clone, Debug)]
pub struct Planted {
    pub qp: Qp,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// `F`, where `H = F'F`.
    pub root: Rows,
}

/// Rows among which, with the chance `awkward`, are copies, sums, zeros and bounds in disguise.
fn rows(random: &mut Random, m: usize, n: usize, awkward: f64) -> Rows {
    let density = if awkward > 0.0 { random.pick(&[1.0, 1.0, 0.3]) } else { 1.0 };
    let mut a: Rows = Vec::new();
    for i in 0..m {
        let mut row = vec![0.0; n];
        match random.chance(awkward).then(|| random.below(5)) {
            Some(0) => {}
            Some(1) => row[random.below(n)] = random.nonzero(),
            Some(2) if i > 0 => row.clone_from(&a[random.below(i)]),
            Some(terms) if i > 0 => {
                for _ in 2..terms {
                    dense::add(&mut row, random.pick(&[-2.0, -1.0, 0.5, 1.0]), &a[random.below(i)]);
                }
                // What cancels to rounding noise was meant to be zero.
                row.iter_mut().filter(|value| value.abs() < 1e-12).for_each(|value| *value = 0.0);
            }
            _ => row.fill_with(|| if random.chance(density) { random.value() } else { 0.0 }),
        }
        a.push(row);
    }
    a
}

/// A factor whose diagonal, where it is not zero, keeps it well conditioned.
fn trapezoid(random: &mut Random, rows: usize, n: usize, singular: f64) -> Rows {
    let diagonal = (n as f64).sqrt().ceil();
    dense::from_fn(rows, n, |i, j| match j.checked_sub(i) {
        Some(0) if !random.chance(singular) => diagonal * random.nonzero(),
        Some(1..) => random.value(),
        _ => 0.0,
    })
}

impl Planted {
    /// Any kind, often with degenerate vertices, zero multipliers, dependent rows or a singular `H`.
    pub fn any(random: &mut Random, n: usize) -> Self {
        let kind = random.pick(&KINDS);
        Self::new(random, n, kind)
    }

    pub fn new(random: &mut Random, n: usize, kind: Kind) -> Self {
        let mut planted = Self::constraints(random, n);
        let rank = if random.chance(0.5) { n } else { 1 + random.below(n) };
        let (root, quadratic) = match kind {
            Kind::Fp | Kind::Lp => (Vec::new(), Quadratic::Zero),
            Kind::Qp1 | Kind::Qp2 => {
                let order = if random.chance(0.8) { n } else { 1 + random.below(n) };
                let element = |_, j| if j < order { random.value() } else { 0.0 };
                let root = dense::from_fn(if rank == n { n + 3 } else { rank }, n, element);
                let quadratic = match random.chance(0.25) {
                    true => Quadratic::Operator(dense::gram(&root, n)),
                    false => Quadratic::Symmetric(dense::gram(&root, order)),
                };
                (root, quadratic)
            }
            Kind::Qp3 | Kind::Qp4 => {
                let singular = random.pick(&[0.0, 0.0, 0.2]);
                let root = trapezoid(random, rank, n, singular);
                (root.clone(), Quadratic::Factor(root))
            }
            Kind::LeastSquares => {
                let count = 1 + random.below(2 * n + 2);
                let root = rows(random, count, n, 0.1);
                (root.clone(), Quadratic::LeastSquares(root, random.vector(count)))
            }
        };
        (planted.root, planted.qp.quadratic) = (root, quadratic);
        match kind {
            Kind::Fp => planted.y.fill(0.0),
            Kind::Qp1 | Kind::Qp3 => planted.balance_with_a_row(),
            _ => planted.balance_with_c(),
        }
        planted
    }

    /// No objective yet: constraints that `x` satisfies, and multipliers with the right signs.
    pub fn constraints(random: &mut Random, n: usize) -> Self {
        let most = random.pick(&[0, n / 2, n, n, 2 * n, 3 * n + 2]);
        let (m, awkward) = (random.below(most + 1), random.pick(&[0.0, 0.1, 0.4]));
        let a = rows(random, m, n, awkward);
        let crowding = random.pick(&[0.3, 0.6, 1.0, 2.0]) * n as f64 / (n + m) as f64;
        let weak = random.pick(&[0.0, 0.0, 0.2, 0.6]);
        let mut planted = Self::around(random, n, a, crowding, weak);
        let scale = random.pick(&[0.0, 0.0, 1.0, 1.0, 100.0]);
        planted.qp.x0 = dense::scaled(scale, &random.vector(n));
        planted
    }

    /// No objective yet: the rows `a`, and about `share * n` constraints with a multiplier.
    pub fn on_rows(random: &mut Random, n: usize, a: Rows, share: f64) -> Self {
        let active = share * n as f64 / (n + a.len()) as f64;
        Self::around(random, n, a, active, 0.0)
    }

    /// Each constraint is on a bound with the chance `active`, and then has a zero multiplier with
    /// the chance `weak`.
    fn around(random: &mut Random, n: usize, a: Rows, active: f64, weak: f64) -> Self {
        let x = if random.chance(0.1) { vec![0.0; n] } else { random.vector(n) };
        let none = random.pick(&[INF, INF, 1e20, 1e9]);
        let (open, equal) = (random.pick(&[0.0, 0.5, 0.9]), random.pick(&[0.0, 0.0, 0.2, 0.6]));
        let mut qp = Qp { a, by_rows: random.chance(0.5), bounds: Vec::new(), ..Qp::free(n) };
        let mut y = Vec::new();
        for value in dense::times(&qp.normals(), &x) {
            let mut bounds = [-1.0, 1.0].map(|sign| match random.chance(open) {
                true => sign * none,
                false => value + sign * random.positive(),
            });
            let mut multiplier = 0.0;
            if random.chance(active) {
                multiplier = random.nonzero();
                bounds[usize::from(multiplier < 0.0)] = value;
                bounds = if random.chance(equal) { [value; 2] } else { bounds };
            }
            qp.bounds.push(bounds);
            y.push(if random.chance(weak) { 0.0 } else { multiplier });
        }
        Self { qp, x, y, root: Vec::new() }
    }

    /// Strictly convex and well conditioned, with independent active constraints and no zero
    /// multipliers, so that `x`, `y` and the working set are unique.
    pub fn regular(random: &mut Random, n: usize) -> Self {
        random.exact = false;
        loop {
            let m = random.below(2 * n + 1);
            let a = random.matrix(m, n);
            let mut planted = Self::on_rows(random, n, a, 0.5);
            if planted.y.iter().filter(|&&y| y != 0.0).count() < n {
                planted.root = trapezoid(random, n, n, 0.0);
                planted.qp.quadratic = Quadratic::Symmetric(dense::gram(&planted.root, n));
                planted.balance_with_c();
                return planted;
            }
        }
    }

    /// The same `x` and `y`, with `H = root'root` in any form that can hold it.
    pub fn in_any_form(mut self, random: &mut Random) -> Self {
        let (root, n) = (&self.root, self.x.len());
        let is_trapezoid = root.len() <= n
            && root.iter().enumerate().all(|(i, row)| dense::largest(&row[..i]) == 0.0);
        self.qp.quadratic = match random.below(5) {
            0 => Quadratic::Operator(dense::gram(root, n)),
            1 => Quadratic::LeastSquares(root.clone(), random.vector(root.len())),
            2 if is_trapezoid => Quadratic::Factor(root.clone()),
            _ => Quadratic::Symmetric(dense::gram(root, n)),
        };
        self.balance_with_c();
        self
    }

    /// `C'y` less the quadratic term's gradient.
    fn imbalance(&mut self) -> Vec<f64> {
        self.qp.c = None;
        let mut rest = dense::combine(&self.qp.normals(), &self.y, self.x.len());
        dense::add(&mut rest, -1.0, &self.qp.evaluate(&self.x).gradient);
        rest
    }

    pub fn balance_with_c(&mut self) {
        self.qp.c = Some(self.imbalance());
    }

    fn balance_with_a_row(&mut self) {
        let row = self.imbalance();
        self.qp.bounds.push([-INF, dot(&row, &self.x)]);
        self.qp.a.push(row);
        self.y.push(-1.0);
    }

    /// Whether `answer` claims a global minimum, and has the planted objective.
    pub fn is_matched_by(&self, answer: &Answer) -> Verdict {
        answer.claims_a_minimum()?;
        self.has_its_objective_at(&answer.x, 0.0)
    }

    /// Whether the objective at `x` is the planted one, to the usual accuracy and `slack`.
    pub fn has_its_objective_at(&self, x: &[f64], slack: f64) -> Verdict {
        let (best, found) = (self.qp.evaluate(&self.x), self.qp.evaluate(x));
        let force: f64 = self.y.iter().map(|y| y.abs()).sum();
        let allowed = 1e-7 * (1.0 + best.value.abs() + force) + ROUNDING * found.value_terms;
        let excess = found.value - best.value;
        ensure!(
            excess.abs() <= allowed + slack,
            "the objective misses {} by {excess:e}",
            best.value
        );
        Ok(())
    }

    /// The problem with one more row, which contradicts some of the constraints.
    pub fn contradicted(&self, random: &mut Random) -> Qp {
        self.contradicted_by(random, &[1.0, 1e-2, 1e-5])
    }

    /// The same, such that every point violates some constraint by one of the `margins`.
    pub fn contradicted_by(&self, random: &mut Random, margins: &[f64]) -> Qp {
        let (mut weights, mut least) = (vec![0.0; self.y.len()], 0.0);
        let share = random.pick(&[0.1, 0.3, 1.0]);
        for (weight, bounds) in weights.iter_mut().zip(&self.qp.bounds) {
            let value = random.nonzero();
            let bound = bounds[usize::from(value < 0.0)];
            if bound.abs() < 1e8 && random.chance(share) {
                (*weight, least) = (value, least + value * bound);
            }
        }
        let row = dense::combine(&self.qp.normals(), &weights, self.x.len());
        let size = weights.iter().fold(1.0, |sum, weight| sum + weight.abs());
        self.qp.clone().row(&row, [-INF, least - size * random.pick(margins)])
    }
}

/// A problem with an indefinite Hessian and bounded variables, and a feasible point of it.
pub fn nonconvex(random: &mut Random, n: usize) -> (Qp, Vec<f64>) {
    let Planted { mut qp, x, .. } = Planted::constraints(random, n);
    for ([lower, upper], x) in qp.bounds.iter_mut().zip(&x) {
        (*lower, *upper) = (lower.max(x - 5.0), upper.min(x + 5.0));
    }
    let (mut h, shift) = (random.symmetric(n), random.pick(&[0.0, 0.0, 2.0, -2.0]));
    (0..n).for_each(|j| h[j][j] += shift * (n as f64).sqrt().round());
    qp.quadratic =
        if random.chance(0.2) { Quadratic::Operator(h) } else { Quadratic::Symmetric(h) };
    qp.c = random.chance(0.8).then(|| random.vector(n));
    (qp, x)
}

/// A problem that stays feasible, and falls without limit, from `x` along `ray`.
pub struct Unbounded {
    pub qp: Qp,
    pub x: Vec<f64>,
    pub ray: Vec<f64>,
}

/// A feasible convex problem whose objective falls linearly along a ray, in exact arithmetic.
pub fn with_a_ray(random: &mut Random, n: usize) -> Unbounded {
    random.exact = true;
    let (mut ray, k) = (random.vector(n), random.below(n));
    ray[k] = 1.0;
    let Planted { mut qp, x, .. } = Planted::constraints(random, n);
    let parallel = random.pick(&[0.0, 0.3, 0.9]);
    for (row, bounds) in qp.a.iter_mut().zip(&mut qp.bounds[n..]) {
        if random.chance(parallel) {
            let rate = dot(row, &ray);
            row[k] -= rate;
            *bounds = bounds.map(|bound| bound - rate * x[k]);
        }
    }
    for (rate, bounds) in dense::times(&qp.normals(), &ray).into_iter().zip(&mut qp.bounds) {
        if rate != 0.0 {
            bounds[usize::from(rate > 0.0)] = rate * INF;
        }
    }
    let (rank, mut c) = (random.below(n + 1), random.vector(n));
    let mut root = random.matrix(rank, n);
    root.iter_mut().for_each(|row| row[k] -= dot(row, &ray));
    c[k] -= dot(&c, &ray) + random.positive();
    let qp = qp.linear(&c).with(match random.below(4) {
        0 => Quadratic::Zero,
        1 if rank > 0 => Quadratic::LeastSquares(root, random.vector(rank)),
        2 => Quadratic::Operator(dense::gram(&root, n)),
        _ => Quadratic::Symmetric(dense::gram(&root, n)),
    });
    Unbounded { qp, x, ray }
}
