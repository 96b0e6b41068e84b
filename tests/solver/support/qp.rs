//! A problem that owns its data, and an answer that outlives its workspace.

use std::ops::ControlFlow;

use denseqp::{
    ConstraintState, Error, Hessian, Iteration, Matrix, Method, Methods, Observer, Options,
    Problem, Silent, Solution, Start, Status, solve_in, workspace_len,
};

use super::dense::{self, Rows, abs_dot, dot};
use super::{Verdict, check, ensure};

pub const INF: f64 = f64::INFINITY;
pub const METHODS: [Method; 2] = [Method::Auto, Method::Primal];

/// The forms of [`Hessian`].
#[derive(Clone, Debug)]
pub enum Quadratic {
    Zero,
    /// Perhaps only a leading block.
    Symmetric(Rows),
    Operator(Rows),
    Factor(Rows),
    LeastSquares(Rows, Vec<f64>),
}

#[derive(Clone, Debug)]
pub struct Qp {
    pub quadratic: Quadratic,
    pub c: Option<Vec<f64>>,
    pub a: Rows,
    /// The variables' bounds, then the rows'.
    pub bounds: Vec<[f64; 2]>,
    pub x0: Vec<f64>,
    /// The memory order in which matrices are handed over.
    pub by_rows: bool,
}

/// The objective and its gradient, each with the sum of the magnitudes of its terms.
pub struct Evaluation {
    pub value: f64,
    pub value_terms: f64,
    pub gradient: Vec<f64>,
    pub gradient_terms: Vec<f64>,
}

impl Qp {
    /// No objective and no rows yet, and a start at the origin.
    pub fn new(bounds: &[[f64; 2]]) -> Self {
        let (bounds, x0) = (bounds.to_vec(), vec![0.0; bounds.len()]);
        Self { quadratic: Quadratic::Zero, c: None, a: Vec::new(), bounds, x0, by_rows: false }
    }

    pub fn free(n: usize) -> Self {
        Self::new(&vec![[-INF, INF]; n])
    }

    pub fn with(self, quadratic: Quadratic) -> Self {
        Self { quadratic, ..self }
    }

    pub fn symmetric<const N: usize>(self, h: [[f64; N]; N]) -> Self {
        self.with(Quadratic::Symmetric(h.map(Vec::from).into()))
    }

    pub fn linear(self, c: &[f64]) -> Self {
        Self { c: Some(c.to_vec()), ..self }
    }

    pub fn row(mut self, row: &[f64], bounds: [f64; 2]) -> Self {
        self.a.push(row.to_vec());
        self.bounds.push(bounds);
        self
    }

    pub fn starting_at(self, x0: &[f64]) -> Self {
        Self { x0: x0.to_vec(), ..self }
    }

    pub fn n(&self) -> usize {
        self.x0.len()
    }

    /// The identity stacked on `A`.
    pub fn normals(&self) -> Rows {
        [dense::identity(self.n()), self.a.clone()].concat()
    }

    pub fn hessian(&self) -> Rows {
        let n = self.n();
        match &self.quadratic {
            Quadratic::Zero => dense::gram(&[], n),
            Quadratic::Symmetric(h) | Quadratic::Operator(h) => {
                dense::from_fn(n, n, |i, j| if i.max(j) < h.len() { h[i][j] } else { 0.0 })
            }
            Quadratic::Factor(f) | Quadratic::LeastSquares(f, _) => dense::gram(f, n),
        }
    }

