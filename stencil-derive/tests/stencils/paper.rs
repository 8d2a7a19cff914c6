//! The theorems and propositions of Q. Feng, arXiv:2603.16226, and the mass form.

use stencil_derive::{Builtin, Stencil};

use crate::{STEADY_2D, STEADY_3D, builtin, derived, example, expanded, stencil};

fn with_time_step(steady: &Stencil) -> Stencil {
    let text = steady.to_string().replace("d*u =", "(d + e/h)*u =");
    let (head, weights) = text.split_once("[weights]").unwrap();
    let mut weights = weights.to_owned();
    // Each `d` or `d_xy` becomes `(d_xy + e_xy/h)`. The weights are linear in them.
    let mut from = 0;
    while let Some(at) = weights[from..].find('d').map(|at| from + at) {
        let length = weights[at..].find(|c: char| !c.is_alphabetic() && c != '_').unwrap();
        let sum = format!("(d{0} + e{0}/h)", &weights[at + 1..at + length]);
        weights.replace_range(at..at + length, &sum);
        from = at + sum.len();
    }
    stencil(&format!("{head}[weights]{weights}"))
}

#[test]
fn the_pins_give_the_printed_theorems() {
    for (name, theorem, terms) in [("short-2d", "theorem-2-1", 89), ("short-3d", "theorem-2-3", 304)] {
        let proved = builtin(name).proved;
        assert_eq!(*proved.stencil(), stencil(&example(theorem)));
        assert_eq!((proved.proof().order, proved.stencil().weight_terms()), (4, terms));
    }
}

#[test]
fn the_leading_term_is_proposition_2_2_and_the_sixth_derivatives() {
    let printed = "(b_xx + b_yy + a*b_x + (b_y + d)*b + 2*d_y)/72*u_yyy + (2*b_y + b^2 + d)/144*u_yyyy + b/120*u_yyyyy \
        + b*d_y/12*u_xy + (a_y + b_x + a*b)/36*u_xyyy + a/72*u_xyyyy - (a_y + b_x + a*b)/24*u_xxyy + b/36*u_xxyyy \
        + (a_xx + a_yy + (a_x + d)*a + a_y*b + 2*d_x)/72*u_xxx + (a_y + b_x + a*b)/36*u_xxxy + a/36*u_xxxyy \
        + (a^2 + 2*a_x + d)/144*u_xxxx + b/72*u_xxxxy + a/120*u_xxxxx";
    let omitted = "(u_xxxxxx + u_yyyyyy)/360 + (u_xxxxyy + u_xxyyyy)/72";
    let leading_term = builtin("short-2d").proved.proof().leading_term.clone();
    assert_eq!(leading_term, expanded(STEADY_2D, 9, &format!("{printed} + {omitted}")));
}

#[test]
fn row_sums_and_signs_are_as_the_paper_says() {
    let proof = builtin("short-2d").proved.proof().clone();
    assert_eq!(proof.row_sum, expanded(STEADY_2D, 9, "d*h^2 + (a*d_x + b*d_y + d_xx + d_yy)/12*h^4"));
    let limits: Vec<_> = proof.limits.iter().map(|(_, limit)| limit.as_str()).collect();
    assert_eq!(limits, ["1/6", "2/3", "1/6", "2/3", "-10/3", "2/3", "1/6", "2/3", "1/6"]);
    for name in ["short-2d", "short-3d", "long-2d", "long-3d", "mass-2d", "mass-3d", "sixth-2d", "sixth-3d"] {
        assert!(builtin(name).proved.proof().m_matrix, "{name}");
    }
    // The signs fail once one spacing is more than sqrt(5) times the other.
    assert!(!builtin("mass-box-2d").proved.proof().m_matrix);
}

#[test]
fn the_long_stencils_are_unique_and_have_order_four() {
    for (name, terms) in [("long-2d", (549, 177)), ("long-3d", (1402, 302))] {
        let derivation = builtin(name);
        let (long, proof) = (derivation.proved.stencil(), derivation.proved.proof());
        assert_eq!((derivation.family.free_after_pins, proof.order), (0, 4));
        assert_eq!((long.weight_terms(), long.rhs_terms()), terms);
        assert!(proof.row_sum.starts_with("e*h + "));
    }
}

#[test]
fn a_right_side_cut_at_h3_has_order_three() {
    for name in ["long-2d", "long-3d"] {
        let long = builtin(name).proved.stencil().clone();
        let cut = long.to_string().replace(&long.rhs(), &long.rhs().replace("h^4", "0"));
        assert_eq!(stencil(&cut).examine().unwrap().order, 3);
    }
}

#[test]
fn the_short_stencils_drop_to_order_three_with_a_time_step() {
    for name in ["short-2d", "short-3d"] {
        assert_eq!(with_time_step(builtin(name).proved.stencil()).examine().unwrap().order, 3);
    }
}

#[test]
fn the_default_members_are_shorter_than_the_papers() {
    for (left, points, terms) in [(STEADY_2D, 9, 78), (STEADY_3D, 19, 164)] {
        assert_eq!(derived(left, 4, points, "").unwrap().proved.stencil().weight_terms(), terms);
    }
}

#[test]
fn the_mass_form_is_the_classical_scheme() {
    let mass = builtin("mass-2d").proved.stencil().clone();
    let rhs = "2/3*f + ((2 - a*h)*f[-1,0] + (2 + a*h)*f[1,0] + (2 - b*h)*f[0,-1] + (2 + b*h)*f[0,1])/24";
    assert_eq!(mass.rhs(), stencil(&mass.to_string().replace(&mass.rhs(), rhs)).rhs());
    let corner = expanded(STEADY_2D, 9, "1/6 + (a + b)*h/12 + (a*b + a_y + b_x)*h^2/24");
    assert_eq!(mass.weight([1, 1, 0]).unwrap(), corner);
}

#[test]
fn the_error_of_the_mass_form_holds_no_reaction() {
    for builtin in Builtin::ALL.iter().filter(|builtin| builtin.name.starts_with("mass")) {
        let proof = builtin.derive().unwrap().proved.proof().clone();
        assert_eq!(proof.order, 4);
        assert!(!proof.leading_term.contains(['d', 'e']), "{}", builtin.name);
    }
}

#[test]
fn on_equal_spacings_the_box_form_is_the_mass_form() {
    for dimension in ["2d", "3d"] {
        let text = builtin(&format!("mass-box-{dimension}")).proved.stencil().to_string();
        let lines: Vec<_> = text.lines().filter(|line| !line.starts_with("spacings")).collect();
        let equal = stencil(&format!("{}\n[let]\nrx = 1\nry = 1\nrz = 1", lines.join("\n")));
        assert_eq!(equal, *builtin(&format!("mass-{dimension}")).proved.stencil());
    }
}
