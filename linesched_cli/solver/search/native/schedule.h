/* A schedule in the search, and what can be done to it without choosing speeds.
 *
 * The whole sequence is read from two numbers a task: its crew, and its key, which is about the
 * middle of its time. Crews and pairs go in the order of the keys, and a task stands on the side of
 * a closure that its key is on. As long as the keys rise along the job's arcs, there is no cycle.
 */
#ifndef SCHEDULE_H
#define SCHEDULE_H

#include "job.h"
#include "tools.h"

#define ANY_CREW (-2) /* for the forward pass to choose */

typedef struct {
    double *key, *days; /* for each node */
    int *crew;
    int *order;    /* the nodes in view, by key */
    int count;     /* how many those are: all, unless only a stretch is loose */
    double cost;   /* with the price of the hard rules that it misses */
    double sprawl; /* a small charge that tells schedules of equal cost apart */
    int valid;     /* it misses none */
} Schedule;

/* Scratch space, and what the search may change at present. */
typedef struct {
    const Job *job;
    char *loose; /* for each node: its key, crew and duration may change */
    int *stack, *spare, *last_of_crew, *links_to, *waiting;
    char *stacked;
    double *end, *spare_key;
    double work; /* effort so far, in about nanoseconds */
} Bench;

void bench_take(Bench *bench, const Job *job, Arena *arena);
void schedule_take(Schedule *schedule, const Job *job, Arena *arena);

/* Copies the nodes in view. */
void schedule_copy(const Job *job, Schedule *to, const Schedule *from);

/* The key of a node that starts at `start`. Started work stands before all else. */
static inline double key_at(const Job *job, int node, double start, double days) {
    /* Gates are numbered along the arcs, so that two at the same time keep their order. */
    start += job->nodes[node].layer;
    if (node >= job->task_count) return start + 1e-11 * job->day * (node - job->task_count);
    return job->nodes[node].started ? -NEVER : start + days / 2;
}

static inline double start_of(const Job *job, const Schedule *schedule, int task) {
    const Node *node = &job->nodes[task];
    return node->started ? node->release
                         : schedule->key[task] - node->layer - schedule->days[task] / 2;
}

/* Makes the keys rise along the arcs again, after those of `changed` were set: later ones are
 * pushed on, or with `pull` earlier ones are pulled back; `roomy` leaves time for the work between.
 * Returns 0 if that would move a node that is not loose. */
int mend_keys(Bench *, Schedule *, const int *changed, int count, int pull, int roomy);

void sort_by_key(Bench *, Schedule *);

/* How often the crews break their routes, or the one order of blocks. */
int order_breaches(Bench *, const Schedule *);

/* The same for two schedules with the same sequence. */
uint64_t fingerprint(Bench *, const Schedule *);

#endif
