//! The format of the gallery, the ledger and the lessons: `key: value` lines under `## headings`. Other lines that start with `#` are comments.

pub(crate) struct Record {
    /// Empty for the lines before the first heading.
    pub heading: &'static str,
    pub fields: Vec<(&'static str, &'static str)>,
}

impl Record {
    pub fn all(&self, key: &'static str) -> impl Iterator<Item = &'static str> {
        self.fields.iter().filter(move |(own, _)| *own == key).map(|(_, value)| *value)
    }

    pub fn get(&self, key: &'static str) -> &'static str {
        self.all(key).next().unwrap_or_default()
    }
}

pub(crate) fn parse(text: &'static str) -> impl Iterator<Item = Record> {
    text.split("\n## ").enumerate().map(|(i, block)| {
        let mut lines = block.lines().map(str::trim);
        let heading = if i == 0 { "" } else { lines.next().unwrap_or_default() };
        Record {
            heading,
            fields: lines.filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(": ")).collect(),
        }
    })
}

/// The two sides of `left | right`.
pub(crate) fn halves(value: &str) -> (&str, &str) {
    value.split_once(" | ").unwrap_or(("", value))
}
