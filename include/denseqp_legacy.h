/* The Fortran-callable routines of denseqp, compatible with NAG's e04nf, for callers in C and C++.
 *
 * Everything is passed by address, and matrices are column-major. Each string's length follows
 * the other arguments. Define DENSEQP_ILP64 for 64-bit integers. The reference for the arguments is
 * docs/e04nf.md.
 *
 * Generated from src/ffi/legacy by `make headers`.
 */

#ifndef DENSEQP_LEGACY_H
#define DENSEQP_LEGACY_H

#include <stddef.h>
#include <stdint.h>

/* Each name stands for a symbol that states the width of the integers, and that both libraries have. */
#undef DENSEQP_ROUTINE
#if defined(DENSEQP_ILP64)
#define DENSEQP_ROUTINE(name) denseqp_int64_##name
typedef int64_t denseqp_integer;
#else
#define DENSEQP_ROUTINE(name) denseqp_int32_##name
typedef int32_t denseqp_integer;
#endif

#define e04wbf_ DENSEQP_ROUTINE(e04wbf)
#define e04mff_ DENSEQP_ROUTINE(e04mff)
#define e04mfa_ DENSEQP_ROUTINE(e04mfa)
#define e04mhf_ DENSEQP_ROUTINE(e04mhf)
#define e04mha_ DENSEQP_ROUTINE(e04mha)
#define e04mgf_ DENSEQP_ROUTINE(e04mgf)
#define e04mga_ DENSEQP_ROUTINE(e04mga)
#define e04ncf_ DENSEQP_ROUTINE(e04ncf)
#define e04nca_ DENSEQP_ROUTINE(e04nca)
#define e04nef_ DENSEQP_ROUTINE(e04nef)
#define e04nea_ DENSEQP_ROUTINE(e04nea)
#define e04ndf_ DENSEQP_ROUTINE(e04ndf)
#define e04nda_ DENSEQP_ROUTINE(e04nda)
#define e04nff_ DENSEQP_ROUTINE(e04nff)
#define e04nfa_ DENSEQP_ROUTINE(e04nfa)
#define e04nhf_ DENSEQP_ROUTINE(e04nhf)
#define e04nha_ DENSEQP_ROUTINE(e04nha)
#define e04ngf_ DENSEQP_ROUTINE(e04ngf)
#define e04nga_ DENSEQP_ROUTINE(e04nga)
#define e04nfu_ DENSEQP_ROUTINE(e04nfu)
#define e54nfu_ DENSEQP_ROUTINE(e54nfu)
#define x04aaf_ DENSEQP_ROUTINE(x04aaf)
#define x04abf_ DENSEQP_ROUTINE(x04abf)
#define x04acf_ DENSEQP_ROUTINE(x04acf)
#define x04adf_ DENSEQP_ROUTINE(x04adf)
#define x04baf_ DENSEQP_ROUTINE(x04baf)

/* Elsewhere, such a symbol could not lead to a program's own routine of the same name. */
#ifndef __ELF__
#undef e04nfu_
#undef e54nfu_
#endif

/**
 * QPHESS of E04NFF: sets hx to the Hessian times x. If jthcol is positive, x is that column of the
 * identity. It must return: no longjmp, and no exception.
 */
typedef void (*denseqp_e04nff_qphess)(const denseqp_integer *n,
                                      const denseqp_integer *jthcol,
                                      const double *h,
                                      const denseqp_integer *ldh,
                                      const double *x,
                                      double *hx);

/**
 * QPHESS of E04NFA, which is also handed that routine's iuser, ruser and iwsav.
 */
typedef void (*denseqp_e04nfa_qphess)(const denseqp_integer *n,
                                      const denseqp_integer *jthcol,
                                      const double *h,
                                      const denseqp_integer *ldh,
                                      const double *x,
                                      double *hx,
                                      denseqp_integer *iuser,
                                      double *ruser,
                                      denseqp_integer *iwsav);

/**
 * Does one request on a Fortran unit, and returns 0, a positive IOSTAT, or a negative number at the
 * end of a file. Requests 0, 1 and 2 open the file named by text as X04ACF does; 3 closes the unit;
 * 4 reads at most *len characters of the next record into text, and sets *len; 5 writes text as a
 * record. text has *len characters, and no NUL.
 */
typedef int (*denseqp_unit_handler)(int request, int unit, char *text, int *len);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * E04WBF: installs the default options of the solver rname, such as "E04NFA", in arrays of at least
 * 1, 120, 610 and 475 elements. Any other name goes to the E04WBF of the next library, if any.
 */
void e04wbf_(const char *rname,
             char *cwsav,
             const denseqp_integer *lcwsav,
             denseqp_integer *lwsav,
             const denseqp_integer *llwsav,
             denseqp_integer *iwsav,
             const denseqp_integer *liwsav,
             double *rwsav,
             const denseqp_integer *lrwsav,
             denseqp_integer *ifail,
             size_t rname_len,
             size_t cwsav_len);

