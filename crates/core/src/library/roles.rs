//! Chooses what a partition holds still, by writing the lines `environment:` and `competition:` of a model text.

use crate::base::Result;
use crate::language::file::File;
use serde::Serialize;
use std::collections::BTreeSet;

/// One of the two lines.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Role {
    pub key: &'static str,
    /// The text's own names that could play it, and those that the text gives it.
    pub candidates: Vec<String>,
    pub chosen: Vec<String>,
}

/// These names, and the named expressions that use them, directly or not.
fn with_dependants<'a>(file: &'a File, names: impl Iterator<Item = &'a str>) -> BTreeSet<&'a str> {
    let mut found: BTreeSet<&str> = names.collect();
    while let Some(next) = file
        .definitions
        .iter()
        .find(|one| !found.contains(&*one.name) && one.right.mentions(|name| found.contains(name)))
    {
        found.insert(&next.name);
    }
    found
}

/// The roles that some name of a text could play.
pub fn roles(text: &str) -> Result<Vec<Role>> {
    let file = File::parse(text)?;
    let free = || file.free.iter().map(String::as_str);
    let crowding = with_dependants(&file, file.variables().filter(|name| free().all(|other| other != *name)));
    let varying = with_dependants(&file, file.draws.iter().map(|draw| &*draw.name).chain(free()).chain(["t"]));
    // The parser's own names have two underscores.
    let offered = |names: BTreeSet<&str>, chosen: &[String]| {
        let own = names.into_iter().filter(|name| *name != "t" && !name.contains("__")).map(String::from);
        own.chain(chosen.iter().cloned()).collect::<BTreeSet<String>>().into_iter().collect()
    };
    let roles =
        [("environment", &varying - &crowding, &file.environment), ("competition", crowding, &file.competition)];
    let roles =
        roles.map(|(key, names, chosen)| Role { key, candidates: offered(names, chosen), chosen: chosen.clone() });
    Ok(roles.into_iter().filter(|role| !role.candidates.is_empty()).collect())
}

/// The text with these names in a role. With none, the line is left out and the default holds.
pub fn with_role(text: &str, key: &str, names: &[String]) -> String {
    let is_old = |line: &&str| line.split_once(':').is_some_and(|(own, _)| own.trim().eq_ignore_ascii_case(key));
    let new = (!names.is_empty()).then(|| format!("{key}: {}", names.join(", ")));
    text.lines().filter(|line| !is_old(line)).chain(new.as_deref()).flat_map(|line| [line, "\n"]).collect()
}
