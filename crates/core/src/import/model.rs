//! The model that a program runs, and its text in our own form.

use super::Problem;
use super::symbols::{Role, Symbols, TIME, id_of, is_literal, referent};
use crate::base::limits;
use crate::base::words::{exact, listed, significant};
use crate::language::function::Function;
use crate::language::parameter::OPTIONS;
use crate::language::syntax::{Dialect, Expr};
use crate::language::tokens::GREEK;
use std::collections::{BTreeMap, BTreeSet};

/// The words of our language that a translated name must not shadow.
const WORDS: &str = "t pi outcome richness if and not for in next species output free index";
const LONGEST_NAME: usize = 30;
/// Times at which a variable is tried for falling below 0. They are no multiples of a likely period.
const TRIAL_TIMES: [f64; 4] = [0.0, 0.77, 4.3, 271.0];

pub(super) struct Variable {
    pub id: usize,
    /// Its rate or its next value.
    pub motion: Expr,
    pub start: Option<Expr>,
    /// Whether it only serves the others, as a clock does.
    pub is_auxiliary: bool,
}

/// Sudden changes at regular times: for each variable, the share that is removed and the amount that is added.
pub(super) struct Pulses {
    pub interval: f64,
    pub effects: Vec<[f64; 2]>,
}

#[derive(Default)]
pub(super) struct Found {
    pub is_in_steps: bool,
    pub variables: Vec<Variable>,
    pub until: Option<f64>,
    pub pulses: Option<Pulses>,
    /// The symbols that a run records.
    pub outputs: Vec<usize>,
    pub assumptions: Vec<String>,
    pub line: usize,
}

/// As our language would read it.
fn spelt(name: &str) -> String {
    let letter = |c: char| match GREEK.iter().find(|(greek, _)| *greek == c) {
        Some((_, spelling)) => (*spelling).to_string(),
        None if c.is_ascii_alphanumeric() || c == '.' => c.into(),
        None => "_".into(),
    };
    let plain: String = name.chars().map(letter).collect();
    let plain = plain[..plain.len().min(LONGEST_NAME)].trim_matches(['.', '_']);
    let is_dotted_badly = plain.contains("..")
        || ["np.", "math.", "numpy.", "slider.", "valid."].iter().any(|start| plain.starts_with(start));
    let plain = if is_dotted_badly { plain.replace('.', "_") } else { plain.into() };
    let plain = plain.split('_').filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_");
    if plain.starts_with(char::is_alphabetic) && !plain.starts_with("pulse_") {
        plain
    } else {
        format!("my_{plain}").trim_end_matches('_').into()
    }
}

struct Writer<'a> {
    symbols: &'a Symbols,
    is_link_key: &'a dyn Fn(&str) -> bool,
    names: BTreeMap<usize, String>,
    taken: BTreeSet<String>,
    assumptions: Vec<String>,
}

impl Dialect for Writer<'_> {
    /// A symbol that has no name in the text is a constant, and is written as its value.
    fn word(&self, word: &str) -> String {
        let value = || format!("({})", exact(self.symbols.constant(&Expr::name(word)).unwrap_or(f64::NAN)));
        id_of(word).map_or(word.into(), |id| self.names.get(&id).cloned().unwrap_or_else(value))
    }

    fn idiom(&self, expr: &Expr) -> Option<String> {
        match expr {
            Expr::Number(std::f64::consts::PI) => Some("pi".into()),
            Expr::Number(std::f64::consts::E) => Some("exp(1)".into()),
            Expr::If(parts) if matches!(parts[0], Expr::Test(..)) => {
                let [test, then, otherwise] = parts.each_ref().map(|part| part.written(self));
                Some(format!("if({}, {then}, {otherwise})", &test[1..test.len() - 1]))
            }
            _ => None,
        }
    }
}

impl Writer<'_> {
    fn fresh(&mut self, wanted: &str) -> String {
        let mut name = spelt(wanted);
        let is_word = WORDS.split(' ').chain(OPTIONS).any(|word| word == name) || Function::named(&name).is_some();
        if is_word || (self.is_link_key)(&name) {
            name = format!("my_{name}");
            self.assumptions.push(format!("{wanted} is renamed {name}, since windthrow uses that word."));
        }
        let mut candidates = [name.clone()].into_iter().chain((2..).map(|k| format!("{name}_v{k}")));
        candidates.find(|own| self.taken.insert(own.clone())).unwrap_or_default()
    }

    fn written(&self, expr: &Expr) -> String {
        expr.written(self)
    }

    /// Writes the matrix that begins at `first`, if its members still have their own names, and takes them out of `left`.
    fn matrix(&self, first: usize, left: &mut BTreeSet<usize>) -> Option<String> {
        let stem = self.names[&first]
            .strip_suffix("1_1")
            .filter(|stem| stem.ends_with(char::is_alphabetic) && !self.taken.contains(*stem))?;
        let cell = |id: usize, i: usize, j: usize| match &self.symbols.0.get(id)?.role {
            Role::Formula(value) if is_literal(value) && *self.names.get(&id)? == format!("{stem}{i}_{j}") => {
                Some(self.written(value))
            }
            _ => None,
        };
        let width = (1..).take_while(|&j| cell(first + j - 1, 1, j).is_some()).count();
        let row = |i: usize| {
            (1..=width).map(|j| cell(first + (i - 1) * width + j - 1, i, j)).collect::<Option<Vec<String>>>()
        };
        let rows: Vec<String> =
            (1..=limits::VARIABLES).map_while(row).map(|cells| format!("c({})", cells.join(", "))).collect();
        (width > 1 && width <= limits::VARIABLES && rows.len() > 1).then(|| {
            left.retain(|id| !(first..first + rows.len() * width).contains(id));
            format!("{stem} = rbind({})", rows.join(&format!(",\n{}", " ".repeat(stem.len() + " = rbind(".len()))))
        })
    }
}