/**
 * E04MFF: minimizes c'x subject to bl <= (x, Ax) <= bu, from the point x, with the options set by
 * E04MHF and E04MGF.
 */
void e04mff_(const denseqp_integer *n,
             const denseqp_integer *nclin,
             const double *a,
             const denseqp_integer *lda,
             const double *bl,
             const double *bu,
             const double *cvec,
             denseqp_integer *istate,
             double *x,
             denseqp_integer *iter,
             double *obj,
             double *ax,
             double *clamda,
             denseqp_integer *iwork,
             const denseqp_integer *liwork,
             double *work,
             const denseqp_integer *lwork,
             denseqp_integer *ifail);

/**
 * E04MFA: as E04MFF, but thread-safe, with the options in arrays that E04WBF has initialized.
 */
void e04mfa_(const denseqp_integer *n,
             const denseqp_integer *nclin,
             const double *a,
             const denseqp_integer *lda,
             const double *bl,
             const double *bu,
             const double *cvec,
             denseqp_integer *istate,
             double *x,
             denseqp_integer *iter,
             double *obj,
             double *ax,
             double *clamda,
             denseqp_integer *iwork,
             const denseqp_integer *liwork,
             double *work,
             const denseqp_integer *lwork,
             denseqp_integer *lwsav,
             denseqp_integer *iwsav,
             double *rwsav,
             denseqp_integer *ifail);

/**
 * E04MHF: sets one option of E04MFF.
 */
void e04mhf_(const char *option, size_t option_len);

/**
 * E04MHA: as E04NHA, for E04MFA.
 */
void e04mha_(const char *option,
             denseqp_integer *lwsav,
             denseqp_integer *iwsav,
             double *rwsav,
             denseqp_integer *inform,
             size_t option_len);

/**
 * E04MGF: as E04NGF, for E04MFF.
 */
void e04mgf_(const denseqp_integer *ioptns, denseqp_integer *inform);

/**
 * E04MGA: as E04NGF, for E04MFA.
 */
void e04mga_(const denseqp_integer *ioptns,
             denseqp_integer *lwsav,
             denseqp_integer *iwsav,
             double *rwsav,
             denseqp_integer *inform);

/**
 * E04NCF: minimizes |b - Ax|^2/2, or another convex objective, subject to bl <= (x, Cx) <= bu, from
 * the point x, with the options set by E04NEF and E04NDF. It may overwrite kx, a and b.
 */
void e04ncf_(const denseqp_integer *m,
             const denseqp_integer *n,
             const denseqp_integer *nclin,
             const denseqp_integer *ldc,
             const denseqp_integer *lda,
             const double *c,
             const double *bl,
             const double *bu,
             const double *cvec,
             denseqp_integer *istate,
             denseqp_integer *kx,
             double *x,
             double *a,
             double *b,
             denseqp_integer *iter,
             double *obj,
             double *clamda,
             denseqp_integer *iwork,
             const denseqp_integer *liwork,
             double *work,
             const denseqp_integer *lwork,
             denseqp_integer *ifail);

/**
 * E04NCA: as E04NCF, but thread-safe, with the options in arrays that E04WBF has initialized.
 */
void e04nca_(const denseqp_integer *m,
             const denseqp_integer *n,
             const denseqp_integer *nclin,
             const denseqp_integer *ldc,
             const denseqp_integer *lda,
             const double *c,
             const double *bl,
             const double *bu,
             const double *cvec,
             denseqp_integer *istate,
             denseqp_integer *kx,
             double *x,
             double *a,
             double *b,
             denseqp_integer *iter,
             double *obj,
             double *clamda,
             denseqp_integer *iwork,
             const denseqp_integer *liwork,
             double *work,
             const denseqp_integer *lwork,
             denseqp_integer *lwsav,
             denseqp_integer *iwsav,
             double *rwsav,
             denseqp_integer *ifail);

/**
 * E04NEF: sets one option of E04NCF.
 */
void e04nef_(const char *option, size_t option_len);

/**
 * E04NEA: as E04NHA, for E04NCA.
 */
void e04nea_(const char *option,
             denseqp_integer *lwsav,
             denseqp_integer *iwsav,
             double *rwsav,
             denseqp_integer *inform,
             size_t option_len);

/**
 * E04NDF: as E04NGF, for E04NCF.
 */
void e04ndf_(const denseqp_integer *ioptns, denseqp_integer *inform);

/**
 * E04NDA: as E04NGF, for E04NCA.
 */
void e04nda_(const denseqp_integer *ioptns,
             denseqp_integer *lwsav,
             denseqp_integer *iwsav,
             double *rwsav,
             denseqp_integer *inform);

