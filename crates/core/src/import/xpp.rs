//! XPPAUT's files, read by its own rules: names have no case, and its operators bind in an order of their own.

use super::lexer::{Cursor, Token};
use super::model::{Found, Variable};
use super::symbols::{Role, Symbols, TIME, added, chosen, multiplied, negated, of_one, reference, referent};
use super::{Fate, Problem, Reading, Source};
use crate::base::limits;
use crate::base::words::{finite, quoted};
use crate::language::function::Function;
use crate::language::syntax::{Expr, Test};
use std::collections::BTreeMap;

const USUAL_TOTAL: f64 = 20.0;
/// The tokens that may be read in all, with each use of a function written out.
const MOST_TOKENS: usize = 200_000;
const MOST_DEPTH: usize = 200;
/// XPPAUT knows a keyword by its first letters.
const REFUSED: [(&str, &str); 8] = [
    ("g", "A global flag is not translated. For regular events, write pulse_interval = 10 and pulse_x = 0.5."),
    ("w", "Noise in continuous time is not supported. Write steps, with a line such as E ~ normal(0, 1)."),
    ("t", "A table is not translated. Write a list, such as rain = c(1, 2, 3)."),
    ("m", "A Markov variable is not translated. Write steps, with a line such as k ~ choice(0.2, 0.8)."),
    ("v", "Integral equations are not supported."),
    ("sp", "A special function is not translated. Write sum(… for j in 1..n)."),
    ("so", "Algebraic equations are not supported. Solve for the variable, and write its formula."),
    ("e", "A library of compiled code is not translated. Write its equations out."),
];

#[derive(Default)]
struct Declared {
    /// Each with its right side and its line.
    motions: Vec<(String, String, usize)>,
    fixed: Vec<(String, String, usize)>,
    outputs: Vec<(String, String, usize)>,
    parameters: Vec<(String, f64, usize)>,
    starts: Vec<(String, f64, usize)>,
    /// With their arguments, body and line.
    functions: BTreeMap<String, (Vec<String>, String, usize)>,
    options: BTreeMap<String, String>,
    is_map: bool,
}

/// The names and values in `a=1, b = 2 c=3`.
fn pairs(text: &str) -> Vec<(String, String)> {
    let packed = text.split('=').map(str::trim).collect::<Vec<_>>().join("=");
    let pair = |item: &str| {
        item.split_once('=').map_or((item.into(), "0".into()), |(name, value)| (name.into(), value.into()))
    };
    packed.split([',', ' ', '\t']).filter(|item| !item.is_empty()).map(pair).collect()
}

fn number(name: String, value: &str, line: usize) -> Result<(String, f64, usize), Problem> {
    let advice =
        || Problem::new(line, format!("XPPAUT reads only a plain number here, so write {} as one.", quoted(value)));
    Ok((name, finite(value).ok_or_else(advice)?, line))
}

impl Declared {
    fn read_keyword(&mut self, word: &str, rest: &str, line: usize) -> Result<Fate, Problem> {
        let numbers =
            || pairs(rest).into_iter().map(|(name, value)| number(name, &value, line)).collect::<Result<Vec<_>, _>>();
        if let Some((_, advice)) = REFUSED.iter().find(|(start, _)| word.starts_with(start)) {
            return Err(Problem::new(line, *advice));
        }
        match (word.as_bytes()[0].to_ascii_lowercase(), rest.split_once('=')) {
            (b'p' | b'n', _) => self.parameters.extend(numbers()?),
            (b'i', _) => self.starts.extend(numbers()?),
            (b'a', Some((name, right))) => self.outputs.push((name.trim().into(), right.into(), line)),
            _ if ["b", "se", "on"].iter().any(|start| word.starts_with(start)) => {
                return Ok(Fate::Harmless("It is not used in a plain run"));
            }
            _ => {
                return Err(Problem::new(
                    line,
                    format!("{} is not translated. Remove it, if the model does not need it.", quoted(word)),
                ));
            }
        }
        Ok(Fate::Translated)
    }

