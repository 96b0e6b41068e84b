/* Times e04nca_ on A and b, or on H and c. It may overwrite its arrays, so each solve refills them. */
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#include "../../include/denseqp_legacy.h"
#include "series.h"

double run_series(struct series *series, int repeats) {
    void *library = dlopen(series->library, RTLD_NOW);
    __typeof__(e04wbf_) *initialize = dlsym(library, "e04wbf_");
    __typeof__(e04nea_) *set_option = dlsym(library, "e04nea_");
    __typeof__(e04nca_) *solve = dlsym(library, "e04nca_");
    const int m = series->m, n = series->n, none = 0, one = 1, lwork = 10 * n, lengths[] = {120, 610, 475};
    int lwsav[120], iwsav[610], ifail = 0, iterations;
    int *istate = malloc(sizeof(int) * 3 * n), *kx = istate + n, *iwork = kx + n;
    double rwsav[475], objective, *a = malloc(sizeof(double) * (m * n + m + lwork)), *b = a + m * n;
    char cwsav[80];
    initialize("E04NCA", cwsav, &one, lwsav, lengths, iwsav, lengths + 1, rwsav, lengths + 2, &ifail, 6, 80);
    for (const char *line = series->options, *end; (end = strchr(line, '\n')); line = end + 1)
        set_option(line, lwsav, iwsav, rwsav, &ifail, end - line);

    double start = cpu_seconds();
    while (repeats--) {
        series->solved = series->iterations = 0;
        for (size_t k = 0; k < (size_t)series->count; k++) {
            double *x = series->x + k * n, *vector = series->vectors + k * m;
            memcpy(a, series->matrices + k * m * n, sizeof(double) * m * n);
            memcpy(b, vector, sizeof(double) * m);
            memset(x, 0, sizeof(double) * n);
            ifail = 1;
            solve(&m, &n, &none, &one, &m, NULL, series->bl, series->bu, vector, istate, kx, x, a, b, &iterations,
                  &objective, series->y + k * n, iwork, &n, b + m, &lwork, lwsav, iwsav, rwsav, &ifail);
            series->solved += ifail == 0 || ifail == 1;
            series->iterations += iterations;
        }
    }
    double seconds = cpu_seconds() - start;

    free(istate);
    free(a);
    return seconds;
}
