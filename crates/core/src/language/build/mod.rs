//! From a model's lines to its [`File`].

mod draws;
mod patches;
mod values;

use super::expand::{Bindings, Expander, OwnFunction};
use super::file::{Equation, File, Sizing};
use super::function::Function;
use super::lines::{Kind, Line, Target};
use super::lookup::Lookup;
use super::names::{Names, member};
use super::statements::Statements;
use super::syntax::{Expr, Loop};
use super::tokens::{Placed, Token, listed, tokens};
use super::{LARGEST, Quantity, Species, mathml, mistakes, parameter, parser};
use crate::base::{Error, Place, Result, limits, words};
use std::collections::BTreeSet;

/// More than this many would bury the verdict.
const MOST_WARNINGS: usize = 8;
/// Two of the largest matrices, and a long list.
const MOST_MEMBERS: usize = 10_240;

struct Builder<'a> {
    file: File,
    names: Names,
    expander: Expander,
    sizing: &'a Sizing,
    indices: Vec<Loop>,
    /// The valid range of a parameter that gives none.
    valid: [f64; 2],
    /// Whether the text holds any comparison.
    compares: bool,
    /// What lines such as `r[1] = 2` declare, which then wins over `r[i] = 1`.
    singled_out: BTreeSet<String>,
    /// How many of the declared names are members of lists and matrices, which have a limit of their own.
    members: usize,
    is_reading_motion: bool,
    /// The MathML, each with the rank of its kind of line.
    shown: Vec<(u8, String)>,
}

/// A target whose subscripts are parsed.
struct Subject {
    name: String,
    subscripts: Vec<Expr>,
    place: Place,
}

/// One of the lines that an indexed line stands for.
struct Instance {
    name: String,
    label: String,
    bindings: Bindings,
}

/// "Growth 3: its rate", from "Growth: its rate".
fn numbered(label: &str, subscripts: &[i64]) -> String {
    if label.is_empty() || subscripts.is_empty() {
        return label.into();
    }
    let (name, meaning) = label.split_at(label.find(": ").unwrap_or(label.len()));
    format!("{name} {}{meaning}", member("", subscripts).replace('_', ","))
}

/// What a line of this kind declares about `name`.
fn declared_by(kind: &Kind, name: &str) -> String {
    match kind {
        Kind::Start => format!("{name}_0"),
        Kind::Species => format!("species {name}"),
        Kind::Free => format!("free {name}"),
        _ => name.into(),
    }
}

fn names_of(lines: &[Line], states: &[(Target, &str)]) -> Names {
    let mut names = Names::default();
    let mut note = |kind: &Kind, target: &Target| {
        let set = match kind {
            Kind::Rate | Kind::Step => &mut names.variables,
            Kind::Value | Kind::Draw | Kind::Output => &mut names.others,
            Kind::Function(_) => &mut names.functions,
            Kind::Index => &mut names.indices,
            _ => return,
        };
        set.insert(target.name.clone());
        names.indexed.extend((!target.subscripts.is_empty()).then(|| target.name.clone()));
    };
    lines.iter().for_each(|line| line.targets.iter().for_each(|target| note(&line.kind, target)));
    states.iter().for_each(|(state, _)| note(&Kind::Rate, state));
    names
}

/// Time, and the stems of all that changes during a run.
fn varying(lines: &[Line], names: &Names) -> BTreeSet<String> {
    let draws = lines.iter().filter(|line| line.kind == Kind::Draw).map(|line| line.target().name.clone());
    let implied = ["t", "age"].into_iter().filter(|word| !names.declares(word)).map(String::from);
    let mut found: BTreeSet<String> = names.variables.iter().cloned().chain(draws).chain(implied).collect();
    let formulas: Vec<&Line> =
        lines.iter().filter(|line| matches!(line.kind, Kind::Value | Kind::Output) && line.right.is_some()).collect();
    loop {
        let uses_any = |line: &&&Line| {
            line.right().iter().any(|(token, _)| matches!(token, Token::Name(name) if found.contains(name)))
        };
        let more: Vec<String> = formulas.iter().filter(uses_any).map(|line| line.target().name.clone()).collect();
        let before = found.len();
        found.extend(more);
        if found.len() == before {
            return found;
        }
    }
}