    fn read(&mut self, text: &str, line: usize) -> Result<Fate, Problem> {
        let (word, rest) = text.split_once([' ', '\t']).map_or((text, ""), |(word, rest)| (word, rest.trim()));
        if let Some(options) = text.strip_prefix('@') {
            self.options.extend(pairs(&options.to_lowercase()));
            return Ok(Fate::Translated);
        } else if word.chars().all(|c| c.is_ascii_alphabetic()) && !rest.starts_with(['=', '(', '\'', '/']) {
            return self.read_keyword(&word.to_lowercase(), rest, line);
        }
        let misread =
            || Problem::new(line, "This line is not translated. Write x'=… for a rate, or par a=1 for a value.");
        let (left, right) = text.split_once('=').ok_or_else(misread)?;
        let left: String = left.split_whitespace().collect();
        let lower = left.to_ascii_lowercase();
        let before = |ending: &str| lower.ends_with(ending).then(|| left[..left.len() - ending.len()].to_string());
        let derivative = before("/dt").filter(|_| lower.starts_with('d')).map(|top| top[1..].to_string());
        self.is_map |= lower.ends_with("(t+1)");
        if let Some(name) = before("'").or(derivative).or(before("(t+1)")) {
            self.motions.push((name, right.into(), line));
        } else if let Some(name) = before("(0)") {
            self.starts.push(number(name, right.trim(), line)?);
        } else if let Some((name, arguments)) = before(")")
            .as_deref()
            .and_then(|head| head.split_once('('))
            .filter(|(_, inside)| !inside.eq_ignore_ascii_case("t"))
        {
            let arguments = arguments.to_lowercase().split(',').map(String::from).collect();
            self.functions.insert(name.to_lowercase(), (arguments, right.into(), line));
        } else if left.starts_with(|c: char| c.is_alphabetic() || c == '!') && !left.contains('(') {
            self.fixed.push((left, right.into(), line));
        } else {
            return Err(misread());
        }
        Ok(Fate::Translated)
    }
}

struct Reader<'a> {
    declared: &'a Declared,
    symbols: Symbols,
    /// By their names in small letters. A function's arguments come last.
    names: Vec<(String, Expr)>,
    tokens: usize,
    nesting: usize,
}

impl Reader<'_> {
    fn whole(&mut self, text: &str, line: usize) -> Result<Expr, Problem> {
        let mut cursor = Cursor::new(&text.to_lowercase(), Source::Xppaut, line)?;
        let expr = self.operation(&mut cursor, 0)?;
        if *cursor.ahead(0) == Token::Newline { Ok(expr) } else { Err(cursor.unexpected()) }
    }

    /// Every operator groups to the left. A comparison binds as tightly as a power, `&` as a product and `|` as a sum.
    fn operation(&mut self, cursor: &mut Cursor, level: u8) -> Result<Expr, Problem> {
        if level == 3 {
            return self.operand(cursor);
        }
        let signs: &[&str] = [&["+", "-", "|"][..], &["*", "/", "&"], &["^", "**", "<", ">", "<=", ">=", "==", "!="]]
            [usize::from(level)];
        let mut left = self.operation(cursor, level + 1)?;
        while let Some(&sign) = signs.iter().find(|sign| cursor.take(sign)) {
            let right = self.operation(cursor, level + 1)?;
            left = match sign {
                "+" | "-" => added(left, sign == "-", right),
                "*" | "/" => multiplied(left, sign == "/", right),
                "^" | "**" => Expr::Call(Function::Pow, vec![left, right]),
                _ => Expr::Test(
                    Test::comparison(sign).unwrap_or(if sign == "&" { Test::And } else { Test::Or }),
                    vec![left, right],
                ),
            };
            self.spend(0, left.depth(), cursor.line())?;
        }
        Ok(left)
    }

    fn spend(&mut self, tokens: usize, depth: usize, line: usize) -> Result<(), Problem> {
        self.tokens += tokens;
        match self.tokens > MOST_TOKENS || self.nesting > limits::NESTING || depth > MOST_DEPTH {
            true => Err(Problem::new(line, "Written out, this is too long or too deep. Name a part of it.")),
            false => Ok(()),
        }
    }

    fn arguments(&mut self, cursor: &mut Cursor) -> Result<Vec<Expr>, Problem> {
        cursor.expect("(")?;
        let mut all = vec![self.operation(cursor, 0)?];
        while cursor.take(",") {
            all.push(self.operation(cursor, 0)?);
        }
        cursor.expect(")").map(|()| all)
    }

    fn operand(&mut self, cursor: &mut Cursor) -> Result<Expr, Problem> {
        let (line, unexpected) = (cursor.line(), cursor.unexpected());
        self.nesting += 1;
        self.spend(1, 0, line)?;
        let expr = match cursor.advance() {
            Token::Number(value) => Expr::Number(value),
            Token::Sign(sign) if sign == "-" => negated(self.operation(cursor, 2)?),
            Token::Sign(sign) if sign == "(" => {
                let inner = self.operation(cursor, 0)?;
                cursor.expect(")").map(|()| inner)?
            }
            Token::Name(name) if name == "if" => {
                let test = self.arguments(cursor)?.remove(0);
                let then = cursor.expect("then").and_then(|()| self.arguments(cursor))?.remove(0);
                chosen(test, then, cursor.expect("else").and_then(|()| self.arguments(cursor))?.remove(0))
            }
            Token::Name(name) if cursor.word(0) == "(" => {
                let arguments = self.arguments(cursor)?;
                self.call(&name, arguments, line)?
            }
            Token::Name(name) => {
                let advice = || {
                    Problem::new(
                        line,
                        format!("{} has no value here. Set it with par, or on a line above.", quoted(&name)),
                    )
                };
                let found = self.names.iter().rfind(|(own, _)| *own == name).ok_or_else(advice)?.1.clone();
                self.spend(found.size(), found.depth(), line).map(|()| found)?
            }
            _ => return Err(unexpected),
        };
        self.nesting -= 1;
        Ok(expr)
    }

    fn call(&mut self, name: &str, arguments: Vec<Expr>, line: usize) -> Result<Expr, Problem> {
        if let Some((formals, body, own_line)) =
            self.declared.functions.get(name).filter(|(formals, ..)| formals.len() == arguments.len())
        {
            let outer = self.names.len();
            self.names.extend(formals.iter().cloned().zip(arguments));
            let value = self.whole(body, *own_line);
            self.names.truncate(outer);
            return value;
        }
        let (zero, is_map) = (Expr::Number(0.0), self.declared.is_map);
        let found = match (name, &arguments[..]) {
            ("heav", [x]) => Some(Expr::Test(Test::AtLeast, vec![x.clone(), zero])),
            ("not", [_]) => Some(Expr::Test(Test::Not, arguments)),
            ("min" | "max" | "mod", [_, _]) => Function::named(name).map(|function| Expr::Call(function, arguments)),
            ("ran", [most]) if is_map => {
                Some(self.symbols.add("U", false, Role::Draw("uniform", vec![zero, most.clone()]), line))
            }
            ("normal", [_, _]) if is_map => Some(self.symbols.add("E", false, Role::Draw("normal", arguments), line)),
            (_, [x]) => of_one(name, x.clone()),
            _ => None,
        };
        found.ok_or_else(|| Problem::new(line, super::unknown_function(name)))
    }
}

