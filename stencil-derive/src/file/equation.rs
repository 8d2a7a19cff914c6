//! The keys `equation`, `constants` and `spacings`.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::algebra::{Budget, Monomial, Names, Poly, Symbol};
use crate::equation::{Equation, Footprint, derivative_order as order, twice};
use crate::error::InputError;

use super::Keys;
use super::document::Entry;
use super::expression::{Parsed, Scope, WORK_LIMIT, degree_in, mistake};
use super::token::{Token, split_derivative, tokens};

const MOST_NAMES: usize = 100;

/// Reads the equation, and gives the scope in which to read the rest of the file.
pub(super) fn read(
    entry: &Entry,
    keys: &Keys,
    footprint: Footprint,
    is_request: bool,
) -> Result<(Equation, Scope), InputError> {
    let mut names = Names { dimension: footprint.dimension, ..Names::default() };
    if let Some(entry) = keys.get("constants") {
        declare(entry, &mut names)?;
    }
    let text = &entry.formula()?;
    if names.find("pi").is_none() && mentions(text, "pi") {
        names.constants.push("pi".to_owned());
    }
    let mut spacings = Vec::new();
    if let Some(entry) = keys.get("spacings") {
        spacings = declare(entry, &mut names)?;
        if spacings.len() != names.dimension {
            return Err(
                entry.at_value(format!("`spacings` has one name for each axis, so {} here", names.dimension))
            );
        }
    }

    let mut scope =
        Scope { names, abbreviations: BTreeMap::new(), nodes: Vec::new(), budget: Budget::new(WORK_LIMIT) };
    let operator = operator(text, &mut scope).map_err(|error| entry.locate(error))?;
    scope.check_exponents(entry)?;
    let equation = Equation {
        text: text.split_whitespace().collect::<Vec<_>>().join(" "),
        operator: operator.value.clone(),
        names: scope.names.clone(),
        spacings,
    };
    if is_request {
        check_derivable(&equation, &operator, &(0..text.len())).map_err(|error| entry.locate(error))?;
    }
    scope.nodes = footprint.nodes();
    Ok((equation, scope))
}

pub(super) fn is_name(text: &str) -> bool {
    matches!(tokens(text).as_deref(), Ok([(Token::Name(name), _)]) if name == text)
}

fn mentions(text: &str, wanted: &str) -> bool {
    tokens(text).into_iter().flatten().any(|(token, _)| matches!(token, Token::Name(name) if name == wanted))
}

/// Adds a list of constants.
fn declare(list: &Entry, names: &mut Names) -> Result<Vec<Symbol>, InputError> {
    let mut symbols = Vec::new();
    for item in list.list()? {
        let text = item.formula()?;
        let name = text.trim();
        let problem = match name {
            _ if !is_name(name) => {
                "a name starts with an ASCII letter, and has only those, digits and `_`".to_owned()
            }
            _ if split_derivative(name).0 != name => {
                format!("`{name}` reads as a derivative; leave out the `_`")
            }
            "u" | "f" | "h" => format!("`{name}` already has a meaning"),
            _ if names.constants.iter().any(|known| known == name) => format!("`{name}` is listed twice"),
            _ if names.constants.len() == MOST_NAMES => {
                format!("this is past the limit of {MOST_NAMES} constants")
            }
            _ => {
                names.constants.push(name.to_owned());
                symbols.extend(names.find(name));
                continue;
            }
        };
        return Err(item.at_value(problem));
    }
    Ok(symbols)
}

/// Reads the left side, and takes every new name in it for a field.
fn operator(text: &str, scope: &mut Scope) -> Result<Parsed, InputError> {
    let tokens = tokens(text)?;
    let form = "write the equation as `left side = f`";
    let Some(equals) = tokens.iter().position(|(token, _)| *token == Token::Sign('=')) else {
        return Err(mistake(&(0..text.len()), "the equation has no `=`").with_help(form.to_owned()));
    };
    if !matches!(&tokens[equals + 1..], [(Token::Name(name), _)] if name == "f") {
        let start = tokens.get(equals + 1).unwrap_or(&tokens[equals]).1.start;
        return Err(mistake(&(start..text.trim_end().len()), "the right side must be `f` alone")
            .with_help(form.to_owned()));
    }
    let mut fields = BTreeSet::new();
    for (token, span) in &tokens[..equals] {
        let Token::Name(name) = token else { continue };
        let base = split_derivative(name).0;
        if base.starts_with("u_") {
            return Err(mistake(span, "`u` has derivatives along x, y and z only")
                .with_help("a time step enters as a reaction term such as `e/h*u`".to_owned()));
        }
        if split_derivative(base).0 != base {
            return Err(mistake(span, "write all the axes of a derivative after one `_`, as in `a_xy`"));
        }
        if base != "h" && scope.names.find(base).is_none() && fields.insert(base) && fields.len() > MOST_NAMES
        {
            return Err(mistake(span, format!("this is past the limit of {MOST_NAMES} fields")));
        }
    }
    scope.names.fields = fields.into_iter().map(str::to_owned).collect();
    let left = &text[..tokens[equals].1.start];
    let operator = scope.parse(left)?;
    operator.check("`f` belongs on the right side only", |term| degree_in(term, Symbol::F) == 0)?;
    operator.check(
        "the equation must be linear in `u`: each term has one factor `u`, or a derivative of it",
        |term| degree_in(term, Symbol::U) == 1,
    )?;
    if operator.value.is_zero() {
        return Err(mistake(&(0..left.len()), "the left side is zero"));
    }
    Ok(operator)
}

/// The prover takes any linear equation. The engine needs more.
fn check_derivable(equation: &Equation, operator: &Parsed, whole: &Range<usize>) -> Result<(), InputError> {
    let derivative = |term: &Monomial| term.operand().map_or([0; 3], Symbol::derivative);
    operator.check(
        "a stencil can be derived only if the highest derivatives of `u` are u_xx, u_yy and u_zz",
        |term| order(term) < 2 || (0..3).any(|axis| derivative(term) == twice(axis)),
    )?;
    let is_constant =
        |term: &Monomial| term.h == 0 && term.split(|symbol| symbol.base() == Symbol::U).1.is_uniform();
    operator
        .check("the factor of a second derivative must be constant", |term| {
            order(term) < 2 || is_constant(term)
        })
        .map_err(|error| {
            error.with_help("divide the equation by it, or list its fields under `constants`".to_owned())
        })?;
    operator.check(
        "this term outgrows the second derivatives: `u` may have a factor 1/h^2 at most, and `u_x` 1/h",
        |term| term.h >= order(term) - 2,
    )?;
    let diffusions: Vec<Poly> = (0..equation.dimension()).map(|axis| equation.diffusion(axis)).collect();
    let is_negative = |diffusion: &Poly| diffusion.terms().any(|(_, number)| number.is_negative());
    for (axis, diffusion) in diffusions.iter().enumerate() {
        let elsewhere = |term: &Monomial| derivative(term) != twice(axis);
        if diffusion.is_zero() {
            let message = format!(
                "`points` makes the stencil {0}D, but the equation has no u_{1}{1}",
                diffusions.len(),
                Names::AXES[axis]
            );
            return Err(mistake(whole, message).with_help(super::POINTS.to_owned()));
        }
        if diffusion.len() > 1 {
            operator.check(
                "the factor of a second derivative must be one term; give the sum a name under `constants`",
                elsewhere,
            )?;
        }
        if is_negative(diffusion) != is_negative(&diffusions[0]) {
            operator.check("the second derivatives must have factors of one sign", elsewhere)?;
        }
    }
    Ok(())
}
