//! A solve fits in the stack of a small thread.

use std::thread;

use crate::support::planted::{Kind, Planted, nonconvex};
use crate::support::process::isolated;
use crate::support::qp::{METHODS, Qp, Quadratic, options};
use crate::support::random::Random;

const STACK: usize = 128 << 10;

/// Every form of the objective, with definite, singular and indefinite Hessians.
fn problems(random: &mut Random, n: usize) -> Vec<Qp> {
    let Planted { qp, root, .. } = Planted::regular(random, n);
    vec![
        qp.clone().with(Quadratic::Operator(qp.hessian())),
        qp.clone().with(Quadratic::Factor(root)),
        qp.clone().with(Quadratic::LeastSquares(random.matrix(3 * n, n), random.vector(3 * n))),
        qp,
        Planted::new(random, n, Kind::Lp).qp,
        Planted::new(random, n, Kind::Qp2).qp,
        Planted::new(random, n, Kind::LeastSquares).qp,
        nonconvex(random, n).0,
    ]
}

/// An overflow ends the process.
#[test]
fn a_stack_of_128_kib_is_enough() {
    isolated(|| {
        let mut random = Random::new(0);
        for qp in [3, 12, 40, 100, 300].into_iter().flat_map(|n| problems(&mut random, n)) {
            // A new thread also makes the first use of whatever each thread keeps.
            let small = thread::Builder::new().stack_size(STACK);
            let solve = move || METHODS.map(|method| qp.solve(&options(method, |_| ())).status);
            small.spawn(solve).unwrap().join().unwrap();
        }
    });
}
