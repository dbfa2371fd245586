/* The forward pass. */
#include "evaluate.h"

#include <string.h>

#include "lags.h"
#include "resources.h"

enum { NEW, OPEN, PLACED };

static inline void wait_for(Workspace *w, int job, int *top) {
    if (job == NONE || w->times[job].start != -NEVER) return; /* Or it is out of view. */
    if (w->marks[job] == NEW) w->stack[(*top)++] = job;
    w->cyclic |= w->marks[job] == OPEN;
}

/* Lists the jobs by key, but each after those that it waits for, where no cycle prevents it. */
static void order_visits(Workspace *w, const Schedule *s, int replay) {
    const Problem *p = w->problem;
    int count = 0;
    for (int i = 0; i < s->count; i++) {
        int top = 0;
        for (w->stack[top++] = s->order[i]; top;) {
            int job = w->stack[top - 1];
            if (w->marks[job] != NEW) {
                if (w->marks[job] == OPEN) w->visits[count++] = job;
                w->marks[job] = PLACED;
                top--;
                continue;
            }
            w->marks[job] = OPEN;
            const Job *own = &p->jobs[job];
            for (const Lag *lag = p->lags + own->first_in; lag < p->lags + own->last_in; lag++)
                if (w->marks[lag->before] != PLACED && !lag->upper && holds(w, s, lag))
                    wait_for(w, lag->before, &top);
            wait_for(w, w->previous[job], &top);
            for (int h = replay ? w->first_handover[job] : NONE; h != NONE;
                 h = w->handovers[h].next)
                wait_for(w, w->handovers[h].before, &top);
            w->work += 6 + 1.5 * (own->last_in - own->first_in);
        }
    }
    for (int i = 0; i < s->count; i++) w->marks[s->order[i]] = NEW;
}

/* A job that is not placed yet finishes at -NEVER, and so holds nothing up. */
INLINE double after_lags(Workspace *w, const Schedule *s, const Job *job, double extent,
                         int with_upper, int plain) {
    const Lag *lags = w->problem->lags;
    double start = job->release;
    for (const Lag *lag = lags + job->first_in; lag < lags + job->last_in; lag++)
        if (lag->simple)
            start = larger(start, w->times[lag->before].finish + lag->days);
        else if (plain)
            start = w->ahead[lag->choice] == lag->ahead
                        ? larger(start, w->times[lag->before].finish)
                        : start;
        else if (holds(w, s, lag) && (with_upper || !lag->upper))
            start = larger(start, start_for_lag(w, lag, extent)),
            w->work += job->clock == NONE ? 4 : 60;
    return start;
}

/* Of the crews that are ready by `start`, the one that waited least; else the first to be ready. */
static int readiest_crew(const Workspace *w, const Schedule *s, int job, double start) {
    const Problem *p = w->problem;
    const Job *own = &p->jobs[job];
    const Pool *pool = &p->pools[own->pool];
    int chosen = pool->first_crew;
    double least = NEVER;
    for (int crew = pool->first_crew; crew < pool->last_crew; crew++) {
        if (s->gangs[crew] == NONE) continue;
        const Mode *mode = &p->modes[own->first_mode + s->gangs[crew]];
        int last = w->last_of_crew[crew];
        double ready = larger(mode->start_from, last == NONE ? 0 : start_for_crew(w, last, job));
        double loss = (ready > start ? ready - start : 1e-9 * (start - ready)) + mode->shortest;
        loss += 1e3 * larger(larger(ready, start) + mode->shortest - mode->end_by, 0);
        if (mode->allowed && loss < least) least = loss, chosen = crew;
    }
    return chosen;
}

INLINE void deal(Workspace *w, Schedule *s, int job, int anew, int plain) {
    const Problem *p = w->problem;
    const Job *own = &p->jobs[job];
    Slot *slot = &s->slots[job];
    if (slot->crew == ANY_CREW ||
        (anew && own->crew == NONE && w->loose[job] &&
         p->pools[own->pool].last_crew - p->pools[own->pool].first_crew > 1)) {
        slot->crew = readiest_crew(w, s, job, after_lags(w, s, own, slot->days, 0, plain));
        if (p->has_options) fit_mode(p, s, job);
    }
    int last = w->previous[job] = w->last_of_crew[slot->crew];
    if (last != NONE) w->next[last] = job;
    w->next[w->last_of_crew[slot->crew] = job] = NONE;
}

