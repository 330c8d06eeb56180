//! Splits a lesson's text into sections of `key: value` lines. `library::plan` says what they mean.

/// In place of a link, the survey that the student made in the last notebook step.
pub(crate) const NOTEBOOK: &str = "notebook";

#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    /// As typed. It is empty if the line begins with no key.
    pub key: &'a str,
    pub value: &'a str,
    pub line: usize,
}

pub(crate) struct Section<'a> {
    /// Empty for the lines before the first step.
    pub title: &'a str,
    pub line: usize,
    pub entries: Vec<Entry<'a>>,
}

impl<'a> Section<'a> {
    pub fn all(&self, key: &str) -> impl Iterator<Item = Entry<'a>> {
        self.entries.iter().copied().filter(move |entry| entry.key.eq_ignore_ascii_case(key))
    }

    pub fn first(&self, key: &str) -> Option<Entry<'a>> {
        self.all(key).next()
    }

    /// The first value of a key, or nothing.
    pub fn get(&self, key: &str) -> &'a str {
        self.first(key).map_or("", |entry| entry.value)
    }

    pub fn values(&self, key: &str) -> impl Iterator<Item = &'a str> {
        self.all(key).map(|entry| entry.value)
    }

    pub fn reads_notebook(&self) -> bool {
        self.get("link").eq_ignore_ascii_case(NOTEBOOK)
    }
}

/// The top of the lesson, and then its steps.
pub(crate) fn sections(text: &str) -> Vec<Section<'_>> {
    let mut sections = vec![Section { title: "", line: 1, entries: Vec::new() }];
    let lines = text.split('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'));
    for (line, typed) in (1..).zip(lines) {
        let content = typed.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        if content.starts_with("##") {
            sections.push(Section { title: content.trim_start_matches('#').trim_start(), line, entries: Vec::new() });
        } else if let Some(section) = sections.last_mut().filter(|_| !content.is_empty() && !content.starts_with('#')) {
            let pair = content.split_once(':').map(|(key, value)| (key.trim_end(), value.trim_start()));
            let pair = pair.filter(|(key, _)| key.chars().all(|c| c.is_ascii_alphabetic()));
            let (key, value) = pair.unwrap_or(("", content));
            section.entries.push(Entry { key, value, line });
        }
    }
    sections
}

/// What a link calls each step. One with a name takes no number, so adding it moves no link to the others.
pub(crate) fn places(steps: &[Section]) -> Vec<String> {
    let mut numbers = 1..;
    let place = |step: &Section| match step.get("name") {
        "" => numbers.next().unwrap_or(0).to_string(),
        name => name.into(),
    };
    steps.iter().map(place).collect()
}

/// The position of the notebook step that the step at `position` would read.
pub(crate) fn notebook_before(steps: &[Section], position: usize) -> Option<usize> {
    steps[..position].iter().rposition(|step| step.first(NOTEBOOK).is_some())
}
