// Written by `cargo xtask derive`. Do not edit.

/// `u_xx + u_yy + u_zz + a*u_x + b*u_y + c*u_z + (d + e/h)*u = f` on 19 points, proved to have order 2.
///
/// Weights: 191 operations a node (423 term by term), from `a a_x a_xx a_y a_yy a_z a_zz b b_x b_xx b_y b_yy b_z b_zz c c_x c_xx c_y c_yy c_z c_zz d d[0,0,1] d[0,0,-1] d[0,1,0] d[0,-1,0] d[1,0,0] e e[0,0,1] e[0,0,-1] e[0,1,0] e[0,-1,0] e[1,0,0]`.
///
/// Right side: 18 operations a node (29 term by term), from `a b c f f[0,0,1] f[0,0,-1] f[0,1,0] f[0,-1,0] f[1,0,0]`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Outflow3d;
const _: () = {
    use crate::kernel as kernel;
    static SIGNATURE: kernel::Signature = kernel::Signature::new(
            "outflow-3d",
            3,
            2,
            &[
                [-1, -1, 0],
                [-1, 0, -1],
                [-1, 0, 0],
                [-1, 0, 1],
                [-1, 1, 0],
                [0, -1, -1],
                [0, -1, 0],
                [0, -1, 1],
                [0, 0, -1],
                [0, 0, 0],
                [0, 0, 1],
                [0, 1, -1],
                [0, 1, 0],
                [0, 1, 1],
                [1, -1, 0],
                [1, 0, -1],
                [1, 0, 0],
                [1, 0, 1],
                [1, 1, 0],
            ],
        )
        .constants(&["rx", "ry", "rz"])
        .spacings(&["rx", "ry", "rz"])
        .weight_inputs(
            &[
                kernel::Input::new("a", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("a", [0, 0, 2], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 2], [0, 0, 0]),
                kernel::Input::new("c", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("c", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("c", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("c", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("c", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("c", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("c", [0, 0, 2], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 0], [0, 0, 1]),
                kernel::Input::new("d", [0, 0, 0], [0, 0, -1]),
                kernel::Input::new("d", [0, 0, 0], [0, 1, 0]),
                kernel::Input::new("d", [0, 0, 0], [0, -1, 0]),
                kernel::Input::new("d", [0, 0, 0], [1, 0, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, 0, 1]),
                kernel::Input::new("e", [0, 0, 0], [0, 0, -1]),
                kernel::Input::new("e", [0, 0, 0], [0, 1, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, -1, 0]),
                kernel::Input::new("e", [0, 0, 0], [1, 0, 0]),
            ],
        )
        .rhs_inputs(
            &[
                kernel::Input::new("a", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("c", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, 0, 1]),
                kernel::Input::new("f", [0, 0, 0], [0, 0, -1]),
                kernel::Input::new("f", [0, 0, 0], [0, 1, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, -1, 0]),
                kernel::Input::new("f", [0, 0, 0], [1, 0, 0]),
            ],
        );
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn weights(
        h: f64,
        constants: &[f64],
        inputs: &[&[f64]],
        len: usize,
        out: &mut [kernel::Block; 19],
    ) {
        assert!(len <= kernel::BLOCK);
        let c0 = constants[0];
        let c1 = constants[1];
        let c2 = constants[2];
        let s0 = c2 / c1;
        let s1 = c1 / c2;
        let s2 = s0 + s1;
        let s3 = h * c1;
        let s4 = 0.5 * s3;
        let s5 = c2 * c2;
        let s6 = s5 / c1;
        let s7 = c0 * c0;
        let s8 = s7 / c1;
        let s9 = h * c2;
        let s10 = 0.5 * s9;
        let s11 = c1 * c1;
        let s12 = s11 / c2;
        let s13 = s7 / c2;
        let s14 = h * c0;
        let s15 = 0.25 * s14;
        let s16 = 0.5 * s14;
        let s17 = 0.25 * (s9 * c2 / c0);
        let s18 = 0.25 * (s3 * c1 / c0);
        let s19 = 0.041666666666666664 * (s3 / s5);
        let s20 = 0.041666666666666664 * (h / c1);
        let s21 = 0.041666666666666664 * (s9 / s11);
        let s22 = 0.041666666666666664 * (h / c2);
        let s23 = h * h;
        let s24 = 0.041666666666666664 * s23;
        let s25 = 0.08333333333333333 * (h / c0);
        let s26 = 0.08333333333333333 * h;
        let s27 = 0.041666666666666664 * (s23 * h);
        let s28 = 0.08333333333333333 * (s23 * c1 / c0);
        let s29 = s23 * c0;
        let s30 = 0.08333333333333333 * (s29 / c1);
        let s31 = 0.16666666666666666 * s23;
        let s32 = 0.08333333333333333 * (s14 / s11);
        let s33 = 0.08333333333333333 * (s23 * c2 / c0);
        let s34 = 0.08333333333333333 * (s29 / c2);
        let s35 = 0.08333333333333333 * (s14 / s5);
        let s36 = 0.3333333333333333 * h;
        let s37 = 1.0 / s11;
        let s38 = 1.0 / s5;
        let s39 = s37 + s38;
        let s40 = 0.08333333333333333 * s39;
        let s41 = 0.5 * s37 - 0.16666666666666666 * s38;
        let s42 = 0.5 * s38 - 0.16666666666666666 * s37;
        let s43 = 0.3333333333333333 * s37;
        let s44 = 0.3333333333333333 * s38;
        let s45 = 0.3333333333333333 * s23;
        let s46 = 2.0 * (1.0 / s7) - 0.6666666666666666 * s39;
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
        let r20 = &inputs[20][..len];
        let r21 = &inputs[21][..len];
        let r22 = &inputs[22][..len];
        let r23 = &inputs[23][..len];
        let r24 = &inputs[24][..len];
        let r25 = &inputs[25][..len];
        let r26 = &inputs[26][..len];
        let r27 = &inputs[27][..len];
        let r28 = &inputs[28][..len];
        let r29 = &inputs[29][..len];
        let r30 = &inputs[30][..len];
        let r31 = &inputs[31][..len];
        let r32 = &inputs[32][..len];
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
            let v20 = r20[i];
            let v21 = r21[i];
            let v22 = r22[i];
            let v23 = r23[i];
            let v24 = r24[i];
            let v25 = r25[i];
            let v26 = r26[i];
            let v27 = r27[i];
            let v28 = r28[i];
            let v29 = r29[i];
            let v30 = r30[i];
            let v31 = r31[i];
            let v32 = r32[i];
            let t0 = h * v25;
            let t1 = 0.5 * (v0 * v7);
            let t2 = h * v23;
            let t3 = 0.5 * (v0 * v14);
            let t4 = h * v21;
            let t5 = h * v22;
            let t6 = h * v24;
            let t7 = h * v26;
            let t8 = s15 * v2 + s17 * (v5 * v14 + v6) + s18 * (v3 * v7 + v4) + v1
                + 0.5 * (v0 * (s16 * v1 + v0));
            let t9 = s19 * v7;
            let t10 = s20 * v7;
            let t11 = s21 * v14;
            let t12 = s22 * v14;
            let t13 = s24 * (s1 * v17 + s0 * v12 + 0.5 * (v7 * (s2 * v14)));
            let t14 = s25 * v0;
            let t15 = s26 * (t0 - s4 * (v7 * (t0 + v31)) + v31);
            let t16 = s27
                * (c1 * (v7 * v10 + v11) + s6 * (v12 * v14 + v13) + s8 * (v0 * v8 + v9));
            let t17 = s28 * (v3 + t1);
            let t18 = s30 * (v8 + t1);
            let t19 = s32 * v0;
            let t20 = s26 * (t2 - s10 * (v14 * (t2 + v29)) + v29);
            let t21 = s27
                * (c2 * (v14 * v19 + v20) + s12 * (v7 * v17 + v18)
                    + s13 * (v0 * v15 + v16));
            let t22 = s33 * (v5 + t3);
            let t23 = s34 * (v15 + t3);
            let t24 = s35 * v0;
            let t25 = s26 * (s10 * (v14 * (t5 + v28)) + t5 + v28);
            let t26 = s26 * (s4 * (v7 * (t6 + v30)) + t6 + v30);
            let t27 = s36 * (s15 * (v0 * (t7 + v32)) + t7 + v32);
            let t28 = t9 + t10;
            let t29 = t11 + t12;
            let t30 = t13 - t28;
            let t31 = t13 + t28;
            let t32 = t14 - t17;
            let t33 = t14 + t17;
            let t34 = t14 - t22;
            let t35 = t14 + t22;
            let t36 = s31 * (v10 + 0.5 * (v7 * v7)) + t19;
            let t37 = s31 * (v19 + 0.5 * (v14 * v14)) + t24;
            let t38 = t16 + t18 - 2.0 * (t9 - 3.0 * t10);
            let t39 = t21 + t23 - 2.0 * (t11 - 3.0 * t12);
            let t40 = 4.0 * (t10 + 0.25 * t18);
            let t41 = 4.0 * (t12 + 0.25 * t23);
            out[0][i] = 0.0;
            out[1][i] = 0.0;
            out[2][i] = 0.0;
            out[3][i] = 0.0;
            out[4][i] = 0.0;
            out[5][i] = t30 - t29 + s40;
            out[6][i] = t15 - t32 + t36 - t38 + s41;
            out[7][i] = t29 - t31 + s40;
            out[8][i] = t20 - t34 + t37 - t39 + s42;
            out[9][i] = s36 * (s15 * (v0 * (t4 + v27)) + t4 + v27)
                + (t15 + t20 + t25 + t26 + t27);
            out[10][i] = t25 - t35 + t37 + t39 + s42;
            out[11][i] = s40 - (t29 + t30);
            out[12][i] = t26 - t33 + t36 + t38 + s41;
            out[13][i] = t29 + t31 + s40;
            out[14][i] = t19 + t32 - t40 + s43;
            out[15][i] = t24 + t34 - t41 + s44;
            out[16][i] = s45 * t8 + 8.0 * t14 - 2.0 * (t19 + t24) + t27 + s46;
            out[17][i] = t41 + (t24 + t35) + s44;
            out[18][i] = t40 + (t19 + t33) + s43;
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
        let c2 = constants[2];
        let s0 = 0.5 * (h * c2);
        let s1 = 0.5 * (h * c1);
        let s2 = h * c0;
        let r0 = &inputs[0][..len];
        let r1 = &inputs[1][..len];
        let r2 = &inputs[2][..len];
        let r3 = &inputs[3][..len];
        let r4 = &inputs[4][..len];
        let r5 = &inputs[5][..len];
        let r6 = &inputs[6][..len];
        let r7 = &inputs[7][..len];
        let r8 = &inputs[8][..len];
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
            let t0 = v3 + v8;
            let t1 = s0 * (v2 * (v4 - v5)) + s1 * (v1 * (v6 - v7)) + s2 * (v0 * t0)
                + 4.0 * t0;
            out[0][i] = 0.08333333333333333 * (t1 + (v6 + v7 + v4 + v5));
        }
    }
    impl kernel::Kernel for Outflow3d {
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
            let out = out.first_chunk_mut::<19>().expect("one block for each offset");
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
