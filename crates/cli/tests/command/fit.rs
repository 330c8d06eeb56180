//! The command `fit`: workbooks, joined tables, and its script for R.

use crate::*;

/// Runs `fit` among the test tables. The arguments are split by the shell.
pub fn fit_text(arguments: &str) -> String {
    String::from_utf8(succeed(&mut shell(&path("tests/tables"), &format!("windthrow fit {arguments}")))).unwrap()
}

pub fn fit(arguments: &str) -> Value {
    serde_json::from_str(&fit_text(arguments)).unwrap()
}

pub fn complaint(arguments: &str) -> String {
    let output = shell(&path("tests/tables"), &format!("windthrow fit {arguments}")).output().unwrap();
    assert_eq!(output.status.code(), Some(2), "{arguments}");
    String::from_utf8(output.stderr).unwrap()
}

#[track_caller]
pub fn assert_has(text: impl ToString, words: &str) {
    assert!(text.to_string().contains(words), "{words} in {}", text.to_string());
}

#[test]
fn workbooks_are_read_with_a_choice_of_sheet() {
    let clean = fit("clean.csv --x fires --y species");
    for sheet in ["", "--sheet 'Plots & fires'", "--sheet 2"] {
        let read = fit(&format!("survey.xlsx --x fires --y species {sheet}"));
        assert_eq!((&read["points"], &read["left_out"]), (&clean["points"], &serde_json::json!([12, 13])));
    }
    assert_has(&fit("survey.xlsx --x fires --y species")["warnings"], "“Plots & fires” was read");
    let merged = fit("survey.xlsx --x fires --y species --group site");
    assert_eq!((&merged["n"], &merged["trend"]["n"]), (&8.into(), &4.into()));
    assert_eq!(fit("openpyxl.xlsx --x fires --y species")["points"][7], serde_json::json!([8.125, 5.0]));
    assert_has(complaint("survey.xlsx --x class --y species"), "2024-03-05");
    assert_has(
        complaint("survey.xlsx --x fires --y species --sheet Birds"),
        "“Read me”, “Plots & fires” and “Species”",
    );
    assert_has(complaint("<(head -c 3000 survey.xlsx) --x fires --y species"), "damaged");
}

#[test]
fn species_are_joined_to_a_table_of_plots() {
    let clean = fit("clean.csv --x fires --y species");
    let long = "--x fires --y richness --plot plot --species species_code --abundance abundance";
    let (species, plots) = ("<(cut -d, -f1,3,4 long.csv)", "cut -d, -f1,2 wide.csv");
    let joins = [
        format!("survey.xlsx --sheet Species --plots-sheet 2 {long}"),
        format!("{species} --plots <({plots} | (read -r head; echo $head; tac)) {long}"),
        format!("{species} --plots <({plots} | sed 1s/plot/code/) {long}"),
        format!("<(cut -d, -f1,3- wide.csv) --plots <({plots}) --x fires --y richness --plot plot --species sp1:"),
        // Plots are numbered anew in each site.
        format!(
            "<(sed -E '1s/^/site,/; s/^P([0-3])/a,\\1/; s/^P4/b,0/; s/^P5/b,1/; s/^P6/b,2/; s/^P7/b,3/' long.csv) {long} --plot site"
        ),
    ];
    for arguments in joins {
        assert_eq!(fit(&arguments)["points"], clean["points"], "{arguments}");
    }
    let partial = fit(&format!("{species} --plots <({plots} | sed s/P3/P33/) {long}"));
    assert_eq!(partial["n"], 7);
    assert_has(&partial["warnings"], "no row in the table of plots: “P3”");
    assert_has(&partial["warnings"], "only the table of plots has them: “P33”");
    assert_has(complaint(&format!("{species} --plots <({plots} | sed s/P3/P2/) {long}")), "both line 4 and line 5");
}

