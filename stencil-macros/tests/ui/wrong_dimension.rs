stencil_macros::stencil! {
    mod drift {
        equation: u_xx + u_yy = f,
        order: 4,
        points: 3,
    }
}

fn main() {}
