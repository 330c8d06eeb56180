//! Puts into the verdict whatever would change it if a query were answered the other way.

use super::groups::Suspect;
use crate::base::words::{capitalised, listed, quoted, rounded, uncapitalised};
use crate::field::notes;
use crate::statistics::plots::{Gradient, Plots};
use crate::statistics::result::{Fit, QueryKind};
use crate::statistics::shape::Shape;
use crate::statistics::{p_in_words, shape_and_trend};

/// A value of disturbance or of diversity that may be a code.
pub(super) struct Stray {
    pub column: String,
    pub value: f64,
    pub is_disturbance: bool,
}

fn in_words(other: Option<(Shape, f64)>) -> String {
    match other {
        None => "there is too little to tell any shape".into(),
        Some((Shape::Flat, p)) => format!("no relationship is evident ({})", p_in_words(p)),
        Some((shape, _)) => format!("the relationship is {}", shape.meaning().split(':').next().unwrap_or_default()),
    }
}

fn of_stray(stray: &Stray, plots: &Plots, gradient: &Gradient, shape: Shape) -> Option<String> {
    let own = if stray.is_disturbance { &plots.x.values } else { &plots.y.values };
    let without = |values: &[f64]| -> Vec<f64> {
        values.iter().zip(own).filter(|(_, own)| **own != stray.value).map(|(value, _)| *value).collect()
    };
    let groups = plots.group.as_ref().map(|group| without(&group.values));
    let other = shape_and_trend(&without(&plots.x.values), &without(&plots.y.values), groups.as_deref(), gradient);
    let (value, column) = (rounded(stray.value), quoted(&stray.column));
    (other.map(|(shape, _)| shape) != Some(shape))
        .then(|| format!("{value} in {column} may be a code for no value. Without it, {}.", in_words(other)))
}

/// `suspect` has a group for each of `plots`.
pub(super) fn qualify(fit: &mut Fit, plots: &Plots, gradient: &Gradient, suspect: Option<&Suspect>, strays: &[Stray]) {
    let mut doubts: Vec<String> =
        strays.iter().filter_map(|stray| of_stray(stray, plots, gradient, fit.shape)).collect();
    if let Some(suspect) = suspect {
        let other = shape_and_trend(&plots.x.values, &plots.y.values, Some(&suspect.groups), gradient);
        let columns = listed(&suspect.columns.iter().map(|name| quoted(name)).collect::<Vec<_>>());
        if other.map(|(shape, _)| shape) == Some(fit.shape) {
            fit.verdict += &format!(" This takes rows as independent. Grouped by {columns}, the shape is the same.");
        } else {
            let other = in_words(other);
            doubts
                .push(format!("rows with the same {columns} may not be independent. Once they are grouped, {other}."));
        }
    }
    for query in &fit.queries {
        let names = notes::some(&query.about, &|name| quoted(name));
        doubts.extend(match query.kind {
            QueryKind::NotSpecies => Some(format!("it counts {names} among the species.")),
            QueryKind::Layers => Some("it may count a species once for each layer.".into()),
            QueryKind::SpeciesCode => Some(format!("it does not count {names}, which may be a species.")),
            QueryKind::Group | QueryKind::Code => None,
        });
    }
    if let [first, others @ ..] = &doubts[..] {
        let others: String = others.iter().map(|doubt| capitalised(doubt) + " ").collect();
        fit.verdict =
            format!("This verdict is in doubt: {first} {others}As the table stands, {}", uncapitalised(&fit.verdict));
    }
}
