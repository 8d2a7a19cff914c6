//! Starts the program in a folder of its own.

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use cdr_cli::{ProblemFile, npy};
use cdr_runtime::Solution;
use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_cdr-mpi");
pub const SQUARE: &str = "domain = { x = [0, 1], y = [0, 1], cells = 22 }\n";
pub const CUBE: &str = "domain = { x = [0, 1], y = [0, 1], z = [0, 1], cells = 10 }\n";

/// Keeps Open MPI to shared memory and loopback, and lets it run more ranks than there are cores.
const LOCAL: [(&str, &str); 11] = [
    ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
    ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
    ("OMPI_MCA_plm", "isolated"),
    ("OMPI_MCA_pml", "ob1"),
    ("OMPI_MCA_btl", "self,vader"),
    ("OMPI_MCA_btl_vader_single_copy_mechanism", "none"),
    ("OMPI_MCA_oob_tcp_if_include", "lo"),
    ("OMPI_MCA_rmaps_base_oversubscribe", "1"),
    ("OMPI_MCA_hwloc_base_binding_policy", "none"),
    ("OMPI_MCA_mpi_yield_when_idle", "1"),
    ("OMPI_MCA_odls_base_sigkill_timeout", "0"),
];

/// The text of a file in `examples`, with other cells.
pub fn example(name: &str, cells: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../examples/{name}.toml"));
    let line = |line: &str| {
        if line.starts_with("cells") { format!("cells = {cells}\n") } else { format!("{line}\n") }
    };
    std::fs::read_to_string(path).unwrap().lines().map(line).collect()
}

/// A folder that holds `problem.toml`.
pub struct Case(tempfile::TempDir);

impl Case {
    /// The problem is solved to a tight tolerance.
    pub fn new(text: &str) -> Self {
        Self::as_written(&format!("solver.tolerance = 1e-13\n{text}"))
    }

    pub fn as_written(text: &str) -> Self {
        let case = Self(tempfile::tempdir().unwrap());
        std::fs::write(case.path("problem.toml"), text).unwrap();
        case
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// A hang ends in the launcher's own exit code, which no test expects.
    pub fn launcher(&self) -> Command {
        let mut command = Command::new("mpirun");
        // Launchers that start at once race for a shared session folder.
        let session = Path::new(env!("CARGO_TARGET_TMPDIR")).join(self.0.path().file_name().unwrap());
        command.args(["--quiet", "--timeout", "240"]).env("OMPI_MCA_orte_tmpdir_base", session);
        command.envs(LOCAL).current_dir(&self.0).stdin(Stdio::null());
        command
    }

    pub fn command(&self, ranks: usize, arguments: &str) -> Command {
        let mut command = self.launcher();
        command.args(["-n", &ranks.to_string(), PROGRAM]).args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, ranks: usize, flags: &str) -> Output {
        self.command(ranks, &format!("solve problem.toml {flags}")).output().unwrap()
    }

    /// The report, which must be the only thing on standard output.
    pub fn solve(&self, ranks: usize, flags: &str) -> Value {
        let output = self.run(ranks, &format!("--json {flags}"));
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    }

    pub fn file(&self) -> ProblemFile {
        ProblemFile::load(self.path("problem.toml")).unwrap()
    }

    pub fn on_one_process(&self) -> Solution {
        self.file().problem().solve().unwrap()
    }

    /// Compares every node of a `.npy` file.
    pub fn assert_holds(&self, name: &str, expected: &Solution, tolerance: f64) {
        let bytes = std::fs::read(self.path(name)).unwrap();
        let values = bytes.strip_prefix(&npy::header(&expected.grid().shape())[..]).unwrap();
        assert_eq!(values.len(), 8 * expected.values().len());
        for (&value, expected) in values.as_chunks().0.iter().zip(expected.values()) {
            let value = f64::from_le_bytes(value);
            assert!((value - expected).abs() <= tolerance, "{value} is not {expected} in {}", self.text());
        }
    }

    pub fn text(&self) -> String {
        std::fs::read_to_string(self.path("problem.toml")).unwrap()
    }

    /// Compares every node and the report, on each count of ranks.
    pub fn assert_agrees(&self, counts: &[usize]) {
        let expected = self.on_one_process();
        let point = &[0.51, 0.49, 0.3][..expected.grid().dimension()];
        let probe = point.iter().map(f64::to_string).collect::<Vec<_>>().join(",");
        for &ranks in counts {
            let report = self.solve(ranks, &format!("--probe {probe} --output u.npy"));
            self.assert_holds("u.npy", &expected, 1e-9);
            for (key, expected) in [
                ("/min", Some(expected.min())),
                ("/max", Some(expected.max())),
                ("/max_error", expected.max_error()),
                ("/probes/0/value", expected.probe(point).ok()),
            ] {
                let value = report.pointer(key).unwrap().as_f64();
                assert!(
                    value == expected || (value.unwrap() - expected.unwrap()).abs() <= 1e-9,
                    "{key}: {report}"
                );
            }
        }
    }
}

/// Requires one message, which holds `words`, and the exit code.
pub fn assert_refused(output: &Output, code: i32, words: &str) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!((output.status.code(), message.matches("error:").count()), (Some(code), 1), "{message}");
    assert!(message.contains(words), "{message}");
}
