//! The exported scripts, run in R and in Python.

use crate::*;
use windthrow_core::{Language, Scenario, models};

const AWKWARD: &str = "title: a \"title\" \\\ndif/dt = lambda*if*(1 - if^2) - _c*min(if, TRUE) \"\\ ''' @RATES@\"
    dnp/dt = -np*sqrt(x) + atan(if)*(1 + sin(2*pi*t/10))/2\nx = 1/2 + function\nlambda = 1\n_c = 0.2\nTRUE = 2\nfunction = 0.5";

/// A brief season, a choice, a variable below 0, and a switch that depends on the state.
const SEASONAL: &str = "free E
    dN/dt = N*(1 + E - N) - if(mod(t, 7) < 0.01 and t > 3, 90*N, 0) - 0.1*(N > 0.9)*N*(N - 0.9)
    dE/dt = -0.3 - E + 0.01*floor(t/50)";
const STIFF: &str = "dA/dt = 1e5*A*(1 - A - 0.5*B)\ndB/dt = 0.1*B*(1 - B - 0.5*A)";

fn scripts_reproduce_every_course(language: Language, interpreter: impl Fn() -> Command) {
    let built_in =
        models().unwrap().into_iter().filter(|model| model.text.is_some()).map(|model| format!("model={}", model.id));
    let special = [
        "model=wootton-2&m=0.05",
        "model=wootton-1&pulse_interval=2.2&pulse_N1=0.5",
        "model=wootton-3&pulse_interval=7&pulse_N1=0.4",
        "model=wootton-chain&pulse_interval=9&pulse_H=0.5&pulse_timing=random",
    ];
    let links =
        built_in.chain(special.map(String::from)).map(|link| Scenario::read(&format!("{link}&view=run")).unwrap());
    let folder = tempfile::tempdir().unwrap();
    let rosenzweig = read("tests/released/rosenzweig.model");
    let typed = [("", AWKWARD), ("", SEASONAL), ("", STIFF), ("&K=20&until=1000", &rosenzweig)];
    let typed = typed.map(|(keys, text)| Scenario::read_with_model(&format!("view=run{keys}"), text).unwrap());
    for scenario in links.chain(typed) {
        let file = folder.path().join("script");
        std::fs::write(&file, scenario.script(language).unwrap()).unwrap();
        let (csv, ours) =
            (String::from_utf8(succeed(interpreter().arg(&file))).unwrap().replace('"', ""), result(&scenario.link()));
        let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
        assert!(rows[0].len() > 2);
        for (k, name) in rows[0].iter().enumerate() {
            let theirs: Value = rows[1..].iter().map(|row| row[k].parse::<f64>().unwrap()).collect();
            assert!(
                agrees(if k == 0 { &ours["time"] } else { &ours["series"][name] }, &theirs, 1e-6),
                "{name} of {}",
                scenario.link()
            );
        }
    }
}

#[test]
fn r_reproduces_every_course() {
    scripts_reproduce_every_course(Language::R, || Command::new("Rscript"));
}

#[test]
fn python_reproduces_every_course() {
    scripts_reproduce_every_course(Language::Python, python);
}
