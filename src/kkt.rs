//! The KKT system of a working set, whichever method found that:
//!
//! ```text
//! Hp + g = W'y,     Wp = r
//! ```
//!
//! where the rows of `W` are the active constraints' normals. It is solved by the null-space method
//! (Gill, Murray and Wright, "Practical Optimization"), on the factors of a [`Basis`]:
//!
//! ```text
//! p_Y = Y T⁻¹ r,     p = p_Y - Z_R (RR')⁻¹ Z_R'(g + H p_Y),     y = T⁻ᵀ Y'(g + Hp)
//! ```
//!
//! Where `Z'HZ` is not positive definite, `p` has no part in the artificial directions. Invariant:
//! `Q'Q = I` and `WZ = 0`, to rounding error, however ill-conditioned `W` is.

#[cfg(test)]
mod tests;

use crate::factor::Basis;
use crate::linalg::layout::{Section, Vector, layout};
use crate::linalg::{Arena, Cholesky, blocked, kernels, padded};
use crate::model::ConstraintState as State;
use crate::state::{Instance, Point};
use crate::tolerance::{
    CANCELLED_CURVATURE, CERTAIN_FLATNESS, DIRECTION_ERROR, DOUBTFUL_PIVOT, WORST_DIRECTION_ERROR,
};

/// Up to this many variables, debug builds can afford to check the invariant after each update.
const CHECKED_ORDER: usize = 10;

layout! {
    pub struct Kkt<'w>(n, m) {
        pub basis: Basis<'w> = Basis(n, m),
        /// Those of a vector in some of the columns of `Q`.
        components: &'w mut [f64] = Vector(n),
        spare: Arena<'w> = Section((padded(n) * n).max(Cholesky::space(n))),
        blocked_scratch: &'w mut [f64] = Vector(blocked::scratch_len(n)),
    } with {
        updates: usize = 0,
    }
}

impl<'w> Kkt<'w> {
    /// Factors the active constraints: bounds, then equalities, then the other rows. A row whose
    /// sine against those before it is `dependence` or less becomes inactive.
    pub fn factor_working_set(
        &mut self,
        instance: &Instance,
        (states, dependence): (&mut [State], f64),
        mut scratch: Arena,
    ) {
        let (bounds, rows) = states.split_at_mut(instance.first_row());
        let (candidates, mut count) = (scratch.take(rows.len() + 1), 0);
        self.basis.restart(|j| bounds[j].is_active());
        for equalities in [true, false] {
            for (row, &state) in rows.iter().enumerate() {
                candidates[count] = row;
                count += usize::from(state.is_active() && (state == State::Equality) == equalities);
            }
        }
        let least_pivot = |row| dependence / instance.weight[bounds.len() + row];
        self.basis.add_rows(&instance.a, &candidates[..count], least_pivot, instance.halt);
        // The rows taken are a subsequence of the candidates.
        let mut taken = self.basis.rows().iter().peekable();
        for row in candidates[..count].iter().filter(|row| taken.next_if_eq(row).is_none()) {
            rows[*row] = State::Inactive;
        }
        self.check_invariant(instance);
    }

    /// Factors `Z'HZ` as far as it is clearly positive definite. For a factor of `H`, that is down
    /// to a curvature of `cut` times its terms. `H` includes the rows that are stiff in these `states`.
    pub fn factor_reduced_hessian(&mut self, instance: &mut Instance, states: &[State], cut: f64) {
        let (error, stiffness) = (self.direction_error(instance), instance.stiffness(states));
        let first_row = instance.first_row();
        let (options, quadratic, halt) = (instance.options, &mut instance.quadratic, instance.halt);
        let fits =
            |count| !halt() && options.maximum_degrees_of_freedom.is_none_or(|most| count < most);
        let mut spare = self.spare.borrow().matrix(instance.n, instance.n);
        if let Some(factor) = quadratic.factor() {
            let accept = |count: usize, share: f64| share > cut && fits(count);
            // What the error of a direction alone could give it is no curvature.
            let least_terms = error * (instance.n as f64 * quadratic.size() / cut).sqrt();
            let room = (&mut spare, &mut *self.blocked_scratch);
            let limits = (least_terms, cut.max(DOUBTFUL_PIVOT));
            self.basis.reduce_factor(factor, room, limits, accept, halt);
            for (j, weight) in instance.stiff_rows(states) {
                self.stiffen(instance, j, weight);
            }
            return;
        }
        if !quadratic.is_zero() {
            quadratic.columns(self.basis.free_variables().iter().copied());
        }
        let mut least = DOUBTFUL_PIVOT * (quadratic.size() + stiffness);
        let accept = |count: usize, pivot: f64| {
            least = least.max(options.rank_tolerance * pivot);
            pivot > least && fits(count)
        };
        let hessian = (!instance.quadratic.is_zero()).then(|| instance.quadratic.known_columns());
        let stiff = instance.stiff_rows(states).map(|(j, weight)| (j - first_row, weight));
        self.basis.reduce_symmetric(hessian, (&instance.a, stiff), &mut spare, accept, halt);
    }

