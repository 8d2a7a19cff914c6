stencil_macros::stencil! {
    mod drift {
        "equation": u_xx = f,
    }
}

fn main() {}
