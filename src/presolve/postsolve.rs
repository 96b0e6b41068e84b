//! The way back: each step is undone, the last first. Invariant: `x`, the multipliers and the working
//! set are optimal for the problem as it was before the steps undone so far, and each variable that
//! returns brings one constraint into the working set.
//!
//! A certificate of infeasibility is a set of multipliers for a gradient of zero, and goes the same way.

use super::{FIXED, FORCED, FORCING, LOWER, Presolve, SINGLETON, SLACK, Step, UPPER};
use crate::linalg::{Band, import};
use crate::model::{ConstraintState as State, Hessian};

/// An answer in the caller's terms.
pub struct Answer<'a> {
    /// `x`, then `Ax`.
    pub value: &'a mut [f64],
    pub multiplier: &'a mut [f64],
    pub state: &'a mut [State],
}

fn state_on(side: u32) -> State {
    if side == LOWER { State::AtLower } else { State::AtUpper }
}

/// The side that an active constraint presses on; for an equality, its multiplier tells.
fn side_of(state: State, multiplier: f64) -> Option<u32> {
    match state {
        State::AtLower => Some(LOWER),
        State::AtUpper => Some(UPPER),
        State::Equality => Some(if multiplier < 0.0 { UPPER } else { LOWER }),
        _ => None,
    }
}

fn opposite_if(is_opposite: bool, side: u32) -> u32 {
    if is_opposite { LOWER + UPPER - side } else { side }
}

impl Presolve<'_, '_> {
    /// Writes the `answer` that the reduced problem's `x`, multipliers and states stand for. The
    /// multipliers are those of the objective only if it `has_objective`.
    pub fn postsolve(
        &mut self,
        (x, multipliers, states): (&[f64], &[f64], &[State]),
        has_objective: bool,
        answer: &mut Answer,
    ) {
        let n = self.n;
        answer.multiplier.fill(0.0);
        answer.state.fill(State::Inactive);
        for (k, &j) in self.kept().iter().enumerate() {
            (answer.multiplier[j as usize], answer.state[j as usize]) = (multipliers[k], states[k]);
        }
        let ([whole, gradient], [ax, _]) = (&mut self.by_variable, &mut self.by_row);
        whole.copy_from_slice(self.fixed);
        self.kept.iter().zip(x).for_each(|(&j, &x)| whole[j as usize] = x);
        answer.value[..n].copy_from_slice(&whole[..n]);
        import::copy_vector(
            gradient,
            self.problem.linear.filter(|_| has_objective).unwrap_or_default(),
        );
        if let (Hessian::Symmetric(h), true) = (self.problem.hessian, has_objective && x.len() < n)
        {
            Band::upper(h.0, 0).add_symmetric_product(gradient, whole);
        }
        let steps = &self.steps[..self.step_count];
        let slacks = || steps.iter().filter(|step| step.rule == SLACK);
        ax.fill(0.0);
        if slacks().next().is_some() {
            Band::whole(self.a).add_product(ax, whole);
        }
        answer.value[n..].copy_from_slice(&ax[..self.m]);

        // A slack's cost, which the rules gave to its row's variables, is part of that row's multiplier.
        let price = |step: &Step| match has_objective {
            true => {
                self.cost[step.variable as usize]
                    / self.a[(step.row as usize, step.variable as usize)]
            }
            false => 0.0,
        };
        slacks().for_each(|step| answer.multiplier[n + step.row as usize] += price(step));
        for (k, step) in steps.iter().enumerate().rev() {
            match step.rule {
                SINGLETON => self.undo_singleton(step, answer),
                FORCING => self.undo_forcing(step, &steps[k + 1..], answer),
                FIXED | FORCED => self.undo_fixing(step, answer),
                _ => self.undo_slack(step, price(step), answer),
            }
        }
        for (first, is_row) in [(0, false), (n, true)] {
            let (lower, upper) = self.problem.written_bounds(is_row);
            for (j, (lower, upper)) in (first..).zip(lower.iter().zip(upper)) {
                let side = side_of(answer.state[j], answer.multiplier[j]);
                answer.state[j] = side.map_or(answer.state[j], |side| {
                    if lower >= upper { State::Equality } else { state_on(side) }
                });
            }
        }
    }

