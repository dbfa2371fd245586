/* What pricer.c, pricing.c, chords.c, frame.c and inherit.c share. */
#ifndef PRICER_H
#define PRICER_H

#include "evaluate.h"
#include "pricing.h"

enum { WORK, STEP, LAG, HANDOVER, RELEASE, DUE, TARGET };

/* A moment of the schedule: so long after a vertex. */
typedef struct {
    int64_t offset;
    int vertex;
} Moment;

/* Where a job stands on its clock: the pieces that hold its start and its finish, and the work. */
typedef struct {
    const Piece *first, *last;
    double from, to;
} Stand;

/* Some share of a job. At d days for the whole, it lasts `pause + share * d / pace`, and of that
 * time `open` is paid for, with `worked` more. */
typedef struct {
    double share, pace, open, pause, worked;
} Part;

typedef struct {
    double days[LEVELS]; /* falling */
    int count;
    Chords chords; /* of the whole job on a steady clock */
} Levels;

/* The dates along one crew's chain. One that the moment before or after implies is left out. */
typedef struct {
    double release, due;
    Moment due_at;
} Dates;

struct Pricer {
    Workspace *workspace;
    const volatile int32_t *stop;
    Simplex *simplex;
    double length_unit, flow_unit; /* to a day, and to money for a day */
    int64_t overrun;
    Levels *levels;  /* for each mode */
    Moment *moments; /* for each point */
    int *used;       /* for each point: `stamp`, if a lag that holds names it */
    Stand *stands;
    int *body;
    int *lags, lag_count; /* those whose ends can move apart */
    int *framed_after;    /* a tied job's crew's last job in view before it, if of the same body */
    char *in_view;        /* the others only ever move with their bodies */
    char *welded;         /* jobs out of view stand between it and `framed_after` */
    double release[MOST_BODIES], due[MOST_BODIES]; /* for each body's vertex */
    double *last_tied;                             /* for each target and body, the last finish */
    int *role, *taken, stamp;
    Dates *dates; /* for each crew */
    double extra; /* the cost that is not in the graph */
    int chord_count, broken;
};

static inline int64_t length_of(const Pricer *r, double days) {
    double length = clamp(days * r->length_unit, -(double)(STEEP / 16), (double)(STEEP / 16));
    return (int64_t)(length + (length < 0 ? -0.5 : 0.5));
}

static inline int64_t flow_of(const Pricer *r, double rate) {
    return (int64_t)(rate * r->flow_unit + 0.5);
}

static inline Moment start_moment(const Pricer *r, int job) {
    return r->moments[r->workspace->problem->jobs[job].first_point];
}

static inline Moment finish_moment(const Pricer *r, int job) {
    return r->moments[r->workspace->problem->jobs[job].last_point - 1];
}

Stand stand_of(const Problem *, const Schedule *, int job);
void choose_levels(const Pricer *, const Job *, const Mode *, Levels *);

/* The curve of a part of a job, which takes no fewer than `fewest` days as a whole. */
void draw_chords(const Pricer *, const Mode *, const Levels *, Part, double fewest, Chords *);

void inherit_flows(Pricer *, Priced *next, const Priced *last);
void list_live_arcs(Priced *);

#endif
