//! No result rests on a density that is only rounding error, however a difference is written.

use crate::*;

/// Chances of colonisation, each `a*N` to first order.
const CHANCES: [&str; 10] = [
    "1 - (1 - a*N/8)^8",
    "1 - (1 - a*N/2)*(1 - a*N/2)",
    "1 - (1 + a*N/k)^(-k)",
    "1 - (k/(k + a*N))^k",
    "1 - 1/(1 + a*N)",
    "1 - exp(-a)^N",
    "(k - k*exp(-a*N))/k",
    "exp(-k*N) - exp(-(k + a)*N)",
    "2*sqrt(1 + a*N) - 2",
    "log(k + k*a*N) - log(k)",
];

#[test]
fn a_rare_species_grows_at_the_exact_rate_in_every_form() {
    for chance in CHANCES {
        for (motion, rate_of) in [("next N = N +", f64::ln_1p as fn(f64) -> f64), ("dN/dt =", |change| change)] {
            let text = format!("{motion} (1 - N)*({chance}) - 0.2*N\na = 1\nk = 0.3");
            for (a, expected) in [(0.16, ""), (0.5, "N")] {
                let outcome = result_of(&text, &format!("a={a}"));
                assert_eq!(survivors(&outcome), expected, "{text}");
                assert_near(&outcome["invasion_rates"]["N"], rate_of(a - 0.2), 1e-9);
            }
        }
    }
}

#[test]
fn a_parasitoid_that_cannot_invade_is_lost() {
    let text = "next H = 2*H/(1 + H)*exp(-a*P)\nnext P = H - H*exp(-a*P)\na = 0.9";
    let outcome = result_of(text, "");
    assert_eq!((survivors(&outcome).as_str(), number(&outcome["state"]["P"])), ("H", 0.0));
    assert_near(&outcome["invasion_rates"]["P"], 0.9f64.ln(), 1e-9);
}

#[test]
fn a_difference_is_as_written_where_its_stable_form_is_undefined() {
    let run = result_of("next N = 1 - (1 - N)^3\nN(0) = 2.5", "view=run&until=1");
    assert_eq!(number(&run["final"]["N"]), 4.375);
}

#[test]
fn a_curve_that_only_saturates_is_not_taken_to_cancel() {
    let outcome = result_of("next N = 1 - tanh(100*k + N)\nk = 0.001\nN(0) = 0", "");
    assert_eq!(outcome["held_by"]["N"], "immigration");
}
