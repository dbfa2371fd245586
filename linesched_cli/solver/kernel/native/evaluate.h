/* The one evaluator: from a sequence and each job's days to its times and its cost. */
#ifndef EVALUATE_H
#define EVALUATE_H

#include <math.h>

#include "schedule.h"

#define TOLERANCE 3e-7 /* days by which a rule may be missed: well inside the verifier's */

typedef struct {
    int deal;   /* loose jobs go to the readiest crew: 1, all; ANY_CREW, those marked so; 0, none */
    int replay; /* the sequence and the handovers are read already, and `floors` is set */
    int sweeps; /* how often upper limits may put work off; at 0 they are overlooked */
    int queue;  /* from this place in the order on, each layer goes as it is ready; 0: never */
    int as_read; /* the sequence is read already, and is left as it is */
    int steer;   /* as for `read_sequence` */
    const double
        *spells; /* for each job that begins a paid spell, the most days to its last start */
    const int *spell_ends;
    const double *planned; /* the days that set each job's price, and whether it fits a closure */
} Pass;

static inline Timing timing_from(const Problem *p, const Job *job, double start, double days) {
    const Clock *clock = clock_at(p, job->clock);
    double level = work_at(clock, start);
    double finish = clock ? larger(start, time_of(clock, level + days, REACHED)) : start + days;
    if (!job->whole_days) return (Timing){start, finish, level, days};
    finish = ceil(finish - EDGE);
    return (Timing){start, finish, level, work_at(clock, finish) - level};
}

/* The first time from `time` on at which a job's clock and the whole days let it start. */
static inline double first_start(const Problem *p, const Job *job, double time) {
    for (; !job->started;) {
        double whole = job->whole_days ? ceil(time - EDGE) : time;
        time = resumed(clock_at(p, job->clock), whole);
        if (time == whole || !job->whole_days) break;
    }
    return time;
}

/* The days between which a job must run, on the side of each closure that `time` is on. */
static inline Period opening(const Problem *p, const Schedule *s, int job, double time) {
    const Job *own = &p->jobs[job];
    const Mode *mode = mode_of(p, s, job);
    Period open = {larger(own->release, mode->start_from), smaller(own->end_by, mode->end_by)};
    for (int c = own->first_closure; c < own->last_closure; c++) {
        const Period *closed = &p->closures[c];
        if (own->started || time < (closed->start + closed->end) / 2)
            return (Period){open.start, smaller(open.end, closed->start)};
        open.start = larger(open.start, closed->end);
    }
    return open;
}

static inline double work_cost(const Mode *mode, double days) {
    return (mode->haste ? mode->haste / days : 0) + mode->per_work_day * days;
}

/* A front that runs against its crew's travel breaks the crew's line, as a jump does. */
static inline double turn_cost(const Problem *p, const Job *job, const Slot *slot) {
    return job->turns && slot->backward != slot->travels_backward ? p->jump_price / 2 : 0;
}

static inline double peak_cost(const Resource *resource, double peak) {
    return resource->cost_per_peak ? resource->cost_per_peak * larger(peak, resource->least_peak)
                                   : 0;
}

/* Places each job as early as it can be, in `times`. Returns the cost, and sets `missed`. In a
 * stretch, the jobs that are not loose stay, and the days that they would lose have a price. */
double evaluate(Workspace *, Schedule *, Pass);

/* The cost of the jobs at their present `times`. Adds to `missed`. */
double cost_of(Workspace *, const Schedule *, const double *planned);

/* Evaluates, and makes the schedule's keys, cost and validity those of the result. */
void run_forward(Workspace *, Schedule *, Pass);

/* Sends each crew away in the gaps of `times` in which that is cheaper than its pay. */
void note_stand_downs(const Workspace *, Schedule *);

/* Moves every job of an evaluated schedule to its last start that keeps the end, the hard dates
 * and what the milestones cost. */
void place_latest(Workspace *, const Schedule *);

/* Moves the jobs of trailing crews up to their crews' next ones, as far as that moves no other. */
void close_gaps(Workspace *, const Schedule *);

/* Sets the keys to the starts of a pass that packs the jobs against the end, the last one first. */
void run_backward(Workspace *, Schedule *);

#endif
