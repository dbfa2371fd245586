/* Searches that prove that fixed durations cannot end by some day. */
#ifndef SHOP_H
#define SHOP_H

#include <stdint.h>

/* Told of the effort since it was last called; it answers 0 to stop the search. */
typedef int32_t Poll(double effort);

typedef struct {
    int32_t job_count, queue_count, arc_count, found;
    /* Queue q holds the jobs members[starts[q]] up to members[starts[q + 1]], one at a time. */
    const int32_t *starts, *members;
    /* Pairs of jobs, sorted so that one pass follows every chain, with the wait between. */
    const int32_t *arcs;
    const double *waits, *days, *heads, *tails;
    /* A schedule must end by `limit`. Each that is found moves it to `grain` before its own end,
     * and leaves its starts in `times`. */
    double limit, grain, *times;
    Poll *poll;
    double effort;
} Shop;

#define EFFORT_BETWEEN_POLLS 5e6

static inline int shop_goes_on(Shop *shop, double effort) {
    if ((shop->effort += effort) < EFFORT_BETWEEN_POLLS) return 1;
    effort = shop->effort;
    shop->effort = 0;
    return shop->poll(effort);
}

#endif
