stencil_macros::stencil! {
    mod drift {
        equation: k*u_xx + a*u_x = f,
        order: 4,
        points: 3,
    }
}

fn main() {}
