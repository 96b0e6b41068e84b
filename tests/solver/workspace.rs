//! The workspace is small, is all the memory that a solve uses, and carries nothing over by accident.

use std::thread;

use denseqp::{Error, Method, Options, Silent, Start, WorkingSet, solve_in, workspace_len};

use crate::support::allocations::count;
use crate::support::property::{LARGE, for_all};
use crate::support::qp::{self, Qp, Quadratic};
use crate::support::random::Random;
use crate::support::{dense, ensure};
use crate::watching::of_any_sort;

#[test]
fn a_repeated_solve_allocates_nothing() {
    for_all(300, LARGE, |case| {
        let qp = of_any_sort(case);
        let mut workspace = qp.workspace();
        let [_, allocations] = qp.lend(|problem| {
            [(); 2].map(|()| {
                count(|| {
                    _ = solve_in(&mut workspace, &problem, &case.options, qp.start(), &mut Silent)
                        .unwrap()
                })
            })
        });
        ensure!(allocations == 0, "{allocations} allocations");
        Ok(())
    });
}

/// The warm-up has no work to do, so it cannot succeed by chance.
#[test]
fn after_one_primal_solve_a_thread_allocates_nothing() {
    for_all(150, 150, |case| {
        let (qp, options) = (of_any_sort(case), case.options);
        let (idle, mut workspace) = (Qp::free(qp.n()), qp.workspace());
        let on_a_new_thread = || {
            idle.solve(&qp::options(Method::Primal, |_| ()));
            qp.lend(|problem| {
                count(|| {
                    _ = solve_in(&mut workspace, &problem, &options, qp.start(), &mut Silent)
                        .unwrap()
                })
            })
        };
        let allocations = thread::scope(|scope| scope.spawn(on_a_new_thread).join().unwrap());
        ensure!(allocations == 0, "{allocations} allocations");
        Ok(())
    });
}

/// Other units bring in the scaling and the whole of the final check, which need the most vectors.
#[test]
fn the_least_size_serves_at_extreme_shapes() {
    let mut random = Random::new(0);
    for (n, m) in [(1, 0), (1, 1), (1, 3000), (2, 3001), (9, 2000), (33, 1500), (200, 0), (201, 1)]
    {
        let units: Vec<_> = (0..n).map(|j| 10_f64.powi(j as i32 % 9 - 4)).collect();
        let mut matrix = |rows| {
            let entries = random.matrix(rows, n);
            dense::from_fn(rows, n, |i, j| entries[i][j] / units[j])
        };
        let (f, a, c) = (matrix(n + 300), matrix(m), matrix(1).remove(0));
        let boxed: Vec<_> = units.iter().map(|&unit| [-unit, unit]).collect();
        let qp = a.iter().fold(Qp::new(&boxed).linear(&c), |qp, row| qp.row(row, [-1.0, 1.0]));
        for quadratic in [
            Quadratic::Zero,
            Quadratic::Symmetric(dense::gram(&f, n)),
            Quadratic::Operator(dense::gram(&f[..n / 2], n)),
            Quadratic::LeastSquares(f.clone(), random.vector(n + 300)),
        ] {
            for options in qp::defaults() {
                let status = qp.clone().with(quadratic.clone()).solve(&options).status;
                assert!(status.is_solved(), "{status:?} for {n} variables and {m} rows");
            }
        }
    }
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

/// A program may have a buffer of the size that the first release asked for.
#[test]
fn it_is_never_larger_than_in_the_first_release() {
    let mut larger = Vec::new();
    for n in (1..=330_usize).chain([500, 1000, 3000, 20_000]) {
        for rows in (0..=4 * n.min(330) + 300).chain((1..160).map(|k| k * k * n / 64 + k * n / 4)) {
            let [tall, wide] = [rows, n].map(|len| len.next_multiple_of(8));
            let first = (4 * wide + 2 * tall + 80) * n + 130 * wide + 30 * tall + 519;
            let len = workspace_len(n, rows).unwrap();
            larger.extend((len > first).then_some((n, rows)));
        }
    }
    assert!(larger.is_empty(), "for {} sizes: {:?}", larger.len(), &larger[..larger.len().min(40)]);
}
