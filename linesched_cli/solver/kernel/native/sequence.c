/* Reads the sequence from the keys, and counts the rules of order that it breaks. */
#include <math.h>
#include <string.h>

#include "schedule.h"

/* Which way a step between two jobs points, the more strongly the shorter it is. */
static double heading(const Problem *p, int from, int to) {
    if (from == NONE || to == NONE) return 0;
    const Block *a = &p->blocks[p->jobs[from].block], *b = &p->blocks[p->jobs[to].block];
    double along = b->along[0] + b->along[1] - a->along[0] - a->along[1];
    if (along == 0) return 0;
    double gap = larger(a->along[0] - b->along[1], b->along[0] - a->along[1]);
    return (along > 0 ? 1 : -1) / (larger(gap, 0) + 1e-3 * fabs(along));
}

static void follow_travel(Workspace *w, Schedule *s, int steer) {
    const Problem *p = w->problem;
    for (int i = 0; i < s->count; i++) {
        int job = s->order[i];
        Slot *slot = &s->slots[job];
        if (!p->jobs[job].steers || !w->loose[job]) continue;
        double way = heading(p, w->previous[job], job) + 1.01 * heading(p, job, w->next[job]);
        int backward = way ? way < 0 : slot->travels_backward;
        if (steer && backward != slot->travels_backward) slot->backward = (int8_t)backward;
        slot->travels_backward = backward & 1;
    }
    w->work += 10.0 * s->count;
}

void read_sequence(Workspace *w, Schedule *s, int steer, int by_pool) {
    const Problem *p = w->problem;
    for (int crew = 0; crew < p->crew_count; crew++) w->last_of_crew[crew] = NONE;
    for (int i = 0; i < s->count; i++) {
        int job = s->order[i], crew = s->slots[job].crew;
        w->previous[job] = w->next[job] = NONE;
        if (crew == NONE) continue;
        if (by_pool) crew = p->pools[p->jobs[job].pool].first_crew;
        int last = w->previous[job] = w->last_of_crew[crew];
        if (last != NONE) w->next[last] = job;
        w->last_of_crew[crew] = job;
    }
    if (p->has_turns) follow_travel(w, s, steer);
    for (int i = 0; i < p->choice_count; i++) {
        const Choice *choice = &p->choices[i];
        double first = s->slots[choice->first].key, second = s->slots[choice->second].key;
        double share = choice->share[s->slots[choice->first].backward];
        if (share != 0.5 || first == -NEVER) {
            first = time_at_share(p, s, choice->first, share);
            second = time_at_share(p, s, choice->second, 0.5);
        }
        w->ahead[i] = first <= second;
    }
    w->work += 2.0 * (s->count + p->choice_count);
}

void fit_mode(const Problem *p, Schedule *s, int job) {
    const Job *own = &p->jobs[job];
    Slot *slot = &s->slots[job];
    if (slot->crew >= 0 && s->gangs[slot->crew] != NONE) slot->mode = (int16_t)s->gangs[slot->crew];
    const Mode *mode = mode_of(p, s, job);
    double *speed = own->uniform == NONE ? NULL : &s->speeds[own->uniform + slot->mode];
    if (speed && *speed > 0) slot->days = own->quantity / *speed;
    slot->days = clamp(slot->days, mode->shortest, mode->longest);
    if (speed && *speed == 0) *speed = own->quantity / slot->days;
}

/* The blocks that no one order can place: those on or behind a cycle of the crews' steps. */
static int blocks_in_cycles(Workspace *w, const int *first_step) {
    int blocks = w->problem->block_count, placed = 0;
    for (int block = 0; block < blocks; block++)
        if (!w->waiting[block]) w->stack[placed++] = block;
    for (int i = 0; i < placed; i++)
        for (int at = first_step[w->stack[i]]; at != NONE; at = w->steps_to[at + 1])
            if (!--w->waiting[w->steps_to[at]]) w->stack[placed++] = w->steps_to[at];
    return blocks - placed;
}

static int breaches_of_order(Workspace *w, const Schedule *s) {
    const Problem *p = w->problem;
    int breaches = 0, steps = 0, *first_step = w->spare;
    for (int i = 0; i < p->crew_count * p->type_count; i++) w->last_of_crew[i] = NONE;
    for (int block = 0; block < p->block_count; block++)
        first_step[block] = NONE, w->waiting[block] = 0;
    for (int i = 0; i < s->count; i++) {
        int task = s->order[i];
        const Job *job = &p->jobs[task];
        if (job->pool == NONE || job->started) continue;
        int *last = &w->last_of_crew[s->slots[task].crew * p->type_count + job->type];
        if (*last != NONE) {
            const Job *before = &p->jobs[*last];
            w->steps_to[steps] = job->block;
            w->steps_to[steps + 1] = first_step[before->block];
            first_step[before->block] = steps;
            w->waiting[job->block]++;
            steps += 2;
        }
        /* A crew may leave one route for another and come back. */
        int earlier = job->route == NONE ? NONE : *last;
        while (earlier != NONE && p->jobs[earlier].route != job->route) earlier = w->stack[earlier];
        breaches += earlier != NONE && p->jobs[earlier].route_place > job->route_place;
        w->stack[task] = *last;
        *last = task;
    }
    w->work += 8.0 * s->count;
    return breaches + (p->same_order ? blocks_in_cycles(w, first_step) : 0);
}

static int breaches_of_gangs(Workspace *w, const Schedule *s) {
    const Problem *p = w->problem;
    int breaches = 0, *hired = w->spare;
    memset(hired, 0, (size_t)p->quota_count * sizeof *hired);
    for (int crew = 0; crew < p->crew_count; crew++) w->last_of_crew[crew] = NONE;
    for (int i = 0; i < s->count; i++) {
        int task = s->order[i];
        const Job *job = &p->jobs[task];
        const Slot *slot = &s->slots[task];
        breaches += !mode_of(p, s, task)->allowed;
        if (job->uniform != NONE)
            breaches +=
                fabs(slot->days * s->speeds[job->uniform + slot->mode] / job->quantity - 1) > 1e-9;
        if (slot->crew == NONE) continue;
        breaches += s->gangs[slot->crew] != slot->mode;
        int quota = gang_of(p, s, task)->quota;
        if (quota != NONE && w->last_of_crew[slot->crew] == NONE)
            breaches += ++hired[quota] > p->quotas[quota];
        w->last_of_crew[slot->crew] = task;
    }
    w->work += 4.0 * s->count;
    return breaches;
}

int count_breaches(Workspace *w, const Schedule *s) {
    const Problem *p = w->problem;
    return (p->same_order || p->has_routes ? breaches_of_order(w, s) : 0) +
           (p->has_options ? breaches_of_gangs(w, s) : 0);
}
