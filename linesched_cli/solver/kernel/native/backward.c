/* How late each job can be. The rules are asked through the forward pass's own functions. */
#include "evaluate.h"
#include "lags.h"
#include "resources.h"

#define MOST_SWEEPS 200

/* The last finish that each job's own dates, the end and the milestones' cost allow. */
static void find_due_dates(Workspace *w, const Schedule *s, double *due) {
    const Problem *p = w->problem;
    double end = 0;
    for (int job = 0; job < p->job_count; job++) end = larger(end, w->times[job].finish);
    for (int job = 0; job < p->job_count; job++)
        due[job] = smaller(end, opening(p, s, job, w->times[job].start).end);
    for (const Target *target = p->targets; target < p->targets + p->target_count; target++) {
        double keep = target->early_rate                  ? 0
                      : target->hard || target->late_rate ? target->due
                                                          : end;
        for (int i = target->first_job; i < target->last_job; i++)
            keep = larger(keep, w->times[p->target_jobs[i]].finish);
        for (int i = target->first_job; i < target->last_job; i++)
            due[p->target_jobs[i]] = smaller(due[p->target_jobs[i]], keep);
    }
}

/* Whether a job at its present time leaves all others where they are. */
static int leaves_room(const Workspace *w, const Schedule *s, int job, double slack) {
    const Problem *p = w->problem;
    const Job *own = &p->jobs[job];
    int next = w->next[job], last = w->previous[job];
    if (next != NONE && start_for_crew(w, job, next) > w->times[next].start + slack) return 0;
    if (last != NONE && p->pools[own->pool].continuous && !p->jobs[last].finished &&
        idle_days(w, last, job, journey(p, last, job).days) > 2 * TOLERANCE)
        return 0;
    for (int out = own->first_out; out < own->last_out; out++) {
        const Lag *lag = &p->lags[p->lags_out[out]];
        const Timing *after = &w->times[lag->after];
        if (holds(w, s, lag) && start_for_lag(w, lag, after->extent) > after->start + slack)
            return 0;
    }
    return 1;
}

/* Moves a job to the last start from `low` to `high` that leaves room and keeps `due`. */
static void place_last(Workspace *w, const Schedule *s, int job, double low, double high,
                       double due, double slack) {
    const Problem *p = w->problem;
    const Job *own = &p->jobs[job];
    const Mode *mode = mode_of(p, s, job);
    double days = s->slots[job].days;
    for (int h = 0; mode->first_demand < mode->last_demand && h < w->handover_count; h++)
        if (w->handovers[h].before == job)
            due = smaller(due, w->times[w->handovers[h].after].start);
    for (double tried = high; high - low > 1e-11 * (1 + low); tried = (low + high) / 2) {
        w->times[job] = timing_from(p, own, first_start(p, own, tried), days);
        int fits = w->times[job].finish <= due + slack && leaves_room(w, s, job, slack);
        *(fits ? &low : &high) = tried;
        if (!fits && tried == high && high - low > 2e-6) {
            /* Most often it cannot move at all, which one look shows. */
            w->times[job] = timing_from(p, own, first_start(p, own, low + 1e-6), days);
            if (w->times[job].finish > due + slack || !leaves_room(w, s, job, slack)) break;
        }
    }
    w->times[job] = timing_from(p, own, first_start(p, own, low), days);
}

void place_latest(Workspace *w, const Schedule *s) {
    const Problem *p = w->problem;
    double *due = w->spare_times, *planned = w->floors;
    find_due_dates(w, s, due);
    for (int job = 0; job < p->job_count; job++) {
        const Job *own = &p->jobs[job];
        planned[job] = w->times[job].start;
        /* What is left of work under way may slip, though its start cannot. */
        double last = own->finished ? planned[job] : own->started ? due[job] : own->start_by;
        w->times[job] =
            timing_from(p, own, larger(planned[job], smaller(last, due[job])), s->slots[job].days);
    }
    for (int sweep = 0, moved = 1; moved && sweep < MOST_SWEEPS; sweep++) {
        moved = 0;
        for (int i = p->job_count - 1; i >= 0; i--) {
            int job = w->visits[i];
            double start = w->times[job].start;
            place_last(w, s, job, planned[job], start, due[job], 1e-9);
            moved |= w->times[job].start < start - 1e-5;
        }
    }
}

void close_gaps(Workspace *w, const Schedule *s) {
    const Problem *p = w->problem;
    double *due = w->spare_times;
    find_due_dates(w, s, due);
    for (int i = p->job_count - 1; i >= 0; i--) {
        int job = w->visits[i], next = w->next[job];
        const Job *own = &p->jobs[job];
        if (next == NONE || !p->pools[own->pool].trails || own->start_by < NEVER) continue;
        if (!s->slots[next].stood_down)
            place_last(w, s, job, w->times[job].start, w->times[next].start, due[job], 0);
    }
}

void run_backward(Workspace *w, Schedule *s) {
    const Problem *p = w->problem;
    /* Time runs backward here: a job "starts" at minus its finish. */
    for (int job = 0; job < p->job_count; job++) {
        s->slots[job].key = -w->times[job].finish;
        w->times[job].finish = -NEVER;
    }
    for (int low = 0, high = s->count - 1; low < high; low++, high--) {
        int job = s->order[low];
        s->order[low] = s->order[high];
        s->order[high] = job;
    }
    sort_by_key(w, s);
    clear_uses(w);
    for (int i = 0; i < s->count; i++) {
        int job = s->order[i];
        const Job *own = &p->jobs[job];
        double start = w->next[job] == NONE ? 0 : larger(w->times[w->next[job]].finish, 0);
        for (int out = own->first_out; out < own->last_out; out++) {
            const Lag *lag = &p->lags[p->lags_out[out]];
            if (lag->simple) start = larger(start, w->times[lag->after].finish + lag->days);
        }
        start = first_room(w, s, job, start, s->slots[job].span);
        book(w, s, job, start, w->times[job].finish = start + s->slots[job].span);
        w->visits[s->count - 1 - i] = job;
    }
    for (int i = 0; i < s->count; i++) {
        int job = s->order[i] = w->visits[i];
        double start = -w->times[job].finish;
        set_times(p, &s->slots[job], &p->jobs[job], start, start + s->slots[job].span);
    }
    sort_by_key(w, s);
    w->work += 10.0 * s->count + 2.0 * p->lag_count;
}
