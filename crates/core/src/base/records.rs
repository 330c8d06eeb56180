//! The format of the library's texts: `key: value` lines under `## headings`. Other lines that start with `#` are comments.

pub(crate) struct Record<'a> {
    /// Empty for the lines before the first heading.
    pub heading: &'a str,
    pub fields: Vec<(&'a str, &'a str)>,
}

impl<'a> Record<'a> {
    pub fn all(&self, key: &'static str) -> impl Iterator<Item = &'a str> {
        self.fields.iter().filter(move |(own, _)| *own == key).map(|(_, value)| *value)
    }

    pub fn get(&self, key: &'static str) -> &'a str {
        self.all(key).next().unwrap_or_default()
    }
}

pub(crate) fn parse(text: &str) -> impl Iterator<Item = Record<'_>> {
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
