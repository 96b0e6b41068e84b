//! A pool of rows, for a problem that has far more of them than variables (constraint generation:
//! Dantzig, Fulkerson and Johnson, Oper. Res. 2, 1954).
//!
//! The dictionary has the inactive variables, and as many rows as fill its slots. The variables'
//! own rows make up `W⁻¹`, so any normal `a` has the row `a'W⁻¹`. Invariant: the vertex, and so every
//! multiplier, stays as it is.

use super::vertex::Vertex;
use crate::linalg::layout::{Array, Rectangle, layout};
use crate::linalg::panels::Region;
use crate::linalg::{LANES, Panels, padded};
use crate::method::pivoting::{choose_best, favour_spread};
use crate::state::Task;

/// The rows that are transformed at a time.
const BATCH: usize = 3 * LANES;

/// The slots of the dictionary. More make each step dearer, and fewer need more passes over all the
/// rows. A pool pays once it would leave out a third of them.
#[inline]
pub fn slots(n: usize, m: usize) -> usize {
    let pool = padded(2 * n + 2 * LANES + (n * m).isqrt() / 3);
    if 2 * m > 3 * pool { pool } else { m }
}

layout! {
    pub struct Pool<'a>(n, m) {
        /// `-W⁻ᵀ`.
        inverse: Panels<'a> = Rectangle(n, n),
        normals: Panels<'a> = Rectangle(BATCH, n),
        candidates: &'a mut [usize] = Array<usize>(m + 1),
    }
}

impl Pool<'_> {
    /// Gives the slots that hold rows to those that are violated most at the point's values, and
    /// first of all to those in its working set, if they `are_wanted`. False if none outside is
    /// violated or wanted.
    pub fn choose(&mut self, vertex: &mut Vertex, task: &mut Task, are_wanted: bool) -> bool {
        let (instance, least) = (&task.instance, vertex.resolution.primal);
        let ([scores], first_row) =
            (task.scratch.borrow().vectors(instance.len()), instance.first_row());
        task.point.distances(instance, true, scores);
        let (slots, mut variables, mut count) = (&mut *vertex.inactive.constraint, 0, 0);
        for &j in slots.iter().chain(&*vertex.active.constraint) {
            scores[j] = scores[j].min(least);
        }
        for (j, score) in scores.iter_mut().enumerate().skip(first_row) {
            let is_wanted = are_wanted && task.point.state[j].is_active();
            *score = if is_wanted { f64::INFINITY } else { *score };
            self.candidates[count] = j;
            count += usize::from(*score > least);
        }
        if count == 0 {
            return false;
        }
        favour_spread(&self.candidates[..count], scores, vertex.position.len(), least);
        // Those that have a slot were wanted not long ago, and the nearer half of them stay.
        let rows = slots.iter().filter(|&&j| j >= first_row).count();
        if *vertex.steps > 0 {
            count = choose_best(&mut self.candidates[..count], scores, rows / 2);
        }
        for p in 0..slots.len() {
            let j = slots[p];
            if j < first_row {
                slots[variables] = j;
                variables += 1;
            } else if scores[j] <= least {
                self.candidates[count] = j;
                count += 1;
            }
        }
        let chosen = choose_best(&mut self.candidates[..count], scores, slots.len() - variables);
        slots[variables..].copy_from_slice(&self.candidates[..chosen]);
        true
    }

    /// Keeps `W⁻¹`, before the slots change hands.
    pub fn save_inverse(&mut self, vertex: &mut Vertex, n: usize) {
        let (matrix, row) = (vertex.dictionary.matrix(), &mut *vertex.active.line);
        self.inverse.clear(0..padded(n) / LANES);
        for (p, &j) in vertex.inactive.constraint.iter().enumerate().filter(|(_, j)| **j < n) {
            row.iter_mut()
                .zip(matrix.panel(p / LANES))
                .for_each(|(to, block)| *to = -block[p % LANES]);
            self.inverse.write_column(j, 0, row);
        }
        for (q, &j) in vertex.active.constraint.iter().enumerate().filter(|(_, j)| **j < n) {
            self.inverse[(q, j)] = -1.0;
        }
    }

    /// Forms the dictionary for the constraints that now have the slots.
    pub fn transform(&mut self, vertex: &mut Vertex, task: &Task) {
        let (instance, matrix) = (&task.instance, vertex.dictionary.restart());
        for (k, group) in vertex.inactive.constraint.chunks(BATCH).enumerate() {
            let top = k * BATCH / LANES;
            let panels = top..top + group.len().div_ceil(LANES);
            matrix.clear(panels.clone());
            if !(instance.halt)() {
                self.normals.gather_rows(0, (&instance.a, instance.n), group, |j| j);
                let region = Region::new(panels, instance.first_row() / LANES, instance.n);
                matrix.subtract_product(
                    &self.normals,
                    &self.inverse,
                    &Region { first_of_a: 0, ..region },
                );
            }
        }
    }
}
