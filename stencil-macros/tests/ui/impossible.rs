stencil_macros::stencil! {
    mod drift {
        equation: u_xx + u_yy + a*u_x + b*u_y = f,
        order: 6,
        points: 9,
    }
}

fn main() {}
