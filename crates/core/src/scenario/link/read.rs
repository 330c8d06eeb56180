//! From keys and values to a valid scenario. Anything missing takes its default.

use super::axis::Axis;
use super::{AUTO, KEYS, Pairs, VERSION, lessons, pin, source};
use crate::base::words::{self, exact, grouped, quoted};
use crate::base::{Error, Result, limits};
use crate::families::built_in;
use crate::language::file::File;
use crate::model::{Clock, Model, Stroke};
use crate::scenario::MEAN_RICHNESS;
use crate::scenario::survey::Placed;
use crate::scenario::{Sampling, Scenario, View, sizes};
use crate::statistics::DiversityIndex;
use std::sync::Arc;

struct Keys(Pairs);

impl Keys {
    /// Gives every key its proper case, and refuses one that is unknown, empty or set twice.
    fn new(pairs: Pairs, model: &Model) -> Result<Self> {
        let known: Vec<&str> =
            KEYS.into_iter().chain(Sampling::KEYS).chain(model.parameters.iter().map(|p| p.key.as_str())).collect();
        let mut keys = Self(Vec::new());
        for (key, value) in pairs {
            let cut = if value.is_empty() { " Was the link cut off?" } else { "" };
            let Some(proper) = words::position(&key, &known).map(|i| known[i]) else {
                let near = words::nearest(&key, known.iter().rev().copied()).unwrap_or_default();
                return Err(Error::of_key(
                    &key,
                    format!("{} is not a key of {}. The nearest is {near}.{cut}", quoted(&key), model.id),
                ));
            };
            match keys.get(proper) {
                _ if value.is_empty() => return Err(Error::of_key(&key, format!("{proper} has no value.{cut}"))),
                Some(first) if first != value => {
                    return Err(Error::of_key(
                        &key,
                        format!("{proper} is set twice, to {} and {}. Keep one.", quoted(first), quoted(&value)),
                    ));
                }
                Some(_) => {}
                None => keys.0.push((proper.into(), value)),
            }
        }
        Ok(keys)
    }

    fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|(own, _)| own == key).map(|(_, value)| value.as_str())
    }

    fn list(&self, key: &str) -> impl Iterator<Item = &str> {
        self.get(key).into_iter().flat_map(|value| value.split(',')).map(str::trim)
    }

    fn number(&self, key: &str, default: f64, [low, high]: [f64; 2], whole: bool) -> Result<f64> {
        let parameter =
            crate::language::Parameter { whole, ..crate::language::Parameter::new(key, default, "", "", [low, high]) };
        self.get(key).map_or(parameter.accept(default), |text| parameter.parse(text))
    }

    /// A list of groups of four numbers.
    fn quadruples(&self, key: &str, form: &str) -> Result<Vec<[f64; 4]>> {
        let read = |item: &str| {
            let numbers =
                item.split(':').map(words::finite).collect::<Option<Vec<f64>>>().and_then(|all| all.try_into().ok());
            numbers.ok_or_else(|| {
                Error::of_key(key, format!("{key} takes {form}, not {}. Was the link cut off?", quoted(item)))
            })
        };
        self.list(key).map(read).collect()
    }
}

/// The position of `word` among the `choices` of a key.
fn choose(key: &str, word: &str, choices: &[&str]) -> Result<usize> {
    words::position(word, choices).ok_or_else(|| {
        let near = words::nearest(word, choices.iter().copied()).unwrap_or_default();
        let all = if choices.len() <= 12 { format!(" The choices are {}.", choices.join(", ")) } else { String::new() };
        Error::of_key(key, format!("{key} cannot be {}. The nearest is {near}.{all}", quoted(word)))
    })
}

fn find<'a>(pairs: &'a Pairs, key: &str) -> Option<&'a str> {
    let exact = pairs.iter().find(|(own, _)| own == key);
    exact.or_else(|| pairs.iter().find(|(own, _)| own.eq_ignore_ascii_case(key))).map(|(_, value)| value.as_str())
}

