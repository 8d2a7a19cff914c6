stencil_macros::stencil! {
    mod drift { equation: u_xx = f, order: 4, points: 3 }
    mod other {}
}

fn main() {}
