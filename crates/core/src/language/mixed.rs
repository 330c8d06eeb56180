//! Texts that mix our lines with some from R, Python or XPPAUT, which released links and files may hold. A whole program
//! goes to `import` and never comes here. Nothing here touches a text that could run without it.

use super::function::Function;
use super::parameter::OPTIONS;
use super::statements::Statement;
use super::tokens::{Placed, Token, bracketed, listed, outermost};
use crate::base::{Error, Place, Result, words};
use std::collections::BTreeSet;

/// What begins a line of the program round the equations, and what such a line calls.
const OPENINGS: [&str; 17] = [
    "library", "require", "import", "from", "def", "return", "with", "list", "plot", "matplot", "lines", "legend",
    "print", "head", "plt", "done", "end",
];
const CALLS: [&str; 11] = [
    "ode",
    "lsoda",
    "seq",
    "solve_ivp",
    "odeint",
    "np.linspace",
    "np.arange",
    "as.data.frame",
    "data.frame",
    "function",
    "deSolve::ode",
];
/// Options of a solver that change what is solved.
const DECISIVE: [&str; 4] = ["events=", "method=iteration", "meth=d", "method=d"];
/// More skipped lines than this are counted and not listed.
const MOST_LISTED: usize = 8;

/// Picks out the lines that are a program's, and no part of its model.
pub(super) struct Code<'a> {
    /// The names that begin a line with `=` or `<-`. They are the model's own.
    assigned: BTreeSet<&'a str>,
    skipped: Vec<usize>,
    /// The brackets that the last skipped line left open.
    open: i32,
    /// XPPAUT's `total`.
    pub until: Option<(String, Place)>,
}

fn first_word(line: &str) -> (&str, &str) {
    let line = line.trim_start();
    let (word, rest) = line.split_at(line.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(line.len()));
    (word, rest.trim_start())
}

/// The name and the right side of `name = …` or `name <- …`.
fn assignment(line: &str) -> Option<(&str, &str)> {
    let (word, rest) = first_word(line);
    Some((word, rest.strip_prefix("<-").or(rest.strip_prefix('='))?.trim_start()))
}

impl<'a> Code<'a> {
    pub fn new(text: &'a str) -> Self {
        let assigned = text.lines().filter_map(assignment).map(|(name, _)| name).collect();
        Self { assigned, skipped: Vec::new(), open: 0, until: None }
    }

    /// Whether the right side of an assignment calls on a program, or begins a function of several lines.
    fn is_call(&self, right: &str) -> bool {
        let Some((called, rest)) = right.split_once('(') else { return false };
        let has_formula = rest.split_once(')').is_some_and(|(_, body)| !["", "{"].contains(&body.trim()));
        CALLS.contains(&called.trim())
            && !self.assigned.contains(called.trim())
            && !(called == "function" && has_formula)
    }

    fn is_program(&self, line: &str) -> bool {
        let (word, rest) = first_word(line);
        let packed = rest.replace(' ', "");
        // A variable or a state may have one of these words as its name.
        let is_ours =
            ["'", "~", ",", ":", "->", "(0)=", "[0]=", "(t+1)="].iter().any(|start| packed.starts_with(start))
                || packed.starts_with('[') && packed.contains(['=', '>']);
        match assignment(line) {
            Some((_, right)) => self.is_call(right),
            None if OPENINGS.contains(&word) => !self.assigned.contains(word) && !is_ours,
            None => !line.is_empty() && line.chars().all(|c| "{}); ".contains(c)),
        }
    }

    /// Whether to pass over a line. One that the statement before it is waiting for is never passed over.
    pub fn skips(&mut self, line: &str, number: usize, is_awaited: impl Fn() -> bool) -> Result<bool> {
        let is_skipped = self.passes_over(line, number, is_awaited);
        let packed = line.to_lowercase().replace([' ', '\'', '"'], "");
        let has_maths = ["return", "list"].contains(&first_word(line).0) && line.contains(['+', '-', '*', '/', '^']);
        if is_skipped && (has_maths || DECISIVE.iter().any(|option| packed.contains(option))) {
            let advice = "This line changes the model, and a text that mixes two languages cannot be translated. Paste the program by itself, or write it all in our form.";
            return Err(Error::at(Place { line: number, column: 1 }, advice));
        }
        Ok(is_skipped)
    }

