//! A model's expressions and words, written in R or Python.

use crate::base::words::exact;
use crate::language::file::{Equation, File};
use crate::language::function::Function;
use crate::language::graph::SWITCH_WIDTH;
use crate::language::syntax::{Dialect, Expr, Test};

/// R's console takes lines of 4,096 characters at most.
const MEMBERS_IN_A_LINE: usize = 10;

/// Every name gets a prefix, so that none can collide with a word that the language reserves.
pub(super) fn named(name: &str) -> String {
    if name.contains('.') {
        format!("dotted_{}", name.replace('_', "__").replace('.', "_d"))
    } else {
        format!("v_{name}")
    }
}

/// Always a float, since Python's integers divide and raise differently.
pub(super) fn number(value: f64) -> String {
    let text = exact(value);
    if text.contains(['.', 'e']) { text } else { text + ".0" }
}

/// A parameter's value. With NumPy's numbers, a division by 0 that a test switches off is no error.
pub(super) fn parameter_value(value: f64, python: bool) -> String {
    if python { format!("np.float64({})", number(value)) } else { number(value) }
}

/// Writes the model's expressions in R or Python.
pub(super) struct Code<'a> {
    pub python: bool,
    pub file: &'a File,
    /// The variables, and the named expressions that depend on them.
    pub varying: Vec<&'a str>,
}

impl Code<'_> {
    /// The right side of a named expression. A member of a list is looked up, and not summed over the list.
    pub fn definition(&self, definition: &Equation) -> String {
        let Some(lookup) = self.file.lookups.iter().find(|lookup| lookup.name == definition.name) else {
            return definition.right.written(self);
        };
        let lines: Vec<String> = lookup
            .members
            .chunks(MEMBERS_IN_A_LINE)
            .map(|some| some.iter().map(|one| named(one)).collect::<Vec<_>>().join(", "))
            .collect();
        let (open, close) = if self.python { ("[", "]") } else { ("c(", ")") };
        format!(
            "member_of({open}{}{close}, {} - {})",
            lines.join(",\n        "),
            named(&lookup.position()),
            lookup.first
        )
    }

    fn test(&self, test: Test, parts: &[Expr]) -> String {
        let part = |k: usize| parts[k].written(self);
        let holds = |part: &Expr| {
            if matches!(part, Expr::Test(..)) {
                part.enclosed(self)
            } else {
                self.as_number(format!("{} != 0", part.enclosed(self)))
            }
        };
        let on_variables = parts.iter().any(|part| part.mentions(|name| self.varying.contains(&name)));
        match test {
            Test::Less if on_variables => format!("below({}, {})", part(0), part(1)),
            Test::Greater if on_variables => format!("below({}, {})", part(1), part(0)),
            Test::AtLeast if on_variables => format!("(1.0 - below({}, {}))", part(0), part(1)),
            Test::AtMost if on_variables => format!("(1.0 - below({}, {}))", part(1), part(0)),
            Test::And => format!("({})", parts.iter().map(holds).collect::<Vec<_>>().join("*")),
            Test::Or => format!(
                "(1.0 - {})",
                parts.iter().map(|part| format!("(1.0 - {})", holds(part))).collect::<Vec<_>>().join("*")
            ),
            Test::Not => format!("(1.0 - {})", holds(&parts[0])),
            _ => self.as_number(format!("{} {} {}", part(0), test.sign(), part(1))),
        }
    }

    fn as_number(&self, truth: String) -> String {
        if self.python { format!("float({truth})") } else { format!("as.numeric({truth})") }
    }
}

