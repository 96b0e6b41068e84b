//! The [`System`] of the answer's working set, from the directions: `p = Nr - JJ'g` and `y = N'(g + Hp)`.

use super::{Steps, add_multiple};
use crate::linalg::kernels;
use crate::linalg::lanes::{Isa, Simd};
use crate::method::lean::setup::Lean;
use crate::state::System;

impl Steps<'_, 0> {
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
        let active = it.state.iter().filter(|state| state.is_active()).count();
        let begins = if it.problem.has_soft_rows {
            self.begins_softly(isa, it)
        } else {
            self.begins(isa, it)
        };
        let count = self.directions.count();
        if !(begins && count == active && self.is_working_set(it.state)) {
            return false;
        }
        it.imbalance.copy_from_slice(system.g);
        self.add_forces(it, system);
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
            self.add_forces(it, system);
        }
        self.directions.resolve(isa, it.imbalance);
        self.members[..count]
            .iter()
            .zip(&*self.directions.coordinates)
            .for_each(|(&j, &y)| system.y[j] = y);
        true
    }

    /// Sets the stiff rows' `y`, and takes their part from the imbalance.
    fn add_forces(&self, it: &mut Lean, System { r, p, y, .. }: &mut System) {
        if self.is_stiff() {
            let first_row = it.c.len();
            (first_row..).zip(&*self.soft.stiffness).for_each(|(j, l2)| y[j] = l2 * (r[j] - p[j]));
            kernels::subtract_transposed(it.imbalance, self.a.view(), it.n, &y[first_row..]);
        }
    }
}