/* From `start` on, the first start at which a job runs into no closure and has its resources. */
INLINE Timing fit_in(Workspace *w, const Schedule *s, int job, double start, const Pass *pass,
                     int plain) {
    const Problem *p = w->problem;
    const Job *own = &p->jobs[job];
    const Mode *mode = mode_of(p, s, job);
    int books = !plain && !pass->replay && mode->first_demand < mode->last_demand;
    for (start = larger(start, mode->start_from);;) {
        double days = s->slots[job].days;
        start = plain ? start : first_start(p, own, start);
        Timing timing =
            plain ? (Timing){start, start + days, start, days} : timing_from(p, own, start, days);
        if (own->started) return timing;
        double later = start, finish = timing.finish;
        if (!plain && pass->planned && own->first_closure < own->last_closure)
            finish = timing_from(p, own, start, pass->planned[job]).finish;
        for (int c = own->first_closure; c < own->last_closure && later == start; c++) {
            if (finish <= p->closures[c].start + TOLERANCE) break;
            later = larger(start, p->closures[c].end);
        }
        if (!plain && own->whole_days)
            later = larger(later, after_lags(w, s, own, timing.extent, pass->sweeps, 0));
        if (books && later == start) later = first_room(w, s, job, start, finish - start);
        if (later <= start + (own->whole_days ? EDGE : 0)) return timing;
        start = later;
    }
}

INLINE Timing earliest(Workspace *w, const Schedule *s, int job, const Pass *pass, int plain) {
    const Problem *p = w->problem;
    const Job *own = &p->jobs[job];
    double days = s->slots[job].days;
    /* A job of whole days may stretch, and so start sooner; `fit_in` then makes sure. */
    double most =
        !plain && own->whole_days ? (own->clock == NONE ? ceil(days - EDGE) : days + 1) : days;
    double start = after_lags(w, s, own, most, pass->sweeps, plain);
    int last = w->previous[job];
    if (last != NONE)
        start = larger(start, plain ? w->times[last].finish + journey(p, last, job).days
                                    : start_for_crew(w, last, job));
    if (!plain && pass->replay) {
        start = larger(start, w->floors[job]);
        for (int h = w->first_handover[job]; h != NONE; h = w->handovers[h].next)
            start = larger(start, w->times[w->handovers[h].before].finish);
    }
    /* Work under way cannot wait, whatever the lags on the rest of it ask. */
    if (own->started && (pass->planned || start <= own->release + TOLERANCE)) start = own->release;
    if (!plain || p->has_dates) return fit_in(w, s, job, start, pass, plain);
    return (Timing){start, start + days, start, days};
}

/* Sorts the layer that begins at `first` by when its jobs are ready. Returns where it ends. */
static int queue_up(Workspace *w, Schedule *s, int first) {
    const Job *jobs = w->problem->jobs;
    int *order = s->order, end = first;
    double *ready = w->spare_times, layer = jobs[order[first]].layer;
    for (; end < s->count && jobs[order[end]].layer == layer; end++) {
        int job = order[end], at = end;
        ready[job] = after_lags(w, s, &jobs[job], s->slots[job].days, 0, 1);
        for (; at > first && ready[order[at - 1]] > ready[job]; at--) order[at] = order[at - 1];
        order[at] = job;
    }
    w->work += 10.0 * (end - first);
    return end;
}

/* Puts off the work that others would have to wait for idly. Returns the most that any moved. */
static double pull(Workspace *w, const Schedule *s, const Pass *pass) {
    const Problem *p = w->problem;
    double most = 0;
    for (int i = s->count - 1; i >= 0; i--) {
        int job = w->visits[i], next = w->next[job];
        const Job *own = &p->jobs[job];
        double start = -NEVER, now = w->times[job].start;
        if (next != NONE && p->pools[own->pool].continuous && !own->finished &&
            idle_days(w, job, next, journey(p, job, next).days) > TOLERANCE)
            start = larger(start_for_continuity(w, job, next), now + 2 * TOLERANCE);
        if (pass->spells && pass->spell_ends[job] != NONE)
            start = larger(start, w->times[pass->spell_ends[job]].start - pass->spells[job]);
        if (start <= now + TOLERANCE) continue;
        most = larger(most, start - now);
        w->times[job] = fit_in(w, s, job, w->floors[job] = start, pass, 0);
    }
    return most;
}

