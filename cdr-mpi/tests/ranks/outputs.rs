//! What is printed and written.

use std::process::Command;

use crate::harness::{Case, assert_refused, example};

#[test]
fn warnings_and_the_report_are_printed_once() {
    let output = Case::new(&example("paper-2", "12")).run(4, "");
    assert_eq!(String::from_utf8_lossy(&output.stdout).matches("max error").count(), 1);
    assert_eq!(String::from_utf8_lossy(&output.stderr).matches("does not resolve").count(), 1);
}

#[test]
fn a_series_is_made_of_parallel_files() {
    let case = Case::new(&example("paper-4", "12"));
    case.solve(2, "--output u.pvd --save-at 0.5");
    let frames =
        ["0000", "0001"].map(|frame| ["0.vti", "1.vti", "pvti"].map(|end| format!("u_{frame}.{end}")));
    assert_eq!(case.names()[2..], *frames.as_flattened());
    assert!(std::fs::read_to_string(case.path("u.pvd")).unwrap().contains(r#"file="u_0001.pvti""#));
}

#[test]
#[ignore = "needs a python3 with vtk and numpy"]
fn vtk_reads_the_pieces_as_one_grid() {
    let periodic = example("paper-4", "[22, 15]") + "\n[boundary]\nx = 'periodic'";
    for (text, ranks) in [(example("paper-5", "[14, 12, 9]"), 8), (periodic, 3), (example("reactor", "9"), 1)]
    {
        let case = Case::new(&text);
        let expected = case.on_one_process();
        cdr_cli::output::write(&case.path("whole.vti"), &expected, "").unwrap();
        case.solve(ranks, "--output a&b.pvti");
        let mut check = Command::new("python3");
        check.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/compare_vtk.py"));
        check.args([case.path("a&b.pvti"), case.path("whole.vti")]).arg(ranks.to_string());
        assert!(check.status().unwrap().success());
    }
}

#[test]
fn a_piece_that_cannot_be_written_leaves_the_earlier_result_whole() {
    let case = Case::new(&example("paper-1", "16"));
    case.solve(2, "--output u.pvti");
    // A folder in the way fails one rank's write, as its full disk would.
    std::fs::create_dir(case.path(".next.u.1.vti")).unwrap();
    let contents = || {
        (case.names(), ["u.pvti", "u.0.vti", "u.1.vti"].map(|name| std::fs::read(case.path(name)).unwrap()))
    };
    let before = contents();
    assert_refused(&case.run(2, "--cells 20 --output u.pvti"), 1, "u.1.vti");
    assert!(contents() == before);
}
