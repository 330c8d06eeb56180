//! Says what became of each line of a program.

use crate::import::Fate;
use crate::import::tree::{Kind, Node};
use std::collections::{BTreeMap, BTreeSet};

const LOADERS: &str = "library require install.packages";
const SHOWERS: &str = "plot matplot lines points legend abline par ggplot print cat head tail summary str View display \
    show figure subplots scatter xlabel ylabel title grid savefig text mtext curve hist";

/// Whether a function only draws or prints.
pub(super) fn only_shows(name: &str) -> bool {
    SHOWERS.split_whitespace().any(|own| own == name) || name.starts_with("set_")
}

fn plainly_harmless(statement: &Node) -> Option<&'static str> {
    let called = statement.called().unwrap_or_default();
    if matches!(statement.kind, Kind::Import(..)) || LOADERS.split(' ').any(|own| own == called) {
        return Some("It loads a library");
    }
    only_shows(called).then_some("It draws or prints")
}

/// `runs` are the statements that the model's run is in, and `needs` which statement needs which.
pub(super) fn fates(program: &Node, runs: &[usize], needs: &BTreeSet<(usize, usize)>) -> BTreeMap<usize, Fate> {
    let (mut needed, mut waiting) = (BTreeSet::new(), Vec::from_iter(runs.last().copied()));
    while let Some(line) = waiting.pop() {
        if needed.insert(line) {
            waiting.extend(needs.range((line, 0)..(line + 1, 0)).map(|(_, other)| *other));
        }
    }
    needed.extend(runs);
    // An inner statement comes after the one that it is in, and so has the last word on its lines.
    let mut fates = BTreeMap::new();
    for statement in program.all().into_iter().filter(|node| node.kind == Kind::Block).flat_map(|block| &block.parts) {
        let fate = match plainly_harmless(statement) {
            Some(reason) => Fate::Harmless(reason),
            None if needed.contains(&statement.line) => Fate::Translated,
            None => Fate::Harmless("It is not used by the model"),
        };
        fates.extend((statement.line..=statement.last_line).map(|line| (line, fate)));
    }
    fates
}
