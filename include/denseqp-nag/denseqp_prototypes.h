/* The routines of denseqp_fortran.h, for integers of the type I.
 *
 * Generated from src/ffi/legacy by `make headers`.
 */

#define DENSEQP_E04WBF(I) \
    (const char *rname, char *cwsav, const I *lcwsav, I *lwsav, \
     const I *llwsav, I *iwsav, const I *liwsav, double *rwsav, \
     const I *lrwsav, I *ifail, size_t rname_len, size_t cwsav_len)
#define DENSEQP_E04MFF(I) \
    (const I *n, const I *nclin, const double *a, const I *lda, \
     const double *bl, const double *bu, const double *cvec, I *istate, \
     double *x, I *iter, double *obj, double *ax, \
     double *clamda, I *iwork, const I *liwork, double *work, \
     const I *lwork, I *ifail)
#define DENSEQP_E04MFA(I) \
    (const I *n, const I *nclin, const double *a, const I *lda, \
     const double *bl, const double *bu, const double *cvec, I *istate, \
     double *x, I *iter, double *obj, double *ax, \
     double *clamda, I *iwork, const I *liwork, double *work, \
     const I *lwork, I *lwsav, I *iwsav, double *rwsav, \
     I *ifail)
#define DENSEQP_E04MHA(I) \
    (const char *option, I *lwsav, I *iwsav, double *rwsav, \
     I *inform, size_t option_len)
#define DENSEQP_E04MGF(I) \
    (const I *ioptns, I *inform)
#define DENSEQP_E04MGA(I) \
    (const I *ioptns, I *lwsav, I *iwsav, double *rwsav, \
     I *inform)
#define DENSEQP_E04NCF(I) \
    (const I *m, const I *n, const I *nclin, const I *ldc, \
     const I *lda, const double *c, const double *bl, const double *bu, \
     const double *cvec, I *istate, I *kx, double *x, \
     double *a, double *b, I *iter, double *obj, \
     double *clamda, I *iwork, const I *liwork, double *work, \
     const I *lwork, I *ifail)
#define DENSEQP_E04NCA(I) \
    (const I *m, const I *n, const I *nclin, const I *ldc, \
     const I *lda, const double *c, const double *bl, const double *bu, \
     const double *cvec, I *istate, I *kx, double *x, \
     double *a, double *b, I *iter, double *obj, \
     double *clamda, I *iwork, const I *liwork, double *work, \
     const I *lwork, I *lwsav, I *iwsav, double *rwsav, \
     I *ifail)
#define DENSEQP_E04NEA(I) \
    (const char *option, I *lwsav, I *iwsav, double *rwsav, \
     I *inform, size_t option_len)
#define DENSEQP_E04NDF(I) \
    (const I *ioptns, I *inform)
#define DENSEQP_E04NDA(I) \
    (const I *ioptns, I *lwsav, I *iwsav, double *rwsav, \
     I *inform)
#define DENSEQP_E04NFF(I) \
    (const I *n, const I *nclin, const double *a, const I *lda, \
     const double *bl, const double *bu, const double *cvec, const double *h, \
     const I *ldh, void (*qphess) DENSEQP_E04NFU(I), I *istate, double *x, \
     I *iter, double *obj, double *ax, double *clamda, \
     I *iwork, const I *liwork, double *work, const I *lwork, \
     I *ifail)
#define DENSEQP_E04NFA(I) \
    (const I *n, const I *nclin, const double *a, const I *lda, \
     const double *bl, const double *bu, const double *cvec, const double *h, \
     const I *ldh, void (*qphess) DENSEQP_E54NFU(I), I *istate, double *x, \
     I *iter, double *obj, double *ax, double *clamda, \
     I *iwork, const I *liwork, double *work, const I *lwork, \
     I *iuser, double *ruser, I *lwsav, I *iwsav, \
     double *rwsav, I *ifail)
#define DENSEQP_E04NHA(I) \
    (const char *option, I *lwsav, I *iwsav, double *rwsav, \
     I *inform, size_t option_len)
#define DENSEQP_E04NGF(I) \
    (const I *ioptns, I *inform)
#define DENSEQP_E04NGA(I) \
    (const I *ioptns, I *lwsav, I *iwsav, double *rwsav, \
     I *inform)
#define DENSEQP_E04NFU(I) \
    (const I *n, const I *jthcol, const double *h, const I *ldh, \
     const double *x, double *hx)
#define DENSEQP_E54NFU(I) \
    (const I *n, const I *jthcol, const double *h, const I *ldh, \
     const double *x, double *hx, I *iuser, double *ruser, \
     I *iwsav)
#define DENSEQP_X04AAF(I) \
    (const I *iflag, I *nerr)
#define DENSEQP_X04ABF(I) \
    (const I *iflag, I *nadv)
#define DENSEQP_X04ACF(I) \
    (const I *iounit, const char *file, const I *mode, I *ifail, \
     size_t file_len)
#define DENSEQP_X04ADF(I) \
    (const I *iounit, I *ifail)
#define DENSEQP_X04BAF(I) \
    (const I *nout, const char *rec, size_t rec_len)

