//! Derivatives of the solution, against finite differences.

use denseqp::faer::MatMut;
use denseqp::{Argument, Callbacks, ConstraintState, Error, Gradients, Matrix, Perturbation};
use denseqp::{Problem, Regularity, Solver, Start, Status, WorkingSet};

use crate::support::allocations::count;
use crate::support::dense::{self, Rows, distance, dot, largest};
use crate::support::planted::{Kind, Planted, nonconvex};
use crate::support::property::{Case, LARGE, for_all};
use crate::support::qp::{self, INF, Qp, Quadratic};
use crate::support::random::Random;
use crate::support::share::Share;
use crate::support::soft::Soft;
use crate::support::{Verdict, ensure};

/// A direction in the space of a problem's data. Matrices are by rows.
#[derive(Clone, Debug)]
struct Direction {
    shapes: [(usize, usize); 2],
    /// The quadratic term's matrix, and `A`.
    matrices: [Vec<f64>; 2],
    /// `b`, `c`, the four bounds and the two weights.
    vectors: [Vec<f64>; 8],
}

impl Direction {
    /// One that keeps the form of the problem: its symmetry, its equalities and its zero weights.
    fn new(random: &mut Random, Soft { qp, l1, l2 }: &Soft) -> Self {
        let (n, m) = (qp.n(), qp.a.len());
        let (h, targets): (Rows, _) = match &qp.quadratic {
            Quadratic::Zero | Quadratic::Operator(_) => (random.symmetric(n), 0),
            Quadratic::Symmetric(h) => (random.symmetric(h.len()), 0),
            Quadratic::Factor(r) => {
                (dense::from_fn(r.len(), n, |i, j| f64::from(i <= j) * random.value()), 0)
            }
            Quadratic::LeastSquares(f, _) => (random.matrix(f.len(), n), f.len()),
        };
        let [mut lower, mut upper] = [(); 2].map(|()| random.vector(n + m));
        (0..n + m)
            .filter(|&k| qp.bounds[k][0] == qp.bounds[k][1])
            .for_each(|k| upper[k] = lower[k]);
        let (row_lower, row_upper) = (lower.split_off(n), upper.split_off(n));
        let [l1, l2] =
            [l1, l2].map(|it| it.iter().map(|&it| f64::from(it > 0.0) * random.value()).collect());
        Self {
            shapes: [(h.len(), h[0].len()), (m, n)],
            matrices: [h.concat(), random.vector(m * n)],
            vectors: [
                random.vector(targets),
                random.vector(n),
                lower,
                upper,
                row_lower,
                row_upper,
                l1,
                l2,
            ],
        }
    }

    fn moves(&self, soft: &Soft, step: f64) -> Soft {
        let (mut it, n, [b, c, lower, upper, row_lower, row_upper, l1, l2]) =
            (soft.clone(), soft.qp.n(), &self.vectors);
        if matches!(it.qp.quadratic, Quadratic::Zero) {
            it.qp.quadratic = Quadratic::Symmetric(it.qp.hessian());
        }
        let h = match &mut it.qp.quadratic {
            Quadratic::LeastSquares(f, target) => (f, dense::add(target, step, b)).0,
            Quadratic::Symmetric(h) | Quadratic::Operator(h) | Quadratic::Factor(h) => h,
            Quadratic::Zero => unreachable!(),
        };
        for (matrix, change) in [h, &mut it.qp.a].into_iter().zip(&self.matrices) {
            matrix.iter_mut().flatten().zip(change).for_each(|(it, change)| *it += step * change);
        }
        dense::add(it.qp.c.get_or_insert(vec![0.0; n]), step, c);
        let changes = lower.iter().chain(row_lower).zip(upper.iter().chain(row_upper));
        it.qp
            .bounds
            .iter_mut()
            .zip(changes)
            .for_each(|(it, (&l, &u))| dense::add(it, step, &[l, u]));
        dense::add(&mut it.l1, step, l1);
        dense::add(&mut it.l2, step, l2);
        it
    }

    fn perturbation(&self) -> Perturbation<'_> {
        let mut it = Perturbation::default();
        [it.hessian, it.constraints] = [0, 1]
            .map(|k| Matrix::row_major(&self.matrices[k], self.shapes[k].0, self.shapes[k].1).ok());
        it.set_vectors(self.vectors.each_ref().map(|it| Some(&it[..])));
        it
    }

    fn gradients(&mut self) -> Gradients<'_> {
        let (mut it, mut shapes) = (Gradients::default(), self.shapes.into_iter());
        [it.hessian, it.constraints] = self.matrices.each_mut().map(|it| {
            shapes.next().map(|(rows, columns)| MatMut::from_row_major_slice_mut(it, rows, columns))
        });
        it.set_vectors(self.vectors.each_mut().map(|it| Some(&mut it[..])));
        it
    }

    fn elements(&self) -> Vec<f64> {
        [self.matrices.concat(), self.vectors.concat()].concat()
    }
}

fn hard(qp: Qp) -> Soft {
    Soft { l1: vec![INF; qp.a.len()], l2: vec![0.0; qp.a.len()], qp }
}

