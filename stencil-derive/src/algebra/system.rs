//! Sparse linear systems over the rationals, built one equation at a time.

use super::{Budget, Exhausted, Rational};

/// `constant + sum(coefficient * unknown)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Form {
    pub constant: Rational,
    /// Sorted by unknown, with no coefficient of zero.
    pub terms: Vec<(usize, Rational)>,
}

impl Form {
    pub const fn constant(constant: Rational) -> Self {
        Self { constant, terms: Vec::new() }
    }

    pub fn unknown(index: usize) -> Self {
        Self { constant: Rational::ZERO, terms: vec![(index, Rational::ONE)] }
    }

    /// The form that is zero when the terms, whose unknowns rise, add up to `value`.
    pub fn equation(terms: impl IntoIterator<Item = (usize, Rational)>, value: &Rational) -> Self {
        Self { constant: -value, terms: terms.into_iter().filter(|(_, factor)| !factor.is_zero()).collect() }
    }

    pub fn add_multiple(&mut self, other: &Self, factor: &Rational) {
        if !other.constant.is_zero() {
            self.constant += &(&other.constant * factor);
        }
        let mut sum = Vec::with_capacity(self.terms.len() + other.terms.len());
        let mut own = std::mem::take(&mut self.terms).into_iter().peekable();
        for (unknown, coefficient) in &other.terms {
            sum.extend(std::iter::from_fn(|| own.next_if(|(index, _)| index < unknown)));
            let mut value = coefficient * factor;
            if let Some((_, addend)) = own.next_if(|(index, _)| index == unknown) {
                value += &addend;
            }
            if !value.is_zero() {
                sum.push((*unknown, value));
            }
        }
        sum.extend(own);
        self.terms = sum;
    }

    /// Solves `self = 0` for its last unknown.
    pub fn solved(mut self) -> Option<(usize, Self)> {
        let (unknown, coefficient) = self.terms.pop()?;
        let factor = -&coefficient.recip();
        self.constant = &self.constant * &factor;
        self.terms.iter_mut().for_each(|(_, coefficient)| *coefficient = &*coefficient * &factor);
        Some((unknown, self))
    }

    pub fn substitute(&mut self, unknown: usize, value: &Self) {
        if let Ok(at) = self.terms.binary_search_by_key(&unknown, |&(index, _)| index) {
            let (_, factor) = self.terms.remove(at);
            self.add_multiple(value, &factor);
        }
    }
}

/// An affine family: each unknown is free, or has a rule in terms of earlier unknowns.
///
/// So the unknowns can be chosen in order, and no choice is ever regretted.
#[derive(Debug, Default)]
pub(crate) struct System {
    rules: Vec<Option<Form>>,
}

impl System {
    pub fn new(unknowns: usize) -> Self {
        Self { rules: vec![None; unknowns] }
    }

    /// Demands `form = 0`. If that contradicts the system, leaves it out and returns what `form` equals.
    pub fn demand(&mut self, mut form: Form, budget: &mut Budget) -> Result<Option<Rational>, Exhausted> {
        while let Some(&(last, _)) = form.terms.last()
            && let Some(rule) = &self.rules[last]
        {
            budget.spend((1 + rule.terms.len() + form.terms.len() / 8) * (1 + rule.constant.words() / 3))?;
            form.substitute(last, rule);
        }
        if form.terms.is_empty() {
            return Ok(Some(form.constant).filter(|value| !value.is_zero()));
        }
        if let Some((unknown, rule)) = form.solved() {
            self.rules[unknown] = Some(rule);
        }
        Ok(None)
    }

    /// The dimension of the family.
    pub fn freedom(&self) -> usize {
        self.rules.iter().filter(|rule| rule.is_none()).count()
    }

    /// The `count` unknowns after the `known` ones, in terms of those among them that are free.
    pub fn next(&self, known: &[Rational], count: usize) -> Vec<Form> {
        let mut forms: Vec<Form> = Vec::with_capacity(count);
        for index in known.len()..known.len() + count {
            let Some(rule) = &self.rules[index] else {
                forms.push(Form::unknown(index));
                continue;
            };
            let mut form = Form::constant(rule.constant.clone());
            for (unknown, factor) in &rule.terms {
                match known.get(*unknown) {
                    Some(value) if value.is_zero() => {}
                    Some(value) => form.constant += &(value * factor),
                    None => form.add_multiple(&forms[unknown - known.len()], factor),
                }
            }
            forms.push(form);
        }
        forms
    }
}
