stencil_macros::stencil! {
    mod drift {
        equation: u_xx + sin(x)*u = f,
        order: 4,
        points: 3,
    }
}

fn main() {}