    /// Sets the answer's `Ax`, which [`Presolve::postsolve`] leaves unfinished.
    pub fn evaluate_rows(&mut self, answer: &mut Answer) {
        let ([x, _], [ax, _]) = (&mut self.by_variable, &mut self.by_row);
        import::copy_vector(x, &answer.value[..self.n]);
        ax.fill(0.0);
        Band::whole(self.a).add_product(ax, x);
        answer.value[self.n..].copy_from_slice(&ax[..self.m]);
    }

    /// If the variable presses on a bound that the row gave it, the row takes its place.
    fn undo_singleton(&self, step: &Step, answer: &mut Answer) {
        let (i, j) = (step.row as usize, step.variable as usize);
        let Some(side) = side_of(answer.state[j], answer.multiplier[j]) else { return };
        answer.state[j] = state_on(side);
        if step.sides & side != 0 {
            answer.multiplier[self.n + i] +=
                std::mem::take(&mut answer.multiplier[j]) / self.a[(i, j)];
            answer.state[self.n + i] = state_on(opposite_if(self.a[(i, j)] < 0.0, side));
            answer.state[j] = State::Inactive;
        }
    }

    fn undo_fixing(&self, step: &Step, answer: &mut Answer) {
        let j = step.variable as usize;
        let rows =
            self.pattern.whole_column(j).map(|i| self.a[(i, j)] * answer.multiplier[self.n + i]);
        answer.multiplier[j] = self.by_variable[1][j] - rows.sum::<f64>();
        answer.state[j] =
            if step.sides == LOWER | UPPER { State::Equality } else { state_on(step.sides) };
    }

    /// The row gets the least multiplier that gives those of its variables the right signs, and takes
    /// the place of the one that needs it most.
    fn undo_forcing(&self, step: &Step, later: &[Step], answer: &mut Answer) {
        let (i, sign) = (step.row as usize, if step.sides == LOWER { 1.0 } else { -1.0 });
        let forced =
            || later.iter().take_while(|it| it.rule == FORCED).map(|it| it.variable as usize);
        let needs = forced().map(|j| (j, sign * answer.multiplier[j] / self.a[(i, j)]));
        let Some((neediest, need)) =
            needs.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|it| it.1 > 0.0)
        else {
            return;
        };
        forced().for_each(|j| answer.multiplier[j] -= sign * need * self.a[(i, j)]);
        answer.multiplier[self.n + i] += sign * need;
        answer.state[self.n + i] = state_on(step.sides);
        (answer.multiplier[neediest], answer.state[neediest]) = (0.0, State::Inactive);
    }

    /// The slack takes up what the row lacks, and its state.
    fn undo_slack(&self, step: &Step, price: f64, answer: &mut Answer) {
        let (i, j) = (step.row as usize, step.variable as usize);
        let (row, pivot) = (self.n + i, self.a[(i, j)]);
        let own = answer.multiplier[row] - price;
        let side = side_of(answer.state[row], own).map(|side| opposite_if(pivot > 0.0, side));
        let value = match side {
            Some(LOWER) => self.lower[j],
            Some(_) => self.upper[j],
            None => (self.callers_level(i).unwrap_or(0.0) - answer.value[row]) / pivot,
        };
        (answer.value[j], answer.multiplier[j]) = (value, side.map_or(0.0, |_| -pivot * own));
        (answer.state[j], answer.state[row]) =
            (side.map_or(State::Inactive, state_on), State::Equality);
        self.pattern
            .whole_column(j)
            .for_each(|k| answer.value[self.n + k] += self.a[(k, j)] * value);
    }
}
