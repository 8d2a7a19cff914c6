stencil_macros::stencil! {
    mod drift {
        file: "tests/stencils/absent.toml",
    }
}

fn main() {}
