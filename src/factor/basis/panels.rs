//! Adds many rows to a working set at once.
//!
//! This is Householder QR in the WY form (Bischof and Van Loan, SIAM J. Sci. Stat. Comput. 8,
//! 1987), except that a row that depends on those before it is passed over.

use super::{Basis, reflection};
use crate::linalg::{Columns, Halt, blocked, kernels, padded};

const PANEL: usize = 32;
/// With fewer rows than this in a panel, single updates are as fast.
const LEAST_PANEL: usize = 8;

impl Basis<'_> {
    /// Adds the rows of `a` listed in `candidates`, each unless its part in the null space is no
    /// longer than its `least_pivot`. No direction may be curved yet.
    pub fn add_rows(
        &mut self,
        a: &Columns,
        candidates: &[usize],
        least_pivot: impl Fn(usize) -> f64,
        halt: Halt,
    ) {
        // Four panels must fit in the storage of R.
        let width = PANEL.min(self.variables.len() / 4).max(1);
        for panel in candidates.chunks(width) {
            if self.nullity() == 0 || halt() {
                return;
            }
            if panel.len() >= LEAST_PANEL {
                self.add_panel(a, panel, &least_pivot);
                continue;
            }
            for &row in panel {
                self.add_row(a, row, least_pivot(row));
            }
        }
    }

    fn add_panel(&mut self, a: &Columns, panel: &[usize], least_pivot: &dyn Fn(usize) -> f64) {
        let (n, free, nullity) = (self.variables.len(), *self.free, self.nullity());
        let (width, earlier, height) = (panel.len(), self.working.order(), padded(nullity));
        let (mut normals, mut rest) = self.reduced.clear().split(width);
        let (mut v, mut rest) = rest.split(width);
        let (mut w, mut range_parts) = rest.split(width);
        for (place, &j) in self.variables[..free].iter().enumerate() {
            panel.iter().enumerate().for_each(|(k, &row)| normals[(place, k)] = a[(row, j)]);
        }
        let (z, y) =
            (self.q.part(free, nullity), self.q.part(free, n).subcols(n - earlier, earlier));
        blocked::multiply(v.part_mut(nullity, width), z.transpose(), normals.part(free, width));
        blocked::multiply(
            range_parts.part_mut(earlier, width),
            y.transpose(),
            normals.part(free, width),
        );

        // The reflections so far multiply to I - WV', with `taken` columns in each.
        let (mut taken, mut overlaps) = (0, [0.0; PANEL]);
        let components = &mut self.scratch[0][..height];
        for (k, &row) in panel.iter().enumerate() {
            components[..nullity].copy_from_slice(&v.column(k)[..nullity]);
            components[nullity..].fill(0.0);
            kernels::transposed_product(&mut overlaps[..taken], w.view(), components);
            kernels::add_product(components, -1.0, v.view(), &overlaps[..taken]);
            let (null_part, new_range_part) = components[..nullity].split_at_mut(nullity - taken);
            let (beta, pivot) = reflection(null_part);
            if pivot.abs() <= least_pivot(row) {
                continue;
            }
            let entries =
                range_parts.column(k)[..earlier].iter().rev().chain(new_range_part.iter().rev());
            self.working.push(entries.copied(), pivot);
            self.rows[earlier + taken] = row;
            new_range_part.fill(0.0);
            v.column_mut(taken)[..height].copy_from_slice(components);
            kernels::transposed_product(&mut overlaps[..taken], v.view(), components);
            kernels::add_product(components, -1.0, w.view(), &overlaps[..taken]);
            kernels::scale(components, beta);
            w.column_mut(taken)[..height].copy_from_slice(components);
            taken += 1;
        }
        blocked::multiply(
            normals.part_mut(free, taken),
            self.q.part(free, nullity),
            w.part(nullity, taken),
        );
        let (zw, v) = (normals.part(free, taken), v.part(nullity, taken));
        blocked::subtract_product(self.q.part_mut(free, nullity), zw, v.transpose());
        self.q.move_columns(nullity - taken, n - earlier - taken, taken);
    }
}
