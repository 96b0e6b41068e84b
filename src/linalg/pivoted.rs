//! QR factorization with column exchanges (Businger and Golub, Numer. Math. 7, 1965), whose
//! diagonal falls, and so shows the rank.

use super::{Columns, LANES, kernels, padded};

/// Brings the longest of the columns `k..order` to place `k`, and reflects it onto a positive
/// multiple of that axis, along with the others before `end`. Returns where it was. The reflector is
/// as long as the columns' nonzero part.
pub fn eliminate(
    columns: &mut Columns,
    k: usize,
    (order, end): (usize, usize),
    reflector: &mut [f64],
) -> usize {
    let (height, top, rest) = (reflector.len(), k / LANES * LANES, padded(k));
    let length = |j: usize| {
        let (near, far) = columns.column(j)[k..height].split_at(rest - k);
        (near.iter().map(|entry| entry * entry).sum::<f64>() + kernels::dot(far, far)).sqrt()
    };
    let candidates = (k..order).map(|j| (j, length(j)));
    let (longest, norm) =
        candidates.fold((k, 0.0), |best, it| if it.1 > best.1 { it } else { best });
    if norm == 0.0 {
        return k;
    }
    columns.swap_columns(k, longest);
    let (reflector, k_in_part) = (&mut reflector[top..], k - top);
    reflector.copy_from_slice(&columns.column(k)[top..height]);
    reflector[..k_in_part].fill(0.0);
    kernels::scale(reflector, norm.recip());
    let sign = reflector[k_in_part].signum();
    reflector[k_in_part] += sign;
    for j in k..end {
        let part = &mut columns.column_mut(j)[top..height];
        kernels::axpy(part, -kernels::dot(reflector, part) / reflector[k_in_part].abs(), reflector);
        part[k_in_part] *= -sign;
    }
    longest
}
