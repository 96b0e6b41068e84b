/* A long-only portfolio under a factor model. The covariance, B B' + D, is never formed: the solver
 * reaches it through a callback.
 */
#include <denseqp.h>
#include <stdio.h>

enum { ASSETS = 200, FACTORS = 3 };

struct model {
    double loading[ASSETS][FACTORS], specific_variance[ASSETS];
};

static int32_t covariance_times(int64_t n, const double *x, int64_t column, double *hx, void *user) {
    const struct model *model = user;
    double exposure[FACTORS] = {0};
    /* For a column of the identity, one asset is all that counts. */
    int64_t first = column < 0 ? 0 : column, end = column < 0 ? n : column + 1;
    for (int64_t i = first; i < end; i++)
        for (int f = 0; f < FACTORS; f++) exposure[f] += model->loading[i][f] * x[i];
    for (int64_t i = 0; i < n; i++) {
        hx[i] = model->specific_variance[i] * x[i];
        for (int f = 0; f < FACTORS; f++) hx[i] += model->loading[i][f] * exposure[f];
    }
    return 0;
}

int main(void) {
    static struct model model;
    double c[ASSETS], lower[ASSETS], upper[ASSETS], ones[ASSETS], weight[ASSETS], budget = 1;
    for (int i = 0; i < ASSETS; i++) {
        for (int f = 0; f < FACTORS; f++) model.loading[i][f] = 0.02 * (i * (2 * f + 3) % 13 - 3);
        model.specific_variance[i] = 0.01 + 0.002 * (i % 17);
        c[i] = -0.0005 * (i * 7 % 23); /* minus the expected return, times the appetite for risk */
        lower[i] = 0, upper[i] = 0.05, ones[i] = 1;
    }
    denseqp_problem problem = {.size = sizeof problem, .n = ASSETS, .m = 1,
                               .h_product = covariance_times, .h_user = &model, .c = c,
                               .lower = lower, .upper = upper,
                               .a = ones, .row_lower = &budget, .row_upper = &budget};
    denseqp_result result = {.size = sizeof result, .x = weight};
    if (!denseqp_is_solved(denseqp_solve(&problem, NULL, &result, NULL, 0))) {
        fprintf(stderr, "%s\n", result.message);
        return 1;
    }
    printf("dual_residual %.1e\n", result.dual_residual);
    for (int i = 0; i < ASSETS; i++)
        if (weight[i] > 0) printf("asset %d %.10f\n", i, weight[i]);
    return 0;
}