/// `N[0] = 1` is a start, unless `N` is indexed.
fn mark_starts(lines: &mut [Line]) {
    let is_plain_variable =
        |line: &&Line| matches!(line.kind, Kind::Rate | Kind::Step) && line.target().subscripts.is_empty();
    let variables: BTreeSet<String> =
        lines.iter().filter(is_plain_variable).map(|line| line.target().name.clone()).collect();
    let has_indices = lines.iter().any(|line| line.kind == Kind::Index);
    for line in lines.iter_mut().filter(|line| line.kind == Kind::Value) {
        let is_at_zero = matches!(line.target().subscripts[..], [[(Token::Number(0.0), _)]]);
        if is_at_zero && (variables.contains(&line.target().name) || !has_indices) {
            line.kind = Kind::Start;
            line.targets[0].subscripts.clear();
        }
    }
}

/// Refuses lines that move a community in different ways. Says whether they move it in steps.
fn is_in_steps(lines: &[Line]) -> Result<bool> {
    let way = |line: &Line| match line.kind {
        Kind::Rate => Some("a rate (dN/dt)"),
        Kind::Step => Some("a step (next N)"),
        Kind::Rule { is_chance: false } => Some("a rule with a rate (at)"),
        Kind::Rule { is_chance: true } => Some("a rule with a chance (with)"),
        _ => None,
    };
    let mut moving = lines.iter().filter_map(|line| Some((line, way(line)?)));
    let Some((first, own)) = moving.next() else { return Ok(false) };
    if let Some((line, other)) = moving.find(|(_, other)| *other != own) {
        let message =
            format!("This is {other}, but line {} is {own}. A model has one kind, not both.", first.place.line);
        return Err(Error::at(line.place, message));
    }
    Ok(matches!(first.kind, Kind::Step | Kind::Rule { is_chance: true }))
}

/// The tokens of a setting, at their places in its line.
fn setting_tokens(file: &File, key: &str) -> Result<Vec<Placed>> {
    let Some((value, place)) = file.settings.entry(key) else { return Ok(Vec::new()) };
    tokens(&(" ".repeat(place.column) + value), place.line)
}

pub(super) fn file(text: String, sizing: &Sizing) -> Result<File> {
    let Statements { all, settings, warnings, are_rearranged } = Statements::read(&text)?;
    let mut lines = all.iter().map(Line::read).collect::<Result<Vec<_>>>()?;
    mark_starts(&mut lines);
    let file = File { text, settings, warnings, ..File::default() };
    let state_tokens = setting_tokens(&file, "states")?;
    let states = patches::states(&state_tokens)?;
    patches::require_states(&lines, &states)?;
    let names = names_of(&lines, &states);
    let mut expander = Expander::default();
    expander.is_in_steps = is_in_steps(&lines)?;
    expander.has_states = !states.is_empty();
    expander.varying = varying(&lines, &names);
    let mut builder = Builder {
        valid: match file.settings.entry("valid") {
            Some((text, place)) => parameter::range(&tokens(text, place.line)?, place)?,
            None => [-LARGEST, LARGEST],
        },
        compares: all.iter().flat_map(|one| &one.tokens).any(|(token, _)| matches!(token, Token::Comparison(_))),
        file,
        names,
        expander,
        sizing,
        indices: Vec::new(),
        singled_out: BTreeSet::new(),
        members: 0,
        is_reading_motion: false,
        shown: Vec::new(),
    };
    builder.prepare(&lines)?;
    builder.note_lists(&lines);
    builder.read_states(&states)?;
    for line in lines.iter().filter(|line| line.kind == Kind::Free) {
        builder.read_free(line)?;
    }
    for line in &lines {
        builder.read(line)?;
    }
    builder.read_roles()?;
    builder.finish(&lines, are_rearranged)
}

