/* Raises the Lagrangian bound of a relaxation, by projected L-BFGS on a smoothed copy of it. */
#include "relaxation.h"

#include <math.h>
#include <string.h>

#include "tools.h"

#define MEMORY 6
#define BROKEN 2e-3
/* The least variance of a task's turn, which keeps the rows of unlikely tasks from wild steps. */
#define LEAST_DOUBT 2e-3
/* In heats for each unit of a box. It keeps a wide box's true price on the safe side of 0. */
#define CAUTION 0.05
#define ROUNDING 1e-11
#define TOUR_EFFORT 12.0

typedef struct {
    Relaxation *r;
    double heat, *room, *scales, *slopes, *last_slopes, *last, *step;
    double *steps[MEMORY], *turns[MEMORY], curvatures[MEMORY];
    int32_t *rows;
    char *free; /* not held at 0 */
    int count, remembered;
} Ascent;

static inline double total_of(const Relaxation *r, int sum, const double *values) {
    double total = 0;
    for (int i = r->starts[sum]; i < r->starts[sum + 1]; i++)
        total += r->factors[i] * values[r->terms[i]];
    return total;
}

static inline void charge(Relaxation *r, int sum, double price) {
    for (int i = r->starts[sum]; price != 0 && i < r->starts[sum + 1]; i++)
        r->prices[r->terms[i]] += price * r->factors[i];
}

/* Sets every price from the multipliers, and returns what the floors are worth. */
static double set_prices(const Ascent *a) {
    Relaxation *r = a->r;
    double worth = 0;
    memcpy(r->prices, r->costs, (size_t)r->value_count * sizeof(double));
    for (int i = 0; i < a->count; i++) {
        int row = a->rows[i];
        worth += r->multipliers[row] * r->floors[row];
        charge(r, r->sum_count + row, -r->multipliers[row]);
    }
    for (int sum = r->sum_count - 1; sum >= 0; sum--) charge(r, sum, r->prices[r->sums[sum]]);
    return worth;
}

static double true_bound(const Ascent *a) {
    const Relaxation *r = a->r;
    double bound = set_prices(a), size = fabs(bound);
    for (int i = 0; i < r->tour_count; i++) {
        double cost = tour_least(r, &r->tours[i], a->room);
        if (cost > BARRED / 2) return BARRED;
        bound += cost;
        size += fabs(cost);
    }
    for (const Box *box = r->boxes; box < r->boxes + r->box_count; box++) {
        double price = r->prices[box->value], cost = price * (price < 0 ? box->high : box->low);
        bound += cost;
        size += fabs(cost);
    }
    return bound - ROUNDING * size;
}

/* Leaves every value, and the slope along each multiplier. */
static double smoothed_bound(Ascent *a) {
    Relaxation *r = a->r;
    double bound = set_prices(a), heat = a->heat;
    for (const Tour *tour = r->tours; tour < r->tours + r->tour_count; tour++) {
        bound += tour_smoothed(r, tour, heat, a->room);
        r->effort += TOUR_EFFORT * tour->tasks * tour->tasks;
    }
    for (const Box *box = r->boxes; box < r->boxes + r->box_count; box++) {
        double price = r->prices[box->value] - (box->high > 1 ? CAUTION * heat : 0);
        double value = clamp(box->centre - price * box->ease / heat, box->low, box->high);
        double step = value - box->centre;
        bound += price * value + (step != 0 ? step * step * heat / (2 * box->ease) : 0);
        r->values[box->value] = value;
    }
    for (int sum = 0; sum < r->sum_count; sum++)
        r->values[r->sums[sum]] = total_of(r, sum, r->values);
    for (int i = 0; i < a->count; i++)
        a->slopes[i] = r->floors[a->rows[i]] - total_of(r, r->sum_count + a->rows[i], r->values);
    r->effort += 2.0 * r->starts[r->sum_count] + 3.0 * r->box_count + 6.0 * MEMORY * a->count;
    return bound;
}

/* The rows that have a price or that are broken. */
static void choose_rows(Ascent *a, int by_values) {
    Relaxation *r = a->r;
    a->count = 0;
    for (int row = 0; row < r->row_count; row++) {
        double least = r->floors[row];
        if (least < -BARRED / 2)
            r->multipliers[row] = 0;
        else if (r->kinds[row] != LAZY_ROW || r->multipliers[row] > 0 ||
                 (by_values && total_of(r, r->sum_count + row, r->values) < least - BROKEN))
            a->rows[a->count++] = row;
    }
}

