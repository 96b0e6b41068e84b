//! A problem with soft rows, and the same problem with slack variables, by which its answers are checked.

use std::ops::ControlFlow;

use denseqp::ConstraintState::{AboveUpper, AtLower, AtUpper, BelowLower, Equality, Inactive};
use denseqp::{Iteration, Options, Problem, Start, Status};

use super::dense::{self, dot};
use super::property::Case;
use super::qp::{self, Answer, INF, Qp, Quadratic, Watch};
use super::random::Random;
use super::{Verdict, check, ensure};

#[derive(Clone, Debug)]
pub struct Soft {
    pub qp: Qp,
    pub l1: Vec<f64>,
    pub l2: Vec<f64>,
}

impl Soft {
    /// `qp` with more rows, which it need not meet, and with weights of one kind or of all.
    pub fn new(random: &mut Random, mut qp: Qp) -> Self {
        let (n, first) = (qp.n(), qp.a.len());
        for _ in 0..random.pick(&[0, 1, 2, n, n, 3 * n, 8 * n]) {
            let (value, width) = (random.value(), random.pick(&[0.0, 1.0, INF]));
            let bounds = random.pick(&[[value, value + width], [value - width, value]]);
            qp = qp.row(&random.vector(n), bounds);
        }
        for bound in qp.bounds.as_flattened_mut().iter_mut().filter(|it| it.abs() >= 1e20) {
            *bound *= INF;
        }
        let mut it = Self { qp, l1: Vec::new(), l2: Vec::new() };
        it.weigh(random, first);
        it
    }

    /// Draws the weights. The rows from `first` on are all soft.
    pub fn weigh(&mut self, random: &mut Random, first: usize) {
        let (kind, hard) = (random.below(5), random.pick(&[0.0, 0.5, 1.0]));
        let sizes = [(); 2].map(|()| random.pick(&[0.125, 1.0, 1.0, 16.0, 1024.0]));
        let weights = (0..self.qp.a.len()).map(|i| {
            let [l1, l2] = sizes.map(|size| size * random.positive());
            match if kind == 4 { random.below(5) } else { kind } {
                _ if i < first && random.chance(hard) => random.pick(&[(INF, l2), (l1, INF)]),
                0 | 1 => (l1, 0.0),
                2 => (0.0, l2),
                3 => (l1, l2),
                _ => (0.0, 0.0),
            }
        });
        (self.l1, self.l2) = weights.unzip();
    }

