//! Problems that are built around an answer, and their way to the judge.

use std::ops::ControlFlow;

use crate::linalg::testing::Random;
use crate::linalg::{Arena, padded};
use crate::model::{ConstraintState as State, Hessian, Matrix, Options, Problem};
use crate::verify::{Answer, Callback, Findings, Judge};

const INF: f64 = f64::INFINITY;

/// How the quadratic term is handed over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Zero,
    Symmetric,
    Operator,
    Factor,
    LeastSquares,
}

pub const FORMS: [Form; 5] =
    [Form::Zero, Form::Symmetric, Form::Operator, Form::Factor, Form::LeastSquares];

/// The quadratic term is `|Fx - b|²/2`. Vectors over all constraints are not padded.
#[derive(Clone, Debug)]
pub struct Planted {
    pub form: Form,
    pub f: Vec<Vec<f64>>,
    pub b: Vec<f64>,
    /// Added to the diagonal of `H = F'F`, in the forms that can.
    pub ridge: Vec<f64>,
    /// A relative change to one diagonal element, which a callback's columns do not yet show.
    pub unannounced: Option<(usize, f64)>,
    pub c: Vec<f64>,
    pub a: Vec<Vec<f64>>,
    pub bounds: Vec<[f64; 2]>,
    pub x: Vec<f64>,
    pub states: Vec<State>,
    pub multipliers: Vec<f64>,
}

/// An answer after the judge has completed it.
pub struct Judged {
    pub found: Findings,
    pub states: Vec<State>,
    pub multipliers: Vec<f64>,
}

fn dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

impl Planted {
    /// No constraints, and `x` at the origin.
    pub fn free(form: Form, f: &[&[f64]], c: &[f64]) -> Self {
        let n = c.len();
        Self {
            form,
            f: f.iter().map(|row| row.to_vec()).collect(),
            b: vec![0.0; f.len()],
            ridge: vec![0.0; n],
            unannounced: None,
            c: c.to_vec(),
            a: Vec::new(),
            bounds: vec![[-INF, INF]; n],
            x: vec![0.0; n],
            states: vec![State::Inactive; n],
            multipliers: vec![0.0; n],
        }
    }

    pub fn add_row(&mut self, row: &[f64], bounds: [f64; 2]) {
        self.a.push(row.to_vec());
        self.bounds.push(bounds);
        self.states.push(State::Inactive);
        self.multipliers.push(0.0);
    }

    /// A minimizer, with multipliers and other numbers that are well away from zero.
    pub fn new(random: &mut Random, form: Form, n: usize, m: usize) -> Self {
        let mut it = Self::free(form, &[], &vec![0.0; n]);
        let mut sizable = || {
            let number = random.number();
            (number + number.signum()) / 2.0
        };
        it.x.fill_with(&mut sizable);
        let rows = match form {
            Form::Zero => 0,
            Form::LeastSquares => 2 * n,
            _ => n.div_ceil(2),
        };
        for i in 0..rows {
            let is_zero = |j| form == Form::Factor && j < i;
            it.f.push((0..n).map(|j| if is_zero(j) { 0.0 } else { sizable() }).collect());
            it.b.push(if form == Form::LeastSquares { sizable() } else { 0.0 });
        }
        for _ in 0..m {
            it.add_row(&(0..n).map(|_| sizable()).collect::<Vec<_>>(), [-INF, INF]);
        }
        for j in 0..n + m {
            let (value, y) = (it.value(j), 1.0 + random.number() / 2.0);
            (it.states[j], it.bounds[j], it.multipliers[j]) = match random.below(6) {
                0 => (State::AtLower, [value, INF], y),
                1 => (State::AtUpper, [value - 1.0, value], -y),
                2 => (State::Equality, [value, value], y * random.number().signum()),
                3 => (State::Inactive, [value - 1.0, value + 1.0], 0.0),
                _ => (State::Inactive, [-INF, INF], 0.0),
            };
        }
        let residual = it.residual();
        for j in 0..n {
            let aty: f64 = it.a.iter().zip(&it.multipliers[n..]).map(|(a, y)| a[j] * y).sum();
            let curved: f64 = it.f.iter().zip(&residual).map(|(f, r)| f[j] * r).sum();
            it.c[j] = it.multipliers[j] + aty - curved;
        }
        it
    }

    pub fn n(&self) -> usize {
        self.x.len()
    }

    pub fn value(&self, j: usize) -> f64 {
        j.checked_sub(self.n()).map_or_else(|| self.x[j], |i| dot(&self.a[i], &self.x))
    }

    fn residual(&self) -> Vec<f64> {
        self.f.iter().zip(&self.b).map(|(f, b)| dot(f, &self.x) - b).collect()
    }

    pub fn objective(&self) -> f64 {
        dot(&self.c, &self.x) + dot(&self.residual(), &self.residual()) / 2.0
    }

    /// The same with each variable and row multiplied by up to so many `decades`, or divided.
    pub fn in_units(&self, random: &mut Random, decades: f64) -> Self {
        let units: Vec<_> =
            self.bounds.iter().map(|_| 10_f64.powf(decades * random.number())).collect();
        self.times(&units)
    }