static double variance_of(const Relaxation *r, int sum, const double *variances) {
    double total = 0;
    for (int i = r->starts[sum]; i < r->starts[sum + 1]; i++)
        total += r->factors[i] * r->factors[i] * variances[r->terms[i]];
    return total;
}

/* Scales each multiplier by how readily its row answers, as if no two values went together. */
static void scale_rows(Ascent *a, double *variances) {
    const Relaxation *r = a->r;
    for (const Tour *tour = r->tours; tour < r->tours + r->tour_count; tour++) {
        int n = tour->tasks;
        for (int at = tour->first; at < tour->first + n * n; at += n) {
            const double *chances = &r->values[at], *days = chances + n * n;
            double mean = 0;
            for (int b = 0; b < n; b++) mean += days[b];
            for (int b = 0; b < n; b++) {
                if (r->costs[at + b] > BARRED / 2) continue;
                const TourTask *task = &r->tasks[tour->first_task + b];
                double own = chances[b] > 0 ? days[b] / chances[b] : mean;
                double give = task->haste > 0 ? own * own * own / (2 * task->haste) : 0;
                give = smaller(give * a->heat, own * own);
                variances[at + b] = chances[b] * (1 - chances[b]) + LEAST_DOUBT;
                variances[at + n * n + b] = chances[b] * ((own - mean) * (own - mean) + give);
            }
        }
    }
    for (const Box *box = r->boxes; box < r->boxes + r->box_count; box++) {
        double value = r->values[box->value];
        variances[box->value] = box->ease * (value > box->low && value < box->high ? 1 : 0.1);
    }
    for (int sum = 0; sum < r->sum_count; sum++)
        variances[r->sums[sum]] = variance_of(r, sum, variances);
    for (int i = 0; i < a->count; i++)
        a->scales[i] = a->heat / (variance_of(r, r->sum_count + a->rows[i], variances) + 1e-3);
}

