//! Plain linear algebra, written for clarity.

/// A matrix as its rows.
pub type Rows = Vec<Vec<f64>>;

/// What is left of a vector, relative to its length, when it depends on others.
const DEPENDENT: f64 = 1e-9;

pub fn from_fn(rows: usize, columns: usize, mut element: impl FnMut(usize, usize) -> f64) -> Rows {
    (0..rows).map(|i| (0..columns).map(|j| element(i, j)).collect()).collect()
}

pub fn identity(n: usize) -> Rows {
    from_fn(n, n, |i, j| f64::from(i == j))
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn abs_dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a * b).abs()).sum()
}

/// The largest magnitude, or NaN if there is one.
pub fn largest(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).max_by(f64::total_cmp).unwrap_or(0.0)
}

pub fn scaled(factor: f64, x: &[f64]) -> Vec<f64> {
    x.iter().map(|x| factor * x).collect()
}

/// `y += factor * x`
pub fn add(y: &mut [f64], factor: f64, x: &[f64]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    largest(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>())
}

pub fn times(matrix: &[Vec<f64>], x: &[f64]) -> Vec<f64> {
    matrix.iter().map(|row| dot(row, x)).collect()
}

/// The sum of `rows`, each of length `n`, times their weights.
pub fn combine(rows: &[Vec<f64>], weights: &[f64], n: usize) -> Vec<f64> {
    let mut sum = vec![0.0; n];
    rows.iter().zip(weights).for_each(|(row, &weight)| add(&mut sum, weight, row));
    sum
}

/// [`combine`] with every term made positive.
pub fn abs_combine(rows: &[Vec<f64>], weights: &[f64], n: usize) -> Vec<f64> {
    (0..n).map(|j| rows.iter().zip(weights).map(|(row, w)| (row[j] * w).abs()).sum()).collect()
}

/// `F'F`, for `F` with `n` columns.
pub fn gram(f: &[Vec<f64>], n: usize) -> Rows {
    from_fn(n, n, |i, j| f.iter().map(|row| row[i] * row[j]).sum())
}

/// Appends to an orthonormal `basis` whatever `vectors` add to its span.
pub fn extend_basis(basis: &mut Rows, vectors: &[Vec<f64>]) {
    for vector in vectors {
        let mut rest = vector.clone();
        for unit in basis.iter().chain(basis.iter()) {
            let overlap = dot(unit, &rest);
            add(&mut rest, -overlap, unit);
        }
        let length = dot(&rest, &rest).sqrt();
        if length > DEPENDENT * largest(vector) {
            basis.push(scaled(1.0 / length, &rest));
        }
    }
}

/// An orthonormal basis of the directions that are orthogonal to all of `rows`.
pub fn null_space(rows: &[Vec<f64>], n: usize) -> Rows {
    let mut basis = Vec::new();
    extend_basis(&mut basis, rows);
    let rank = basis.len();
    extend_basis(&mut basis, &identity(n));
    basis.split_off(rank)
}

/// Solves a square system by elimination with row exchanges; `None` if it is singular.
pub fn solve(mut matrix: Rows, right: &[f64]) -> Option<Vec<f64>> {
    let n = right.len();
    matrix.iter_mut().zip(right).for_each(|(row, &value)| row.push(value));
    for k in 0..n {
        let best = (k..n).max_by(|&i, &j| matrix[i][k].abs().total_cmp(&matrix[j][k].abs()))?;
        matrix.swap(k, best);
        if matrix[k][k].abs() < DEPENDENT {
            return None;
        }
        let pivot = scaled(1.0 / matrix[k][k], &matrix[k]);
        for row in &mut matrix {
            let factor = row[k];
            add(row, -factor, &pivot);
        }
        matrix[k] = pivot;
    }
    Some(matrix.iter().map(|row| row[n]).collect())
}

/// A direction in the null space of `active` whose curvature is at most `threshold`, if any is.
pub fn curving_below(h: &[Vec<f64>], active: &[Vec<f64>], threshold: f64) -> Option<Vec<f64>> {
    // Making the basis conjugate for H - threshold I is a Cholesky factorization.
    let mut basis = null_space(active, h.len());
    while let Some(direction) = basis.pop() {
        let mut image = times(h, &direction);
        add(&mut image, -threshold, &direction);
        let curvature = dot(&direction, &image);
        if curvature <= 0.0 {
            return Some(scaled(1.0 / largest(&direction), &direction));
        }
        for other in &mut basis {
            let overlap = dot(other, &image) / curvature;
            add(other, -overlap, &direction);
        }
    }
    None
}

/// The subsets of `0..n` with at most `size` elements.
pub fn subsets(n: usize, size: usize) -> Vec<Vec<usize>> {
    let mut all = vec![Vec::new()];
    for element in 0..n {
        let open = all.iter().filter(|subset| subset.len() < size);
        let grown: Vec<_> = open.map(|subset| [subset.as_slice(), &[element]].concat()).collect();
        all.extend(grown);
    }
    all
}
