stencil_macros::stencil! {
    mod drift {
        equation: u_xx + u_xy + u_yy = f,
        order: 4,
        points: 9,
    }
}

fn main() {}
