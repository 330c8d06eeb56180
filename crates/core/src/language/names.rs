//! The names that a model text declares. They win over the words `if`, `sum`, `floor` and the like.

use std::collections::BTreeSet;

#[derive(Default)]
pub(crate) struct Names {
    /// These four hold the stem of anything that is indexed.
    pub variables: BTreeSet<String>,
    /// Its parameters, draws and named expressions.
    pub others: BTreeSet<String>,
    pub functions: BTreeSet<String>,
    pub indexed: BTreeSet<String>,
    pub indices: BTreeSet<String>,
}

/// `N3` for `N[3]`, and `a1_2` for `a[1, 2]`.
pub(super) fn member(stem: &str, subscripts: &[i64]) -> String {
    let numbers: Vec<String> = subscripts.iter().map(i64::to_string).collect();
    format!("{stem}{}", numbers.join("_"))
}

impl Names {
    /// Whether `name` is in `set`, or is a member of something indexed that is.
    fn is_among(&self, set: &BTreeSet<String>, name: &str) -> bool {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
        set.contains(name) || self.indexed.contains(stem) && set.contains(stem)
    }

    pub fn is_variable(&self, name: &str) -> bool {
        self.is_among(&self.variables, name)
    }

    pub fn declares(&self, name: &str) -> bool {
        self.is_variable(name)
            || self.is_among(&self.others, name)
            || self.functions.contains(name)
            || self.indices.contains(name)
    }

    /// False for our own formulas, such as the library's checks.
    pub fn is_of_a_model(&self) -> bool {
        !self.variables.is_empty()
    }
}
