#include "resources.h"

#include <string.h>

#define OVER (1 + 1e-9) /* an amount passes a cap if it is more than this times as much */

void clear_uses(Workspace *w) {
    w->step_count = 1;
    w->step_times[0] = -NEVER;
    w->step_times[1] = NEVER;
    memset(w->step_uses, 0, (size_t)w->problem->resource_count * sizeof *w->step_uses);
    for (int r = 0; r < w->problem->resource_count; r++) w->peaks[r] = 0;
}

static inline int step_at(const Workspace *w, double time) {
    int step = 0;
    for (int left = w->step_count; left > 1; left -= left / 2)
        step += w->step_times[step + left / 2] <= time + EDGE ? left / 2 : 0;
    return step;
}

double first_room(Workspace *w, const Schedule *s, int job, double start, double span) {
    const Problem *p = w->problem;
    const Mode *mode = mode_of(p, s, job);
    int first = step_at(w, start), step = first;
    for (; w->step_times[step] < start + span - EDGE; step++) {
        const double *uses = w->step_uses + step * p->resource_count;
        for (int d = mode->first_demand; d < mode->last_demand; d++) {
            int r = p->demands[d].resource;
            double sum = uses[r] + amount_at(&p->demands[d], s->slots[job].days);
            if (sum > s->caps[r] * OVER && uses[r] > 0) {
                start = w->step_times[step + 1];
                break;
            }
        }
    }
    w->work += 15 + 4.0 * (step - first);
    return start;
}

/* The step that begins at `time`, from `step` on; it is made if there is none. */
static int split_at(Workspace *w, int step, double time) {
    size_t width = (size_t)w->problem->resource_count;
    while (w->step_times[step + 1] <= time + EDGE) step++;
    if (w->step_times[step] >= time - EDGE) return step;
    size_t after = (size_t)(w->step_count++ - step);
    double *times = w->step_times + step + 1, *uses = w->step_uses + (size_t)step * width;
    memmove(times + 1, times, after * sizeof *times);
    memmove(uses + width, uses, after * width * sizeof *uses);
    *times = time;
    w->work += 15 + 0.2 * (double)(after * width);
    return step + 1;
}

void book(Workspace *w, const Schedule *s, int job, double start, double finish) {
    const Problem *p = w->problem;
    const Mode *mode = mode_of(p, s, job);
    if (mode->first_demand == mode->last_demand || finish <= start) return;
    int first = split_at(w, step_at(w, start), start), last = split_at(w, first, finish);
    for (int d = mode->first_demand; d < mode->last_demand; d++) {
        int r = p->demands[d].resource;
        double amount = amount_at(&p->demands[d], s->slots[job].days);
        for (int step = first; step < last; step++)
            w->peaks[r] = larger(w->peaks[r], w->step_uses[step * p->resource_count + r] += amount);
    }
}

double measure_peaks(Workspace *w, const Schedule *s, double hair) {
    const Problem *p = w->problem;
    double excess = 0;
    if (!p->resource_count) return 0;
    clear_uses(w);
    for (int i = 0; i < s->count; i++)
        book(w, s, s->order[i], w->times[s->order[i]].start, w->times[s->order[i]].finish - hair);
    for (int i = 0; i < s->count; i++) {
        int job = s->order[i];
        const Mode *mode = mode_of(p, s, job);
        for (int d = mode->first_demand; d < mode->last_demand && !p->jobs[job].started; d++) {
            int r = p->demands[d].resource;
            if (w->peaks[r] <= p->resources[r].limit * OVER) continue;
            double use = w->step_uses[step_at(w, w->times[job].start) * p->resource_count + r];
            excess = larger(excess, use / larger(p->resources[r].limit, 1e-9) - OVER);
        }
    }
    return excess;
}

void cap_at_peaks(const Workspace *w, Schedule *s) {
    for (int r = 0; r < w->problem->resource_count; r++) {
        const Resource *resource = &w->problem->resources[r];
        double peak = larger(w->peaks[r], resource->least_peak);
        s->caps[r] = smaller(resource->limit, resource->cost_per_peak ? peak : NEVER);
    }
}

static const Demand *demand_for(const Problem *p, const Schedule *s, int job, int resource) {
    const Mode *mode = mode_of(p, s, job);
    for (int d = mode->first_demand; d < mode->last_demand; d++)
        if (p->demands[d].resource == resource) return &p->demands[d];
    return NULL;
}

static double finish_of(const Problem *p, const Schedule *s, int job) {
    return start_of(p, s, job) + s->slots[job].span;
}

