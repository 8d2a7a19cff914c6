//! What a problem file can say, in the ways that people write it.

use crate::{Folder, SQUARE, assert_probes, example, number};

const CLEAN: &str = r#"[domain]
x = [0, 0.5]
y = [-0.5, 0]
cells = 8
[parameters]
k0 = 1e-3
"κ" = 2
[equation]
diffusion = "1 + k0*x^2"
velocity = ["-sin(pi*y)", "κ"]
[solution]
exact = "exp(x - y)*(1 + t)"
manufactured = true
[time]
end = 0.25
method = "bdf3"
"#;

const PASTED: &str = r#"[Domain]
X = [0., .5]   # longueur en µm
Y = [−0.5, "0"]
Cells = "8"
[PARAMETERS]
K0 = 1d-3
κ = "2.0"
[Equation]
Diffusion = “1.0d0 + k₀·x²”
velocity = ['−np.sin(π×y)', 'κ']
[solution]
exact = """DEXP(X - Y) &
    *(1 + t)**1"""
manufactured = True
[time]
end = "1/4"
method = "BDF3"
"#;

#[test]
fn a_pasted_file_gives_the_bits_of_a_clean_one() {
    let result = |bytes: &[u8]| {
        let folder = Folder::with(bytes);
        folder.solve("-o u.npy");
        folder.read("u.npy")
    };
    let windows = format!("\u{feff}{}", PASTED.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = [b"# temp\xe9rature\n", CLEAN.as_bytes()].concat();
    let clean = result(CLEAN.as_bytes());
    for bytes in [PASTED.as_bytes(), windows.as_bytes(), &utf16, &latin1] {
        assert!(result(bytes) == clean);
    }
}

#[test]
fn a_side_takes_its_own_condition_then_its_axis_then_all() {
    for boundary in [
        "all.value = 'x'",
        "all.normal_derivative = 0\nx.value = 'x'",
        "all.value = 7\ny = 'Periodic'\nx.value = 0\nx_max.robin = [2, 1, 3]",
        "all = 'periodic'\nx_min.normal_derivative = -1\nx_max.value = 1",
        "all = [{ where = 'x < 0.5', value = 'x' }, { where = 'x < 0.4', value = 9 }, { value = 'max(x, 0.5)' }]",
    ] {
        let report =
            Folder::with(format!("{SQUARE}[boundary]\n{boundary}")).solve("--probe 0.25,0 --probe 0.7,0.6");
        assert_probes(&report, &[0.25, 0.7], 1e-8);
    }
}

#[test]
fn arrays_are_found_beside_the_problem_file() {
    let grid = "[domain]\nx = [0, 2]\ny = [0, 1]\ncells = [12, 8]\n";
    let folder = Folder::with(format!("{grid}[boundary]\nall.value = '1 + x'"));
    std::fs::create_dir(folder.path("data")).unwrap();
    folder.solve("-o data/k.npy");
    let rest = "source = '-y'\n[solution]\nexact = 'x*y'";
    folder.write("data/p.toml", format!("{grid}[equation]\ndiffusion = {{ file = 'k.npy' }}\n{rest}"));
    assert!(number(&folder.json("solve data/p.toml")["max_error"]) < 1e-6);

    folder.write("data/p.toml", format!("{SQUARE}[equation]\ndiffusion.file = 'k.npy'\n{rest}"));
    folder.run("solve data/p.toml").assert_fails(2, "[13, 9]");
    folder.write("data/k.npy", &folder.read("data/k.npy")[..500]);
    folder.run("solve data/p.toml").assert_fails(2, "data/k.npy has 372 bytes of data");
}

#[test]
fn the_method_and_solver_tables_reproduce_the_paper() {
    let short = "\n[method]\nstencil = 'short'\n[solver]\ntolerance = 1e-13";
    let report = Folder::with(example("paper-1") + short).solve("--cells 32");
    assert!((number(&report["max_error"]) / 2.80e-5 - 1.0).abs() < 2e-3, "{report}");

    let long = "startup = 'cn'\n[method]\nstencil = 'long'\ndifferences = ['d1o4', 'd2o43', 'd3o2']\ngradient = 'd1o4'";
    let counted = "\n[solver]\niteration = 'fixed-point'\niterations = 20";
    let work = &Folder::with(example("paper-4") + long + counted).solve("--cells 8")["work"];
    // The start takes two half steps for each of three missing levels.
    assert_eq!([number(&work["steps"]), number(&work["nonlinear_iterations"])], [8.0, 20.0 * 11.0]);
}
