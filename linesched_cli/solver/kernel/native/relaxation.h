/* A relaxation whose rows are priced, so that each crew's order of tasks is found alone.
 *
 * It is a list of values. The tours and the boxes choose theirs freely, each sum adds up earlier
 * values, and each row keeps one more such sum above a floor. */
#ifndef RELAXATION_H
#define RELAXATION_H

#include <stdint.h>

/* One task in each of `tasks` turns. From `first` on, its values are: for each turn and task, 1 if
 * that task takes that turn; the same times its days; and for each turn the days of the move to it.
 * A cost of BARRED keeps a task from a turn. Only rows make it do each task once. */
typedef struct {
    int32_t tasks, first, first_task, has_moves;
    double move_cost, shortest_move, longest_move;
} Tour;

/* In d days it costs haste / d + per_day * d. If `joined`, the task before it is a neighbour. */
typedef struct {
    double shortest, longest, haste, per_day;
    int32_t joined, padding;
} TourTask;

/* `ease` is the square of a step that it may take freely, from `centre`. */
typedef struct {
    double low, high, centre, ease;
    int32_t value, padding;
} Box;

/* What two clocks read at corresponding times. Along a curve neither falls. */
typedef struct {
    double earlier, later;
} Corner;

/* Keeps the value `later` above a curve of the value `earlier`, which is from `low` to `high`. It
 * has `row` and the next, each with `later` and then `earlier` as its terms. The last solution is
 * too early by `shortfall`, and a split of the window at `corner` would mend most of that. */
typedef struct {
    double low, high, shortfall, corner;
    int32_t row, earlier, later, first_corner, last_corner, padding;
} Bend;

/* A lazy row has a part in the search only once it is broken. */
enum { LAZY_ROW, USUAL_ROW, EQUAL_ROW };

typedef struct {
    int32_t value_count, tour_count, box_count, sum_count, row_count, bend_count;
    const Tour *tours;
    const TourTask *tasks;
    Box *boxes;
    Bend *bends;
    const Corner *corners;
    /* The terms of the sums and then of the rows, each from starts[i] up to starts[i + 1]. */
    const int32_t *sums, *starts, *terms, *kinds;
    const double *costs;
    double *factors, *floors, *multipliers, *values, *prices;
    /* Terms visited so far, and when to stop. */
    double effort, most_effort;
} Relaxation;

#define BARRED 1e30

/* The least cost of a tour at `prices`. Spoils its values. `room` has 3 n (n + 1) numbers. */
double tour_least(const Relaxation *, const Tour *, double *room);

/* The same with each order weighted by exp(-cost / heat); leaves the mean of each value. */
double tour_smoothed(const Relaxation *, const Tour *, double heat, double *room);

/* Makes one row of a bend's two, at their joint price, so that the bound does not fall. */
void bend_merge(Relaxation *, const Bend *);

/* After that, draws the other where it is highest at the present values. */
void bend_draw(Relaxation *, const Bend *);

void bend_measure(const Relaxation *, Bend *);

#endif
