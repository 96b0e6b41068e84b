/* read_options NAME FILE [OUTFILE]: shows what e04xyc has read, and what it left of standard input. */
#include <nag.h>

int main(int argc, char **argv) {
    static Nag_E04_Opt o;
    static NagError fail;
    char line[80];
    e04xyc(argv[1], argv[2], &o, argc > 3, argv[3], &fail);
    printf("%s\nREAD %ld %g %g %d %d %d %s\n", fail.message, o.max_iter < 0 ? -1 : o.max_iter, o.crash_tol,
           o.inf_bound, o.list, o.prob == Nag_QP4, o.print_level == Nag_Soln, o.outfile);
    if (strcmp(argv[2], "stdin") == 0 && fgets(line, sizeof line, stdin)) printf("then %s", line);
    return 0;
}
