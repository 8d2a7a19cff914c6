//! A run that was stopped goes on with other ranks.

use std::process::{Command, Stdio};
use std::time::Duration;

use cdr_cli::checkpoint;

use crate::harness::{Case, PROGRAM, assert_refused, example};

/// Leaves `run.checkpoint` from before the last step: a piece that cannot be written ends the run there.
fn interrupt(case: &Case, ranks: usize) {
    std::fs::create_dir(case.path("frame_0000.1.vti")).unwrap();
    let flags = "--checkpoint run.checkpoint --checkpoint-every 0 --save-at 0.6 --output frame.pvti";
    assert_refused(&case.run(ranks, flags), 1, "frame_0000.1.vti");
}

#[test]
fn other_counts_of_ranks_and_one_process_resume() {
    let periodic = example("paper-4", "21") + "\n[boundary]\ny = 'periodic'";
    for text in [example("paper-6", "9"), periodic.replace("sin(2*y)", "sin(2*pi*y)")] {
        let case = Case::new(&text);
        let expected = case.on_one_process();
        interrupt(&case, 4);
        for ranks in [1, 3] {
            case.solve(ranks, "--resume run.checkpoint --checkpoint other.checkpoint --output u.npy");
            case.assert_holds("u.npy", &expected, 1e-11);
        }

        let path = case.path("run.checkpoint");
        let fingerprint = u64::from_le_bytes(std::fs::read(&path).unwrap().as_chunks().0[2]);
        let mut stepper = case.file().problem().stepper().unwrap();
        stepper.restore(&checkpoint::read(&path, fingerprint).unwrap()).unwrap();
        assert!((0.4..0.6).contains(&stepper.time()));
        stepper.step().unwrap();
        checkpoint::write(&path, fingerprint, &stepper.state()).unwrap();
        case.solve(2, "--resume run.checkpoint --output u.npy");
        case.assert_holds("u.npy", &expected, 1e-11);
        assert!(!path.exists());
    }
}

#[test]
fn damaged_and_foreign_checkpoints_are_refused() {
    let case = Case::new(&example("paper-4", "12"));
    interrupt(&case, 2);
    assert_refused(&case.run(3, "--resume run.checkpoint --cells 13"), 2, "another problem");
    let mut bytes = std::fs::read(case.path("run.checkpoint")).unwrap();
    let late = bytes.len() - 100;
    bytes[late] ^= 1;
    for length in [bytes.len(), 0] {
        std::fs::write(case.path("run.checkpoint"), &bytes[..length]).unwrap();
        assert_refused(&case.run(3, "--resume run.checkpoint"), 2, "damaged");
    }
}

#[test]
fn a_signal_to_one_rank_stops_all_with_a_checkpoint() {
    let case = Case::new(&example("paper-4", "12").replace("step = \"h\"", "step = 1e-6"));
    let script = format!(
        "echo $$ > pid$OMPI_COMM_WORLD_RANK; exec '{PROGRAM}' solve problem.toml --checkpoint c --checkpoint-every 0.1"
    );
    let mut launcher = case.launcher();
    let mut child = launcher.args(["-n", "2", "sh", "-c", &script]).stderr(Stdio::piped()).spawn().unwrap();
    while !case.path("c").exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(20));
    }
    assert!(
        Command::new("sh")
            .args(["-c", "kill $(cat pid1)"])
            .current_dir(case.path(""))
            .status()
            .unwrap()
            .success()
    );
    let output = child.wait_with_output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!((output.status.code(), message.matches("Stopped at").count()), (Some(143), 1), "{message}");
    assert_eq!(case.names(), ["c", "pid0", "pid1", "problem.toml"]);
}
