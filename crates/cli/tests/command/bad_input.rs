use crate::*;
use windthrow_core::{Model, Scenario};

#[test]
fn bad_links_are_refused_with_their_cause() {
    let cases = [
        ("model=millar", "The nearest is miller"),
        ("model=roxburgh-between&intervall=3", "The nearest is interval"),
        ("model=miller&F=NaN", "F must be a finite number"),
        ("model=miller&F=1e999", "F must be a finite number"),
        ("model=miller&F=1.5", "nearest valid value is 1"),
        ("model=miller&F=0.1&F=0.2", "set twice"),
        ("model=miller&replicates=atuo", "a number or auto"),
        ("model=miller&replicates=-3", "replicates=-3 is out of range"),
        ("model=miller&sweep=F:0:1:-5", "whole number, 1 or more"),
        ("model=miller&sweep=F:0:1:9:log", "above 0"),
        ("model=miller&sweep=F:0:1", "cut off"),
        ("model=miller&F=", "cut off"),
        ("version=1&mod", "cut off"),
        ("model=custom&source=eNpLSdIH", "cut off"),
        ("version=2&model=miller", "newer windthrow"),
        ("model=miller&view=phase", "has no phase view"),
        ("model=miller&preset=calm", "The choices are default, intense"),
        ("model=roxburgh-between&interval=2.5", "a whole number"),
        ("model=roxburgh-between&timing=often", "regular or random"),
        ("model=caswell-tolerance&x2_0=0.7&x3_0=0.6", "sum to 1.3"),
        ("model=shurin-keystone&sweep=N1_0:0:1:5", "At a corner of the sweep"),
        ("model=miller&view=run&until=10&burn-in=10", "nothing to average"),
    ];
    for (link, words) in cases {
        let message = refusal(&["run", link]);
        assert!(message.contains(words), "{link}: {message}");
    }
    assert!(refusal(&["run", "model=miller", "--output", "no/such/folder/x.json"]).contains("Cannot write"));
    assert!(refusal(&["models", "wooton-1"]).contains("The nearest is wootton-1"));
}

#[test]
fn mangled_links_give_the_same_scenario() {
    let keys = "model=miller&sweep=F:0:1:8,I:0:1:8&G1=0.5";
    let mangled = [
        format!("https://example.org/a/index.html#{keys}"),
        format!("https://example.org/?{keys}"),
        format!("https://example.org/?id=7&forcedownload=0#{keys}"),
        format!("https://example.org/%23{keys}"),
        format!("  <https://example.org/#{keys}>\n"),
        format!("(https://example.org/#{keys})."),
        format!("https://example.org/?utm_source=x#{keys}&fbclid=a-b&gclid=1"),
        format!("#{keys}?utm_medium=mail"),
        keys.replace('&', "&amp;"),
        keys.replace('&', "&amp;amp;"),
        keys.replace(':', "%3A").replace(',', "%2c"),
        keys.replace(':', "%253A").replace('=', "%3D").replace('&', "%26"),
        keys.to_uppercase(),
        keys.to_lowercase(),
    ];
    for link in mangled {
        assert_eq!(
            Scenario::read(&link).map(|scenario| scenario.link()),
            Ok(Scenario::read(keys).unwrap().link()),
            "{link}"
        );
    }
    let cased = Scenario::read_with_model("k=2&K=3", "dN/dt = k*N*(1 - N/K)\nk = 1\nK = 1").unwrap();
    assert_eq!((cased.value("k"), cased.value("K")), (Some(2.0), Some(3.0)));
}

#[test]
fn each_limit_holds_from_both_sides() {
    let link = |text: String| Scenario::read(&text).map(drop);
    let model = |text: String| Model::from_text(&text).map(drop);
    type Attempt<'a> = &'a dyn Fn(usize) -> windthrow_core::Result<()>;
    let limits: [(Attempt, usize, &str); 8] = [
        (&|n| link(format!("model=roxburgh-between&side={n}")), 2048, "2,048"),
        (&|n| link(format!("model=caswell-network&side={n}")), 2048, "2,048"),
        (&|n| link(format!("model=miller&sweep=F:0:1:{n}")), 100_000_000, "100,000,000"),
        (&|n| link(format!("model=miller&until={n}")), 1_000_000_000, "1,000,000,000"),
        (&|n| link(format!("model=miller{}", "&".repeat(n - 12))), 65_536, "64 kB"),
        (&|n| model(format!("dx/dt = 1\n{}", "#".repeat(n - 10))), 65_536, "64 kB"),
        (&|n| model((0..n).map(|i| format!("dx{i}/dt = -x{i}\n")).collect()), 64, "64 variables"),
        (&|n| model(format!("dx/dt = {}x{}", "(".repeat(n), ")".repeat(n))), 64, "limit is 64"),
    ];
    for (read, limit, words) in limits {
        assert_eq!(read(limit), Ok(()), "{words}");
        assert!(read(limit + 1).unwrap_err().message.contains(words), "{words}");
    }
}

#[test]
fn the_limit_on_a_model_text_holds_after_decompression() {
    let script = "import base64, zlib; print(base64.urlsafe_b64encode(zlib.compress(b'dx/dt=1' + b' ' * 20_000_000, 9)).decode())";
    let bomb = String::from_utf8(succeed(python().args(["-c", script]))).unwrap();
    assert!(refusal(&["run", &format!("source={}", bomb.trim())]).contains("over the limit of 64 kB"));
}
