stencil_macros::stencil! {
    mod drift {
        equation: u_xx + u/(1 + k) = f,
        order: 4,
        points: 3,
    }
}

fn main() {}
