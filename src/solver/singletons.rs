//! Active rows that have one variable, taken for bounds while a [`System`] is factored and solved. Presolve keeps
//! them out of a solve's factors, and a derivative must not cost more.

use crate::linalg::Arena;
use crate::linalg::lanes::{blocks, blocks_mut, vectorized};
use crate::model::ConstraintState as State;
use crate::state::{Instance, System};

/// For each variable, the constraint that its bound stands for; zero for none.
pub struct Singletons<'a>(&'a mut [usize]);

impl<'a> Singletons<'a> {
    /// Changes the `states` and `r`. `spare` is used only meanwhile.
    pub fn replace(
        instance: &Instance,
        (states, system): (&mut [State], &mut System),
        arena: &mut Arena<'a>,
        mut spare: Arena,
    ) -> Self {
        let (rows, [counts, places]) = (arena.take(instance.n), spare.zeros(instance.m));
        rows.fill(0);
        vectorized!(|isa| for j in 0..instance.n {
            let (zero, one, place) = (isa.zero(), isa.splat(1.0), isa.splat(j as f64));
            for ((a, count), at) in
                blocks(instance.a.column(j)).iter().zip(blocks_mut(counts)).zip(blocks_mut(places))
            {
                *count = (isa.load(count) + isa.load(a).if_equal(zero, zero, one)).block();
                *at = isa.load(a).if_equal(zero, isa.load(at), place).block();
            }
        });
        for i in (0..instance.m).filter(|&i| counts[i] == 1.0) {
            let (k, j) = (instance.first_row() + i, places[i] as usize);
            if states[k].is_active() && !states[j].is_active() {
                (states[j], states[k], rows[j]) = (State::Equality, State::Inactive, k);
                system.r[j] = system.r[k] / instance.a[(i, j)];
            }
        }
        Self(rows)
    }

    /// Gives the rows their multipliers.
    pub fn restore(self, instance: &Instance, system: &mut System) {
        for (j, &k) in self.0.iter().enumerate().filter(|&(_, &k)| k != 0) {
            system.y[k] =
                std::mem::take(&mut system.y[j]) / instance.a[(k - instance.first_row(), j)];
        }
    }
}
