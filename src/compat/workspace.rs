//! The memory of a solve. The routines ignore the caller's work arrays, so a thread keeps a small
//! block between calls, and a loop of small solves allocates only once.

use std::cell::Cell;

use crate::model::Error;

/// The most doubles that a thread keeps: 6 MiB.
const KEPT_LIMIT: usize = (6 << 20) / size_of::<f64>();

thread_local!(static KEPT: Cell<Vec<f64>> = const { Cell::new(Vec::new()) });

/// At least the doubles asked for, with arbitrary contents. They go back to the thread when dropped.
pub(super) struct Workspace(pub Vec<f64>);

impl Workspace {
    /// A solve within a callback finds no kept block, and gets its own.
    #[inline(always)]
    pub(super) fn new(
        len: usize,
        allocate: fn(usize) -> Result<Vec<f64>, Error>,
    ) -> Result<Self, Error> {
        let kept = if len <= KEPT_LIMIT { KEPT.try_with(Cell::take).ok() } else { None };
        kept.filter(|kept| kept.len() >= len).map_or_else(|| allocate(len), Ok).map(Self)
    }
}

impl Drop for Workspace {
    #[inline(always)]
    fn drop(&mut self) {
        if self.0.len() <= KEPT_LIMIT {
            // This fails only while the thread is ending, when nothing should be kept.
            let _ = KEPT.try_with(|kept| kept.set(std::mem::take(&mut self.0)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_workspace_is_kept_and_a_nested_one_is_distinct() {
        let new = |len| Workspace::new(len, |len| Ok(vec![0.0; len])).unwrap();
        let mut outer = new(10);
        outer.0.fill(1.0);
        new(10).0.fill(2.0);
        drop(outer);
        new(KEPT_LIMIT + 1).0[0] = 3.0;
        assert_eq!(KEPT.take(), [1.0; 10]);
    }
}
