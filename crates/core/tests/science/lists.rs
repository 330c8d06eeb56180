//! Matrices, lists of years, and the further draws.

use crate::*;

fn draws_of(distribution: &str) -> Vec<f64> {
    let run = |seed| {
        result_of(&format!("x ~ {distribution}\nnext X = x"), &format!("view=run&until=500&replicates=1&seed={seed}"))
    };
    (1..=40).flat_map(|seed| numbers(&run(seed)["series"]["X"]).split_off(1)).collect()
}

#[test]
fn each_draw_has_its_mean_and_its_variance() {
    let cases = [
        ("gamma(2, 3)", 6.0, 18.0),
        ("gamma(0.3, 1)", 0.3, 0.3),
        ("beta(2, 3)", 0.4, 0.04),
        ("beta(0.5, 0.5)", 0.5, 0.125),
        ("poisson(0.7)", 0.7, 0.7),
        ("poisson(4000)", 4000.0, 4000.0),
        ("choice(2, 5, 3)", 2.1, 0.49),
        ("choice(1..30)", 15.5, 899.0 / 12.0),
    ];
    for (distribution, mean, variance) in cases {
        let draws = draws_of(distribution);
        let moment = |power: i32| draws.iter().map(|x| (x - mean).powi(power)).sum::<f64>() / draws.len() as f64;
        let error = |spread: f64| 4.0 * (spread / draws.len() as f64).sqrt();
        assert!(moment(1).abs() < error(variance), "{distribution}: the mean is off by {}", moment(1));
        assert!((moment(2) - variance).abs() < error(moment(4)), "{distribution}: the variance is {}", moment(2));
    }
}

#[test]
fn a_matrix_of_64_species_gives_the_equilibrium_that_was_built_into_it() {
    let mut draw = draws(3);
    let a: Vec<Vec<f64>> = (0..64)
        .map(|i| (0..64).map(|j| if i == j { 1.0 } else { (draw(0.0, 20.0)).round() / 1e3 }).collect())
        .collect();
    let list = |values: &[f64]| format!("c({})", values.iter().map(f64::to_string).collect::<Vec<_>>().join(", "));
    let r: Vec<f64> = a.iter().map(|row| row.iter().sum()).collect();
    let rows: Vec<String> = a.iter().map(|row| list(row)).collect();
    let text = format!(
        "index i = 1..64\ndN[i]/dt = N[i]*(r[i] - sum(a[i, j]*N[j] for j in 1..64))\nr = {}\na = rbind({})",
        list(&r),
        rows.join(",\n")
    );
    let run = result_of(&text, "view=run");
    (1..=64).for_each(|i| assert_near(&run["final"][format!("N{i}")], 1.0, 1e-6));
    assert!(!run["link"].as_str().unwrap().contains("a1_2="));
    assert!(number(&result_of(&text, "view=run&a1_2=0.5")["final"]["N1"]) < 0.6);
}

#[test]
fn a_record_of_2000_years_is_followed_in_order() {
    let record: Vec<String> = (0..2000).map(|year| format!("{}", year % 37)).collect();
    let text = format!("rain = c({})\nnext N = N + rain[t + 1]\nN(0) = 0", record.join(", "));
    let total: u32 = (0..2000).map(|year| year % 37).sum();
    assert_eq!(result_of(&text, "view=run&until=2000")["final"]["N"], f64::from(total));
    let beyond = result_of(&text, "view=run&until=2001");
    assert!(beyond["halted"]["reason"].as_str().unwrap().starts_with("Line 2: at time 2"), "{}", beyond["halted"]);
}

#[test]
fn a_ragged_matrix_is_refused_at_its_row() {
    let message = refusal("dN/dt = -a[1, 1]*N\na = rbind(c(1, 2),\n c(3))", "");
    assert!(message.starts_with("Line 3") && message.contains("Row 2"), "{message}");
}
