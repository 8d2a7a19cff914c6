//! Problem files.

mod boundary;
mod fingerprint;
mod reader;
mod sections;

use std::ops::Range;
use std::path::{Path, PathBuf};

use cdr_runtime::Problem;
use input_text::{Error, Source};

use crate::{Failure, Host, OneProcess, atomic};

/// A problem, and the file that states it.
#[derive(Clone, Debug)]
pub struct ProblemFile {
    source: Source,
    problem: Problem,
    notes: Notes,
}

/// What reading finds out besides the problem.
#[derive(Clone, Debug, Default)]
struct Notes {
    /// The words with which the runtime's errors name a setting, and its place.
    places: Vec<(String, Range<usize>)>,
    arrays: Vec<PathBuf>,
    /// The place of each value that `--set` replaces, and the formula that replaces it.
    replaced: Vec<(Range<usize>, String)>,
    end_time: Option<f64>,
}

impl ProblemFile {
    /// Reads a file. Arrays that it names are found from its folder.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Failure> {
        Self::open(path.as_ref(), &[], true, &OneProcess)
    }

    /// Reads a file's contents. `name` is for messages, and arrays are found from its folder.
    pub fn parse(name: &str, contents: impl AsRef<[u8]>) -> Result<Self, Failure> {
        let source = Source::from_bytes(name, contents.as_ref()).map_err(Failure::input)?;
        Self::read(source, &[], true, &OneProcess)
    }

    pub(crate) fn open(
        path: &Path,
        set: &[(String, String)],
        needs_cells: bool,
        host: &dyn Host,
    ) -> Result<Self, Failure> {
        Self::read(Source::read(path).map_err(Failure::input)?, set, needs_cells, host)
    }

    fn read(
        source: Source,
        set: &[(String, String)],
        needs_cells: bool,
        host: &dyn Host,
    ) -> Result<Self, Failure> {
        let folder = atomic::folder_of(Path::new(source.name()));
        let read = source.table().and_then(|table| sections::read(&table, set, needs_cells, folder, host));
        let (problem, notes) = read.map_err(|error| Failure::in_file(&source, &error))?;
        Ok(Self { source, problem, notes })
    }

    /// The problem. Its builder methods change a clone of it.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    pub(crate) fn try_map(
        self,
        change: impl FnOnce(Problem) -> Result<Problem, Failure>,
    ) -> Result<Self, Failure> {
        Ok(Self { problem: change(self.problem)?, ..self })
    }

    /// The file's name without its folder.
    pub(crate) fn title(&self) -> String {
        Path::new(self.source.name()).file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub(crate) fn end_time(&self) -> Option<f64> {
        self.notes.end_time
    }

    /// The counts that `--cells` stands for. A single one is for x, and the others keep their proportion to it.
    pub(crate) fn cells_like(&self, asked: &[usize]) -> Result<Vec<usize>, Failure> {
        let own = self.problem.grid().cells();
        let scaled =
            |count: usize, other: usize| (other as f64 * count as f64 / own[0] as f64).round() as usize;
        match *asked {
            [] => Ok(own.to_vec()),
            [count] => Ok(own.iter().map(|&other| scaled(count, other).max(count.min(2))).collect()),
            _ if asked.len() == own.len() => Ok(asked.to_vec()),
            _ => Err(Failure::input(format!("--cells takes one count, or {} for this problem", own.len()))),
        }
    }

    /// Shows a refusal by the runtime at the setting that it is about.
    pub(crate) fn explain(&self, error: cdr_runtime::Error) -> Failure {
        let message = error.to_string();
        let is_about = |name: &str| message.split(": ").take(2).any(|part| part.starts_with(name));
        match self.notes.places.iter().find(|place| error.is_bad_input() && is_about(&place.0)) {
            Some((_, span)) => Failure::in_file(&self.source, &Error::at(span.clone(), &message)),
            None => error.into(),
        }
    }
}
