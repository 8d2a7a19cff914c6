//! Solves convection-diffusion-reaction problems from a file.

fn main() -> std::process::ExitCode {
    cdr_cli::run()
}
