//! The workspace is small, is all the memory that a solve uses, and carries nothing over by accident.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use denseqp::{Error, Options, Silent, Start, WorkingSet, solve_in, workspace_len};

use crate::support::ensure;
use crate::support::property::{LARGE, for_all};
use crate::support::qp::{self, Qp};
use crate::watching::of_any_sort;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_repeated_solve_allocates_nothing() {
    for_all(300, LARGE, |case| {
        let qp = of_any_sort(case);
        let mut workspace = qp.workspace();
        let [_, allocations] = qp.lend(|problem| {
            [(); 2].map(|()| {
                let before = ALLOCATIONS.get();
                solve_in(&mut workspace, &problem, &case.options, qp.start(), &mut Silent).unwrap();
                ALLOCATIONS.get() - before
            })
        });
        ensure!(allocations == 0, "{allocations} allocations");
        Ok(())
    });
}

#[test]
fn its_contents_alignment_and_spare_room_change_no_bit() {
    for_all(400, LARGE, |case| {
        let (qp, other) = (of_any_sort(case), of_any_sort(case));
        let solve = |qp: &Qp, workspace: &mut [f64]| {
            qp.lend(|problem| {
                qp::answer(workspace, problem, &case.options, qp.start(), &mut Silent)
            })
        };
        let needed = qp.workspace().len();
        let mut buffer = vec![0.0; 8 + needed.max(other.workspace().len())];
        let first = solve(&qp, &mut buffer[..needed]).unwrap();
        ensure!(
            solve(&qp, &mut buffer[..needed]).unwrap().has_the_bits_of(&first),
            "a second solve differs"
        );
        solve(&other, &mut buffer).unwrap();
        ensure!(
            solve(&qp, &mut buffer).unwrap().has_the_bits_of(&first),
            "another problem left a trace"
        );
        for junk in [f64::from_bits(u64::MAX), -1e300, f64::from_bits(0x0101_0101_0101_0101)] {
            buffer.fill(junk);
            let offset = case.random.below(8);
            let answer = solve(&qp, &mut buffer[offset..][..needed]).unwrap();
            ensure!(answer.has_the_bits_of(&first), "it differs on {junk:e}, at offset {offset}");
        }
        Ok(())
    });
}

#[test]
fn its_size_is_within_four_squares_and_two_copies_of_the_rows() {
    for n in [1, 2, 7, 8, 9, 20, 100, 1001, 10_000] {
        for rows in [0, 1, n / 2, n, 3 * n, 100_000] {
            let (len, bound) = (workspace_len(n, rows).unwrap(), 4 * n * n + 2 * n * rows);
            let linear = 256 * n + 32 * rows + 2048;
            assert!(len <= bound + linear, "{len} doubles for {n} variables and {rows} rows");
        }
    }
}

#[test]
fn sizes_that_overflow_are_refused() {
    let root = 1 << (usize::BITS / 2);
    for (variables, rows) in
        [(usize::MAX, 0), (1, usize::MAX), (root, 0), (root / 2, 0), (8, usize::MAX / 64)]
    {
        assert_eq!(workspace_len(variables, rows), Err(Error::TooLarge { variables, rows }));
    }
    assert_eq!(workspace_len(0, 3), Err(Error::NoVariables));
}

#[test]
fn one_that_is_too_small_or_holds_no_such_solve_is_refused() {
    let refusal = |qp: &Qp, workspace: &mut [f64], working_set| {
        let (options, start) = (Options::default(), Start::new(working_set));
        qp.lend(|problem| solve_in(workspace, &problem, &options, start, &mut Silent).err())
    };
    let (small, large) = (Qp::free(2), Qp::free(3));
    let mut workspace = large.workspace();
    let (len, needed) = (workspace.len() - 1, workspace.len());
    let too_small = refusal(&large, &mut workspace[1..], WorkingSet::Cold);
    assert_eq!(too_small, Some(Error::WorkspaceTooSmall { len, needed }));
    for previous in [WorkingSet::Previous, WorkingSet::PreviousWithFactors] {
        assert_eq!(refusal(&large, &mut workspace, previous), Some(Error::NoPreviousSolve));
        assert_eq!(refusal(&small, &mut workspace, WorkingSet::Cold), None);
    }
}
