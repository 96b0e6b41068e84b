//! The problem that is left, and its start.

use faer::MatRef;

use super::{LOWER, Presolve, SINGLETON, SLACK, UPPER};
use crate::linalg::{Arena, padded};
use crate::model::{ConstraintState as State, Hessian, Matrix, Problem};

impl<'p> Presolve<'_, 'p> {
    /// The order of the reduced `H`, if it must be copied.
    fn hessian_order(&self) -> Option<usize> {
        let (Hessian::Symmetric(h), false) = (self.problem.hessian, self.is_conflict) else {
            return None;
        };
        let variables = &self.kept()[..self.pattern.variables];
        let order = variables.partition_point(|&j| (j as usize) < h.rows());
        variables[..order].last().is_some_and(|&last| last as usize >= order).then_some(order)
    }

    /// The doubles that [`Presolve::problem`] and [`Presolve::select`] take.
    pub fn problem_space(&self) -> usize {
        let (n, m) = self.sizes();
        padded(self.hessian_order().unwrap_or(0).pow(2))
            + padded(n * m)
            + 2 * padded(n)
            + 2 * padded(n + m)
    }

    /// The first `count` elements of `vector` that remain; none if it has none.
    pub fn select<'a>(&self, vector: &[f64], count: usize, arena: &mut Arena<'a>) -> &'a [f64] {
        let selected = arena.take(if vector.is_empty() { 0 } else { count });
        selected.iter_mut().zip(self.kept()).for_each(|(to, &j)| *to = vector[j as usize]);
        selected
    }

    pub fn problem<'a>(&self, arena: &mut Arena<'a>) -> Problem<'a>
    where
        'p: 'a,
    {
        let (n, m) = self.sizes();
        let (variables, rows) = self.kept().split_at(n);
        let a: &mut [f64] = arena.take(n * m);
        for (copy, &j) in a.chunks_exact_mut(m.max(1)).zip(variables) {
            let column = self.a.col(j as usize);
            copy.iter_mut().zip(rows).for_each(|(to, &i)| *to = column[i as usize - self.n]);
        }
        let hessian = match (self.problem.hessian, self.hessian_order()) {
            _ if self.is_conflict => Hessian::Zero,
            (Hessian::Symmetric(h), Some(order)) => {
                let copy: &mut [f64] = arena.take(order * order);
                for (k, (copy, &j)) in copy.chunks_exact_mut(order).zip(variables).enumerate() {
                    let column = h.0.col(j as usize);
                    copy.iter_mut()
                        .zip(&variables[..=k])
                        .for_each(|(to, &i)| *to = column[i as usize]);
                }
                Hessian::Symmetric(Matrix(MatRef::from_column_major_slice(copy, order, order)))
            }
            (Hessian::Symmetric(h), None) => {
                let order = variables.partition_point(|&j| (j as usize) < h.rows());
                Hessian::Symmetric(Matrix(h.0.submatrix(0, 0, order, order)))
            }
            (hessian, _) => hessian,
        };
        let (lower, row_lower) = self.select(self.lower, n + m, arena).split_at(n);
        let (upper, row_upper) = self.select(self.upper, n + m, arena).split_at(n);
        let reduced = Problem::new(n).hessian(hessian).bounds(lower, upper);
        let reduced =
            reduced.constraints(MatRef::from_column_major_slice(a, m, n), row_lower, row_upper);
        match (self.problem.linear, hessian) {
            (linear, Hessian::Zero) if linear.is_none() || self.is_conflict => reduced,
            _ => reduced.linear(self.select(self.cost, n, arena)),
        }
    }

    /// Carries the caller's working set over to the constraints that remain, in place.
    pub fn carry_states(&self, states: &mut [State]) {
        for step in &self.steps[..self.step_count] {
            let (row, variable) = (step.row as usize, step.variable as usize);
            let is_positive = || self.a[(row, variable)] > 0.0;
            let turned = |state, is_turned: bool| match state {
                State::AtLower if is_turned => State::AtUpper,
                State::AtUpper if is_turned => State::AtLower,
                state => state,
            };
            if step.rule == SLACK {
                states[self.n + row] = turned(states[variable], is_positive());
            } else if step.rule == SINGLETON {
                let has_side = |state| match state {
                    State::AtLower => step.sides & LOWER != 0,
                    State::AtUpper => step.sides & UPPER != 0,
                    _ => false,
                };
                let given = turned(states[self.n + row], !is_positive());
                if has_side(given) {
                    states[variable] = given;
                } else if has_side(states[variable]) {
                    states[variable] = State::Inactive;
                }
            }
        }
    }
}