    fn passes_over(&mut self, line: &str, number: usize, is_awaited: impl Fn() -> bool) -> bool {
        if let Some(options) = line.strip_prefix('@') {
            let options = options.to_lowercase().replace(" =", "=").replace("= ", "=");
            let total = options.split([',', ' ']).find_map(|option| option.strip_prefix("total="));
            self.until = total.map(|total| (total.into(), Place { line: number, column: 1 })).or(self.until.take());
            return true;
        }
        if self.open <= 0 && (!self.is_program(line) || is_awaited()) {
            return false;
        }
        let count = |signs: [char; 2]| line.matches(signs).count() as i32;
        // The body of a function holds the equations.
        self.open = if line.ends_with('{') { 0 } else { self.open.max(0) + count(['(', '[']) - count([')', ']']) };
        if line.contains(char::is_alphanumeric) && !["done", "end"].contains(&line) {
            self.skipped.push(number);
        }
        true
    }

    pub fn warning(&self) -> Option<String> {
        let numbers: Vec<String> = self.skipped.iter().map(usize::to_string).collect();
        let which = match numbers.len() {
            0 => return None,
            1 => format!("Line {} is", numbers[0]),
            2..=MOST_LISTED => format!("Lines {} are", words::listed(&numbers)),
            count => format!("{count} lines are"),
        };
        Some(format!("{which} skipped, as code that is not part of the equations."))
    }
}

/// What `tokens` hold after `name = c(`, `list(` or `dict(`.
fn list_of(tokens: &[Placed]) -> Option<&[Placed]> {
    use Token::{Name, Sign};
    match tokens {
        [(Name(_), _), (Sign('='), _), (Name(word), _), (Sign('('), _), ..]
            if ["c", "list", "dict"].contains(&word.as_str()) =>
        {
            Some(&tokens[3..])
        }
        _ => None,
    }
}

/// Whether it is, or may become, `parms <- c(r = 1, K = 10)`.
pub(super) fn is_named_list(tokens: &[Placed]) -> bool {
    matches!(list_of(tokens), Some([_] | [_, (Token::Name(_), _), (Token::Sign('='), _), ..]))
}

/// The values in `c(r = 1, K = 10)` and `a, b = 1, 2`, each as a statement.
pub(super) fn unpacked(statement: Statement) -> Vec<Statement> {
    use Token::{Name, Sign};
    let tokens = &statement.tokens;
    let Some(equals) = outermost(tokens).find(|&i| tokens[i].0 == Sign('=')) else { return vec![statement] };
    let (left, right) = (listed(&tokens[..equals]), &tokens[equals + 1..]);
    let items = list_of(tokens).and_then(bracketed).filter(|(_, rest)| rest.is_empty());
    let items: Vec<&[Placed]> = items.map(|(inside, _)| listed(inside)).unwrap_or_default();
    let items = || items.iter().filter(|item| !item.is_empty());
    let assigned = |left: &[Placed], right: &[Placed]| statement.with([left, &tokens[equals..=equals], right].concat());
    if is_named_list(tokens) && items().count() > 0 {
        items().map(|item| statement.with(item.to_vec())).collect()
    } else if left.len() > 1 && left.iter().all(|name| matches!(name, [(Name(_), _)])) {
        match listed(right) {
            values if values.len() == left.len() => {
                left.iter().zip(values).map(|(name, value)| assigned(name, value)).collect()
            }
            // `N, P = y` only gives the variables their names.
            _ if matches!(right, [(Name(_), _)]) => Vec::new(),
            _ => vec![statement.clone()],
        }
    } else {
        vec![statement.clone()]
    }
}

/// Rewrites XPPAUT's `par`, `init` and `aux`, and R's `f <- function(x) …`. Says whether it changed anything.
fn translate_words(tokens: &mut Vec<Placed>, has_function: bool) -> bool {
    use Token::{Name, Sign};
    match &mut tokens[..] {
        [(Name(word), _), (Name(name), _), (Sign('='), _), ..] => match word.to_lowercase().as_str() {
            "par" | "param" | "params" | "parameter" | "parameters" | "p" | "number" | "const" => {
                drop(tokens.remove(0))
            }
            "init" | "initial" | "i" => {
                *name += "_0";
                tokens.remove(0);
            }
            "aux" => *word = "output".into(),
            _ => return false,
        },
        [(Sign('!'), _), (Name(_), _), (Sign('='), _), ..] => drop(tokens.remove(0)),
        [(Name(_), _), (Sign('='), _), (Name(word), _), (Sign('('), _), ..] if word == "function" && !has_function => {
            let Some(length) = bracketed(&tokens[3..]).map(|(inside, _)| inside.len() + 2) else { return false };
            tokens.remove(2);
            tokens[1..length + 2].rotate_left(1);
        }
        _ => return false,
    }
    true
}

/// The name that a statement gives a value to, and the tokens of that value.
fn valued(tokens: &[Placed]) -> Option<(&str, &[Placed])> {
    let ((Token::Name(name), _), rest) = tokens.split_first()? else { return None };
    let rest = if matches!(rest.first(), Some((Token::Sign('['), _))) { bracketed(rest)?.1 } else { rest };
    matches!(rest.first(), Some((Token::Sign('='), _))).then(|| (name.as_str(), &rest[1..]))
}

