//! Infix text to polynomials.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::algebra::{Budget, Exhausted, Kind, Monomial, Names, Offset, Poly, Rational, Symbol};
use crate::error::InputError;

use super::token::{Token, split_derivative, tokens};

const DEEPEST_NESTING: usize = 100;
const HIGHEST_POWER: i32 = 64;
const HIGHEST_DERIVATIVE: usize = 48;
const MOST_WORDS: usize = 64;

/// The work of expanding all the expressions of one file.
pub(super) const WORK_LIMIT: usize = 1_000_000;

/// What the names in an expression mean.
pub(super) struct Scope {
    pub names: Names,
    pub abbreviations: BTreeMap<String, Poly>,
    /// The nodes that may follow a name, as in `f[1,0]`. Empty in the equation.
    pub nodes: Vec<Offset>,
    pub budget: Budget,
}

pub(super) fn mistake(span: &Range<usize>, message: impl Into<String>) -> InputError {
    InputError::new(message).with_span(Some(span.clone()))
}

/// A polynomial, and the place of each summand with its value.
pub(super) struct Parsed {
    pub value: Poly,
    summands: Vec<(Range<usize>, Poly)>,
    whole: Range<usize>,
}

impl Parsed {
    /// Fails at the first summand with a term that breaks a rule.
    pub fn check(&self, message: &str, allowed: impl Fn(&Monomial) -> bool) -> Result<(), InputError> {
        let Some(term) = self.value.monomials().find(|monomial| !allowed(monomial)) else { return Ok(()) };
        let summand = self.summands.iter().find(|(_, value)| !value.coefficient(term).is_zero());
        Err(mistake(summand.map_or(&self.whole, |(span, _)| span), message))
    }
}

impl Scope {
    pub fn parse(&mut self, text: &str) -> Result<Parsed, InputError> {
        let mut parser = Parser { tokens: tokens(text)?, at: 0, depth: 0, end: text.len(), scope: self };
        let mut summands = Vec::new();
        let value = parser.sum(Some(&mut summands))?;
        match parser.peek() {
            None => Ok(Parsed { value, summands, whole: 0..text.len() }),
            Some(Token::Sign(')')) => Err(mistake(&parser.span(), "this `)` closes nothing")),
            Some(_) => Err(parser.unexpected("an operator")),
        }
    }
}

struct Parser<'a> {
    tokens: Vec<(Token, Range<usize>)>,
    at: usize,
    depth: usize,
    end: usize,
    scope: &'a mut Scope,
}

