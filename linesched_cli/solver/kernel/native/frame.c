/* Ties the jobs outside a stretch to their bodies, and lets them go again. */
#include "pricer.h"

static void keep_body_between(Pricer *r, int body, double time, Period days) {
    r->release[body] = larger(r->release[body], smaller(days.start - time, 0));
    r->due[body] = smaller(r->due[body], larger(days.end - time, 0));
}

static void tie(Pricer *r, const Schedule *s, int job, int body) {
    const Problem *p = r->workspace->problem;
    const Job *own = &p->jobs[job];
    double start = start_of(p, s, job), finish = start + s->slots[job].span;
    Period open = opening(p, s, job, (start + finish) / 2);
    for (int point = own->first_point; point < own->last_point; point++)
        r->moments[point] =
            (Moment){length_of(r, time_at_share(p, s, job, p->shares[point])), body};
    keep_body_between(r, body, start, (Period){open.start, own->start_by});
    keep_body_between(r, body, finish, (Period){-NEVER, open.end});
    if (own->clock == NONE) return;
    Stand stand = stand_of(p, s, job);
    keep_body_between(r, body, start, (Period){stand.first->time, stand.first[1].time});
    keep_body_between(r, body, finish, (Period){stand.last->time, stand.last[1].time});
}

static void note_last_finishes(Pricer *r, const Schedule *s) {
    const Problem *p = r->workspace->problem;
    for (int t = 0; t < p->target_count; t++) {
        const Target *target = &p->targets[t];
        int is_end = t == p->target_count - 1;
        double *last = r->last_tied + t * MOST_BODIES;
        for (int body = 0; body < MOST_BODIES; body++) last[body] = -NEVER;
        for (int i = is_end ? 0 : target->first_job; i < (is_end ? p->job_count : target->last_job);
             i++) {
            int job = is_end ? i : p->target_jobs[i], body = r->body[job];
            if (body != NONE)
                last[body] = larger(last[body], start_of(p, s, job) + s->slots[job].span);
        }
    }
}

static void list_what_can_part(Pricer *r, const Schedule *s) {
    const Problem *p = r->workspace->problem;
    r->lag_count = 0;
    for (int i = 0; i < p->lag_count; i++) {
        const Lag *lag = &p->lags[i];
        int from = r->body[lag->before], to = r->body[lag->after];
        if (from != NONE && from == to) continue;
        if (from != NONE && to != NONE && lag->choice == NONE && !holds(r->workspace, s, lag))
            continue;
        r->lags[r->lag_count++] = i;
        r->in_view[lag->before] = r->in_view[lag->after] = 1;
    }
}

/* Keeps in view each crew's first and last job in each body, and drops the rest from the order. */
static void narrow_view(Pricer *r, Schedule *s) {
    Workspace *w = r->workspace;
    const Problem *p = w->problem;
    int *last_of_crew = w->last_of_crew, *before = r->framed_after, count = 0;
    for (int crew = 0; crew < p->crew_count; crew++) last_of_crew[crew] = NONE;
    for (int i = 0; i < p->job_count; i++) {
        int job = s->order[i], crew = s->slots[job].crew;
        if (crew == NONE) continue;
        int last = before[job] = last_of_crew[crew];
        last_of_crew[crew] = job;
        if (last != NONE && r->body[job] != NONE && r->body[last] == r->body[job]) continue;
        if (last != NONE) r->in_view[last] = 1;
        r->in_view[job] = 1;
        before[job] = NONE - 1;
    }
    for (int crew = 0; crew < p->crew_count; crew++)
        if (last_of_crew[crew] != NONE) r->in_view[last_of_crew[crew]] = 1;
    for (int i = 0; i < p->job_count; i++) {
        int job = s->order[i], last = s->slots[job].crew == NONE ? NONE : before[job];
        r->welded[job] = last >= 0 && !r->in_view[last];
        if (r->welded[job]) before[job] = before[last];
        if (r->in_view[job])
            s->order[count++] = job;
        else
            w->times[job] = (Timing){.finish = -NEVER};
    }
    s->count = count;
}

void pricer_frame(Pricer *r, Schedule *s, const int *body) {
    Workspace *w = r->workspace;
    const Problem *p = w->problem;
    /* Some rules can be checked only with every job in view. */
    int all = p->same_order || p->has_routes || p->quota_count;
    for (int b = 0; b < MOST_BODIES; b++) r->release[b] = -NEVER, r->due[b] = NEVER;
    for (int job = 0; job < p->job_count; job++) {
        const Mode *mode = mode_of(p, s, job);
        r->body[job] = body ? body[job] : NONE;
        w->loose[job] = r->body[job] == NONE && !p->jobs[job].started;
        r->in_view[job] = all || r->body[job] == NONE || mode->first_demand < mode->last_demand;
        if (r->body[job] != NONE) tie(r, s, job, r->body[job]);
    }
    note_last_finishes(r, s);
    list_what_can_part(r, s);
    narrow_view(r, s);
    w->work += 40.0 * p->job_count + 10.0 * p->point_count + 4.0 * p->lag_count;
}

void pricer_unframe(Pricer *r, const Priced *priced, Schedule *whole) {
    const Problem *p = r->workspace->problem;
    for (int job = 0; job < p->job_count; job++) {
        if (r->in_view[job])
            whole->slots[job] = priced->schedule.slots[job];
        else if (!p->jobs[job].started)
            whole->slots[job].key += (double)priced->graph.time[r->body[job]] / r->length_unit;
    }
    sort_by_key(r->workspace, whole);
}
