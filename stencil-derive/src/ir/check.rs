//! Runs a program on symbols, so that a proof about polynomials carries over to the code that is emitted.

use crate::algebra::{Kind, Monomial, Poly, Rational, Symbol};

use super::{Expr, Operator, Program};

/// The outputs, expanded.
pub(super) fn expand(program: &Program, inputs: &[Symbol]) -> Vec<Poly> {
    let mut values = Values { inputs, setup: Vec::new(), body: Vec::new() };
    for expr in &program.setup {
        values.setup.push(values.of(expr));
    }
    for expr in &program.body {
        values.body.push(values.of(expr));
    }
    program.outputs.iter().map(|expr| values.of(expr)).collect()
}

struct Values<'a> {
    inputs: &'a [Symbol],
    setup: Vec<Poly>,
    body: Vec<Poly>,
}

impl Values<'_> {
    fn of(&self, expr: &Expr) -> Poly {
        match expr {
            Expr::Number(number) => number.clone().into(),
            Expr::H => Monomial::h(1).into(),
            Expr::Constant(index) => Symbol::new(Kind::Constant, *index as u8).into(),
            Expr::Input(index) => self.inputs[*index].into(),
            Expr::Setup(index) => self.setup[*index].clone(),
            Expr::Body(index) => self.body[*index].clone(),
            Expr::Neg(operand) => self.of(operand).scaled(&Monomial::ONE, &Rational::from(-1)),
            Expr::Binary(operator, left, right) => {
                let (mut left, right) = (self.of(left), self.of(right));
                match operator {
                    Operator::Add => left += &right,
                    Operator::Sub => left -= &right,
                    Operator::Mul => left = &left * &right,
                    Operator::Div => {
                        let (monomial, number) = right.single().expect("a divisor is one term");
                        left = left.scaled(&monomial.recip(), &number.recip());
                    }
                }
                left
            }
        }
    }
}
