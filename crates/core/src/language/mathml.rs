//! Expressions as MathML. Names hold only letters, digits, `_` and `.`, so nothing here needs escaping.

use super::chance::Distribution;
use super::function::Function;
use super::syntax::{Expr, Loop, Shorthand, Test};
use super::tokens::GREEK;
use crate::base::words::exact;

/// Whether three letters read as a word, such as "oak", and not as a symbol with two below it, such as "Rin" or "cpp".
fn is_short_word(letters: &str) -> bool {
    let is_small = letters.len() == 3 && letters[1..].chars().all(|c| c.is_ascii_lowercase());
    is_small
        && (letters.starts_with(['A', 'E', 'I', 'O', 'U'])
            || letters.starts_with(char::is_lowercase) && letters.contains(['a', 'e', 'i', 'o', 'u']))
}

/// A name as its letter and its subscript: `mu1` is μ with 1 below, and `N1_0` is N with "1,0".
pub(crate) fn symbol(name: &str) -> (String, String) {
    let greek = GREEK.iter().find(|(_, spelt)| name.starts_with(spelt) && (name.len() <= spelt.len() + 2));
    let letters = name.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(name.len());
    let (base, rest) = match greek {
        Some((letter, spelt)) => (letter.to_string(), &name[spelt.len()..]),
        None if (1..=3).contains(&letters) && !is_short_word(&name[..letters]) => (name[..1].into(), &name[1..]),
        None => (name[..letters].into(), &name[letters..]),
    };
    if base.is_empty() || (name.contains(['_', '.']) && letters > 3) {
        return (name.into(), String::new());
    }
    (base, rest.trim_start_matches(['_', '.']).replace(['_', '.'], ","))
}

pub(crate) fn name(name: &str) -> String {
    match symbol(name) {
        (base, below) if below.is_empty() => format!("<mi>{base}</mi>"),
        (base, below) => format!("<msub><mi>{base}</mi><mtext>{below}</mtext></msub>"),
    }
}

/// A name with its subscripts, if it has any.
pub(super) fn member(stem: &str, subscripts: &[Expr]) -> String {
    if subscripts.is_empty() {
        return name(stem);
    }
    let (base, below) = symbol(stem);
    let own = if below.is_empty() { below } else { format!("<mtext>{below},</mtext>") };
    format!("<msub><mi>{base}</mi><mrow>{own}{}</mrow></msub>", list(subscripts))
}

fn is_member(expr: &Expr) -> bool {
    matches!(expr, Expr::Shorthand(shorthand) if matches!(**shorthand, Shorthand::Member { .. }))
}

/// This and the next few take the markup of what they are about.
pub(super) fn derivative(variable: &str) -> String {
    format!("<mfrac><mrow><mi>d</mi>{variable}</mrow><mrow><mi>d</mi><mi>t</mi></mrow></mfrac>")
}

/// The value of a variable one step later.
pub(super) fn next(variable: &str) -> String {
    format!("<msup>{variable}<mtext>next</mtext></msup>")
}

fn line(inner: &str) -> String {
    format!("<math displaystyle=\"true\"><mrow>{inner}</mrow></math>")
}

pub(super) fn equation(left: &str, right: &Expr) -> String {
    line(&format!("{left}<mo>=</mo>{}", markup(right)))
}

pub(super) fn draw(left: &str, distribution: Distribution, arguments: &[Expr]) -> String {
    let between = if distribution == Distribution::EqualChoice { "<mo>…</mo>" } else { "<mo>,</mo>" };
    let arguments = arguments.iter().map(markup).collect::<Vec<_>>().join(between);
    line(&format!("{left}<mo>∼</mo><mi>{}</mi>{}", distribution.name(), bracketed(&arguments)))
}

/// The last of `states` is the one that is entered.
pub(super) fn rule(states: &[String], how: &str, right: &Expr, loops: &[Loop]) -> String {
    let (left, entered) = states.split_at(states.len() - 1);
    let range = |one: &Loop| {
        let only = one.only.iter().map(|test| word("if") + &markup(test)).collect::<String>();
        format!("{}{}<mo>=</mo>{}<mo>…</mo>{}{only}", word("for"), name(&one.index), markup(&one.from), markup(&one.to))
    };
    let loops: String = loops.iter().map(range).collect();
    line(&format!("{}<mo>→</mo>{}{}{}{loops}", left.join("<mo>,</mo>"), entered[0], word(how), markup(right)))
}

/// The left side of a function's definition.
pub(super) fn function(stem: &str, subscripts: &[Expr], arguments: &[String]) -> String {
    let arguments = arguments.iter().map(Expr::name).collect();
    let (name, subscripts, place) = (stem.into(), subscripts.into(), Default::default());
    markup(&Expr::Shorthand(Box::new(Shorthand::Call { name, subscripts, arguments, place })))
}

fn word(word: &str) -> String {
    format!("<mo lspace=\"0.5em\" rspace=\"0.5em\">{word}</mo>")
}

fn list(parts: &[Expr]) -> String {
    parts.iter().map(markup).collect::<Vec<_>>().join("<mo>,</mo>")
}

fn bracketed(inner: &str) -> String {
    format!("<mrow><mo>(</mo>{inner}<mo>)</mo></mrow>")
}

