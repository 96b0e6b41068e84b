/* A stand-in for a library with a Fortran runtime of its own, which buffers what it writes. It has a
 * solver that takes the stock Hessian routines, and one that calls E04MFF. It lacks E04WBF. */
#include <stdio.h>

static FILE *file;

void x04acf_(int *unit, char *path, int *mode, int *ifail, size_t length) {
    char name[99];
    (void)unit, sprintf(name, "%.*s", (int)length, path);
    file = fopen(name, *mode == 1 ? "w" : "r+"), *ifail = fseek(file, 0, SEEK_END);
}

void x04adf_(int *unit, int *ifail) { (void)unit, *ifail = fclose(file); }

void x04baf_(int *unit, char *line, size_t length) { (void)unit, fprintf(file, "%.*s\n", (int)length, line); }

void other_report_(int *number) { fprintf(file, "theirs %d\n", *number); }

/* For this library's solver, H is three times the identity. */
void e04nfu_(int *n, int *column, double *h, int *ldh, double *x, double *hx) {
    (void)n, (void)column, (void)h, (void)ldh, *hx = 3 * *x;
}

void e54nfu_(int *n, int *column, double *h, int *ldh, double *x, double *hx, int *iuser, double *ruser, int *iwsav) {
    (void)n, (void)column, (void)h, (void)ldh, (void)ruser, *hx = *iuser * *iwsav * *x;
}

void e04mff_(void);
void other_integer_solver_(void) { e04mff_(); }