impl Parser<'_> {
    fn peek(&self) -> Option<&Token> {
        self.tokens.get(self.at).map(|(token, _)| token)
    }

    fn span(&self) -> Range<usize> {
        self.tokens.get(self.at).map_or(self.end..self.end, |(_, span)| span.clone())
    }

    /// From the token at `first` to the last one read.
    fn since(&self, first: usize) -> Range<usize> {
        self.tokens[first].1.start..self.tokens[self.at - 1].1.end
    }

    fn eat(&mut self, sign: char) -> bool {
        let found = self.peek() == Some(&Token::Sign(sign));
        self.at += usize::from(found);
        found
    }

    fn unexpected(&self, wanted: &str) -> InputError {
        let help = match self.peek() {
            Some(Token::Sign(',')) => Some("a decimal number takes a point, as in `0.5`"),
            Some(Token::Name(_) | Token::Number(_) | Token::Sign('(')) => {
                Some("a product needs a `*`, as in `2*a`")
            }
            _ => None,
        };
        let message = match self.peek() {
            Some(Token::Sign(sign)) => format!("expected {wanted}, not `{sign}`"),
            Some(_) => format!("expected {wanted} before this"),
            None => format!("the expression ends where {wanted} should follow"),
        };
        mistake(&self.span(), message).with_help(help.map(str::to_owned))
    }

    fn too_large(&self, first: usize) -> InputError {
        mistake(
            &self.since(first),
            format!("expanding this takes the file past the limit of {WORK_LIMIT} operations on terms"),
        )
    }

    fn sum(&mut self, mut summands: Option<&mut Vec<(Range<usize>, Poly)>>) -> Result<Poly, InputError> {
        let (mut sum, mut negative) = (Poly::default(), false);
        loop {
            let first = self.at;
            let summand = self.product()?;
            self.scope.budget.pass(&summand).map_err(|Exhausted| self.too_large(first))?;
            if negative {
                sum -= &summand
            } else {
                sum += &summand
            }
            if summand.monomials().any(|monomial| sum.coefficient(monomial).words() > MOST_WORDS) {
                return Err(self.long_number(first));
            }
            if let Some(summands) = &mut summands {
                summands.push((self.since(first), summand));
            }
            negative = self.eat('-');
            if !negative && !self.eat('+') {
                return Ok(sum);
            }
        }
    }

    fn long_number(&self, first: usize) -> InputError {
        mistake(&self.since(first), "this makes a fraction that is past the limit of about 1200 digits")
    }

    fn product(&mut self) -> Result<Poly, InputError> {
        let first = self.at;
        let mut product = self.signed()?;
        loop {
            let divides = self.eat('/');
            if !divides && !self.eat('*') {
                return Ok(product);
            }
            let start = self.at;
            let factor = self.signed()?;
            let factor = if divides { self.reciprocal(&factor, start)? } else { factor };
            product = self.multiply(&product, &factor, first)?;
        }
    }

    fn multiply(&mut self, left: &Poly, right: &Poly, first: usize) -> Result<Poly, InputError> {
        let product =
            self.scope.budget.product(left, right, i32::MAX).map_err(|Exhausted| self.too_large(first))?;
        for (monomial, number) in product.terms() {
            if monomial.h.abs().max(monomial.degree()) > 2 * HIGHEST_POWER {
                return Err(mistake(
                    &self.since(first),
                    format!("a term here is past the limit of degree {}", 2 * HIGHEST_POWER),
                ));
            }
            if number.words() > MOST_WORDS {
                return Err(self.long_number(first));
            }
        }
        Ok(product)
    }

    fn reciprocal(&self, divisor: &Poly, first: usize) -> Result<Poly, InputError> {
        match divisor.single() {
            Some((monomial, number)) if monomial.is_uniform() => {
                Ok(Poly::term(monomial.recip(), number.recip()))
            }
            _ if divisor.is_zero() => Err(mistake(&self.since(first), "this divides by zero")),
            _ => {
                Err(mistake(&self.since(first), "a divisor must be a product of numbers, constants and `h`")
                    .with_help(
                    "give the quotient a name of its own, or list names that do not vary under `constants`"
                        .to_owned(),
                ))
            }
        }
    }

    fn signed(&mut self) -> Result<Poly, InputError> {
        if self.depth == DEEPEST_NESTING {
            return Err(mistake(
                &self.span(),
                format!("the expression is nested past the limit of {DEEPEST_NESTING} levels"),
            ));
        }
        self.depth += 1;
        let first = self.at;
        let value = if self.eat('-') {
            let value = self.signed()?;
            self.multiply(&value, &Rational::from(-1).into(), first)?
        } else if self.eat('+') {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(value)
    }

    fn power(&mut self) -> Result<Poly, InputError> {
        let first = self.at;
        let base = self.atom()?;
        if !self.eat('^') {
            return Ok(base);
        }
        let start = self.at;
        let exponent = self.signed()?;
        let Some(exponent) =
            (-HIGHEST_POWER..=HIGHEST_POWER).find(|&n| exponent == Rational::from(i64::from(n)).into())
        else {
            return Err(mistake(
                &self.since(start),
                format!("an exponent must be a whole number from -{HIGHEST_POWER} to {HIGHEST_POWER}"),
            ));
        };
        let base = if exponent < 0 { self.reciprocal(&base, first)? } else { base };
        (0..exponent.abs()).try_fold(Poly::one(), |power, _| self.multiply(&power, &base, first))
    }

    fn atom(&mut self) -> Result<Poly, InputError> {
        let span = self.span();
        match self.peek().cloned() {
            Some(Token::Number(number)) => {
                self.at += 1;
                Ok(number.into())
            }
            Some(Token::Name(name)) => {
                self.at += 1;
                self.named(&name, &span)
            }
            Some(Token::Sign('(')) => {
                self.at += 1;
                let value = self.sum(None)?;
                match self.peek() {
                    None => Err(mistake(&span, "this `(` is never closed")),
                    Some(Token::Sign(')')) => {
                        self.at += 1;
                        Ok(value)
                    }
                    Some(_) => Err(self.unexpected("an operator")),
                }
            }
            _ => Err(self.unexpected("a number, a name or `(`")),
        }
    }

    fn named(&mut self, name: &str, span: &Range<usize>) -> Result<Poly, InputError> {
        let first = self.at - 1;
        if self.peek() == Some(&Token::Sign('(')) {
            return Err(mistake(
                span,
                format!("`{name}(` looks like a function call, and stencil files have no functions"),
            )
            .with_help(format!(
                "for a product write `{name}*(...)`; a coefficient is just a name, such as `a`"
            )));
        }
        let plain = if name == "h" {
            Some(Monomial::h(1).into())
        } else {
            self.scope.abbreviations.get(name).cloned()
        };
        if let Some(value) = plain {
            self.scope.budget.pass(&value).map_err(|Exhausted| self.too_large(first))?;
            return self.without_node(value, name);
        }
        let (base, axes) = split_derivative(name);
        let Some(symbol) = self.scope.names.find(base) else { return Err(self.unknown(base, span)) };
        let derivative = self.derivative(axes, span)?;
        if symbol.kind() < Kind::Field {
            return self.without_node(Poly::from(symbol).differentiated(derivative), name);
        }
        let symbol = symbol.differentiated(derivative);
        if !self.eat('[') {
            return Ok(symbol.into());
        }
        let mut text = String::new();
        while !self.eat(']') {
            match self.peek() {
                Some(Token::Sign(sign @ ('+' | '-' | ','))) => text.push(*sign),
                Some(Token::Number(number)) => text += &number.to_string(),
                _ => return Err(self.unexpected("`]`")),
            }
            self.at += 1;
        }
        let node = self.scope.node(&text).map_err(|message| mistake(&self.since(first + 1), message))?;
        Ok(symbol.at(node).into())
    }

    fn without_node(&self, value: Poly, name: &str) -> Result<Poly, InputError> {
        match self.peek() {
            Some(Token::Sign('[')) => Err(mistake(
                &self.span(),
                format!("`{name}` is not a field, so it cannot be taken at a node"),
            )),
            _ => Ok(value),
        }
    }

    fn derivative(&self, axes: &str, span: &Range<usize>) -> Result<[u8; 3], InputError> {
        let dimension = self.scope.names.dimension;
        if axes.len() > HIGHEST_DERIVATIVE {
            return Err(mistake(
                span,
                format!("this derivative is past the limit of order {HIGHEST_DERIVATIVE}"),
            ));
        }
        if let Some(axis) = Names::AXES[dimension..].iter().find(|&axis| axes.contains(axis)) {
            return Err(mistake(
                span,
                format!("there is no {axis} axis, as `points` makes the stencil {dimension}D"),
            )
            .with_help(super::POINTS.to_owned()));
        }
        Ok(Names::AXES.map(|axis| axes.matches(axis).count() as u8))
    }

    fn unknown(&self, name: &str, span: &Range<usize>) -> InputError {
        let Scope { names, abbreviations, .. } = &*self.scope;
        if name == "h" || abbreviations.contains_key(name) {
            return mistake(span, format!("`{name}` is not a field, so it has no derivatives"));
        }
        let known =
            names.constants.iter().chain(&names.fields).chain(abbreviations.keys()).map(String::as_str);
        let help = super::suggestion(name, known.chain(["f", "h"]));
        mistake(
            span,
            format!("`{name}` is not in the equation, in `constants` or on an earlier line of `[let]`"),
        )
        .with_help(help)
    }
}

impl Scope {
    /// Reads `1,-1`.
    pub fn node(&self, text: &str) -> Result<Offset, String> {
        if self.nodes.is_empty() {
            return Err("the equation holds at one point, so nothing in it is taken at a node".to_owned());
        }
        let steps: Option<Vec<i8>> = text.split(',').map(|step| step.trim().parse().ok()).collect();
        let dimension = self.names.dimension;
        let Some(steps) = steps.filter(|steps| steps.len() == dimension) else {
            return Err(format!("a node in {dimension}D is written like `{}`", self.names.node([1, 0, -1])));
        };
        let node = std::array::from_fn(|axis| steps.get(axis).copied().unwrap_or(0));
        if !self.nodes.contains(&node) {
            return Err(format!(
                "`{}` is not one of the stencil's {} points",
                self.names.node(node),
                self.nodes.len()
            ));
        }
        Ok(node)
    }
}

/// How many factors of a term are derivatives of `symbol`.
pub(super) fn degree_in(monomial: &Monomial, symbol: Symbol) -> i32 {
    monomial.factors().iter().filter(|(factor, _)| factor.base() == symbol).map(|(_, power)| power).sum()
}
