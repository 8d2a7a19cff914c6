stencil_macros::stencil! {
    mod drift {
        file: "tests/stencils/misspelt.toml",
    }
}

fn main() {}
