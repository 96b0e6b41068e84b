//! The null space of a block of equalities, by variable reduction (Wolfe's reduced gradient; Gill,
//! Murray and Wright, "Practical Optimization"). Gauss–Jordan elimination solves `Ex = b` for some
//! *basic* variables in terms of the *free* ones:
//!
//! ```text
//! x_B = B⁻¹b + T x_N,     Z = (T; I)
//! ```
//!
//! Invariant: `EZ = 0`. Each pivot is among the largest in its row, which keeps `T` small. A fixed
//! variable is neither basic nor free, and an equality that depends on the others is passed over.

use super::dictionary::Dictionary;
use crate::linalg::lanes::{blocks, vectorized};
use crate::linalg::layout::{Array, Lower, Record, Rectangle, Vector, layout};
use crate::linalg::panels::Region;
use crate::linalg::{Arena, Columns, Halt, LANES, Panels, kernels, padded};

/// The normals that are reduced at a time.
const BATCH: usize = 3 * LANES;

layout! {
    /// For `k` equalities. Constraints are numbered as in a vector over all of them.
    pub struct Elimination<'w>(n, k) {
        dictionary: Dictionary<'w> = Dictionary(padded(k), padded(n)),
        /// The basic variable in each row of the dictionary, or the equality that is still there.
        pub basic: &'w mut [usize] = Array<usize>(k),
        /// The variable in each column, or the equality that has taken its place.
        nonbasic: &'w mut [usize] = Array<usize>(n),
        /// Ascending, as many as `nullity`.
        free: &'w mut [usize] = Array<usize>(n),
        nullity: &'w mut usize = Record<usize>(),
        row: &'w mut [f64] = Vector(n),
        column: &'w mut [f64] = Vector(k),
    }
}

layout! {
    pub struct NullSpace<'w>(k, nullity; elimination: Elimination<'w>) {
        /// `-T'`, with a row for each free variable.
        coupling: Panels<'w> = Rectangle(nullity, padded(k)),
        /// The basic variables' part of some normals.
        basic_parts: Panels<'w> = Rectangle(BATCH, padded(k)),
    } with {
        it: Elimination<'w> = elimination,
    }
}

impl Elimination<'_> {
    pub fn nullity(&self) -> usize {
        *self.nullity
    }

    /// Eliminates the rows of `a` that have been listed in `basic`. The pivot is the largest element
    /// times its variable's `preference`, which is zero for a fixed one and is destroyed. None is
    /// taken up to `least` of its row.
    pub fn run(
        &mut self,
        a: &Columns,
        preference: &mut [f64],
        least: impl Fn(usize) -> f64,
        halt: Halt,
    ) {
        let n = self.nonbasic.len();
        self.dictionary.restart().gather_rows(0, (a, n), self.basic, |j| j);
        self.nonbasic.iter_mut().zip(0..).for_each(|(to, j)| *to = j);
        for p in (0..self.basic.len()).take_while(|_| !halt()) {
            self.dictionary.row(p, self.row);
            let q = largest_product(self.row, preference);
            if let Some(q) = q.filter(|&q| self.row[q].abs() > least(self.basic[p])) {
                self.dictionary.column(q, self.column);
                self.dictionary.exchange((p, q), [self.row, self.column]);
                std::mem::swap(&mut self.basic[p], &mut self.nonbasic[q]);
                preference[q] = 0.0;
            }
        }
        *self.nullity = 0;
        for j in (0..n).filter(|&j| preference[j] > 0.0) {
            self.free[*self.nullity] = j;
            *self.nullity += 1;
        }
    }
}

/// Where `|x y|` is largest, unless it is zero.
fn largest_product(x: &[f64], y: &[f64]) -> Option<usize> {
    vectorized!(|isa| {
        let (mut most, mut place, mut index) = (isa.zero(), isa.zero(), isa.positions());
        for (x, y) in blocks(x).iter().zip(blocks(y)) {
            let size = (isa.load(x) * isa.load(y)).abs();
            (place, most) = (most.if_less(size, index, place), most.if_less(size, size, most));
            index = index + isa.splat(LANES as f64);
        }
        let largest = most.largest();
        (largest > 0.0)
            .then(|| most.if_equal(isa.splat(largest), place, isa.zero()).largest() as usize)
    })
}

