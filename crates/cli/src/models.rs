//! `windthrow models`: the declarations, as text for a reader or as JSON.

use windthrow_core::words::exact;
use windthrow_core::{Error, Model, Origin, PAPERS, Result, built_in, models};

/// Pads each column to its widest cell.
fn columns(rows: &[Vec<String>]) -> String {
    let width = |i: usize| rows.iter().map(|row| row[i].chars().count()).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        row.iter()
            .enumerate()
            .map(|(i, cell)| format!("  {cell:<0$}", width(i)))
            .collect::<String>()
            .trim_end()
            .to_string()
            + "\n"
    };
    rows.iter().map(line).collect()
}

fn one(model: &Model) -> String {
    let mut parameters = vec![["key", "default", "from", "valid", "meaning"].map(String::from).to_vec()];
    parameters.extend(model.parameters.iter().map(|p| {
        let origin = match p.origin {
            Origin::Paper => "paper",
            Origin::Calibrated => "calibrated",
            _ => "chosen",
        };
        let valid = if p.choices.is_empty() {
            p.valid.map(|end| if end >= 1e6 { format!("{end:e}") } else { exact(end) }).join(" to ")
        } else {
            p.choices.join(", ")
        };
        vec![p.key.clone(), p.text(p.default), origin.into(), valid, [p.label.as_str(), &p.meaning].join(". ")]
    }));
    let changes = |preset: &windthrow_core::Preset| {
        preset.changes.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(" ")
    };
    let presets: Vec<Vec<String>> =
        model.presets.iter().map(|preset| vec![preset.id.clone(), preset.label.clone(), changes(preset)]).collect();
    let outputs: Vec<Vec<String>> =
        model.outputs.iter().map(|output| vec![output.key.clone(), output.label.clone()]).collect();
    let sections = [("Parameters", parameters), ("Presets", presets), ("Outputs, for show=", outputs)];
    let body: String = sections
        .iter()
        .filter(|(_, rows)| !rows.is_empty())
        .map(|(title, rows)| format!("\n{title}\n{}", columns(rows)))
        .collect();
    let notes: String = model.notes.iter().map(|note| format!("{note}\n")).collect();
    format!(
        "{}: {}\n{}\n{}. {}.\n{notes}{body}",
        model.id,
        model.title,
        model.about,
        model.paper.map_or("", |paper| paper.short),
        model.cite
    )
}

pub fn describe(id: Option<&str>, json: bool, source: bool) -> Result<String> {
    let Some(id) = id else {
        let all = models()?;
        if json {
            return Ok(format!("{}\n", serde_json::json!(all.iter().map(|model| &**model).collect::<Vec<_>>())));
        }
        let section = |paper: &windthrow_core::Paper| {
            let own = all.iter().filter(|model| model.paper.is_some_and(|own| own.id == paper.id));
            format!(
                "{}\n{}",
                paper.short,
                own.map(|model| format!("  {:<22}{}\n", model.id, model.title)).collect::<String>()
            )
        };
        return Ok(PAPERS.iter().map(section).collect::<Vec<_>>().join("\n"));
    };
    let model = built_in(id)?;
    match (json, source) {
        (true, _) => Ok(format!("{}\n", serde_json::json!(*model))),
        (_, true) => model
            .text
            .clone()
            .ok_or_else(|| Error::new(format!("{} is not an equation model, so it has no file to edit.", model.id))),
        _ => Ok(one(&model)),
    }
}
