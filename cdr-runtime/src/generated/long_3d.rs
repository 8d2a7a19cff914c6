// Written by `cargo xtask derive`. Do not edit.

/// `u_xx + u_yy + u_zz + a*u_x + b*u_y + c*u_z + (d + e/h)*u = f` on 19 points, proved to have order 4.
///
/// Weights: 1310 operations a node (5783 term by term), from `a a_x a_xx a_y a_xy a_yy a_z a_xz a_zz b b_x b_xx b_y b_yy b_z b_zz c c_x c_xx c_y c_yy c_z c_zz d d_x d_xx d_y d_yy d_z d_zz e e_x e_xx e_xxx e_y e_xy e_xxy e_yy e_xyy e_yyy e_z e_xz e_xxz e_yz e_yyz e_zz e_xzz e_yzz e_zzz`.
///
/// Right side: 460 operations a node (1221 term by term), from `a a_x a_xx a_y a_xy a_yy a_z a_xz a_zz b b_x b_y b_z c c_x c_y c_z d d_x d_y d_z e e_x e_xx e_y e_xy e_yy e_z e_xz e_zz f f_x f_xx f_xxx f_y f_xy f_xxy f_yy f_xyy f_yyy f_z f_xz f_xxz f_yz f_yyz f_zz f_xzz f_yzz f_zzz`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Long3d;
const _: () = {
    use crate::kernel as kernel;
    static SIGNATURE: kernel::Signature = kernel::Signature::new(
            "long-3d",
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
        .weight_inputs(
            &[
                kernel::Input::new("a", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("a", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("a", [1, 0, 1], [0, 0, 0]),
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
                kernel::Input::new("d", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 2], [0, 0, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [3, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("e", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("e", [2, 1, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("e", [1, 2, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 3, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("e", [1, 0, 1], [0, 0, 0]),
                kernel::Input::new("e", [2, 0, 1], [0, 0, 0]),
                kernel::Input::new("e", [0, 1, 1], [0, 0, 0]),
                kernel::Input::new("e", [0, 2, 1], [0, 0, 0]),
                kernel::Input::new("e", [0, 0, 2], [0, 0, 0]),
                kernel::Input::new("e", [1, 0, 2], [0, 0, 0]),
                kernel::Input::new("e", [0, 1, 2], [0, 0, 0]),
                kernel::Input::new("e", [0, 0, 3], [0, 0, 0]),
            ],
        )
        .rhs_inputs(
            &[
                kernel::Input::new("a", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("a", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("a", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("a", [1, 0, 1], [0, 0, 0]),
                kernel::Input::new("a", [0, 0, 2], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("b", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("c", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("c", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("c", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("c", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("e", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("e", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("e", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("e", [1, 0, 1], [0, 0, 0]),
                kernel::Input::new("e", [0, 0, 2], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [3, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("f", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("f", [2, 1, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("f", [1, 2, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 3, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("f", [1, 0, 1], [0, 0, 0]),
                kernel::Input::new("f", [2, 0, 1], [0, 0, 0]),
                kernel::Input::new("f", [0, 1, 1], [0, 0, 0]),
                kernel::Input::new("f", [0, 2, 1], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 2], [0, 0, 0]),
                kernel::Input::new("f", [1, 0, 2], [0, 0, 0]),
                kernel::Input::new("f", [0, 1, 2], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 3], [0, 0, 0]),
            ],
        );
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn weights(
        h: f64,
        _constants: &[f64],
        inputs: &[&[f64]],
        len: usize,
        out: &mut [kernel::Block; 19],
    ) {
        assert!(len <= kernel::BLOCK);
        let s0 = 0.3333333333333333 * h;
        let s1 = -2.0;
        let s2 = h * h;
        let s3 = 0.5 * h;
        let s4 = -6.0;
        let s5 = 0.08333333333333333 * s2;
        let s6 = s2 * h;
        let s7 = s6 * h;
        let s8 = 0.05 * s7;
        let s9 = 0.016666666666666666 * s7;
        let s10 = 0.013888888888888888 * s7;
        let s11 = 0.027777777777777776 * s6;
        let s12 = 0.027777777777777776 * s7;
        let s13 = 0.041666666666666664 * s7;
        let s14 = 0.041666666666666664 * s6;
        let s15 = 0.006944444444444444 * s7;
        let s16 = 0.05555555555555555 * s7;
        let s17 = 0.16666666666666666 * s6;
        let s18 = 0.16666666666666666 * s7;
        let s19 = 0.125 * s7;
        let s20 = 0.013888888888888888 * s6;
        let s21 = 0.03333333333333333 * s7;
        let s22 = 0.08333333333333333 * s7;
        let s23 = 0.16666666666666666 * h;
        let s24 = 0.05555555555555555 * s6;
        let s25 = 0.001388888888888889 * s6;
        let s26 = 0.004629629629629629 * s6;
        let s27 = 0.011111111111111112 * s2;
        let s28 = 0.005555555555555556 * s6;
        let s29 = 0.125 * s6;
        let s30 = 0.022222222222222223 * s7;
        let s31 = 0.07777777777777778 * s7;
        let s32 = 0.030555555555555555 * s7;
        let s33 = 0.06666666666666667 * s7;
        let s34 = 0.05 * s6;
        let s35 = 0.05555555555555555 * s2;
        let s36 = 0.005555555555555556 * s7;
        let s37 = 0.08333333333333333 * s6;
        let s38 = 0.006944444444444444 * s6;
        let s39 = 0.016666666666666666 * s6;
        let s40 = 0.027777777777777776 * s2;
        let s41 = 0.013888888888888888 * (s7 * h);
        let s42 = 0.08333333333333333 * h;
        let s43 = 0.16666666666666666 * s2;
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
        let r35 = &inputs[35][..len];
        let r36 = &inputs[36][..len];
        let r37 = &inputs[37][..len];
        let r38 = &inputs[38][..len];
        let r39 = &inputs[39][..len];
        let r40 = &inputs[40][..len];
        let r41 = &inputs[41][..len];
        let r42 = &inputs[42][..len];
        let r43 = &inputs[43][..len];
        let r44 = &inputs[44][..len];
        let r45 = &inputs[45][..len];
        let r46 = &inputs[46][..len];
        let r47 = &inputs[47][..len];
        let r48 = &inputs[48][..len];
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
            let v35 = r35[i];
            let v36 = r36[i];
            let v37 = r37[i];
            let v38 = r38[i];
            let v39 = r39[i];
            let v40 = r40[i];
            let v41 = r41[i];
            let v42 = r42[i];
            let v43 = r43[i];
            let v44 = r44[i];
            let v45 = r45[i];
            let v46 = r46[i];
            let v47 = r47[i];
            let v48 = r48[i];
            let t0 = v9 * v34;
            let t1 = v30 * v30;
            let t2 = v9 * t1;
            let t3 = v30 * v40;
            let t4 = v16 * v30;
            let t5 = v16 * v40;
            let t6 = v17 + v6;
            let t7 = v30 * t6;
            let t8 = v3 + v10;
            let t9 = v30 * t8;
            let t10 = v30 * v34;
            let t11 = v3 * v9;
            let t12 = v0 * v1;
            let t13 = v9 * v31;
            let t14 = v9 * v9;
            let t15 = v0 * t14;
            let t16 = v0 * v34;
            let t17 = v6 * v16;
            let t18 = 2.0 * v24;
            let t19 = v0 * v9;
            let t20 = v0 * t19;
            let t21 = v0 * t1;
            let t22 = v9 * v16;
            let t23 = v0 * v30;
            let t24 = v0 * t23;
            let t25 = v31 * v31;
            let t26 = v45 + v37;
            let t27 = v30 * v31;
            let t28 = v2 + v5 + v8;
            let t29 = t18 + t28;
            let t30 = v0 + 0.3333333333333333 * v30;
            let t31 = v9 + v16;
            let t32 = v0 * v0;
            let t33 = v3 + v17;
            let t34 = t33 + v6 + v10;
            let t35 = t34 + v23;
            let t36 = v23 * (2.0 * (v1 - t32) + (t35 - v9 * (3.0 * v0 + t31)))
                - v16 * v28 - v25 - v27;
            let t37 = 2.0 * v1;
            let t38 = v0 * -(t28 + 0.5 * (v0 * (t32 - (v3 + v6) - t37)))
                + 0.3333333333333333 * (v1 * v31 + v9 * v35 + v16 * v41);
            let t39 = v0 * v31;
            let t40 = v9 * v30;
            let t41 = v0 * t40;
            let t42 = v1 + v23;
            let t43 = v0 * v40;
            let t44 = v9 * v40;
            let t45 = v0 * t22;
            let t46 = 0.3333333333333333 * v40;
            let t47 = t22 - t46;
            let t48 = v0 * v17;
            let t49 = v11 + v13 + v14 * v16 + v15;
            let t50 = 2.0 * v26 + t49;
            let t51 = 1.3333333333333333
                * (v30 * (v10 - 0.5 * v12 + 0.08333333333333333 * v40))
                + (v0 * (v6 - v12) - (t49 + v9 * (v12 + v9 * t30 - t37)));
            let t52 = 2.0 * v12;
            let t53 = v9 * t51 - v0 * (t50 - 0.9333333333333333 * v35)
                - 0.6666666666666666 * (v14 * (t4 - v40) + v16 * v43)
                + 0.3333333333333333 * (v34 * (t52 + t6));
            let t54 = 0.3333333333333333 * (v34 + v40);
            let t55 = t37 + (t34 - v9 * (1.5 * v0 + t31 + 0.15 * v30)) - 0.7 * v31
                + 0.6 * v23 + 0.5 * (v0 * (v30 - 0.8 * v0));
            let t56 = t34 - v9 * (t31 - 0.6 * v30)
                - (5.8 * v1 + 3.6 * v23 + 1.0666666666666667 * v31) + t54 - 0.1 * t1;
            let t57 = 4.5
                * (v9
                    * (v1 + 0.6666666666666666 * v23 - 0.5777777777777777 * v3
                        - 0.4222222222222222 * v34 + 0.17777777777777778 * v31))
                - 2.6 * (v16 * (v6 + 0.7307692307692307 * v40));
            let t58 = t57 - 1.6 * v24 + 1.1 * t26 + v0 * (t55 + t54 + 0.2 * t1)
                + 0.9 * v32 - 0.6 * (v5 + v8);
            let t59 = 0.5 * v31;
            let t60 = v35 + v9 * (v1 - v34 + v23 - 1.5 * v3 + t59)
                + v16 * (v1 - v40 + v23 - 1.5 * v6 + t59);
            let t61 = 2.0 * (v26 + v4) - 3.0 * v24 - 1.5 * t28 + t60
                - 0.75 * (v30 * (v3 + 0.3333333333333333 * v31));
            let t62 = 0.8666666666666667 * v31;
            let t63 = t34 + t54;
            let t64 = 0.16666666666666666 * v34;
            let t65 = v3 * (1.5 * v34 + t8) + v6 * (1.5 * v40 + t6)
                + v16 * (v28 + v7 + 0.5 * v41);
            let t66 = v0 * (t58 + 0.25 * (v30 * t56) - 0.2 * v2) + v9 * t61 - v1 * t63
                - v23 * t63;
            let t67 = 2.0
                * (t65 + v34 * (v10 + t64) + v40 * (v17 + 0.16666666666666666 * v40))
                + t66
                - 0.5 * (v31 * (t34 - 2.0 * v23 + t62 + t54 - 0.06666666666666667 * t1));
            let t68 = 0.16666666666666666 * v31;
            let t69 = 2.0
                * (v24 + v26 + v9 * (v23 - 0.5 * v34 - t68)
                    + v16 * (v23 - 0.5 * v40 - t68));
            let t70 = v45 + v32 + v37;
            let t71 = 3.0 * v1;
            let t72 = 3.0 * v31;
            let t73 = v25 + v27 + v29;
            let t74 = 0.8
                * (v34 * (v34 + 0.75 * v3 + 0.3333333333333333 * v10)
                    + v40 * (v40 + 0.75 * v6 + 0.3333333333333333 * v17));
            let t75 = 0.5
                * (v9
                    * (t70
                        - (4.0 * (v0 * (v23 - 0.2833333333333333 * v34 - 0.25 * v31))
                            + t69) + 0.26666666666666666 * v35));
            let t76 = t73 + v23 * (t32 - t35 - t71 - 0.5333333333333333 * v31 - t54)
                + v16 * (v28 - 0.13333333333333333 * v41) + t74;
            let t77 = t76 - t75 - 0.4666666666666667 * (v38 + v46)
                - 0.23333333333333334
                    * (v0
                        * (2.4285714285714284 * t5 - 4.285714285714286 * v24
                            + 1.2857142857142858 * v32 + t26));
            let t78 = v0
                * (t77 - 0.2 * v33
                    + 0.16666666666666666
                        * (v31 * (5.6 * v1 + t72 - 2.2 * t32 + t34 + t54)));
            let t79 = 4.0 * t42;
            let t80 = v16 * (6.0 * v28 - 5.0 * v45 + 4.0 * v43 + (v37 - v32 + v40 * t31))
                - v34 * (7.0 * t8 - t79 - t72 - t52 + (t6 - v9 * t31) + t54);
            let t81 = t73 + v23 * (v3 - v31 - v23 - t37)
                - v40 * (t6 - 0.3333333333333333 * v19)
                + 0.3333333333333333 * (t25 - v36 - v39 + v47);
            let t82 = 2.0 * v21;
            let t83 = 3.0 * (v6 * v23) + (v14 * v34 + v16 * v45 - v42 + v44 - v48)
                - 0.5 * (v40 * (t34 - (t79 + t72 + t82) + t54));
            let t84 = 0.3333333333333333 * v34;
            let t85 = t78
                + v9
                    * (t81
                        + 0.16666666666666666
                            * (t80 - v9 * (3.0 * v37 - 6.0 * v26 + (v32 - v45))))
                + v23 * t29;
            let t86 = v37 * (t8 + t84 - 0.2 * t6 - 0.06666666666666667 * v40)
                + v45 * (t6 + t46 - 0.2 * t8 - 0.06666666666666667 * v34);
            let t87 = v31 * (4.0 * v24 + t28 - 0.5 * t70)
                - (v30 * (t67 + 0.25 * (v30 * (t18 - 3.0 * t17 + t28))) + v16 * t83);
            let t88 = 2.0 * (v35 * t8 + v41 * t6 + v26 * v34 + v28 * v40)
                - (3.0 * t85 + 2.5 * t86);
            let t89 = v16 * v16;
            let t90 = v21 + 0.5 * t89;
            let t91 = v0 * v10;
            let t92 = t33 + v10;
            let t93 = 2.0 * v28;
            let t94 = t22 - t92;
            let t95 = v45 - t28
                - v0
                    * (t94 + v21 + v0 * (v0 - 0.4666666666666667 * v30) - t71 - t62
                        - 0.4666666666666667 * t1 - t84);
            let t96 = t95 - v9 * (v3 + v21 - t37) - v16 * (v40 + v6) - t18
                - 0.6666666666666666 * (v30 * (v31 + v1 + v23 + v21 + 0.5 * t94 - t64));
            let t97 = v9 + v0;
            let t98 = v18 + v20 + v22;
            let t99 = v16 * (t96 + 0.3333333333333333 * (v32 - v37))
                - v9
                    * (t93 + (t98 + v19 * (t97 + 0.6666666666666666 * v30))
                        + 0.6666666666666666 * v43 + 0.3333333333333333 * t44);
            let t100 = t99 - v0 * (t93 + t98 - 0.9333333333333333 * v41)
                + 0.6666666666666666 * (v19 * v34)
                + 0.3333333333333333 * (v40 * (t82 + t8));
            let t101 = v0 * v16;
            let t102 = v14 + v19;
            let t103 = s5 * t70 - s3 * (v23 * (h * t97 + s0 * v30 + s1))
                - 0.16666666666666666 * (v30 * (s2 * v1 + s3 * v30 + s4));
            let t104 = s8 * (v0 * t0);
            let t105 = s9 * (v0 * t2);
            let t106 = s10 * (v3 * v34);
            let t107 = s10 * (v17 * v31);
            let t108 = s10 * (v0 * t3);
            let t109 = s11 * (v9 * t4);
            let t110 = s11 * t5;
            let t111 = s12 * (v17 * v40);
            let t112 = s10 * (v3 * v31);
            let t113 = s10 * (v6 * v31);
            let t114 = s14 * (v0 * v3);
            let t115 = s14 * (v0 * v6);
            let t116 = s15 * (v30 * t7);
            let t117 = s15 * (v30 * t9);
            let t118 = s13 * (v10 * v34);
            let t119 = s10 * (v0 * t10);
            let t120 = s13 * (v10 * v31);
            let t121 = s13 * (v9 * t5);
            let t122 = s16 * (v6 * v40);
            let t123 = s12 * (v40 * v40);
            let t124 = s17 * t11;
            let t125 = s18
                * (v9 * (t12 + 0.3333333333333333 * t13)
                    - 0.1111111111111111 * (v31 * v34));
            let t126 = s19 * (v0 * t15);
            let t127 = s20 * t16;
            let t128 = s13 * (v0 * (v6 * v30));
            let t129 = s21 * (v0 * t16);
            let t130 = s22 * (v9 * (t18 + (t11 + v2 + v5 + t17 + v8)));
            let t131 = s22 * (v0 * t17);
            let t132 = s5 * t19;
            let t133 = s23 * v9;
            let t134 = s13 * (v0 * (v17 * v30));
            let t135 = s13 * (v0 * t13);
            let t136 = s19 * (v0 * t20);
            let t137 = s8 * (v0 * t5);
            let t138 = s13 * (v9 * v45);
            let t139 = s16 * (v6 * t4);
            let t140 = s24 * t13;
            let t141 = s12 * (v16 * t3);
            let t142 = s25 * t21;
            let t143 = s14 * (v9 * t22);
            let t144 = s26 * t10;
            let t145 = s27 * t23;
            let t146 = s26 * t3;
            let t147 = s28 * t24;
            let t148 = s9 * (v0 * v32);
            let t149 = s29 * t12;
            let t150 = s10 * t25;
            let t151 = s30 * (v0 * t26 + 0.16666666666666666 * (v30 * t27));
            let t152 = s31 * (v0 * (v1 * v30));
            let t153 = s12 * (2.0 * (v23 * v31) + v30 * (t29 - 0.1 * t21));
            let t154 = s32 * (v0 * t24);
            let t155 = s33 * (v0 * (v23 * v30));
            let t156 = s20 * t27;
            let t157 = s22 * (t36 - v29 + 0.5 * (v0 * (v9 * (v30 * t31))));
            let t158 = s22 * -t38;
            let t159 = s34 * t39;
            let t160 = s23 * v0;
            let t161 = s35 * v31;
            let t162 = s10 * (v0 * t39);
            let t163 = s36 * (v0 * t27);
            let t164 = s14 * t15;
            let t165 = s37 * t20;
            let t166 = s22 * (v0 * (v24 - 0.05 * t21));
            let t167 = s12 * (v9 * t10);
            let t168 = s22 * (v0 * t41);
            let t169 = s22 * (v9 * (v30 * t42 - 0.5 * v32));
            let t170 = s13 * (v0 * (v10 * v30));
            let t171 = s37 * t17;
            let t172 = s37 * (v9 * t6);
            let t173 = s13 * (v0 * t11);
            let t174 = s10 * (v0 * t43);
            let t175 = s13 * (v0 * (v3 * v30));
            let t176 = s20 * t43;
            let t177 = s20 * t44;
            let t178 = s10 * (v9 * (t7 + t43 - v16 * v34));
            let t179 = s13 * (v9 * t0);
            let t180 = s13 * (v0 * t45);
            let t181 = s10 * (v31 * t47);
            let t182 = s12 * (v34 * v34);
            let t183 = s14 * t48;
            let t184 = s38 * t2;
            let t185 = s14 * (v9 * v12);
            let t186 = s17 * (v9 * v10);
            let t187 = s12 * (v23 * v40 + 0.25 * (v30 * (v30 * t47)));
            let t188 = s39 * t41;
            let t189 = s37 * t45;
            let t190 = s20 * t7;
            let t191 = s5 * t14;
            let t192 = s40 * v34;
            let t193 = s41 * (t88 + t87 - 0.5 * (v32 * t63));
            let t194 = s14 * t91;
            let t195 = s37 * (v9 * v19);
            let t196 = s11 * t0;
            let t197 = s14
                * (v16 * (t37 + (t92 - v21) + t84 + 0.16666666666666666 * t1) - v18 - v20
                    - v22 - t93);
            let t198 = s20 * (v9 * t40);
            let t199 = s12 * (v9 * t27);
            let t200 = s22
                * (v9 * (v26 - 0.5 * v37 - 0.08333333333333333 * t2)
                    - 0.3333333333333333 * (v34 * (v23 - 0.08333333333333333 * t1)));
            let t201 = s39 * (v0 * t4);
            let t202 = s16 * (v3 * t40);
            let t203 = s11 * (v16 * v31);
            let t204 = s5 * t101;
            let t205 = s42 * v16;
            let t206 = s20 * t9;
            let t207 = s5 * t22;
            let t208 = s40 * v40;
            let t209 = s37 * (v0 * t101);
            let t210 = s5 * t6;
            let t211 = s5 * t8;
            let t212 = s40 * t40;
            let t213 = s40 * t4;
            let t214 = s5 * t102;
            let t215 = t160 - s5 * t32;
            let t216 = t144 + t146;
            let t217 = t132 - t133;
            let t218 = s14 * t29 + t156;
            let t219 = t171 + t172;
            let t220 = t204 - t205;
            let t221 = t143 - t145 + (t147 + t216);
            let t222 = 2.0 * t215 + t161;
            let t223 = t109 + t189;
            let t224 = s14 * t50 - t184;
            let t225 = t191 - t192;
            let t226 = t207 + t214;
            let t227 = t208 - t220;
            let t228 = t145 - t161 - (s43 * v1 + t215);
            let t229 = 0.5 * t133;
            let t230 = t132 - t229;
            let t231 = 2.0 * (s37 * (v1 * v9)) + t195;
            let t232 = 2.0 * (t218 - t221 + (t142 - t149 - (t159 - s14 * (v0 * t32))))
                + t222;
            let t233 = t105 - t155;
            let t234 = t107 + t163;
            let t235 = t112 - t117;
            let t236 = t121 + t179;
            let t237 = t127 + t206;
            let t238 = t135 - t166;
            let t239 = s13 * (v9 * (v9 * (v16 * t30)) - 0.1111111111111111 * (v34 * v40))
                + t157;
            let t240 = t164 + t165;
            let t241 = t177 - t224;
            let t242 = t185 - (t183 - s37 * (v0 * v12));
            let t243 = t187 - t200;
            let t244 = t212 - t217;
            let t245 = t226 + t228;
            let t246 = t134 - t141 + (t108 + t116 + (t123 + t128));
            let t247 = t196 + t197
                + (t198
                    + (s37 * (v0 * t90 + v9 * v21 + 0.3333333333333333 * (v16 * t4))
                        - t194));
            let t248 = t119 - t138 - (t167 + t168) + (t169 + t170 + (t175 + t182));
            let t249 = t148 - t150 + (t151 - t152) + (t153 + t154 + (t158 - t162));
            let t250 = t109 + 0.5 * (s37 * (v0 * t102 + v9 * v14));
            let t251 = t114 + 0.5 * t231;
            let t252 = t115 - 0.5 * t232;
            let t253 = t136 - 1.5 * t199;
            let t254 = t223 - 2.0 * (t176 + t190);
            let t255 = t104 + t137;
            let t256 = t110 + t111;
            let t257 = t110 - t203;
            let t258 = s13 * (v0 * (v9 * v17)) - t113;
            let t259 = t124 - t139;
            let t260 = t139 + t202;
            let t261 = t178 + t181;
            let t262 = t186 + t188;
            let t263 = t207 - t227;
            let t264 = t212 + t217;
            let t265 = t219 - t239;
            let t266 = t225 - t235;
            let t267 = t244 + (t211 - s43 * t90);
            let t268 = t157 + t236 + (t243 - t246);
            let t269 = t204 + t210 - (s43 * v12 + t245);
            let t270 = t249 - (t122 - t131) - (t174 - t180 + (s13 * (v0 * t48) - t234));
            let t271 = t126 - t129 + (t130 + t140)
                + (t173 - s13 * t53 + (t106 + t118 - (t120 + t125)));
            let t272 = 1.5 * t105 + t104;
            let t273 = t110 - 2.0 * t190;
            let t274 = 3.0 * t177;
            let t275 = t274 + t115;
            let t276 = t250 + 0.5 * (t189 - t213);
            let t277 = t219 + t254 - 2.0 * (t252 - (t241 + t242));
            let t278 = t240 + t247 - (t251 + (t230 + t237)) + 0.25 * (t124 - 3.0 * t140);
            let t279 = t173 - 0.3333333333333333 * (t118 - t253)
                + 0.16666666666666666
                    * (t120 + t126 - 3.0 * (s13 * (v0 * t91) - t233 + (t238 + t248)));
            let t280 = t106 + 0.0625 * t125 + 0.10416666666666667 * (t129 - 1.2 * t130)
                - 0.5 * t279;
            let t281 = t136 - t114 + t137 - t155 + t166 + t187 - t188 + t193 + t239
                - t240 - t246 - t256 - t258;
            let t282 = 2.8 * t127 + 2.2 * t119 + 2.0 * (t121 + t230)
                - 1.8666666666666667 * t135 + 1.3333333333333333 * t138
                + (t281 - t259 - t261 + t266 + t270 + t271);
            let t283 = t282 + 0.8333333333333334 * t167 + 0.7666666666666667 * t168
                - 0.75 * t186 - 0.6666666666666666 * t169 - 0.5333333333333333 * t170
                - 0.5 * t277;
            let t284 = 2.4
                * (t174 - 1.25 * t180
                    + 0.4166666666666667
                        * (s13 * t100 + t201 - 0.25 * (2.0 * t131 + t122)));
            let t285 = t104 + t109 + t116 + t163 + t179 - t200 + t202 + t235 + t249
                + t258 + t263 - t265 - t275;
            let t286 = 2.8 * t176 - (4.0 * (t181 + t280) + 3.0 * (t107 + t178)) - t284
                + 2.2 * t108 + 1.5 * t256;
            let t287 = t286 + (t285 - t278) + 0.8333333333333334 * t141 + 0.75 * t139
                + 0.7222222222222222 * t137 - 0.6666666666666666 * t121
                - 0.5333333333333333 * t134;
            let t288 = 10.0 * t142 + 8.0 * t177 + 4.0 * (t261 - t221) - 3.5 * t148
                - 3.3333333333333335 * t149 + 3.0 * (t150 + t234);
            let t289 = t288 - 2.875 * t151 + 2.607142857142857 * t152 - 2.5 * t153 + t284
                - 2.3636363636363638 * t154 - 2.3333333333333335 * t138 + 2.25 * t155;
            let t290 = t289 + 2.0 * (t218 - t162 - t224 + t230 + t242 + t247 + t265)
                - 1.8333333333333333 * (t141 + t167) - 1.7666666666666666 * t168;
            let t291 = t290 + 1.6666666666666667 * t169 - 1.5555555555555556 * t137
                + 1.5333333333333334 * (t134 + t170) + 1.5 * (t259 - t111)
                + 1.4 * (t128 + t175);
            let t292 = t291 - 1.3333333333333333 * t236 - 1.2 * (t108 + t119)
                + 1.1666666666666667 * (t123 + t182)
                + (t112 + t113 - t158 - t209 - t222 - t223 - t231 - t243 - t253 - t257
                    + t262 - t271);
            let t293 = t292 + 0.8666666666666667 * t135 - 0.8 * (t127 + t176)
                - 0.75 * t202 - 0.7222222222222222 * t272 - 0.6666666666666666 * t159
                + 0.3333333333333333;
            let t294 = 2.0 * t183 - t274 + 1.5 * t257
                + (t209 - t171 - t210 - t220 + t252 + t254 - t278) + 0.16666666666666666;
            let t295 = 2.0 * (t194 - t237) + (t114 - t110 + t164 - t211)
                - 0.5 * (t124 + t277) - 0.25 * t186 + 0.16666666666666666;
            let t296 = 0.5 * t160;
            let t297 = 4.0 * t280 - 2.0 * (t143 + t276)
                + (t111 - t113 + t181 - t195 - t255 - t260 + t263 + t264 + t266 - t268
                    - t270);
            let t298 = 4.0 * (t196 - t164) - (s37 * (v9 * t14) + 6.0 * t144)
                + 2.0 * (t241 - (t185 + t206) - t244 + t251 + t276);
            let t299 = 0.5 * (t160 - 2.0 * t205);
            let t300 = 2.0 * (t197 - t205 - t213 + t250 + t275)
                - (s37 * (v9 * t89) + 6.0 * t146) + 1.2 * t176;
            let t301 = h * t103 - 45.0 * t145 + 30.0 * (t142 + t147) - 18.0 * t212
                + 15.0 * t188 + 6.0 * (t184 - t156 + t198 - t206 - t216);
            let t302 = t301 + 4.0 * t163 + 3.0 * (t109 - t162 + t196 + t273) - 2.5 * t148
                + 2.0 * t150 - 1.875 * t151;
            let t303 = t302 + 1.6666666666666667 * t159 + 1.6071428571428572 * t152
                + 1.5 * (t199 - t153) - 1.3636363636363635 * t154 - 1.25 * t233
                + (t117 + t193 - t238 + t248 - t268);
            out[0][i] = t283 - 0.4 * t175 + 0.3333333333333333 * t179
                - 0.16666666666666666 * t182 - 0.1111111111111111 * t272
                + 0.16666666666666666;
            out[1][i] = t287 + 0.5 * (t203 - t232) - 0.4 * t128
                - 0.16666666666666666 * t123 + 0.16666666666666666;
            out[2][i] = t293;
            out[3][i] = t294;
            out[4][i] = t295;
            out[5][i] = t297 - t296 + 0.16666666666666666;
            out[6][i] = t298 + 1.2 * t127 + (t124 - t165 + t172 + t191 + t262 - t269)
                + 0.5 * t140 + 0.3333333333333333;
            out[7][i] = t225 - t226 + t264 - t299 + 0.16666666666666666;
            out[8][i] = t300 + (t201 - t189 + t203 - t209 + t219 + t245 - t267 + t273)
                + 0.3333333333333333;
            out[9][i] = t303 - 0.8333333333333334 * t255 - 0.75 * t260;
            out[10][i] = 2.0 * t227 + (t214 - t207 + t228 - t267) + 0.3333333333333333;
            out[11][i] = t213 - t214 - t227 - t296 + 0.16666666666666666;
            out[12][i] = 2.0 * t192 - (t191 + t213 + t269) + 0.3333333333333333;
            out[13][i] = 0.16666666666666666 - t299;
            out[14][i] = t225 - (t133 + t211) + 0.16666666666666666;
            out[15][i] = t207 - t205 - t208 - t210 - t229 + 0.16666666666666666;
            out[16][i] = 0.3333333333333333 - t133;
            out[17][i] = t205 - t229 + 0.16666666666666666;
            out[18][i] = 0.16666666666666666;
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
        let s0 = 0.6666666666666666 * h;
        let s1 = 0.1 * h;
        let s2 = -4.0;
        let s3 = 0.8 * h;
        let s4 = h * h;
        let s5 = 0.3333333333333333 * s4;
        let s6 = 0.16666666666666666 * s4;
        let s7 = 0.06666666666666667 * s4;
        let s8 = 0.05555555555555555 * s4;
        let s9 = 0.05 * s4;
        let s10 = 0.25 * h;
        let s11 = 0.08333333333333333 * h;
        let s12 = 0.03333333333333333 * h;
        let s13 = -2.0;
        let s14 = 0.6 * h;
        let s15 = -6.0;
        let s16 = 0.9666666666666667 * s4;
        let s17 = 0.4 * s4;
        let s18 = 0.24444444444444444 * s4;
        let s19 = 0.16666666666666666 * h;
        let s20 = 0.016666666666666666 * h;
        let s21 = 0.5777777777777777 * s4;
        let s22 = 0.17777777777777778 * s4;
        let s23 = s4 * h;
        let s24 = 0.12222222222222222 * s23;
        let s25 = 0.05 * s23;
        let s26 = 0.03888888888888889 * s23;
        let s27 = 0.03333333333333333 * s23;
        let s28 = 0.011111111111111112 * s23;
        let s29 = 0.5 * s4;
        let s30 = 0.14444444444444443 * s4;
        let s31 = 0.12222222222222222 * s4;
        let s32 = 0.044444444444444446 * s4;
        let s33 = 0.3333333333333333 * h;
        let s34 = 0.6666666666666666 * s4;
        let s35 = 0.5 * s23;
        let s36 = 0.3333333333333333 * s23;
        let s37 = 0.25 * s23;
        let s38 = 0.16666666666666666 * s23;
        let s39 = 0.125 * h;
        let s40 = 0.6666666666666666 * s23;
        let s41 = 0.2222222222222222 * s4;
        let s42 = -8.0;
        let s43 = -12.0;
        let s44 = 2.0 * h;
        let s45 = 0.08333333333333333 * s23;
        let s46 = 0.027777777777777776 * s23;
        let s47 = 0.08333333333333333 * s4;
        let s48 = 0.027777777777777776 * s4;
        let s49 = 0.013888888888888888 * s4;
        let s50 = 0.5 * h;
        let s51 = 0.020833333333333332 * h;
        let s52 = 0.6470588235294118 * h;
        let s53 = -1.7647058823529411;
        let s54 = 0.5714285714285714 * s4;
        let s55 = 0.42857142857142855 * s4;
        let s56 = 0.2857142857142857 * s4;
        let s57 = 0.14285714285714285 * s4;
        let s58 = 0.047619047619047616 * s4;
        let s59 = 0.4857142857142857 * h;
        let s60 = 0.42857142857142855 * h;
        let s61 = 0.2857142857142857 * h;
        let s62 = 0.2 * h;
        let s63 = 0.13333333333333333 * h;
        let s64 = 0.8333333333333334 * h;
        let s65 = 0.2727272727272727 * h;
        let s66 = -2.727272727272727;
        let s67 = 0.9333333333333333 * s4;
        let s68 = 0.2 * s4;
        let s69 = 0.36666666666666664 * h;
        let s70 = 0.26666666666666666 * h;
        let s71 = 0.23333333333333334 * s4;
        let s72 = 0.11666666666666667 * s4;
        let s73 = 0.1 * s4;
        let s74 = 0.75 * s4;
        let s75 = 0.25 * s4;
        let s76 = -3.0;
        let s77 = -2.4;
        let s78 = s23 * h;
        let s79 = 0.027777777777777776 * s78;
        let s80 = 0.013888888888888888 * s78;
        let s81 = 0.034722222222222224 * s4;
        let s82 = 0.006944444444444444 * s4;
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
        let r35 = &inputs[35][..len];
        let r36 = &inputs[36][..len];
        let r37 = &inputs[37][..len];
        let r38 = &inputs[38][..len];
        let r39 = &inputs[39][..len];
        let r40 = &inputs[40][..len];
        let r41 = &inputs[41][..len];
        let r42 = &inputs[42][..len];
        let r43 = &inputs[43][..len];
        let r44 = &inputs[44][..len];
        let r45 = &inputs[45][..len];
        let r46 = &inputs[46][..len];
        let r47 = &inputs[47][..len];
        let r48 = &inputs[48][..len];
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
            let v35 = r35[i];
            let v36 = r36[i];
            let v37 = r37[i];
            let v38 = r38[i];
            let v39 = r39[i];
            let v40 = r40[i];
            let v41 = r41[i];
            let v42 = r42[i];
            let v43 = r43[i];
            let v44 = r44[i];
            let v45 = r45[i];
            let v46 = r46[i];
            let v47 = r47[i];
            let v48 = r48[i];
            let t0 = h * v0;
            let t1 = v9 + v13;
            let t2 = s0 * t1;
            let t3 = h * v21;
            let t4 = v3 + v6 + v10 + v14;
            let t5 = s6 * t4;
            let t6 = v24 + v27;
            let t7 = s8 * t6;
            let t8 = s5 * v1 + t5 - s7 * v22 + t7 + s9 * v17
                - s10 * (v9 * (t0 + t2 + s1 * v21 + s2));
            let t9 = v0
                * (t8 + s11 * (v0 * (t3 - s3 * v0 + 6.0)) + s12 * (v21 * (t3 + 1.5))
                    + s13);
            let t10 = s18 * v22;
            let t11 = t5 - (s16 * v1 + s17 * v17 + t10) + t7
                - s19 * (v9 * (h * t1 - s14 * v21 + s15));
            let t12 = s4 * v1;
            let t13 = h * v13;
            let t14 = v3 + v10;
            let t15 = t14 + v14;
            let t16 = s24 * v18 - s25 * v23 - s26 * (v26 + v29) + s27 * (v5 + v8)
                + s28 * v2 + s29 * v1;
            let t17 = t16 + s6 * (t15 + v17) + s30 * (v6 * (t13 + 1.1538461538461537))
                + s31 * v22 + s8 * v24 + s32 * (v27 * (t13 + 1.25));
            let t18 = t17 - s33 * t9
                - s10 * (v9 * (t12 - s21 * v3 + s5 * v17 + t10 - s22 * v24 + t2 + s2));
            let t19 = s4 * v3;
            let t20 = s34 * v1;
            let t21 = v17 + v22;
            let t22 = s33 * v21;
            let t23 = v2 + v5 + v8;
            let t24 = s6 * v24;
            let t25 = v9 * (t19 - t20 + s5 * (v24 - t21) - t22 + 4.0)
                + v13 * (s4 * v6 - t20 + s5 * (v27 - t21) - t22 + 4.0);
            let t26 = s35 * v18 - s36 * v4 + s37 * t23 - s38 * (v19 + v25) + t12
                + s29 * (v17 - v3 + v22);
            let t27 = s4 * (v6 * (t13 + 0.6666666666666666)) - (s40 * v18 + s36 * t23)
                + s34 * t15 + s41 * t6 - s32 * (v22 * (t3 + 15.0));
            let t28 = s5 * t6;
            let t29 = s4 * t4 + t28 + s43;
            let t30 = v6 + v14;
            let t31 = v24 * (s4 * v10 + t24 + 2.0) - v1 * t29
                + v27 * (s4 * v14 + s6 * v27 + 2.0);
            let t32 = s19
                * (v9
                    * (t26 - t24 + s10 * t25 + s39 * (v21 * (t19 + s5 * v22 + 4.0))
                        + s15));
            let t33 = s38 * v18 + s45 * t23
                + s46 * (v13 * (s44 * v7 + h * (v20 + v28) + v27)) + s6 * (v10 + v14);
            let t34 = t33 + s47 * (v6 * (s34 * (t30 + v27) + t13 + 2.0))
                + s8 * (v3 * (s4 * (t14 + v24) + 3.0));
            let t35 = t34 + s48 * t31
                - s49 * (v22 * (s4 * (t4 - v17) + s17 * v22 + t28 + s43) + v17 * t29);
            let t36 = t35
                - s50
                    * (v0
                        * (t18 - s11 * (v21 * (t11 - s20 * (v21 * (t3 + 12.0)) + s13))
                            + s13));
            let t37 = t0 + s52 * v21 + s53;
            let t38 = s4 * t14;
            let t39 = t38 - s54 * v1 - s55 * v22 - s56 * (v17 + v11) + s57 * t30
                + s58 * t6 + s59 * (v0 * t37);
            let t40 = s50 * (v13 * v40 + v32 + v37 + v45) + s63 * v35
                + 0.5 * (v31 * (t0 + s33 * t1 + s62 * v21 + s13));
            let t41 = s0 * v43 - s64 * v45 + s19 * (v37 - v32)
                + 0.16666666666666666 * (v40 * (h * (t1 - v21) + 6.0));
            let t42 = v22 * v31;
            let t43 = v32 + v37 + v45;
            let t44 = 0.5833333333333334
                * (v34
                    * (t39 + s60 * (v9 * (t0 + s33 * (v21 - t1) + s13)) - s61 * v21
                        + 1.7142857142857142));
            let t45 = s29 * (v40 * (t30 - 0.3333333333333333 * v15))
                + s6 * (v36 - t42 + v39 - v47) + s47 * (v9 * (3.0 * v37 + (v32 - v45)));
            let t46 = s67 * v1 + s29 * v22 + s68 * v17 + t5 + t7
                - s69 * (v0 * (t0 + s65 * v21 + s66));
            let t47 = v37 + v45;
            let t48 = s71 * (v38 + v46)
                - s17 * (v34 * (v24 + 0.75 * v3 + 0.3333333333333333 * v10))
                + s72 * (v0 * (1.2857142857142858 * v32 + t47));
            let t49 = t48 + s73 * v33 + s7 * (v13 * v41 - v21 * t47)
                - s50
                    * (t43
                        + v40
                            * (s3 * v27 + s14 * v6 + s70 * v14
                                - 0.5666666666666667 * (v13 * t37)));
            let t50 = t12 + s74 * v22 + s29 * (v17 + v16) - s75 * t4 - s47 * t6
                + s50 * v21 + s76;
            let t51 = v9 * (t45 - s50 * (t43 + v0 * -t40 + v13 * t41) + t44)
                + v0 * (t49 - 0.5 * (v31 * (t46 + s12 * (v21 * (t3 + 6.0)) + s13)));
            let t52 = t51
                + v13
                    * (s6 * (v42 - (v12 * v34 + v13 * v45) - v44 + v48)
                        - 0.3333333333333333 * (v40 * t50));
            let t53 = v37 * (t38 + s5 * v24 + s68 * (v22 - t30) - s7 * v27 + s77)
                + v45 * (s4 * t30 + s5 * v27 + s68 * (v22 - t14) - s7 * v24 + s77);
            let t54 = s79 * (v35 * t14 + v41 * t30)
                - s80
                    * (v21
                        * (v34 * (t14 + 0.16666666666666666 * v24)
                            + v40 * (t30 + 0.16666666666666666 * v27)
                            - 0.23333333333333334 * t42));
            let t55 = t54
                + s46 * (v31 * (h * v18 + s50 * t23 + v22) + v24 * v34 + v27 * v40)
                + s47 * t52;
            let t56 = t55 - s81 * t53 - s82 * (v32 * (s4 * (t4 + v22) + t28 + s43))
                - 0.5 * (v30 * (t36 - t32 - s51 * (v21 * (t27 + s42)) + s13));
            out[0][i] = t56;
        }
    }
    impl kernel::Kernel for Long3d {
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
