//! Solves convection-diffusion-reaction problems from a file.

mod heap;

fn main() -> std::process::ExitCode {
    heap::use_huge_pages();
    cdr_cli::run()
}