impl NullSpace<'_> {
    /// Takes `T` from the elimination.
    pub fn form(&mut self) {
        let Elimination { dictionary, basic, nonbasic, free, nullity, .. } = &mut self.it;
        let t = dictionary.matrix();
        vectorized!(|isa| for i in 0..basic.len().div_ceil(LANES) {
            let mut signs = [0.0; LANES];
            for (sign, &j) in signs.iter_mut().zip(&basic[i * LANES..]) {
                *sign = -f64::from(j < nonbasic.len());
            }
            for (panel, group) in free[..**nullity].chunks(LANES).enumerate() {
                let mut tile = [isa.zero(); LANES];
                for (column, &j) in tile.iter_mut().zip(group) {
                    *column = isa.load(&t.panel(i)[j]) * isa.load(&signs);
                }
                let target = &mut self.coupling.panel_mut(panel)[i * LANES..];
                target.iter_mut().zip(isa.transpose(tile)).for_each(|(to, row)| *to = row.block());
            }
        });
    }

    pub fn free(&self) -> &[usize] {
        &self.it.free[..*self.it.nullity]
    }

    /// The fixed variables, and the equalities that have a basic one.
    pub fn members(&self) -> impl Iterator<Item = usize> {
        let mut free = self.free().iter().peekable();
        self.it.nonbasic.iter().copied().filter(move |j| free.next_if_eq(&j).is_none())
    }

    /// Sets `column` to the basic variables' elements of `g`.
    fn gather_basic(&mut self, g: &[f64]) {
        self.it.column.fill(0.0);
        for (to, &j) in self.it.column.iter_mut().zip(&*self.it.basic) {
            *to = g.get(j).copied().unwrap_or(0.0);
        }
    }

    /// Adds `sign` times `column` to the basic variables of `x`.
    fn add_to_basic(&self, x: &mut [f64], sign: f64) {
        for (change, &j) in self.it.column.iter().zip(&*self.it.basic) {
            if let Some(x) = x.get_mut(j) {
                *x += sign * change;
            }
        }
    }

    /// Replaces `g` by `Z'g`, in its first elements.
    pub fn reduce(&mut self, g: &mut [f64]) {
        self.gather_basic(g);
        kernels::scale(self.it.column, -1.0);
        let free = self.free();
        free.iter().enumerate().for_each(|(k, &j)| g[k] = g[j]);
        g[free.len()..].fill(0.0);
        self.coupling.add_product(&mut g[..padded(free.len())], self.it.column);
    }

    /// `x += Zu`.
    pub fn expand(&mut self, u: &[f64], x: &mut [f64]) {
        self.free().iter().zip(u).for_each(|(&j, u)| x[j] += u);
        self.it.column.fill(0.0);
        self.coupling.add_transposed_product(self.it.column, &u[..padded(*self.it.nullity)]);
        self.add_to_basic(x, -1.0);
    }

    /// Moves the basic variables so that each equality `j` changes by `change(j)`.
    pub fn restore(&mut self, x: &mut [f64], change: impl Fn(usize) -> f64) {
        let it = &mut self.it;
        it.row.fill(0.0);
        for (to, &j) in it.row.iter_mut().zip(&*it.nonbasic).filter(|(_, j)| **j >= x.len()) {
            *to = change(j);
        }
        it.column.fill(0.0);
        it.dictionary.matrix().add_product(it.column, it.row);
        self.add_to_basic(x, 1.0);
    }

    /// Adds to the equalities' multipliers in `y` those that balance `g` in the basic variables.
    pub fn balance(&mut self, g: &[f64], y: &mut [f64]) {
        self.gather_basic(g);
        let it = &mut self.it;
        it.row.fill(0.0);
        it.dictionary.matrix().add_transposed_product(it.row, it.column);
        it.row
            .iter()
            .zip(&*it.nonbasic)
            .filter(|(_, j)| **j >= g.len())
            .for_each(|(dy, &j)| y[j] += dy);
    }

    /// Fills the panels of `normals` from `first` on with `CZ`, for the constraints `members`.
    pub fn reduce_rows(
        &mut self,
        normals: &mut Panels,
        first: usize,
        (a, members): (&Columns, &[usize]),
        halt: Halt,
    ) {
        let (n, basic, free) =
            (self.it.nonbasic.len(), &*self.it.basic, &self.it.free[..*self.it.nullity]);
        normals.gather_rows(first, (a, n), members, |k| free.get(k).copied().unwrap_or(n));
        for (top, group) in
            (first..).step_by(BATCH / LANES).zip(members.chunks(BATCH)).take_while(|_| !halt())
        {
            self.basic_parts.gather_rows(0, (a, n), group, |k| basic.get(k).copied().unwrap_or(n));
            let panels = top..top + group.len().div_ceil(LANES);
            let region = Region::new(panels, free.len().div_ceil(LANES), basic.len());
            normals.subtract_product(
                &self.basic_parts,
                &self.coupling,
                &Region { first_of_a: 0, ..region },
            );
        }
    }

    /// The doubles of scratch that [`NullSpace::reduce_hessian`] takes.
    pub fn hessian_space(k: usize, nullity: usize) -> usize {
        Lower::space(nullity)
            + Rectangle::space(nullity, padded(k))
            + Rectangle::space(BATCH, padded(k))
    }

    /// Forms `Z'HZ = H_NN + T'H_BN + (H_NB + T'H_BB) T`.
    pub fn reduce_hessian<'s>(
        &mut self,
        (h, is_diagonal): (&Columns, bool),
        scratch: &mut Arena<'s>,
        halt: Halt,
    ) -> Panels<'s> {
        let (n, basic, free) = (self.it.nonbasic.len(), &*self.it.basic, self.free());
        let (k, panels) = (basic.len(), free.len().div_ceil(LANES));
        let mut reduced = Lower::carve(scratch, free.len());
        let mut mixed = Rectangle::carve(scratch, free.len(), padded(k));
        let mut some = Rectangle::carve(scratch, BATCH, padded(k));
        let subtract = |reduced: &mut Panels, a: &Panels, b: &Panels| {
            for top in (0..panels).step_by(BATCH).take_while(|_| !halt()) {
                reduced.subtract_product(
                    a,
                    b,
                    &Region::new(top..panels.min(top + BATCH), panels, k),
                );
            }
        };
        if is_diagonal {
            reduced.clear(0..panels);
            free.iter().enumerate().for_each(|(i, &j)| reduced[(i, i)] = h[(j, j)]);
            vectorized!(|isa| for i in 0..panels {
                let blocks = mixed.panel_mut(i).iter_mut().zip(self.coupling.panel(i));
                for ((to, from), &j) in blocks.zip(basic) {
                    *to =
                        (isa.load(from) * isa.splat(if j < n { -h[(j, j)] } else { 0.0 })).block();
                }
            });
        } else {
            reduced.gather((h, n), free, free);
            mixed.gather((h, n), free, basic);
            subtract(&mut reduced, &self.coupling, &mixed);
            for (left, group) in basic.chunks(BATCH).enumerate().take_while(|_| !halt()) {
                some.gather((h, n), group, basic);
                let first = left * BATCH / LANES;
                let tiles = first..first + group.len().div_ceil(LANES);
                let region = Region { tiles, first_of_b: 0, ..Region::new(0..panels, 0, k) };
                mixed.subtract_product(&self.coupling, &some, &region);
            }
        }
        subtract(&mut reduced, &mixed, &self.coupling);
        reduced
    }
}
