use windthrow_core::field::{Fit, Question, Table, fit};
use windthrow_core::views::shape::Shape;

/// Made up for these tests. The expected values are those of statsmodels 0.15.
const CLEAN: &str = "fire,richness,rain,slope
0.5,11,310,4\n1.25,17,420,9\n2,19,350,2\n2.75,26,510,7\n3.5,24,380,1\n4.25,29,530,8
5,23,360,3\n5.75,25,490,6\n6.5,18,330,5\n7.25,19,470,9\n8,12,400,2\n8.75,6,300,4
";

fn ask(bytes: &[u8], stepwise: &[&str]) -> windthrow_core::Result<Fit> {
    let stepwise = stepwise.iter().map(|&name| name.into()).collect();
    fit(&Table::read(bytes)?, &Question { x: "fire".into(), y: "richness".into(), stepwise })
}

fn of_curve(range: std::ops::Range<i32>, y: impl Fn(f64) -> f64) -> Fit {
    let rows: String = range.map(|i| format!("{i},{}\n", y(i.into()) + f64::from(i * 7 % 5))).collect();
    ask(format!("fire,richness\n{rows}").as_bytes(), &[]).unwrap()
}

#[test]
fn the_fits_match_statsmodels() {
    let fit = ask(CLEAN.as_bytes(), &["rain", "slope"]).unwrap();
    let steps = fit.stepwise.as_ref().unwrap();
    let added = steps.added.as_ref().unwrap();
    let ours = [
        &fit.linear.coefficients[..],
        &[fit.linear.r_squared, fit.linear.p],
        &fit.quadratic.coefficients,
        &[fit.quadratic.p],
        &[steps.selected[0].r_squared, added.r_squared, added.p_positive],
    ]
    .concat();
    let theirs = [
        22.16666667,
        -0.6666666667,
        0.06969943136,
        0.4070116108,
        7.226467976,
        8.742479742,
        -1.017205017,
        3.926301268e-06,
        0.5405735274,
        0.5991329891,
        0.8594461988,
    ];
    assert_eq!(ours.len(), theirs.len());
    assert!(ours.iter().zip(theirs).all(|(a, b): (&f64, f64)| (a - b).abs() <= 1e-7 * b.abs()), "{ours:?}");
    assert_eq!(
        (fit.shape, steps.selected.iter().map(|entry| entry.column.as_str()).collect::<Vec<_>>()),
        (Shape::Peaked, vec!["rain"])
    );
}

#[test]
fn a_bend_is_not_a_peak() {
    let levelling = of_curve(0..20, |x| -(x - 19.0).powi(2));
    assert!(levelling.quadratic.p < 1e-6);
    assert_eq!(levelling.shape, Shape::Increasing);
    assert_eq!(of_curve(0..20, |x| (x - 9.0).powi(2)).shape, Shape::UShaped);
    assert_eq!(of_curve(0..20, |x| -x).shape, Shape::Decreasing);
    assert_eq!(of_curve(0..20, |_| 0.0).shape, Shape::Flat);
    assert!((of_curve(1990..2030, |x| -(x - 2010.0).powi(2)).vertex - 2010.0).abs() < 0.05, "years as x");
}

#[test]
fn tables_as_people_save_them_give_the_same_fit() {
    let lines = |change: &dyn Fn(usize, &str) -> String| {
        CLEAN.lines().enumerate().map(|(i, line)| change(i, line) + "\n").collect::<String>()
    };
    let utf16 = |text: String, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let variants: Vec<(&str, Vec<u8>)> = vec![
        ("decimal commas", CLEAN.replace(',', ";").replace('.', ",").into()),
        (
            "quoted decimal commas",
            lines(&|_, line| format!("\"{}\"", line.replace(',', "\",\"").replace('.', ","))).into(),
        ),
        (
            "plots named with #, and a comment",
            (lines(&|i, line| format!("{},{line}", if i == 0 { "plot".into() } else { format!("#{i}") }))
                + "# checked\n")
                .into(),
        ),
        ("tabs and CRLF", CLEAN.replace(',', "\t").replace('\n', "\r\n").into()),
        ("UTF-16", utf16(format!("\u{feff}{}", CLEAN.replace(',', "\t")), u16::to_le_bytes)),
        ("UTF-16 with no mark", utf16(CLEAN.into(), u16::to_be_bytes)),
        ("Windows-1252", [b"Relev\xe9s \x96 2019\n", CLEAN.as_bytes()].concat()),
        ("a title and empty rows", format!("Plots, by fire,,\n\n,,,\n{}", CLEAN.replace("\n5,", "\n\n,,,\n5,")).into()),
        (
            "R's write.csv",
            lines(&|i, line| format!("\"{}\",{line}", if i == 0 { String::new() } else { i.to_string() })).into(),
        ),
        (
            "R's write.table",
            lines(&|i, line| {
                if i == 0 { line.replace(',', " ") } else { format!("\"{i}\" {}", line.replace(',', " ")) }
            })
            .into(),
        ),
    ];
    let clean = ask(CLEAN.as_bytes(), &[]).unwrap();
    for (name, bytes) in variants {
        let read = ask(&bytes, &[]).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!((read.n, &read.quadratic.coefficients), (12, &clean.quadratic.coefficients), "{name}");
    }
    let gaps = ask(format!("{CLEAN}NA,3,1,1\n\n4,,1,1\n").as_bytes(), &[]).unwrap();
    assert_eq!((gaps.left_out, gaps.quadratic.coefficients), (vec![14, 16], clean.quadratic.coefficients));
}

