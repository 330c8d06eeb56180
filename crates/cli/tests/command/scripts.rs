//! The exported scripts, run in R and in Python.

use crate::*;
use windthrow_core::{Language, Model, Scenario, models};

const AWKWARD: &str = "title: a \"title\" \\\ndif/dt = lambda*if*(1 - if^2) - _c*min(if, TRUE) \"\\ ''' @RATES@\"
    dnp/dt = -np*sqrt(x) + atan(if)*(1 + sin(2*pi*t/10))/2\nx = 1/2 + function\nlambda = 1\n_c = 0.2\nTRUE = 2\nfunction = 0.5";

/// A brief season, a choice, a variable below 0, and a switch that depends on the state.
const SEASONAL: &str = "free E
    dN/dt = N*(1 + E - N) - if(mod(t, 7) < 0.01 and t > 3, 90*N, 0) - 0.1*(N > 0.9)*N*(N - 0.9)
    dE/dt = -0.3 - E + 0.01*floor(t/50)";
const STIFF: &str = "dA/dt = 1e5*A*(1 - A - 0.5*B)\ndB/dt = 0.1*B*(1 - B - 0.5*A)";

const DOTTED: &str = "index i = 1..2\ndN[i] <- r.max*N[i]*(1 - N[i]/i)\nr.max = 1/3\nr_dmax = 2\nN[i](0) = r_dmax/i";
const DRAWN: &str = "free E\nwet ~ bernoulli(p)\ne ~ normal(0, 0.3)\nu ~ uniform(1, 2)\np = 0\nnext E = E/2 + e
    next N = N*exp(E + u - N*(1 + every(4))) + if(wet, 1/p, 0) - 0.3*(N > 2)\nnext M = M*2/(M + 0*N)\nM(0) = 0\nN(0) = p + 1";

const LISTED: &str = "k ~ choice(0.2, 0.5, 0.3)\nj ~ choice(1..3)\ng ~ gamma(2, 0.5)\nb ~ beta(2, 3)\nc ~ poisson(3)
    yield = c(0.5, 2, 4)\na = rbind(c(1, 0.5), c(0.3, 1))\nrain = c(1, 2, 0.7)
    next N = N*yield[k]*rain[mod(t, 3) + 1]/(1 + a[1, 1]*N + a[1, 2]*M)\nnext M = (M*yield[j]*g + b + c)/(1 + a[2, 1]*N + M)";
/// The branch that is not taken divides by 0.
const GUARDED: &str = "dN/dt = N*(1 - N) - if(h > 0, 1/h, 0)*N\ndM/dt = -M\nh = 0";

fn scripts_reproduce_every_course(language: Language, interpreter: impl Fn() -> Command) {
    let own = |model: &Model| Scenario::read(&format!("model={}", model.id)).unwrap();
    let scripted = models().unwrap().into_iter().filter(|model| model.text.is_some() && !own(model).has_lattice());
    let built_in = scripted
        .map(|model| format!("model={}{}", model.id, if model.time_unit == "time units" { "" } else { "&until=120" }));
    let special = [
        "model=wootton-2&m=0.05",
        "model=wootton-1&pulse_interval=2.2&pulse_N1=0.5",
        "model=wootton-3&pulse_interval=7&pulse_N1=0.4",
        "model=wootton-chain&pulse_interval=9&pulse_H=0.5&pulse_timing=random",
        "model=wootton-3&pulse_interval=9&pulse_N1=0.4&pulse_add_N2=0.2&N2_0=0",
        "model=forest&side=0&until=100",
    ];
    let links =
        built_in.chain(special.map(String::from)).map(|link| Scenario::read(&format!("{link}&view=run")).unwrap());
    let folder = tempfile::tempdir().unwrap();
    let rosenzweig = read("tests/released/rosenzweig.model");
    let typed = [
        ("", AWKWARD),
        ("", SEASONAL),
        ("", STIFF),
        ("", DOTTED),
        ("", DRAWN),
        ("", LISTED),
        ("", GUARDED),
        ("&K=20&until=1000", &rosenzweig),
    ];
    let typed = typed.map(|(keys, text)| Scenario::read_with_model(&format!("view=run{keys}"), text).unwrap());
    for scenario in links.chain(typed) {
        let file = folder.path().join("script");
        std::fs::write(&file, scenario.script(language).unwrap()).unwrap();
        let (csv, ours) =
            (String::from_utf8(succeed(interpreter().arg(&file))).unwrap().replace('"', ""), result(&scenario.link()));
        let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
        assert!(rows[0].len() > 2);
        // The text of a chain has its own names for the states, and a test of its own holds it to the kernel.
        let ours = match &scenario.model().text {
            Some(text) if ours["series"][rows[0][1]].is_null() => result(&scenario.with_text(text).unwrap().link()),
            _ => ours,
        };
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
