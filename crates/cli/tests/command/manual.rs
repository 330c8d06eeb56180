//! The manual's commands, links, model files and generated pages. Set UPDATE=1 to rewrite the generated ones.

use crate::*;
use windthrow_core::words::exact;
use windthrow_core::{Model, PAPERS, Report, Scenario, library, models};

fn pages() -> Vec<(PathBuf, String)> {
    let docs = std::fs::read_dir(path("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages =
        docs.chain([path("README.md")]).filter(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.map(|page| (page.clone(), std::fs::read_to_string(page).unwrap())).collect()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

#[test]
fn the_commands_run() {
    let mut count = 0;
    for (_, page) in pages() {
        let folder = tempfile::tempdir().unwrap();
        // Blocks that build or install are tried from a fresh clone, and Slurm's has a test of its own.
        for block in
            blocks(&page, "sh").filter(|block| !["cargo ", "trunk ", "sbatch "].iter().any(|tool| block.contains(tool)))
        {
            succeed(&mut shell(folder.path(), block));
            count += 1;
        }
    }
    assert!(count >= 6, "only {count} blocks");
}

#[test]
fn the_links_open_and_the_model_files_compile() {
    let mut count = 0;
    for (file, page) in pages() {
        blocks(&page, "model").for_each(|text| assert_eq!(Model::from_text(text).err(), None));
        for link in page
            .split(['`', '\'', '"'])
            .filter(|text| text.starts_with("#model=") || text.starts_with("#version=") || text.starts_with("#lesson="))
        {
            match Scenario::read(link) {
                Ok(scenario) => assert!(!scenario.compute().verdict.is_empty()),
                // A lesson may open with words alone.
                Err(error) => assert!(error.message.contains("has only text"), "{link}: {error}"),
            }
            count += 1;
        }
        for target in page
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|target| !target.is_empty() && !target.contains("://"))
        {
            assert!(file.with_file_name(target).exists(), "{target} in {file:?}");
        }
    }
    assert!(count >= 10, "only {count} links");
}

/// Checks, or rewrites, what follows the marker in a page.
fn keep_generated(page: &str, content: &str) {
    const MARKER: &str = "<!-- Generated from here on. To refresh: UPDATE=1 cargo test manual -->\n";
    let old = read(page);
    let new = format!("{}{MARKER}{content}", old.split_once(MARKER).unwrap().0);
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(path(page), new).unwrap();
    } else {
        assert!(old == new, "{page} is out of date. Run: UPDATE=1 cargo test manual");
    }
}

fn model_section(model: &Model) -> String {
    let mut text = format!("\n### `{}`: {}\n\n{}. {}\n\n", model.id, model.title, model.cite, model.about);
    text.extend(model.notes.iter().map(|note| format!("{note}\n\n")));
    text += "| Key | Meaning | Default | From | Valid |\n|---|---|---|---|---|\n";
    for p in model.parameters.iter().filter(|p| p.group != "Pulses") {
        let valid = if p.choices.is_empty() {
            p.valid.map(|end| if end >= 1e6 { format!("{end:e}") } else { exact(end) }).join(" to ")
        } else {
            p.choices.join(", ")
        };
        let origin = format!("{:?}", p.origin).to_lowercase();
        text += &format!("| `{}` | {}. {} | {} | {origin} | {valid} |\n", p.key, p.label, p.meaning, p.text(p.default));
    }
    let list = |title: &str, keys: Vec<&String>| {
        if keys.is_empty() {
            String::new()
        } else {
            format!("\n{title}: {}.\n", keys.iter().map(|key| format!("`{key}`")).collect::<Vec<_>>().join(", "))
        }
    };
    text + &list("Outputs", model.outputs.iter().map(|output| &output.key).collect())
        + &list("Presets", model.presets.iter().map(|preset| &preset.id).collect())
}

#[test]
fn the_parameter_tables_are_the_declarations() {
    let all = models().unwrap();
    let section = |paper: &windthrow_core::Paper| {
        let own = all.iter().filter(|model| model.paper.is_some_and(|own| own.id == paper.id));
        format!(
            "\n## {}\n\n{}\n{}",
            paper.short,
            paper.citation,
            own.map(|model| model_section(model)).collect::<String>()
        )
    };
    let others: String = all.iter().filter(|model| model.paper.is_none()).map(|model| model_section(model)).collect();
    keep_generated(
        "docs/models.md",
        &format!("{}\n## Beyond the five papers\n{others}", PAPERS.iter().map(section).collect::<String>()),
    );
}

#[test]
fn the_answers_for_instructors_are_the_models() {
    let mut text = String::new();
    for lesson in library::lessons() {
        text += &format!(
            "\n### {}\n\n`#lesson={}`, {} minutes. {}\n\n| Step | Question | Answer |\n|---|---|---|\n",
            lesson.title, lesson.id, lesson.minutes, lesson.aim
        );
        for step in &lesson.steps {
            let reports: Vec<Report> = step.links.iter().map(|link| Scenario::read(link).unwrap().compute()).collect();
            let answer = step
                .mark(&reports.iter().collect::<Vec<_>>())
                .unwrap()
                .choices
                .into_iter()
                .find(|choice| choice.holds)
                .unwrap();
            text += &format!("| {} | {} | {} |\n", step.title, step.question, answer.label);
        }
        if let Some(challenge) = &lesson.challenge {
            text += &format!("| {} | {} | For one, `{}` |\n", challenge.title, challenge.task, challenge.solution);
        }
    }
    keep_generated("docs/teaching.md", &text);
}