/// The lines that `x[1..3]'=x[j-1]` stands for.
fn expanded(text: &str, line: usize) -> Result<Vec<String>, Problem> {
    let misread = || {
        Problem::new(
            line,
            "Only arrays such as x[1..5] with subscripts such as [j-1] are translated. Write the lines out.",
        )
    };
    let pieces: Vec<&str> = text.split(['[', ']']).collect();
    let Some(range) = pieces.get(1) else { return Ok(vec![text.into()]) };
    let whole = |text: &str| text.trim().parse::<i32>().ok().map(i64::from);
    let (from, to) = range.split_once("..").and_then(|(from, to)| whole(from).zip(whole(to))).ok_or_else(misread)?;
    let piece = |k: usize, j: i64| match k {
        _ if k.is_multiple_of(2) => Some(pieces[k].to_string()),
        1 => Some(j.to_string()),
        _ => {
            let offset = pieces[k].to_lowercase().replace(' ', "");
            Some(
                (j + offset.strip_prefix('j').and_then(|rest| if rest.is_empty() { Some(0) } else { whole(rest) })?)
                    .to_string(),
            )
        }
    };
    let lines = (from..=to).map(|j| (0..pieces.len()).map(|k| piece(k, j)).collect::<Option<String>>());
    (to - from < limits::VARIABLES as i64).then(|| lines.collect::<Option<_>>()).flatten().ok_or_else(misread)
}

