//! A graph of operations in which equal ones are stored once, and its way back to expressions.

use std::collections::HashMap;

use super::{Expr, Operator};
use crate::algebra::Rational;

/// The most operations in one expression. It keeps lines short, and recursion shallow.
const LONGEST_EXPRESSION: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Id(usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Number(Rational),
    H,
    Constant(usize),
    Input(usize),
    Neg(Id),
    Binary(Operator, Id, Id),
}

impl Node {
    fn operands(&self) -> Vec<Id> {
        match *self {
            Self::Neg(operand) => vec![operand],
            Self::Binary(_, left, right) => vec![left, right],
            _ => Vec::new(),
        }
    }
}

#[derive(Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    varies: Vec<bool>,
    known: HashMap<Node, Id>,
}

impl Graph {
    pub fn insert(&mut self, node: Node) -> Id {
        if let Node::Binary(operator @ (Operator::Add | Operator::Mul), left, right) = node
            && let Some(&swapped) = self.known.get(&Node::Binary(operator, right, left))
        {
            return swapped;
        }
        *self.known.entry(node).or_insert_with_key(|node| {
            self.varies.push(
                matches!(node, Node::Input(_))
                    || node.operands().iter().any(|operand| self.varies[operand.0]),
            );
            self.nodes.push(node.clone());
            Id(self.nodes.len() - 1)
        })
    }

    pub fn binary(&mut self, operator: Operator, left: Id, right: Id) -> Id {
        self.insert(Node::Binary(operator, left, right))
    }

    /// The set-up, the body and the outputs. What is used once is written where it is used.
    pub fn schedule(&self, roots: &[Id]) -> [Vec<Expr>; 3] {
        let mut uses = vec![0; self.nodes.len()];
        // A uniform value that the loop reads counts twice, so that it gets a name outside the loop.
        let count = |uses: &mut [usize], id: Id, in_loop: bool| {
            uses[id.0] += 1 + usize::from(in_loop && !self.varies[id.0])
        };
        roots.iter().for_each(|&root| count(&mut uses, root, true));
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if uses[index] > 0 {
                node.operands().into_iter().for_each(|operand| count(&mut uses, operand, self.varies[index]));
            }
        }

        let (mut setup, mut body) = (Vec::new(), Vec::new());
        let mut written: Vec<Expr> = Vec::with_capacity(self.nodes.len());
        for (index, node) in self.nodes.iter().enumerate() {
            let operand = |id: &Id| Box::new(written[id.0].clone());
            let expr = match node {
                _ if uses[index] == 0 => Expr::H,
                Node::Number(number) => Expr::Number(number.clone()),
                Node::H => Expr::H,
                Node::Constant(index) => Expr::Constant(*index),
                Node::Input(index) => Expr::Input(*index),
                Node::Neg(id) => Expr::Neg(operand(id)),
                Node::Binary(operator, left, right) => Expr::Binary(*operator, operand(left), operand(right)),
            };
            let size = expr.operations();
            written.push(if size == 0 || (uses[index] == 1 && size < LONGEST_EXPRESSION / 2) {
                expr
            } else if self.varies[index] {
                body.push(expr);
                Expr::Body(body.len() - 1)
            } else {
                setup.push(expr);
                Expr::Setup(setup.len() - 1)
            });
        }
        [setup, body, roots.iter().map(|root| written[root.0].clone()).collect()]
    }
}
