//! The [`System`] of the answer's working set, from the directions: `p = Nr - JJ'g` and `y = N'(g + Hp)`.

use super::{Steps, add_multiple};
use crate::linalg::kernels;
use crate::linalg::lanes::{Isa, Simd};
use crate::method::lean::setup::Lean;
use crate::state::System;

impl<const HEIGHT: usize> Steps<'_, HEIGHT> {
    /// Solves it, with a step of refinement. A penalty in `H` changes `y` only where `r` is not zero.
    #[inline(always)]
    pub fn responds<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        it: &mut Lean,
        system: &mut System,
    ) -> bool {
        let (n, first_row) = (it.n, it.c.len());
        it.value.fill(0.0);
        if !(self.begins(isa, it) && self.is_working_set(it.state)) {
            return false;
        }
        let count = self.directions.count();
        it.imbalance.copy_from_slice(system.g);
        for _ in 0..2 {
            self.directions.resolve(isa, it.imbalance);
            for (k, d) in self.directions.coordinates[..n].iter_mut().enumerate() {
                *d = if k < count {
                    system.r[self.members[k]] - system.p[self.members[k]]
                } else {
                    -*d
                };
            }
            self.directions.combine(isa, 0, self.rates);
            let (p, rows) = system.p.split_at_mut(first_row);
            add_multiple(isa, p, 1.0, self.rates);
            for &j in self.members[..count].iter().filter(|&&j| j < n) {
                p[j] = system.r[j];
            }
            if !rows.is_empty() {
                kernels::product(rows, self.a.view(), &p[..n]);
            }
            it.imbalance.copy_from_slice(system.g);
            kernels::add_dense_product(it.imbalance, it.h.view(), &p[..n]);
        }
        self.directions.resolve(isa, it.imbalance);
        self.members[..count]
            .iter()
            .zip(&*self.directions.coordinates)
            .for_each(|(&j, &y)| system.y[j] = y);
        count == it.state.iter().filter(|state| state.is_active()).count()
    }
}