impl Dialect for Code<'_> {
    fn word(&self, word: &str) -> String {
        match Function::named(word).filter(|_| self.file.place_of(word).is_none()) {
            Some(Function::Atan) if self.python => "np.arctan".into(),
            Some(function) if self.python && !matches!(function, Function::Min | Function::Max) => format!("np.{word}"),
            Some(_) => word.into(),
            None if word == "t" => word.into(),
            None if word == "pi" && self.file.place_of("pi").is_none() => number(std::f64::consts::PI),
            None => crate::base::words::finite(word).map_or_else(|| named(word), number),
        }
    }

    fn idiom(&self, expr: &Expr) -> Option<String> {
        let library = if self.python { "np." } else { "" };
        let is_test = |(divides, factor): &&(bool, Expr)| !divides && matches!(factor, Expr::Test(..));
        Some(match expr {
            Expr::Call(Function::Pow, parts) if self.python => {
                format!("({}**{})", parts[0].enclosed(self), parts[1].enclosed(self))
            }
            Expr::Call(Function::Mod, parts) if !self.python => {
                format!("({} %% {})", parts[0].enclosed(self), parts[1].enclosed(self))
            }
            Expr::Call(function @ (Function::GammaQuantile | Function::PoissonQuantile), parts) => {
                let name = if *function == Function::GammaQuantile { "qgamma" } else { "qpois" };
                format!("{name}({}, {})", parts[1].written(self), parts[0].written(self))
            }
            // `1 - exp(x)` would be 0 for a rare species.
            Expr::Sum(terms) => match &terms[..] {
                [(false, Expr::Number(1.0)), (true, Expr::Call(Function::Exp, power))] => {
                    format!("(-{library}expm1({}))", power[0].written(self))
                }
                _ => return None,
            },
            Expr::Call(Function::Ln, parts) => match &parts[0] {
                Expr::Sum(terms) => match &terms[..] {
                    [(false, Expr::Number(1.0)), (false, rest)] => format!("{library}log1p({})", rest.written(self)),
                    _ => return None,
                },
                _ => return None,
            },
            Expr::Product(factors) => {
                let k = factors.iter().position(|factor| is_test(&factor))?;
                let mut rest = factors.clone();
                let (_, test) = std::mem::replace(&mut rest[k], (false, Expr::Number(1.0)));
                format!("choose_by({}, {}, 0.0)", test.written(self), Expr::Product(rest).written(self))
            }
            Expr::Test(test, parts) => self.test(*test, parts),
            Expr::If(parts) => {
                let test = self.test(Test::And, &parts[..1]);
                format!("choose_by({test}, {}, {})", parts[1].written(self), parts[2].written(self))
            }
            _ => return None,
        })
    }
}

/// The functions that `code` calls and the language lacks.
pub(super) fn helpers(code: &str, python: bool) -> String {
    let width = number(SWITCH_WIDTH);
    let why =
        "# 1 if a is below b. The change takes a sliver of their size, so that a solver can follow a threshold.\n";
    let below = if python {
        format!(
            "{why}def below(a, b):\n    u = min((b - a) / ({width} * (abs(a) + abs(b))), 1.0) if a < b else 0.0\n    return u * u * (3.0 - 2.0 * u)\n\n\n"
        )
    } else {
        format!(
            "{why}below <- function(a, b) {{\n  u <- if (a < b) min((b - a) / ({width} * (abs(a) + abs(b))), 1) else 0\n  u * u * (3 - 2 * u)\n}}\n\n"
        )
    };
    let choose = if python {
        "def choose_by(test, a, b):\n    return a if test == 1 else b if test == 0 else test * a + (1 - test) * b\n\n\n"
    } else {
        "choose_by <- function(test, a, b) if (test == 1) a else if (test == 0) b else test * a + (1 - test) * b\n\n"
    };
    let member = if python {
        "def member_of(members, offset):\n    return members[int(offset)] if 0 <= offset < len(members) and offset % 1 == 0 else np.nan\n\n\n"
    } else {
        "member_of <- function(members, offset) if (offset %in% (seq_along(members) - 1)) members[offset + 1] else NaN\n\n"
    };
    // R has these two.
    let gamma =
        "def qgamma(chance, shape):\n    from scipy.stats import gamma\n    return gamma.ppf(chance, shape)\n\n\n";
    let poisson = "def qpois(chance, mean):\n    from scipy.stats import poisson\n    return poisson.ppf(chance, mean) if mean > 0 else np.float64(0)\n\n\n";
    let [gamma, poisson] = [gamma, poisson].map(|text| if python { text } else { "" });
    [
        ("below(", below.as_str()),
        ("choose_by(", choose),
        ("member_of(", member),
        ("qgamma(", gamma),
        ("qpois(", poisson),
    ]
    .into_iter()
    .filter(|(call, _)| code.contains(call))
    .map(|(_, text)| text)
    .collect()
}

/// A user's words as a comment. Some characters end a line for one reader and not another, so only plain ones stay.
pub(super) fn comment(text: &str) -> String {
    let plain: String =
        text.chars().map(|c| if c.is_alphanumeric() || c.is_ascii_graphic() { c } else { ' ' }).collect();
    format!("# {}", plain.replace('\\', "/").trim())
}

/// Fills each `@SLOT@` of a template, in one pass, so that nothing that a user wrote is read as a slot.
pub(super) fn filled(template: &str, parts: &[(&str, String)]) -> String {
    template
        .split('@')
        .map(|piece| parts.iter().find(|(slot, _)| *slot == piece).map_or(piece, |(_, text)| text))
        .collect()
}
