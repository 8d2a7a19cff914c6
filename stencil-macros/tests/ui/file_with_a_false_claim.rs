stencil_macros::stencil! {
    mod drift {
        file: "tests/stencils/false-claim.toml",
    }
}

fn main() {}
