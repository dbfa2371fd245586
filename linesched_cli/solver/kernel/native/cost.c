/* What a schedule costs, and by how much it misses its hard dates. */
#include "evaluate.h"
#include "lags.h"

static double lateness(double time, double due) { return time > due + TOLERANCE ? time - due : 0; }

INLINE double job_cost(Workspace *w, const Schedule *s, int job, double days, int plain) {
    const Problem *p = w->problem;
    const Job *own = &p->jobs[job];
    const Mode *mode = mode_of(p, s, job);
    const Clock *clock = plain ? NULL : clock_at(p, own->clock);
    const Timing *timing = &w->times[job];
    double cost =
        mode->fixed + work_cost(mode, days) + (plain ? 0 : turn_cost(p, own, &s->slots[job]));
    if (mode->per_day)
        cost +=
            mode->per_day * (worked_at(clock, timing->finish) - worked_at(clock, timing->start));
    if (p->has_dates) {
        /* The forward pass steps over closures, but for work that cannot wait. */
        double due = own->started ? opening(p, s, job, 0).end : smaller(own->end_by, mode->end_by);
        due = clock ? smaller(due, clock->known_until) : due;
        w->missed += larger(lateness(timing->start, own->start_by), lateness(timing->finish, due));
    }
    if (own->pool == NONE) return cost;
    const Gang *gang = gang_of(p, s, job);
    int last = w->previous[job];
    if (last == NONE) return cost + gang->per_crew;
    Journey move = journey(p, last, job);
    if (gang->idle_per_day && (w->loose[job] || w->loose[last] || s->count == p->job_count))
        cost +=
            clamp(gang->idle_per_day * (plain ? timing->start - w->times[last].finish - move.days
                                              : idle_days(w, last, job, move.days)),
                  0, gang->stand_down);
    return cost + move.cost;
}

double cost_of(Workspace *w, const Schedule *s, const double *planned) {
    const Problem *p = w->problem;
    double cost = p->constant + (p->time_only ? p->job_costs : 0), end = 0;
    const int *first = s->order, *last = first + s->count;
    for (const int *job = first; job < last; job++) end = larger(end, w->times[*job].finish);
    for (const int *job = first; !p->time_only && job < last; job++)
        cost += p->plain && !planned
                    ? job_cost(w, s, *job, s->slots[*job].days, 1)
                    : job_cost(w, s, *job, planned ? planned[*job] : s->slots[*job].days, 0);
    for (const Target *target = p->targets; target < p->targets + p->target_count; target++) {
        double reached = target == p->targets + p->target_count - 1 ? end : 0;
        for (int i = target->first_job; i < target->last_job; i++)
            reached = larger(reached, w->times[p->target_jobs[i]].finish);
        cost += (reached - target->due) *
                (reached > target->due ? target->late_rate : target->early_rate);
        if (target->hard) w->missed += lateness(reached, target->due);
    }
    for (int r = 0; r < p->resource_count; r++) cost += peak_cost(&p->resources[r], w->peaks[r]);
    w->work += (p->time_only ? 1.0 : 8.0) * s->count + p->target_job_count;
    return cost;
}

void note_stand_downs(const Workspace *w, Schedule *s) {
    const Problem *p = w->problem;
    for (int i = 0; i < s->count; i++) {
        int job = s->order[i], last = w->previous[job];
        if (last == NONE || !w->loose[job]) continue;
        const Gang *gang = gang_of(p, s, job);
        double pay = gang->idle_per_day * idle_days(w, last, job, journey(p, last, job).days);
        s->slots[job].stood_down = pay > gang->stand_down;
    }
}