/// A problem whose minimizer is strong and not degenerate, but for chance.
fn generic(random: &mut Random, n: usize) -> Soft {
    let mut qp = Planted::regular(random, n).in_any_form(random).qp;
    match random.below(6) {
        0 => qp.quadratic = Quadratic::Zero,
        1 => qp.quadratic = nonconvex(random, n).0.quadratic,
        2 => qp.quadratic = Planted::new(random, n, Kind::LeastSquares).qp.quadratic,
        _ => {}
    }
    qp.bounds[..n].iter_mut().for_each(|it| *it = [it[0].max(-9.0), it[1].min(9.0)]);
    if random.chance(0.3) {
        // As modelling tools pass them, and as presolve undoes.
        for j in 0..n {
            let (mut row, factor) = (vec![0.0; n], random.positive());
            row[j] = factor;
            let bounds = std::mem::replace(&mut qp.bounds[j], [-INF, INF]);
            qp = qp.row(&row, bounds.map(|it| it * factor));
        }
    }
    if n > 20 || random.chance(0.5) { hard(qp) } else { Soft::new(random, qp) }
}

type Point = (Status, Vec<f64>, Vec<ConstraintState>);

fn solve(solver: &mut Solver, soft: &Soft, start: Start<'_>) -> Point {
    qp::choose_kernels();
    let it = soft.lend(|problem| solver.solve_with(&problem, start, Callbacks::new())).unwrap();
    (it.status, it.x.to_vec(), it.states.to_vec())
}

/// Checks both products at the `point` that `solver` has just found. False if there is no derivative to check.
fn matches_differences(
    case: &mut Case<'_>,
    solver: &mut Solver,
    soft: &Soft,
    (status, x, states): &Point,
) -> Verdict<bool> {
    const STEP: f64 = 1e-6;
    let (direction, w) = (Direction::new(&mut case.random, soft), case.random.vector(case.n));
    let (mut dx, mut gradients) = (vec![f64::NAN; case.n], direction.clone());
    case.show(&(soft, x, states, &direction));
    let forward = soft.lend(|problem| solver.jvp(&problem, &direction.perturbation(), &mut dx));
    let backward = soft.lend(|problem| solver.vjp(&problem, &w, &mut gradients.gradients()));
    ensure!(
        forward == backward && forward.is_ok() == status.is_solved(),
        "{status:?}: {forward:?}, {backward:?}"
    );
    ensure!(
        forward.is_err() || largest(&dx).is_finite() && largest(&gradients.elements()).is_finite(),
        "{dx:?}"
    );
    if forward != Ok(Regularity::Regular) {
        return Ok(false);
    }
    let (gradients, direction_elements) = (gradients.elements(), direction.elements());
    let error = dot(&w, &dx) - dot(&gradients, &direction_elements);
    ensure!(
        error.abs() <= 1e-8 * (1.0 + dense::abs_dot(&gradients, &direction_elements)),
        "the products differ by {error:e}"
    );

    let given = |k: usize| states[k];
    let [ahead, behind] = [STEP, -STEP].map(|step| {
        let mut other = Solver::new();
        other.options.feasibility_tolerance = 1e-12;
        solve(&mut other, &direction.moves(soft, step), Start::new(WorkingSet::Given(&given)).at(x))
    });
    if [&ahead, &behind].iter().any(|it| (it.0, &it.2) != (Status::Optimal, states)) {
        return Ok(false);
    }
    let slopes = [(&ahead.1, x), (x, &behind.1)].map(|(to, from)| {
        to.iter().zip(from).map(|(to, from)| (to - from) / STEP).collect::<Vec<_>>()
    });
    let allowed = distance(&slopes[0], &slopes[1]) + 1e-6 * (1.0 + largest(&dx));
    ensure!(distance(&slopes[0], &dx) <= allowed, "{dx:?}, but differences give {slopes:?}");
    Ok(true)
}

/// At a cold solve and at a re-solve, each of which leaves its own factors.
fn are_right(cases: u64, largest: usize, around: impl Fn(&mut dyn FnMut())) {
    let checked = Share::default();
    for_all(cases, largest, |case| {
        let (mut soft, mut solver) = (generic(&mut case.random, case.n), Solver::new());
        solver.options = case.options;
        for working_set in [WorkingSet::Cold, WorkingSet::PreviousWithFactors] {
            let mut point = None;
            around(&mut || point = Some(solve(&mut solver, &soft, Start::new(working_set))));
            let is_checked = matches_differences(case, &mut solver, &soft, &point.unwrap())?;
            checked.note(case, is_checked);
            soft.qp.c.iter_mut().flatten().for_each(|c| *c += case.random.value());
        }
        Ok(())
    });
    checked.assert_above(0.7);
}

#[test]
fn both_products_match_finite_differences() {
    are_right(1500, LARGE, |solve| solve());
}

#[cfg(debug_assertions)]
#[test]
fn the_factors_of_each_method_serve() {
    use denseqp::Algorithm::{Block, Descent, Dual, Simplex};
    use denseqp::forcing::FORCED_METHOD;

    for method in [Dual, Descent, Block, Simplex] {
        are_right(400, LARGE, |solve| {
            FORCED_METHOD.set(Some(method));
            solve();
            FORCED_METHOD.set(None);
        });
    }
}

