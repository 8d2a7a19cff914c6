//! Differences, closures and the stencils on Neumann sides.

use stencil_derive::Rational;
use stencil_derive::boundary::Elimination;
use stencil_derive::differences::{closure, difference, extrapolation};

use crate::builtin;

fn text(weights: &[Rational]) -> String {
    weights.iter().map(Rational::to_string).collect::<Vec<_>>().join(" ")
}

#[test]
fn formulas_have_their_textbook_weights() {
    assert_eq!(text(&difference(1, 5, 0).unwrap()), "-25/12 4 -3 4/3 -1/4");
    assert_eq!(text(&difference(2, 5, 2).unwrap()), "-1/12 4/3 -5/2 4/3 -1/12");
    assert_eq!(text(&difference(6, 7, 1).unwrap()), "1 -6 15 -20 15 -6 1");
    assert_eq!(text(&extrapolation(4).unwrap()), "4 -6 4 -1");
    let (weights, slope) = closure(2).unwrap();
    assert_eq!((text(&weights), slope.to_f64()), ("0 1".to_owned(), -2.0));
}

#[test]
fn too_few_points_give_no_formula() {
    assert!(difference(3, 3, 1).is_none() && extrapolation(0).is_none() && closure(0).is_none());
}

#[test]
fn sides_edges_and_corners_keep_order_four() {
    let elimination = Elimination { closure: 6, extrapolation: 5 };
    for (name, places) in
        [("mass-box-2d", &[&[1][..], &[1, 0]][..]), ("mass-box-3d", &[&[2], &[2, 0], &[2, 1, 0]])]
    {
        let proved = builtin(name).proved;
        for axes in places {
            assert_eq!(elimination.order(&proved, axes).unwrap(), 4, "{name} {axes:?}");
        }
    }
}

#[test]
fn too_few_nodes_cost_an_order() {
    let proved = builtin("mass-box-2d").proved;
    for (closure, extrapolation) in [(4, 4), (5, 3)] {
        assert_eq!(Elimination { closure, extrapolation }.order(&proved, &[0, 1]).unwrap(), 3);
    }
}

#[test]
fn the_half_cell_at_an_outflow_reads_no_node_outside() {
    for name in ["mass-box-2d", "mass-box-3d"] {
        let proved = stencil_derive::outflow::half_cell(&builtin(name).proved).unwrap();
        let stencil = proved.stencil();
        assert_eq!(proved.proof().order, 2);
        for offset in stencil.offsets() {
            assert_eq!(stencil.weight(offset).unwrap() == "0", offset[0] < 0, "{offset:?}");
        }
        assert!(!stencil.to_string().contains("[-1"));
    }
}
