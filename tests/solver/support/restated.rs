//! Ways to write a problem anew that keep its answer.
//!
//! Where [`Random::exact`] holds, each is exact. Otherwise it rounds the data.

use super::dense::{self, Rows, dot};
use super::qp::{INF, Qp, Quadratic};
use super::random::Random;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    ShiftedOrigin,
    BoundsAsRows,
    RepeatedRows,
    VariableUnits,
    RowUnits,
    IdleRows,
}

/// In the order in which they are applied, so that no constraint changes its unit twice.
pub const WAYS: [Way; 6] = [
    Way::ShiftedOrigin,
    Way::BoundsAsRows,
    Way::RepeatedRows,
    Way::VariableUnits,
    Way::RowUnits,
    Way::IdleRows,
];

/// A constraint of the restated problem is `factor` times the original's `constraint`.
#[derive(Clone, Copy)]
pub struct Source {
    pub constraint: usize,
    pub factor: f64,
}

/// A problem in the variables `factor * (x - origin)`.
pub struct Restated {
    pub qp: Qp,
    /// For each constraint but the idle rows, which come last.
    pub sources: Vec<Source>,
    origin: Vec<f64>,
    /// Sizes range from `2^-bits` to `2^bits`.
    bits: usize,
}

impl Restated {
    /// Idle rows leave room around `x`, and all the way along `ray`, which may be zero.
    pub fn new(
        qp: &Qp,
        [x, ray]: [&[f64]; 2],
        ways: &[Way],
        bits: usize,
        random: &mut Random,
    ) -> Self {
        let mut qp = qp.clone();
        // In other units, 1e20 would become a bound.
        qp.bounds.iter_mut().flatten().filter(|b| b.abs() >= 1e20).for_each(|b| *b *= INF);
        let sources = (0..qp.bounds.len()).map(|j| Source { constraint: j, factor: 1.0 }).collect();
        let mut restated = Self { origin: vec![0.0; qp.n()], qp, sources, bits };
        for way in WAYS.into_iter().filter(|way| ways.contains(way)) {
            match way {
                Way::ShiftedOrigin => restated.shift_the_origin(random),
                Way::BoundsAsRows => restated.write_bounds_as_rows(random),
                Way::RepeatedRows => restated.repeat_rows(random),
                Way::VariableUnits => restated.change_the_units_of_variables(random),
                Way::RowUnits => restated.change_the_units_of_rows(random),
                Way::IdleRows => restated.add_idle_rows(random, x, ray),
            }
        }
        restated
    }

    /// The point of the original problem that `z` stands for.
    pub fn original(&self, z: &[f64]) -> Vec<f64> {
        (0..z.len()).map(|j| self.origin[j] + z[j] / self.sources[j].factor).collect()
    }

    fn size(&self, random: &mut Random) -> f64 {
        let fraction = if random.exact { 1.0 } else { 0.7 + 0.6 * random.unit() };
        random.pick(&[-1.0, 1.0]) * fraction * random.power_of_two(self.bits)
    }

    /// The start keeps its numbers, and so is far from the answer.
    fn shift_the_origin(&mut self, random: &mut Random) {
        let qp = &mut self.qp;
        self.origin = dense::scaled(2f64.powi(self.bits as i32 / 2), &random.vector(qp.n()));
        for (shift, bounds) in dense::times(&qp.normals(), &self.origin).iter().zip(&mut qp.bounds)
        {
            *bounds = bounds.map(|bound| bound - shift);
        }
        match &mut qp.quadratic {
            Quadratic::Zero => {}
            Quadratic::LeastSquares(f, b) => dense::add(b, -1.0, &dense::times(f, &self.origin)),
            _ => qp.c = Some(qp.evaluate(&self.origin).gradient),
        }
    }

    fn copy_as_a_row(&mut self, j: usize, normal: &[f64]) {
        self.qp.a.push(normal.to_vec());
        self.qp.bounds.push(self.qp.bounds[j]);
        self.sources.push(self.sources[j]);
    }

    fn write_bounds_as_rows(&mut self, random: &mut Random) {
        let (share, kept) = (random.pick(&[0.3, 1.0]), random.pick(&[0.0, 0.0, 0.5]));
        for (j, normal) in dense::identity(self.qp.n()).iter().enumerate() {
            if random.chance(share) {
                self.copy_as_a_row(j, normal);
                if !random.chance(kept) {
                    self.qp.bounds[j] = [-INF, INF];
                }
            }
        }
    }

    fn repeat_rows(&mut self, random: &mut Random) {
        let (rows, share) = (self.qp.a.clone(), random.pick(&[0.2, 1.0]));
        for (i, row) in rows.iter().enumerate() {
            let copies = if random.chance(share) { random.pick(&[1, 1, 2, 8]) } else { 0 };
            (0..copies).for_each(|_| self.copy_as_a_row(self.qp.n() + i, row));
        }
    }

    fn scale_the_bounds(&mut self, j: usize, factor: f64) {
        let [a, b] = self.qp.bounds[j].map(|bound| bound * factor);
        (self.qp.bounds[j], self.sources[j].factor) = ([a.min(b), a.max(b)], factor);
    }

    fn change_the_units_of_variables(&mut self, random: &mut Random) {
        let factors: Vec<_> = (0..self.qp.n()).map(|_| self.size(random)).collect();
        for (j, &factor) in factors.iter().enumerate() {
            self.scale_the_bounds(j, factor);
            self.qp.x0[j] *= factor;
        }
        let divide = |row: &mut Vec<f64>| row.iter_mut().zip(&factors).for_each(|(v, f)| *v /= f);
        self.qp.a.iter_mut().chain(&mut self.qp.c).for_each(divide);
        match &mut self.qp.quadratic {
            Quadratic::Zero => {}
            Quadratic::Factor(f) | Quadratic::LeastSquares(f, _) => f.iter_mut().for_each(divide),
            Quadratic::Symmetric(h) | Quadratic::Operator(h) => {
                *h = dense::from_fn(h.len(), h.len(), |i, j| h[i][j] / (factors[i] * factors[j]));
            }
        }
    }

    fn change_the_units_of_rows(&mut self, random: &mut Random) {
        for i in 0..self.qp.a.len() {
            let factor = self.size(random);
            self.qp.a[i] = dense::scaled(factor, &self.qp.a[i]);
            self.scale_the_bounds(self.qp.n() + i, factor);
        }
    }

    /// Dozens of rows on the same few variables, which pull any equilibration their way.
    fn add_idle_rows(&mut self, random: &mut Random, x: &[f64], ray: &[f64]) {
        let (n, common) = (self.qp.n(), random.chance(0.7).then(|| self.size(random)));
        let few: Vec<_> = (0..=random.below(3)).map(|_| random.below(n)).collect();
        let mut rows: Rows = vec![vec![0.0; n]; 12 + random.below(100)];
        for row in &mut rows {
            let size = common.unwrap_or_else(|| self.size(random));
            few.iter().for_each(|&j| row[j] = size * random.nonzero());
            let (value, rate) = (dot(row, x) - dot(row, &self.origin), dot(row, ray));
            self.qp.bounds.push([-1.0, 1.0].map(|side| {
                let room = if side * rate > 0.0 { INF } else { random.pick(&[1.0, 1e3, INF]) };
                value + side * room * size.abs() * random.positive()
            }));
            row.iter_mut().zip(&self.sources).for_each(|(v, source)| *v /= source.factor);
        }
        self.qp.a.extend(rows);
    }
}