pub(crate) fn read(mut pairs: Pairs) -> Result<Scenario> {
    match find(&pairs, "version").map(|text| (text, words::finite(text))) {
        None | Some(("", _)) => {}
        Some((_, Some(version))) if version == f64::from(VERSION) => {}
        Some((text, Some(version))) if version > f64::from(VERSION) => {
            return Err(Error::new(format!(
                "This link is version {text}, and this windthrow reads version {VERSION}. Open it in a newer windthrow."
            )));
        }
        Some((text, _)) => {
            return Err(Error::of_key("version", format!("version must be {VERSION}, not {}.", quoted(text))));
        }
    }
    if let (Some(lesson), None, None) = (find(&pairs, "lesson"), find(&pairs, "model"), find(&pairs, "source")) {
        let step = super::pairs(&lessons::step(lesson)?.link)?;
        if step.is_empty() {
            return Err(Error::new("This step of the lesson has only text, so there is nothing to run."));
        }
        let step: Pairs = step.into_iter().filter(|(key, _)| find(&pairs, key).is_none()).collect();
        pairs.extend(step);
    }
    let packed = find(&pairs, "source").map(|packed| packed.trim_end_matches('=').replace(' ', ""));
    let model = match (&packed, find(&pairs, "model")) {
        (Some(packed), _) => source::compile(packed)?,
        (None, Some(crate::model::CUSTOM)) => {
            return Err(Error::new("This link is for a custom model but has no source. Was the link cut off?"));
        }
        (None, Some("")) => return Err(Error::new("model has no value. Was the link cut off?")),
        (None, Some(id)) => built_in(id)?,
        (None, None) => {
            let near = pairs.iter().find(|(key, _)| strsim::osa_distance(key, "model") <= 2);
            let hint = near.map_or(String::new(), |(key, _)| format!(" It has {}, which is not a key.", quoted(key)));
            return Err(Error::new(format!(
                "The link names no model.{hint} Add one, as in model=miller. Was the link cut off?"
            )));
        }
    };
    let pinned = find(&pairs, pin::KEY).map(String::from);
    let mut scenario = Scenario { source: packed, ..with_model(model, pairs)? };
    scenario.model.family.check_run(scenario.values())?;
    scenario.pin = pinned.map(|text| pin::parse(&text, &scenario)).transpose()?.map(Arc::new);
    if scenario.link().len() > limits::TEXT_BYTES {
        return Err(Error::new("Written out in full, the link is over the limit of 64 kB."));
    }
    Ok(scenario)
}

/// The model written out for a link's keys and its preset.
pub(crate) fn fitted(model: &Arc<Model>, pairs: &Pairs) -> Result<Arc<Model>> {
    if model.sizing.values.is_empty() && model.computed_starts.is_empty() {
        return Ok(model.clone());
    }
    let preset =
        find(pairs, "preset").and_then(|id| model.presets.iter().find(|preset| preset.id.eq_ignore_ascii_case(id)));
    let pairs = [
        pairs.clone(),
        preset.map_or(Vec::new(), |preset| preset.changes.clone()),
        vec![("sweep".into(), model.axes.clone())],
    ]
    .concat();
    let value_of = |model: &Model, key: &str| {
        let parameter = &model.parameters[model.find(key)?];
        let is_it = |own: &str| {
            own == key || own.eq_ignore_ascii_case(key) && model.find(own).is_ok_and(|i| model.parameters[i].key == key)
        };
        pairs.iter().find(|(own, _)| is_it(own)).map_or(Ok(parameter.default), |(_, text)| parameter.parse(text))
    };
    let lists = ["sweep", "family", "lock", "embed"].map(|key| find(&pairs, key).unwrap_or_default());
    let named =
        || pairs.iter().map(|(key, _)| key.as_str()).chain(lists.iter().flat_map(|list| list.split([',', ':'])));
    sizes::fitted(model, value_of, |key| named().any(|own| own == key))
}