    pub fn lend<T>(&self, borrower: impl FnOnce(Problem<'_>) -> T) -> T {
        self.qp.lend(|problem| borrower(problem.row_l1(&self.l1).row_l2(&self.l2)))
    }

    /// The row of each slack, and its coefficient there.
    fn slacks(&self) -> Vec<(usize, f64)> {
        let soft = (0..self.l1.len()).filter(|&i| self.l1[i] + self.l2[i] < INF);
        let sides = soft.flat_map(|i| [(i, 1.0), (i, -1.0)]);
        sides.filter(|&(i, side)| self.bound(i, side).is_finite()).collect()
    }

    fn bound(&self, row: usize, side: f64) -> f64 {
        self.qp.bounds[self.qp.n() + row][usize::from(side < 0.0)]
    }

    /// The problem with the slacks after the variables, less a constant that is returned too.
    pub fn lifted(&self) -> (Qp, f64) {
        let (qp, n, slacks) = (&self.qp, self.qp.n(), self.slacks());
        let (all, h, origin) = (n + slacks.len(), qp.hessian(), qp.evaluate(&vec![0.0; n]));
        let h = dense::from_fn(all, all, |i, j| match i.max(j) < n {
            true => h[i][j],
            false => f64::from(i == j) * self.l2[slacks[i.max(j) - n].0],
        });
        let c = origin.gradient.iter().copied().chain(slacks.iter().map(|&(i, _)| self.l1[i]));
        let a = dense::from_fn(qp.a.len(), all, |i, j| match j.checked_sub(n) {
            None => qp.a[i][j],
            Some(k) => f64::from(slacks[k].0 == i) * slacks[k].1,
        });
        let bounds = [&qp.bounds[..n], &vec![[0.0, INF]; slacks.len()], &qp.bounds[n..]].concat();
        let x0 = [qp.x0.clone(), vec![0.0; slacks.len()]].concat();
        let quadratic = Quadratic::Symmetric(h);
        (Qp { quadratic, c: Some(c.collect()), a, bounds, x0, by_rows: false }, origin.value)
    }

    /// `answer` as one to the lifted problem.
    fn lift(&self, answer: &Answer, constant: f64) -> Answer {
        let (n, mut it) = (self.qp.n(), answer.clone());
        let (mut states, mut multipliers) = (it.states.split_off(n), it.multipliers.split_off(n));
        let mut proof = it.certificate.as_mut().map(|y| y.split_off(n));
        for (i, side) in self.slacks() {
            let (y, state) = (side * multipliers[i], answer.states[n + i]);
            let is_used = state == if side > 0.0 { BelowLower } else { AboveUpper };
            let violation = answer.violations.as_ref().unwrap()[i];
            let slack = match is_used {
                // The multiplier resolves a violation better than `x` does.
                true if self.l2[i] > 0.0 && answer.status.is_solved() => {
                    (y - self.l1[i]) / self.l2[i]
                }
                true => violation,
                false => 0.0,
            };
            it.x.push(slack);
            it.ax[i] += side * slack;
            it.states.push(if is_used { Inactive } else { AtLower });
            it.multipliers.push(match is_used {
                true => 0.0,
                false => f64::from(answer.feasible) * self.l1[i] - y,
            });
            if is_used {
                let is_equality = self.bound(i, 1.0) == self.bound(i, -1.0);
                states[i] = [[AtUpper, AtLower][usize::from(side > 0.0)], Equality]
                    [usize::from(is_equality)];
            }
            it.certificate.iter_mut().for_each(|y| y.push(0.0));
            if let Some(ray) = &mut it.ray {
                let rate = dot(&self.qp.a[i], &ray[..n]);
                ray.push((-side * rate).max(0.0));
            }
        }
        it.states.append(&mut states);
        it.multipliers.append(&mut multipliers);
        it.certificate.iter_mut().zip(&mut proof).for_each(|(y, rows)| y.append(rows));
        it.objective -= constant;
        it
    }

    /// Checks every claim of `answer`, as one to the lifted problem.
    pub fn check(&self, options: &Options, answer: &Answer) -> Verdict {
        let ((qp, constant), n) = (self.lifted(), self.qp.n());
        for (i, &violation) in answer.violations.as_ref().unwrap().iter().enumerate() {
            let excess = match answer.states[n + i] {
                BelowLower => self.bound(i, 1.0) - answer.ax[i],
                AboveUpper => answer.ax[i] - self.bound(i, -1.0),
                _ => 0.0,
            };
            ensure!(violation == excess.max(0.0), "row {i} is violated by {excess:e}");
        }
        let mut lifted = self.lift(answer, constant);
        let expected = qp.evaluate(&lifted.x);
        let penalties = answer.violations.iter().flatten().enumerate().filter(|(_, v)| **v > 0.0);
        let penalties: f64 = penalties
            .filter(|&(i, _)| self.l1[i] + self.l2[i] < INF)
            .map(|(i, v)| (self.l1[i] + self.l2[i] * v / 2.0) * v)
            .sum();
        let error = (answer.objective - self.qp.evaluate(&answer.x).value - penalties).abs();
        let allowed = 1e-9 * (1.0 + expected.value_terms + constant);
        ensure!(error <= allowed, "the objective is off by {error:e}");
        lifted.objective = expected.value;
        let soft = self.slacks().into_iter().map(|(i, _)| qp.n() + i);
        let excesses = soft.map(|j| {
            let value = dot(&qp.a[j - qp.n()], &lifted.x);
            (qp.bounds[j][0] - value).max(value - qp.bounds[j][1])
        });
        lifted.primal_residual = excesses.fold(lifted.primal_residual, f64::max);
        if lifted.status == Status::Unbounded {
            // Far along the ray, every slack is what the rows make it.
            return self.falls(answer);
        }
        check::answer(&qp, options, &lifted)?;
        if lifted.status.is_solved() && qp.n() <= 40 {
            check::second_order(&qp, options, &lifted)?;
        }
        Ok(())
    }

    /// The objective at `x`, with the penalties.
    pub fn objective(&self, x: &[f64]) -> f64 {
        self.slacks().into_iter().fold(self.qp.evaluate(x).value, |sum, (i, side)| {
            let violation = (side * (self.bound(i, side) - dot(&self.qp.a[i], x))).max(0.0);
            sum + self.l1[i] * violation + self.l2[i] * violation * violation / 2.0
        })
    }

    /// The ray keeps the hard constraints, and the objective falls far out along it.
    fn falls(&self, answer: &Answer) -> Verdict {
        let ray = answer.ray.as_ref().unwrap();
        let (ray, n) = (dense::scaled(1.0 / dense::largest(ray), ray), self.qp.n());
        for (j, normal) in self.qp.normals().iter().enumerate() {
            let (rate, is_hard) =
                (dot(normal, &ray), j < n || self.l1[j - n] + self.l2[j - n] == INF);
            let is_met =
                rate.abs() > 1e-9 && self.qp.bounds[j][usize::from(rate > 0.0)].is_finite();
            ensure!(!(is_hard && is_met), "the ray meets constraint {j}");
        }
        let [near, far] = [1e4, 1e5].map(|step| {
            let mut x = answer.x.clone();
            dense::add(&mut x, step * (1.0 + dense::largest(&answer.x)), &ray);
            self.objective(&x)
        });
        ensure!(answer.feasible && far < near, "the objective goes from {near:e} to {far:e}");
        Ok(())
    }

    /// A cold solve that has passed the check.
    pub fn solve(&self, case: &Case<'_>) -> Verdict<Answer> {
        self.solve_in(case, &mut self.qp.workspace(), self.qp.start())
    }

    pub fn solve_in(
        &self,
        case: &Case<'_>,
        workspace: &mut [f64],
        start: Start<'_>,
    ) -> Verdict<Answer> {
        case.show(self);
        let mut watch = Watch(case.detail(), |event: &Iteration<'_>| {
            case.show(event);
            ControlFlow::Continue(())
        });
        let answer =
            self.lend(|problem| qp::answer(workspace, problem, &case.options, start, &mut watch));
        case.show(&answer);
        let answer = answer.map_err(|error| error.to_string())?;
        let verdict = self.check(&case.options, &answer);
        verdict
            .map_err(|fault| format!("{:?} by {}: {fault}", answer.status, answer.methods))
            .map(|()| answer)
    }
}
