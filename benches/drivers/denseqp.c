/* Times e04nff_ in the library whose path is the variant. The caller has set the options. */
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#include "driver.h"

typedef void e04nff(int *n, int *nclin, double *a, int *lda, double *bl, double *bu, double *cvec,
                    double *h, int *ldh, void *qphess, int *istate, double *x, int *iter,
                    double *obj, double *ax, double *clamda, int *iwork, int *liwork, double *work,
                    int *lwork, int *ifail);

/* What calls on problems of one shape share. */
struct caller {
    e04nff *e04nff;
    void *qphess;
    int lda, liwork, lwork, *iwork;
    double *ax, *work;
};

static struct caller open_caller(const struct job *job) {
    void *library = dlopen(job->variant, RTLD_NOW);
    int n = job->n, m = job->m;
    struct caller it = {.e04nff = (e04nff *)dlsym(library, "e04nff_"),
                        .qphess = dlsym(library, "e04nfu_"), .lda = m > 0 ? m : 1,
                        .liwork = 2 * n + 3, .lwork = 2 * n * n + 8 * n + 5 * m};
    it.iwork = malloc(sizeof(int) * it.liwork);
    it.ax = malloc(sizeof(double) * (it.lda + it.lwork));
    it.work = it.ax + it.lda;
    return it;
}

static void close_caller(struct caller *it) {
    free(it->iwork);
    free(it->ax);
}

static inline enum verdict verdict(int ifail, const int *istate, int count) {
    if (ifail == 0 || ifail == 1) return SOLVED;
    if (ifail == 2) return UNBOUNDED;
    /* Without a violated constraint, IFAIL = 3 says that the accuracy was not reached. */
    for (int j = 0; ifail == 3 && j < count; j++)
        if (istate[j] < 0) return INFEASIBLE;
    return FAILED;
}

static inline void solve(struct caller *it, struct job *job, int *istate) {
    int ifail = 1;
    double objective;
    memcpy(job->x, job->x0, sizeof(double) * job->n);
    it->e04nff(&job->n, &job->m, job->a, &it->lda, job->bl, job->bu, job->c, job->h, &job->n,
               it->qphess, istate, job->x, &job->iterations, &objective, it->ax, job->y, it->iwork,
               &it->liwork, it->work, &it->lwork, &ifail);
    job->verdict = verdict(ifail, istate, job->n + job->m);
}

double run(struct job *job, int repeats) {
    struct caller caller = open_caller(job);
    int *istate = calloc(job->n + job->m, sizeof(int));

    double start = cpu_seconds();
    for (int k = 0; k < repeats; k++) solve(&caller, job, istate);
    double seconds = cpu_seconds() - start;

    free(istate);
    close_caller(&caller);
    return seconds;
}

/* Solves problems of one shape in turn. Step k takes its ISTATE from row k of `states`, and leaves
   it in row k + 1. Returns the CPU seconds of all the repeats together. */
double run_steps(struct job **jobs, int steps, int *states, int repeats) {
    struct caller caller = open_caller(jobs[0]);
    size_t count = jobs[0]->n + jobs[0]->m;

    double start = cpu_seconds();
    for (int repeat = 0; repeat < repeats; repeat++)
        for (int k = 0; k < steps; k++) {
            int *istate = states + (k + 1) * count;
            memcpy(istate, istate - count, sizeof(int) * count);
            solve(&caller, jobs[k], istate);
        }
    double seconds = cpu_seconds() - start;

    close_caller(&caller);
    return seconds;
}
