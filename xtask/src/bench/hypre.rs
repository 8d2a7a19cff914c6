//! Our whole process against hypre's set-up and solve.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use super::table::{Row, Target, timing};
use super::{Peer, Programs, SWIRL, Status, TANGLED, driver};
use crate::problem::Problem;
use crate::process;

const REPEATS: &str = "3";
const INCLUDE: &str = "-I/usr/include/hypre";

/// Name, file, cells, stencil, and hypre's best settings; `xtask/peers/README.md` has the search.
const CASES: [(&str, &str, u32, &str, &str); 6] = [
    ("Example 1", "examples/paper-1.toml", 1024, "short", "bicgstab,pfmg,1,1,1,1"),
    ("Example 1", "examples/paper-1.toml", 1024, "mass", "bicgstab,pfmg,1,1,1,1"),
    ("Example 5", "examples/paper-5.toml", 128, "short", "bicgstab,pfmg,1,1,1,1"),
    ("Example 5", "examples/paper-5.toml", 128, "mass", "bicgstab,pfmg,1,1,1,1"),
    ("Tangled coefficients", TANGLED, 1024, "mass", "bicgstab,pfmg,1,1,1,1"),
    ("Swirling flow", SWIRL, 128, "mass", "bicgstab,pfmg,1,1,1,1"),
];

pub(super) fn compare(programs: &Programs) -> Result<Status> {
    let scratch = process::scratch()?;
    let (program, system) = (scratch.join("hypre"), scratch.join("system.bin"));
    let header = Command::new("mpicc").args([INCLUDE, "-E", "-include", "HYPRE.h", "-xc", "-"]).output();
    if !header.is_ok_and(|output| output.status.success()) {
        return Ok(Status::Skipped("needs `mpicc` and hypre".into()));
    }
    let mut compiler = Command::new("mpicc");
    compiler.args(["-O2", INCLUDE]).arg(driver("hypre.c")).args(["-lHYPRE", "-lm", "-o"]).arg(&program);
    ensure!(compiler.status()?.success(), "cannot compile the driver");

    for (name, file, cells, stencil, settings) in CASES {
        let problem = Problem::load(file)?.with_cells(cells).with("method", "stencil", stencil);
        let ours = programs.best(&problem, &[])?;
        programs.parts(&problem, &["export", &system.to_string_lossy()])?;
        let peer = Peer::run("hypre", two_ranks(&program).arg(&system).args([REPEATS, settings]));
        fs::remove_file(&system)?;
        let (peer, error) = (peer?, ours.number("max_error")?);
        let work = format!("{name}, {cells} cells, `{stencil}`");
        let ratio = peer.seconds / ours.seconds;
        let row = Row::new(work, timing(ours.seconds, error), peer.text, ratio, Target::AtLeast(3.0));
        println!("{}", row.provided(error <= 1.05 * peer.error, "our error is over 5% above hypre's"));
    }
    Ok(Status::Measured)
}

/// Open MPI on this machine alone, through shared memory.
fn two_ranks(program: &Path) -> Command {
    let mut command = Command::new("mpirun");
    command.args(["-n", "2"]).arg(program).envs([
        ("OMPI_MCA_pml", "ob1"),
        ("OMPI_MCA_btl", "self,vader"),
        ("OMPI_MCA_oob_tcp_if_include", "lo"),
        // Containers often have no other user.
        ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
        ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
    ]);
    command
}