    pub fn evaluate(&self, x: &[f64]) -> Evaluation {
        let n = self.n();
        let squares = |f: &Rows, target: &[f64]| {
            let mut residual = dense::times(f, x);
            dense::add(&mut residual, -1.0, target);
            let target = |i| target.get(i).map_or(0.0, |b: &f64| b.abs());
            let terms: Vec<_> = (0..f.len()).map(|i| abs_dot(&f[i], x) + target(i)).collect();
            Evaluation {
                value: dot(&residual, &residual) / 2.0,
                value_terms: dot(&terms, &terms),
                gradient: dense::combine(f, &residual, n),
                gradient_terms: dense::abs_combine(f, &terms, n),
            }
        };
        let mut at = match &self.quadratic {
            Quadratic::Zero => squares(&Vec::new(), &[]),
            Quadratic::Factor(f) => squares(f, &[]),
            Quadratic::LeastSquares(f, target) => squares(f, target),
            Quadratic::Symmetric(_) | Quadratic::Operator(_) => {
                let h = self.hessian();
                let (gradient, gradient_terms) =
                    (dense::times(&h, x), dense::abs_combine(&h, x, n));
                let (value, value_terms) = (dot(&gradient, x) / 2.0, abs_dot(&gradient_terms, x));
                Evaluation { value, value_terms, gradient, gradient_terms }
            }
        };
        for (j, &c) in self.c.iter().flatten().enumerate() {
            at.value += c * x[j];
            at.value_terms += (c * x[j]).abs();
            at.gradient[j] += c;
            at.gradient_terms[j] += c.abs();
        }
        at
    }

    /// Lends the problem as the solver takes it, with NaN wherever the solver must not look.
    pub fn lend<T>(&self, borrower: impl FnOnce(Problem<'_>) -> T) -> T {
        let n = self.n();
        let (rows, columns, upper_only): (&[_], _, _) = match &self.quadratic {
            Quadratic::Zero | Quadratic::Operator(_) => (&[], 0, false),
            Quadratic::Symmetric(h) => (h, h.len(), true),
            Quadratic::Factor(r) => (r, n, true),
            Quadratic::LeastSquares(f, _) => (f, n, false),
        };
        let (h, a) = (self.store(rows, columns, upper_only), self.store(&self.a, n, false));
        let view = if self.by_rows { Matrix::row_major } else { Matrix::column_major };
        let matrix = view(&h, rows.len(), columns).unwrap();
        let operator = |x: &[f64], column: Option<usize>, product: &mut [f64]| {
            let Quadratic::Operator(h) = &self.quadratic else { unreachable!() };
            let honest = column.is_none_or(|j| (0..n).all(|i| x[i] == f64::from(i == j)));
            assert!(honest, "{x:?} is not column {column:?} of the identity");
            product.iter_mut().zip(h).for_each(|(product, row)| *product = dot(row, x));
            ControlFlow::Continue(())
        };
        let (lower, upper): (Vec<_>, Vec<_>) = self.bounds.iter().map(|b| (b[0], b[1])).unzip();
        let mut problem = Problem::new(n).bounds(&lower[..n], &upper[..n]);
        if !self.a.is_empty() {
            let a = view(&a, self.a.len(), n).unwrap();
            problem = problem.constraints(a, &lower[n..], &upper[n..]);
        }
        problem = self.c.as_ref().map_or(problem, |c| problem.linear(c));
        borrower(problem.hessian(match &self.quadratic {
            Quadratic::Zero => Hessian::Zero,
            Quadratic::Symmetric(_) => Hessian::Symmetric(matrix),
            Quadratic::Operator(_) => Hessian::Operator(&operator),
            Quadratic::Factor(_) => Hessian::Factor(matrix),
            Quadratic::LeastSquares(_, b) => Hessian::LeastSquares { matrix, target: Some(b) },
        }))
    }

    fn store(&self, matrix: &[Vec<f64>], columns: usize, upper_only: bool) -> Vec<f64> {
        let rows = matrix.len();
        let place =
            |k| if self.by_rows { (k / columns, k % columns) } else { (k % rows, k / rows) };
        let element =
            |(i, j): (usize, usize)| if upper_only && i > j { f64::NAN } else { matrix[i][j] };
        (0..rows * columns).map(place).map(element).collect()
    }

    /// A workspace of the least size, full of NaN.
    pub fn workspace(&self) -> Vec<f64> {
        vec![f64::NAN; workspace_len(self.n(), self.a.len()).unwrap()]
    }

    pub fn start(&self) -> Start<'_> {
        Start::default().at(&self.x0)
    }

