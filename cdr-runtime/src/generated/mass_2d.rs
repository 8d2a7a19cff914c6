// Written by `cargo xtask derive`. Do not edit.

/// `u_xx + u_yy + a*u_x + b*u_y + (d + e/h)*u = f` on 9 points, proved to have order 4.
///
/// Weights: 89 operations a node (195 term by term), from `a a_x a_xx a_y a_yy b b_x b_xx b_y b_yy d d[0,1] d[0,-1] d[1,0] d[-1,0] e e[0,1] e[0,-1] e[1,0] e[-1,0]`.
///
/// Right side: 13 operations a node (21 term by term), from `a b f f[0,1] f[0,-1] f[1,0] f[-1,0]`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mass2d;
const _: () = {
    use crate::kernel as kernel;
    static SIGNATURE: kernel::Signature = kernel::Signature::new(
            "mass-2d",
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
                kernel::Input::new("d", [0, 0, 0], [0, 1, 0]),
                kernel::Input::new("d", [0, 0, 0], [0, -1, 0]),
                kernel::Input::new("d", [0, 0, 0], [1, 0, 0]),
                kernel::Input::new("d", [0, 0, 0], [-1, 0, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, 1, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, -1, 0]),
                kernel::Input::new("e", [0, 0, 0], [1, 0, 0]),
                kernel::Input::new("e", [0, 0, 0], [-1, 0, 0]),
            ],
        )
        .rhs_inputs(
            &[
                kernel::Input::new("a", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, 1, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, -1, 0]),
                kernel::Input::new("f", [0, 0, 0], [1, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [-1, 0, 0]),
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
        let s0 = 0.5 * h;
        let s1 = 0.08333333333333333 * h;
        let s2 = h * h;
        let s3 = 0.041666666666666664 * s2;
        let s4 = 0.041666666666666664 * (s2 * h);
        let s5 = 0.16666666666666666 * s2;
        let s6 = 0.6666666666666666 * h;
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
        let r15 = &inputs[15][..len];
        let r16 = &inputs[16][..len];
        let r17 = &inputs[17][..len];
        let r18 = &inputs[18][..len];
        let r19 = &inputs[19][..len];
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
            let v15 = r15[i];
            let v16 = r16[i];
            let v17 = r17[i];
            let v18 = r18[i];
            let v19 = r19[i];
            let t0 = h * v14;
            let t1 = h * v12;
            let t2 = h * v11;
            let t3 = h * v13;
            let t4 = s1 * v0;
            let t5 = s1 * v5;
            let t6 = s3 * (v0 * v5 + v3 + v6);
            let t7 = s1 * (t0 - s0 * (v0 * (t0 + v19)) + v19);
            let t8 = s5 * (v1 + 0.5 * (v0 * v0));
            let t9 = s1 * (t1 - s0 * (v5 * (t1 + v17)) + v17);
            let t10 = s5 * (v8 + 0.5 * (v5 * v5));
            let t11 = s1 * (t2 + s0 * (v5 * (t2 + v16)) + v16);
            let t12 = s1 * (t3 + s0 * (v0 * (t3 + v18)) + v18);
            let t13 = t4 - t5;
            let t14 = t4 + t5;
            let t15 = 4.0 * (t4 + 0.25 * (s4 * (v0 * v1 + v2 + v3 * v5 + v4)));
            let t16 = 4.0 * (t5 + 0.25 * (s4 * (v0 * v6 + v5 * v8 + v7 + v9)));
            out[0][i] = t6 - t14 + 0.16666666666666666;
            out[1][i] = t7 + t8 - t15 + 0.6666666666666666;
            out[2][i] = 0.16666666666666666 - (t6 + t13);
            out[3][i] = t9 + t10 - t16 + 0.6666666666666666;
            out[4][i] = s6 * (h * v10 + v15) + (t7 + t9 + t11 + t12);
            out[5][i] = t16 + (t10 + t11) + 0.6666666666666666;
            out[6][i] = t13 - t6 + 0.16666666666666666;
            out[7][i] = t15 + (t8 + t12) + 0.6666666666666666;
            out[8][i] = t6 + t14 + 0.16666666666666666;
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
        let s0 = 0.5 * h;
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
            let t0 = s0 * (v0 * (v5 - v6) + v1 * (v3 - v4)) + 8.0 * v2
                + (v5 + v6 + v3 + v4);
            out[0][i] = 0.08333333333333333 * t0;
        }
    }
    impl kernel::Kernel for Mass2d {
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