/// Whether it moves a variable in a way of our own.
fn is_native(tokens: &[Placed]) -> bool {
    let left = || tokens.iter().map(|(token, _)| token).take_while(|token| **token != Token::Sign('='));
    let has_word = |word: &str| left().any(|token| matches!(token, Token::Name(name) if name == word));
    left().any(|token| matches!(token, Token::Sign('/' | '\'' | '→')))
        || has_word("t") && left().any(|token| *token == Token::Sign('+'))
        || has_word("next") && left().count() > 1
}

fn names_in(tokens: &[Placed]) -> impl Iterator<Item = &str> {
    tokens.iter().filter_map(|(token, _)| if let Token::Name(name) = token { Some(name.as_str()) } else { None })
}

/// The variables whose rates are written `dN = …` or `dNdt = …`, each with the name on that line.
fn loose_rates(statements: &[Statement]) -> Vec<(String, String)> {
    let values: Vec<(&str, &[Placed])> = statements.iter().filter_map(|one| valued(&one.tokens)).collect();
    let natives: Vec<&[Placed]> = statements.iter().map(|one| &one.tokens[..]).filter(|one| is_native(one)).collect();
    let used: BTreeSet<&str> = values.iter().flat_map(|(_, right)| names_in(right)).collect();
    let all: BTreeSet<&str> = statements.iter().flat_map(|one| names_in(&one.tokens)).collect();
    let is_start = |tokens: &[Placed]| matches!(tokens, [_, (Token::Sign('('), _), (Token::Number(_), _), ..]);
    let heads =
        statements.iter().filter(|one| !is_start(&one.tokens)).map(|one| &one.tokens[..one.tokens.len().min(2)]);
    let declared: BTreeSet<&str> = heads.flat_map(names_in).collect();
    let rate = |&(name, right): &(&str, &[Placed])| {
        let stem = name.strip_prefix('d')?;
        let per_time = ["_dt", ".dt", "dt"].iter().find_map(|ending| stem.strip_suffix(ending));
        let variable = per_time.unwrap_or(stem).trim_start_matches(['_', '.']);
        variable.starts_with(char::is_alphabetic).then_some(())?;
        let is_rate = if natives.is_empty() {
            let is_known = all.contains(variable) || all.contains(format!("{variable}_0").as_str());
            let looks_like_variable = variable.len() == 1 || variable.starts_with(char::is_uppercase);
            let is_formula = names_in(right).any(|inner| !OPTIONS.contains(&inner));
            // `dN` is often a death rate, which other lines use.
            let is_coefficient = used.contains(name) && !names_in(right).any(|inner| inner == variable);
            name != "dt" && (per_time.is_some() || (is_known || looks_like_variable && is_formula) && !is_coefficient)
        } else {
            // Beside rates of our own it is a named expression, unless its variable would be left with no meaning.
            all.contains(variable)
                && !["t", "pi"].contains(&variable)
                && Function::named(variable).is_none()
                && per_time.is_some()
                && !declared.contains(variable)
                && !declared.contains(format!("d{variable}").as_str())
        };
        is_rate.then(|| (variable.to_string(), name.to_string()))
    };
    values.iter().filter_map(rate).collect()
}

/// Rewrites the statements in our own language. Says whether it changed any.
pub(super) fn translate(statements: &mut Vec<Statement>) -> bool {
    use Token::{Name, Number, Sign};
    let has_function = statements.iter().any(|one| matches!(valued(&one.tokens), Some(("function", _))));
    let mut changed = false;
    for statement in statements.iter_mut() {
        changed |= translate_words(&mut statement.tokens, has_function);
    }
    let rates = loose_rates(statements);
    let is_variable = |name: &str| rates.iter().any(|(variable, _)| variable == name);
    // `N <- y[1]` only gives a variable its name.
    statements.retain(|one| {
        !matches!(valued(&one.tokens), Some((name, [(Name(_), _), (Sign('['), _), (Number(_), _), (Sign(')'), _)])) if is_variable(name))
    });
    for Statement { tokens, .. } in statements.iter_mut() {
        let Some((name, right)) = valued(tokens) else { continue };
        let (equals, place) = (tokens.len() - right.len() - 1, tokens[0].1);
        let inserted = if let Some((variable, _)) = rates.iter().find(|(_, own)| own == name) {
            tokens[0].0 = Name(variable.clone());
            vec![Sign('\'')]
        } else if is_variable(name) {
            vec![Sign('('), Number(0.0), Sign(')')]
        } else {
            continue;
        };
        tokens.splice(equals..equals, inserted.into_iter().map(|token| (token, place)));
    }
    changed || !rates.is_empty()
}
