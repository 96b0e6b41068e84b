//! What the pooled dual method factors once: the inverse of `H` on the null space `Z` of the
//! equalities, as
//!
//! ```text
//! Z (Z'HZ + δD)⁻¹ Z' = JJ',     J = Z L⁻ᵀ
//! ```
//!
//! With few equalities `Z = I`, and they are left to the pivots. `D` is zero unless `Z'HZ` is nearly
//! singular; it then picks out the *flat* variables, whose pivots would be small. Invariant: `Z'HZ` is
//! positive semidefinite, to within rounding.

use bytemuck::{Pod, Zeroable};

use crate::factor::{Elimination, NullSpace};
use crate::linalg::layout::{Array, Record, layout};
use crate::linalg::panels::Pivots;
use crate::linalg::{Arena, Cholesky, LANES, Panels, kernels, map_pages, padded};
use crate::model::ConstraintState as State;
use crate::state::{Instance, Point, Task};
use crate::tolerance::{
    CLEARLY_POSITIVE, CONVEXITY_SHIFT, DISTANT_BOUND, FLAT_PIVOT, SUSPECT_GROWTH,
};

/// A variable without bounds is this much more welcome as a basic one, since it then needs no slot.
const FREE_PREFERENCE: f64 = 4.0;

/// What a re-solve needs to find the factors again.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Shape {
    is_eliminated: usize,
    equalities: usize,
    flats: usize,
    shift: f64,
}

layout! {
    pub struct Factors<'a>(order; null_space: Option<NullSpace<'a>>, shape: &'a mut Shape) {
        cholesky: Cholesky<'a> = Cholesky(order),
        flats: &'a mut [usize] = Array<usize>(order),
    } with {
        null_space: Option<NullSpace<'a>> = null_space,
        shape: &'a mut Shape = shape,
        /// Whether `H` is ill-conditioned, and was factored without flat variables all the same.
        pub is_suspect: bool = false,
    }
}

/// The equalities to eliminate, if that pays and fits in this `room`. It fills a diagonal `H`, and so
/// needs more of them there.
fn equalities_to_eliminate(instance: &Instance, room: usize) -> Option<usize> {
    if !instance.has_equalities || instance.quadratic.factor().is_some() {
        return None;
    }
    let count =
        |part: std::ops::Range<usize>| part.filter(|&j| instance.is_hard_equality(j)).count();
    let (n, fixed, rows) =
        (instance.n, count(0..instance.n), count(instance.first_row()..instance.len()));
    let share = if instance.quadratic.is_diagonal() { 3 } else { 8 };
    let nullity = (n - fixed).saturating_sub(rows);
    let space = Elimination::space(n, rows)
        + NullSpace::space(rows, nullity)
        + Factors::space(nullity)
        + NullSpace::hessian_space(rows, nullity);
    (share * (fixed + rows) >= n && space <= room).then_some(rows)
}

fn eliminate<'a>(task: &mut Task, rows: usize, arena: &mut Arena<'a>) -> Elimination<'a> {
    let instance = &task.instance;
    let mut elimination = Elimination::carve(arena, instance.n, rows);
    let equalities =
        (instance.first_row()..instance.len()).filter(|&j| instance.is_hard_equality(j));
    elimination.basic.iter_mut().zip(equalities).for_each(|(to, j)| *to = j);
    let [preference] = task.scratch.borrow().zeros(instance.n);
    for j in (0..instance.n).filter(|&j| !instance.is_hard_equality(j)) {
        let is_free = instance.lower[j].is_infinite() && instance.upper[j].is_infinite();
        preference[j] = if is_free { FREE_PREFERENCE } else { 1.0 };
    }
    elimination.run(
        &instance.a,
        preference,
        |j| CLEARLY_POSITIVE / instance.weight[j],
        instance.halt,
    );
    elimination
}

impl<'a> Factors<'a> {
    /// The most doubles that they take without an elimination.
    pub fn plain_space(n: usize) -> usize {
        Record::<Shape>::space() + Self::space(n)
    }

    /// Finds those of the last solve, unless an equality of theirs is one no more.
    pub fn kept(instance: &Instance, arena: &mut Arena<'a>) -> Option<Self> {
        let (shape, mut order) = (Record::<Shape>::carve(arena), instance.n);
        let null_space = (shape.is_eliminated != 0).then(|| {
            let elimination = Elimination::carve(arena, instance.n, shape.equalities);
            order = elimination.nullity();
            NullSpace::carve(arena, shape.equalities, order, elimination)
        });
        let it = Self::carve(arena, order, null_space, shape);
        let holds = it.eliminated().all(|j| instance.is_hard_equality(j));
        holds.then_some(it)
    }

