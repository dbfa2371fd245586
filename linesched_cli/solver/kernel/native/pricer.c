/* Sets the pricer up, and reads the sequence that it is to price. */
#include "pricer.h"

#include "resources.h"

static int vertex_room(const Problem *p) { return p->point_count + MOST_BODIES + p->target_count; }

static int arc_room(const Problem *p) {
    return 3 * p->point_count + 4 * p->job_count + 2 * p->lag_count + 2 * p->demand_count +
           p->target_job_count + (MOST_BODIES + 2) * (p->target_count + 2);
}

void priced_take(Priced *priced, const Problem *p, Arena *arena) {
    schedule_take(&priced->schedule, p, arena);
    lineup_take(&priced->lineup, p, arena);
    if (p->rigid) return;
    graph_take(&priced->graph, arena, vertex_room(p), arc_room(p));
    TAKE(arena, priced->chords, p->point_count);
    TAKE(arena, priced->first_vertex, p->job_count);
    TAKE(arena, priced->last_vertex, p->job_count);
    TAKE(arena, priced->live, vertex_room(p));
    TAKE(arena, priced->next_live, arc_room(p));
}

Pricer *pricer_take(Workspace *w, Arena *arena, const volatile int32_t *stop) {
    const Problem *p = w->problem;
    Pricer *r;
    if (!TAKE(arena, r, 1)) return NULL;
    r->workspace = w;
    r->stop = stop;
    r->simplex = simplex_take(arena, vertex_room(p), arc_room(p));
    r->length_unit = ldexp(1, 22 - ilogb(p->day));
    r->flow_unit = ldexp(1, 30) / p->overrun;
    r->overrun = flow_of(r, p->overrun);
    TAKE(arena, r->levels, p->mode_count);
    TAKE(arena, r->moments, p->point_count);
    TAKE(arena, r->used, p->point_count);
    TAKE(arena, r->stands, p->job_count);
    TAKE(arena, r->body, p->job_count);
    TAKE(arena, r->lags, p->lag_count);
    TAKE(arena, r->framed_after, p->job_count);
    TAKE(arena, r->in_view, p->job_count);
    TAKE(arena, r->welded, p->job_count);
    TAKE(arena, r->last_tied, p->target_count * MOST_BODIES);
    TAKE(arena, r->role, vertex_room(p));
    TAKE(arena, r->taken, arc_room(p));
    TAKE(arena, r->dates, p->crew_count);
    for (const Job *job = p->jobs; !arena->failed && job < p->jobs + p->job_count; job++)
        for (int mode = job->first_mode; mode < job->last_mode && !p->rigid; mode++)
            choose_levels(r, job, &p->modes[mode], &r->levels[mode]);
    return r;
}

static inline uint64_t mixed(uint64_t a, uint64_t b) {
    uint64_t x = ((a << 32) + b + 1) * 0x9E3779B97F4A7C15ULL;
    return (x ^ (x >> 29)) * 0xBF58476D1CE4E5B9ULL ^ (x >> 40);
}

uint64_t pricer_read(Pricer *r, Schedule *s, int squeeze) {
    Workspace *w = r->workspace;
    const Problem *p = w->problem;
    uint64_t print = 0, jobs = (uint64_t)p->job_count;
    read_sequence(w, s, 1, 0);
    if (!hand_over(w, s, 1, squeeze)) return 0;
    for (int i = 0; i < s->count; i++) {
        int job = s->order[i];
        const Job *own = &p->jobs[job];
        const Slot *slot = &s->slots[job];
        uint64_t facts =
            4u * (uint64_t)slot->mode + 2u * slot->stood_down + (own->turns && slot->backward);
        if (own->uniform != NONE) facts += 977 * (uint64_t)(slot->days / p->day * 1e7);
        if (p->has_rates) facts += 991 * (uint64_t)(w->fewest_days[job] / p->day * 1e3);
        if (p->has_dates && r->body[job] == NONE) {
            double open = opening(p, s, job, start_of(p, s, job) + slot->span / 2).start;
            facts += 997 * (uint64_t)(open * 1e3);
            if (own->clock != NONE) {
                Stand stand = r->stands[job] = stand_of(p, s, job);
                const Piece *base = p->clocks[own->clock].pieces;
                facts += mixed((uint64_t)(stand.first - base), (uint64_t)(stand.last - base));
                w->work += 40;
            }
        }
        print += mixed((uint64_t)job, facts * (jobs + 1) + (uint64_t)(w->previous[job] + 1));
    }
    for (int i = 0; i < p->choice_count; i++) print += w->ahead[i] ? mixed(jobs, (uint64_t)i) : 0;
    for (const Handover *h = w->handovers; h < w->handovers + w->handover_count; h++)
        print += mixed(jobs + 1 + (uint64_t)h->before, (uint64_t)h->after);
    for (int i = 0; i < p->resource_count; i++)
        if (p->resources[i].cost_per_peak) print += (uint64_t)smaller(s->caps[i] * 1e6, 1e18);
    w->work += 5.0 * s->count;
    return print | 1;
}
