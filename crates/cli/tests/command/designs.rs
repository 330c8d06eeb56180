//! The designs that field studies have, from `tests/tables/designs`.

use crate::fit::{assert_has, complaint, fit, fit_text};
use crate::*;

const LIST: &str = "--plot plot --species taxon --x fires --y richness";

/// A table as an argument of the command.
fn piped(table: &str) -> String {
    format!("<(printf %s '{table}')")
}

fn diversity(fit: &Value) -> Vec<f64> {
    fit["points"].as_array().unwrap().iter().map(|point| point[1].as_f64().unwrap()).collect()
}

/// What R prints for the script of these arguments.
fn in_r(arguments: &str) -> String {
    let script = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&script, fit_text(&format!("{arguments} --format r"))).unwrap();
    String::from_utf8(succeed(Command::new("Rscript").arg(script.path()))).unwrap()
}

fn printed(output: &str, name: &str) -> Value {
    let line =
        output.lines().find_map(|line| line.strip_prefix(&format!("{name}: "))).unwrap_or_else(|| panic!("{output}"));
    line.split(' ').map(|word| word.parse::<f64>().unwrap()).collect()
}

#[test]
fn repeated_measures_are_found_by_their_structure() {
    let question = "--x fire_interval --y species";
    let plain = fit(&format!("designs/repeated-years.csv {question}"));
    assert_has(&plain["verdict"], "in doubt: rows with the same “watershed”");
    assert_has(&plain["verdict"], "P = 0.37");
    assert_has(&plain["warnings"], "--group 'watershed'");
    let grouped = fit(&format!("designs/repeated-years.csv {question} --group watershed"));
    assert_eq!((&grouped["shape"], &grouped["queries"]), (&"flat".into(), &serde_json::json!([])));

    // Units are numbered anew in each valley, and each valley has several levels.
    let rows = (0..120).map(|k| (k / 40, k / 10 % 4, k % 10)).map(|(valley, unit, year)| {
        format!(
            "v{valley},{unit},{year},{},{}\n",
            (3 * valley + 5 * unit) % 7,
            20 + (11 * valley + 7 * unit) % 13 + year % 3
        )
    });
    let table = piped(&format!("valley,unit,year,fire_interval,species\n{}", rows.collect::<String>()));
    assert_eq!(fit(&format!("{table} {question}"))["queries"][0]["about"], serde_json::json!(["valley", "unit"]));
    assert_eq!(fit(&format!("{table} {question} --group valley,unit"))["trend"]["n"], 12);

    let restated: String = (0..40).map(|k| format!("p{k},t{},{},{}\n", k % 4, k % 4, 9 + k * k % 17)).collect();
    let independent =
        fit(&format!("{} {question}", piped(&format!("name,treatment,fire_interval,species\n{restated}"))));
    assert_eq!(independent["queries"], serde_json::json!([]));
}

#[test]
fn a_code_is_queried_and_no_order_is_guessed() {
    let question = "designs/minus-one.csv --x years_since_fire --y species";
    assert_has(&fit(question)["verdict"], "may be a code for no value. Without it, the relationship is increasing");
    assert_eq!(fit(&format!("{question} --missing -1"))["shape"], "increasing");
    let question = "designs/unknown-word.csv --x severity --y species";
    assert!(!complaint(question).contains("--order '"));
    assert_eq!(fit(&format!("{question} --order unb,mod,high"))["shape"], "decreasing");
}

