//! The first release's Rust API, as a program of that time relies on it. Never edit this file.

use std::error::Error;
use std::ops::ControlFlow;
use std::time::Duration;

use denseqp::{Argument, Callbacks, ConstraintState, Hessian, Iteration, Matrix, Method};
use denseqp::{Options, Phase, Problem, Silent, Solver, Start, Status, WorkingSet};

#[test]
fn a_program_for_the_first_release_works() -> Result<(), Box<dyn Error + Send + Sync>> {
    let (one, ones) = (denseqp::faer::Mat::<f64>::ones(1, 1), [1.0]);
    let product = |x: &[f64], _: Option<usize>, hx: &mut [f64]| {
        hx.copy_from_slice(x);
        ControlFlow::Continue(())
    };
    let problem = Problem::new(1).linear(&[-4.0]).bounds(&[0.0], &[9.0]);
    let problem = problem.constraints(one.as_ref(), &[0.0], &[2.0]);
    let mut options = Options::default();
    options.set("Print Level = 1")?;
    (options.method, options.time_limit) = (Method::Primal, Some(Duration::from_secs(60)));
    options.validate()?;
    let mut solver = Solver::with_capacity(problem.variables(), problem.rows())?;
    solver.options = options;
    let mut workspace = vec![0.0; denseqp::workspace_len(1, 1)?];

    for problem in [
        problem.quadratic(&[[1.0]]),
        problem.least_squares(&one, &ones),
        problem.hessian(Hessian::Zero),
        problem.hessian(Hessian::Symmetric(Matrix::column_major(&ones, 1, 1)?)),
        problem.hessian(Hessian::Factor(Matrix::row_major(&ones, 1, 1)?.transpose())),
        problem.hessian(Hessian::LeastSquares { matrix: (&one).into(), target: None }),
        problem.hessian(Hessian::Operator(&product)),
    ] {
        let mut watch = |it: &Iteration<'_>| match it.phase {
            Phase::Optimality if it.objective.is_nan() => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        };
        let mut log = |_: &str| {};
        let callbacks = Callbacks::new().progress(&mut watch).report(&mut log);
        let start = Start::new(WorkingSet::Given(&|_| ConstraintState::Inactive)).at(&ones);
        assert_eq!(solver.solve_with(&problem, start, callbacks)?.status, Status::Optimal);
        assert!(solver.solve(&problem)?.status.is_solved() && solver.resolve(&problem)?.feasible);
        denseqp::solve_in(&mut workspace, &problem, &options, Start::default(), &mut Silent)?;
        let previous = Start::new(WorkingSet::Previous);
        let it = Callbacks::new().solve_in(&mut workspace, &problem, &options, previous)?;
        assert!((it.x[0] - 2.0).abs() + it.primal_residual + it.dual_residual < 1e-12);
        assert!(it.ax[0] > 0.0 && it.multipliers[1] < 0.0 && it.states[1].is_active());
        assert!(it.objective < 0.0 && it.infeasibility == 0.0 && it.iterations < 2);
        assert_eq!((it.certificate, it.ray, it.status.code()), (None, None, 0));
    }
    let refusal = Solver::new().solve(&problem.linear(&[])).map(|it| it.status);
    assert!(matches!(refusal, Err(denseqp::Error::Length { argument: Argument::Linear, .. })));
    Ok(())
}
