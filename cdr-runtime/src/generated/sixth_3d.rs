// Written by `cargo xtask derive`. Do not edit.

/// `u_xx + u_yy + u_zz + k_x*u_x + k_y*u_y + k_z*u_z + d*u = f` on 27 points, proved to have order 6.
///
/// Weights: 996 operations a node (4607 term by term), from `d d_x d_xx d_xxx d_xxxx d_y d_xy d_xxy d_yy d_xyy d_xxyy d_yyy d_yyyy d_z d_xz d_xxz d_yz d_yyz d_zz d_xzz d_xxzz d_yzz d_yyzz d_zzz d_zzzz k_x k_xx k_xxx k_xxxx k_xxxxx k_y k_xy k_xxy k_xxxy k_xxxxy k_yy k_xyy k_xxyy k_xxxyy k_yyy k_xyyy k_xxyyy k_yyyy k_xyyyy k_yyyyy k_z k_xz k_xxz k_xxxz k_xxxxz k_yz k_xyz k_xxyz k_yyz k_xyyz k_xxyyz k_yyyz k_yyyyz k_zz k_xzz k_xxzz k_xxxzz k_yzz k_xyzz k_xxyzz k_yyzz k_xyyzz k_yyyzz k_zzz k_xzzz k_xxzzz k_yzzz k_yyzzz k_zzzz k_xzzzz k_yzzzz k_zzzzz`.
///
/// Right side: 125 operations a node (204 term by term), from `d d_x d_y d_z k_x k_xx k_xxx k_y k_xy k_xxy k_yy k_xyy k_yyy k_z k_xz k_xxz k_yz k_yyz k_zz k_xzz k_yzz k_zzz f f_x f_xx f_xxx f_xxxx f_y f_xy f_xxy f_yy f_xyy f_xxyy f_yyy f_yyyy f_z f_xz f_xxz f_yz f_yyz f_zz f_xzz f_xxzz f_yzz f_yyzz f_zzz f_zzzz`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sixth3d;
const _: () = {
    use crate::kernel as kernel;
    static SIGNATURE: kernel::Signature = kernel::Signature::new(
            "sixth-3d",
            3,
            6,
            &[
                [-1, -1, -1],
                [-1, -1, 0],
                [-1, -1, 1],
                [-1, 0, -1],
                [-1, 0, 0],
                [-1, 0, 1],
                [-1, 1, -1],
                [-1, 1, 0],
                [-1, 1, 1],
                [0, -1, -1],
                [0, -1, 0],
                [0, -1, 1],
                [0, 0, -1],
                [0, 0, 0],
                [0, 0, 1],
                [0, 1, -1],
                [0, 1, 0],
                [0, 1, 1],
                [1, -1, -1],
                [1, -1, 0],
                [1, -1, 1],
                [1, 0, -1],
                [1, 0, 0],
                [1, 0, 1],
                [1, 1, -1],
                [1, 1, 0],
                [1, 1, 1],
            ],
        )
        .weight_inputs(
            &[
                kernel::Input::new("d", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [3, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [4, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("d", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("d", [2, 1, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("d", [1, 2, 0], [0, 0, 0]),
                kernel::Input::new("d", [2, 2, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 3, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 4, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("d", [1, 0, 1], [0, 0, 0]),
                kernel::Input::new("d", [2, 0, 1], [0, 0, 0]),
                kernel::Input::new("d", [0, 1, 1], [0, 0, 0]),
                kernel::Input::new("d", [0, 2, 1], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 2], [0, 0, 0]),
                kernel::Input::new("d", [1, 0, 2], [0, 0, 0]),
                kernel::Input::new("d", [2, 0, 2], [0, 0, 0]),
                kernel::Input::new("d", [0, 1, 2], [0, 0, 0]),
                kernel::Input::new("d", [0, 2, 2], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 3], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 4], [0, 0, 0]),
                kernel::Input::new("k", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("k", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("k", [3, 0, 0], [0, 0, 0]),
                kernel::Input::new("k", [4, 0, 0], [0, 0, 0]),
                kernel::Input::new("k", [5, 0, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("k", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("k", [2, 1, 0], [0, 0, 0]),
                kernel::Input::new("k", [3, 1, 0], [0, 0, 0]),
                kernel::Input::new("k", [4, 1, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("k", [1, 2, 0], [0, 0, 0]),
                kernel::Input::new("k", [2, 2, 0], [0, 0, 0]),
                kernel::Input::new("k", [3, 2, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 3, 0], [0, 0, 0]),
                kernel::Input::new("k", [1, 3, 0], [0, 0, 0]),
                kernel::Input::new("k", [2, 3, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 4, 0], [0, 0, 0]),
                kernel::Input::new("k", [1, 4, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 5, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("k", [1, 0, 1], [0, 0, 0]),
                kernel::Input::new("k", [2, 0, 1], [0, 0, 0]),
                kernel::Input::new("k", [3, 0, 1], [0, 0, 0]),
                kernel::Input::new("k", [4, 0, 1], [0, 0, 0]),
                kernel::Input::new("k", [0, 1, 1], [0, 0, 0]),
                kernel::Input::new("k", [1, 1, 1], [0, 0, 0]),
                kernel::Input::new("k", [2, 1, 1], [0, 0, 0]),
                kernel::Input::new("k", [0, 2, 1], [0, 0, 0]),
                kernel::Input::new("k", [1, 2, 1], [0, 0, 0]),
                kernel::Input::new("k", [2, 2, 1], [0, 0, 0]),
                kernel::Input::new("k", [0, 3, 1], [0, 0, 0]),
                kernel::Input::new("k", [0, 4, 1], [0, 0, 0]),
                kernel::Input::new("k", [0, 0, 2], [0, 0, 0]),
                kernel::Input::new("k", [1, 0, 2], [0, 0, 0]),
                kernel::Input::new("k", [2, 0, 2], [0, 0, 0]),
                kernel::Input::new("k", [3, 0, 2], [0, 0, 0]),
                kernel::Input::new("k", [0, 1, 2], [0, 0, 0]),
                kernel::Input::new("k", [1, 1, 2], [0, 0, 0]),
                kernel::Input::new("k", [2, 1, 2], [0, 0, 0]),
                kernel::Input::new("k", [0, 2, 2], [0, 0, 0]),
                kernel::Input::new("k", [1, 2, 2], [0, 0, 0]),
                kernel::Input::new("k", [0, 3, 2], [0, 0, 0]),
                kernel::Input::new("k", [0, 0, 3], [0, 0, 0]),
                kernel::Input::new("k", [1, 0, 3], [0, 0, 0]),
                kernel::Input::new("k", [2, 0, 3], [0, 0, 0]),
                kernel::Input::new("k", [0, 1, 3], [0, 0, 0]),
                kernel::Input::new("k", [0, 2, 3], [0, 0, 0]),
                kernel::Input::new("k", [0, 0, 4], [0, 0, 0]),
                kernel::Input::new("k", [1, 0, 4], [0, 0, 0]),
                kernel::Input::new("k", [0, 1, 4], [0, 0, 0]),
                kernel::Input::new("k", [0, 0, 5], [0, 0, 0]),
            ],
        )
        .rhs_inputs(
            &[
                kernel::Input::new("d", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("d", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("k", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("k", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("k", [3, 0, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("k", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("k", [2, 1, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("k", [1, 2, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 3, 0], [0, 0, 0]),
                kernel::Input::new("k", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("k", [1, 0, 1], [0, 0, 0]),
                kernel::Input::new("k", [2, 0, 1], [0, 0, 0]),
                kernel::Input::new("k", [0, 1, 1], [0, 0, 0]),
                kernel::Input::new("k", [0, 2, 1], [0, 0, 0]),
                kernel::Input::new("k", [0, 0, 2], [0, 0, 0]),
                kernel::Input::new("k", [1, 0, 2], [0, 0, 0]),
                kernel::Input::new("k", [0, 1, 2], [0, 0, 0]),
                kernel::Input::new("k", [0, 0, 3], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [1, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [2, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [3, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [4, 0, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 1, 0], [0, 0, 0]),
                kernel::Input::new("f", [1, 1, 0], [0, 0, 0]),
                kernel::Input::new("f", [2, 1, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 2, 0], [0, 0, 0]),
                kernel::Input::new("f", [1, 2, 0], [0, 0, 0]),
                kernel::Input::new("f", [2, 2, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 3, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 4, 0], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 1], [0, 0, 0]),
                kernel::Input::new("f", [1, 0, 1], [0, 0, 0]),
                kernel::Input::new("f", [2, 0, 1], [0, 0, 0]),
                kernel::Input::new("f", [0, 1, 1], [0, 0, 0]),
                kernel::Input::new("f", [0, 2, 1], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 2], [0, 0, 0]),
                kernel::Input::new("f", [1, 0, 2], [0, 0, 0]),
                kernel::Input::new("f", [2, 0, 2], [0, 0, 0]),
                kernel::Input::new("f", [0, 1, 2], [0, 0, 0]),
                kernel::Input::new("f", [0, 2, 2], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 3], [0, 0, 0]),
                kernel::Input::new("f", [0, 0, 4], [0, 0, 0]),
            ],
        );
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn weights(
        h: f64,
        _constants: &[f64],
        inputs: &[&[f64]],
        len: usize,
        out: &mut [kernel::Block; 27],
    ) {
        assert!(len <= kernel::BLOCK);
        let s0 = 0.016666666666666666 * h;
        let s1 = h * h;
        let s2 = 0.016666666666666666 * s1;
        let s3 = s1 * h;
        let s4 = 0.008333333333333333 * s3;
        let s5 = 0.009722222222222222 * s1;
        let s6 = 0.03194444444444444 * s3;
        let s7 = 0.0006944444444444445 * s3;
        let s8 = 0.019444444444444445 * s3;
        let s9 = 0.025 * s1;
        let s10 = 0.004166666666666667 * s3;
        let s11 = 0.002777777777777778 * s3;
        let s12 = 0.006944444444444444 * s3;
        let s13 = 0.0125 * s3;
        let s14 = s3 * h;
        let s15 = 0.011111111111111112 * s14;
        let s16 = 0.022222222222222223 * s14;
        let s17 = 0.004166666666666667 * s14;
        let s18 = 0.013888888888888888 * s14;
        let s19 = s14 * h;
        let s20 = 0.001388888888888889 * s19;
        let s21 = 0.002777777777777778 * (s19 * h);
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
        let r49 = &inputs[49][..len];
        let r50 = &inputs[50][..len];
        let r51 = &inputs[51][..len];
        let r52 = &inputs[52][..len];
        let r53 = &inputs[53][..len];
        let r54 = &inputs[54][..len];
        let r55 = &inputs[55][..len];
        let r56 = &inputs[56][..len];
        let r57 = &inputs[57][..len];
        let r58 = &inputs[58][..len];
        let r59 = &inputs[59][..len];
        let r60 = &inputs[60][..len];
        let r61 = &inputs[61][..len];
        let r62 = &inputs[62][..len];
        let r63 = &inputs[63][..len];
        let r64 = &inputs[64][..len];
        let r65 = &inputs[65][..len];
        let r66 = &inputs[66][..len];
        let r67 = &inputs[67][..len];
        let r68 = &inputs[68][..len];
        let r69 = &inputs[69][..len];
        let r70 = &inputs[70][..len];
        let r71 = &inputs[71][..len];
        let r72 = &inputs[72][..len];
        let r73 = &inputs[73][..len];
        let r74 = &inputs[74][..len];
        let r75 = &inputs[75][..len];
        let r76 = &inputs[76][..len];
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
            let v49 = r49[i];
            let v50 = r50[i];
            let v51 = r51[i];
            let v52 = r52[i];
            let v53 = r53[i];
            let v54 = r54[i];
            let v55 = r55[i];
            let v56 = r56[i];
            let v57 = r57[i];
            let v58 = r58[i];
            let v59 = r59[i];
            let v60 = r60[i];
            let v61 = r61[i];
            let v62 = r62[i];
            let v63 = r63[i];
            let v64 = r64[i];
            let v65 = r65[i];
            let v66 = r66[i];
            let v67 = r67[i];
            let v68 = r68[i];
            let v69 = r69[i];
            let v70 = r70[i];
            let v71 = r71[i];
            let v72 = r72[i];
            let v73 = r73[i];
            let v74 = r74[i];
            let v75 = r75[i];
            let v76 = r76[i];
            let t0 = v25 * v30;
            let t1 = v25 * v45;
            let t2 = v30 * v45;
            let t3 = v50 + 0.5 * t2;
            let t4 = v30 * v31;
            let t5 = t4 + v36;
            let t6 = v25 * v25;
            let t7 = v26 + 0.5 * t6;
            let t8 = v45 * v46;
            let t9 = t8 + v59;
            let t10 = v30 * v30;
            let t11 = v35 + 0.5 * t10;
            let t12 = v25 * v31;
            let t13 = t12 + v32;
            let t14 = v45 * v50;
            let t15 = t14 + v62;
            let t16 = 3.5 * v0;
            let t17 = v26 + v35;
            let t18 = 7.5 * v32 + 7.0 * v5 + 2.5 * t15 + 1.5 * v39
                + (t12 + v30 * (t16 + t17 - 0.25 * (t6 + t10)));
            let t19 = 2.8 * v1;
            let t20 = 0.6 * v27;
            let t21 = 1.4 * v0;
            let t22 = v45 * v51;
            let t23 = v46 * v50;
            let t24 = v6 + t22 + t23 + v63 + 0.75 * (v33 + v40)
                + 0.625 * (v31 * (t21 + t17))
                + 0.3125 * (v30 * (3.0 * v36 + t19 + t9 + t20 + 0.4 * t4));
            let t25 = v45 * v45;
            let t26 = v58 + 0.5 * t25;
            let t27 = v25 * v46;
            let t28 = t27 + v47;
            let t29 = v30 * v50;
            let t30 = t29 + v53;
            let t31 = v26 + v58;
            let t32 = 7.0 * v13;
            let t33 = 1.5 * v68;
            let t34 = 7.5 * v47 + t32 + 2.5 * t30 + t33
                + (t27 + v45 * (t16 + t31 - 0.25 * (t6 + t25)));
            let t35 = v30 * v51;
            let t36 = v31 * v50;
            let t37 = v14 + t35 + t36 + v54 + 0.75 * (v48 + v69)
                + 0.625 * (v46 * (t21 + t31))
                + 0.3125 * (v45 * (3.0 * v59 + t19 + t5 + t20 + 0.4 * t8));
            let t38 = v31 * v31;
            let t39 = v46 * v46;
            let t40 = 1.5 * v2
                + (v18 + v37 + v8 + v60 + v30 * (v32 + v5) + v45 * (v47 + v13))
                + 0.5 * (v28 - v26 * v26);
            let t41 = t40 + 0.375 * (v0 * (v0 - 0.3333333333333333 * v26))
                + 0.25 * (t38 + t39)
                - 0.125 * (v25 * (v25 * (v0 + v26) - v27 - 2.0 * v1));
            let t42 = 0.4 * v26;
            let t43 = 0.2 * t10;
            let t44 = v0 - 0.8 * v35;
            let t45 = 2.0 * v6;
            let t46 = 0.25 * t23;
            let t47 = t45 + (v33 + t22 + v63) + 0.625 * (v31 * (t44 + t42 - t43))
                + 0.5 * v40 + t46 + 0.125 * (v30 * v36);
            let t48 = 0.2 * t25;
            let t49 = v0 - 0.8 * v58;
            let t50 = 2.0 * v14;
            let t51 = 0.25 * t36;
            let t52 = t50 + (v48 + v54) + 0.625 * (v46 * (t49 + t42 - t48)) + 0.5 * v69
                + t51 + 0.125 * (v45 * v59);
            let t53 = v36 + v59;
            let t54 = 14.0 * v5;
            let t55 = 14.0 * v13;
            let t56 = v9 + v19;
            let t57 = v46 * (t55 + 9.0 * v47 + (v53 - v68))
                - v31 * (v39 - v62 - (t54 + 9.0 * v32)) + v26 * (8.0 * v1 + t53);
            let t58 = 8.0 * (t56 + v50 * v51)
                + 4.0 * (v25 * t41 + v30 * t47 + v45 * t52 + v3 + v38 + v61 + v66);
            let t59 = t58 + 2.5 * (v0 * (3.6 * v1 + t53 + 0.2 * v27))
                + (t57 + v29 + v35 * v36 + v43 + v58 * v59 + v74);
            let t60 = 0.5 * v26;
            let t61 = 0.25 * t6;
            let t62 = v35 + v58;
            let t63 = 7.5 * v53 + t32 + 2.5 * t28 + t33
                + (t29 + v45 * (t16 + t62 - 0.25 * (t10 + t25)));
            let t64 = v31 * v46;
            let t65 = v16 + v25 * v51 + t64 + v52 + 0.75 * (v56 + v71)
                + 0.625 * (v50 * (t21 + t62))
                + 0.3125 * (v45 * (3.0 * v62 + 2.8 * v5 + t13 + 0.6 * v39 + 0.4 * t14));
            let t66 = v50 * v50;
            let t67 = v2 + v18;
            let t68 = 1.5 * v8 + (t67 + v37 + v65 + v25 * (v36 + v1) + v45 * (v13 + v53))
                + 0.5 * (v42 - v35 * v35);
            let t69 = t68 + 0.375 * (v0 * (v0 - 0.3333333333333333 * v35))
                + 0.25 * (t38 + t66)
                - 0.125 * (v30 * (v30 * (v0 + v35) - v39 - 2.0 * v5));
            let t70 = 0.4 * v35;
            let t71 = 0.2 * t6;
            let t72 = v0 - 0.8 * v26;
            let t73 = t45 + (v40 + t22 + v63) + 0.625 * (v31 * (t72 + t70 - t71))
                + 0.5 * v33 + t46 + 0.125 * (v25 * v32);
            let t74 = 2.0 * v16;
            let t75 = 0.25 * t64;
            let t76 = t74 + (v52 + v56) + 0.625 * (v50 * (t49 + t70 - t48)) + 0.5 * v71
                + t75 + 0.125 * (v45 * v62);
            let t77 = v32 + v62;
            let t78 = 14.0 * v1;
            let t79 = v47 - v68;
            let t80 = v7 + v21;
            let t81 = v50 * (t55 + 9.0 * v53 + t79)
                - v31 * (v27 - v59 - (t78 + 9.0 * v36)) + v35 * (8.0 * v5 + t77);
            let t82 = 8.0 * (t80 + v46 * v51)
                + 4.0 * (v30 * t69 + v25 * t73 + v45 * t76 + v11 + v41 + v64 + v67);
            let t83 = t82 + 2.5 * (v0 * (3.6 * v5 + t77 + 0.2 * v39))
                + (t81 + v26 * v32 + v34 + v44 + v58 * v62 + v75);
            let t84 = 0.5 * v35;
            let t85 = 0.25 * t10;
            let t86 = 1.5 * v18
                + (v2 + v8 + v60 + v65 + v25 * (v1 + v59) + v30 * (v5 + v62))
                + 0.5 * (v73 - v58 * v58);
            let t87 = t86 + 0.375 * (v0 * (v0 - 0.3333333333333333 * v58))
                + 0.25 * (t39 + t66)
                - 0.125 * (v45 * (v45 * (v0 + v58) - v68 - 2.0 * v13));
            let t88 = 0.4 * v58;
            let t89 = t50 + (t35 + v54 + v69) + 0.625 * (v46 * (t72 + t88 - t71))
                + 0.5 * v48 + t51 + 0.125 * (v25 * v47);
            let t90 = t74 + (v52 + v71) + 0.625 * (v50 * (t44 + t88 - t43)) + 0.5 * v56
                + t75 + 0.125 * (v30 * v53);
            let t91 = v47 + v53;
            let t92 = v27 - v36;
            let t93 = v32 - v39;
            let t94 = v15 + v17;
            let t95 = v50 * (t54 + 9.0 * v62 + t93) - v46 * (t92 - (t78 + 9.0 * v59))
                + v58 * (8.0 * v13 + t91);
            let t96 = 8.0 * (t94 + v31 * v51)
                + 4.0 * (v45 * t87 + v25 * t89 + v30 * t90 + v23 + v55 + v70 + v72);
            let t97 = t96 + 2.5 * (v0 * (3.6 * v13 + t91 + 0.2 * v68))
                + (t95 + v26 * v47 + v35 * v53 + v49 + v57 + v76);
            let t98 = 0.5 * v58;
            let t99 = 0.25 * t25;
            let t100 = 0.75 * v0;
            let t101 = t56 + v6 * v30 + v14 * v45 + 0.5 * (v3 - v1 * (v26 - t100 + t61))
                + 0.25 * (v5 * v31 + v13 * v46);
            let t102 = t80 + v16 * v45 + 0.5 * (v11 - v5 * (v35 - t100 + t85))
                + 0.25 * (v1 * v31 + v13 * v50);
            let t103 = t94 + 0.5 * (v23 - v13 * (v58 - t100 + t99))
                + 0.25 * (v1 * v46 + v5 * v50) + 0.125 * (v18 * v45);
            let t104 = v25 * (t101 + 0.125 * (v2 * v25))
                + v30 * (t102 + 0.125 * (v8 * v30)) + v45 * t103 + v10;
            let t105 = v1 * (t92 - v59 - 6.0 * v1) - v5 * (6.0 * v5 + (t93 + v62))
                - v13 * (6.0 * v13 + (t79 + v53));
            let t106 = 8.0 * (v6 * v31 + v14 * v46 + v16 * v50)
                + 4.0 * (t104 + v20 + v22) + 1.5 * (v0 * (t67 + v8));
            let t107 = s0 * v25;
            let t108 = s0 * v30;
            let t109 = s2 * (v31 + 0.5 * t0);
            let t110 = s0 * v45;
            let t111 = s2 * (v46 + 0.5 * t1);
            let t112 = s2 * t3;
            let t113 = s4 * (2.0 * v51 + (v25 * t3 + v30 * v46 + v31 * v45));
            let t114 = s5 * v0;
            let t115 = s6 * t5;
            let t116 = s7 * (v25 * t6);
            let t117 = s8 * (v1 + 0.5 * (v0 * v25));
            let t118 = s9 * t7;
            let t119 = s10 * v27;
            let t120 = s11 * (v25 * v26);
            let t121 = s12 * t9;
            let t122 = s9 * t11;
            let t123 = s13 * (v25 * t11);
            let t124 = s6 * t13;
            let t125 = s7 * (v30 * t10);
            let t126 = s8 * (v5 + 0.5 * (v0 * v30));
            let t127 = s10 * v39;
            let t128 = s11 * (v30 * v35);
            let t129 = s12 * t15;
            let t130 = s13 * (v30 * t7);
            let t131 = s9 * t26;
            let t132 = s13 * (v25 * t26);
            let t133 = s6 * t28;
            let t134 = s7 * (v45 * t25);
            let t135 = s8 * (v13 + 0.5 * (v0 * v45));
            let t136 = s10 * v68;
            let t137 = s11 * (v45 * v58);
            let t138 = s12 * t30;
            let t139 = s13 * (v45 * t7);
            let t140 = s15 * (v1 * v25);
            let t141 = s16 * (v30 * v32);
            let t142 = s15 * v2;
            let t143 = s15 * v18;
            let t144 = s15 * (v13 * v45);
            let t145 = s15 * v8;
            let t146 = s18 * (v25 * v36);
            let t147 = s15 * (v5 * v30);
            let t148 = s16 * (v45 * v47);
            let t149 = s18 * (v25 * v59);
            let t150 = s15
                * (1.25 * (v25 * (v27 + 0.4 * (v25 * (v0 - t60 - t61))))
                    + (v28 + v26 * (v0 + t60)));
            let t151 = s13 * (v30 * t26);
            let t152 = s13 * (v45 * t11);
            let t153 = s16 * (v45 * v53);
            let t154 = s18 * (v30 * v62);
            let t155 = s15
                * (1.25 * (v30 * (v39 + 0.4 * (v30 * (v0 - t84 - t85))))
                    + (v42 + v35 * (v0 + t84)));
            let t156 = s15
                * (1.25 * (v45 * (v68 + 0.4 * (v45 * (v0 - t98 - t99))))
                    + (v73 + v58 * (v0 + t98)));
            let t157 = t107 - 0.3333333333333333 * (t116 - t117 - (t119 + t120));
            let t158 = t108 - 0.3333333333333333 * (t125 - t126 - (t127 + t128));
            let t159 = t110 - 0.3333333333333333 * (t134 - t135 - (t136 + t137));
            let t160 = t118 + t122;
            let t161 = t118 + t131;
            let t162 = t122 + t131;
            let t163 = t114 + 0.21875 * (s17 * (v0 * v0));
            let t164 = t140 + t142;
            let t165 = t143 + t144;
            let t166 = t145 + t147;
            let t167 = t107 - t108;
            let t168 = t107 + t108;
            let t169 = t109 - t110;
            let t170 = t109 + t110;
            let t171 = t111 - t112;
            let t172 = t111 + t112;
            let t173 = t113 - t114;
            let t174 = t113 + t114;
            let t175 = s16 * (v46 * (v46 + 0.625 * t1) + v60) + t166;
            let t176 = s16 * (v50 * (v50 + 0.625 * t2) + v65) + t164;
            let t177 = t109 + 0.3333333333333333 * (s15 * (t24 + 0.125 * (v25 * t18)));
            let t178 = t111 + 0.3333333333333333 * (s15 * (t37 + 0.125 * (v25 * t34)));
            let t179 = t157 + 0.3333333333333333 * (t123 + (t115 + t121));
            let t180 = t159 + 0.3333333333333333 * (t139 + (t133 + t138));
            let t181 = t163 + 0.21875 * (s16 * (v31 * (v31 + 0.625 * t0) + v37) + t165);
            let t182 = 4.6 * (3.0 * t158 + t151) + (21.16 * t129 + t124);
            let t183 = 4.6 * (3.0 * t159 + t152) + (21.16 * t138 + t133);
            let t184 = t167 - t171;
            let t185 = t167 + t171;
            let t186 = t168 - t172;
            let t187 = t168 + t172;
            let t188 = t169 - t173;
            let t189 = t169 + t173;
            let t190 = t170 - t174;
            let t191 = t170 + t174;
            let t192 = 3.0 * (t158 + 0.3333333333333333 * (t130 + (t124 + t129)));
            let t193 = t160 - t192;
            let t194 = t192 + t160;
            let t195 = 0.21739130434782608
                * (4.6 * (3.0 * t157 + t132) + (21.16 * t121 + t115));
            let t196 = t161 - t195;
            let t197 = t161 + t195;
            let t198 = 3.0
                * (t112 + 0.3333333333333333 * (s15 * (t65 + 0.125 * (v30 * t63))));
            let t199 = t162 - t198;
            let t200 = t198 + t162;
            let t201 = t181 + 0.21875 * (t150 + t175 + (t141 + t146 + (t148 + t149)))
                + 0.5833333333333334
                    * (1.125 * t140 + t118
                        + 0.5625 * (t142 - 1.3333333333333333 * t162));
            let t202 = 1.5 * (1.8333333333333333 * t120 + t119)
                + (t116 + 0.07142857142857142 * t117)
                - 1.3
                    * (t121 - 0.19230769230769232 * (s20 * t59)
                        + 0.38461538461538464
                            * (t123 + t132 - 7.0 * (t107 - 0.08074534161490683 * t115)));
            let t203 = 1.125
                * (1.5238095238095237 * (t181 + 0.21875 * (t153 + t154 + (t155 + t176)))
                    + (t147 - 0.6666666666666666 * t161))
                + (t122 + 0.234375 * t141 + 0.5625 * (1.0666666666666667 * t146 + t145));
            let t204 = 1.5 * (1.8333333333333333 * t128 + t127)
                + (t125 + 0.07142857142857142 * t126)
                - 1.3
                    * (t129 - 0.19230769230769232 * (s20 * t83)
                        + 0.38461538461538464
                            * (t130 + t151 - 7.0 * (t108 - 0.08074534161490683 * t124)));
            let t205 = 1.7142857142857142
                * (t163 + 0.13671875 * (t148 + t153)
                    + 0.35 * (t149 + t154 + 0.625 * (t176 + (t156 + t175))))
                + (1.125 * (t144 - 0.6666666666666666 * t160) + (t131 + 0.5625 * t143));
            let t206 = 1.5 * (1.8333333333333333 * t137 + t136)
                + (t134 + 0.07142857142857142 * t135)
                - 1.3
                    * (t138 - 0.19230769230769232 * (s20 * t97)
                        + 0.38461538461538464
                            * (t139 + t152 - 7.0 * (t110 - 0.08074534161490683 * t133)));
            let t207 = 3.0 * (t177 - t179);
            let t208 = 3.0 * (t178 - t180);
            let t209 = 4.571428571428571 * t201;
            let t210 = 4.0 * t202;
            let t211 = 3.0 * (t177 + t179);
            let t212 = 0.21739130434782608 * (t182 + t183);
            let t213 = 4.0 * t204;
            let t214 = 2.6666666666666665 * t203;
            let t215 = 0.21739130434782608 * (t182 - t183);
            let t216 = 4.0 * t206;
            let t217 = 2.6666666666666665 * t205;
            let t218 = 102.85714285714286 * t114
                - s21 * (t105 - v2 * v26 - v4 - v8 * v35 - v12 - v18 * v58 - v24 - t106);
            let t219 = 3.0 * (t178 + t180);
            out[0][i] = t188 - t186 + 0.03333333333333333;
            out[1][i] = t207 + t193 + 0.1;
            out[2][i] = t191 - t187 + 0.03333333333333333;
            out[3][i] = t208 + t196 + 0.1;
            out[4][i] = t209 - t210 + 0.4666666666666667;
            out[5][i] = t196 - t208 + 0.1;
            out[6][i] = 0.03333333333333333 - (t184 + t190);
            out[7][i] = t194 - t211 + 0.1;
            out[8][i] = 0.03333333333333333 - (t185 + t189);
            out[9][i] = t200 - t212 + 0.1;
            out[10][i] = t214 - t213 + 0.4666666666666667;
            out[11][i] = t199 - t215 + 0.1;
            out[12][i] = t217 - t216 + 0.4666666666666667;
            out[13][i] = t218 + 7.5 * (t164 + t165 + t166);
            out[14][i] = t216 + t217 + 0.4666666666666667;
            out[15][i] = t199 + t215 + 0.1;
            out[16][i] = t213 + t214 + 0.4666666666666667;
            out[17][i] = t200 + t212 + 0.1;
            out[18][i] = t184 - t190 + 0.03333333333333333;
            out[19][i] = t193 - t207 + 0.1;
            out[20][i] = t185 - t189 + 0.03333333333333333;
            out[21][i] = t197 - t219 + 0.1;
            out[22][i] = t209 + t210 + 0.4666666666666667;
            out[23][i] = t219 + t197 + 0.1;
            out[24][i] = t186 + t188 + 0.03333333333333333;
            out[25][i] = t211 + t194 + 0.1;
            out[26][i] = t187 + t191 + 0.03333333333333333;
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
        let s0 = h * h;
        let s1 = 0.75 * s0;
        let s2 = 0.25 * s0;
        let s3 = -15.0;
        let s4 = 0.13333333333333333 * s0;
        let s5 = 0.06666666666666667 * s0;
        let s6 = 0.03333333333333333 * s0;
        let s7 = 0.016666666666666666 * s0;
        let s8 = s0 * h * h;
        let s9 = 0.022222222222222223 * s8;
        let s10 = 0.011111111111111112 * s8;
        let s11 = 0.004166666666666667 * s8;
        let s12 = 0.002777777777777778 * s8;
        let s13 = 0.08333333333333333 * s0;
        let s14 = 0.002777777777777778 * s0;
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
            let t0 = s0 * v5;
            let t1 = s1 * v0;
            let t2 = s4 * (v7 * v28 + v13 * v36 + v31 + v41) + s5 * v25
                + s6 * (v8 * v27 + v14 * v35);
            let t3 = v4
                * (t2 + s7 * (v4 * v24)
                    - 0.06666666666666667 * (v23 * (t0 - t1 + s2 * (v4 * v4) + s3)));
            let t4 = s0 * v10;
            let t5 = s4 * (v13 * v38 + v29 + v43) + s5 * v33
                + s6 * (v8 * v23 + v16 * v35) + s7 * (v7 * v30);
            let t6 = s0 * v18;
            let t7 = s4 * (v37 + v39) + s5 * v45 + s6 * (v14 * v23 + v16 * v27)
                + s7 * (v13 * v40);
            let t8 = v27 * (6.0 * v2 + (v9 - v12 + v20))
                - v23 * (v6 - v11 - v19 - 6.0 * v1)
                + v35 * (6.0 * v3 + (v15 + v17 - v21));
            let t9 = t3
                + v7
                    * (t5
                        - 0.06666666666666667 * (v27 * (t4 - t1 + s2 * (v7 * v7) + s3)))
                + v13
                    * (t7
                        - 0.06666666666666667
                            * (v35 * (t6 - t1 + s2 * (v13 * v13) + s3)));
            let t10 = s9 * (v8 * v28 + v14 * v36 + v16 * v38) + s10 * (v32 + v42 + v44)
                + s11 * (v0 * (v24 + v30 + v40));
            let t11 = t10 + s12 * (t8 + v26 + v34 + v46) + s13 * t9
                + s14 * (v24 * (t0 + 30.0) + v30 * (t4 + 30.0) + v40 * (t6 + 30.0));
            out[0][i] = t11 + v22;
        }
    }
    impl kernel::Kernel for Sixth3d {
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
            let out = out.first_chunk_mut::<27>().expect("one block for each offset");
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
