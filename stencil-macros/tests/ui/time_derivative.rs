stencil_macros::stencil! {
    mod drift {
        equation: u_t - u_xx = f,
        order: 4,
        points: 3,
    }
}

fn main() {}
