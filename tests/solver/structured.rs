//! Problems with the spectra, structures, shapes and sizes that applications have.

use denseqp::Method;

use crate::support::dense::{self, Rows};
use crate::support::matrices::{banded, conditioned, differences, toeplitz};
use crate::support::planted::Planted;
use crate::support::property::{Case, for_all, for_sizes};
use crate::support::qp::{INF, Qp, Quadratic};
use crate::support::random::Random;
use crate::support::{Verdict, ensure};

const LARGEST: usize = 300;

/// Plants a minimum for the rows `a` and `H = root'root`; a `root` without rows gives an LP. Only
/// the primal method may take more than the default iterations.
fn finds_the_minimum(case: &mut Case<'_>, root: Rows, a: Rows) -> Verdict {
    let limit = (case.options.method == Method::Primal).then(|| 1000 + 100 * (case.n + a.len()));
    case.limit_each_phase(limit);
    let share = case.random.pick(&[0.1, 0.5, 1.0]);
    let mut planted = Planted { root, ..Planted::on_rows(&mut case.random, case.n, a, share) };
    match planted.root.is_empty() {
        true => planted.balance_with_c(),
        false => planted = planted.in_any_form(&mut case.random),
    }
    planted.is_matched_by(&case.solve(&planted.qp)?)
}

/// None, dense ones, differences, or running sums.
fn some_rows(random: &mut Random, n: usize) -> Rows {
    match random.pick(&[0, 1, 1, 2, 3]) {
        0 => Vec::new(),
        1 => {
            let m = random.pick(&[n / 2, n, 2 * n]);
            random.matrix(m, n)
        }
        2 => differences(random, n),
        _ => toeplitz(n, n, &vec![1.0; n]),
    }
}

fn at_every_size(root: impl Fn(&mut Random, usize) -> Rows) {
    let property = |case: &mut Case<'_>| {
        let (root, a) = (root(&mut case.random, case.n), some_rows(&mut case.random, case.n));
        finds_the_minimum(case, root, a)
    };
    for_sizes(100, 1..=40, property);
    for_sizes(4, 41..=LARGEST, property);
}

fn graded(random: &mut Random, n: usize) -> Rows {
    let condition_of_h: f64 = random.pick(&[1e4, 1e6, 1e8, 1e10]);
    conditioned(random, n, n, condition_of_h.sqrt())
}

fn low_rank(random: &mut Random, n: usize) -> Rows {
    let rank = 1 + random.below(n.div_ceil(10));
    random.matrix(rank, n)
}

/// The root of `ridge * I`.
fn ridge(random: &mut Random, n: usize) -> Rows {
    toeplitz(n, n, &[random.pick(&[1e-6_f64, 1e-9, 1e-12]).sqrt()])
}

#[test]
fn graded_spectra() {
    at_every_size(graded);
}

#[test]
fn banded_hessians() {
    at_every_size(banded);
}

#[test]
fn laplacians() {
    at_every_size(differences);
}

#[test]
fn toeplitz_factors() {
    at_every_size(|random, n| {
        let decay: f64 = random.pick(&[-0.9, 0.5, 0.9, 0.99, 1.0]);
        toeplitz(n, n, &(0..n as i32).map(|k| decay.powi(k)).collect::<Vec<_>>())
    });
}

#[test]
fn low_rank_plus_a_diagonal() {
    at_every_size(|random, n| {
        let size = random.pick(&[1.0, 1e-1, 1e-3]);
        let diagonal = dense::from_fn(n, n, |i, j| f64::from(i == j) * size * random.positive());
        [low_rank(random, n), diagonal].concat()
    });
}

#[test]
fn a_tiny_ridge() {
    at_every_size(|random, n| match random.below(3) {
        0 => [low_rank(random, n), ridge(random, n)].concat(),
        _ => ridge(random, n),
    });
}

#[test]
fn up_to_fifty_rows_for_each_variable() {
    for_sizes(60, 1..=40, |case| {
        let (n, random) = (case.n, &mut case.random);
        let roots = [graded, banded, low_rank, |_: &mut _, _| Vec::new()];
        let root = random.pick(&roots)(random, n);
        let m = n * random.pick(&[5, 20, 50]);
        // Chebyshev polynomials on a fine grid make neighbouring rows nearly parallel.
        let angle = |i: usize| std::f64::consts::PI * (i as f64 + 0.5) / m as f64;
        let a = match random.chance(0.5) {
            true => dense::from_fn(m, n, |i, j| (j as f64 * angle(i)).cos()),
            false => random.matrix(m, n),
        };
        finds_the_minimum(case, root, a)
    });
}

#[test]
fn growth_by_a_factor_at_each_stage_is_feasible() {
    for_sizes(200, 2..=40, |case| {
        let random = &mut case.random;
        let factor: f64 = random.pick(&[1.5, 2.0, 3.0, 10.0, 100.0]);
        let n = case.n.min(1 + (12.5 / factor.log10()) as usize);
        let mut qp = Qp::new(&vec![random.pick(&[[0.0, INF], [-INF, INF]]); n]);
        qp = qp.row(&dense::identity(n)[0], [1.0, INF]);
        for row in toeplitz(n - 1, n, &[-factor, 1.0]) {
            qp = qp.row(&row, [0.0, INF]);
        }
        qp.c = Some((0..n).map(|_| random.positive()).collect());
        if random.chance(0.5) {
            qp.quadratic = Quadratic::Symmetric(dense::identity(n));
        }
        let answer = case.solve(&qp)?;
        answer.claims_a_minimum()?;
        for (i, x) in answer.x.iter().enumerate() {
            let least = factor.powi(i as i32);
            ensure!((x / least - 1.0).abs() < 1e-6, "x[{i}] is {x}, not {least}");
        }
        Ok(())
    });
}

#[test]
fn a_start_at_1e8_on_a_singular_problem_reports_the_right_objective() {
    for_all(400, 14, |case| {
        let (n, random) = (case.n + 2, &mut case.random);
        random.exact = true;
        let (x, root) = (random.vector(n), random.matrix(n / 3, n));
        let (mut qp, mut y) = (Qp::free(n), vec![0.0; n]);
        for row in random.matrix(2, n) {
            qp = qp.row(&row, [dense::dot(&row, &x), INF]);
            y.push(random.positive());
        }
        qp.x0.fill_with(|| 1e8 * (2.0 * random.unit() - 1.0));
        qp.quadratic = Quadratic::Symmetric(dense::gram(&root, n));
        let mut planted = Planted { qp, x, y, root };
        planted.balance_with_c();
        let (answer, least) = (case.solve(&planted.qp)?, planted.qp.evaluate(&planted.x).value);
        answer.claims_a_minimum()?;
        // Rounding x moves the objective by about 1e-6, but a plain sum for x'Hx is off by 1.
        let is_right = (answer.objective - least).abs() <= 1e-4 * (1.0 + least.abs());
        ensure!(is_right, "the objective is {}, not {least}", answer.objective);
        Ok(())
    });
}
