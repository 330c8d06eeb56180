//! `run --rows`.

use crate::*;
use serde_json::json;

const COMPETITION: &str =
    "index i = 1..2\ndN[i]/dt = N[i]*(1 - sum(a[i, j]*N[j] for j in 1..2))\na = rbind(c(1, 0.5), c(0.5, 1))";

fn with_rows(model: &str, table: &str, options: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("own.model"), model).unwrap();
    std::fs::write(folder.path().join("rows.csv"), table).unwrap();
    let arguments = ["run", "--model-file", "own.model", "--rows", "rows.csv"];
    Command::new(WINDTHROW).args(arguments).args(options).current_dir(&folder).output().unwrap()
}

#[test]
fn two_competitors_coexist_in_the_rows_where_each_limits_itself_more() {
    let draws: Vec<[f64; 2]> =
        (0..400).map(|k| [0.52 + 0.05 * f64::from(k % 20), 0.215 + 0.06 * f64::from(k / 20)]).collect();
    let table: String = draws.iter().map(|[a, b]| format!("{a},{b},-3\n")).collect();
    let table = format!("\"a[1,2]\",a.2.1,lp__\n{table}");
    let output = with_rows(COMPETITION, &table, &[]);
    assert_eq!(output.stdout, with_rows(COMPETITION, &table, &["--threads", "1"]).stdout);
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    for ([a, b], row) in draws.iter().zip(result["rows"].as_array().unwrap()) {
        assert_eq!(row["coexistence"], *a < 1.0 && *b < 1.0, "{row}");
        assert_eq!(row["kind"] == "bistable", *a > 1.0 && *b > 1.0, "{row}");
    }
    assert_eq!([&result["coexistence"], &result["unresolved"]], [0.35, 0.0]);
    assert_eq!(result["outcomes"][0]["survivors"], json!(["N1", "N2"]));
    assert!(
        result["verdict"]
            .as_str()
            .unwrap()
            .starts_with("The species in question all coexist in 140 of 400 rows (35%).")
    );
    assert!(result["warnings"][0].as_str().unwrap().contains("lp__"));
    let csv = String::from_utf8(with_rows(COMPETITION, &table, &["--format", "csv"]).stdout).unwrap();
    assert!(csv.lines().nth(1).unwrap().starts_with("2,0.52,0.215,\"N1 N2\",\"\",\"equilibrium\""), "{csv}");
}

#[test]
fn a_row_that_blows_up_is_unresolved_and_named() {
    let output = with_rows("dN/dt = N*(1 - k*N)\nk = 1", "k\n1\n-1\n2\n4\n", &[]);
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!([&result["unresolved"], &result["persistence"]["N"]], [0.25, 0.75]);
    assert!(result["verdict"].as_str().unwrap().contains("In 1 of 4 rows (25%) the outcome cannot be told"));
    assert!(result["warnings"].to_string().contains("For line 3 of the table"), "{}", result["warnings"]);
}

#[test]
fn a_bad_table_is_refused_with_its_line() {
    let cases = [
        ("a1_2,a2_1\n0.5,0.5\n0.4,\n0.3,0.2", "Line 3 has no value of a2_1"),
        ("a1_2,a2_1\n0.5,0.5\n0.4,NA\n0.3,0.2", "Line 3: "),
        ("N1_0,a2_1\n0.5,0.5\n-1,0.2", "Line 3: "),
        ("x,y\n1,2\n3,4", "No column is a parameter"),
        ("a1_2,a.1.2\n1,2\n3,4", "Two columns give a1_2"),
    ];
    for (table, words) in cases {
        let output = with_rows(COMPETITION, table, &[]);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && message.contains(words), "{message}");
    }
}