/* Gives each job whose use follows its speed an equal part of the least room that it meets. */
static void share_room(Workspace *w, const Schedule *s, const int *users, int count, int resource,
                       int squeeze) {
    const Problem *p = w->problem;
    double *room = w->spare_times;
    int *active = w->stack, live = 0;
    for (int i = 0; i < count; i++) {
        if (!demand_for(p, s, users[i], resource)) continue;
        double use = 0, start = start_of(p, s, users[i]);
        int kept = 0, sharers = 0;
        room[active[live++] = users[i]] = NEVER;
        for (int a = 0; a < live; a++) {
            if (a < live - 1 && finish_of(p, s, active[a]) <= start + 1e-4) continue;
            const Demand *demand = demand_for(p, s, active[kept++] = active[a], resource);
            use += amount_at(demand, s->slots[active[a]].days);
            sharers += demand->rate > 0;
        }
        live = kept;
        for (int a = 0; sharers && a < live; a++)
            room[active[a]] = smaller(room[active[a]], (s->caps[resource] - use) / sharers);
    }
    for (int i = 0; i < count; i++) {
        int job = users[i];
        const Demand *demand = demand_for(p, s, job, resource);
        if (!demand || !demand->rate) continue;
        double allowed =
            demand->rate / s->slots[job].days + (squeeze || room[job] > 0 ? room[job] : 0);
        allowed = smaller(allowed, s->caps[resource] - demand->amount);
        w->fewest_days[job] =
            larger(w->fewest_days[job], allowed > 0 ? demand->rate / allowed : NEVER);
    }
}

static double take(Workspace *w, Lot *lot, int resource, int job, double need) {
    double taken = smaller(need, lot->amount);
    if (taken <= 0) return need;
    lot->amount -= taken;
    if (lot->holder != NONE && w->handover_count < 2 * w->problem->demand_count) {
        w->handovers[w->handover_count] =
            (Handover){resource, lot->holder, job, w->first_handover[job]};
        w->first_handover[job] = w->handover_count++;
    }
    return need - taken;
}

/* A job takes from its crew's last job, which costs nothing, and then from whoever ends first. */
static int pass_on(Workspace *w, const Schedule *s, const int *users, int count, int resource) {
    const Problem *p = w->problem;
    double hair = s->caps[resource] * (OVER - 1) / 4;
    Lot *lots = w->lots;
    int held = 1, enough = 1;
    lots[0] = (Lot){-NEVER, s->caps[resource], NONE};
    for (int i = 0; i < count; i++) {
        int job = users[i], kept = 1;
        const Demand *demand = demand_for(p, s, job, resource);
        if (!demand) continue;
        double amount = amount_at(demand, w->fewest_days[job]), need = amount;
        if (p->jobs[job].started) lots[0].amount -= amount, need = 0;
        /* Started work may hold more than the cap. What ends first then frees nothing. */
        for (int at = 1; need && lots[0].amount < 0 && at < held; at++)
            lots[0].amount = -take(w, &lots[at], resource, job, -lots[0].amount);
        for (int at = 1; at < held; at++)
            if (lots[at].holder == w->previous[job]) need = take(w, &lots[at], resource, job, need);
        for (int at = 0; at < held && need > hair; at++)
            need = take(w, &lots[at], resource, job, need);
        enough &= need <= 4 * hair;
        for (int at = 1; at < held; at++)
            if (lots[at].amount > 0) lots[kept++] = lots[at];
        Lot lot = {finish_of(p, s, job), amount - need, job};
        for (held = kept + 1; kept > 1 && lots[kept - 1].free_from > lot.free_from; kept--)
            lots[kept] = lots[kept - 1];
        lots[kept] = lot;
        w->work += 20 + 4.0 * held;
    }
    return enough;
}

int hand_over(Workspace *w, const Schedule *s, int share_out, int squeeze) {
    const Problem *p = w->problem;
    int count = 0, enough = 1, *users = w->spare;
    w->handover_count = 0;
    for (int i = 0; p->resource_count && i < s->count; i++) {
        int job = s->order[i], at = count;
        const Mode *mode = mode_of(p, s, job);
        w->first_handover[job] = NONE;
        w->fewest_days[job] =
            share_out && p->jobs[job].uniform == NONE ? mode->shortest : s->slots[job].days;
        if (mode->first_demand == mode->last_demand || s->slots[job].days <= 0) continue;
        double start = start_of(p, s, job);
        for (; at && !p->jobs[users[at - 1]].started && start_of(p, s, users[at - 1]) > start; at--)
            users[at] = users[at - 1];
        users[at] = job;
        count++;
    }
    for (int r = 0; share_out && p->has_rates && r < p->resource_count; r++)
        share_room(w, s, users, count, r, squeeze);
    for (int i = 0; i < count; i++) {
        int job = users[i];
        double most =
            p->jobs[job].uniform == NONE ? mode_of(p, s, job)->longest : s->slots[job].days;
        w->fewest_days[job] = smaller(w->fewest_days[job], most);
    }
    for (int r = 0; r < p->resource_count; r++) enough &= pass_on(w, s, users, count, r);
    return enough;
}
