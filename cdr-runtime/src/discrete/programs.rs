//! Keeps compiled programs: every grid of a ladder, and every time step, asks for the same few.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;

use cdr_formula::{Expr, Program};

/// More than one time step of a nonlinear problem with different data on every side asks for.
const CAPACITY: usize = 32;

thread_local! {
    /// The most recently used first.
    static COMPILED: RefCell<VecDeque<(Vec<Expr>, Arc<Program>)>> = RefCell::default();
}

pub(super) fn compile(expressions: &[Expr]) -> Arc<Program> {
    COMPILED.with_borrow_mut(|compiled| {
        let known = compiled
            .iter()
            .position(|(known, _)| known == expressions)
            .and_then(|place| compiled.remove(place));
        compiled.truncate(CAPACITY - 1);
        compiled.push_front(
            known.unwrap_or_else(|| (expressions.to_vec(), Arc::new(Program::compile(expressions)))),
        );
        compiled[0].1.clone()
    })
}
