//! Which constraints get a place in a pool, by their scores.

/// Reorders `candidates` so that the `count` with the highest scores come first, by index.
pub fn choose_best(candidates: &mut [usize], scores: &[f64], count: usize) -> usize {
    if count < candidates.len() {
        candidates.select_nth_unstable_by(count, |&i, &j| scores[j].total_cmp(&scores[i]));
        candidates[..count].sort_unstable();
    }
    count.min(candidates.len())
}

/// Puts the best of each of so many `groups` of neighbouring `candidates` ahead of all others, if
/// its score is above `least`. Rows that sample a curve are violated in clusters, and one of each
/// cluster is worth more than all of the worst.
pub fn favour_spread(candidates: &[usize], scores: &mut [f64], groups: usize, least: f64) {
    for group in candidates.chunks(candidates.len().div_ceil(groups).max(1)) {
        let best =
            group.iter().fold(group[0], |best, &j| if scores[j] > scores[best] { j } else { best });
        if scores[best] > least {
            scores[best] = scores[best].max(f64::MAX);
        }
    }
}