fn with_model(model: Arc<Model>, pairs: Pairs) -> Result<Scenario> {
    let model = fitted(&model, &pairs)?;
    let mut keys = Keys::new(pairs, &model)?;
    let view = match keys.get("view") {
        Some(word) => View::ALL[choose("view", word, &View::ALL.map(View::name))?],
        None if keys.get("sweep").is_some() => View::Sweep,
        None => View::Outcome,
    };
    let presets: Vec<&str> =
        ["default"].into_iter().chain(model.presets.iter().map(|preset| preset.id.as_str())).collect();
    let preset = keys.get("preset").map(|id| choose("preset", id, &presets)).transpose()?;
    let preset = preset.and_then(|i| model.presets.get(i.checked_sub(1)?));
    // The first value of a key is the one read, so the link overrides the preset, and the preset the model.
    keys.0.extend(Keys::new(preset.map_or(Vec::new(), |preset| preset.changes.clone()), &model)?.0);
    keys.0.extend([("sweep".into(), model.axes.clone()), ("show".into(), model.show.clone())]);

    let value = |parameter: &crate::language::Parameter| {
        keys.get(&parameter.key).map_or(Ok(parameter.default), |text| parameter.parse(text))
    };
    let parameters: Vec<f64> = model.parameters.iter().map(value).collect::<Result<_>>()?;
    let in_steps = model.family.clock(model.with(&parameters)) == Clock::Steps;
    let replicates = if view.is_of_one_run() { 1 } else { model.replicates };
    let mut scenario = Scenario {
        source: None,
        preset: preset.map(|preset| preset.id.clone()),
        parameters,
        view,
        axes: read_axes(&keys, &model)?,
        seed: match keys.get("seed").and_then(|text| text.parse().ok()) {
            Some(seed) => seed,
            None => keys.number("seed", 1.0, [0.0, 1e15], true)? as u64,
        },
        replicates: read_replicates(&keys, replicates)?,
        is_auto: keys.get("replicates").is_some_and(is_auto),
        until: keys.number("until", model.until, [0.0, limits::UNTIL], in_steps)?,
        burn_in: keys.number("burn-in", 0.0, [0.0, limits::UNTIL], false)?,
        show: Vec::new(),
        transects: keys.quadruples("transect", "x1:y1:x2:y2")?,
        events: read_events(&keys)?,
        family: keys.list("family").map(|item| read_family(item, &model)).collect::<Result<_>>()?,
        compare: keys
            .list("compare")
            .map(|id| built_in(id).map_err(|e| Error::of_key("compare", e.message)))
            .collect::<Result<_>>()?,
        page: read_page(&keys, &model)?,
        sampling: None,
        fast_paths: crate::model::FastPaths::ALL,
        pin: None,
        model: model.clone(),
    };
    scenario.sampling = read_sampling(&keys, &scenario)?;
    check(&scenario)?;
    let mut outputs = scenario.outputs();
    if keys.list("show").any(|word| word != "outcome" && outputs.iter().all(|output| output.key != word)) {
        outputs.extend(scenario.mechanism_outputs());
    }
    let choices: Vec<&str> = ["outcome"].into_iter().chain(outputs.iter().map(|output| output.key.as_str())).collect();
    for word in keys.list("show") {
        // A well-mixed landscape has no runs to average, so its richness is exact.
        let is_mixed = word == MEAN_RICHNESS && !choices.contains(&word) && scenario.value("side").is_some();
        let word = if is_mixed { "richness" } else { word };
        let key = choices[choose("show", word, &choices)?].to_string();
        scenario.show.extend(Some(key).filter(|key| key != "outcome" && !scenario.show.contains(key)));
    }
    Ok(scenario)
}

fn is_auto(text: &str) -> bool {
    text.trim().eq_ignore_ascii_case(AUTO)
}

fn read_replicates(keys: &Keys, default: u32) -> Result<u32> {
    match keys.get("replicates") {
        Some(text) if is_auto(text) => Ok(default),
        Some(text) if text.starts_with(char::is_alphabetic) => {
            Err(Error::of_key("replicates", format!("replicates must be a number or {AUTO}, not {}.", quoted(text))))
        }
        _ => Ok(keys.number("replicates", default.into(), [1.0, limits::REPLICATES.into()], true)? as u32),
    }
}

fn read_axes(keys: &Keys, model: &Model) -> Result<Vec<Axis>> {
    let axes: Vec<Axis> = keys.list("sweep").map(|text| Axis::read(text, model)).collect::<Result<_>>()?;
    if let Some(i) = (0..axes.len()).find(|&i| axes[..i].iter().any(|earlier| earlier.name == axes[i].name)) {
        return Err(Error::of_key(
            "sweep",
            format!("The sweep has {} on two axes. Give each axis its own parameter.", axes[i].name),
        ));
    }
    if axes.len() > limits::AXES {
        return Err(Error::of_key("sweep", format!("A sweep has a limit of {} axes.", limits::AXES)));
    }
    Ok(axes)
}

