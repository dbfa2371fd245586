/* How early a job may start, given the times of another. */
#ifndef LAGS_H
#define LAGS_H

#include "schedule.h"

/* Work to spare after a stop, where a share must not be reached before the stop is over. */
#define SPARE 1e-5

double start_across_clocks(const Workspace *, const Lag *, double extent);

/* For `lag->after`, whose work from start to finish is `extent`. */
static inline double start_for_lag(const Workspace *w, const Lag *lag, double extent) {
    const Timing *before = &w->times[lag->before];
    const Job *jobs = w->problem->jobs;
    if (lag->simple) return before->finish + lag->days;
    if (before->finish == -NEVER) return -NEVER;
    if (lag->elapsed || jobs[lag->before].clock != NONE || jobs[lag->after].clock != NONE)
        return start_across_clocks(w, lag, extent);
    double start = -NEVER;
    for (int end = 0; end < 2; end++) {
        double left =
            lag->done[end] == 1 ? before->finish : before->start + lag->done[end] * before->extent;
        start = larger(start, left + lag->days - lag->reach[end] * extent);
    }
    return start;
}

/* When a crew that has finished `last` can be at `job`. */
static inline double start_for_crew(const Workspace *w, int last, int job) {
    const Problem *p = w->problem;
    const Clock *clock = clock_at(p, p->jobs[job].gap_clock);
    double finish = w->times[last].finish, days = journey(p, last, job).days;
    if (!days || finish == -NEVER) return finish;
    return time_worked(clock, finish, days);
}

/* The days that a crew neither works nor moves before `job`. */
static inline double idle_days(const Workspace *w, int last, int job, double move) {
    const Clock *clock = clock_at(w->problem, w->problem->jobs[job].gap_clock);
    return worked_at(clock, w->times[job].start) - worked_at(clock, w->times[last].finish) - move;
}

/* For `last`, so that its crew goes on to `job` without a pause. */
double start_for_continuity(const Workspace *, int last, int job);

/* The working days that a wait in calendar days takes from about this time, over a week. */
double usual_wait(const Problem *, double time, double elapsed);

#endif
