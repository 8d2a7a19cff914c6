// Written by `cargo xtask derive`. Do not edit.

/// `u_xx + u_yy + a*u_x + b*u_y + (d + e/h)*u = f` on 9 points, proved to have order 4.
///
/// Weights: 103 operations a node (231 term by term), from `a a_x a_xx a_y a_yy b b_x b_xx b_y b_yy d d[0,1] d[0,-1] d[1,0] d[-1,0] e e[0,1] e[0,-1] e[1,0] e[-1,0]`.
///
/// Right side: 14 operations a node (21 term by term), from `a b f f[0,1] f[0,-1] f[1,0] f[-1,0]`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MassBox2d;
const _: () = {
    use crate::kernel as kernel;
    static SIGNATURE: kernel::Signature = kernel::Signature::new(
            "mass-box-2d",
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
        .constants(&["rx", "ry"])
        .spacings(&["rx", "ry"])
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
        constants: &[f64],
        inputs: &[&[f64]],
        len: usize,
        out: &mut [kernel::Block; 9],
    ) {
        assert!(len <= kernel::BLOCK);
        let c0 = constants[0];
        let c1 = constants[1];
        let s0 = c1 / c0;
        let s1 = c0 / c1;
        let s2 = s0 + s1;
        let s3 = h * c0;
        let s4 = 0.5 * s3;
        let s5 = c1 * c1;
        let s6 = s5 / c0;
        let s7 = h * c1;
        let s8 = 0.5 * s7;
        let s9 = c0 * c0;
        let s10 = s9 / c1;
        let s11 = 0.041666666666666664 * (s3 / s5);
        let s12 = 0.041666666666666664 * (h / c0);
        let s13 = 0.041666666666666664 * (s7 / s9);
        let s14 = 0.041666666666666664 * (h / c1);
        let s15 = h * h;
        let s16 = 0.041666666666666664 * s15;
        let s17 = 0.08333333333333333 * h;
        let s18 = 0.041666666666666664 * (s15 * h);
        let s19 = 0.16666666666666666 * s15;
        let s20 = 1.0 / s9;
        let s21 = 1.0 / s5;
        let s22 = 0.08333333333333333 * (s20 + s21);
        let s23 = 0.8333333333333334 * s20 - 0.16666666666666666 * s21;
        let s24 = 0.8333333333333334 * s21 - 0.16666666666666666 * s20;
        let s25 = 0.6666666666666666 * h;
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
            let t4 = s11 * v0;
            let t5 = s12 * v0;
            let t6 = s13 * v5;
            let t7 = s14 * v5;
            let t8 = s16 * (s1 * v6 + s0 * v3 + 0.5 * (v0 * (s2 * v5)));
            let t9 = s17 * (t0 - s4 * (v0 * (t0 + v19)) + v19);
            let t10 = s19 * (v1 + 0.5 * (v0 * v0));
            let t11 = s17 * (t1 - s8 * (v5 * (t1 + v17)) + v17);
            let t12 = s19 * (v8 + 0.5 * (v5 * v5));
            let t13 = s17 * (s8 * (v5 * (t2 + v16)) + t2 + v16);
            let t14 = s17 * (s4 * (v0 * (t3 + v18)) + t3 + v18);
            let t15 = t4 + t5;
            let t16 = t6 + t7;
            let t17 = t8 - t15;
            let t18 = t8 + t15;
            let t19 = s18 * (c0 * (v0 * v1 + v2) + s6 * (v3 * v5 + v4))
                - 2.0 * (t4 - 5.0 * t5);
            let t20 = s18 * (c1 * (v5 * v8 + v9) + s10 * (v0 * v6 + v7))
                - 2.0 * (t6 - 5.0 * t7);
            out[0][i] = t17 - t16 + s22;
            out[1][i] = t9 + t10 - t19 + s23;
            out[2][i] = t16 - t18 + s22;
            out[3][i] = t11 + t12 - t20 + s24;
            out[4][i] = s25 * (h * v10 + v15) + (t9 + t11 + t13 + t14);
            out[5][i] = t12 + t13 + t20 + s24;
            out[6][i] = s22 - (t16 + t17);
            out[7][i] = t10 + t14 + t19 + s23;
            out[8][i] = t16 + t18 + s22;
        }
    }
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn rhs(
        h: f64,
        constants: &[f64],
        inputs: &[&[f64]],
        len: usize,
        out: &mut [kernel::Block; 1],
    ) {
        assert!(len <= kernel::BLOCK);
        let c0 = constants[0];
        let c1 = constants[1];
        let s0 = 0.5 * (h * c1);
        let s1 = 0.5 * (h * c0);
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
            let t0 = s0 * (v1 * (v3 - v4)) + s1 * (v0 * (v5 - v6)) + 8.0 * v2
                + (v5 + v6 + v3 + v4);
            out[0][i] = 0.08333333333333333 * t0;
        }
    }
    impl kernel::Kernel for MassBox2d {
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