    /// Factors the task's Hessian, with flat variables at once if it `is_wary`. `None` unless it is convex.
    pub fn new(task: &mut Task, arena: &mut Arena<'a>, is_wary: bool) -> Option<Self> {
        let (shape, mut order, mut null_space) =
            (Record::<Shape>::carve(arena), task.instance.n, None);
        *shape = Shape::zeroed();
        let rows = equalities_to_eliminate(&task.instance, arena.room());
        let quadratic = &mut task.instance.quadratic;
        ((quadratic.is_diagonal() && rows.is_none()) || quadratic.fetches_all()).then_some(())?;
        if let Some(rows) = rows {
            let elimination = eliminate(task, rows, arena);
            (order, shape.is_eliminated, shape.equalities) = (elimination.nullity(), 1, rows);
            let rest = Self::space(order) + NullSpace::hessian_space(rows, order);
            (NullSpace::space(rows, order) + rest <= arena.room()).then_some(())?;
            null_space.insert(NullSpace::carve(arena, rows, order, elimination)).form();
        }
        let mut it = Self::carve(arena, order, null_space, shape);
        map_pages(it.cholesky.lower.storage(), task.instance.halt).then_some(())?;
        let mut spare = arena.borrow();
        let (quadratic, halt) = (&task.instance.quadratic, task.instance.halt);
        let mut reduced = it.null_space.as_mut().map(|null_space| {
            null_space.reduce_hessian(
                (quadratic.known_columns(), quadratic.is_diagonal()),
                &mut spare,
                halt,
            )
        });
        let is_factored = (!is_wary && it.factors_plainly(task, reduced.as_mut()))
            || (task.instance.quadratic.factor().is_none()
                && it.factors_warily(task, reduced.as_mut()));
        (is_factored && task.instance.quadratic.is_intact()).then_some(it)
    }

    /// Copies the matrix that is to be factored, and returns its size.
    fn load(&mut self, instance: &Instance, reduced: Option<&mut Panels>) -> f64 {
        let (quadratic, order) = (&instance.quadratic, self.flats.len());
        match reduced {
            Some(reduced) => self.cholesky.load().storage().copy_from_slice(reduced.storage()),
            None if quadratic.is_diagonal() => {
                self.cholesky.load_diagonal(|j| quadratic.diagonal_element(j))
            }
            None => self.cholesky.load().copy_from(
                quadratic.known_columns(),
                padded(order) / LANES,
                order,
            ),
        }
        let lower = &self.cholesky.lower;
        let size = (0..order).fold(instance.quadratic.size(), |most, j| most.max(lower[(j, j)]));
        if size > 0.0 { size } else { 1.0 }
    }

    /// False unless the matrix is definite beyond doubt, and keeps the unconstrained minimizer near.
    fn factors_plainly(&mut self, task: &mut Task, reduced: Option<&mut Panels>) -> bool {
        let (instance, mut scratch) = (&mut task.instance, task.scratch.borrow());
        let growth = if reduced.is_some() {
            // Cancellation may have left nothing but rounding error in an element of `Z'HZ`.
            let least = CLEARLY_POSITIVE * self.load(instance, reduced);
            let rule = Pivots { share: SUSPECT_GROWTH.recip(), least, shift: 0.0 };
            self.cholesky.factor(rule, &mut |_| (), instance.halt)
        } else if instance.quadratic.is_diagonal() {
            self.load(instance, None);
            self.cholesky.factor(Pivots::default(), &mut |_| (), instance.halt)
        } else {
            let tolerance = instance.options.rank_tolerance;
            instance.quadratic.factorize(&mut self.cholesky, tolerance, scratch.borrow())
        };
        self.is_suspect = growth >= Some(SUSPECT_GROWTH) && instance.quadratic.factor().is_none();
        if self.is_suspect {
            let [x] = scratch.vectors(instance.n);
            x.copy_from_slice(instance.c);
            self.cholesky.solve(x);
            self.cholesky.solve_transposed(x);
            return kernels::largest(x) < DISTANT_BOUND;
        }
        growth.is_some()
    }

