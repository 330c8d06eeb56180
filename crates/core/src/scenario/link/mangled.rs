//! Recovers a link's keys from what mail, chat and course sites make of it.

use super::Pairs;
use crate::base::{Error, Result, limits};
use percent_encoding::percent_decode_str;

fn is_tracking(key: &str) -> bool {
    let key = key.to_ascii_lowercase();
    key.starts_with("utm_") || ["fbclid", "gclid", "msclkid", "mc_cid", "mc_eid", "igshid"].contains(&key.as_str())
}

/// A value that is only a name, such as a cut-off key, gets an empty value.
fn split(part: &str) -> Pairs {
    let pair = |text: &str| {
        let (key, value) = text.split_once('=').unwrap_or((text, ""));
        (key.trim().to_string(), value.trim().to_string())
    };
    part.split(['&', '?', '#'])
        .map(pair)
        .filter(|(key, value)| !(is_tracking(key) || key.is_empty() && value.is_empty()))
        .collect()
}

/// The keys and values of a whole URL, or of just its keys.
pub(crate) fn pairs(link: &str) -> Result<Pairs> {
    if link.len() > limits::TEXT_BYTES {
        return Err(Error::new("The link is over the limit of 64 kB."));
    }
    // No key or value of ours holds a %, so decoding again is safe, and undoes a link that was encoded twice.
    let mut text = link.to_string();
    for _ in 0..3 {
        text = percent_decode_str(&text)
            .decode_utf8_lossy()
            .replace("&amp;", "&")
            .replace("&AMP;", "&")
            .replace("&#38;", "&");
    }
    text.retain(|c| !matches!(c, '\n' | '\r' | '\t' | '\u{200b}' | '\u{feff}' | '\u{ad}'));
    let text = text.trim_start_matches(|c: char| c.is_whitespace() || "<([\"'“‘".contains(c));
    let text = text.trim_end_matches(|c: char| c.is_whitespace() || ">)].,;:!?\"'”’…".contains(c));

    let has_address = text.split('=').next().is_some_and(|first| first.contains(['/', '?', '#']));
    let keys = if has_address { text.find(['?', '#']).map_or("", |start| &text[start..]) } else { text };
    // Keys after `?` may be the host page's own. They count only if they name a model or nothing else does.
    let (query, fragment) =
        keys.split_once('#').map_or((split(keys), Vec::new()), |(query, fragment)| (split(query), split(fragment)));
    let names_model = |pairs: &Pairs| {
        pairs.iter().any(|(key, _)| ["model", "source", "lesson"].contains(&key.to_ascii_lowercase().as_str()))
    };
    Ok(if names_model(&fragment) { fragment } else { [query, fragment].concat() })
}
