/* What pricing.c, frame.c and inherit.c share. */
#ifndef PRICER_H
#define PRICER_H

#include "pricing.h"

/* A task's cost curve is replaced by chords between this many durations. */
#define LEVELS 9

enum { WORK, LEG, ARC, RIVAL, RELEASE, DUE, TARGET };

typedef struct {
    int64_t edge[LEVELS + 1], length[LEVELS];
    double base[LEVELS];
} Chords;

/* A moment of the schedule: so long after a vertex. */
typedef struct {
    int64_t offset;
    int vertex;
} Moment;

struct Pricer {
    Bench *bench;
    const volatile int32_t *stop;
    Simplex *simplex;
    double tick, coin; /* units of length to a day, and of flow to a day's money */
    int64_t overrun;
    Chords *chords;
    Moment *start, *finish;
    int vertex_count;
    int *arcs, arc_count;   /* those whose ends can move apart */
    int *pairs, pair_count; /* likewise, as two tasks each */
    int *framed_after; /* a tied task's crew's last task in view before it, if of the same body */
    char *in_view;     /* the others only ever move with their bodies */
    char *welded;      /* tasks out of view stand between it and `framed_after` */
    double release[MOST_BODIES], due[MOST_BODIES]; /* for each body's vertex */
    int *role, *taken, stamp;
    double *crew_release, *crew_due;
    double extra; /* the cost that is not in the graph */
    int broken;
};

static inline int64_t ticks(const Pricer *p, double days) {
    double length = larger(smaller(days * p->tick, STEEP / 16), -STEEP / 16);
    return (int64_t)(length + (length < 0 ? -0.5 : 0.5));
}

static inline int64_t coins(const Pricer *p, double rate) {
    return (int64_t)(rate * p->coin + 0.5);
}

/* The days between which a task must run, on the side of each closure that its key is on. */
static inline Window opening(const Job *job, const Schedule *schedule, int task) {
    const Node *node = &job->nodes[task];
    Window open = {node->release, node->end_by};
    for (int w = node->first_window; w < node->last_window; w++) {
        const Window *closed = &job->windows[w];
        if (schedule->key[task] < (closed->start + closed->end) / 2)
            return (Window){open.start, smaller(open.end, closed->start)};
        open.start = larger(open.start, closed->end);
    }
    return open;
}

void inherit_flows(Pricer *, Priced *next, const Priced *last);
void list_live_links(Priced *);

#endif
