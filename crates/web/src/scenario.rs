//! Links and declarations. The page keeps a scenario as its link, so none of this holds any state.

use crate::{Answer, plain, read, thrown};
use serde::Serialize;
use wasm_bindgen::prelude::*;
use windthrow_core::{Axis, Job, Language, Named, PAPERS, Quantity, Scenario, Species, View, library, limits, words};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Description<'a> {
    link: String,
    keys: Named<String>,
    views: Vec<View>,
    axes: &'a [Axis],
    species: Vec<Species>,
    outputs: Vec<Quantity>,
    mechanism_outputs: Vec<Quantity>,
    has_lattice: bool,
    is_random: bool,
    is_exact: bool,
    has_script: bool,
    /// The keys of its parameters, and those of them that the number of species or states depends on.
    parameters: Vec<&'a str>,
    sizes: Vec<&'a str>,
    sweep_has_replicates: bool,
    /// The link of its pin, and what sets that apart.
    pin: Option<(String, String)>,
    /// Whether its sweep is within the page's limit.
    fits_page: bool,
}

#[wasm_bindgen]
pub fn describe(link: &str) -> Answer<JsValue> {
    let scenario = read(link)?;
    let parameters = || scenario.model().parameters.iter().map(|parameter| parameter.key.as_str());
    Ok(plain(&Description {
        link: scenario.link(),
        keys: Named(scenario.keys()),
        views: scenario.views(),
        axes: scenario.axes(),
        species: scenario.species(),
        outputs: scenario.outputs(),
        mechanism_outputs: scenario.mechanism_outputs(),
        has_lattice: scenario.has_lattice(),
        is_random: scenario.is_random(),
        is_exact: scenario.is_exact(),
        parameters: parameters().collect(),
        sizes: parameters().filter(|key| scenario.is_sized_by(key)).collect(),
        has_script: scenario.model().text.is_some() && !scenario.has_lattice(),
        sweep_has_replicates: scenario.sweep_has_replicates(),
        pin: scenario.pin().map(|pin| (pin.link(), scenario.pin_difference())),
        fits_page: Job::cells(&scenario) <= limits::PAGE_CELLS,
    }))
}

#[wasm_bindgen(js_name = hasCircles)]
pub fn has_circles(link: &str) -> Answer<bool> {
    Ok(windthrow_plot::has_circles(&read(link)?))
}

#[wasm_bindgen]
pub fn model(link: &str) -> Answer<JsValue> {
    Ok(plain(read(link)?.model()))
}

/// The link with some keys changed. `changes` alternates keys and values.
#[wasm_bindgen]
pub fn change(link: &str, changes: Vec<String>) -> Answer<String> {
    let pairs: Vec<(&String, &String)> = changes.chunks_exact(2).map(|pair| (&pair[0], &pair[1])).collect();
    Ok(read(link)?.with(&pairs).map_err(thrown)?.link())
}

/// The link of the pinned scenario in this link's view and on its axes, if it has one. Throws if it cannot be put there.
#[wasm_bindgen]
pub fn pinned(link: &str) -> Answer<Option<String>> {
    Ok(read(link)?.pinned().transpose().map_err(thrown)?.map(|pinned| pinned.link()))
}

#[wasm_bindgen]
pub fn without(link: &str, key: &str) -> Answer<String> {
    Scenario::link_without(link, key).map_err(thrown)
}

/// The link with an edited model text. From an empty link, the text's own defaults hold.
#[wasm_bindgen]
pub fn rewrite(link: &str, text: &str) -> Answer<String> {
    let edited = if link.is_empty() {
        Scenario::read_with_model("view=phase", text).or_else(|_| Scenario::read_with_model("view=run", text))
    } else {
        read(link)?.with_text(text)
    };
    let edited = edited.map_err(thrown)?;
    if link.is_empty() && edited.model().suits_auto() {
        return Ok(edited.with(&[("replicates", "auto")]).map_err(thrown)?.link());
    }
    Ok(edited.link())
}

#[wasm_bindgen(js_name = looksForeign)]
pub fn looks_foreign(text: &str) -> bool {
    windthrow_core::looks_foreign(text)
}

/// The translation of a program in another language; nothing for a text in our own form.
#[wasm_bindgen]
pub fn translate(text: &str) -> JsValue {
    windthrow_core::translate(text, None).map_or(JsValue::UNDEFINED, |translation| plain(&translation))
}

/// The model's text, with the link's values written into it.
#[wasm_bindgen(js_name = textWithValues)]
pub fn text_with_values(link: &str) -> Answer<String> {
    read(link)?.text_with_values().map_err(thrown)
}

/// The one-click edits that suit a model text: each one's label and the text that it gives.
#[wasm_bindgen]
pub fn edits(text: &str) -> JsValue {
    plain(&library::edits(text))
}

/// The names of a model text that could stand for the environment and for competition.
#[wasm_bindgen]
pub fn roles(text: &str) -> Answer<JsValue> {
    Ok(plain(&library::roles(text).map_err(thrown)?))
}

#[wasm_bindgen(js_name = withRole)]
pub fn with_role(text: &str, key: &str, names: Vec<String>) -> String {
    library::with_role(text, key, &names)
}

#[wasm_bindgen]
pub fn script(link: &str, python: bool) -> Answer<String> {
    read(link)?.script(if python { Language::Python } else { Language::R }).map_err(thrown)
}

#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> Answer<String> {
    windthrow_core::field::decode(bytes).map_err(thrown)
}

#[wasm_bindgen(js_name = typedNumber)]
pub fn typed_number(text: &str) -> Answer<f64> {
    words::typed_number(text).map_err(thrown)
}

#[wasm_bindgen(js_name = freshSeed)]
pub fn fresh_seed() -> u32 {
    getrandom::u32().unwrap_or_else(|_| js_sys::Date::now() as u32) % 1_000_000
}

#[wasm_bindgen]
pub fn models() -> JsValue {
    let all = windthrow_core::headings().into_iter();
    plain(&all.map(|one| (one.id, one.title, one.about, one.paper, one.suits_auto)).collect::<Vec<_>>())
}

#[derive(Serialize)]
struct Template {
    name: &'static str,
    text: &'static str,
}

/// One part of the library. Each is read only when a page needs it.
#[wasm_bindgen]
pub fn shelf(name: &str) -> JsValue {
    match name {
        "papers" => plain(PAPERS),
        "gallery" => plain(&library::gallery()),
        "ledger" => plain(&library::ledger()),
        "lessons" => plain(&library::lessons()),
        "glossary" => plain(&library::glossary()),
        "template" => plain(library::TEMPLATE),
        "templates" => {
            plain(&library::TEMPLATES.iter().map(|&(name, text)| Template { name, text }).collect::<Vec<_>>())
        }
        _ => JsValue::UNDEFINED,
    }
}
