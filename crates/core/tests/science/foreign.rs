//! Equations as people have them.

use crate::*;
use windthrow_core::Model;

const OURS: &str =
    "dN/dt = r*N*(1 - N/K) - a*N*P\ndP/dt = a*N*P/2 - 0.2*P\nr = 0.5\nK = 10\na = 0.25\nN(0) = 5\nP(0) = 1";

#[test]
fn one_model_runs_alike_however_it_is_written() {
    let texts = [
        "library(deSolve)
         model <- function(t, state, parms) {
           with(as.list(c(state, parms)), {
             dN <- r.max*N*(1 - N/K) - a*N*P
             dP <- a*N*P/2 - 0.2*P
             list(c(dN, dP))
           })
         }
         parms <- c(r.max = 0.5, K = 10,
                    a = 1/4)
         state <- c(N = K/2, P = 1)
         times <- seq(0, 100, by = 0.1)
         out <- ode(y = state, times = times,
                    func = model, parms = parms)
         plot(out)",
        "import numpy as np
         def rates(t, y):
             N, P = y
             dNdt = r*N*(1 - N/K) - a*N*P*np.exp(0)
             dPdt = a*N*P/2 - 0.2*P
             return [dNdt, dPdt]
         r, K, a = 0.5, 10**1, 0.25
         N = 5; P = 1",
        "# An XPPAUT file\npar r=0.5, K=10 a=.25\neat(x, y)=a*x*y\nN'=r*N*(1-N/K)-eat(N,P)\nP'=eat(N,P)/2-0.2*P\ninit N=5, P=1\naux total=N+P\n@ total=20, dt=.05\ndone",
        "r <- 0.5; K <- 10; a <- 0.25\ngrow <- function(x) r*x*(1 - x/K)\ndN_dt = grow(N) - min(a, 1, 2)*N*P\ndP/dt = a*N*P/2 - 0.2*P\nN(0) = K/2\nP(0) = N(0)/5",
    ];
    let ours = result_of(OURS, "view=run&until=20");
    for text in texts {
        let run = result_of(text, "view=run&until=20");
        ["N", "P"].iter().for_each(|key| assert_near(&run["final"][key], number(&ours["final"][key]), 1e-8));
    }
    assert_eq!(result_of(texts[0], "view=run&r.max=0.7")["parameters"]["r.max"], 0.7);
    assert!(result_of(texts[2], "")["link"].as_str().unwrap().contains("until=20"));
}

#[test]
fn a_step_can_be_written_as_papers_write_it() {
    for text in ["next N = 2*N", "N(t+1) = 2*N(t)", "N[t+1] <- 2*N[t]", "N_{t+1} = 2*N_t", "N_{t+1} = 2N_{t}"] {
        assert_eq!(result_of(text, "view=run&until=3")["final"]["N"], 0.8, "{text}");
    }
}

#[test]
fn a_sum_of_numbers_is_a_parameter() {
    let model = Model::from_text("dN/dt = r*N*(1 - N/K)\nK = 10^6 slider 0..10^7\nr = 1/3 \"Growth\"").unwrap();
    let [capacity, growth, ..] = &model.parameters[..] else { panic!() };
    assert_eq!(
        (capacity.default, capacity.slider, growth.default, growth.label.as_str()),
        (1e6, [0.0, 1e7], 1.0 / 3.0, "Growth")
    );
}

#[test]
fn a_computed_start_follows_its_parameters_unless_the_link_sets_it() {
    let text = "dN/dt = 0*N\nK = 4\nN(0) = K/2 - 1";
    let start = |keys: &str| number(&result_of(text, &format!("view=run&{keys}"))["series"]["N"][0]);
    assert_eq!([start("seed=1"), start("K=10"), start("K=10&N_0=7")], [1.0, 4.0, 7.0]);
    assert!(refusal(text, "K=1").contains("The start of N is"));
    assert_eq!(result_of(text, "sweep=K:1:3:2")["outputs"]["richness"].to_string(), "[null,1.0]");
}

#[test]
fn what_cannot_be_read_says_where_and_what_to_write() {
    let cases = [
        ("r = 1\nnext N = N*exp(rnorm(1, 0, r))", "Line 2, column 16", "E ~ normal(0, 1)"),
        ("E ~ weibull(1, 2)\nnext N = E", "Line 1, column 5", "bernoulli(p)"),
        ("E ~ normal(0, 1)\ndN/dt = E", "Line 1", "next N"),
        ("N(t) = 2*N(t-1)", "Line 1", "N(t+1)"),
        ("dN/dt = every(3) - N", "Line 1, column 9", "pulses"),
        ("dN/dt = -N\nN(0) = N + 1", "Line 2", "N(0) = K/2"),
        ("next N = N\ncompetition: C", "Line 2", "named expressions"),
        ("index i = 1..2\ndN[i]/dt = sum(N[i])", "Line 2", "for j in 1..n"),
    ];
    for (text, place, advice) in cases {
        let message = refusal(text, "");
        assert!(message.starts_with(place) && message.contains(advice), "{message}");
    }
    assert_warns(&result_of("dN/dt = -N\nN0 = 3", ""), "write N(0)");
}

#[test]
fn every_template_runs_with_several_species() {
    for (name, text) in windthrow_core::library::TEMPLATES {
        let outcome = result_of(text, "");
        assert!(
            outcome["survivors"].as_array().unwrap().len() > 1 && outcome["warnings"] == serde_json::json!([]),
            "{name}: {}",
            outcome["verdict"]
        );
    }
}
