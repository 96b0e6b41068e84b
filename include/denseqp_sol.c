/* The names of LSSOL and QPOPT, as each Fortran compiler spells them. This is libdenseqp_sol.a, which
 * is kept out of libdenseqp because other programs have a QPHESS of their own.
 *
 * Generated from src/ffi/legacy/sol.rs by `make headers`.
 */

#include "denseqp_sol.h"

/* The names are weak, so that a program's own routine takes the place of ours. */
#define SPELLING(spelling, name) \
    extern __typeof__(forward_##name) spelling __attribute__((weak, alias("forward_" #name)));
#define ROUTINE(name, NAME, parameters, arguments)                      \
    void denseqp_sol_##name parameters;                                 \
    static void forward_##name parameters { denseqp_sol_##name arguments; } \
    SPELLING(name##_, name) SPELLING(name, name) SPELLING(NAME##_, name) SPELLING(NAME, name)

/* Without a routine, the solver reads H in place. */
#define UNLESS_STOCK(routine) (routine == forward_qphess ? NULL : routine)

ROUTINE(qphess, QPHESS,
        (const int *n, const int *ldh, const int *jthcol, const double *h,
         const double *x, double *hx, int *iw, const int *leniw,
         double *w, const int *lenw),
        (n, ldh, jthcol, h, x, hx, iw, leniw, w, lenw))

ROUTINE(lssol, LSSOL,
        (const int *m, const int *n, const int *nclin, const int *ldc,
         const int *lda, const double *c, const double *bl, const double *bu,
         const double *cvec, int *istate, int *kx, double *x,
         double *a, double *b, int *inform, int *iter,
         double *obj, double *clamda, int *iw, const int *leniw,
         double *w, const int *lenw),
        (m, n, nclin, ldc, lda, c, bl, bu, cvec, istate, kx,
         x, a, b, inform, iter, obj, clamda, iw, leniw, w, lenw))

ROUTINE(qpopt, QPOPT,
        (const int *n, const int *nclin, const int *lda, const int *ldh,
         const double *a, const double *bl, const double *bu, const double *cvec,
         const double *h, denseqp_qpopt_qphess hessian, int *istate, double *x,
         int *inform, int *iter, double *obj, double *ax,
         double *clamda, int *iw, const int *leniw, double *w,
         const int *lenw),
        (n, nclin, lda, ldh, a, bl, bu, cvec, h, UNLESS_STOCK(hessian), istate,
         x, inform, iter, obj, ax, clamda, iw, leniw, w, lenw))

ROUTINE(lsoptn, LSOPTN,
        (const char *option, size_t option_len),
        (option, option_len))

ROUTINE(lsopti, LSOPTI,
        (const char *keyword, const int *value, size_t keyword_len),
        (keyword, value, keyword_len))

ROUTINE(lsoptr, LSOPTR,
        (const char *keyword, const double *value, size_t keyword_len),
        (keyword, value, keyword_len))

ROUTINE(lsfile, LSFILE,
        (const int *ioptns, int *inform),
        (ioptns, inform))

ROUTINE(qpprm, QPPRM,
        (const char *option, size_t option_len),
        (option, option_len))

ROUTINE(qpprmi, QPPRMI,
        (const char *keyword, const int *value, size_t keyword_len),
        (keyword, value, keyword_len))

ROUTINE(qpprmr, QPPRMR,
        (const char *keyword, const double *value, size_t keyword_len),
        (keyword, value, keyword_len))

ROUTINE(qpprms, QPPRMS,
        (const int *ioptns, int *inform),
        (ioptns, inform))
