//! Numbers for names, such as those of sites, plots and species.

use std::collections::BTreeMap;

/// Labels, numbered from 0 in the order that they first appear.
pub(super) struct Numbered<'a> {
    pub names: Vec<&'a str>,
    /// For each label. NaN for an empty one.
    pub numbers: Vec<f64>,
    index: BTreeMap<&'a str, usize>,
}

impl<'a> Numbered<'a> {
    pub fn of(labels: &[&'a str]) -> Self {
        let mut all = Self { names: Vec::new(), numbers: Vec::with_capacity(labels.len()), index: BTreeMap::new() };
        let (mut previous, mut number) = ("", f64::NAN);
        for &label in labels {
            // Rows of one plot or site mostly come together.
            if label != previous {
                number = if label.is_empty() { f64::NAN } else { all.enter(label) as f64 };
                previous = label;
            }
            all.numbers.push(number);
        }
        all
    }

    pub fn of_owned(labels: &'a [String]) -> Self {
        Self::of(&labels.iter().map(String::as_str).collect::<Vec<_>>())
    }

    fn enter(&mut self, label: &'a str) -> usize {
        let number = *self.index.entry(label).or_insert(self.names.len());
        if number == self.names.len() {
            self.names.push(label);
        }
        number
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.index.get(name).copied()
    }
}

/// The different combinations of some columns' labels, numbered from 0 in the order that they first appear.
pub(super) struct Combined {
    /// For each row. NaN where it has no label.
    pub numbers: Vec<f64>,
    /// For each combination, the first row that has it.
    pub first_rows: Vec<usize>,
}

impl Combined {
    /// A row has no label if `is_unnamed` says so of its parts.
    pub fn of(columns: &[Vec<&str>], is_unnamed: fn(&[&str]) -> bool) -> Self {
        let (mut all, mut index, mut parts) =
            (Self { numbers: Vec::new(), first_rows: Vec::new() }, BTreeMap::new(), Vec::new());
        for row in 0..columns[0].len() {
            parts.clear();
            parts.extend(columns.iter().map(|labels| labels[row]));
            if !is_unnamed(&parts) && !index.contains_key(&parts) {
                index.insert(parts.clone(), all.first_rows.len() as f64);
                all.first_rows.push(row);
            }
            all.numbers.push(index.get(&parts).copied().unwrap_or(f64::NAN));
        }
        all
    }
}
