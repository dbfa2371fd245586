/* A schedule in the kernel, and the sequence that is read from it.
 *
 * Each job has a key, which is about the middle of its time. Crews and choices go in the order of
 * the keys, and a job stands on the side of a closure, and in the pieces of its clock, that its key
 * and its span show. So a change of keys is a change of sequence. */
#ifndef SCHEDULE_H
#define SCHEDULE_H

#include "clock.h"

#define ANY_CREW (-2) /* for the forward pass to choose */

typedef struct {
    double key, span; /* the span is the time from its start to its finish */
    double days;      /* of work */
    int32_t crew;
    int16_t mode;
    int8_t backward;
    unsigned travels_backward : 1; /* the direction that its crew's steps suggested last */
    unsigned stood_down : 1;       /* in the gap before it */
} Slot;

typedef struct {
    Slot *slots;
    int *order;       /* the jobs in view, by key */
    int count;        /* how many those are: all, unless only a stretch is loose */
    int *gangs;       /* for each crew, within its pool; NONE if its quota leaves it none */
    double *caps;     /* for each resource, the most that may be in use */
    double *speeds;   /* for each uniform group and option */
    double cost;      /* with the price of the hard rules that it misses */
    double tie_break; /* a small charge that tells schedules of equal cost apart */
    int valid;        /* it misses none */
} Schedule;

typedef struct {
    double start, finish;
    double level, extent; /* its clock's work at the start, and from there to the finish */
} Timing;

typedef struct {
    double free_from, amount;
    int holder;
} Lot;

/* The sequence and the times of the schedule that was read last, and scratch space. */
typedef struct {
    const Problem *problem;
    char *loose; /* for each job: the search may change it at present */
    int *previous, *next, *last_of_crew;
    char *ahead; /* for each choice */
    Handover *handovers;
    int handover_count, *first_handover;
    double *fewest_days; /* that the amounts handed to each job allow */
    Timing *times;
    double *floors; /* no job starts sooner */
    int *visits;    /* the jobs in the order in which they are placed */
    int cyclic;     /* some job is placed before one that it waits for */
    double missed;  /* the days by which hard rules are missed */
    double *step_times, *step_uses, *peaks;
    int step_count;
    Lot *lots;
    int *stack, *spare, *steps_to, *waiting;
    char *marks;
    double *spare_times;
    double work; /* effort so far, in about nanoseconds */
} Workspace;

void workspace_take(Workspace *, const Problem *, Arena *);
void schedule_take(Schedule *, const Problem *, Arena *);

/* Copies the jobs in view. */
void schedule_copy(const Problem *, Schedule *to, const Schedule *from);

static inline const Mode *mode_of(const Problem *p, const Schedule *s, int job) {
    return &p->modes[p->jobs[job].first_mode + s->slots[job].mode];
}

static inline const Gang *gang_of(const Problem *p, const Schedule *s, int job) {
    return &p->gangs[p->pools[p->jobs[job].pool].first_gang + s->slots[job].mode];
}

/* Started work stands before all else. */
static inline void set_times(const Problem *p, Slot *slot, const Job *job, double start,
                             double finish) {
    slot->span = finish - start;
    slot->key = job->started ? -NEVER : start + job->layer + p->anchor * slot->span;
}

static inline double start_of(const Problem *p, const Schedule *s, int job) {
    const Job *own = &p->jobs[job];
    const Slot *slot = &s->slots[job];
    return own->started ? own->release : slot->key - own->layer - p->anchor * slot->span;
}

/* About when a job has done a share of its work, by its key and its span. */
double time_at_share(const Problem *, const Schedule *, int job, double share);

static inline int holds(const Workspace *w, const Schedule *s, const Lag *lag) {
    return lag->simple || (lag->before_backward != !s->slots[lag->before].backward &&
                           lag->after_backward != !s->slots[lag->after].backward &&
                           (lag->choice == NONE || w->ahead[lag->choice] == lag->ahead));
}

typedef struct {
    double days, cost;
} Journey;

static inline int are_neighbours(const Problem *p, int a, int b) {
    if (!p->planar) return abs(a - b) <= 1;
    for (int i = p->blocks[a].first_neighbour; i < p->blocks[a].last_neighbour; i++)
        if (p->neighbours[i] == b) return 1;
    return a == b;
}

INLINE Journey journey(const Problem *p, int from_job, int to_job) {
    const Job *from = &p->jobs[from_job], *to = &p->jobs[to_job];
    const Pool *pool = &p->pools[to->pool];
    if (!(pool->has_moves || p->jump_price) || are_neighbours(p, from->block, to->block))
        return (Journey){0, 0};
    const Block *a = &p->blocks[from->block], *b = &p->blocks[to->block];
    double gap = larger(0, larger(a->along[0] - b->along[1], b->along[0] - a->along[1])) +
                 larger(0, larger(a->across[0] - b->across[1], b->across[0] - a->across[1]));
    int jumps = from->type == to->type && (p->planar || abs(from->rank - to->rank) > 1);
    return (Journey){pool->move_days + pool->move_days_per_length * gap,
                     pool->move_cost + pool->move_cost_per_length * gap + jumps * p->jump_price};
}

/* Makes the keys rise along the lags again, after those of `changed` were set: later ones are
 * pushed on, or with `pull` earlier ones are pulled back; `roomy` leaves time for the work between.
 * Returns 0 if that would move a job that is not loose. */
int mend_keys(Workspace *, Schedule *, const int *changed, int count, int pull, int roomy);

void sort_by_key(Workspace *, Schedule *);

/* Reads each crew's chain and the side of each choice from the keys. With `steer`, a loose job
 * whose crew now travels the other way turns round. With `by_pool`, each pool counts as one crew.
 */
void read_sequence(Workspace *, Schedule *, int steer, int by_pool);

/* Gives a job the mode of its crew's gang, and days that suit that mode. */
void fit_mode(const Problem *, Schedule *, int job);

/* How often the crews break their routes, the one order of blocks, or the terms of their gangs. */
int count_breaches(Workspace *, const Schedule *);

/* Fills a schedule, with every job in view, from a rough timetable; and the other way round. */
void schedule_import(Workspace *, Schedule *, const Timetable *);
void schedule_export(const Problem *, const Schedule *, Timetable *);

#endif