    /// The same with each variable and row multiplied by its element of `units`.
    pub fn times(&self, units: &[f64]) -> Self {
        let (mut it, n) = (self.clone(), self.n());
        for (j, unit) in units.iter().enumerate() {
            it.bounds[j] = it.bounds[j].map(|bound| bound * unit);
            it.multipliers[j] /= unit;
            if j < n {
                (it.x[j], it.c[j]) = (it.x[j] * unit, it.c[j] / unit);
                it.ridge[j] /= unit * unit;
                it.f.iter_mut().chain(&mut it.a).for_each(|row| row[j] /= unit);
            } else {
                it.a[j - n].iter_mut().for_each(|entry| *entry *= unit);
            }
        }
        it
    }

    /// A vector over all constraints, as the judge lays it out.
    pub fn pad<T: Copy + Default>(&self, vector: &[T]) -> Vec<T> {
        let (n, m) = (self.n(), self.a.len());
        let mut long = vec![T::default(); padded(n) + padded(m)];
        long[..n].copy_from_slice(&vector[..n]);
        long[padded(n)..][..vector.len() - n].copy_from_slice(&vector[n..]);
        long
    }

    pub fn unpad<T: Copy>(&self, long: &[T]) -> Vec<T> {
        [&long[..self.n()], &long[padded(self.n())..][..self.a.len()]].concat()
    }

    /// Lends a judge of this problem, and the least scratch that it may ask for, full of NaN.
    pub fn before<T>(&self, options: &Options, hear: impl FnOnce(Judge<'_>, Arena) -> T) -> T {
        let (n, m) = (self.n(), self.a.len());
        let element = |i: usize, j: usize| {
            let ridge = if i == j { self.ridge[j] } else { 0.0 };
            self.f.iter().map(|row| row[i] * row[j]).sum::<f64>() + ridge
        };
        let h: Vec<_> = (0..n * n).map(|k| element(k % n, k / n)).collect();
        let (a, f) = (self.a.concat(), self.f.concat());
        let matrix = Matrix::row_major(&f, self.f.len(), n).unwrap();
        let unused = |_: &[f64], _: Option<usize>, _: &mut [f64]| ControlFlow::Break(());
        let (lower, upper): (Vec<_>, Vec<_>) = self.bounds.iter().map(|b| (b[0], b[1])).unzip();
        let problem = Problem::new(n)
            .linear(&self.c)
            .bounds(&lower[..n], &upper[..n])
            .constraints(Matrix::row_major(&a, m, n).unwrap(), &lower[n..], &upper[n..])
            .hessian(match self.form {
                Form::Zero => Hessian::Zero,
                Form::Symmetric => Hessian::Symmetric(Matrix::column_major(&h, n, n).unwrap()),
                Form::Operator => Hessian::Operator(&unused),
                Form::Factor => Hessian::Factor(matrix),
                Form::LeastSquares => Hessian::LeastSquares { matrix, target: Some(&self.b) },
            });
        let callback = &mut Columns { h: &h, n, unannounced: self.unannounced };
        let len = Judge::scratch_len(n, m);
        let mut scratch = vec![f64::NAN; len + Arena::ALIGNMENT_SLACK];
        hear(Judge { problem: &problem, options, callback }, Arena::new(&mut scratch, len))
    }

    pub fn assess(&self, options: &Options) -> Judged {
        let (mut value, mut state) = (self.pad(&self.x), self.pad(&self.states));
        let (mut multiplier, mut distance) = (self.pad(&self.multipliers), value.clone());
        let [mut gradient, mut imbalance] = [(); 2].map(|()| vec![0.0; padded(self.n())]);
        let mut answer = Answer {
            value: &mut value,
            state: &mut state,
            multiplier: &mut multiplier,
            gradient: &mut gradient,
            distance: &mut distance,
            imbalance: &mut imbalance,
        };
        let found = self.before(options, |mut judge, scratch| judge.assess(&mut answer, scratch));
        Judged { found, states: self.unpad(&state), multipliers: self.unpad(&multiplier) }
    }

    pub fn rival(&self, x: &[f64]) -> Option<f64> {
        let (x, multipliers) = (&self.pad(x)[..padded(self.n())], self.pad(&self.multipliers));
        self.before(&Options::DEFAULT, |mut judge, scratch| {
            judge.rival((x, false), &multipliers, scratch)
        })
    }
}

struct Columns<'a> {
    h: &'a [f64],
    n: usize,
    unannounced: Option<(usize, f64)>,
}

impl Callback for Columns<'_> {
    fn product(&mut self, x: &[f64], product: &mut [f64]) -> bool {
        product.fill(0.0);
        product.iter_mut().zip(self.h.chunks(self.n)).for_each(|(to, row)| *to = dot(row, x));
        if let Some((j, change)) = self.unannounced {
            product[j] += change * self.h[j * self.n + j] * x[j];
        }
        true
    }

    fn column(&mut self, j: usize, column: &mut [f64]) {
        column.fill(0.0);
        column[..self.n].copy_from_slice(&self.h[j * self.n..][..self.n]);
    }

    fn largest(&self) -> f64 {
        self.h.iter().fold(0.0, |most, entry| entry.abs().max(most))
    }
}
