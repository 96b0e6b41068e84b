//! The solver reads one triangle of `H`, and Python's callers give both. They must agree, to within their own rounding.

use denseqp::{Argument, Error, Matrix};

use crate::refusal::reason;

/// Of an element and the two on the diagonal; or of the largest: a difference too small to matter to the answer.
const OF_NEIGHBOURS: f64 = 1e-8;
const OF_LARGEST: f64 = 1e-13;

/// Of the largest elements in the two rows: what single precision, or an inverse of condition 1e12, leaves.
const OF_ROWS: f64 = 5e-5;

/// `(H + H')/2`, which has the same objective; or `None` if either triangle serves. `h` is square, and lies in `values`.
pub fn symmetric_part(h: Matrix<'_>, values: &[f64]) -> Result<Option<Vec<f64>>, String> {
    let n = h.rows();
    let Some(first) = first_difference(values, n) else { return Ok(None) };
    let pairs = || (0..n).flat_map(|j| (0..j).map(move |i| (i, j)));
    if let Some(k) = (0..n * n).find(|k| !h.get(k / n, k % n).is_finite()) {
        let (argument, row, column) = (Argument::Hessian, k / n, k % n);
        return Err(reason(
            Error::MatrixNotFinite { argument, row, column, value: h.get(row, column) },
            "H",
        ));
    }
    let largest = |line: &[f64]| line.iter().fold(0.0, |most: f64, it| most.max(it.abs()));
    let roots: Vec<_> = values.chunks(n).map(|line| largest(line).sqrt()).collect();
    let is_plain = |&(i, j): &(usize, usize)| {
        (h.get(i, j) - h.get(j, i)).abs()
            > (OF_ROWS * roots[i] * roots[j]).max(OF_LARGEST * roots[i].max(roots[j]).powi(2))
    };
    let is_triangle = [h, h.transpose()].iter().any(|it| pairs().all(|(i, j)| it.get(i, j) == 0.0));
    if let Some((i, j)) = pairs().find(is_plain).or(is_triangle.then_some(first)) {
        return Err(format!(
            "H is not symmetric: H[{i}, {j}] is {:?}, but H[{j}, {i}] is {:?}; give both triangles, or pass (H + H.T) / 2",
            h.get(i, j),
            h.get(j, i)
        ));
    }
    let mut mean = Vec::new();
    mean.try_reserve_exact(n * n).map_err(|error| error.to_string())?;
    mean.extend((0..n * n).map(|k| values[k].midpoint(values[k % n * n + k / n])));
    Ok(Some(mean))
}

/// The first pair of elements whose difference matters.
fn first_difference(values: &[f64], n: usize) -> Option<(usize, usize)> {
    let at = |i: usize, j: usize| values[i + j * n];
    let mut largest = None;
    (0..n).find_map(|j| {
        let root = at(j, j).abs().sqrt();
        (0..j).filter(|&i| at(i, j) != at(j, i)).map(|i| (i, j)).find(|&(i, _)| {
            let difference = (at(i, j) - at(j, i)).abs();
            let neighbours = at(i, j).abs().min(at(j, i).abs()) + root * at(i, i).abs().sqrt();
            let find_largest = || values.iter().fold(0.0, |most: f64, v| most.max(v.abs()));
            !difference.is_finite()
                || (difference > OF_NEIGHBOURS * neighbours
                    && difference > OF_LARGEST * *largest.get_or_insert_with(find_largest))
        })
    })
}