/// Dependent rows, ties and flat directions are common here.
#[test]
fn any_solution_has_finite_products_which_are_right_if_it_is_called_regular() {
    for_all(1500, 20, |case| {
        let qp = Planted::any(&mut case.random, case.n).qp;
        let soft = if case.random.chance(0.5) { hard(qp) } else { Soft::new(&mut case.random, qp) };
        let mut solver = Solver::new();
        solver.options = case.options;
        let point = solve(&mut solver, &soft, soft.qp.start());
        matches_differences(case, &mut solver, &soft, &point).map(drop)
    });
}

#[test]
fn a_product_allocates_nothing_and_does_not_hinder_a_re_solve() {
    for_all(400, LARGE, |case| {
        let (soft, mut solver) = (generic(&mut case.random, case.n), Solver::new());
        let (mut direction, mut dx) = (Direction::new(&mut case.random, &soft), vec![1.0; case.n]);
        solver.options = case.options;
        Qp::free(case.n).solve(&qp::defaults()[1]);
        let (status, x, _) = solve(&mut solver, &soft, Start::default());
        let allocations = soft.lend(|problem| {
            count(|| {
                _ = solver.jvp(&problem, &direction.perturbation(), &mut dx);
                _ = solver.vjp(&problem, &x, &mut direction.gradients());
            })
        });
        ensure!(allocations == 0, "{allocations} allocations");
        let again = solve(&mut solver, &soft, Start::new(WorkingSet::PreviousWithFactors));
        ensure!(
            status != Status::Optimal || again.0 == status && distance(&again.1, &x) < 1e-6,
            "{again:?}"
        );
        Ok(())
    });
}

fn regularity(problem: &Problem<'_>) -> Result<Regularity, Error> {
    let mut solver = Solver::new();
    solver.solve(problem).unwrap();
    solver.vjp(problem, &vec![1.0; problem.variables()], &mut Gradients::default())
}

#[test]
fn ties_and_flat_directions_are_told() {
    let bowl = Problem::new(1).quadratic(&[[1.0]]).linear(&[-1.0]);
    assert_eq!(regularity(&bowl.bounds(&[0.0], &[0.5])), Ok(Regularity::Regular));
    assert_eq!(regularity(&bowl.bounds(&[0.0], &[1.0])), Ok(Regularity::OneSided));
    assert_eq!(regularity(&bowl.bounds(&[1.0], &[2.0])), Ok(Regularity::OneSided));
    let twice = bowl.constraints(&[[1.0], [2.0]], &[-INF; 2], &[0.5, 1.0]);
    assert_eq!(regularity(&twice), Ok(Regularity::OneSided));
    let soft = bowl.constraints(&[[1.0]], &[-INF], &[0.5]);
    for (l1, expected) in
        [(0.25, Regularity::Regular), (0.5, Regularity::OneSided), (1.0, Regularity::Regular)]
    {
        assert_eq!(regularity(&soft.row_l1(l1)), Ok(expected), "{l1}");
    }
    let trough = Problem::new(2).quadratic(&[[1.0]]).linear(&[-1.0, 0.0]);
    assert_eq!(regularity(&trough), Ok(Regularity::NotUnique));
}

#[test]
fn bad_input_is_named_and_nothing_is_written() {
    let problem = Problem::new(2).quadratic(&[[1.0, 0.0], [0.0, 1.0]]);
    let (mut solver, mut change, mut dx) = (Solver::new(), Perturbation::default(), [7.0; 2]);
    let mut refusal =
        |solver: &mut Solver, problem, change| solver.jvp(&problem, &change, &mut dx).unwrap_err();
    assert_eq!(refusal(&mut solver, problem, change), Error::NoSolution { status: None });
    let unbounded = Problem::new(2).linear(&[1.0, 0.0]);
    solver.solve(&unbounded).unwrap();
    assert_eq!(
        refusal(&mut solver, unbounded, change),
        Error::NoSolution { status: Some(Status::Unbounded) }
    );
    assert_eq!(refusal(&mut solver, problem, change), Error::NoSolution { status: None });
    solver.solve(&problem).unwrap();
    change.linear = Some(&[0.0, INF]);
    assert_eq!(refusal(&mut solver, problem, change).to_string(), "c[1] is inf");
    change.linear = Some(&[0.0]);
    assert_eq!(
        refusal(&mut solver, problem, change),
        Error::Length { argument: Argument::Linear, len: 1, expected: 2 }
    );
    (change.linear, change.constraints) = (None, Some((&[[1.0, 1.0]]).into()));
    assert_eq!(
        refusal(&mut solver, problem, change).to_string(),
        "A is 1 by 2, but must be 0 by 2"
    );
    assert_eq!(dx, [7.0; 2]);
    let error = solver.vjp(&problem, &[f64::NAN, 0.0], &mut Gradients::default()).unwrap_err();
    assert_eq!(error.to_string(), "w[0] is NaN");
}
