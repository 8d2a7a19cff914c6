//! Builds and runs other programs. The solver is one of them, so that `derive` never waits for it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs, thread};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use wait4::Wait4;

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is a folder of the workspace")
}

/// A folder for files that nobody keeps.
pub fn scratch() -> Result<PathBuf> {
    let folder = root().join("target/xtask");
    fs::create_dir_all(&folder)?;
    Ok(folder)
}

/// Builds a package's one program in the release profile, and gives its path.
pub fn build(package: &str) -> Result<PathBuf> {
    let output = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["build", "--release", "--message-format=json-render-diagnostics", "--package", package])
        .current_dir(root())
        .stderr(Stdio::inherit())
        .output()?;
    ensure!(output.status.success(), "cannot build {package}");
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>().flatten();
    let programs = messages.filter_map(|message| message["executable"].as_str().map(PathBuf::from));
    programs.last().with_context(|| format!("{package} has no program"))
}

/// A program that has ended well.
pub struct Finished {
    /// The last line that it printed.
    pub json: Value,
    /// From its start to its exit.
    pub seconds: f64,
    pub peak_bytes: u64,
}

impl Finished {
    /// The number at a path such as `work/cycles`.
    pub fn number(&self, path: &str) -> Result<f64> {
        let value = self.json.pointer(&format!("/{path}")).and_then(Value::as_f64);
        value.with_context(|| format!("no number {path} in {}", self.json))
    }
}

/// Runs a program that ends by printing a line of JSON. Its standard error shows only if it fails.
pub fn run(command: &mut Command, input: &str) -> Result<Finished> {
    let name = command.get_program().display().to_string();
    command.current_dir(scratch()?).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let start = Instant::now();
    let mut child = command.spawn().with_context(|| format!("cannot start {name}"))?;
    // A program that ends before it reads says why by its status.
    let _ = child.stdin.take().expect("it is piped").write_all(input.as_bytes());
    let stderr = child.stderr.take().expect("it is piped");
    let stderr = thread::spawn(|| io::read_to_string(stderr));
    let stdout = io::read_to_string(child.stdout.take().expect("it is piped"))?;
    let usage = child.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    let stderr = stderr.join().expect("reading does not panic")?;
    ensure!(usage.status.success(), "{name} failed ({}): {}", usage.status, stderr.trim());
    let json = serde_json::from_str(stdout.lines().last().unwrap_or_default())
        .with_context(|| format!("{name} printed no result: {}", stderr.trim()))?;
    Ok(Finished { json, seconds, peak_bytes: usage.rusage.maxrss })
}