    /// Makes curved the artificial directions that [`Kkt::factor_reduced_hessian`] has left although they are: where a
    /// factor is flat and the stiff rows are not, or those are so stiff as to hide the rest.
    pub fn extend_by_stiff_rows(
        &mut self,
        instance: &mut Instance,
        states: &[State],
        mut scratch: Arena,
    ) {
        let (stiffness, [p, product, coupling]) =
            (instance.stiffness(states), scratch.vectors(instance.n));
        let least = DOUBTFUL_PIVOT * instance.quadratic.size() + CERTAIN_FLATNESS * stiffness;
        for column in self.basis.artificial().take_while(|_| stiffness > 0.0) {
            self.basis.lead_with_column(column);
            p.fill(0.0);
            coupling.fill(0.0);
            self.basis.expand(p, 1.0, self.basis.curved().end, &[1.0]);
            for _ in 0..2 {
                instance.multiply(states, (p, product), scratch.borrow());
                self.add_newton_step(product, p, coupling);
            }
            let curvature = instance.multiply(states, (p, product), scratch.borrow());
            if curvature > least * kernels::dot(p, p) {
                self.basis.reduced.push(coupling.iter().copied(), curvature.sqrt());
            }
        }
    }

    /// Changes `R` for `H += weight aa'`, where `a` is the normal of row `j`. False, with nothing done, if that
    /// would lose too many digits.
    pub fn stiffen(&mut self, instance: &Instance, j: usize, weight: f64) -> bool {
        self.basis.stiffen((&instance.a, j - instance.first_row()), weight, CANCELLED_CURVATURE)
    }

    /// Adds constraint `j`, unless its sine against the working set is `dependence` or less.
    pub fn add(&mut self, instance: &Instance, j: usize, dependence: f64) -> bool {
        let least_pivot = dependence / instance.weight[j];
        let is_added = match j.checked_sub(instance.first_row()) {
            Some(row) => self.basis.add_row(&instance.a, row, least_pivot),
            None => self.basis.fix(j, least_pivot),
        };
        self.updates += 1;
        self.check_invariant(instance);
        is_added
    }

    /// Removes constraint `j`. The direction that this opens is the last artificial one.
    pub fn remove(&mut self, instance: &Instance, j: usize) {
        match j.checked_sub(instance.first_row()) {
            Some(row) => self.basis.release_row(row),
            None => self.basis.release_variable(&instance.a, j),
        }
        self.updates += 1;
        self.check_invariant(instance);
    }

    fn check_invariant(&self, instance: &Instance) {
        let weights = &instance.weight[instance.first_row()..];
        let holds = || self.basis.is_consistent(&instance.a, weights, WORST_DIRECTION_ERROR);
        debug_assert!(instance.n > CHECKED_ORDER || holds(), "Q'Q = I and WZ = 0");
    }

    /// The calls of [`Kkt::add`] and [`Kkt::remove`] so far. What was found out about a working set
    /// holds while this stays the same.
    pub fn updates(&self) -> usize {
        self.updates
    }

    /// The constraints in the working set.
    pub fn members(&self) -> impl Iterator<Item = usize> {
        let rows = self.basis.rows().iter().map(|row| self.components.len() + row);
        self.basis.fixed_variables().iter().copied().chain(rows)
    }

