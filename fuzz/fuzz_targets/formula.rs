//! Pasted text through the whole life of a formula: rewritten, parsed, differentiated, compiled, evaluated.
#![no_main]

use cdr_formula::{Expr, Parser, Program, Var};
use input_text::Formula;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(formula) = Formula::new(text) else { return };
    let f = match Parser::new().define("k", 2.5).parse(formula.text()) {
        Ok(f) => f.substitute(Var::U, &Expr::input(0)),
        Err(error) => {
            assert!(formula.text().get(error.span.clone()).is_some());
            assert!(text.get(formula.source_span(error.span)).is_some());
            return;
        }
    };
    f.evaluate([0.5; 3], 0.5, 0.5);
    let program = Program::compile(&[f.derivative(Var::X).derivative(Var::Y), f]);
    let row = [0.0, 0.5, -1.0];
    let bound = program.bind(text.len() % 3, &row, 0.5, &[]);
    let mut workspace = bound.workspace();
    bound.evaluate(&mut workspace, [0.5; 3], 0..row.len(), &vec![&row[..]; program.inputs().len()]);
    assert_eq!(bound.output(&workspace, 1).len(), row.len());
});