    /// False unless the matrix is convex.
    fn factors_warily(&mut self, task: &mut Task, mut reduced: Option<&mut Panels>) -> bool {
        let (instance, mut count) = (&mut task.instance, 0);
        let size = self.load(instance, reduced.as_deref_mut());
        if !instance.quadratic.is_known_convex() {
            (0..self.flats.len())
                .for_each(|j| self.cholesky.lower[(j, j)] += CONVEXITY_SHIFT * size);
            let is_convex =
                self.cholesky.factor(Pivots::default(), &mut |_| (), instance.halt).is_some();
            if reduced.is_none() {
                instance.quadratic.note_convex(is_convex);
            }
            if !is_convex {
                return false;
            }
            self.load(instance, reduced);
        }
        let rule = Pivots { share: FLAT_PIVOT, least: CLEARLY_POSITIVE * size, shift: size };
        let free = self.null_space.as_ref().map(NullSpace::free);
        let mut note = |k: usize| {
            self.flats[count] = free.map_or(k, |free| free[k]);
            count += 1;
        };
        let is_factored = self.cholesky.factor(rule, &mut note, instance.halt).is_some();
        (self.shape.flats, self.shape.shift, self.is_suspect) = (count, size, false);
        is_factored
    }

    /// That of `L`.
    pub fn order(&self) -> usize {
        self.flats.len()
    }

    /// The flat variables, and `δ`.
    pub fn flats(&self) -> (&[usize], f64) {
        (&self.flats[..self.shape.flats], self.shape.shift)
    }

    pub fn has_eliminated(&self) -> bool {
        self.null_space.is_some()
    }

    /// The equalities that `Z` keeps.
    pub fn eliminated(&self) -> impl Iterator<Item = usize> {
        self.null_space.iter().flat_map(NullSpace::members)
    }

    /// Replaces `g` by `J'g`, and returns that.
    pub fn reduce<'g>(&mut self, g: &'g mut [f64]) -> &'g mut [f64] {
        if let Some(null_space) = &mut self.null_space {
            null_space.reduce(g);
        }
        let reduced = &mut g[..padded(self.order())];
        self.cholesky.solve(reduced);
        reduced
    }

    /// `x += alpha Ju`, where `u` is destroyed.
    pub fn expand(&mut self, alpha: f64, u: &mut [f64], x: &mut [f64]) {
        self.cholesky.solve_transposed(u);
        match &mut self.null_space {
            Some(null_space) => {
                kernels::scale(u, alpha);
                null_space.expand(u, x);
            }
            None => kernels::axpy(x, alpha, u),
        }
    }

    /// Puts `x` on the equalities that were eliminated. The point's values are lost.
    pub fn restore(&mut self, instance: &Instance, x: &mut [f64], point: &mut Point) {
        if let Some(null_space) = &mut self.null_space {
            null_space.members().filter(|&j| j < instance.n).for_each(|j| x[j] = instance.lower[j]);
            point.move_to(instance, x);
            null_space.restore(x, |j| instance.lower[j] - point.value[j]);
        }
    }

    /// Moves `x` so that those that are rows change by `change`.
    pub fn shift_rows(&mut self, x: &mut [f64], change: &[f64]) {
        if let Some(null_space) = &mut self.null_space {
            null_space.restore(x, |j| change[j]);
        }
    }

    /// Adds to their multipliers in `y` those that balance `g` as far as they can.
    pub fn balance(&mut self, g: &[f64], y: &mut [f64]) {
        if let Some(null_space) = &mut self.null_space {
            null_space.balance(g, y);
        }
    }

    /// Puts them in the point's working set.
    pub fn mark(&self, point: &mut Point) {
        self.eliminated().for_each(|j| point.state[j] = State::Equality);
    }

    /// Fills the panels of `normals` from `first` on with `CJ`, for the constraints `members`.
    pub fn transform(
        &mut self,
        instance: &Instance,
        members: &[usize],
        normals: &mut Panels,
        first: usize,
    ) {
        match &mut self.null_space {
            Some(null_space) => {
                null_space.reduce_rows(normals, first, (&instance.a, members), instance.halt)
            }
            None => normals.gather_rows(first, (&instance.a, instance.n), members, |j| j),
        }
        self.cholesky.solve_rows(
            normals,
            first..first + members.len().div_ceil(LANES),
            instance.halt,
        );
    }
}