/**
 * E04NFF: minimizes c'x + x'Hx/2 subject to bl <= (x, Ax) <= bu, from the point x, with the
 * options set by E04NHF and E04NGF. Pass e04nfu_ as qphess if h holds the Hessian or its factor.
 */
void e04nff_(const denseqp_integer *n,
             const denseqp_integer *nclin,
             const double *a,
             const denseqp_integer *lda,
             const double *bl,
             const double *bu,
             const double *cvec,
             const double *h,
             const denseqp_integer *ldh,
             denseqp_e04nff_qphess qphess,
             denseqp_integer *istate,
             double *x,
             denseqp_integer *iter,
             double *obj,
             double *ax,
             double *clamda,
             denseqp_integer *iwork,
             const denseqp_integer *liwork,
             double *work,
             const denseqp_integer *lwork,
             denseqp_integer *ifail);

/**
 * E04NFA: as E04NFF, but thread-safe, with the options in arrays that E04WBF has initialized.
 * Pass e54nfu_ as qphess if h holds the Hessian or its factor.
 */
void e04nfa_(const denseqp_integer *n,
             const denseqp_integer *nclin,
             const double *a,
             const denseqp_integer *lda,
             const double *bl,
             const double *bu,
             const double *cvec,
             const double *h,
             const denseqp_integer *ldh,
             denseqp_e04nfa_qphess qphess,
             denseqp_integer *istate,
             double *x,
             denseqp_integer *iter,
             double *obj,
             double *ax,
             double *clamda,
             denseqp_integer *iwork,
             const denseqp_integer *liwork,
             double *work,
             const denseqp_integer *lwork,
             denseqp_integer *iuser,
             double *ruser,
             denseqp_integer *lwsav,
             denseqp_integer *iwsav,
             double *rwsav,
             denseqp_integer *ifail);

/**
 * E04NHF: sets one option of E04NFF.
 */
void e04nhf_(const char *option, size_t option_len);

/**
 * E04NHA: sets one option of E04NFA. inform becomes 0, or 5 if the string is refused.
 */
void e04nha_(const char *option,
             denseqp_integer *lwsav,
             denseqp_integer *iwsav,
             double *rwsav,
             denseqp_integer *inform,
             size_t option_len);

/**
 * E04NGF: reads options of E04NFF from the Fortran unit ioptns. inform becomes 0, or 1 for a bad
 * unit, 2 for no End, 3 for no Begin, 5 for a bad line.
 */
void e04ngf_(const denseqp_integer *ioptns, denseqp_integer *inform);

/**
 * E04NGA: as E04NGF, for E04NFA.
 */
void e04nga_(const denseqp_integer *ioptns,
             denseqp_integer *lwsav,
             denseqp_integer *iwsav,
             double *rwsav,
             denseqp_integer *inform);

/**
 * E04NFU: the stock QPHESS of E04NFF, for h as Problem Type and Hessian Rows describe it.
 */
void e04nfu_(const denseqp_integer *n,
             const denseqp_integer *jthcol,
             const double *h,
             const denseqp_integer *ldh,
             const double *x,
             double *hx);

/**
 * E54NFU: the stock QPHESS of E04NFA.
 */
void e54nfu_(const denseqp_integer *n,
             const denseqp_integer *jthcol,
             const double *h,
             const denseqp_integer *ldh,
             const double *x,
             double *hx,
             denseqp_integer *iuser,
             double *ruser,
             denseqp_integer *iwsav);

/**
 * X04AAF: gets (iflag = 0) or sets (iflag = 1) the unit for error messages; a negative one is none.
 */
void x04aaf_(const denseqp_integer *iflag, denseqp_integer *nerr);

/**
 * X04ABF: as X04AAF, for reports and other advisory messages.
 */
void x04abf_(const denseqp_integer *iflag, denseqp_integer *nadv);

/**
 * X04ACF: opens a file on a unit, to read (mode = 0), write (1) or append (2).
 */
void x04acf_(const denseqp_integer *iounit,
             const char *file,
             const denseqp_integer *mode,
             denseqp_integer *ifail,
             size_t file_len);

/**
 * X04ADF: closes a unit.
 */
void x04adf_(const denseqp_integer *iounit, denseqp_integer *ifail);

/**
 * X04BAF: writes rec, without its trailing blanks, as one line on the unit nout, unless that is
 * negative.
 */
void x04baf_(const denseqp_integer *nout, const char *rec, size_t rec_len);

/**
 * X02AJF: the machine precision, 2^-53.
 */
double x02ajf_(void);

/**
 * Sends all unit I/O through handler, for a Fortran runtime that is out of reach;
 * denseqp_units.f90 has one. NULL restores the default.
 */
void denseqp_set_unit_handler(denseqp_unit_handler handler);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* DENSEQP_LEGACY_H */
