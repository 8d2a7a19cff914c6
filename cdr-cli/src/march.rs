//! Steps an unsteady problem to its end, with frames, progress and checkpoints on the way.

use std::path::{Path, PathBuf};
use std::time::Instant;

use cdr_runtime::{Solution, Stepper};

use crate::machine::Signals;
use crate::output::schedule::Outputs;
use crate::terminal::{self, Progress, rounded};
use crate::{Failure, Host, ProblemFile, SolveArgs, atomic, checkpoint};

const DEFAULT_SECONDS: f64 = 60.0;
const EXTENSION: &str = ".checkpoint";

pub(crate) struct March<'a> {
    host: &'a dyn Host,
    file: &'a ProblemFile,
    stepper: Stepper,
    fingerprint: u64,
    path: PathBuf,
    seconds: f64,
    is_resumed: bool,
    /// Whether the checkpoint is this run's to remove.
    owns_checkpoint: bool,
}

impl<'a> March<'a> {
    /// Starts at time 0, or where the checkpoint left off.
    pub fn new(args: &SolveArgs, file: &'a ProblemFile, host: &'a dyn Host) -> Result<Self, Failure> {
        let fingerprint = host.together(file.fingerprint())?;
        let prefix = format!("{}-", Path::new(&file.title()).file_stem().unwrap_or_default().display());
        let named = args.checkpoint.clone().or(args.resume.clone().flatten());
        let path =
            named.clone().unwrap_or_else(|| format!("{prefix}{:08x}{EXTENSION}", fingerprint >> 32).into());
        let origin = args.resume.as_ref().map(|origin| origin.as_ref().unwrap_or(&path));
        host.on_leader(|| {
            let name = path.display();
            match (&named, origin == Some(&path), path.exists()) {
                (None, true, false) => return Err(nothing_to_resume(&path, &prefix)),
                (Some(_), false, true) => {
                    return Err(Failure::input(format!(
                        "{name} exists: continue it with --resume, or remove it"
                    )));
                }
                (None, false, true) => {
                    terminal::tell(format!("note: starting afresh; --resume would continue {name}"))
                }
                _ => {}
            }
            // A short run in a read-only folder needs no checkpoint, unless it asks for one.
            if named.is_some() || args.checkpoint_every.is_some() || origin.is_some() {
                atomic::check(&path)
            } else {
                atomic::sweep([&path]);
                Ok(())
            }
        })?;
        let mut stepper = host.together(file.problem().stepper().map_err(|error| file.explain(error)))?;
        if let Some(origin) = origin {
            host.agree(host.restore(origin, fingerprint, &mut stepper))?;
        }
        Ok(Self {
            host,
            file,
            stepper,
            fingerprint,
            seconds: args.checkpoint_every.unwrap_or(DEFAULT_SECONDS),
            is_resumed: origin.is_some(),
            owns_checkpoint: origin == Some(&path),
            path,
        })
    }

    pub fn run(&mut self, outputs: &Outputs<'_>) -> Result<Solution, Failure> {
        let (host, file) = (self.host, self.file);
        let signals = Signals::catch(host.is_leader());
        let progress = if host.is_leader() { Progress::bar() } else { Progress::hidden() };
        let mut last_saved = Instant::now();
        let mut framed = if self.is_resumed { self.stepper.time() } else { f64::NEG_INFINITY };
        loop {
            // Frames come first, so that a checkpoint vouches for all frames up to its time.
            let now = self.stepper.time();
            for (index, time) in outputs.frames_between(framed, now) {
                let solution = self.stepper.solution_at(time).map_err(|error| file.explain(error))?;
                outputs.write_frame(index, &solution)?;
            }
            framed = now;
            if self.stepper.is_finished() {
                return self.stepper.solution().map_err(|error| file.explain(error));
            }
            let is_due = last_saved.elapsed().as_secs_f64() >= self.seconds;
            // Every signal that is caught has a number above 1.
            match host.max(signals.caught().max(is_due.into())) {
                0 => {}
                1 => {
                    if let Err(failure) = self.save()
                        && host.is_leader()
                    {
                        progress
                            .tell(format!("warning: the run goes on without a new checkpoint\n{failure}"));
                    }
                    last_saved = Instant::now();
                }
                signal => {
                    let text = format!("Stopped at t = {}. {}", rounded(now, 6), self.save()?);
                    return Err(Failure::from_parts(text, 128 + signal));
                }
            }
            let steps = self.stepper.work().steps;
            progress
                .update(now / self.stepper.end_time(), || format!("t = {}, step {steps}", rounded(now, 4)));
            self.stepper.step().map_err(|error| file.explain(error))?;
        }
    }

    /// Writes the checkpoint, and gives the advice that goes with it.
    pub fn save(&mut self) -> Result<String, Failure> {
        self.host.agree(self.host.save(&self.path, self.fingerprint, &self.stepper))?;
        self.owns_checkpoint = true;
        Ok(format!("The checkpoint is {}: add --resume to the same command to go on.", self.path.display()))
    }

    /// Call once the results are safe.
    pub fn discard_checkpoint(self) {
        if self.owns_checkpoint {
            self.host.discard(&self.path);
        }
    }
}

fn nothing_to_resume(path: &Path, prefix: &str) -> Failure {
    let names = std::fs::read_dir(".")
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(|entry| entry.file_name().into_string().ok());
    match names.filter(|name| name.starts_with(prefix) && name.ends_with(EXTENSION)).min() {
        Some(other) => checkpoint::refusal(Path::new(&other), checkpoint::ANOTHER_PROBLEM),
        None => {
            checkpoint::refusal(path, "there is no such checkpoint; without --resume the run starts at t = 0")
        }
    }
}