fn factor(expr: &Expr) -> String {
    if matches!(expr, Expr::Sum(_) | Expr::Test(..)) { bracketed(&markup(expr)) } else { markup(expr) }
}

fn product(factors: &[&Expr]) -> String {
    match factors {
        [] => "<mn>1</mn>".into(),
        [only] => markup(only),
        _ => {
            let parts = factors.iter().enumerate().map(|(i, part)| {
                let numeric = matches!(part, Expr::Number(_) | Expr::Product(_) | Expr::Call(Function::Pow, _));
                let sign = if numeric { "<mo>·</mo>" } else { "<mo lspace=\"0.12em\" rspace=\"0\">\u{2062}</mo>" };
                format!("{}{}", if i == 0 { "" } else { sign }, factor(part))
            });
            format!("<mrow>{}</mrow>", parts.collect::<String>())
        }
    }
}

fn markup(expr: &Expr) -> String {
    match expr {
        Expr::Number(value) => format!("<mn>{}</mn>", exact(*value)),
        Expr::Name(text, _) => name(text),
        Expr::Sum(terms) => {
            let sign = |i, minus| {
                if minus {
                    "<mo>−</mo>"
                } else if i > 0 {
                    "<mo>+</mo>"
                } else {
                    ""
                }
            };
            let parts =
                terms.iter().enumerate().map(|(i, (minus, term))| format!("{}{}", sign(i, *minus), factor(term)));
            format!("<mrow>{}</mrow>", parts.collect::<String>())
        }
        Expr::Product(factors) => {
            let side = |below: bool| factors.iter().filter(|f| f.0 == below).map(|f| &f.1).collect::<Vec<_>>();
            let (top, bottom) = (product(&side(false)), side(true));
            if bottom.is_empty() { top } else { format!("<mfrac>{top}{}</mfrac>", product(&bottom)) }
        }
        Expr::Call(Function::Pow, parts) => {
            let base = markup(&parts[0]);
            let base = if matches!(parts[0], Expr::Name(..) | Expr::Number(_)) || is_member(&parts[0]) {
                base
            } else {
                bracketed(&base)
            };
            format!("<msup>{base}{}</msup>", markup(&parts[1]))
        }
        Expr::Test(test, parts) => {
            let sign = match test {
                Test::Less => "&lt;",
                Test::AtMost => "≤",
                Test::Greater => "&gt;",
                Test::AtLeast => "≥",
                Test::Equal => "=",
                Test::Unequal => "≠",
                word => word.sign(),
            };
            let sign = format!("<mo lspace=\"0.28em\" rspace=\"0.28em\">{sign}</mo>");
            let part = |part: &Expr| if matches!(part, Expr::Test(..)) { factor(part) } else { markup(part) };
            let joined = parts.iter().map(part).collect::<Vec<_>>().join(&sign);
            format!("<mrow>{}{joined}</mrow>", if *test == Test::Not { &sign } else { "" })
        }
        Expr::If(parts) => {
            let [test, then, otherwise] = parts.each_ref().map(markup);
            bracketed(&format!("{then}{}{test}<mo>,</mo>{}{otherwise}", word("if"), word("else")))
        }
        Expr::Shorthand(shorthand) => match &**shorthand {
            Shorthand::Member { name, subscripts, .. } => member(name, subscripts),
            Shorthand::Call { name, subscripts, arguments, .. } if subscripts.is_empty() && name.len() > 2 => {
                format!("<mrow><mi>{name}</mi>{}</mrow>", bracketed(&list(arguments)))
            }
            Shorthand::Call { name, subscripts, arguments, .. } => {
                format!("<mrow>{}{}</mrow>", member(name, subscripts), bracketed(&list(arguments)))
            }
            Shorthand::Fold { multiplies, body, loops } => {
                let sign = if *multiplies { "∏" } else { "∑" };
                let over = |one: &Loop| {
                    let only = one.only.iter().map(|test| format!("<mo>,</mo>{}", markup(test))).collect::<String>();
                    let from = format!("<mrow>{}<mo>=</mo>{}{only}</mrow>", name(&one.index), markup(&one.from));
                    format!("<munderover><mo>{sign}</mo>{from}{}</munderover>", markup(&one.to))
                };
                format!("<mrow>{}{}</mrow>", loops.iter().map(over).collect::<String>(), factor(body))
            }
        },
        Expr::Call(Function::Sqrt, parts) => format!("<msqrt>{}</msqrt>", markup(&parts[0])),
        Expr::Call(function, parts) => format!("<mrow><mi>{}</mi>{}</mrow>", function.name(), bracketed(&list(parts))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::parser::parse_text;

    #[test]
    fn brackets_stay_where_they_change_the_meaning() {
        let text = |source| {
            let markup = markup(&parse_text(source).unwrap());
            markup.split('<').filter_map(|part| part.split_once('>')).map(|(_, text)| text).collect::<String>()
        };
        assert_eq!(text("a - (b - c)"), "a−(b−c)");
        assert_eq!(text("2*(not a < b)"), "2\u{2062}(not(a&lt;b))");
        assert_eq!(text("(-x)^2"), "(−x)2");
        assert_eq!(text("mu1*(1 + delta)"), "μ1\u{2062}(1+δ)");
    }
}