#[test]
fn a_table_that_cannot_be_fitted_says_why() {
    let doubled: String = CLEAN
        .lines()
        .enumerate()
        .map(|(i, line)| format!("{line},{}\n", if i == 0 { "double" } else { line.split(',').nth(2).unwrap() }))
        .collect();
    let cases: [(&[u8], &[&str], &str); 9] = [
        (b"fire,richness\n1,2\n2,3\n3,5\n", &[], "too few points"),
        (b"fire,richness\n1,2\n1,3\n1,5\n1,4\n", &[], "“fire” is constant"),
        (b"fire,richness\n1,2\n2,3\n1,5\n2,4\n", &[], "only two different values"),
        (doubled.as_bytes(), &["rain", "double"], "“double” follows exactly from “rain”"),
        (b"fire\trichness\n1,000\t2\n2,000\t3\n3,000\t5\n4,000\t4\n", &[], "a decimal or a number of thousands"),
        (b"fires,richness\n1,2\n", &[], "The nearest is “fires”"),
        (b"PK\x03\x04rest", &[], "Save the sheet as CSV"),
        (b"", &[], "No table"),
        (&vec![b'1'; (20 << 20) + 1], &[], "limit of 20 MB"),
    ];
    for (bytes, stepwise, words) in cases {
        let message = ask(bytes, stepwise).unwrap_err().message;
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn the_example_says_that_it_is_simulated_and_shows_a_peak() {
    let text = windthrow_core::field::example().unwrap();
    let question = Question { x: "disturbance".into(), y: "species_per_patch".into(), stepwise: Vec::new() };
    assert!(text.starts_with("Simulated"));
    assert_eq!(fit(&Table::read(text.as_bytes()).unwrap(), &question).unwrap().shape, Shape::Peaked);
}

#[test]
fn the_smooth_curve_is_that_of_mgcv() {
    let row = |i: u32| {
        let x = f64::from(i * i % 37) / 4.0 + f64::from(i) / 32.0;
        format!("{x},{}\n", (5.0 + 20.0 * (x / 1.5) * (1.0 - x / 1.5).exp()).round() + f64::from(i * 7 % 11))
    };
    let fit = ask(format!("fire,richness\n{}", (0..60).map(row).collect::<String>()).as_bytes(), &[]).unwrap();
    // gam(y ~ s(x, bs = "cr"), method = "REML") at the two ends, with its standard errors and 52.03 degrees of freedom.
    // Our penalty is the best of a grid with ten steps in each power of ten, so the match is close and not exact.
    let ends = [(fit.band[0], 11.149248, 2.4533775), (fit.band[fit.band.len() - 1], 11.950493, 1.7792816)];
    for ([_, ours, _, upper], theirs, error) in ends {
        assert!((ours - theirs).abs() < 0.1 * error, "{ours}");
        assert!(((upper - ours) / (2.0066 * error) - 1.0).abs() < 0.02, "{upper}");
    }
    assert!((fit.peak.unwrap().at - 1.784).abs() < 0.05);
}

#[test]
fn the_p_values_at_the_parabolas_ends_are_half_those_of_vegan() {
    let fit = ask(CLEAN.as_bytes(), &[]).unwrap();
    for (end, theirs) in fit.end_slopes.iter().zip([1.053293902e-5, 2.829915713e-6]) {
        assert!((2.0 * end.p / theirs - 1.0).abs() < 1e-7, "{end:?}");
    }
}
