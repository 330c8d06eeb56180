//! Tells which language a text is in.

use super::Source;

/// What a text shows of itself.
pub(super) struct Recognised {
    pub source: Source,
    /// Whether it has a function, a loop or a solver, and so cannot be equations in a loose form of ours.
    pub is_program: bool,
}

const SETTINGS: &str =
    "title about until axes show states replicates time note competitors competition environment valid";
const XPP_WORDS: &str = "p par param params parameter parameters number i init initial aux global wiener table markov";
const PYTHON_STARTS: [&str; 5] = ["import ", "from ", "def ", "plt.", "%matplotlib"];
const R_MARKS: [&str; 6] = ["library(", "require(", "function(", "function (", "%%", "rm(list"];
const SOLVERS: [&str; 6] = ["odeint(", "solve_ivp(", "ode(", "lsoda(", "rk4(", "euler("];
const JULIA_MARKS: [&str; 5] = ["ODEProblem", "DiscreteProblem", "!(du", "@ode_def", "@parameters"];
const MATLAB_MARKS: [&str; 7] = ["ode45", "ode23", "ode15s", "ode113", "@(", "close all", "clear all"];

fn first_word(line: &str) -> (&str, &str) {
    let (word, rest) = line.split_at(line.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(line.len()));
    (word, rest.trim_start())
}

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|own| own.eq_ignore_ascii_case(word))
}

/// The left side of an equation, with no spaces.
fn left_side(line: &str) -> String {
    line.split_once('=').map_or("", |(left, _)| left).split_whitespace().collect()
}

/// A line that only our own form has.
fn is_only_ours(line: &str) -> bool {
    let (word, rest) = first_word(line);
    let has_name_next = rest.starts_with(char::is_alphabetic) && !line.contains(['(', ';']);
    is_among(SETTINGS, word)
        && rest.starts_with(':')
        && !rest.starts_with("::")
        && !line.ends_with(',')
        && !line.contains('=')
        || word == "next" && rest.starts_with(char::is_alphabetic) && line.contains('=')
        || ["species", "free", "output", "index", "preset"].contains(&word) && has_name_next
        || line.contains(" slider ") && line.contains("..")
}

/// A line that we share with XPPAUT.
fn is_motion_or_start(line: &str) -> bool {
    let left = left_side(line);
    !left.contains("<-")
        && !left.contains([',', '"'])
        && ["/dt", "'", "(0)", "(t+1)"].iter().any(|ending| left.ends_with(ending))
        && !line.contains("==")
        || left.ends_with("/dt")
}

fn is_xpp(line: &str) -> bool {
    let (word, rest) = first_word(line);
    let has_list = rest.starts_with(char::is_alphabetic) && line[word.len()..].starts_with([' ', '\t']);
    line.starts_with('@') && line.contains('=')
        || line.eq_ignore_ascii_case("done")
        || is_among(XPP_WORDS, word) && has_list
        || word == "global"
}

/// Whether `<-` assigns, and does not compare with a negative number.
fn has_arrow(line: &str) -> bool {
    line.split_once("<-")
        .is_some_and(|(left, _)| !left.contains('=') && left.matches('(').count() == left.matches(')').count())
}

/// `None` for a text in our own form, or one that mixes ours with another.
pub(super) fn recognise(text: &str) -> Option<Recognised> {
    let lines: Vec<&str> = text.lines().map(|line| line.split('#').next().unwrap_or_default().trim()).collect();
    let any = |test: &dyn Fn(&str) -> bool| lines.iter().any(|line| test(line));
    let has = |marks: &[&str]| any(&|line| !line.starts_with('%') && marks.iter().any(|mark| line.contains(mark)));
    // A docstring may quote the equations.
    let code: Vec<&str> =
        text.split("\"\"\"").step_by(2).flat_map(|part| part.split("'''").step_by(2)).flat_map(str::lines).collect();
    let in_code = |test: fn(&str) -> bool| {
        code.iter().any(|line| !line.trim().starts_with('%') && test(line.split('#').next().unwrap_or_default().trim()))
    };
    let found = |source, is_program| Some(Recognised { source, is_program });
    if in_code(is_only_ours) {
        return None;
    }
    let has_end = any(&|line| line.trim_end_matches(';') == "end");
    let has_function_line = any(&|line| line.starts_with("function ") && !line.starts_with("function ("));
    // R has a method "ode45", and Python writes `A @(x + y)`.
    let is_r_or_python =
        any(&|line| ["library(", "require(", "import ", "from ", "def "].iter().any(|start| line.starts_with(start)))
            || has(&["<- function", "<-function"]);
    if any(&|line| line.starts_with("using ")) || has(&JULIA_MARKS) {
        return found(Source::Julia, true);
    } else if !is_r_or_python
        && (has(&MATLAB_MARKS) || has_function_line || has_end && any(&|line| line.starts_with("for ")))
    {
        let is_matlab = has(&MATLAB_MARKS)
            || any(&|line| {
                line.ends_with(';') || line.starts_with('%') || line.starts_with("function ") && line.contains('=')
            });
        return found(if is_matlab { Source::Matlab } else { Source::Julia }, true);
    } else if in_code(is_motion_or_start) {
        return any(&is_xpp).then_some(Recognised {
            source: Source::Xppaut,
            is_program: any(&|line| line.starts_with('@') || line == "done"),
        });
    }
    let has_loop = any(&|line| first_word(line).0 == "for" && line.contains(" in ") && !line.contains(".."));
    let has_solver = has(&SOLVERS) && any(&|line| line.contains(','));
    let is_python = any(&|line| {
        PYTHON_STARTS.iter().any(|start| line.starts_with(start)) && !has_arrow(line) && !line.contains(" = ")
            || line.starts_with("def ")
    });
    if is_python || has_loop && any(&|line| line.starts_with("for ") && line.ends_with(':')) {
        return found(Source::Python, has_loop || has_solver);
    } else if any(&has_arrow) || has(&R_MARKS) || has_loop {
        return found(Source::R, has_loop || has_solver);
    }
    // Here `//` would begin a comment, and a list's subscripts would count from 1.
    let divides = |line: &str| {
        line.split_once("//").is_some_and(|(left, right)| left.contains('=') && right.split_whitespace().count() == 1)
    };
    let is_stepped = any(&|line| left_side(line).ends_with("[t+1]") || line.contains("->") || line.contains('{'));
    let is_pythonic = has(&["np.", "numpy.", "math.", "= [", "=["]) || any(&divides) || has_solver;
    (is_pythonic && !is_stepped).then_some(Recognised { source: Source::Python, is_program: has_solver })
}
