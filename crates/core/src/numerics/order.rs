//! Sorting by a number. The standard sort is compiled anew for every type and key, and a dozen copies of it made
//! up a twentieth of the site; this way there is one.

/// The positions of `keys`, from the least to the greatest. Equal keys keep their order.
#[inline(never)]
fn ranking(mut keys: Vec<(f64, usize)>) -> Vec<(f64, usize)> {
    keys.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    keys
}

/// Sorts `items` by rising `key`, stably.
pub fn sort<T>(items: &mut Vec<T>, key: impl Fn(&T) -> f64) {
    let ranks = ranking(items.iter().map(key).zip(0..).collect());
    let mut unsorted: Vec<Option<T>> = items.drain(..).map(Some).collect();
    items.extend(ranks.into_iter().filter_map(|(_, i)| unsorted[i].take()));
}
