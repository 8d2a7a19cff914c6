//! Bytes as a `.npy` file.
#![no_main]

use cdr_cli::{Host, OneProcess};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = std::env::temp_dir().join(format!("cdr-fuzz-{}.npy", std::process::id()));
    std::fs::write(&path, bytes).unwrap();
    let _ = OneProcess.array(&path, &cdr_runtime::Grid::unit_square(2).unwrap());
    std::fs::remove_file(path).unwrap();
});