impl Found {
    fn start_value(&self, symbols: &Symbols, id: usize) -> f64 {
        let start =
            self.variables.iter().find(|variable| variable.id == id).and_then(|variable| variable.start.as_ref());
        start.and_then(|start| symbols.constant(start)).unwrap_or(0.1)
    }

    /// Whether its equation would take it below 0 from there, with the others at their starts.
    fn can_be_negative(&self, variable: &Variable, symbols: &Symbols) -> bool {
        let falls = |time: f64, low: bool| {
            let given = |id| {
                if id == TIME {
                    time
                } else if id == variable.id {
                    0.0
                } else {
                    self.start_value(symbols, id)
                }
            };
            symbols.value(&variable.motion, &given, low) < 0.0
        };
        TRIAL_TIMES.iter().any(|&time| falls(time, true) || falls(time, false))
    }

    /// The variables that are not held at 0, and so are no species. One species at least must be left.
    fn free(&self, symbols: &Symbols) -> Vec<usize> {
        let is_sure = |variable: &Variable| variable.is_auxiliary || self.start_value(symbols, variable.id) < 0.0;
        let ids = |test: &dyn Fn(&Variable) -> bool| {
            self.variables.iter().filter(|one| test(one)).map(|one| one.id).collect::<Vec<_>>()
        };
        let all = ids(&|variable| is_sure(variable) || self.can_be_negative(variable, symbols));
        if all.len() < self.variables.len() { all } else { ids(&is_sure) }
    }

    fn check_numbers(&self, symbols: &Symbols, used: &BTreeSet<usize>) -> Result<(), Problem> {
        let is_bad = |expr: &Expr| {
            expr.written(&|word: &str| if ["NaN", "inf", "-inf"].contains(&word) { "\0".into() } else { String::new() })
                .contains('\0')
        };
        let of_symbol = used.iter().map(|&id| &symbols.0[id]).find(|symbol| symbol.role.parts().iter().any(is_bad));
        let is_bad_variable = |one: &Variable| is_bad(&one.motion) || !self.start_value(symbols, one.id).is_finite();
        match of_symbol.map(|symbol| symbol.line).or(self.variables.iter().any(is_bad_variable).then_some(self.line)) {
            Some(line) => {
                Err(Problem::new(line, "A value here is infinite, missing or never set. Give it a finite number."))
            }
            None => Ok(()),
        }
    }

    /// The model's text, and what was assumed.
    pub fn text(
        mut self,
        symbols: &Symbols,
        is_link_key: &dyn Fn(&str) -> bool,
    ) -> Result<(String, Vec<String>), Problem> {
        if self.variables.len() > limits::VARIABLES {
            return Err(Problem::new(self.line, format!("A model has a limit of {} variables.", limits::VARIABLES)));
        }
        // A name such as dN, which only holds a rate, gives way to its formula.
        for variable in &mut self.variables {
            while let Some(Role::Formula(formula)) = referent(&variable.motion).map(|id| &symbols.0[id].role)
                && symbols.constant(formula).is_none()
            {
                variable.motion = formula.clone();
            }
        }
        let outputs: Vec<Expr> = self.outputs.iter().map(|&id| super::symbols::reference(id)).collect();
        let mut used = symbols.behind(self.variables.iter().map(|variable| &variable.motion).chain(&outputs));
        self.check_numbers(symbols, &used)?;
        let names = BTreeMap::from([(TIME, "t".to_string())]);
        let mut writer = Writer { symbols, is_link_key, names, taken: BTreeSet::new(), assumptions: Vec::new() };
        for variable in &self.variables {
            let name = writer.fresh(&symbols.0[variable.id].name);
            writer.taken.insert(format!("{name}_0"));
            writer.names.insert(variable.id, name);
        }
        used.retain(|id| !writer.names.contains_key(id));
        if let Some(&stray) = used.iter().find(|&&id| symbols.0[id].role == Role::Variable) {
            return Err(Problem::new(
                symbols.0[stray].line,
                "A value is carried over from another run. Set it afresh.",
            ));
        }
        for &id in &used {
            let suffix = if matches!(symbols.0[id].role, Role::Member(..)) { "_now" } else { "" };
            let name = writer.fresh(&format!("{}{suffix}", symbols.0[id].name));
            writer.names.insert(id, name);
        }
        let paragraphs =
            [self.equations(&mut writer), self.quantities(&mut writer, used), self.starts(&mut writer)].concat();
        let text = paragraphs
            .iter()
            .filter(|lines| !lines.is_empty())
            .map(|lines| lines.join("\n") + "\n")
            .collect::<Vec<_>>();
        Ok((text.join("\n"), [self.assumptions, writer.assumptions].concat()))
    }

