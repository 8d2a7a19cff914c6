stencil_macros::stencil! {
    mod drift {
        file: numerov.toml,
    }
}

fn main() {}