/// Sites, blocks, habitat with a gap, and names that would run as code if they were not quoted.
fn awkward_table() -> String {
    let row = |i: u32| {
        let scatter = |seed: u32| f64::from((i * i * seed + 7 * i) % 23) / 23.0;
        let (x, rain) = (f64::from(i / 6) + scatter(3) / 2.0, scatter(5));
        let y = 20.0 - (x - 5.0).powi(2) / 3.0 + 9.0 * rain + 5.0 * scatter(11) + f64::from(i % 3);
        let slope = if i == 9 { "NA".into() } else { scatter(13).to_string() };
        format!("{}\t{}\t{x}\t{y}\t{rain}\t{slope}\n", i / 6, i % 3)
    };
    format!("site\tblock\tx\ty\train\"); stop(\\é\tslope\n{}", (0..72).map(row).collect::<String>())
}

#[test]
fn the_r_script_repeats_the_analysis() {
    let folder = tempfile::tempdir().unwrap();
    let (table, script) = (folder.path().join("table.txt"), folder.path().join("fit.R"));
    std::fs::write(&table, awkward_table()).unwrap();
    let (own, habitat) = (format!("{} --x x --y y", table.display()), "--stepwise 'rain\"); stop(\\é,slope'");
    let small = ["clean", "saturating", "decay", "early-peak"].map(|name| format!("{name}.csv --x fires --y species"));
    let others = [
        "flat.csv --x x --y y".into(),
        "nested.csv --x fires --y species --group site".into(),
        "categories.csv --x grazing --y species".into(),
        "early-peak.csv --x fires --y species --log-x".into(),
        "wide.csv --x fires --y shannon --species sp1:".into(),
        "long.csv --x fires --y simpson --plot plot --species species_code --abundance abundance".into(),
        format!("{own} {habitat}"),
        format!("{own} {habitat} --group site"),
        format!("{own} {habitat} --group block"),
    ];
    for arguments in small.into_iter().chain(others) {
        std::fs::write(&script, fit_text(&format!("{arguments} --format r"))).unwrap();
        let printed = String::from_utf8(succeed(Command::new("Rscript").arg(&script))).unwrap();
        let ours = fit(&arguments);
        let check = |name: &str, pointers: &[&str]| {
            let expected: Vec<Value> = pointers.iter().filter_map(|pointer| ours.pointer(pointer).cloned()).collect();
            let line = printed.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "));
            let value = |word: &str| serde_json::from_str(&word.to_lowercase()).unwrap_or(Value::from(word));
            let theirs: Value = line.iter().flat_map(|line| line.split(' ')).map(value).collect();
            assert!(
                agrees_above(1e-6, &theirs, &expected.clone().into(), 1e-5),
                "{name} of {arguments}: {theirs}, not {expected:?}"
            );
        };
        for (prefix, root) in [("", ""), ("after habitat, ", "/stepwise")] {
            let check = |name: &str, pointers: &[&str]| {
                let pointers: Vec<String> = pointers.iter().map(|pointer| format!("{root}/{pointer}")).collect();
                check(&format!("{prefix}{name}"), &pointers.iter().map(String::as_str).collect::<Vec<_>>());
            };
            check("shape", &["shape"]);
            check("break", &["two_lines/below/to"]);
            check("slope and P below it", &["two_lines/below/slope", "two_lines/below/p"]);
            check("slope and P above it", &["two_lines/above/slope", "two_lines/above/p"]);
            check("peak and its interval", &["peak/at", "peak/interval/0", "peak/interval/1"]);
        }
        check("plots", &["/n"]);
        check("levels off", &["/levels_off"]);
        check("trend slope and P", &["/trend/slope", "/trend/p"]);
        check("curve and band at the lowest disturbance", &["/band/0/1", "/band/0/2", "/band/0/3"]);
        check("parabola's slope and P at the high end", &["/end_slopes/1/slope", "/end_slopes/1/p"]);
    }
}

#[test]
fn the_figure_names_categories_and_keeps_them_as_text() {
    let svg =
        fit_text("<(sed 's/high/<b>/' categories.csv) --x grazing --y species --order 'low,medium,<b>' --format svg");
    assert!(svg.contains("medium") && svg.contains("&lt;b&gt;") && !svg.contains("<b>"));
}