static double dot(const double *one, const double *two, int count) {
    double sums[4] = {0};
    int i = 0;
    for (; i + 3 < count; i += 4)
        for (int k = 0; k < 4; k++) sums[k] += one[i + k] * two[i + k];
    for (; i < count; i++) sums[0] += one[i] * two[i];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

static void add(double *restrict to, double factor, const double *restrict more, int count) {
    int i = 0;
    for (; i + 3 < count; i += 4)
        for (int k = 0; k < 4; k++) to[i + k] += factor * more[i + k];
    for (; i < count; i++) to[i] += factor * more[i];
}

static void choose_step(Ascent *a, double size) {
    int count = a->count, oldest = a->remembered > MEMORY ? a->remembered - MEMORY : 0;
    double shares[MEMORY];
    for (int i = 0; i < count; i++) {
        int row = a->rows[i];
        a->free[i] =
            (a->slopes[i] > 0) | (a->r->multipliers[row] > 0) | (a->r->kinds[row] == EQUAL_ROW);
        a->step[i] = a->free[i] * a->slopes[i];
    }
    for (int age = a->remembered - 1; age >= oldest; age--) {
        int k = age % MEMORY;
        shares[k] = dot(a->steps[k], a->step, count) / a->curvatures[k];
        add(a->step, -shares[k], a->turns[k], count);
    }
    for (int i = 0; i < count; i++) a->step[i] *= size * a->scales[i];
    for (int age = oldest; age < a->remembered; age++) {
        int k = age % MEMORY;
        double back = dot(a->turns[k], a->step, count) / a->curvatures[k];
        add(a->step, shares[k] - back, a->steps[k], count);
    }
    for (int i = 0; i < count; i++) a->step[i] *= a->free[i];
}

/* Goes this far along the step, and returns the gain that the slopes promise. */
static double take_step(Ascent *a, double length) {
    double promise = 0;
    for (int i = 0; i < a->count; i++) {
        double next = a->last[i] + length * a->step[i];
        next = a->r->kinds[a->rows[i]] == EQUAL_ROW ? next : larger(next, 0);
        a->r->multipliers[a->rows[i]] = next;
        promise += a->last_slopes[i] * (next - a->last[i]);
    }
    return promise;
}

/* Notes how the slopes have turned, and returns the size that suits the next step. */
static double remember(Ascent *a, double size) {
    double curvature = 0, spread = 0;
    for (int i = 0; i < a->count; i++) {
        double step = a->last[i] = a->r->multipliers[a->rows[i]] - a->last[i];
        double turn = a->last_slopes[i] = step != 0 ? a->last_slopes[i] - a->slopes[i] : 0;
        curvature += step * turn;
        spread += turn * turn * a->scales[i];
    }
    if (!(curvature > 1e-12 * a->heat)) return 4 * size;
    int k = a->remembered++ % MEMORY;
    double *steps = a->steps[k], *turns = a->turns[k];
    a->steps[k] = a->last, a->turns[k] = a->last_slopes, a->curvatures[k] = curvature;
    a->last = steps, a->last_slopes = turns;
    return curvature / spread;
}

/* In a case that holds no schedule the multipliers would grow without end: hence `enough`. */
static void climb(Ascent *a, int trials, double enough) {
    double bound = smoothed_bound(a), size = 0.02;
    while (trials > 0 && a->r->effort < a->r->most_effort) {
        choose_step(a, size);
        for (int i = 0; i < a->count; i++) a->last[i] = a->r->multipliers[a->rows[i]];
        memcpy(a->last_slopes, a->slopes, (size_t)a->count * sizeof(double));
        double length = 1, next = bound;
        int gained = 0;
        for (int tries = 0; tries < 12 && !gained; tries++, trials--) {
            double promise = take_step(a, length), shrink = 0.25;
            if (promise > 0) {
                next = smoothed_bound(a);
                gained = next >= bound + 1e-4 * promise;
                shrink = promise / (2 * (promise - (next - bound)));
            }
            length *= shrink > 0.05 ? smaller(shrink, 0.5) : 0.05;
        }
        if (gained) {
            bound = next;
            size = remember(a, size);
            if (bound > enough && true_bound(a) > enough) return;
            continue;
        }
        take_step(a, 0);
        smoothed_bound(a);
        if (!a->remembered) return;
        a->remembered = 0;
    }
}

/* Improves the multipliers in about so many trials, and returns the bound that they prove: BARRED
 * if a tour has no order, and minus that if memory is short. The boxes' centres move on. */
EXPORT double relaxation_raise(Relaxation *r, double heat, int32_t trials, double enough) {
    Arena arena = {0};
    Ascent a = {.r = r, .heat = heat};
    size_t rows = (size_t)r->row_count, most = 0;
    double *variances, bound = -BARRED;
    for (int i = 0; i < r->tour_count; i++)
        most = (size_t)r->tours[i].tasks > most ? (size_t)r->tours[i].tasks : most;
    TAKE(&arena, a.room, 3 * most * (most + 1));
    TAKE(&arena, a.rows, rows);
    TAKE(&arena, a.free, rows);
    TAKE(&arena, a.slopes, rows);
    TAKE(&arena, variances, (size_t)r->value_count);
    for (int i = 0; i < r->bend_count; i++) bend_merge(r, &r->bends[i]);
    if (!arena.failed) {
        choose_rows(&a, 0);
        bound = true_bound(&a);
    }
    if (fabs(bound) < BARRED) {
        smoothed_bound(&a);
        for (int i = 0; i < r->bend_count; i++) bend_draw(r, &r->bends[i]);
        choose_rows(&a, 1);
        double **vectors[] = {&a.scales, &a.last, &a.last_slopes, &a.step};
        for (int i = 0; i < 4; i++) TAKE(&arena, *vectors[i], (size_t)a.count);
        for (int k = 0; k < MEMORY; k++) {
            TAKE(&arena, a.steps[k], (size_t)a.count);
            TAKE(&arena, a.turns[k], (size_t)a.count);
        }
    }
    if (fabs(bound) < BARRED && !arena.failed) {
        scale_rows(&a, variances);
        climb(&a, trials, enough);
        bound = larger(bound, true_bound(&a));
        smoothed_bound(&a);
        for (Box *box = r->boxes; box < r->boxes + r->box_count; box++)
            box->centre = r->values[box->value];
        for (int i = 0; i < r->bend_count; i++) bend_measure(r, &r->bends[i]);
    }
    arena_free(arena);
    return bound;
}
