//! An R script that repeats a survey's analysis.

use super::Survey;
use super::survey::{Community, Index};
use crate::base::words::exact;
use crate::statistics::plots::Gradient;

const TEMPLATE: &str = include_str!("script.r.txt");

/// A user's text as an R string. It is all ASCII, so that it reads the same in any locale.
fn string(text: &str) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        ' '..='~' => c.to_string(),
        _ => format!("\\U{{{:x}}}", u32::from(c)),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

/// A table of numbers. R reads a long string far faster than a long call of `c`.
fn frame(name: &str, columns: &[String], rows: &mut dyn Iterator<Item = Vec<f64>>) -> String {
    let mut text =
        format!("{name} <- read.table(header = TRUE, colClasses = \"numeric\", text = \"\n{}\n", columns.join(" "));
    for row in rows {
        let cells: Vec<String> =
            row.iter().map(|&value| if value.is_nan() { "NA".into() } else { exact(value) }).collect();
        text += &cells.join(" ");
        text.push('\n');
    }
    text + "\")\n"
}

/// The script computes diversity too, from the abundances.
fn diversity(community: &Community, is_complete: &[bool]) -> String {
    let records = community.records.iter().filter(|record| is_complete[record.plot as usize]);
    let mut rows = records.map(|one| vec![f64::from(one.plot + 1), f64::from(one.species + 1), one.abundance]);
    let species: Vec<String> = community.species.iter().map(|name| string(name)).collect();
    let index = match community.index {
        Index::Richness => "length(shares)",
        Index::Shannon => "-sum(shares * log(shares))",
        Index::Simpson => "sum(shares * (1 - shares))",
    };
    format!(
        "species <- c(\n{}\n)\n# A row for each of those species that is present in each plot.\n{}by_plot <- split(found$abundance, factor(match(found$plot, plots$plot), seq_len(nrow(plots))))\n\
         diversity <- function(shares) {index}\n\
         plots$y <- sapply(by_plot, function(abundances) diversity(abundances / sum(abundances)))\n",
        species.join(",\n"),
        frame("found", &["plot", "species", "abundance"].map(String::from), &mut rows)
    )
}

impl Survey {
    /// A script for base R that holds the plots, and repeats the tests on them.
    pub fn r_script(&self) -> String {
        let (plots, [is_complete, has_habitat]) = (&self.plots, &self.is_complete);
        let all_habitat = self.with_habitat.as_ref().map_or(&[][..], |plots| &plots.habitat);
        let habitat: Vec<_> = all_habitat.iter().filter(|one| one.variable.name != plots.x.name).collect();
        let keys: Vec<String> = (1..=habitat.len()).map(|i| format!("habitat{i}")).collect();
        let mut columns: Vec<String> = vec!["x".into(), if self.community.is_some() { "plot" } else { "y" }.into()];
        columns.extend(plots.group.iter().map(|_| "group".into()).chain(keys.iter().cloned()));
        let mut with_habitat = 0..;
        let mut rows = (0..is_complete.len()).filter(|&plot| is_complete[plot]).enumerate().map(|(i, plot)| {
            let mut row =
                vec![plots.x.values[i], if self.community.is_some() { (plot + 1) as f64 } else { plots.y.values[i] }];
            row.extend(plots.group.iter().map(|group| group.values[i] + 1.0));
            let place = if has_habitat.get(plot) == Some(&true) { with_habitat.next() } else { None };
            row.extend(habitat.iter().map(|one| place.map_or(f64::NAN, |place| one.variable.values[place])));
            row
        });
        let mut data = frame("plots", &columns, &mut rows);
        for (key, _) in keys.iter().zip(&habitat).filter(|(_, one)| one.is_categorical) {
            data += &format!("plots${key} <- factor(plots${key})\n");
        }
        data += &format!(
            "warnings_in_reading <- c({})\n",
            self.warnings.iter().map(|warning| string(warning)).collect::<Vec<_>>().join(",\n  ")
        );
        data.extend(self.community.iter().map(|community| diversity(community, is_complete)));

        let mut named: Vec<String> =
            keys.iter().zip(&habitat).map(|(key, one)| format!("{key} = {}", string(&one.variable.name))).collect();
        named.extend((habitat.len() < all_habitat.len()).then(|| "x = x_label".into()));
        let (mut x_label, mut categories) = (plots.x.name.clone(), Vec::new());
        match &self.gradient {
            Gradient::Log { offset } => {
                let offset = exact(*offset);
                x_label = format!("log10({x_label} + {offset})");
                data += &format!("plots$x <- log10(plots$x + {offset})\nunscaled <- function(x) 10^x - {offset}\n");
            }
            other => {
                if let Gradient::Levels(names) = other {
                    categories.extend(names.iter().map(|name| string(name)));
                }
                data += "unscaled <- identity\n";
            }
        }
        data += &format!("x_label <- {}\ny_label <- {}\n", string(&x_label), string(&plots.y.name));
        data += &format!("categories <- c({})\nhabitat <- c({})\n", categories.join(", "), named.join(", "));
        TEMPLATE.replacen("@DATA@", &data, 1)
    }
}
