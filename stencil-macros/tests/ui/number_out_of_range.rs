stencil_macros::stencil! {
    mod drift {
        equation: u_xx + 1e400*u = f,
        order: 4,
        points: 3,
    }
}

fn main() {}