DENSEQP_DECLARE(e04wbf, DENSEQP_E04WBF)
DENSEQP_DECLARE(e04mff, DENSEQP_E04MFF)
DENSEQP_DECLARE(e04mfa, DENSEQP_E04MFA)
DENSEQP_DECLARE_STRING(e04mhf)
DENSEQP_DECLARE(e04mha, DENSEQP_E04MHA)
DENSEQP_DECLARE(e04mgf, DENSEQP_E04MGF)
DENSEQP_DECLARE(e04mga, DENSEQP_E04MGA)
DENSEQP_DECLARE(e04ncf, DENSEQP_E04NCF)
DENSEQP_DECLARE(e04nca, DENSEQP_E04NCA)
DENSEQP_DECLARE_STRING(e04nef)
DENSEQP_DECLARE(e04nea, DENSEQP_E04NEA)
DENSEQP_DECLARE(e04ndf, DENSEQP_E04NDF)
DENSEQP_DECLARE(e04nda, DENSEQP_E04NDA)
DENSEQP_DECLARE(e04nff, DENSEQP_E04NFF)
DENSEQP_DECLARE(e04nfa, DENSEQP_E04NFA)
DENSEQP_DECLARE_STRING(e04nhf)
DENSEQP_DECLARE(e04nha, DENSEQP_E04NHA)
DENSEQP_DECLARE(e04ngf, DENSEQP_E04NGF)
DENSEQP_DECLARE(e04nga, DENSEQP_E04NGA)
DENSEQP_DECLARE(e04nfu, DENSEQP_E04NFU)
DENSEQP_DECLARE(e54nfu, DENSEQP_E54NFU)
DENSEQP_DECLARE(x04aaf, DENSEQP_X04AAF)
DENSEQP_DECLARE(x04abf, DENSEQP_X04ABF)
DENSEQP_DECLARE(x04acf, DENSEQP_X04ACF)
DENSEQP_DECLARE(x04adf, DENSEQP_X04ADF)
DENSEQP_DECLARE(x04baf, DENSEQP_X04BAF)
DENSEQP_LINKAGE double x02ajf_(void);

#ifdef DENSEQP_ROUTINE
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
#endif

#ifdef DENSEQP_BY_WIDTH
#define denseqp_long_e04wbf(rname, cwsav, lcwsav, ...) \
    DENSEQP_BY_WIDTH(e04wbf, lcwsav)(rname, cwsav, lcwsav, __VA_ARGS__)
#define denseqp_long_e04mff(n, ...) \
    DENSEQP_BY_WIDTH(e04mff, n)(n, __VA_ARGS__)
#define denseqp_long_e04mfa(n, ...) \
    DENSEQP_BY_WIDTH(e04mfa, n)(n, __VA_ARGS__)
#define denseqp_long_e04mha(option, lwsav, ...) \
    DENSEQP_BY_WIDTH(e04mha, lwsav)(option, lwsav, __VA_ARGS__)
#define denseqp_long_e04mgf(ioptns, ...) \
    DENSEQP_BY_WIDTH(e04mgf, ioptns)(ioptns, __VA_ARGS__)
#define denseqp_long_e04mga(ioptns, ...) \
    DENSEQP_BY_WIDTH(e04mga, ioptns)(ioptns, __VA_ARGS__)
#define denseqp_long_e04ncf(m, ...) \
    DENSEQP_BY_WIDTH(e04ncf, m)(m, __VA_ARGS__)
#define denseqp_long_e04nca(m, ...) \
    DENSEQP_BY_WIDTH(e04nca, m)(m, __VA_ARGS__)
#define denseqp_long_e04nea(option, lwsav, ...) \
    DENSEQP_BY_WIDTH(e04nea, lwsav)(option, lwsav, __VA_ARGS__)
#define denseqp_long_e04ndf(ioptns, ...) \
    DENSEQP_BY_WIDTH(e04ndf, ioptns)(ioptns, __VA_ARGS__)
#define denseqp_long_e04nda(ioptns, ...) \
    DENSEQP_BY_WIDTH(e04nda, ioptns)(ioptns, __VA_ARGS__)
#define denseqp_long_e04nff(n, ...) \
    DENSEQP_BY_WIDTH(e04nff, n)(n, __VA_ARGS__)
#define denseqp_long_e04nfa(n, ...) \
    DENSEQP_BY_WIDTH(e04nfa, n)(n, __VA_ARGS__)
#define denseqp_long_e04nha(option, lwsav, ...) \
    DENSEQP_BY_WIDTH(e04nha, lwsav)(option, lwsav, __VA_ARGS__)
#define denseqp_long_e04ngf(ioptns, ...) \
    DENSEQP_BY_WIDTH(e04ngf, ioptns)(ioptns, __VA_ARGS__)
#define denseqp_long_e04nga(ioptns, ...) \
    DENSEQP_BY_WIDTH(e04nga, ioptns)(ioptns, __VA_ARGS__)
#define denseqp_long_e04nfu(n, ...) \
    DENSEQP_BY_WIDTH(e04nfu, n)(n, __VA_ARGS__)
#define denseqp_long_e54nfu(n, ...) \
    DENSEQP_BY_WIDTH(e54nfu, n)(n, __VA_ARGS__)
#define denseqp_long_x04aaf(iflag, ...) \
    DENSEQP_BY_WIDTH(x04aaf, iflag)(iflag, __VA_ARGS__)
#define denseqp_long_x04abf(iflag, ...) \
    DENSEQP_BY_WIDTH(x04abf, iflag)(iflag, __VA_ARGS__)
#define denseqp_long_x04acf(iounit, ...) \
    DENSEQP_BY_WIDTH(x04acf, iounit)(iounit, __VA_ARGS__)
#define denseqp_long_x04adf(iounit, ...) \
    DENSEQP_BY_WIDTH(x04adf, iounit)(iounit, __VA_ARGS__)
#define denseqp_long_x04baf(nout, ...) \
    DENSEQP_BY_WIDTH(x04baf, nout)(nout, __VA_ARGS__)
#endif
