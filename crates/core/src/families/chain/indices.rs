//! Indices of a landscape's diversity and turnover, from the shares of its states.

use super::rules::{Matrix, Rules, Shares, frequencies, leaving, occupants};
use crate::language::Quantity;

fn pairs(rules: Rules) -> impl Iterator<Item = (usize, usize)> {
    (0..rules.species).flat_map(move |i| (i + 1..rules.species).map(move |j| (i, j)))
}

/// "empty" or "S1+S2".
pub(super) fn state_name(state: usize) -> String {
    let names: Vec<String> = occupants(state).iter().map(|i| format!("S{}", i + 1)).collect();
    if names.is_empty() { "empty".into() } else { names.join("+") }
}

/// The outputs, in the order in which `compute` gives them.
pub(super) fn declare(rules: Rules, species: &[crate::language::Species]) -> Vec<Quantity> {
    let label = |i: usize| species[i].label.to_lowercase();
    // A menu has room for little, and the first word tells most species apart.
    let labels: Vec<&str> = species[..rules.species].iter().map(|one| one.label.as_str()).collect();
    let words: Option<Vec<&str>> = (0..labels.len()).map(|i| crate::base::words::telling_word(&labels, i)).collect();
    let short = |i: usize| words.as_ref().unwrap_or(&labels)[i].to_lowercase();
    let mut all: Vec<Quantity> = (0..rules.species)
        .map(|i| Quantity::new(format!("f{}", i + 1), format!("Patches with the {}", label(i))))
        .collect();
    all.push(Quantity::new("alpha", "Species in a patch (alpha diversity)"));
    all.extend(rules.has_predator().then(|| Quantity::new("alpha_prey", "Prey species in a patch")));
    all.push(Quantity::new("beta", "Variety among all patches (beta diversity)"));
    all.push(Quantity::new("beta_b", "Variety among occupied patches"));
    all.push(Quantity::new("var_alpha", "Variance of species in a patch"));
    all.extend(pairs(rules).map(|(i, j)| {
        Quantity::new(format!("assoc{}{}", i + 1, j + 1), format!("Association of {} and {}", short(i), short(j)))
    }));
    all.push(Quantity::new("turnover", "Share of patches that change in a step"));
    let holding = |state: usize| match &occupants(state).iter().map(short).collect::<Vec<_>>()[..] {
        [] => "empty".into(),
        [one] => format!("{one} only"),
        all if all.len() == rules.species => "all species".into(),
        some => some.join(" + "),
    };
    for (key, label) in [("residence", "Steps spent as"), ("recurrence", "Steps back to")] {
        all.extend(
            (0..rules.states()).map(|s| Quantity::new(format!("{key}{}", s + 1), format!("{label} {}", holding(s)))),
        );
    }
    all
}

fn entropy(shares: &[f64]) -> f64 {
    let total: f64 = shares.iter().sum();
    shares.iter().filter(|&&share| share > 0.0).fold(0.0, |sum, share| sum - share / total * libm::log(share / total))
}

/// The indices of turnover need the chain's `matrix`, and are undefined without it.
pub(super) fn compute(rules: Rules, x: &Shares, matrix: Option<&Matrix>, outputs: &mut [f64]) {
    let (f, states) = (frequencies(x), 0..rules.states());
    let alpha: f64 = f.iter().sum();
    let spread =
        states.clone().map(|s| x[s] * (f64::from(s.count_ones()) - alpha) * (f64::from(s.count_ones()) - alpha)).sum();
    let association = |(i, j): (usize, usize)| {
        let both: f64 = states.clone().filter(|s| s >> i & s >> j & 1 == 1).map(|s| x[s]).sum();
        let variance = |k: usize| f[k] * states.clone().filter(|s| s >> k & 1 == 0).map(|s| x[s]).sum::<f64>();
        if variance(i).min(variance(j)) > 1e-12 {
            (both - f[i] * f[j]) / (variance(i) * variance(j)).sqrt()
        } else {
            f64::NAN
        }
    };
    let leaves = |s: usize| matrix.map_or(f64::NAN, |matrix| leaving(matrix, s));
    let occupied = if alpha > 1e-12 { entropy(&x[1..]) } else { 0.0 };
    let values = (f.into_iter().take(rules.species))
        .chain([alpha])
        .chain(rules.has_predator().then_some(f[0] + f[1]))
        .chain([entropy(x), occupied, spread])
        .chain(pairs(rules).map(association))
        .chain([states.clone().map(|s| x[s] * leaves(s)).sum()])
        .chain(states.clone().map(|s| 1.0 / leaves(s)))
        .chain(states.clone().map(|s| (1.0 - x[s]) / (x[s] * leaves(s))));
    outputs.iter_mut().zip(values).for_each(|(output, value)| *output = value);
}