#[test]
fn what_was_counted_is_listed_and_the_doubtful_are_queried() {
    let all = fit(&format!("designs/not-species.csv {LIST}"));
    assert_eq!(all["queries"][0]["about"], serde_json::json!(["litter", "bare ground", "NO PLANTS", "rock"]));
    let plants = fit(&format!("designs/not-species.csv {LIST} --exclude 'litter,rock,bare ground,no plants'"));
    assert_eq!(
        (diversity(&plants), &plants["counted"]),
        (vec![4.0, 3.0, 2.0, 1.0, 0.0], &serde_json::json!(["ash", "elm", "oak", "yew"]))
    );

    let question = "designs/year-as-species.csv --species ash: --x fires --y shannon";
    assert_eq!(fit(question)["queries"][0]["about"], serde_json::json!(["year", "pH"]));
    assert!((diversity(&fit(&format!("{question} --exclude year,pH"))).iter().sum::<f64>() / 5.0 - 0.497).abs() < 5e-4);

    assert_has(&fit(&format!("designs/code-na.csv {LIST}"))["warnings"], "--keep NA");
    assert_eq!(diversity(&fit(&format!("designs/code-na.csv {LIST} --keep NA"))), [1.0, 2.0, 3.0, 1.0]);

    let layers = piped(
        "plot,fires,taxon\nA,0,ash (tree)\nA,0,ash (shrub)\nB,1,ash (tree)\nB,1,rock rose\nC,2,sp. t\nC,2,sp. s\nC,2,ground ivy\nD,3,elm\n",
    );
    assert_eq!(
        fit(&format!("{layers} {LIST}"))["queries"],
        serde_json::json!([{"kind": "layers", "about": ["ash (tree)", "ash (shrub)"]}])
    );
    assert_eq!(diversity(&fit(&format!("{layers} {LIST} --merge-layers"))), [1.0, 2.0, 3.0, 1.0]);
}

#[test]
fn every_layout_of_one_survey_gives_its_richness_and_r_repeats_it() {
    let (plots, question) = ("--plots designs/plots.csv", "--x fires --y richness");
    let wide = piped("ash,elm,oak\n1,0,0\n1,1,0\n1,1,1\n0,1,1\n0,0,1\n");
    let across = "Family,species,A,B,C,D,E,Total\n,fires,0,1,2,3,4,\nOle,ash,1,1,1,0,0,3\nUlm,elm,0,1,1,1,0,3\nFag,oak,0,0,1,1,1,3\n";
    let binomials = "plot,year,genus,species\nA,1,Salix,alba\nB,1,Salix,alba\nB,1,Abies,alba\nC,1,Salix,alba\nC,1,Abies,alba\nC,1,Carex,\nD,1,Abies,alba\nD,1,Carex,\nE,1,Carex,\nE,2,Abies,alba\n";
    let layouts = [
        format!("designs/plots-across.csv {plots} --plot plot --species species {question}"),
        format!("{} --species species {question}", piped(across)),
        format!("{} {plots} --plot plot --species genus,species --where year=1 {question}", piped(binomials)),
        format!("{wide} {plots} --join-by-order --species ash: {question}"),
        "designs/richness.csv --plots designs/plots-twice.csv --plot plot --x fires --y species".into(),
    ];
    for layout in layouts {
        let ours = fit(&layout);
        assert_eq!(diversity(&ours), [1.0, 2.0, 3.0, 2.0, 1.0], "{layout}");
        let theirs = printed(&in_r(&layout), "parabola's slope and P at the low end");
        assert!(
            agrees(&theirs, &serde_json::json!([ours["end_slopes"][0]["slope"], ours["end_slopes"][0]["p"]]), 1e-8),
            "{layout}"
        );
    }
    let by_names = fit(&format!("designs/row-names.csv {plots} --plot plot --species sp1: {question}"));
    assert_eq!(diversity(&by_names), [4.0, 9.0, 14.0, 8.0, 3.0]);
    let differing = piped("plot,fires\nA,0\nB,1\nC,2\nD,3\nE,4\nE,5\n");
    assert_has(
        complaint(&format!("designs/richness.csv --plots {differing} --plot plot --x fires --y species")),
        "line 6 and line 7",
    );
    assert_has(
        complaint(&format!("{wide} --plots designs/plots-twice.csv --join-by-order --species ash: {question}")),
        "5 and 7 rows",
    );
}

