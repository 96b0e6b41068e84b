//! Minimize (x1 - 1)² + (x2 - 2)² subject to x >= 0 and x1 + x2 <= 2.

use denseqp::{Error, Problem, Solver};

fn main() -> Result<(), Error> {
    let problem = Problem::new(2)
        .quadratic(&[[2.0, 0.0], [0.0, 2.0]])
        .linear(&[-2.0, -4.0])
        .bounds(&[0.0; 2], &[f64::INFINITY; 2])
        .constraints(&[[1.0, 1.0]], &[f64::NEG_INFINITY], &[2.0]);
    let mut solver = Solver::new();
    let solution = solver.solve(&problem)?;
    println!("{}\nx {:.4} {:.4}", solution.status, solution.x[0], solution.x[1]);
    Ok(())
}
