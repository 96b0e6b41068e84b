/* Times DAQP's one-shot solve on H and c, with finite bounds. */
#include <stdlib.h>

#include "api.h"
#include "series.h"

double run_series(struct series *series, int repeats) {
    const int n = series->n;
    int *sense = calloc(n, sizeof(int));
    DAQPProblem problem = {.n = n, .m = n, .ms = n, .bupper = series->bu, .blower = series->bl, .sense = sense};
    DAQPSettings settings;
    daqp_default_settings(&settings);

    double start = cpu_seconds();
    while (repeats--) {
        series->solved = series->iterations = 0;
        for (size_t k = 0; k < (size_t)series->count; k++) {
            DAQPResult result = {.x = series->x + k * n, .lam = series->y + k * n};
            problem.H = series->matrices + k * n * n;
            problem.f = series->vectors + k * n;
            daqp_quadprog(&result, &problem, &settings);
            series->solved += result.exitflag > 0;
            series->iterations += result.iter;
        }
    }
    double seconds = cpu_seconds() - start;

    for (size_t j = 0; j < (size_t)series->count * n; j++) series->y[j] = -series->y[j];
    free(sense);
    return seconds;
}
