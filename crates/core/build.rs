//! Lists the model and lesson files, so that adding one needs no Rust.

use std::{env, fs, io, path::Path};

/// Writes `&[(id, text), …]` for the files of `folder`. A file is named `<order>-<id>.<extension>`, and a line
/// `uses: x` in it appends `shared/x.<extension>`.
fn list(folder: &str, extension: &str, output: &str) -> io::Result<()> {
    println!("cargo::rerun-if-changed={folder}");
    let folder = env::current_dir()?.join(folder);
    let mut paths = fs::read_dir(&folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    let mut code = String::from("&[");
    for path in paths {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let id = stem.trim_start_matches(|c: char| c.is_ascii_digit()).trim_start_matches('-');
        let mut text = fs::read_to_string(&path)?;
        for shared in text.clone().lines().filter_map(|line| line.strip_prefix("uses: ")) {
            text += &fs::read_to_string(folder.join(format!("shared/{shared}.{extension}")))?;
        }
        code += &format!("({id:?}, {text:?}),");
    }
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap_or_default()).join(output), code + "]")
}

fn main() -> io::Result<()> {
    list("models", "model", "models.rs")?;
    list("library/lessons", "txt", "lessons.rs")
}
