/* Times e04nff_ in the library whose path is the variant. The caller has set the options. */
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#include "driver.h"

typedef void e04nff(int *n, int *nclin, double *a, int *lda, double *bl, double *bu, double *cvec,
                    double *h, int *ldh, void *qphess, int *istate, double *x, int *iter,
                    double *obj, double *ax, double *clamda, int *iwork, int *liwork, double *work,
                    int *lwork, int *ifail);

double run(struct job *job, int repeats) {
    void *library = dlopen(job->variant, RTLD_NOW);
    e04nff *solve = (e04nff *)dlsym(library, "e04nff_");
    void *qphess = dlsym(library, "e04nfu_");
    int n = job->n, m = job->m, lda = m > 0 ? m : 1, ifail = 1;
    int liwork = 2 * n + 3, lwork = 2 * n * n + 8 * n + 5 * m;
    int *istate = malloc(sizeof(int) * (n + m + liwork)), *iwork = istate + n + m;
    double objective, *ax = malloc(sizeof(double) * (lda + lwork)), *work = ax + lda;

    double start = cpu_seconds();
    for (int k = 0; k < repeats; k++) {
        memcpy(job->x, job->x0, sizeof(double) * n);
        ifail = 1;
        solve(&n, &m, job->a, &lda, job->bl, job->bu, job->c, job->h, &n, qphess, istate, job->x,
              &job->iterations, &objective, ax, job->y, iwork, &liwork, work, &lwork, &ifail);
    }
    double seconds = cpu_seconds() - start;

    job->solved = ifail == 0 || ifail == 1;
    free(istate);
    free(ax);
    return seconds;
}
