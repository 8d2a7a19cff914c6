use cdr_formula::{BLOCK, Expr, Program, Var};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{assert_close, compiled, parse};

/// Formulas that are smooth and of moderate size everywhere.
fn formula() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec!["x", "y", "z", "t", "2", "0.3", "(x+y)", "(y-2*z)", "(x*y*z)"]);
    leaf.prop_map(String::from).prop_recursive(5, 40, 2, |inner| {
        let shapes = vec![
            "(A+B)",
            "(A-B)",
            "(A*B)",
            "(A*B-B*A*A)",
            "(A/(3+sin(B)))",
            "(A/exp(cos(B)))",
            "sin(A)",
            "cos(A+B)",
            "exp(tanh(A))",
            "(-A)",
            "(sin(A)^3)",
            "sqrt(1+A^2)",
            "ln(2+cos(A))",
            "((2+sin(A))^-1.5)",
            "exp(x-y)*A",
            "((2+sin(A))^cos(B))",
            "atan(A)",
        ];
        (prop::sample::select(shapes), inner.clone(), inner)
            .prop_map(|(shape, a, b)| shape.replace('A', &a).replace('B', &b))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn programs_agree_with_direct_evaluation(text in formula(), axis in 0..3usize) {
        let f = parse(&text);
        let outputs = [f.derivative(Var::X).derivative(Var::Y), f.derivative(Var::X), f.derivative(Var::Z), f];
        let coordinates: Vec<f64> = (0..150).map(|i| f64::from(i) / 149.0).collect();
        let program = Program::compile(&outputs);
        let bound = program.bind(axis, &coordinates, 0.6, &[]);
        let mut workspace = bound.workspace();
        for (mut position, nodes) in [([0.1, 0.2, 0.3], 3..3 + BLOCK), ([0.1, 0.9, 0.3], 139..150), ([0.5, 0.9, 0.4], 0..1)] {
            bound.evaluate(&mut workspace, position, nodes.clone(), &[]);
            for (index, output) in outputs.iter().enumerate() {
                prop_assert_eq!(bound.output(&workspace, index).len(), nodes.len());
                for (node, &value) in nodes.clone().zip(bound.output(&workspace, index)).step_by(5) {
                    position[axis] = coordinates[node];
                    assert_close(value, output.evaluate(position, 0.6, 0.0), 1e-10, (&text, index));
                }
            }
        }
    }
}

#[test]
fn outputs_may_be_constants_inputs_and_duplicates() {
    let field = Expr::input(7);
    let slope = (&field * &field).derivative(Var::Y) * Expr::scalar(1);
    let program =
        Program::compile(&[2.0.into(), field.clone(), slope, field, parse("y"), parse("x"), 2.0.into()]);
    let inputs: Vec<_> = program.inputs().iter().map(|input| (input.id, input.derivative)).collect();
    assert_eq!(inputs, [(7, [0, 0, 0]), (7, [0, 1, 0])]);
    let mut workspace = program.bind(0, &[], 0.0, &[]).workspace();
    let bound = program.bind(0, &[0.0, 0.5, 1.0], 0.0, &[0.0, 10.0]);
    bound.evaluate(&mut workspace, [9.0, 4.0, 0.0], 1..3, &[&[1.0, 2.0], &[3.0, 4.0]]);
    let expected = [[2.0; 2], [1.0, 2.0], [60.0, 160.0], [1.0, 2.0], [4.0; 2], [0.5, 1.0], [2.0; 2]];
    for (index, expected) in expected.iter().enumerate() {
        assert_eq!(bound.output(&workspace, index), expected);
    }
}

#[test]
fn regrouping_changes_no_value_at_the_edge_of_a_range() {
    for text in [
        "sqrt(1 - 10*x) + sqrt(1 - 100*x*y*0.9999999999999999) + sqrt(sin(x - y))",
        "(3*(x - y + 0.2) - 0.2*3 < 0) + (10*x <= 1)",
        "exp(9000*(x - y))",
        "exp(7100*x - 6900*y)",
        "(1e200*x)^2/1e300/(1e-200*y)*0 + (1e100*x)^3*1e-290",
        "sin(1e12*x)",
        "1/(x - y)",
        "exp(-1/(x - 0.1)) + atan((y + 1)/(x - 0.1)) + tanh(1/(y - 0.1)) + atan(1/(0.1 - x))",
        "(exp(-4000*x)*cosh(4000*x))^2 + (exp(4000*y)/(1 + exp(4000*y)))^2 + (sinh(1000*y)/cosh(1000*y))^8",
        "x^40*1e40 + x^-3 + (-y)^3",
    ] {
        for axis in 0..3 {
            let expected = parse(text).evaluate([0.1; 3], 0.0, 0.0);
            assert_close(compiled(&parse(text), axis, [0.1; 3], 0.0), expected, 1e-12, (text, axis));
        }
    }
    for text in ["ln(-x*y)", "max(sqrt(-x), y)", "exp(sqrt(-x) + y)", "sqrt(-x) < y", "sin(sqrt(-x*y))", "u"]
    {
        assert!(compiled(&parse(text), 0, [0.1; 3], 0.0).is_nan(), "{text}");
    }
}

#[test]
fn work_at_each_node_stays_small() {
    let work = |texts: &[&str]| {
        let outputs: Vec<Expr> = texts.iter().map(|text| parse(text)).collect();
        Program::compile(&outputs).operations_per_node(0)
    };
    assert_eq!(work(&["sin(x)*exp(t)", "cos(y*z)"]), 0, "tables and numbers");
    assert_eq!(work(&["sin(x)*y*exp(x)*cos(z)/(1 + x)/(2 + y)"]), 1, "one table times one number");
    assert_eq!(work(&["x*y + 2*y*x + y*sin(x)"]), 1, "like terms");
    assert_eq!(work(&["cos(3*x - y + t)"]), 2, "the addition theorem");
    assert_eq!(work(&["(y*exp(x*y) + x*exp(x*y))/exp(x*y)"]), 1, "cancellation");
}
