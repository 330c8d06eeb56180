//! No decision depends on the units of time or of any variable.

use crate::*;

/// Each variable's name, start and rate. `F` is a yearly season, or 0.
type Rates = &'static [(&'static str, f64, &'static str)];

const MODELS: [Rates; 8] = [
    &[("A", 0.1, "A*(1 - A - 0.5*B - F)"), ("B", 0.1, "B*(0.8 - B - 0.4*A)")],
    &[("A", 0.1, "A*(1 - A - 0.99*B - F)"), ("B", 0.1, "B*(1 - B - 1.01*A - F)")],
    &[("A", 0.3, "A*(1 - A - 1.8*B - F)"), ("B", 0.1, "B*(1 - B - 1.8*A - F)")],
    &[("A", 1.0, "A*(1 - A/5) - A*B/(1 + A)"), ("B", 0.5, "B*(0.6*A/(1 + A) - 0.3 - 0.05*F)")],
    &[("A", 0.6, "A*(A - 0.2)*(1 - A) - 0.1*F*A")],
    &[("A", 9.0, "0.5*A*(1 - A/10) - A^2/(1 + A^2) - 0.01*F*A")],
    &[
        ("C", 1.0, "0.3*(2 - C) - A*C/(0.2 + C) - 1.2*B*C/(0.9 + C)"),
        ("A", 0.1, "A*(C/(0.2 + C) - 0.3 - 0.1*F)"),
        ("B", 0.1, "B*(1.2*C/(0.9 + C) - 0.3)"),
    ],
    &[("A", 0.1, "3*B - A - A*(A + B)"), ("B", 0.1, "A - B - F*B")],
];

#[derive(Clone, Copy, Debug)]
enum Forcing {
    None,
    Seasons,
    Pulses(&'static str),
}

/// The outcome when time is counted `tick` times as finely, and each variable its own number of times.
fn in_units(rates: Rates, forcing: Forcing, tick: f64, units: &[f64]) -> Value {
    let season = if matches!(forcing, Forcing::Seasons) { format!("(mod(t/{tick:e}, 1) < 0.2)") } else { "0".into() };
    let mut text = String::new();
    for ((name, start, rate), unit) in rates.iter().zip(units) {
        let mut rate = rate.replace('F', &season);
        for ((other, ..), unit) in rates.iter().zip(units) {
            rate = rate.replace(other, &format!("({other}/{unit:e})"));
        }
        text += &format!("d{name}/dt = {:e}*({rate})\n{name}_0 = {:e}\n", unit / tick, start * unit);
    }
    let keys = match forcing {
        Forcing::Pulses(timing) => format!("pulse_interval={:e}&pulse_A=0.05&pulse_timing={timing}", 2.0 * tick),
        _ => String::new(),
    };
    result_of(&text, &keys)
}

#[test]
fn rescaling_time_and_each_variable_changes_no_decision() {
    let (mut draw, mut faults) = (draws(13), Vec::new());
    for rates in MODELS {
        for forcing in [Forcing::None, Forcing::Seasons, Forcing::Pulses("regular"), Forcing::Pulses("random")] {
            let plain = in_units(rates, forcing, 1.0, &[1.0; 3]);
            assert_ne!(plain["kind"], "unresolved", "{rates:?} {forcing:?}");
            for _ in 0..cases(4) {
                let [tick, units @ ..] = [(); 4].map(|()| 10f64.powf(draw(-12.0, 12.0)));
                let scaled = in_units(rates, forcing, tick, &units);
                // The loser's `held_by` tells what is seen at `until`, which is in the user's units.
                let is_alive = |name: &str| survivors(&plain).contains(name);
                let holds = |(&(name, ..), unit): (&(&str, f64, &str), f64)| {
                    let share =
                        scaled["state"][name].as_f64().unwrap_or(f64::NAN) / unit / number(&plain["state"][name]);
                    let tolerance = if plain["kind"] == "equilibrium" { 1e-6 } else { 0.02 };
                    !is_alive(name)
                        || scaled["held_by"][name] == plain["held_by"][name] && (share - 1.0).abs() < tolerance
                };
                let is_same = ["survivors", "kind", "tenure"].iter().all(|field| scaled[field] == plain[field]);
                if !(is_same && rates.iter().zip(units).all(holds)) {
                    faults.push(format!(
                        "{rates:?} {forcing:?}, {tick:e} {units:?}\n {} {}\n {} {}",
                        plain["verdict"], plain["state"], scaled["verdict"], scaled["state"]
                    ));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}
