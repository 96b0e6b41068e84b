/* Model predictive control with soft limits: a cart is to stay at 0, within 1 of it and below a speed
 * of 0.8. A blow makes those limits impossible to keep. As hard rows they would leave the controller
 * with "infeasible" and no plan; as soft rows they are violated no more than they have to be.
 */
#include <denseqp.h>
#include <stdio.h>
#include <stdlib.h>

enum { HORIZON = 20, ROWS = 2 * HORIZON, STEPS = 150, BLOW = 10 };
static const double DT = 0.1, MAX_FORCE = 1, MAX_POSITION = 1, MAX_SPEED = 0.8, FORCE_COST = 0.05;

int main(void) {
    static double h[HORIZON * HORIZON], a[HORIZON][ROWS];
    double c[HORIZON], lower[HORIZON], upper[HORIZON], row_lower[ROWS], row_upper[ROWS];
    double force[HORIZON], violations[ROWS], position = 0, speed = 0, farthest = 0;
    /* An l1 above the multipliers keeps a limit exactly wherever it can be kept. */
    const double l1 = 100, l2 = 1000;
    int steps_beyond = 0;

    /* The rows are the effects of the forces on the positions, then on the speeds. */
    for (int j = 0; j < HORIZON; j++) {
        for (int k = j; k < HORIZON; k++) a[j][k] = DT * DT * (k - j + 0.5), a[j][HORIZON + k] = DT;
        for (int i = 0; i <= j; i++)
            for (int k = 0; k < HORIZON; k++) h[i + j * HORIZON] += a[i][k] * a[j][k];
        h[j + j * HORIZON] += FORCE_COST;
        lower[j] = -MAX_FORCE, upper[j] = MAX_FORCE;
    }
    denseqp_problem problem = {.size = sizeof problem, .n = HORIZON, .m = ROWS, .h = h, .c = c, .a = a[0],
                               .lower = lower, .upper = upper, .row_lower = row_lower, .row_upper = row_upper,
                               .row_l1 = &l1, .row_l1_count = 1, .row_l2 = &l2, .row_l2_count = 1};
    denseqp_result result = {.size = sizeof result, .x = force, .violations = violations};
    size_t size = denseqp_workspace_size(HORIZON, ROWS);
    void *workspace = malloc(size);

    for (int step = 0; step < STEPS; step++) {
        if (step == BLOW) speed += 2;
        for (int j = 0; j < HORIZON; j++) c[j] = 0;
        for (int k = 0; k < HORIZON; k++) {
            double coasting = position + (k + 1) * DT * speed;
            for (int j = 0; j <= k; j++) c[j] += a[j][k] * coasting;
            row_lower[k] = -MAX_POSITION - coasting, row_upper[k] = MAX_POSITION - coasting;
            row_lower[HORIZON + k] = -MAX_SPEED - speed, row_upper[HORIZON + k] = MAX_SPEED - speed;
        }
        if (denseqp_solve(&problem, NULL, &result, workspace, size) != DENSEQP_OPTIMAL) {
            fprintf(stderr, "step %d: %s\n", step, result.message);
            break;
        }
        problem.reuse = DENSEQP_REUSE_FACTORS;

        position += DT * speed + DT * DT * force[0] / 2;
        speed += DT * force[0];
        steps_beyond += violations[0] > 0 || violations[HORIZON] > 0;
        if (position > farthest) farthest = position;
    }
    free(workspace);
    printf("position %.4f\nspeed %.4f\nfarthest %.4f\nsteps_beyond %d\n", position, speed, farthest, steps_beyond);
    return result.status != DENSEQP_OPTIMAL;
}
