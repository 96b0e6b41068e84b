//! Every vector path against plain loops.

use super::{Move, Ranges};
use crate::linalg::lanes::vectorized;
use crate::linalg::testing::{Random, assert_close, on_every_path};
use crate::linalg::{kernels::largest, padded};

#[test]
fn each_search_agrees_with_a_plain_loop() {
    on_every_path(|| {
        for len in [1, 7, 8, 13, 41] {
            let mut random = Random(len as u64);
            let [value, rate] = [(); 2].map(|()| random.columns(len, 1));
            let [lower, upper, allowance, weight] =
                [-1.0, 1.0, 0.0, 1.0].map(|fill| vec![fill; padded(len)]);
            let ranges = Ranges {
                value: &value,
                lower: &lower,
                upper: &upper,
                allowance: &allowance,
                weight: &weight,
            };
            let along = Move::new(&rate, -1.0, 0.0);
            let step = |i: usize| (-rate[i].signum() - value[i]) / -rate[i];
            let first = (0..len).min_by(|&i, &j| step(i).total_cmp(&step(j))).unwrap();
            let (index, longest) = ranges.ratio_test(along, f64::INFINITY).unwrap();
            assert_eq!(index, first);
            assert_close(longest, step(first));
            assert_eq!(ranges.ratio_test(along, longest / 2.0), None);

            assert_eq!(ranges.worst_excess(), None);
            let furthest = (0..len).max_by(|&i, &j| value[i].abs().total_cmp(&value[j].abs()));
            let ranges = Ranges { lower: &allowance, upper: &allowance, ..ranges };
            assert_eq!(ranges.worst_excess(), furthest);
            let steepest = vectorized!(|isa| ranges.steepest(isa, &allowance, (1.0, &weight)));
            assert_eq!(steepest.map(|(index, _)| index), furthest);
            let mut distances = rate.clone();
            assert_eq!(ranges.distances(&mut distances), largest(&value));
            assert!(distances.iter().zip(&value).all(|(distance, value)| *distance == value.abs()));
        }
    });
}
