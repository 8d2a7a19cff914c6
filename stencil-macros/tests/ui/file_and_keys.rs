stencil_macros::stencil! {
    mod drift {
        file: "tests/stencils/numerov.toml",
        order: 4,
    }
}

fn main() {}