fn read_sampling(keys: &Keys, scenario: &Scenario) -> Result<Option<Sampling>> {
    /// Unless the link says otherwise, a quadrat is this fraction of a lattice's side, and a site has so many.
    const ACROSS: u32 = 8;
    const COUNT: u32 = 5;
    if scenario.view != View::Survey && Sampling::KEYS.iter().all(|key| keys.get(key).is_none()) {
        return Ok(None);
    }
    let whole =
        |key: &str, default: u32, range| keys.number(key, default.into(), range, true).map(|value| value as u32);
    let word = |key: &str, choices: &[&str]| keys.get(key).map_or(Ok(0), |word| choose(key, word, choices));
    let [lattice, _] = scenario.lattice_sides();
    let side = whole("quadrat-side", (lattice / ACROSS).max(1), [1.0, u16::MAX.into()])?;
    let indices: Vec<&str> = DiversityIndex::ALL.iter().map(|index| index.name()).collect();
    Ok(Some(Sampling {
        side,
        count: whole("quadrat-count", (lattice / side).pow(2).clamp(1, COUNT), [1.0, limits::SURVEY_QUADRATS])?,
        placed: keys.list("quadrat-at").map(Placed::read).collect::<Result<_>>()?,
        fills: word("quadrat-fill", &["on", "off"])? == 0,
        index: DiversityIndex::ALL[word("survey-index", &indices)?],
        repeats: whole("survey-repeats", 0, [0.0, limits::SURVEY_REPEATS])?,
    }))
}

fn read_events(keys: &Keys) -> Result<Vec<Stroke>> {
    let stroke = |[time, x, y, radius]: [f64; 4]| {
        let valid = time.fract() == 0.0
            && (0.0..=limits::UNTIL).contains(&time)
            && [x, y, radius].iter().all(|share| (0.0..=1.0).contains(share));
        let problem = || {
            Error::of_key("events", "Each of the events needs a whole time, and an x, a y and a radius from 0 to 1.")
        };
        valid.then_some(Stroke { time: time as u32, x, y, radius }).ok_or_else(problem)
    };
    let mut events: Vec<Stroke> =
        keys.quadruples("events", "time:x:y:radius")?.into_iter().map(stroke).collect::<Result<_>>()?;
    crate::numerics::order::sort(&mut events, |event| event.time.into());
    Ok(events)
}

fn read_family(item: &str, model: &Model) -> Result<(usize, Vec<f64>)> {
    let read = || {
        let (name, values) = item.split_once(':').ok_or_else(|| Error::new("it takes name:value:value…"))?;
        let i = model.find(name)?;
        Ok((i, values.split(':').map(|text| model.parameters[i].parse(text)).collect::<Result<_>>()?))
    };
    read().map_err(|error: Error| Error::of_key("family", format!("In family, {}", error.message)))
}

fn read_page(keys: &Keys, model: &Model) -> Result<Vec<(&'static str, String)>> {
    let names = |key: &str, list: &mut dyn Iterator<Item = &str>| -> Result<Vec<&str>> {
        list.map(|name| Ok(model.parameters[model.find(name).map_err(|e| Error::of_key(key, e.message))?].key.as_str()))
            .collect()
    };
    let mut page = Vec::new();
    if let Some(figure) = keys.get("figure") {
        let plain = figure.len() <= 40 && figure.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
        plain
            .then_some(())
            .ok_or_else(|| Error::of_key("figure", format!("{} is not the name of a figure.", quoted(figure))))?;
        page.push(("figure", figure.to_ascii_lowercase()));
    }
    if let Some(embed) = keys.get("embed") {
        let (mut fields, modes) = (embed.split([':', ',']), ["full", "sliders", "figure"]);
        let mode = modes[choose("embed", fields.next().unwrap_or_default(), &modes)?];
        page.push(("embed", [vec![mode], names("embed", &mut fields)?].concat().join(":")));
    }
    if keys.get("lock").is_some() {
        page.push(("lock", names("lock", &mut keys.list("lock"))?.join(",")));
    }
    if let Some(lesson) = keys.get("lesson") {
        page.push(("lesson", lessons::step(lesson)?.name));
    }
    if let Some(mode) = keys.get("lesson-mode") {
        let modes = ["assigned", "personal"];
        page.push(("lesson-mode", modes[choose("lesson-mode", mode, &modes)?].into()));
    }
    if keys.get("lecture-mode").map(|mode| choose("lecture-mode", mode, &["off", "on"])).transpose()? == Some(1) {
        page.push(("lecture-mode", "on".into()));
    }
    Ok(page)
}