/* Sweeps until the upper limits hold too. Times only rise, so those found are the earliest. */
static void settle(Workspace *w, Schedule *s, Pass pass) {
    const Problem *p = w->problem;
    if (!pass.replay) {
        for (int i = 0; i < s->count; i++) {
            int job = s->order[i];
            w->floors[job] = w->times[job].start;
            set_times(p, &s->slots[job], &p->jobs[job], w->times[job].start, w->times[job].finish);
        }
        w->missed += !hand_over(w, s, 0, 0) * p->day;
        pass.replay = 1;
    }
    double moved = NEVER;
    for (int sweep = 0; sweep < pass.sweeps && moved > 0 && !w->missed; sweep++) {
        moved = pull(w, s, &pass);
        for (int i = 0; i < s->count; i++) {
            int job = w->visits[i];
            Timing timing = earliest(w, s, job, &pass, 0);
            double later = timing.start - w->times[job].start;
            if (later > TOLERANCE) moved = larger(moved, later);
            if (later > 0) w->times[job] = timing;
        }
        w->work += 12.0 * s->count;
    }
    w->missed += moved == NEVER ? 0 : moved;
}

/* The first sweep. Returns the most that a job which is not loose would have to wait. */
INLINE double place_all(Workspace *w, Schedule *s, const int *visits, Pass pass, int deals,
                        int plain) {
    const Problem *p = w->problem;
    int count = s->count, framed = count < p->job_count;
    double delay = 0;
    for (int i = 0; i < count; i++) {
        if (pass.queue && i == pass.queue) pass.queue = queue_up(w, s, i);
        int job = visits[i];
        if (deals && p->jobs[job].pool != NONE)
            deal(w, s, job, pass.deal > 0, plain);
        else if (deals)
            w->previous[job] = w->next[job] = NONE;
        Timing timing = earliest(w, s, job, &pass, plain);
        if (framed && !w->loose[job]) {
            double start = start_of(p, s, job);
            delay = larger(delay, timing.start - start);
            timing = timing_from(p, &p->jobs[job], start, s->slots[job].days);
        }
        w->times[job] = timing;
        if (!plain && p->resource_count && !pass.replay)
            book(w, s, job, timing.start, timing.finish);
    }
    return delay;
}

double evaluate(Workspace *w, Schedule *s, Pass pass) {
    const Problem *p = w->problem;
    int in_order = p->in_order && !pass.replay;
    int is_read = pass.replay || pass.as_read, deals = !is_read && (pass.deal || in_order);

    w->missed = w->cyclic = 0;
    if (!is_read && (!in_order || p->choice_count)) read_sequence(w, s, pass.steer, pass.deal != 0);
    for (int i = 0; !in_order && i < s->count; i++)
        w->times[s->order[i]].start = w->times[s->order[i]].finish = -NEVER;
    if (!in_order) order_visits(w, s, pass.replay);
    if (!pass.replay && p->resource_count) clear_uses(w);
    for (int crew = 0; deals && crew < p->crew_count; crew++) w->last_of_crew[crew] = NONE;
    const int *visits = in_order ? s->order : w->visits;
    double delay = p->plain && !pass.replay ? place_all(w, s, visits, pass, deals, 1)
                                            : place_all(w, s, visits, pass, deals, 0);
    w->work += 7.0 * s->count + 2.0 * p->lag_count * s->count / p->job_count;
    if (pass.sweeps && (p->has_upper || w->cyclic || pass.spells)) {
        if (in_order) memcpy(w->visits, s->order, (size_t)s->count * sizeof *s->order);
        settle(w, s, pass);
        pass.replay = 1;
    }
    if (pass.replay && !pass.planned) w->missed += measure_peaks(w, s, 2 * TOLERANCE) * p->day;
    for (int r = 0; !pass.replay && r < p->resource_count; r++)
        if (w->peaks[r] > s->caps[r] * (1 + 1e-9)) w->missed += measure_peaks(w, s, 0) * p->day;
    return cost_of(w, s, pass.planned) + p->day_rate * delay;
}

void run_forward(Workspace *w, Schedule *s, Pass pass) {
    const Problem *p = w->problem;
    double cost = evaluate(w, s, pass);
    s->tie_break = 0;
    for (int i = 0; i < s->count; i++) {
        int job = s->order[i];
        set_times(p, &s->slots[job], &p->jobs[job], w->times[job].start, w->times[job].finish);
        /* The sooner the crews are done, the more room there is for the next change. */
        if (p->rigid && w->next[job] == NONE) s->tie_break += w->times[job].finish;
    }
    s->tie_break *= 0.1 * p->day_rate / (p->crew_count + p->job_count - p->task_count + 1e-9);
    if (p->has_stand_down) note_stand_downs(w, s);
    if (p->resource_count) cap_at_peaks(w, s);
    if (w->cyclic && !pass.sweeps) w->missed += p->day;
    s->valid = w->missed == 0;
    s->cost = cost + (s->valid ? 0 : p->overrun * (w->missed + 0.05 * p->day));
}
