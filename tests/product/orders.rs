//! Observed orders and published errors.

use cdr_runtime::{Grid, Problem, Stencil};

use crate::{assert_near, error, formula, kinds, on, order, paper, square, wavy};

#[test]
fn all_eight_examples_have_order_four_by_default() {
    for (number, cells) in [(1, 32), (2, 128), (3, 128), (4, 16), (5, 16), (6, 16), (7, 16), (8, 16)] {
        let order = order(&on(&paper(number), cells));
        assert!(order >= 3.8, "Example {number} has order {order}");
    }
}

#[test]
fn the_short_stencil_gives_the_published_errors() {
    for (number, cells, published) in
        [(1, 2, 2.6500), (1, 16, 4.4988e-4), (1, 256, 6.8480e-9), (5, 4, 4.8038e-2), (5, 32, 1.2266e-5)]
    {
        let error = error(&on(&paper(number), cells).stencil(Stencil::Short).tolerance(1e-14));
        assert_near(error / published, 1.0, 1e-3);
    }
}

#[test]
fn rounding_does_not_show_on_a_million_nodes() {
    assert!(error(&on(&paper(1), 1024).stencil(Stencil::Short).tolerance(1e-14)) <= 2.7e-11);
}

#[test]
fn the_default_stop_is_within_two_per_cent_of_the_discretisation_error() {
    let cases = [(1, 37), (1, 200), (2, 40), (3, 100), (4, 24), (5, 33), (7, 20), (8, 10)]
        .map(|(number, cells)| on(&paper(number), cells));
    for problem in
        cases.into_iter().chain([crate::multigrid::vortex(100, 1e-3), wavy(Grid::unit_square(75).unwrap()).0])
    {
        let (default, tight) = (problem.solve().unwrap(), problem.clone().tolerance(1e-14).solve().unwrap());
        let algebraic = (&default.values() - &tight.values()).fold(0.0, |most: f64, gap| most.max(gap.abs()));
        assert!(
            algebraic <= 0.02 * tight.max_error().unwrap(),
            "{problem:?}: {algebraic:e} beside {tight:?}"
        );
    }
}

#[test]
fn the_sixth_order_stencil_has_order_six() {
    let plane = square(16)
        .diffusion(formula("2 + sin(x*y)"))
        .velocity(["(2 + sin(x*y))*y*cos(x*y)", "(2 + sin(x*y))*x*cos(x*y)"].map(formula))
        .reaction(formula("exp(x - y)"))
        .exact(formula("exp(x - y)*cos(5*x + 3*y)"));
    let space = Problem::new(Grid::unit_cube(12).unwrap())
        .diffusion(formula("exp(x*y*z)"))
        .reaction(formula("1 + x*z"))
        .exact(formula("sin(3*x + 2*y - 4*z)"));
    let constant = Problem::new(Grid::unit_cube(12).unwrap())
        .velocity([1.0, -2.0, 3.0])
        .reaction(4.0)
        .exact(formula("sin(3*x + 2*y - 4*z)"));
    for problem in [plane, space, constant] {
        let problem = problem.manufactured(true).stencil(Stencil::Sixth);
        let order = order(&problem);
        assert!(order >= 5.8, "{problem:?} has order {order}");
        assert_eq!(kinds(&problem.solve().unwrap()), []);
    }
}

#[test]
fn probes_between_nodes_keep_the_order() {
    let solution = on(&paper(1), 128).solve().unwrap();
    for [x, y] in [[0.003_f64, 0.999], [0.41, 0.77], [1.0, 0.333]] {
        let exact = (x - 2.0 * y).exp() * (8.0 * x + 4.0 * y).cos();
        assert_near(solution.probe(&[x, y]).unwrap(), exact, 1.1 * solution.max_error().unwrap());
    }
}

#[test]
fn a_study_without_an_exact_solution_finds_the_order_and_the_error() {
    let cells = [[16, 16], [24, 24], [40, 40], [80, 80]].map(Vec::from);
    let blind = square(8)
        .source(formula("2*pi^2*sin(pi*x)*sin(pi*y)"))
        .all_sides(cdr_runtime::Condition::value(0.0))
        .tolerance(1e-14);
    let (rows, known) = (
        blind.converge(&cells).unwrap(),
        blind.exact(formula("sin(pi*x)*sin(pi*y)")).converge(&cells).unwrap(),
    );
    for (row, known) in rows.iter().zip(&known).skip(2) {
        assert_near(row.order.unwrap(), 4.0, 0.05);
        assert_near(known.order.unwrap(), 4.0, 0.05);
        assert_near(row.estimated_error.unwrap() / known.max_error.unwrap(), 1.0, 0.1);
    }
}
