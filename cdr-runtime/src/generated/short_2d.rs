// Written by `cargo xtask derive`. Do not edit.

/// `u_xx + u_yy + a*u_x + b*u_y + d*u = f` on 9 points, proved to have order 4.
///
/// Weights: 70 operations a node (174 term by term), from `a a_x a_xx a_y a_yy b b_x b_xx b_y b_yy d d_x d_xx d_y d_yy`.
///
/// Right side: 7 operations a node (10 term by term), from `a b f f_x f_xx f_y f_yy`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Short2d;
const _: () = {
    use crate::kernel as kernel;
    static SIGNATURE: kernel::Signature = kernel::Signature::new(
            "short-2d",
            2,
            4,
            &[
                [-1, -1, 0],
                [-1, 0, 0],
                [-1, 1, 0],
                [0, -1, 0],
                [0, 0, 0],
                [0, 1, 0],
                [1, -1, 0],
                [1, 0, 0],
                [1, 1, 0],
            ],
        )
        .weight_inputs(
            &[
                kernel::Input::new("a", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 2, 0], [0, 0, 0]),
            ],
        )
        .rhs_inputs(
            &[
                kernel::Input::new("a", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 2, 0], [0, 0, 0]),
            ],
        );
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn weights(
        h: f64,
        _constants: &[f64],
        inputs: &[&[f64]],
        len: usize,
        out: &mut [kernel::Block; 9],
    ) {
        assert!(len <= kernel::BLOCK);
        let s0 = 0.08333333333333333 * h;
        let s1 = h * h;
        let s2 = 0.08333333333333333 * s1;
        let s3 = s1 * h;
        let s4 = 0.041666666666666664 * s3;
        let s5 = 0.16666666666666666 * s1;
        let s6 = 0.08333333333333333 * (s3 * h);
        let r0 = &inputs[0][..len];
        let r1 = &inputs[1][..len];
        let r2 = &inputs[2][..len];
        let r3 = &inputs[3][..len];
        let r4 = &inputs[4][..len];
        let r5 = &inputs[5][..len];
        let r6 = &inputs[6][..len];
        let r7 = &inputs[7][..len];
        let r8 = &inputs[8][..len];
        let r9 = &inputs[9][..len];
        let r10 = &inputs[10][..len];
        let r11 = &inputs[11][..len];
        let r12 = &inputs[12][..len];
        let r13 = &inputs[13][..len];
        let r14 = &inputs[14][..len];
        for i in 0..len {
            let v0 = r0[i];
            let v1 = r1[i];
            let v2 = r2[i];
            let v3 = r3[i];
            let v4 = r4[i];
            let v5 = r5[i];
            let v6 = r6[i];
            let v7 = r7[i];
            let v8 = r8[i];
            let v9 = r9[i];
            let v10 = r10[i];
            let v11 = r11[i];
            let v12 = r12[i];
            let v13 = r13[i];
            let v14 = r14[i];
            let t0 = s0 * v0;
            let t1 = s0 * v5;
            let t2 = s2 * (v0 * v5 + v3 + v6);
            let t3 = s2 * v10;
            let t4 = s6 * (v5 * v13);
            let t5 = t2 + t3;
            let t6 = t0 - t1;
            let t7 = t0 + t1;
            let t8 = s5 * (v1 + 0.5 * (v0 * v0)) + t5;
            let t9 = s5 * (v8 + 0.5 * (v5 * v5)) + t5;
            let t10 = 4.0
                * (t0
                    + 0.25 * (s4 * (2.0 * v11 + (v0 * (v10 + v1) + v2 + v3 * v5 + v4))));
            let t11 = 4.0
                * (t1
                    + 0.25 * (s4 * (2.0 * v13 + (v5 * (v10 + v8) + v0 * v6 + v7 + v9))));
            out[0][i] = 0.16666666666666666 - t7;
            out[1][i] = t8 - t10 + 0.6666666666666666;
            out[2][i] = 0.16666666666666666 - (t2 + t6);
            out[3][i] = t4 + t9 - t11 + 0.6666666666666666;
            out[4][i] = s6 * (v0 * v11 + v12 + v14) + 12.0 * t3 + t4;
            out[5][i] = t11 + t9 + 0.6666666666666666;
            out[6][i] = t6 - (t2 + t4) + 0.16666666666666666;
            out[7][i] = t10 + (t4 + t8) + 0.6666666666666666;
            out[8][i] = t7 + 0.16666666666666666;
        }
    }
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn rhs(
        h: f64,
        _constants: &[f64],
        inputs: &[&[f64]],
        len: usize,
        out: &mut [kernel::Block; 1],
    ) {
        assert!(len <= kernel::BLOCK);
        let s0 = 0.08333333333333333 * (h * h);
        let r0 = &inputs[0][..len];
        let r1 = &inputs[1][..len];
        let r2 = &inputs[2][..len];
        let r3 = &inputs[3][..len];
        let r4 = &inputs[4][..len];
        let r5 = &inputs[5][..len];
        let r6 = &inputs[6][..len];
        for i in 0..len {
            let v0 = r0[i];
            let v1 = r1[i];
            let v2 = r2[i];
            let v3 = r3[i];
            let v4 = r4[i];
            let v5 = r5[i];
            let v6 = r6[i];
            out[0][i] = s0 * (v0 * v3 + v1 * v5 + v4 + v6) + v2;
        }
    }
    impl kernel::Kernel for Short2d {
        fn signature(&self) -> &'static kernel::Signature {
            &SIGNATURE
        }
        fn weights(
            &self,
            h: f64,
            constants: &[f64],
            inputs: &[&[f64]],
            len: usize,
            out: &mut [kernel::Block],
        ) {
            let out = out.first_chunk_mut::<9>().expect("one block for each offset");
            kernel::vectorised(
                #[inline(always)]
                || weights(h, constants, inputs, len, out),
            );
        }
        fn rhs(
            &self,
            h: f64,
            constants: &[f64],
            inputs: &[&[f64]],
            len: usize,
            out: &mut kernel::Block,
        ) {
            kernel::vectorised(
                #[inline(always)]
                || rhs(h, constants, inputs, len, ::core::array::from_mut(out)),
            );
        }
    }
};
