//! The solution, against the equations.

use super::Kkt;
use crate::linalg::testing::{Random, assert_close};
use crate::linalg::{Arena, kernels};
use crate::model::{ConstraintState as State, Options, Problem};
use crate::state::Instance;

#[test]
fn the_equations_hold_on_any_working_set() {
    const N: usize = 8;
    let mut random = Random(1);
    let a: [[f64; N]; N] = std::array::from_fn(|_| [(); N].map(|()| random.number()));
    let h: [[f64; N]; N] =
        std::array::from_fn(|i| std::array::from_fn(|j| kernels::dot(&a[i], &a[j])));
    let (problem, mut memory) =
        (Problem::new(N).quadratic(&h).constraints(&a, &[0.0; N], &[1.0; N]), [0.0; 4000]);
    let arena = &mut Arena::new(&mut memory, 3900);
    let mut instance = Instance::carve(arena, N, N, 2 * N, &problem, &Options::DEFAULT, &|| false);
    assert_eq!(
        instance.load_vectors().and_then(|()| instance.load_matrices(arena.borrow())),
        Ok(true)
    );
    let mut kkt = Kkt::carve(arena, N, N);
    for _ in 0..100 {
        let mut states =
            [(); 2 * N].map(|()| [State::AtLower, State::Inactive][random.below(3).min(1)]);
        kkt.factor_working_set(&instance, (&mut states, 1e-2), arena.borrow());
        kkt.factor_reduced_hessian(&mut instance, &states, 0.0);
        let (g, r) = (random.columns(N, 1), random.columns(2 * N, 1));
        let (mut p, mut y, mut gradient) = ([0.0; 2 * N], [0.0; 2 * N], [0.0; N]);
        kkt.solve((&mut instance, &states), (&g, |j| r[j]), [&mut p[..N], &mut y], arena.borrow());
        instance.evaluate_rows(&mut p);
        instance.quadratic.gradient(&g, &p[..N], &mut gradient, true);
        instance.subtract_normals(&y, &mut gradient, true);
        assert_close(
            kernels::largest(&gradient) / kernels::largest(&p).max(kernels::largest(&y)),
            0.0,
        );
        (0..2 * N).for_each(|j| {
            if states[j].is_active() { assert_close(p[j], r[j]) } else { assert_eq!(y[j], 0.0) }
        });
    }
}
