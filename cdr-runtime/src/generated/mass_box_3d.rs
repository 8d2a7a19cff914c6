// Written by `cargo xtask derive`. Do not edit.

/// `u_xx + u_yy + u_zz + a*u_x + b*u_y + c*u_z + (d + e/h)*u = f` on 19 points, proved to have order 4.
///
/// Weights: 204 operations a node (495 term by term), from `a a_x a_xx a_y a_yy a_z a_zz b b_x b_xx b_y b_yy b_z b_zz c c_x c_xx c_y c_yy c_z c_zz d d[0,0,1] d[0,0,-1] d[0,1,0] d[0,-1,0] d[1,0,0] d[-1,0,0] e e[0,0,1] e[0,0,-1] e[0,1,0] e[0,-1,0] e[1,0,0] e[-1,0,0]`.
///
/// Right side: 20 operations a node (31 term by term), from `a b c f f[0,0,1] f[0,0,-1] f[0,1,0] f[0,-1,0] f[1,0,0] f[-1,0,0]`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MassBox3d;
const _: () = {
    use crate::kernel as kernel;
    static SIGNATURE: kernel::Signature = kernel::Signature::new(
            "mass-box-3d",
            3,
            4,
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
                kernel::Input::new("d", [0, 0, 0], [-1, 0, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, 0, 1]),
                kernel::Input::new("e", [0, 0, 0], [0, 0, -1]),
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
                kernel::Input::new("c", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, 0, 1]),
                kernel::Input::new("f", [0, 0, 0], [0, 0, -1]),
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
        out: &mut [kernel::Block; 19],
    ) {
        assert!(len <= kernel::BLOCK);
        let c0 = constants[0];
        let c1 = constants[1];
        let c2 = constants[2];
        let s0 = c1 / c0;
        let s1 = c0 / c1;
        let s2 = s0 + s1;
        let s3 = c2 / c0;
        let s4 = c0 / c2;
        let s5 = s3 + s4;
        let s6 = h * c0;
        let s7 = 0.5 * s6;
        let s8 = c2 * c2;
        let s9 = s8 / c0;
        let s10 = c1 * c1;
        let s11 = s10 / c0;
        let s12 = c2 / c1;
        let s13 = c1 / c2;
        let s14 = s12 + s13;
        let s15 = h * c1;
        let s16 = 0.5 * s15;
        let s17 = s8 / c1;
        let s18 = c0 * c0;
        let s19 = s18 / c1;
        let s20 = h * c2;
        let s21 = 0.5 * s20;
        let s22 = s10 / c2;
        let s23 = s18 / c2;
        let s24 = 0.041666666666666664 * (h / c0);
        let s25 = 0.041666666666666664 * (s6 / s10);
        let s26 = 0.041666666666666664 * (h / c1);
        let s27 = 0.041666666666666664 * (s15 / s18);
        let s28 = h * h;
        let s29 = 0.041666666666666664 * s28;
        let s30 = 0.041666666666666664 * (s6 / s8);
        let s31 = 0.041666666666666664 * (h / c2);
        let s32 = 0.041666666666666664 * (s20 / s18);
        let s33 = 0.08333333333333333 * h;
        let s34 = 0.041666666666666664 * (s28 * h);
        let s35 = 0.16666666666666666 * s28;
        let s36 = 0.041666666666666664 * (s15 / s8);
        let s37 = 0.041666666666666664 * (s20 / s10);
        let s38 = 1.0 / s18;
        let s39 = 1.0 / s10;
        let s40 = s38 + s39;
        let s41 = 0.08333333333333333 * s40;
        let s42 = 1.0 / s8;
        let s43 = s38 + s42;
        let s44 = 0.08333333333333333 * s43;
        let s45 = s39 + s42;
        let s46 = 0.6666666666666666 * s38 - 0.16666666666666666 * s45;
        let s47 = 0.08333333333333333 * s45;
        let s48 = 0.6666666666666666 * s39 - 0.16666666666666666 * s43;
        let s49 = 0.6666666666666666 * s42 - 0.16666666666666666 * s40;
        let s50 = 0.5 * h;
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
        let r33 = &inputs[33][..len];
        let r34 = &inputs[34][..len];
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
            let v33 = r33[i];
            let v34 = r34[i];
            let t0 = h * v27;
            let t1 = h * v25;
            let t2 = h * v23;
            let t3 = h * v22;
            let t4 = h * v24;
            let t5 = h * v26;
            let t6 = s24 * v0;
            let t7 = s25 * v0;
            let t8 = s26 * v7;
            let t9 = s27 * v7;
            let t10 = s29 * (s1 * v8 + s0 * v3 + 0.5 * (v0 * (s2 * v7)));
            let t11 = s30 * v0;
            let t12 = s31 * v14;
            let t13 = s32 * v14;
            let t14 = s29 * (s4 * v15 + s3 * v5 + 0.5 * (v0 * (s5 * v14)));
            let t15 = s33 * (t0 - s7 * (v0 * (t0 + v34)) + v34);
            let t16 = s34
                * (c0 * (v0 * v1 + v2) + s9 * (v5 * v14 + v6) + s11 * (v3 * v7 + v4));
            let t17 = s35 * (v1 + 0.5 * (v0 * v0));
            let t18 = s36 * v7;
            let t19 = s37 * v14;
            let t20 = s29 * (s13 * v17 + s12 * v12 + 0.5 * (v7 * (s14 * v14)));
            let t21 = s33 * (t1 - s16 * (v7 * (t1 + v32)) + v32);
            let t22 = s34
                * (c1 * (v7 * v10 + v11) + s17 * (v12 * v14 + v13)
                    + s19 * (v0 * v8 + v9));
            let t23 = s35 * (v10 + 0.5 * (v7 * v7));
            let t24 = s33 * (t2 - s21 * (v14 * (t2 + v30)) + v30);
            let t25 = s34
                * (c2 * (v14 * v19 + v20) + s22 * (v7 * v17 + v18)
                    + s23 * (v0 * v15 + v16));
            let t26 = s35 * (v19 + 0.5 * (v14 * v14));
            let t27 = s33 * (s21 * (v14 * (t3 + v29)) + t3 + v29);
            let t28 = s33 * (s16 * (v7 * (t4 + v31)) + t4 + v31);
            let t29 = s33 * (s7 * (v0 * (t5 + v33)) + t5 + v33);
            let t30 = t6 + t7;
            let t31 = t6 + t11;
            let t32 = t8 + t9;
            let t33 = t8 + t18;
            let t34 = t12 + t13;
            let t35 = t12 + t19;
            let t36 = t10 - t30;
            let t37 = t10 + t30;
            let t38 = t14 - t31;
            let t39 = t14 + t31;
            let t40 = t20 - t33;
            let t41 = t20 + t33;
            let t42 = 2.0 * (t7 + t11 - 4.0 * (t6 + 0.125 * t16));
            let t43 = 2.0 * (t9 + t18 - 4.0 * (t8 + 0.125 * t22));
            let t44 = 2.0 * (t13 + t19 - 4.0 * (t12 + 0.125 * t25));
            out[0][i] = t36 - t32 + s41;
            out[1][i] = t38 - t34 + s44;
            out[2][i] = t42 + (t15 + t17) + s46;
            out[3][i] = t34 - t39 + s44;
            out[4][i] = t32 - t37 + s41;
            out[5][i] = t40 - t35 + s47;
            out[6][i] = t43 + (t21 + t23) + s48;
            out[7][i] = t35 - t41 + s47;
            out[8][i] = t44 + (t24 + t26) + s49;
            out[9][i] = s50 * (h * v21 + v28) + (t15 + t21 + t24 + t27 + t28 + t29);
            out[10][i] = t26 + t27 - t44 + s49;
            out[11][i] = s47 - (t35 + t40);
            out[12][i] = t23 + t28 - t43 + s48;
            out[13][i] = t35 + t41 + s47;
            out[14][i] = s41 - (t32 + t36);
            out[15][i] = s44 - (t34 + t38);
            out[16][i] = t17 + t29 - t42 + s46;
            out[17][i] = t34 + t39 + s44;
            out[18][i] = t32 + t37 + s41;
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
        let s2 = 0.5 * (h * c0);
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
            let t0 = s0 * (v2 * (v4 - v5)) + s1 * (v1 * (v6 - v7))
                + s2 * (v0 * (v8 - v9)) + 6.0 * v3;
            out[0][i] = 0.08333333333333333 * (t0 + (v8 + v9 + v6 + v7 + v4 + v5));
        }
    }
    impl kernel::Kernel for MassBox3d {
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
