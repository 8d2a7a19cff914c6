stencil_macros::stencil! {
    mod drift {
        equation: u_xx + a*u_x = f,
        ordre: 4,
        points: 3,
    }
}

fn main() {}