impl Builder<'_> {
    fn parse(&self, tokens: &[Placed], end: Place) -> Result<Expr> {
        parser::parse(tokens, end, &self.names)
    }

    fn subject(&self, target: &Target) -> Result<Subject> {
        let subscripts = target.subscripts.iter().map(|tokens| self.parse(tokens, target.place));
        Ok(Subject { name: target.name.clone(), subscripts: subscripts.collect::<Result<_>>()?, place: target.place })
    }

    /// Takes in what any line may refer to: indices, functions, and values with no subscripts.
    fn prepare(&mut self, lines: &[Line]) -> Result<()> {
        for line in lines {
            let target = line.target();
            match &line.kind {
                Kind::Index => self.read_index(line)?,
                Kind::Function(arguments) => self.read_function(line, arguments)?,
                Kind::Value | Kind::Start if target.subscripts.is_empty() => self.note_value(line)?,
                _ => {}
            }
            let number = |tokens: &&[Placed]| if let [(Token::Number(n), _)] = tokens { Some(*n as i64) } else { None };
            if let Some(numbers) = target.subscripts.iter().map(number).collect::<Option<Vec<i64>>>() {
                self.singled_out.insert(declared_by(&line.kind, &member(&target.name, &numbers)));
            }
        }
        Ok(())
    }

    /// Notes the members of each list, for subscripts that vary. A line at fault is named when it is read.
    fn note_lists(&mut self, lines: &[Line]) {
        for line in lines.iter().filter(|line| line.kind == Kind::Value && !line.target().subscripts.is_empty()) {
            let (Ok(subject), Ok(own)) = (self.subject(line.target()), self.loops(line)) else { continue };
            let loops = self.all_loops(&own, &subject.subscripts.iter().collect::<Vec<_>>());
            let members = self.expander.on_trial(|expander| {
                let cases = expander.cases(&loops, Vec::new())?;
                cases
                    .iter()
                    .map(|case| expander.subscripts(&subject.subscripts, case, subject.place))
                    .collect::<Result<Vec<_>>>()
            });
            let Ok(members) = members else { return };
            self.expander.lists.entry(subject.name).or_default().extend(members);
        }
    }

    fn read_index(&mut self, line: &Line) -> Result<()> {
        let right = line.right();
        let dots = right.iter().position(|(token, _)| *token == Token::Sign('…'));
        let dots = dots.ok_or_else(|| Error::at(line.place, "Write an index with its range, as in index i = 1..n."))?;
        let (from, to) = (self.parse(&right[..dots], right[dots].1)?, self.parse(&right[dots + 1..], line.end)?);
        for Target { name, place, .. } in &line.targets {
            self.declare(name, *place)?;
            self.indices.push(Loop {
                index: name.clone(),
                from: from.clone(),
                to: to.clone(),
                only: None,
                place: *place,
            });
        }
        Ok(())
    }

    fn read_function(&mut self, line: &Line, arguments: &[String]) -> Result<()> {
        let subject = self.subject(line.target())?;
        let formal = |subscript: &Expr| if let Expr::Name(name, _) = subscript { Some(name.clone()) } else { None };
        let formals = subject.subscripts.iter().map(formal).collect::<Option<Vec<String>>>();
        let mut formals = formals
            .ok_or_else(|| Error::at(line.place, "A function takes an index as its subscript, as in f[i](R)."))?;
        formals.extend_from_slice(arguments);
        if arguments == ["t"] && line.right().iter().any(|(token, _)| *token == Token::Name(subject.name.clone())) {
            let name = &subject.name;
            return Err(Error::at(
                line.place,
                format!("Write a step forwards: {name}(t+1) = …, with {name}(t) on the right."),
            ));
        }
        // Its arguments are names like any other, while its body is read.
        let added: Vec<&String> = formals.iter().filter(|name| self.names.others.insert((*name).clone())).collect();
        let body = self.parse(line.right(), line.end);
        added.into_iter().for_each(|name| drop(self.names.others.take(name)));
        let body = body?;
        self.declare(&subject.name, line.place)?;
        self.show(5, &mathml::function(&subject.name, &subject.subscripts, arguments), &body);
        self.expander.functions.insert(subject.name, OwnFunction { formals, body });
        Ok(())
    }

    fn show(&mut self, rank: u8, left: &str, right: &Expr) {
        self.shown.push((rank, mathml::equation(left, right)));
    }

    fn loops(&self, line: &Line) -> Result<Vec<Loop>> {
        parser::parse_loops(line.loops, line.end, &self.names)
    }

    /// A line stands for one line for each value of its free indices, and for each turn of its own loops.
    fn cases(&mut self, own: &[Loop], parts: &[&Expr]) -> Result<Vec<Bindings>> {
        let loops = self.all_loops(own, parts);
        self.expander.cases(&loops, Vec::new())
    }

    fn all_loops(&self, own: &[Loop], parts: &[&Expr]) -> Vec<Loop> {
        let mut free = BTreeSet::new();
        Loop::visit_unbound(own, parts, &mut |name, _| {
            free.insert(name);
        });
        let declared = self.indices.iter().filter(|one| free.contains(one.index.as_str()));
        declared.chain(own).cloned().collect()
    }

    fn member(&mut self, subject: &Subject, bindings: &Bindings) -> Result<(String, Vec<i64>)> {
        let subscripts = self.expander.subscripts(&subject.subscripts, bindings, subject.place)?;
        if subscripts.iter().any(|subscript| *subscript < 0) {
            return Err(Error::at(subject.place, format!("A subscript of {} is below 0.", subject.name)));
        }
        Ok((member(&subject.name, &subscripts), subscripts))
    }

    /// What a line says of `subject`, where its right side has these `parts`.
    fn instances(&mut self, line: &Line, subject: &Subject, parts: &[&Expr]) -> Result<Vec<Instance>> {
        let loops = self.loops(line)?;
        let is_on_left = |index: &str| subject.subscripts.iter().any(|part| part.mentions(|name| name == index));
        let mut stray = None;
        Loop::visit_unbound(&loops, parts, &mut |name, place| {
            stray = stray.or((self.names.indices.contains(name) && !is_on_left(name)).then_some((name, place)));
        });
        if let Some((index, place)) = stray {
            let name = &subject.name;
            let advice = format!("Write {name}[{index}] on the left, or sum(… for {index} in 1..n) to add them up.");
            return Err(Error::at(place, format!("The index {index} is only on the right. {advice}")));
        }
        let mut instances = Vec::new();
        for bindings in self.cases(&loops, &subject.subscripts.iter().collect::<Vec<_>>())? {
            let (name, subscripts) = self.member(subject, &bindings)?;
            if bindings.is_empty() || !self.singled_out.contains(&declared_by(&line.kind, &name)) {
                instances.push(Instance { name, label: numbered(line.label, &subscripts), bindings });
            }
        }
        Ok(instances)
    }

    fn equation(&mut self, line: &Line, instance: Instance, right: &Expr) -> Result<Equation> {
        let Instance { name, label, bindings } = instance;
        let right = self.expander.expand(right, &bindings)?;
        Ok(Equation { name, right, label, place: line.place, last_line: line.last_line })
    }

    fn read(&mut self, line: &Line) -> Result<()> {
        self.expander.place = line.place;
        self.is_reading_motion = matches!(line.kind, Kind::Rate | Kind::Step);
        self.members += usize::from(line.collection.is_some());
        match line.kind {
            Kind::Index | Kind::Function(_) | Kind::Free => Ok(()),
            Kind::Rate | Kind::Step => self.read_motion(line),
            Kind::Value | Kind::Start => self.read_value(line),
            Kind::Draw => self.read_draw(line),
            Kind::Output => self.read_output(line),
            Kind::Species => line.targets.iter().try_for_each(|target| self.read_species(line, target)),
            Kind::Rule { is_chance } => self.read_rule(line, is_chance),
        }
    }

    fn read_motion(&mut self, line: &Line) -> Result<()> {
        let (subject, right) = (self.subject(line.target())?, self.parse(line.right(), line.end)?);
        let left = mathml::member(&subject.name, &subject.subscripts);
        self.show(0, &if line.kind == Kind::Rate { mathml::derivative(&left) } else { mathml::next(&left) }, &right);
        for instance in self.instances(line, &subject, &[&right])? {
            if self.file.motions().len() == limits::VARIABLES {
                return Err(Error::at(line.place, format!("A model has a limit of {} variables.", limits::VARIABLES)));
            }
            self.declare(&instance.name, line.place)?;
            let equation = self.equation(line, instance, &right)?;
            if line.kind == Kind::Rate { &mut self.file.rates } else { &mut self.file.steps }.push(equation);
        }
        Ok(())
    }

    fn read_output(&mut self, line: &Line) -> Result<()> {
        let subject = self.subject(line.target())?;
        let right = line.right.map(|tokens| self.parse(tokens, line.end)).transpose()?;
        right.iter().for_each(|right| self.show(4, &mathml::member(&subject.name, &subject.subscripts), right));
        for instance in self.instances(line, &subject, &right.iter().collect::<Vec<_>>())? {
            self.file.outputs.push(Quantity::new(&instance.name, &instance.label));
            match &right {
                Some(right) => {
                    self.declare(&instance.name, line.place)?;
                    let equation = self.equation(line, instance, right)?;
                    self.file.definitions.push(equation);
                }
                None => self.note_place(format!("output {}", instance.name), line.place)?,
            }
        }
        Ok(())
    }

    fn read_species(&mut self, line: &Line, target: &Target) -> Result<()> {
        let subject = self.subject(target)?;
        let right = line.right.map(|tokens| self.parse(tokens, line.end)).transpose()?;
        for Instance { name, label, bindings } in self.instances(line, &subject, &right.iter().collect::<Vec<_>>())? {
            if self.file.species.iter().any(|known| known.key == name) || self.file.species.len() == limits::VARIABLES {
                return Err(Error::at(line.place, "Each species is declared once, and the limit is 64."));
            }
            let variable = match right.as_ref().map(|right| self.expander.expand(right, &bindings)).transpose()? {
                None => name.clone(),
                Some(Expr::Name(variable, _)) => variable,
                Some(sum) => {
                    let is_taken = self.names.declares(&name) || !name.starts_with(char::is_alphabetic);
                    let variable = if is_taken { format!("total_{name}") } else { name.clone() };
                    self.declare(&variable, line.place)?;
                    self.file.definitions.push(Equation::implied(&variable, sum, line.place));
                    variable
                }
            };
            self.file.places.push((format!("species {name}"), line.place));
            let Quantity { key, label } = Quantity::new(name, label);
            self.file.species.push(Species { key, label, variable, competitor: true });
        }
        Ok(())
    }

    fn read_free(&mut self, line: &Line) -> Result<()> {
        for target in &line.targets {
            let name = &target.name;
            if !self.names.is_variable(name) || self.expander.has_states {
                let message = format!("free takes a variable, and there is no d{name}/dt = … or next {name} = ….");
                return Err(Error::at(target.place, message));
            }
            let freed = self.instances(line, &self.subject(target)?, &[])?;
            self.file.free.extend(freed.into_iter().map(|instance| instance.name));
        }
        Ok(())
    }

    /// Each name that a target in a setting stands for.
    fn members(&mut self, target: &Target) -> Result<Vec<(String, Vec<i64>)>> {
        let subject = self.subject(target)?;
        self.expander.place = target.place;
        let cases = self.cases(&[], &subject.subscripts.iter().collect::<Vec<_>>())?;
        cases.iter().map(|bindings| self.member(&subject, bindings)).collect()
    }

    /// Reads what stands for competition and for the environment.
    fn read_roles(&mut self) -> Result<()> {
        let is_draw = |file: &File, name: &str| file.draws.iter().any(|draw| draw.name == name);
        let is_expression = |file: &File, name: &str| file.definitions.iter().any(|one| one.name == name);
        self.file.competition =
            self.role("competition", "variables or named expressions, such as C after C = N1 + N2", |file, name| {
                is_expression(file, name) && !is_draw(file, name) || file.variables().any(|variable| variable == name)
            })?;
        self.file.environment = self.role(
            "environment",
            "draws, free variables or named expressions that are not competition",
            |file, name| {
                let is_eligible =
                    is_expression(file, name) || is_draw(file, name) || file.free.iter().any(|free| free == name);
                is_eligible && !file.competition.iter().any(|taken| taken == name)
            },
        )?;
        Ok(())
    }

    /// The names that a setting lists, each of which must be of the kind that it `takes`.
    fn role(&mut self, key: &'static str, takes: &str, accepts: impl Fn(&File, &str) -> bool) -> Result<Vec<String>> {
        let Some((_, place)) = self.file.settings.entry(key) else { return Ok(Vec::new()) };
        let misread = |what: &str| Error::at(place, format!("{key} takes {takes}, and {what} is not one."));
        let mut names = Vec::new();
        for item in listed(&setting_tokens(&self.file, key)?) {
            let (target, _) =
                super::lines::target(item).filter(|(_, rest)| rest.is_empty()).ok_or_else(|| misread("this"))?;
            for (name, _) in self.members(&target)? {
                if !accepts(&self.file, &name) {
                    return Err(misread(&name));
                }
                names.push(name);
            }
        }
        Ok(names)
    }

    fn declare(&mut self, name: &str, place: Place) -> Result<()> {
        let problem = if let Some(first) = self.file.place_of(name) {
            let [earlier, later] = if first.line <= place.line { [first, place] } else { [place, first] };
            let is_motion_twice = self.file.variables().any(|own| own == name) && self.is_reading_motion;
            let advice = match self.names.is_variable(name) && !is_motion_twice {
                true => format!("{name} is a variable, so for its start write {name}(0) = …."),
                false => "Remove one, or rename it.".into(),
            };
            return Err(Error::at(later, format!("{name} is already set on line {}. {advice}", earlier.line)));
        } else if name == "t" || Function::is_reserved(name) || ["outcome", "richness"].contains(&name) {
            format!("The name {name} is taken. Try {name}1.")
        } else if name.len() > 40 {
            "A name can have 40 characters at most.".into()
        } else {
            return self.note_place(name.into(), place);
        };
        Err(Error::at(place, problem))
    }

    fn note_place(&mut self, name: String, place: Place) -> Result<()> {
        if self.members > MOST_MEMBERS {
            let limit = words::grouped(MOST_MEMBERS as f64);
            return Err(Error::at(
                place,
                format!("A model's lists and matrices have a limit of {limit} values in all."),
            ));
        } else if self.file.places.len() >= limits::NAMES + self.members {
            return Err(Error::at(
                place,
                format!("A model has a limit of {} names, with its indices written out.", limits::NAMES),
            ));
        }
        self.file.places.push((name, place));
        Ok(())
    }

    fn finish(mut self, lines: &[Line], is_rearranged: bool) -> Result<File> {
        self.fit_sliders(lines);
        let Self { mut file, names, expander, sizing, mut shown, .. } = self;
        for line in lines.iter().filter(|line| !matches!(line.kind, Kind::Start | Kind::Function(_))) {
            file.warnings.extend(mistakes::in_right_side(&file, &names, line.right()));
        }
        (file.neighbourhoods, file.gaps) = (expander.neighbourhoods, expander.gaps);
        file.sizing = Sizing { values: expander.consulted, ..sizing.clone() };
        file.warnings.extend(expander.warnings);
        file.warnings.extend(mistakes::of_whole(&file, lines));
        file.definitions.extend(expander.lookups.iter().flat_map(Lookup::definitions));
        file.guards.extend(expander.lookups.iter().map(Lookup::guard));
        file.warnings.dedup();
        file.warnings.truncate(MOST_WARNINGS);
        crate::numerics::order::sort(&mut shown, |(rank, _)| f64::from(*rank));
        Ok(File {
            mathml: shown.into_iter().map(|(_, markup)| markup).collect(),
            is_verbatim: !is_rearranged && names.indexed.is_empty() && names.functions.is_empty(),
            lookups: expander.lookups,
            ..file
        })
    }
}
