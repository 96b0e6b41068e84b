/* The routines of denseqp that are compatible with LSSOL and QPOPT, for callers in C and C++.
 * Compile and link with `pkg-config --cflags --libs denseqp-sol`.
 *
 * Everything is passed by address, and matrices are column-major. Each string's length follows
 * the other arguments. The reference is docs/lssol-qpopt.md.
 *
 * Generated from src/ffi/legacy/sol.rs by `make headers`.
 */

#ifndef DENSEQP_SOL_H
#define DENSEQP_SOL_H

#include <stddef.h>
#include <stdint.h>

/**
 * QPHESS of QPOPT, which has ldh before jthcol, and is also handed that routine's work arrays.
 */
typedef void (*denseqp_qpopt_qphess)(const int *n,
                                     const int *ldh,
                                     const int *jthcol,
                                     const double *h,
                                     const double *x,
                                     double *hx,
                                     int *iw,
                                     const int *leniw,
                                     double *w,
                                     const int *lenw);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * LSSOL: minimizes |b - Ax|^2/2, or another convex objective, subject to bl <= (x, Cx) <= bu, from
 * the point x. It may overwrite kx, a and b. inform is only an output, and is as E04NCF's IFAIL.
 */
void lssol_(const int *m,
            const int *n,
            const int *nclin,
            const int *ldc,
            const int *lda,
            const double *c,
            const double *bl,
            const double *bu,
            const double *cvec,
            int *istate,
            int *kx,
            double *x,
            double *a,
            double *b,
            int *inform,
            int *iter,
            double *obj,
            double *clamda,
            int *iw,
            const int *leniw,
            double *w,
            const int *lenw);

/**
 * QPOPT: minimizes c'x + x'Hx/2 subject to bl <= (x, Ax) <= bu, from the point x. Pass qphess_ if h
 * holds the Hessian or its factor. inform is only an output, and is as E04NFF's IFAIL.
 */
void qpopt_(const int *n,
            const int *nclin,
            const int *lda,
            const int *ldh,
            const double *a,
            const double *bl,
            const double *bu,
            const double *cvec,
            const double *h,
            denseqp_qpopt_qphess hessian,
            int *istate,
            double *x,
            int *inform,
            int *iter,
            double *obj,
            double *ax,
            double *clamda,
            int *iw,
            const int *leniw,
            double *w,
            const int *lenw);

/**
 * QPHESS: the stock Hessian routine of QPOPT, for h as Problem Type and Hessian Rows describe it.
 */
void qphess_(const int *n,
             const int *ldh,
             const int *jthcol,
             const double *h,
             const double *x,
             double *hx,
             int *iw,
             const int *leniw,
             double *w,
             const int *lenw);

/**
 * LSOPTN: sets one option of LSSOL.
 */
void lsoptn_(const char *option, size_t option_len);

/**
 * LSOPTI: the same, with an integer after the keyword.
 */
void lsopti_(const char *keyword, const int *value, size_t keyword_len);

/**
 * LSOPTR: the same, with a double.
 */
void lsoptr_(const char *keyword, const double *value, size_t keyword_len);

/**
 * LSFILE: reads options of LSSOL from the Fortran unit ioptns. inform is as E04NGF's.
 */
void lsfile_(const int *ioptns, int *inform);

/**
 * QPPRM: sets one option of QPOPT.
 */
void qpprm_(const char *option, size_t option_len);

/**
 * QPPRMI: the same, with an integer after the keyword.
 */
void qpprmi_(const char *keyword, const int *value, size_t keyword_len);

/**
 * QPPRMR: the same, with a double.
 */
void qpprmr_(const char *keyword, const double *value, size_t keyword_len);

/**
 * QPPRMS: reads options of QPOPT from the Fortran unit ioptns. inform is as E04NGF's.
 */
void qpprms_(const int *ioptns, int *inform);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* DENSEQP_SOL_H */
