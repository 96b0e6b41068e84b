/* Every Fortran routine, called as NAG's manual shows. It is C and C++. With PLAIN_INT, it is a
 * program that was written where Integer is int, and uses that. */
#include <nagmk26.h>

#include "check.h"

#ifdef PLAIN_INT
#define Integer int
#define logical int
#endif

/* A wrong width would read these, or write them. */
#define GUARD -77
typedef struct {
    Integer value, guard;
} Scalar;

static const double a[] = {1, 1}, bl[] = {0, 0, -1e25}, bu[] = {1e25, 1e25, 2}, c[] = {-2, -4};
static const double h[] = {2, 99, 0, 2};
static const Scalar zero = {0, GUARD}, one = {1, GUARD}, two = {2, GUARD}, unit = {17, GUARD};
static const Integer liwork = 7, lwork = 99, lengths[] = {120, 610, 475};
static Integer istate[4], iwork[7], iwsav[611], iuser[] = {5, GUARD};
static logical lwsav[121];
static Scalar iter = {0, GUARD}, ifail = {0, GUARD};
static double x[2], obj, ax[1], clamda[3], work[99], rwsav[475];

static void expect(double x1, double x2, int state1) {
    CHECK(ifail.value == 0 && ifail.guard == GUARD && iter.value > 0 && iter.guard == GUARD);
    CHECK(istate[0] == state1 && istate[1] == 0 && istate[2] == 2 && istate[3] == GUARD);
    CHECK(lwsav[120] == GUARD && iwsav[610] == GUARD);
    CLOSE(x[0], x1), CLOSE(x[1], x2);
    x[0] = x[1] = 0.25, ifail.value = -1;
}

static void NAG_CALL doubled(const Integer *n, const Integer *jthcol, const double h[], const Integer *ldh,
                             const double x[], double hx[]) {
    CHECK(*n == 2 && *ldh == 2 && *jthcol >= 0 && *jthcol <= 2);
    e04nfu_(n, jthcol, h, ldh, x, hx);
    hx[0] *= 2, hx[1] *= 2;
}

static void NAG_CALL counted(const Integer *n, const Integer *jthcol, const double h[], const Integer *ldh,
                             const double x[], double hx[], Integer iuser[], double ruser[], Integer iwsav[]) {
    e54nfu_(n, jthcol, h, ldh, x, hx, iuser, ruser, iwsav);
    iuser[0]++;
}

static void initialize(const char *name) {
    char cwsav[80];
    e04wbf_(name, cwsav, &one.value, lwsav, lengths, iwsav, lengths + 1, rwsav, lengths + 2, &ifail.value,
            (Charlen)6, (Charlen)80);
    CHECK(ifail.value == 0);
}

/* Leaves an options file open. */
static const Integer *options(void) {
    x04acf_(&unit.value, "options", &one.value, &ifail.value, 7);
    x04baf_(&unit.value, "Begin\nNolist\nPrint Level 0", 26), x04baf_(&unit.value, "End", 3);
    x04adf_(&unit.value, &ifail.value);
    x04acf_(&unit.value, "options", &zero.value, &ifail.value, 7);
    CHECK(ifail.value == 0);
    ifail.value = -1;
    return &unit.value;
}

static void set_by_strings(void) {
    e04mhf_("Cold Start", 10), e04nef_("Cold Start", 10), e04nhf_("Cold Start", 10);
    e04mha_("Nolist", lwsav, iwsav, rwsav, &ifail.value, 6), CHECK(ifail.value == 0);
    e04nea_("Nolist", lwsav, iwsav, rwsav, &ifail.value, 6), CHECK(ifail.value == 0);
    e04nha_("Hessian Rows 1", lwsav, iwsav, rwsav, &ifail.value, 14), CHECK(ifail.value == 0);
}

#define SIZES &two.value, &one.value
#define RESULTS istate, x, &iter.value, &obj, ax, clamda, iwork, &liwork, work, &lwork
#define SAVED lwsav, iwsav, rwsav, &ifail.value

int main(void) {
    Scalar got = {0, GUARD};
    Integer kx[] = {0, 0, GUARD};
    double identity[] = {1, 0, 0, 1}, b[] = {1, 2};
    istate[3] = iwsav[610] = lwsav[120] = GUARD;
    x04aaf_(&zero.value, &got.value), CHECK(got.value == 6 && got.guard == GUARD);
    x04abf_(&zero.value, &got.value), CHECK(got.value == 6 && x02ajf_() > 0);

    e04mgf_(options(), &ifail.value), CHECK(ifail.value == 0);
    e04mff_(&two.value, &one.value, a, &one.value, bl, bu, c, RESULTS, &ifail.value), expect(0, 2, 1);
    initialize("E04MFA"), e04mga_(options(), SAVED), CHECK(ifail.value == 0);
    e04mfa_(&two.value, &one.value, a, &one.value, bl, bu, c, RESULTS, SAVED), expect(0, 2, 1);

    e04ndf_(options(), &ifail.value), CHECK(ifail.value == 0);
    e04ncf_(&two.value, SIZES, &one.value, &two.value, a, bl, bu, NULL, istate, kx, x, identity, b, &iter.value,
            &obj, clamda, iwork, &liwork, work, &lwork, &ifail.value), expect(0.5, 1.5, 0);
    initialize("E04NCA"), e04nda_(options(), SAVED), CHECK(ifail.value == 0);
    b[0] = 1, b[1] = 2;
    e04nca_(&two.value, SIZES, &one.value, &two.value, a, bl, bu, NULL, istate, kx, x, identity, b, &iter.value,
            &obj, clamda, iwork, &liwork, work, &lwork, SAVED), expect(0.5, 1.5, 0);
    CHECK(kx[0] == 1 && kx[1] == 2 && kx[2] == GUARD);

    e04ngf_(options(), &ifail.value), CHECK(ifail.value == 0);
#ifndef PLAIN_INT
    e04nff_(&two.value, &one.value, a, &one.value, bl, bu, c, h, &two.value, e04nfu_, RESULTS, &ifail.value);
    expect(0.5, 1.5, 0);
    /* LDH is checked only if the stock routine has been recognized. */
    ifail.value = 1;
    e04nff_(&two.value, &one.value, a, &one.value, bl, bu, c, h, &one.value, e04nfu_, RESULTS, &ifail.value);
    CHECK(ifail.value == 6);
#endif
    const double steep[] = {-4, -8};
    e04nff_(&two.value, &one.value, a, &one.value, bl, bu, steep, h, &two.value, doubled, RESULTS, &ifail.value);
    expect(0.5, 1.5, 0);
    initialize("E04NFA"), e04nga_(options(), SAVED), CHECK(ifail.value == 0);
    set_by_strings();
    e04nfa_(&two.value, &one.value, a, &one.value, bl, bu, c, h, &two.value, counted, RESULTS, iuser, NULL, SAVED);
    expect(0, 2, 1);
    CHECK(iuser[0] > 5 && iuser[1] == GUARD);
    return 0;
}
