//! Checkpoints. The file is that of `cdr`, so it knows nothing of the ranks that wrote it.

use std::path::Path;

use cdr_cli::Failure;
use cdr_cli::checkpoint::{self, refusal};
use cdr_runtime::Stepper;

use crate::shared_file::{self, Section};
use crate::world::World;

pub fn save(world: &World, path: &Path, fingerprint: u64, stepper: &Stepper) -> Result<(), Failure> {
    let state = stepper.state();
    let sections = state.levels().iter().enumerate().map(|(level, values)| Section {
        head: checkpoint::bytes_before(level, &world.layout().shape(), fingerprint, &state),
        values: values.view(),
    });
    shared_file::write(world, path, &sections.collect::<Vec<_>>(), |checksum| {
        u64::from(checksum).to_le_bytes().into()
    })
}

pub fn restore(world: &World, path: &Path, fingerprint: u64, stepper: &mut Stepper) -> Result<(), Failure> {
    let is_special = path.exists() && !path.is_file();
    let mapped =
        if is_special { Err(std::io::Error::other("it is not a file")) } else { crate::host::map(path) };
    let bytes = world.agree(mapped.map_err(|error| refusal(path, error)))?;
    // Each rank checks an equal share of the bytes before the checksum.
    let cut =
        |rank: usize| (bytes.len().saturating_sub(8) as u128 * rank as u128 / world.size() as u128) as usize;
    let share = &bytes[cut(world.rank())..cut(world.rank() + 1)];
    let checksum = world.join_checksums(crc32fast::hash(share), share.len() as u64).finalize();
    let state =
        checkpoint::parse_part(&bytes, checksum, fingerprint, Some(&world.layout().extent(world.rank())));
    let state = world.agree(state.map_err(|cause| refusal(path, cause)))?;
    drop(bytes);
    stepper.restore(&state).map_err(|error| refusal(path, error))
}
