/* Units in a program without a Fortran runtime. */
#include "call.h"

static const integer standard_input = 5, standard_output = 6, seven = 7;

static void streams(void) {
    char line[80];
    integer inform;
    call q = fresh();
    printf("%s", fgets(line, sizeof line, stdin));
    e04ngf_(&standard_input, &inform);
    printf("INFORM %d\n%s", (int)inform, fgets(line, sizeof line, stdin));
    solve(&q, 0);
    printf("last\n");
    x04baf_(&standard_output, "100%s %n  ", 10);
}

static void files(void) {
    const integer read = 0, write = 1, append = 2, eight = 8;
    integer ifail = 0, inform;
    fresh();
    x04acf_(&seven, "options", &write, &ifail, 7);
    x04baf_(&seven, "Begin", 5);
    x04acf_(&seven, "options", &append, &ifail, 7);
    x04baf_(&seven, "End", 80);
    x04adf_(&seven, &ifail);
    x04acf_(&seven, "options", &read, &ifail, 7);
    e04ngf_(&seven, &inform);
    CHECK(inform == 0);
    x04acf_(&seven, "/dev/zero", &read, &ifail, 9);
    e04ngf_(&seven, &inform);
    CHECK(inform == 5);
    ifail = 1;
    x04acf_(&seven, "absent", &read, &ifail, 6);
    CHECK(ifail == 2);
    x04baf_(&eight, "unopened", 8);
}

static int log_request(int request, int unit, char *text, int *len) {
    printf("%d on %d: %.*s\n", request, unit, request == 4 ? 0 : *len, text);
    return request == 4 ? -1 : 0;
}

static void handler(void) {
    const integer append = 2;
    integer ifail = 0, inform;
    denseqp_set_unit_handler(log_request);
    x04acf_(&seven, "name", &append, &ifail, 4);
    x04baf_(&seven, "text", 4);
    e04ngf_(&seven, &inform);
    denseqp_set_unit_handler(NULL);
    x04baf_(&standard_output, "restored", 8);
}

int main(int argc, char **argv) {
    CASE(streams);
    CASE(files);
    CASE(handler);
    return 3;
}
