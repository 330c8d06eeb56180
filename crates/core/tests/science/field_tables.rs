//! Tables as people keep them. Each must give the answer of the clean one and say what it changed, or be refused.

use windthrow_core::Result;
use windthrow_core::field::{Design, Fit, Question, Survey, Table};
use windthrow_core::views::shape::Shape;

fn table(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../../tests/tables/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn ask_of(text: &str, x: &str, y: &str, design: impl Fn(&mut Design)) -> Result<Fit> {
    let mut own = Design::default();
    design(&mut own);
    let question = Question { x: x.into(), y: y.into(), stepwise: Vec::new() };
    Survey::new(&Table::read(text.as_bytes())?, None, &question, &own)?.fit()
}

fn ask(text: &str) -> Result<Fit> {
    ask_of(text, "fires", "species", |_| ())
}

fn list(text: &str) -> Vec<String> {
    text.split(',').map(String::from).collect()
}

#[track_caller]
fn assert_warns(fit: &Fit, words: &str) {
    assert!(fit.warnings.iter().any(|warning| warning.contains(words)), "{words} in {:?}", fit.warnings);
}

/// Changes each line of the clean table, which is given its number from 0.
fn each_line(change: impl Fn(usize, &str) -> String) -> String {
    table("clean.csv").lines().enumerate().map(|(i, line)| change(i, line) + "\n").collect()
}

#[test]
fn what_is_left_out_or_reread_is_named_and_the_answer_is_the_clean_one() {
    let clean = table("clean.csv");
    let expected = ask(&clean).unwrap();
    assert_eq!((expected.shape, expected.n, expected.warnings.len()), (Shape::Peaked, 8, 0));
    assert!((expected.vertex - 3.61).abs() < 0.005);
    let below_header = |row: &str| clean.replacen('\n', &format!("\n{row}\n"), 1);
    let cases = [
        (table("total-row.csv"), "summary: line 10 (“Total”)"),
        (format!("{clean},28,76\n"), "summary: line 10"),
        (format!("{clean}Yhteensä,28,76\n"), "summary: line 10"),
        (format!("{clean},3.5,9.5\n"), "summary: line 10"),
        (format!("{clean}\nn,8,8\nMean,3.5,9.5\nStd. dev.,2.4,3.7\n"), "line 11 (“n”), line 12 (“Mean”) and line 13"),
        (below_header("TOTAL,28,76"), "summary: line 2"),
        (
            clean.replace("E,", "Subtotal,6,37\nE,") + "Subtotal,22,39\nGrand total,28,76\n",
            "line 6 (“Subtotal”), line 11",
        ),
        (clean.replace("E,", "North mean,1.5,9.25\nE,"), "summary: line 6"),
        (table("missing-code.csv"), "-9999 is taken as a code for a missing value, on line 10"),
        (format!("{clean}I,-99,3\n"), "-99 is taken"),
        (format!("{clean}I,3,9999\n"), "9999 is taken"),
        (format!("{clean}I,99,3\nJ,2,-1\n"), "-1 is taken"),
        (clean.replace("E,", "\nZ,lost,lost\nE,"), "line 7 (“lost”)"),
        (format!("{clean}I,3,-999.9\n"), "-999.9 is taken"),
        (format!("{clean}I,3,lost\n"), "line 10 (“lost”)"),
        (format!("{clean}I,3,None\n"), "line 10 (“None”)"),
        (table("none-is-zero.csv"), "“none” is read as 0, on line 2"),
        (table("units-row.csv"), "units or descriptions: line 2"),
        (below_header(",(n),(n)"), "units or descriptions: line 2"),
        (below_header("label,times burnt,taxa"), "above the column names: line 1"),
        (below_header("Z,NA,NA"), "no value in “fires”: line 2"),
        (format!("Year,2019\nLatitude,45.2\n\n{clean}"), "above the column names: lines 1 and 2"),
        (table("r-row-names.txt"), "taken as its name"),
        (table("note-in-first-row.csv"), "passed over, on line 2"),
        (each_line(|i, line| format!("{line}{}", if i > 0 { ",wet" } else { "" })), "passed over, on lines 2, 3"),
        (format!("{clean}Counted by us, in May, in the rain, twice\n"), "a note: line 10"),
        (table("commented-row.csv"), "line 10 (“#I”)"),
        (clean.replace("E,", "plot,fires,species\nE,"), "the column names again: line 6"),
        (format!("{clean}\nsite,rain,height\nX,300,20\n"), "another table: line 11 (“site”) and line 12"),
    ];
    for (text, words) in cases {
        let fit = ask(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(fit.points, expected.points, "{text}");
        assert_warns(&fit, words);
    }
    assert_eq!(ask(&table("aligned.txt")).unwrap().points, expected.points);
    assert_eq!(ask(&table("total-row.csv")).unwrap().left_out, [10]);
}

#[test]
fn data_that_only_look_like_summaries_or_codes_are_kept() {
    let clean = table("clean.csv");
    let treatments = each_line(|i, line| format!("{},{line}", ["removal", "total", "partial"][i.min(2 - i % 2)]));
    let cases = [
        clean.replace("H,", "SE,"),
        clean.replace("C,", "Mean Creek,"),
        treatments,
        "fires,species\n0,400\n1,800\n2,999\n3,1400\n4,1300\n5,1200\n6,900\n7,500\n".into(),
        "fires,species\n-9,4\n-6,8\n-3,11\n0,14\n3,13\n6,12\n9,9\n12,5\n".into(),
        each_line(|i, line| format!("{line},{}", if i == 3 { "\"wet, and\nvery steep\"" } else { "note" })),
    ];
    for text in cases {
        assert_eq!(ask(&text).unwrap_or_else(|error| panic!("{text}: {error}")).n, 8, "{text}");
    }
    assert_warns(&ask(&format!("{clean}I,3,140\n")).unwrap(), "140 on line 10 stands out");
    let with_stray = format!("{clean}I,-1,3\n");
    assert_warns(&ask(&with_stray).unwrap(), "−1 on line 10 stands out");
    assert_eq!(ask_of(&with_stray, "fires", "species", |design| design.missing = list("-1")).unwrap().n, 8);
}

#[test]
fn what_cannot_be_read_safely_is_refused_by_its_line() {
    let clean = table("clean.csv");
    let wide = |columns: usize| {
        each_line(|i, line| {
            (3..columns).map(|k| if i == 0 { format!("s{k},") } else { "1,".into() }).collect::<String>() + line
        })
    };
    let cases = [
        (table("unclosed-quote.csv"), "quotation mark on line 6"),
        (clean.replace("C,", "\"C,").replace("F,", "F\","), "quotation mark on line 4"),
        (clean.replace("C,", "C, upper,"), "Line 4 has more cells"),
        (clean.replace(',', " ").replace("C ", "C 2 "), "Line 4 has 4 cells"),
        (clean.replace(',', " ").replace("C 2", "C"), "Line 4 has 2 cells"),
        (table("more-than.csv"), "“>5”, which is not one number"),
        (table("more-than.csv"), "--order '0,1,2,3,4,5,>5'"),
        (clean.replace(",14", ",10+"), "On line 5, “species” has “10+”"),
        (table("wide.csv"), "--y richness --species 'sp1:sp14'"),
        (table("long.csv"), "--plot 'plot' --species 'species_code' --abundance 'abundance'"),
        (wide(10_001), "limit of 10,000"),
    ];
    for (text, words) in cases {
        let message = ask(&text).err().unwrap_or_else(|| panic!("{words}")).message;
        assert!(message.contains(words), "{message}");
    }
    assert_eq!(ask(&wide(10_000)).unwrap().points, ask(&clean).unwrap().points);
}

#[test]
fn curves_that_misled_a_parabola_get_their_shapes() {
    for (name, shape) in [("saturating.csv", Shape::Increasing), ("decay.csv", Shape::Decreasing)] {
        let fit = ask(&table(name)).unwrap();
        assert_eq!((fit.shape, fit.levels_off), (shape, true));
        assert!(fit.verdict.contains("levels off") && fit.mitchell_olds_shaw.unwrap().shape != shape);
    }
    let early = ask(&table("early-peak.csv")).unwrap();
    assert!(early.shape == Shape::Peaked && (early.peak.unwrap().at - 1.5).abs() < 0.2);
    let flat = ask_of(&table("flat.csv"), "x", "y", |_| ()).unwrap();
    assert!(flat.shape == Shape::Flat && !flat.too_few && (flat.linear.p - 0.99999).abs() < 1e-5);
    assert_warns(&ask(&table("nested.csv")).unwrap(), "share 6 values of “site”");
    // A site's name may stand only beside its first plot.
    let name_once = |(i, line): (usize, &str)| format!("{}\n", if i == 0 || i % 6 == 1 { line } else { &line[2..] });
    for text in [table("nested.csv"), table("nested.csv").lines().enumerate().map(name_once).collect()] {
        let fit = ask_of(&text, "fires", "species", |design| design.group = Some("site".into())).unwrap();
        assert_eq!((fit.shape, fit.too_few, fit.n, fit.trend.n), (Shape::Flat, true, 36, 6));
    }
}

#[test]
fn categories_are_ordered_by_their_words_or_by_the_user() {
    let text = table("categories.csv");
    let ask = |text: &str, order: &[String]| ask_of(text, "grazing", "species", |design| design.order = order.into());
    for text in
        [text.clone(), text.replace("B,low", "B,Low"), text.replace("low", "ungrazed").replace("high", "very heavy")]
    {
        let fit = ask(&text, &[]).unwrap();
        assert!(fit.shape == Shape::Peaked && fit.verdict.contains("at grazing = “medium”"), "{}", fit.verdict);
        assert_warns(&fit, " < medium < ");
    }
    let animals = text.replace("low", "sheep").replace("medium", "goats").replace("high", "cattle");
    assert!(ask(&animals, &[]).unwrap_err().message.contains("--order"));
    assert_eq!(ask(&animals, &list("sheep,goats,cattle")).unwrap().peak.unwrap().interval, [2.0, 2.0]);
    assert_eq!(ask(&animals, &list("sheep,cattle,goats")).unwrap().shape, Shape::Increasing);
    assert!(ask(&animals, &list("sheep,goats")).unwrap_err().message.contains("also holds “cattle”"));
    let classes = ask_of(&table("more-than.csv"), "fires", "species", |design| design.order = list("0,1,2,3,4,5,>5"));
    assert_eq!(classes.map(|fit| (fit.shape, fit.n)), Ok((Shape::Peaked, 9)));
}

#[test]
fn a_log_scale_is_the_analysis_of_the_logarithms() {
    let with = |x: fn(f64) -> f64| {
        let rows = [4, 8, 11, 14, 13, 12, 9, 5].into_iter().zip(0..).map(|(y, i)| format!("{},{y}\n", x(f64::from(i))));
        format!("fires,species\n{}", rows.collect::<String>())
    };
    let ask_log = |text: &str| ask_of(text, "fires", "species", |design| design.log_x = true);
    let (plain, logged) = (ask(&with(|i| i)).unwrap(), ask_log(&with(|i| 10f64.powf(i))).unwrap());
    assert!((logged.peak.unwrap().at.log10() - plain.peak.unwrap().at).abs() < 1e-9);
    assert!((logged.trend.slope - plain.trend.slope).abs() < 1e-9 && logged.points[7][0] == 1e7);
    let with_zero = ask_log(&with(|i| 2.0 * i)).unwrap();
    assert_eq!((with_zero.log_offset, with_zero.band[0][0], with_zero.n), (Some(2.0), 0.0, 8));
    assert!(ask_log(&with(|i| i - 1.0)).unwrap_err().message.contains("On line 2"));
}

#[test]
fn diversity_is_computed_from_species_in_columns_or_in_rows() {
    let clean = ask(&table("clean.csv")).unwrap();
    let wide = |text: &str, y: &str, range: &str| ask_of(text, "fires", y, |design| design.species = list(range));
    let long = |text: &str, y: &str| {
        ask_of(text, "fires", y, |design| {
            (design.species, design.plot, design.abundance) =
                (list("species_code"), list("plot"), Some("abundance".into()));
        })
    };
    let (columns, rows) = (table("wide.csv"), table("long.csv"));
    let total =
        |line: &str| line.split(',').skip(2).map(|cell| cell.parse::<u32>()).sum::<std::result::Result<u32, _>>();
    let with_totals: String = columns
        .lines()
        .map(|line| format!("{line},{}\n", total(line).map_or("all".into(), |sum| sum.to_string())))
        .collect();
    let absent_as = |mark: &str| columns.replace(",0", mark).replace(&format!("P0{mark}"), "P0,0");
    let fits = [
        wide(&columns, "richness", "sp1:sp14"),
        wide(&with_totals, "richness", "fires:"),
        wide(&format!("Counts\n{}", columns.replace("sp", "10")), "richness", "101:1014"),
        wide(&absent_as(","), "richness", "sp1:"),
        wide(&absent_as(",NA"), "richness", "sp1:"),
        wide(&columns.replace(",45,", ",+,"), "richness", "sp1:"),
        long(&rows, "richness"),
        long(&format!("{rows}P0,0,101,3\nP0,0,114,0\n"), "richness"),
    ];
    for (i, fit) in fits.into_iter().enumerate() {
        assert_eq!(fit.unwrap().points, clean.points, "{i}");
    }
    // vegan::diversity of the first plot.
    for (index, theirs) in [("Shannon", 1.239047374542), ("simpson", 0.669904035149)] {
        for fit in [wide(&columns, index, "sp1:"), long(&rows, index)] {
            assert!((fit.unwrap().points[0][1] - theirs).abs() < 1e-9, "{index}");
        }
    }
    assert_eq!(long(&format!("{rows}P8,8,,\n"), "shannon").unwrap().points[8], [8.0, 0.0]);
    assert_eq!(wide(&columns.replace(",45,", ",-9999,"), "richness", "sp1:").unwrap().left_out, [2]);
    assert!(wide(&columns.replace(",45,", ",+,"), "shannon", "sp1:").unwrap_err().message.contains("Only richness"));
    assert!(
        long(&format!("{rows}P0,3,109,1\n"), "richness").unwrap_err().message.contains("are of one plot, but differ")
    );
    assert_warns(&ask_of(&columns, "fires", "sp2", |_| ()).unwrap(), "looks like a table of species");
}

#[test]
fn thinning_keeps_every_treatment() {
    // Every other row is of one treatment, and one treatment has two plots.
    let treatment = |i: usize| if i == 7001 || i == 7003 { 9 } else { [0, 1, 0, 2][i % 4] };
    let rows: String = (0..20_000).map(|i| format!("{},{}\n", treatment(i), i * 7 % 13)).collect();
    let fit = ask(&format!("fires,species\n{rows}")).unwrap();
    let drawn = |x: f64| fit.points.iter().filter(|point| point[0] == x).count();
    assert_eq!([0.0, 1.0, 2.0, 9.0].map(drawn), [1666, 1666, 1666, 2]);
    assert_eq!(fit.n, 20_000);
}

#[test]
fn the_preview_marks_rows_that_are_left_out_wherever_they_are() {
    let rows: String =
        (0..500).map(|i| format!("{i},{}\n", if i == 300 { "NA".into() } else { (i % 7).to_string() })).collect();
    let text = format!("fires,species\n{rows}Total,1500\n");
    let preview = Table::read(text.as_bytes()).unwrap().preview(&ask(&text).unwrap().left_out, &[]);
    let marked: Vec<_> = preview.rows.iter().filter_map(|row| Some((row.line, row.left_out?))).collect();
    assert_eq!(marked, [(302, "not chosen, or lacking a value"), (502, "a total or other summary")]);
    assert!(!preview.whole && preview.rows.len() < 50);
}