    /// A cold solve, unchecked.
    pub fn attempt(&self, options: &Options, observer: &mut dyn Observer) -> Result<Answer, Error> {
        self.lend(|problem| answer(&mut self.workspace(), problem, options, self.start(), observer))
    }

    /// A cold solve that has passed the independent check.
    #[track_caller]
    pub fn solve(&self, options: &Options) -> Answer {
        let answer = self.attempt(options, &mut Silent).unwrap();
        if let Err(fault) = check::answer(self, options, &answer) {
            panic!("{fault}\n{:?}\n{self:?}\n{answer:?}", options.method);
        }
        answer
    }
}

/// The default options for `method`, after `change`.
pub fn options(method: Method, change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    options.method = method;
    change(&mut options);
    options
}

/// The default options for each method.
pub fn defaults() -> [Options; 2] {
    METHODS.map(|method| options(method, |_| ()))
}

/// A copy of a [`denseqp::Solution`].
#[derive(Clone, Debug)]
pub struct Answer {
    pub status: Status,
    pub x: Vec<f64>,
    pub ax: Vec<f64>,
    pub multipliers: Vec<f64>,
    pub states: Vec<ConstraintState>,
    pub objective: f64,
    pub feasible: bool,
    pub infeasibility: f64,
    pub primal_residual: f64,
    pub dual_residual: f64,
    pub iterations: usize,
    pub methods: Methods,
    pub certificate: Option<Vec<f64>>,
    pub ray: Option<Vec<f64>>,
    pub violations: Option<Vec<f64>>,
    pub is_global: bool,
}

impl Answer {
    pub fn claims_a_minimum(&self) -> Verdict {
        let is_minimum = matches!(self.status, Status::Optimal | Status::WeakMinimum);
        ensure!(is_minimum, "{:?}, not a minimum", self.status);
        Ok(())
    }

    /// `Debug` prints each double so that it reads back exactly.
    pub fn has_the_bits_of(&self, other: &Self) -> bool {
        format!("{self:?}") == format!("{other:?}")
    }
}

/// Gives this thread the portable ones, if `DENSEQP_SCALAR` asks for that.
pub fn choose_kernels() {
    #[cfg(debug_assertions)]
    {
        use denseqp::forcing::{FORCED_ARCH, every_arch};
        thread_local!(static CHOICE: () = if std::env::var_os("DENSEQP_SCALAR").is_some() {
            FORCED_ARCH.set(FORCED_ARCH.get().or(Some(every_arch()[0])));
        });
        CHOICE.with(|()| ());
    }
}

pub fn answer(
    workspace: &mut [f64],
    problem: Problem<'_>,
    options: &Options,
    start: Start<'_>,
    observer: &mut dyn Observer,
) -> Result<Answer, Error> {
    choose_kernels();
    solve_in(workspace, &problem, options, start, observer).map(Answer::from)
}

impl From<Solution<'_>> for Answer {
    fn from(solution: Solution<'_>) -> Self {
        Self {
            status: solution.status,
            x: solution.x.to_vec(),
            ax: solution.ax.to_vec(),
            multipliers: solution.multipliers.to_vec(),
            states: solution.states.to_vec(),
            objective: solution.objective,
            feasible: solution.feasible,
            infeasibility: solution.infeasibility,
            primal_residual: solution.primal_residual,
            dual_residual: solution.dual_residual,
            iterations: solution.iterations,
            methods: solution.methods,
            certificate: solution.certificate.map(Vec::from),
            ray: solution.ray.map(Vec::from),
            violations: solution.violations.map(Vec::from),
            is_global: solution.is_global,
        }
    }
}

/// An observer made of a closure.
pub struct Watch<F>(pub denseqp::Detail, pub F);

impl<F: FnMut(&Iteration<'_>) -> ControlFlow<()>> Observer for Watch<F> {
    fn detail(&self) -> denseqp::Detail {
        self.0
    }

    fn iteration(&mut self, iteration: &Iteration<'_>) -> ControlFlow<()> {
        self.1(iteration)
    }
}