    fn equations(&self, writer: &mut Writer) -> Vec<Vec<String>> {
        let equation = |variable: &Variable| match (&writer.names[&variable.id], writer.written(&variable.motion)) {
            (name, right) if self.is_in_steps => format!("next {name} = {right}"),
            (name, right) => format!("d{name}/dt = {right}"),
        };
        let mut lines: Vec<String> = self.variables.iter().map(equation).collect();
        let free: Vec<String> = self.free(writer.symbols).iter().map(|id| writer.names[id].clone()).collect();
        if !free.is_empty() {
            lines.push(format!("free {}", free.join(", ")));
            writer.assumptions.push(format!("Marked free, so not counted as species or held at 0: {}.", listed(&free)));
        }
        if free.len() < self.variables.len() {
            writer.assumptions.push("A species that would fall below 0 is held at 0, with a warning.".into());
        }
        vec![self.until.map(|until| format!("until: {}", exact(significant(until, 12)))).into_iter().collect(), lines]
    }

    /// The named expressions, and then the parameters.
    fn quantities(&self, writer: &mut Writer, mut left: BTreeSet<usize>) -> Vec<Vec<String>> {
        let (mut formulas, mut parameters) = (Vec::new(), Vec::new());
        // A list that is read at several places is written once.
        let (symbols, mut lists) = (writer.symbols, BTreeMap::new());
        while let Some(id) = left.pop_first() {
            let (symbol, name) = (&symbols.0[id], writer.names[&id].clone());
            match &symbol.role {
                Role::Formula(formula) if self.outputs.contains(&id) => {
                    formulas.push(format!("output {name} = {}", writer.written(formula)))
                }
                Role::Formula(formula) if is_literal(formula) => {
                    parameters.push(
                        writer.matrix(id, &mut left).unwrap_or_else(|| format!("{name} = {}", writer.written(formula))),
                    );
                }
                Role::Formula(formula) => formulas.push(format!("{name} = {}", writer.written(formula))),
                Role::Draw(distribution, arguments) => {
                    let arguments: Vec<String> = arguments.iter().map(|argument| writer.written(argument)).collect();
                    formulas.push(format!("{name} ~ {distribution}({})", arguments.join(", ")));
                }
                Role::Member(members, subscript) => {
                    let values = members.iter().map(|&value| exact(value)).collect::<Vec<_>>().join(", ");
                    let list = lists.entry((&symbol.name, values.clone())).or_insert_with(|| {
                        let list = writer.fresh(&format!("{}_list", symbol.name));
                        parameters.push(format!("{list} = c({values})"));
                        list
                    });
                    formulas.push(format!("{name} = {list}[{}]", writer.written(subscript)));
                }
                Role::Time | Role::Variable => {}
            }
        }
        if formulas.iter().any(|line| line.contains('~')) {
            writer
                .assumptions
                .push("The random numbers are windthrow's own, so a run differs from the program's.".into());
        }
        vec![formulas, parameters]
    }

    /// The pulses, and then the starts.
    fn starts(&self, writer: &mut Writer) -> Vec<Vec<String>> {
        let (mut pulses, mut starts) = (Vec::new(), Vec::new());
        pulses.extend(self.pulses.as_ref().map(|own| format!("pulse_interval = {}", exact(own.interval))));
        for (i, variable) in self.variables.iter().enumerate() {
            let name = &writer.names[&variable.id];
            for (prefix, value) in
                ["pulse", "pulse_add"].iter().zip(self.pulses.as_ref().map_or([0.0; 2], |own| own.effects[i]))
            {
                pulses.extend((value != 0.0).then(|| format!("{prefix}_{name} = {}", exact(significant(value, 14)))));
            }
            let Some(mut start) = variable.start.as_ref() else {
                writer.assumptions.push(format!("No start is given for {name}, so it is 0.1."));
                continue;
            };
            while let Some(Role::Formula(formula)) =
                referent(start).filter(|id| !writer.names.contains_key(id)).map(|id| &writer.symbols.0[id].role)
            {
                start = formula;
            }
            let follows_parameters =
                start.mentions(|word| id_of(word).is_some_and(|id| writer.names.contains_key(&id)));
            let value = if follows_parameters {
                writer.written(start)
            } else {
                exact(self.start_value(writer.symbols, variable.id))
            };
            starts.push(format!("{name}(0) = {value}"));
        }
        vec![pulses, starts]
    }
}