    /// Whether those are the active constraints of `point`.
    pub fn matches(&self, point: &Point) -> bool {
        point.active_count() == self.members().count()
            && self.members().all(|j| point.state[j].is_active())
    }

    /// The relative error of a direction in the null space, which grows as the sine between an
    /// active row and those before it falls.
    pub fn direction_error(&self, instance: &Instance) -> f64 {
        let weights = &instance.weight[instance.first_row()..];
        let pivots = self.basis.working_diagonal().zip(self.basis.rows());
        let sine = pivots.fold(1.0_f64, |least, (t, &row)| least.min(t.abs() * weights[row]));
        (DIRECTION_ERROR / sine).min(WORST_DIRECTION_ERROR)
    }

    /// Whether all of `H` is positive semidefinite, to within rounding.
    pub fn is_convex(&mut self, instance: &mut Instance) -> bool {
        instance.quadratic.is_convex(self.spare.borrow())
    }

    /// Sets `p` and, unless it is empty, `y`. `r` gives the element of each active constraint. Returns
    /// the curvature along the part of `p` that is in the null space.
    pub fn solve(
        &mut self,
        (instance, states): (&mut Instance, &[State]),
        (g, r): (&[f64], impl Fn(usize) -> f64),
        [p, y]: [&mut [f64]; 2],
        mut scratch: Arena,
    ) -> f64 {
        let [gradient, residual] = scratch.vectors(instance.n);
        p.fill(0.0);
        self.add_range_step(instance, r, p);
        instance.multiply(states, (p, gradient), scratch.borrow());
        kernels::axpy(gradient, 1.0, g);
        let curvature = self.add_newton_step(gradient, p, &mut []);
        if !y.is_empty() {
            instance.multiply(states, (p, gradient), scratch);
            kernels::axpy(gradient, 1.0, g);
            self.multipliers(instance, gradient, [y, residual], false);
        }
        curvature
    }

    /// Adds `p_Y` to `p`: the shortest move that changes each active constraint `j` by `r(j)`.
    pub fn add_range_step(&mut self, instance: &Instance, r: impl Fn(usize) -> f64, p: &mut [f64]) {
        let (rows, changes) = (self.basis.rows(), &mut *self.components);
        changes.iter_mut().zip(rows).for_each(|(to, row)| *to = r(instance.first_row() + row));
        for &j in self.basis.fixed_variables().iter().filter(|&&j| r(j) != 0.0) {
            p[j] += r(j);
            changes.iter_mut().zip(rows).for_each(|(to, &row)| *to -= instance.a[(row, j)] * r(j));
        }
        self.basis.move_rows(p, changes);
    }

    /// [`Basis::add_newton_step`] for the reduced gradient of `g`.
    pub fn add_newton_step(&mut self, g: &[f64], p: &mut [f64], half_solved: &mut [f64]) -> f64 {
        self.basis.project(g, self.basis.curved(), self.components);
        self.basis.add_newton_step(self.components, p, half_solved)
    }

    /// Sets `y` to the least-squares multipliers of `g`, if `accurately` with a step of refinement
    /// in twice the precision. `residual` is `g` less the rows' part of `W'y`; for a free variable,
    /// only if `accurately`.
    pub fn multipliers(
        &mut self,
        instance: &Instance,
        g: &[f64],
        [y, residual]: [&mut [f64]; 2],
        accurately: bool,
    ) {
        y.fill(0.0);
        residual.copy_from_slice(g);
        let ((bounds, rows), a) = (y.split_at_mut(instance.first_row()), instance.a.view());
        for _ in 0..if self.basis.rows().is_empty() { 0 } else { 1 + usize::from(accurately) } {
            self.basis.row_multipliers(residual, self.components);
            self.basis.rows().iter().zip(&*self.components).for_each(|(&row, dy)| rows[row] += dy);
            if accurately {
                residual.copy_from_slice(g);
                kernels::subtract_transposed_accurately(&mut residual[..instance.n], a, rows);
            } else {
                let fixed = self.basis.fixed_variables();
                kernels::chosen_products(self.components, a, fixed, rows);
                fixed.iter().zip(&*self.components).for_each(|(&j, part)| residual[j] -= part);
            }
        }
        self.basis.fixed_variables().iter().for_each(|&j| bounds[j] = residual[j]);
    }
}
