//! Programs that must be refused, and XPPAUT's own rules. `tests/programs` has those that R and Python can judge.

use crate::*;
use windthrow_core::{Source, translate};

fn refused_lines(program: &str) -> Vec<usize> {
    let translation = translate(program, None).expect("it should be recognised");
    assert!(translation.text.is_empty(), "{program}\nwas translated as\n{}", translation.text);
    translation.problems.iter().map(|problem| problem.line).collect()
}

fn solved_in_r(body: &str) -> String {
    format!("library(deSolve)\nf <- function(t, y, p) {{\n{body}\n}}\nout <- ode(c(N = 1), 0:10, f, c(r = 1))")
}

#[test]
fn all_the_lines_that_reach_the_model_and_are_not_understood_are_named_at_once() {
    let program = solved_in_r("a <- besselJ(t, 1)\nunused <- besselY(t, 1)\nb <- lagvalue(t - 1)\nlist(a*y - b)");
    assert_eq!(refused_lines(&program), [3, 5]);
    let message = refusal(&program, "");
    assert!(
        message.contains("besselJ") && message.contains("Line 5: ") && message.contains("chain of stages"),
        "{message}"
    );
}

#[test]
fn what_would_change_the_result_stops_the_import() {
    let looped = |body: &str| format!("N <- rep(1, 11)\nfor (t in 1:10) {{\nN[t + 1] <- 2*N[t]/(1 + N[t])\n{body}\n}}");
    let cases = [
        (looped("if (N[t + 1] < 0.1) break"), 4),
        (looped("N <- N*0.9"), 4),
        (looped("N[N > 1] <- 1"), 4),
        (solved_in_r("list(y*rnorm(1))"), 3),
        (solved_in_r("calls <<- calls + 1\nlist(y*calls)") + "\ncalls <- 0", 3),
        ("N <- 1\nwhile (N < 10) {\nN <- N*2\n}\nlibrary(x)".into(), 2),
        ("import numpy as np\nr = np.loadtxt('r.txt')\nN = [1]\nfor t in range(5):\n    N.append(r*N[-1])".into(), 2),
        ("par a=2*3\nx'=a*x\ndone".into(), 1),
        ("wiener w\nx'=-x+w\ndone".into(), 1),
        ("x'=-delay(x,1)\n@ total=5\ndone".into(), 1),
        ("x'=1\nglobal 1 x-1 {x=0}\ndone".into(), 2),
    ];
    for (program, line) in cases {
        assert!(refused_lines(&program).contains(&line), "{program}: {:?}", refused_lines(&program));
    }
}

#[test]
fn julia_and_matlab_are_recognised_and_shown_our_form() {
    let cases = [
        ("using DifferentialEquations\nfunction f!(du, u, p, t)\n du[1] = u[1]*(1 - u[1])\nend", Source::Julia),
        ("f = @(t, y) y*(1 - y);\n[t, y] = ode45(f, [0 10], 0.1);", Source::Matlab),
        ("function dy = f(t, y)\n  dy = y*(1 - y);\nend", Source::Matlab),
    ];
    for (program, source) in cases {
        assert_eq!(translate(program, None).unwrap().source, source);
        assert!(refusal(program, "").contains("dN/dt = r*N*(1 - N/K)"));
    }
}

/// The values are those that XPPAUT 6.11 gives.
#[test]
fn xppaut_is_read_by_its_own_rules() {
    let rates = [
        ("a^b^c", 64.0),
        ("1+a<b", 2.0),
        ("5-a^2", 1.0),
        ("a*b>c", 2.0),
        ("1+1&0", 1.0),
        ("heav(0)", 1.0),
        ("mod(-1,3)", 2.0),
        ("A+B", 5.0),
    ];
    for (rate, value) in rates {
        let run = result_of(&format!("par a=2,b=3,c=2\nx'={rate}\n@ total=1\ndone\ny'=1"), "view=run");
        assert_near(&run["final"]["x"], value, 1e-9);
        assert!(run["final"]["y"].is_null());
    }
    let map = result_of("x'=2*x+t\ninit x=1\n@ meth=discrete,t0=2,total=3\ndone", "view=run");
    assert_eq!(map["final"]["x"], 26.0);
}

#[test]
fn no_text_in_our_own_form_is_taken_for_a_program() {
    let built_in = windthrow_core::models().unwrap().into_iter().filter_map(|model| model.text.clone());
    let templates = windthrow_core::library::TEMPLATES.iter().map(|(_, text)| text.to_string());
    let loose = ["dN/dt = N*(N<-1)", "N' = r*N\nr = 1", "N[t+1] = 2*N[t]", "dN/dt = -N // decay"].map(String::from);
    for text in built_in.chain(templates).chain(loose) {
        assert!(translate(&text, None).is_none(), "{text}");
    }
}
