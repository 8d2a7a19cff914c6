//! The ranks that share a problem: their halos, reductions and errors.

use std::ops::Range;
use std::thread::{self, ThreadId};

use cdr_cli::Failure;
use cdr_runtime::cluster::{Cluster, LinearSolver, System};
use cdr_runtime::{Error, ErrorKind, Side};
use crc32fast::Hasher;
use mpi::collective::SystemOperation;
use mpi::point_to_point::send_receive_into;
use mpi::topology::{Color, SimpleCommunicator};
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Root, Source};

use crate::hypre::Part;
use crate::layout::Layout;

/// A value of MPI's or hypre's, which only the thread that made it can reach.
pub struct Pinned<T>(T, ThreadId);

// SAFETY: both accessors panic on any other thread, and so does dropping.
#[allow(unsafe_code)]
unsafe impl<T> Send for Pinned<T> {}
// SAFETY: as above.
#[allow(unsafe_code)]
unsafe impl<T> Sync for Pinned<T> {}

impl<T> Pinned<T> {
    pub fn new(value: T) -> Self {
        Self(value, thread::current().id())
    }

    fn get(&self) -> &T {
        assert_eq!(thread::current().id(), self.1, "MPI was called from a worker thread");
        &self.0
    }

    pub fn get_mut(&mut self) -> &mut T {
        self.get();
        &mut self.0
    }
}

impl<T> Drop for Pinned<T> {
    fn drop(&mut self) {
        // Unwinding would drop the value all the same.
        if thread::current().id() != self.1 {
            std::process::abort();
        }
    }
}

/// A group of ranks. Apart from the accessors, every method is collective.
pub struct World {
    communicator: Pinned<SimpleCommunicator>,
    layout: Option<Layout>,
}

impl World {
    pub fn new(communicator: SimpleCommunicator) -> Self {
        Self { communicator: Pinned::new(communicator), layout: None }
    }

    pub fn communicator(&self) -> &SimpleCommunicator {
        self.communicator.get()
    }

    pub fn rank(&self) -> usize {
        self.communicator().rank() as usize
    }

    pub fn size(&self) -> usize {
        self.communicator().size() as usize
    }

    pub fn layout(&self) -> &Layout {
        self.layout.as_ref().expect("only a group that shares a grid is asked")
    }

    pub fn ranks_on_this_machine(&self) -> usize {
        self.communicator().split_shared(0).size() as usize
    }

    /// The group of the ranks that have a part in a layout, on those.
    pub fn share(&self, layout: Layout) -> Option<Self> {
        let colour = if self.rank() < layout.ranks() { Color::with_value(0) } else { Color::undefined() };
        Some(Self { layout: Some(layout), ..Self::new(self.communicator().split_by_color(colour)?) })
    }

    /// The CRC-32 of the ranks' bytes one after the other, from each rank's own and its length.
    pub fn join_checksums(&self, checksum: u32, length: u64) -> Hasher {
        let (mut all, mut joined) = (vec![[0; 2]; self.size()], Hasher::new());
        self.communicator().all_gather_into(&[checksum.into(), length], all.as_flattened_mut());
        all.iter().for_each(|&[checksum, length]| {
            joined.combine(&Hasher::new_with_initial_len(checksum as u32, length))
        });
        joined
    }

    /// A result that is the same failure on every rank, or a success on all.
    pub fn agree<T>(&self, outcome: Result<T, Failure>) -> Result<T, Failure> {
        match self.first_message(outcome.as_ref().err().map(|failure| (failure.code(), failure.to_string())))
        {
            Some((code, text)) => Err(Failure::from_parts(text, code)),
            None => outcome,
        }
    }

    /// The bytes of the first rank that has any, on all.
    pub fn first_bytes(&self, own: Option<Vec<u8>>) -> Option<Vec<u8>> {
        let communicator = self.communicator();
        let (claim, mut first) = (if own.is_some() { communicator.rank() } else { i32::MAX }, 0);
        communicator.all_reduce_into(&claim, &mut first, SystemOperation::min());
        if first == i32::MAX {
            return None;
        }
        let (root, mut bytes) = (communicator.process_at_rank(first), own.unwrap_or_default());
        let mut length = bytes.len();
        root.broadcast_into(&mut length);
        bytes.resize(length, 0);
        root.broadcast_into(&mut bytes[..]);
        Some(bytes)
    }

    /// The code and the text of the first rank that has them, on all.
    pub fn first_message(&self, own: Option<(u8, String)>) -> Option<(u8, String)> {
        let bytes = self.first_bytes(own.map(|(code, text)| [&[code], text.as_bytes()].concat()))?;
        Some((bytes[0], String::from_utf8_lossy(&bytes[1..]).into_owned()))
    }
}

impl Cluster for World {
    fn part(&self, totals: &[usize], periodic: &[bool]) -> Result<Vec<Range<usize>>, Error> {
        let layout = self.layout();
        assert_eq!((&layout.totals[..], &layout.periodic[..]), (totals, periodic), "a run shares one grid");
        Part::check_size(totals, &layout.largest())
            .map_err(|cause| Error::new(ErrorKind::InvalidProblem, cause))?;
        Ok(layout.part(self.rank()))
    }

    fn shift(&self, towards: Side, sent: &[f64], received: &mut [f64]) {
        let neighbours = self.layout().neighbours(self.rank(), towards);
        // A chain without a period unwinds from its end, so the plain calls cannot wait for ever.
        match neighbours.map(|rank| rank.map(|rank| self.communicator().process_at_rank(rank as i32))) {
            [Some(to), Some(from)] => _ = send_receive_into(sent, &to, received, &from),
            [Some(to), None] => to.send(sent),
            [None, Some(from)] => _ = from.receive_into(received),
            [None, None] => {}
        }
    }

    fn sum(&self, values: &mut [f64]) {
        let own = values.to_vec();
        self.communicator().all_reduce_into(&own, values, SystemOperation::sum());
    }

    fn max(&self, value: f64) -> f64 {
        let mut largest = value;
        self.communicator().all_reduce_into(&value, &mut largest, SystemOperation::max());
        largest
    }

    fn first_error(&self, error: Option<Error>) -> Option<Error> {
        use ErrorKind::{AccuracyNotReached, InvalidProblem, InvalidValue, NoConvergence};
        let kinds = [NoConvergence, InvalidProblem, InvalidValue, AccuracyNotReached];
        let code = |error: &Error| kinds.iter().position(|&kind| kind == error.kind()).unwrap_or(0) as u8;
        let (code, text) = self.first_message(error.map(|error| (code(&error), error.to_string())))?;
        Some(Error::new(kinds[usize::from(code)], text))
    }

    fn linear_solver(
        &self,
        system: &System<'_>,
        attempt: usize,
    ) -> Result<Option<Box<dyn LinearSolver>>, Error> {
        crate::linear::set_up(self, system, attempt)
    }
}
