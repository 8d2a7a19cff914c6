//! Each file in `tests/ui` makes one mistake, and its `.stderr` holds the error.

use std::fs;
use std::path::Path;

#[test]
fn each_mistake_gives_one_error_on_the_users_tokens() {
    // The cases are built as a package of their own, and `file` starts at a package's folder.
    let package = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tests/trybuild/stencil-macros");
    fs::create_dir_all(package.join("tests/stencils")).unwrap();
    for file in fs::read_dir("tests/stencils").unwrap().map(|entry| entry.unwrap().path()) {
        fs::copy(&file, package.join(&file)).unwrap();
    }
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");

    for file in fs::read_dir("tests/ui").unwrap().map(|entry| entry.unwrap().path()) {
        let text = fs::read_to_string(file.with_extension("stderr")).unwrap();
        assert_eq!(text.lines().filter(|line| line.starts_with("error")).count(), 1, "{text}");
        assert!(!text.contains("originates in the macro"), "{text}");
    }
}
