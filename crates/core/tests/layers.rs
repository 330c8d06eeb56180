//! The core's layers import in one direction. Unit tests are exempt, since they build their cases from links.

use std::path::{Path, PathBuf};

/// From the lowest. A layer may import itself and those before it.
const LAYERS: [&str; 12] = [
    "base",
    "numerics",
    "statistics",
    "language",
    "import",
    "model",
    "families",
    "scenario",
    "analysis",
    "work",
    "library",
    "field",
];

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let found = paths.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] });
    found.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// Whether the file's parent declares it under `#[cfg(test)]`.
fn is_for_tests(file: &Path) -> bool {
    let parent = std::fs::read_to_string(file.with_file_name("mod.rs")).unwrap_or_default();
    parent.contains(&format!("#[cfg(test)]\nmod {};", file.file_stem().unwrap().display()))
}

/// The paths that a module may not use. It lies `depth` modules below the crate's root, in the given layer.
fn faults(text: &str, layer: usize, depth: usize) -> Vec<String> {
    let shipped = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let to_root = "super::".repeat(depth);
    let mut faults = Vec::new();
    for line in shipped.lines().filter(|line| !line.trim_start().starts_with("//")) {
        for rest in line.split("crate::").skip(1).chain(line.split(&to_root).skip(1)) {
            let first = rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            // The root re-exports every layer, so a path through it could hide any direction.
            if !LAYERS[..=layer].contains(&first) {
                faults.push(line.trim().to_string());
            }
        }
    }
    faults
}

#[test]
fn each_layer_imports_only_from_lower_ones() {
    let mut all = Vec::new();
    for file in rust_files(&source_folder()) {
        let relative = file.strip_prefix(source_folder()).unwrap();
        if relative == Path::new("lib.rs") || is_for_tests(&file) {
            continue;
        }
        let layer = LAYERS.iter().position(|layer| relative.starts_with(layer));
        let layer = layer.unwrap_or_else(|| panic!("{} is in no layer", relative.display()));
        let depth = relative.components().count() - usize::from(relative.ends_with("mod.rs"));
        let found = faults(&std::fs::read_to_string(&file).unwrap(), layer, depth);
        all.extend(found.into_iter().map(|line| format!("{}: {line}", relative.display())));
    }
    assert!(all.is_empty(), "These point to a higher layer:\n{}", all.join("\n"));
}

#[test]
fn an_import_that_points_back_is_found_however_it_is_written() {
    let model = LAYERS.iter().position(|layer| *layer == "model").unwrap();
    let back = [
        "use crate::scenario::Scenario;",
        "use crate::Scenario;",
        "use crate::{base::Error, work::Job};",
        "let job = crate::work::Job::new();",
        "use super::super::families::built_in;",
    ];
    for line in back {
        assert_eq!(faults(line, model, 2), [line]);
    }
    assert!(faults("use crate::base::Error;\nuse super::Values;\nuse crate::model::Fate;", model, 2).is_empty());
}

#[test]
fn jobs_and_workers_name_no_view() {
    for file in ["work/job.rs", "work/worker.rs"] {
        let text = std::fs::read_to_string(source_folder().join(file)).unwrap();
        assert!(!text.contains("View::") && !text.contains("Body::"), "{file}");
    }
}
