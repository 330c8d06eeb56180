use crate::*;
use windthrow_core::{Scenario, library};
use windthrow_plot::{Look, Theme};

const LINKS: [&str; 7] = [
    "model=miller&sweep=F:0:1:12,I:0:1:9",
    "model=roxburgh-between&view=run&until=50&seed=7",
    "model=roxburgh-within&sweep=interval:20:50:4&until=300&replicates=5",
    "model=roxburgh-between&sweep=interval:2:40:10,extent:0:0.6:10&side=16&until=100&replicates=auto",
    "model=wootton-8&view=phase",
    "model=miller&view=mechanisms",
    "model=caswell-predator",
];

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    for link in LINKS.into_iter().chain(["model=wootton-episodic", "model=wootton-7&view=sweep"]) {
        assert!(windthrow(&["run", link, "--threads", "1"]) == windthrow(&["run", link, "--threads", "5"]), "{link}");
    }
}

#[test]
fn every_file_carries_its_link_and_pandas_and_r_read_the_csv() {
    let folder = tempfile::tempdir().unwrap();
    let mut expected = String::new();
    for (i, link) in LINKS.into_iter().enumerate() {
        let [csv, svg, png] = ["csv", "svg", "png"].map(|format| windthrow(&["run", link, "--format", format]));
        let written = result(link)["link"].as_str().unwrap().to_string();
        assert!(String::from_utf8(svg).unwrap().contains(&written.replace('&', "&amp;")));
        assert!(png.starts_with(b"\x89PNG") && png.windows(written.len()).any(|bytes| bytes == written.as_bytes()));
        expected += &format!("{} {written}\n", csv.iter().filter(|&&byte| byte == b'\n').count() - 1);
        std::fs::write(folder.path().join(format!("{i}.csv")), csv).unwrap();
    }
    let pandas = "import pandas\nfor i in range(7):\n t = pandas.read_csv(f'{i}.csv'); assert t.iloc[:, -2].dtype.kind in 'fi'; print(len(t), t.link[0])";
    let r = "for (i in 0:6) { t <- read.csv(paste0(i, '.csv')); stopifnot(is.numeric(t[[ncol(t) - 1]])); cat(nrow(t), ' ', t$link[1], '\\n', sep = '') }";
    for reader in [python().args(["-c", pandas]), Command::new("Rscript").args(["-e", r])] {
        assert_eq!(String::from_utf8(succeed(reader.current_dir(folder.path()))).unwrap(), expected);
    }
}

#[test]
fn labels_stay_text_in_svg_and_csv() {
    let text = "title: </title><script>alert(1)</script>\ndN/dt = N*(1 - N - m) \"=SUM(A1) <b>&\"\nm = 0.1";
    let report = Scenario::read_with_model("view=phase", text).unwrap().compute();
    let drawing = windthrow_plot::draw(&report, Some("web"), &Look::new(900.0, Theme::Light), true).unwrap();
    let svg = drawing.svg("#a&b");
    assert!(svg.contains("&lt;script&gt;") && !svg.contains("<script") && !svg.contains("<b>"));
    assert!(resvg::usvg::Tree::from_str(&svg, &Default::default()).is_ok());
    assert!(drawing.table.csv("").contains("\"'=SUM(A1) <b>&\""));
}

#[test]
fn every_panel_of_the_gallery_draws() {
    for panel in library::gallery().iter().flat_map(|exhibit| &exhibit.panels) {
        let scenario = Scenario::read(panel.link).unwrap_or_else(|error| panic!("{}: {error}", panel.link));
        let report = scenario.with(&[("replicates", "1")]).unwrap().compute();
        for width in [300.0, 560.0] {
            assert!(
                windthrow_plot::draw(&report, None, &Look::new(width, Theme::Dark), false).unwrap().is_sound(),
                "{}",
                panel.link
            );
        }
    }
}

#[test]
fn a_model_file_runs_in_any_encoding() {
    let folder = tempfile::tempdir().unwrap();
    let text = "\u{feff}dN/dt = r·N×(1 − N/K)\r\nr = 1\r\nK = 3\r\n";
    for bytes in [text.as_bytes().to_vec(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        let file = folder.path().join("my.model");
        std::fs::write(&file, bytes).unwrap();
        let outcome: Value =
            serde_json::from_slice(&windthrow(&["run", "K=5", "--model-file", file.to_str().unwrap()])).unwrap();
        assert!(agrees(&outcome["state"]["N"], &5.into(), 1e-12));
        assert_eq!(result(outcome["link"].as_str().unwrap()), outcome);
    }
}

/// What a command that must succeed says on standard error.
fn warnings(folder: &Path, command: &str) -> String {
    String::from_utf8(succeed(&mut shell(folder, &format!("windthrow {command} 2>&1")))).unwrap()
}

#[test]
fn a_file_name_that_promises_another_format_gets_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let run = |options: &str| warnings(folder.path(), &format!("run 'model=miller&sweep=F:0:1:4' {options}"));
    for (options, words) in [
        ("--output map.png", "warning: map.png will hold JSON, whatever its name says. Use --format png."),
        ("--output MAP.CSV", "Use --format csv."),
        ("--output map.svg --format csv", "will hold CSV"),
        ("--output map.pdf --format svg", "--format takes json, csv, svg or png."),
        ("--output part.csv --shard 1/1", "part.csv will hold JSON"),
    ] {
        let said = run(options);
        assert!(said.contains(words), "{options}: {said}");
    }
    assert!(warnings(folder.path(), "merge part.csv --output whole.csv").contains("Use --format csv."));
    assert!(std::fs::read(folder.path().join("map.png")).unwrap().starts_with(b"{"));
    for options in ["--output map.json", "--output map", "--output map.txt --format csv", "-o map.png --format png"] {
        assert_eq!(run(options), "", "{options}");
    }
}

#[test]
fn a_png_takes_letters_that_its_own_font_lacks_from_the_system() {
    let folder = tempfile::tempdir().unwrap();
    let draw = |label: &str| {
        std::fs::write(folder.path().join("my.model"), format!("dN/dt = r*N*(1 - N) \"{label}\"\nr = 1")).unwrap();
        let said = warnings(folder.path(), "run view=run --model-file my.model --format png --output my.png");
        let pixels = resvg::tiny_skia::Pixmap::load_png(folder.path().join("my.png")).unwrap();
        (pixels, said)
    };
    let [(forest, of_forest), (meadow, of_meadow)] = ["森林", "草原"].map(draw);
    assert_eq!([of_forest, of_meadow], ["", ""]);
    assert!(forest != meadow, "both labels are two boxes");
    // Unicode has given this number to no letter.
    assert!(draw("\u{50000}").1.contains("U+50000"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_command_that_is_killed_while_it_writes_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    // The system kills it as its file passes one block.
    let script = "ulimit -c 0 -f 1; exec windthrow run 'model=miller&sweep=F:0:1:99' --output curve.json";
    assert_eq!(shell(folder.path(), script).status().unwrap().code(), None);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}
