/* Model predictive control: bring a cart to rest at 0, with limits on its force and its speed.
 * Only c and the bounds change from step to step, so each solve reuses the last one's work, in a
 * workspace that is allocated once.
 */
#include <denseqp.h>
#include <stdio.h>
#include <stdlib.h>

enum { HORIZON = 20, STEPS = 100 };
static const double DT = 0.1, MAX_FORCE = 1, MAX_SPEED = 0.8, FORCE_COST = 0.05;

/* The position at the end of step k, per unit of force during step j. */
static double effect(int k, int j) { return j <= k ? DT * DT * (k - j + 0.5) : 0; }

int main(void) {
    static double h[HORIZON * HORIZON], a[HORIZON * HORIZON];
    double c[HORIZON], lower[HORIZON], upper[HORIZON], row_lower[HORIZON], row_upper[HORIZON];
    double force[HORIZON], position = 3, speed = 0, top_speed = 0;

    /* The cost is the sum of the squared positions and forces; the rows are the changes of speed. */
    for (int j = 0; j < HORIZON; j++) {
        for (int i = 0; i <= j; i++)
            for (int k = 0; k < HORIZON; k++) h[i + j * HORIZON] += effect(k, i) * effect(k, j);
        h[j + j * HORIZON] += FORCE_COST;
        for (int k = j; k < HORIZON; k++) a[k + j * HORIZON] = DT;
        lower[j] = -MAX_FORCE, upper[j] = MAX_FORCE;
    }
    denseqp_problem problem = {.size = sizeof problem, .n = HORIZON, .m = HORIZON, .h = h, .c = c, .a = a,
                               .lower = lower, .upper = upper, .row_lower = row_lower, .row_upper = row_upper};
    denseqp_result result = {.size = sizeof result, .x = force};
    denseqp_options options;
    denseqp_options_init(&options, sizeof options);
    options.time_limit = DT / 2;
    size_t size = denseqp_workspace_size(HORIZON, HORIZON);
    void *workspace = malloc(size);

    for (int step = 0; step < STEPS; step++) {
        for (int j = 0; j < HORIZON; j++) {
            c[j] = 0;
            for (int k = j; k < HORIZON; k++) c[j] += effect(k, j) * (position + (k + 1) * DT * speed);
            row_lower[j] = -MAX_SPEED - speed, row_upper[j] = MAX_SPEED - speed;
        }
        if (denseqp_solve(&problem, &options, &result, workspace, size) < 0) {
            fprintf(stderr, "step %d: %s\n", step, result.message);
            break;
        }
        problem.reuse = DENSEQP_REUSE_FACTORS;

        /* A plan that ran out of time is still safe if it is feasible; otherwise, coast. */
        double push = result.feasible ? force[0] : 0;
        position += DT * speed + DT * DT * push / 2;
        speed += DT * push;
        if (-speed > top_speed) top_speed = -speed;
    }
    free(workspace);
    printf("position %.4f\nspeed %.4f\ntop_speed %.6f\n", position, speed, top_speed);
    return result.status < 0;
}
