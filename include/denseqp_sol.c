/* The names of LSSOL and QPOPT, as each Fortran compiler spells them. This is libdenseqp_sol.a, which
 * is kept out of libdenseqp because other programs have a QPHESS of their own.
 *
 * Generated from src/ffi/legacy/sol.rs by `make headers`.
 */

#include "denseqp_sol.h"

/* A program's own routine takes the place of ours. With ELF, the names are weak. Mach-O has no aliases,
 * and a Windows archive does not list weak names. So there each SYMBOL is compiled alone, with ONLY_ and
 * its routine's name defined, and the linker takes just those that the program lacks. */
#ifndef SYMBOL

#define SPELLING(spelling, name) \
    extern __typeof__(forward_##name) spelling __attribute__((weak, alias("forward_" #name)));
#define ROUTINE(name, NAME, parameters, arguments)                      \
    void denseqp_sol_##name parameters;                                 \
    static void forward_##name parameters { denseqp_sol_##name arguments; } \
    SPELLING(name##_, name) SPELLING(name, name) SPELLING(NAME##_, name) SPELLING(NAME, name)
#define STOCK forward_qphess

#else

#define ROUTINE(name, NAME, parameters, arguments) \
    void denseqp_sol_##name parameters;            \
    void SYMBOL parameters { denseqp_sol_##name arguments; }
#define STOCK denseqp_sol_stock
__attribute__((common)) denseqp_qpopt_qphess STOCK;

#endif

/* Without a routine, the solver reads H in place. */
#define UNLESS_STOCK(routine) (routine == STOCK ? NULL : routine)

#if !defined SYMBOL || defined ONLY_qphess
ROUTINE(qphess, QPHESS,
        (const int *n, const int *ldh, const int *jthcol, const double *h,
         const double *x, double *hx, int *iw, const int *leniw,
         double *w, const int *lenw),
        (n, ldh, jthcol, h, x, hx, iw, leniw, w, lenw))
#endif

#if !defined SYMBOL || defined ONLY_lssol
ROUTINE(lssol, LSSOL,
        (const int *m, const int *n, const int *nclin, const int *ldc,
         const int *lda, const double *c, const double *bl, const double *bu,
         const double *cvec, int *istate, int *kx, double *x,
         double *a, double *b, int *inform, int *iter,
         double *obj, double *clamda, int *iw, const int *leniw,
         double *w, const int *lenw),
        (m, n, nclin, ldc, lda, c, bl, bu, cvec, istate, kx,
         x, a, b, inform, iter, obj, clamda, iw, leniw, w, lenw))
#endif

#if !defined SYMBOL || defined ONLY_qpopt
ROUTINE(qpopt, QPOPT,
        (const int *n, const int *nclin, const int *lda, const int *ldh,
         const double *a, const double *bl, const double *bu, const double *cvec,
         const double *h, denseqp_qpopt_qphess hessian, int *istate, double *x,
         int *inform, int *iter, double *obj, double *ax,
         double *clamda, int *iw, const int *leniw, double *w,
         const int *lenw),
        (n, nclin, lda, ldh, a, bl, bu, cvec, h, UNLESS_STOCK(hessian), istate,
         x, inform, iter, obj, ax, clamda, iw, leniw, w, lenw))
#endif

#if !defined SYMBOL || defined ONLY_lsoptn
ROUTINE(lsoptn, LSOPTN,
        (const char *option, size_t option_len),
        (option, option_len))
#endif

#if !defined SYMBOL || defined ONLY_lsopti
ROUTINE(lsopti, LSOPTI,
        (const char *keyword, const int *value, size_t keyword_len),
        (keyword, value, keyword_len))
#endif

#if !defined SYMBOL || defined ONLY_lsoptr
ROUTINE(lsoptr, LSOPTR,
        (const char *keyword, const double *value, size_t keyword_len),
        (keyword, value, keyword_len))
#endif

#if !defined SYMBOL || defined ONLY_lsfile
ROUTINE(lsfile, LSFILE,
        (const int *ioptns, int *inform),
        (ioptns, inform))
#endif

#if !defined SYMBOL || defined ONLY_qpprm
ROUTINE(qpprm, QPPRM,
        (const char *option, size_t option_len),
        (option, option_len))
#endif

#if !defined SYMBOL || defined ONLY_qpprmi
ROUTINE(qpprmi, QPPRMI,
        (const char *keyword, const int *value, size_t keyword_len),
        (keyword, value, keyword_len))
#endif

#if !defined SYMBOL || defined ONLY_qpprmr
ROUTINE(qpprmr, QPPRMR,
        (const char *keyword, const double *value, size_t keyword_len),
        (keyword, value, keyword_len))
#endif

#if !defined SYMBOL || defined ONLY_qpprms
ROUTINE(qpprms, QPPRMS,
        (const int *ioptns, int *inform),
        (ioptns, inform))
#endif

#ifdef ONLY_qphess
__attribute__((constructor)) static void enrol(void) { STOCK = SYMBOL; }
#endif