/// Refuses keys that are each valid but not together.
fn check(scenario: &Scenario) -> Result<()> {
    let Scenario { model, axes, view, burn_in, until, .. } = scenario;
    let fail = |key: &str, message: String| Err(Error::of_key(key, message));
    let curves = scenario.family.iter().map(|(_, values)| values.len() as f64).product::<f64>()
        * (1 + scenario.compare.len()) as f64;
    let cells = axes.iter().map(|axis| axis.count as f64).product::<f64>() * curves;
    let swept = |(i, _): &&(usize, Vec<f64>)| axes.iter().any(|axis| axis.name == model.parameters[*i].key);
    let off_map = |line: &[f64; 4]| (0..4).any(|k| !(-1e-9..=1.0 + 1e-9).contains(&axes[k % 2].share(line[k])));
    if *view == View::Survey && model.abilities().spatial.is_some() && !scenario.has_lattice() {
        return fail("view", "A survey needs a lattice. Set side above 0, as in side=64.".into());
    } else if !scenario.views().contains(view) {
        let views: Vec<&str> = scenario.views().into_iter().map(View::name).collect();
        return fail("view", format!("{} has no {} view. It has {}.", model.id, view.name(), views.join(", ")));
    } else if *burn_in > 0.0 && burn_in >= until {
        return fail(
            "burn-in",
            format!(
                "burn-in={} leaves nothing to average: it must be less than until={}.",
                exact(*burn_in),
                exact(*until)
            ),
        );
    } else if curves > limits::CURVES as f64 {
        return fail("family", format!("family and compare together have a limit of {} curves.", limits::CURVES));
    } else if cells > limits::SWEEP_CELLS as f64 {
        return fail(
            "sweep",
            format!("The sweep is over the limit of {} cells. Lower its counts.", grouped(limits::SWEEP_CELLS as f64)),
        );
    } else if let Some((i, _)) = scenario.family.iter().find(swept) {
        return fail(
            "family",
            format!("{} is an axis of the sweep, so it cannot be in family too.", model.parameters[*i].key),
        );
    } else if scenario.transects.len() > limits::TRANSECTS {
        return fail("transect", format!("A map has a limit of {} transects.", limits::TRANSECTS));
    } else if !scenario.transects.is_empty() && (axes.len() != 2 || scenario.transects.iter().any(off_map)) {
        return fail("transect", "A transect needs a sweep with two axes, and both its ends on that map.".into());
    }
    model.family.check(scenario.values())?;
    if let (View::Survey, Some(sampling)) = (view, &scenario.sampling) {
        scenario.check_survey(sampling)?;
    }
    scenario.check_corners()
}

/// Refuses a user's model whose names, presets or settings would make links that cannot be read.
pub(crate) fn check_declarations(model: &Arc<Model>, file: &File) -> Result<()> {
    if let Some(key) = model.parameters.iter().map(|p| p.key.as_str()).find(|key| super::is_key(key)) {
        return Err(Error::at(
            file.place_of(key).unwrap_or(file.first_place()),
            format!("Links use the name {key}. Try my_{key}."),
        ));
    }
    with_model(model.clone(), Vec::new()).map_err(|error| {
        let setting = error.key.as_deref().map_or("patches", |key| if key == "sweep" { "axes" } else { key });
        Error::at(file.settings.entry(setting).map_or(file.first_place(), |(_, place)| place), error.message)
    })?;
    for preset in &model.presets {
        let plain = preset.id.len() <= 40 && preset.id.starts_with(|c: char| c.is_ascii_alphanumeric());
        plain
            .then_some(())
            .ok_or_else(|| Error::at(preset.place, "A preset needs a short name that starts with a letter."))?;
        with_model(model.clone(), vec![("preset".into(), preset.id.clone())])
            .map_err(|error| Error::at(preset.place, error.message))?;
    }
    Ok(())
}