fn declarations(text: &str, reading: &mut Reading) -> Declared {
    let (mut declared, mut lines) = (Declared::default(), text.lines().zip(1..));
    while let Some((first, line)) = lines.next() {
        let (mut whole, mut last) = (first.trim().to_string(), line);
        while whole.ends_with('\\') && !whole.starts_with('#') {
            whole.pop();
            whole += lines.next().map_or("", |(more, _)| more.trim());
            last += 1;
        }
        let bare = whole.split('#').next().unwrap_or_default().trim();
        if whole.starts_with("#include") {
            reading.problems.push(Problem::new(line, "Another file is not read. Paste its lines here."));
        } else if ["d", "done", "end"].contains(&bare.to_lowercase().as_str()) {
            reading
                .fates
                .extend((line..=text.lines().count()).map(|after| (after, Fate::Harmless("The file ends here"))));
            break;
        } else if bare.starts_with('"') || bare.starts_with('%') && !bare.contains('[') {
            reading.fates.insert(line, Fate::Harmless("It is a comment"));
        } else if !bare.is_empty() {
            match expanded(bare, line)
                .and_then(|all| all.iter().try_fold(Fate::Translated, |_, one| declared.read(one, line)))
            {
                Ok(fate) => reading.fates.extend((line..=last).map(|own| (own, fate))),
                Err(problem) => reading.problems.push(problem),
            }
        }
    }
    declared.is_map |= declared.options.iter().any(|(key, value)| key.starts_with("meth") && value.starts_with('d'));
    declared
}

pub(super) fn read(text: &str) -> Reading {
    let mut reading = Reading::default();
    let declared = declarations(text, &mut reading);
    let option = |key: &str| declared.options.get(key).and_then(|value| finite(value));
    let time = added(reference(TIME), false, Expr::Number(option("t0").unwrap_or(0.0)));
    let names = vec![("t".into(), time), ("pi".into(), Expr::Number(std::f64::consts::PI))];
    let mut reader = Reader { declared: &declared, symbols: Symbols::new(), names, tokens: 0, nesting: 0 };
    let declare = |reader: &mut Reader, name: &str, role: Role, line: usize| {
        let symbol = reader.symbols.add(name, false, role, line);
        reader.names.push((name.to_lowercase(), symbol.clone()));
        referent(&symbol).unwrap_or_default()
    };
    let until = Some(option("total").unwrap_or(USUAL_TOTAL));
    let mut found = Found { is_in_steps: declared.is_map, until, line: 1, ..Found::default() };
    for (name, value, line) in &declared.parameters {
        declare(&mut reader, name, Role::Formula(Expr::Number(*value)), *line);
    }
    let ids: Vec<usize> =
        declared.motions.iter().map(|(name, _, line)| declare(&mut reader, name, Role::Variable, *line)).collect();
    let mut parse = |reader: &mut Reader, right: &str, line: usize| {
        reader.nesting = 0;
        reader.whole(right, line).map_err(|problem| reading.problems.push(problem)).unwrap_or(Expr::Number(0.0))
    };
    // Derived parameters are known from the start. Any other formula sees only those above it.
    for is_derived in [true, false] {
        for (name, right, line) in declared.fixed.iter().filter(|(name, ..)| name.starts_with('!') == is_derived) {
            let formula = parse(&mut reader, right, *line);
            declare(&mut reader, name.trim_start_matches('!'), Role::Formula(formula), *line);
        }
    }
    for ((name, right, line), id) in declared.motions.iter().zip(ids) {
        let start =
            declared.starts.iter().rfind(|(own, ..)| own.eq_ignore_ascii_case(name)).map(|(_, value, _)| *value);
        found
            .assumptions
            .extend(start.is_none().then(|| format!("No start is given for {name}, so it is 0, as in XPPAUT.")));
        let start = Some(Expr::Number(start.unwrap_or(0.0)));
        found.variables.push(Variable { id, motion: parse(&mut reader, right, *line), start, is_auxiliary: false });
    }
    for (name, right, line) in &declared.outputs {
        let formula = parse(&mut reader, right, *line);
        found.outputs.extend(referent(&reader.symbols.add(name, false, Role::Formula(formula), *line)));
    }
    let strays = declared
        .starts
        .iter()
        .filter(|(name, ..)| !declared.motions.iter().any(|(own, ..)| own.eq_ignore_ascii_case(name)));
    reading.problems.extend(
        strays
            .map(|(name, _, line)| Problem::new(*line, format!("{name} has a start and no equation. Add {name}'=…."))),
    );
    if option("dt").is_some_and(|step| step < 0.0) {
        reading.problems.push(Problem::new(1, "Time cannot run backwards. Make dt positive."));
    }
    found.assumptions.extend(option("t0").filter(|start| *start != 0.0).map(super::shifted_time));
    reading.found = Some(found).filter(|found| !found.variables.is_empty()).map(|found| (found, reader.symbols));
    reading
}