#[test]
fn rows_are_chosen_by_their_values() {
    let question = "designs/repeated-years.csv --x fire_interval --y species";
    let count = |conditions: &str| fit(&format!("{question} {conditions}"))["n"].as_u64().unwrap();
    let sheds = count("") / 10;
    assert_eq!(count("--where year=2003"), sheds);
    assert_eq!(count("--where year=2003 --where year=2004.0 --where 'watershed!=W1'"), 2 * (sheds - 1));
    assert_has(complaint(&format!("{question} --where year=1999")), "No row has “1999”");
    assert_has(complaint(&format!("{question} --where season=wet")), "no column “season”");
    // A site that is named only in its first row keeps its name when that row is not chosen.
    let rows: String = (0..15)
        .map(|k| {
            format!("{},{},{},{}\n", if k % 3 == 0 { format!("s{k}") } else { String::new() }, k % 3, k / 3, k * k % 7)
        })
        .collect();
    let carried = fit(&format!(
        "{} --x fires --y species --group site --where 'visit!=0'",
        piped(&format!("site,visit,fires,species\n{rows}"))
    ));
    assert_eq!((&carried["n"], &carried["trend"]["n"]), (&10.into(), &5.into()));
}

#[test]
fn a_categorical_covariate_enters_as_it_does_in_r() {
    let rows = (0..60).map(|k| {
        let (fires, grazer) = (k % 10, (k % 10 / 4 + k / 10 % 2) % 3);
        format!(
            "{fires},{},{},{}\n",
            ["none", "bison", "cattle"][grazer],
            k * 13 % 11,
            20 + [0, 9, 3][grazer] + k * k % 7
        )
    });
    let arguments = format!(
        "{} --x fires --y species --stepwise area,grazing",
        piped(&format!("fires,grazing,area,species\n{}", rows.collect::<String>()))
    );
    let (ours, theirs) = (fit(&arguments)["stepwise"].take(), in_r(&arguments));
    assert_eq!(ours["selected"][0]["column"], "grazing");
    assert!(agrees_above(0.0, &printed(&theirs, "P of grazing")[0], &ours["selected"][0]["p"], 1e-7), "{theirs}{ours}");
    assert!(
        agrees(&printed(&theirs, "after habitat, trend slope and P")[1], &ours["added"]["p"], 1e-7),
        "{theirs}{ours}"
    );
    assert_has(theirs, &format!("after habitat, shape: {}", ours["shape"].as_str().unwrap()));
}

#[test]
fn marks_summaries_and_workbooks_do_not_flatten_a_peak() {
    let cases = [
        ("three-decimals.csv --x fires --y shannon", "decimal comma"),
        ("sum-and-mean.txt --x x --y y", "“Som”) and line 34 (“Gemiddelde”)"),
        ("percent.xlsx --x burnt --y species", "read as it shows"),
        ("hidden-rows.xlsx --x fires --y species", "hidden in the workbook: line 10"),
        ("other-path.xlsx --x fires --y species", ""),
        ("backslashes.xlsx --x fires --y species", ""),
        ("escaped-header.xlsx --x fires --y 'species richness'", ""),
    ];
    for (arguments, warning) in cases {
        let fit = fit(&format!("designs/{arguments}"));
        assert_eq!(fit["shape"], "peaked", "{arguments}");
        assert_has(&fit["warnings"], warning);
    }
    assert_eq!(fit("designs/hidden-rows.xlsx --x fires --y species --hidden-rows")["n"], 12);
    assert_eq!(diversity(&fit("designs/three-decimals.csv --x fires --y shannon --decimal point"))[0], 1102.0);
    assert_has(complaint("designs/uncalculated.xlsx --x fires --y species"), "never calculated");

    let clean = read("tests/tables/clean.csv");
    for table in [
        format!("{clean}Keskiarvo,3.5,9.5\nHajonta,2.45,3.66\n"),
        clean.replace("E,", "Välisumma,6,37\nE,") + "合計,28,76\n",
    ] {
        assert_eq!(fit(&format!("{} --x fires --y species", piped(&table)))["n"], 8, "{table}");
    }
}
