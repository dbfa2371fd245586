/* The moves that change times, speeds or the peak of a resource. */
#include "evaluate.h"
#include "mover.h"
#include "resources.h"

static int either_way(Mover *m) { return chance(m->random, 0.5) ? 1 : -1; }

static void set_key(Mover *m, int job, double key) {
    m->next->slots[job].key = key;
    m->changed[m->changed_count++] = job;
}

static double middle_of_a_closure(Mover *m, const Job *job) {
    int closure = job->first_closure + pick(m->random, job->last_closure - job->first_closure);
    const Period *closed = &m->workspace->problem->closures[closure];
    return (closed->start + closed->end) / 2;
}

/* Moves a task in time: past other work of its crew or block, or across a closure. */
void nudge(Mover *m) {
    const Problem *p = m->workspace->problem;
    const Slot *slots = m->next->slots;
    int type, place, way = either_way(m);
    if (!some_task(m, 0, &type, &place)) return;
    const int *tasks = tasks_of(m, type);
    const Job *job = &p->jobs[tasks[place]];
    if (m->arm->reach == NEAR || job->first_closure == job->last_closure) {
        double days = (m->arm->reach == FAR ? 4 : 1) * p->day * -log(fraction(m->random));
        set_key(m, tasks[place], slots[tasks[place]].key + way * days);
        return;
    }
    double middle = middle_of_a_closure(m, job);
    int count = m->lineup->count[type], at = 0, crossing = few(m, 1.3);
    while (at < count && slots[tasks[at]].key < middle) at++;
    at -= way > 0;
    for (int i = 0; i < crossing && at >= 0 && at < count; i++, at -= way)
        set_key(m, tasks[at], middle + way * (crossing - i) * 1e-3 * p->day);
}

/* Moves activities: anywhere that their lags allow, or past others, or in exchange for another. */
void shift_activity(Mover *m) {
    const Problem *p = m->workspace->problem;
    const Slot *slots = m->next->slots;
    int job = m->activities[pick(m->random, m->activity_count)];
    const Job *own = &p->jobs[job];
    double key = slots[job].key,
           reach = larger(p->day, slots[job].span) * -log(fraction(m->random));
    if (m->arm->scope == ALL_TYPES) {
        double low = 0, high = slots[m->next->order[m->next->count - 1]].key + p->day;
        for (const Lag *lag = p->lags + own->first_in; lag < p->lags + own->last_in; lag++)
            if (!lag->upper && lag->choice == NONE) low = larger(low, slots[lag->before].key);
        for (int out = own->first_out; out < own->last_out; out++) {
            const Lag *lag = &p->lags[p->lags_out[out]];
            if (!lag->upper && lag->choice == NONE) high = smaller(high, slots[lag->after].key);
        }
        set_key(m, job, low + (high - low) * fraction(m->random));
    } else if (m->arm->scope == OUTER_TYPES) {
        int crosses = own->first_closure < own->last_closure && chance(m->random, 0.3);
        set_key(m, job, (crosses ? middle_of_a_closure(m, own) : key) + 2 * either_way(m) * reach);
    } else {
        int other = job;
        for (int tries = 0; tries < 4; tries++) {
            int drawn = m->activities[pick(m->random, m->activity_count)];
            double apart = fabs(slots[drawn].key - key);
            if (apart > 0 && (other == job || apart < fabs(slots[other].key - key))) other = drawn;
        }
        if (other == job) return;
        set_key(m, job, slots[other].key);
        set_key(m, other, key);
    }
    m->forward = chance(m->random, 0.3);
}

/* Slides the tasks of some work types along their clocks, so that others run across a season's
 * edge or a stop. From near, only those around one time. */
void slip(Mover *m) {
    const Problem *p = m->workspace->problem;
    int first, last, type, place;
    if (!some_task(m, 0, &type, &place)) return;
    choose_types(m, &first, &last);
    double work = either_way(m) * p->day * pow(10, 0.3 - 2 * fraction(m->random));
    double middle = m->next->slots[tasks_of(m, type)[place]].key;
    double reach = m->arm->reach == FAR ? NEVER : p->day * any_size(m, 20);
    for (type = first; type <= last; type++)
        for (int i = 0; i < m->lineup->count[type]; i++) {
            int task = tasks_of(m, type)[i];
            Slot *slot = &m->next->slots[task];
            if (fabs(slot->key - middle) > reach) continue;
            const Clock *clock = clock_at(p, p->jobs[task].clock);
            double start = start_of(p, m->next, task), from = work_at(clock, start) + work;
            double to = work_at(clock, start + slot->span) + work;
            set_times(p, slot, &p->jobs[task], time_of(clock, from, LEFT),
                      time_of(clock, to, REACHED));
            m->changed[m->changed_count++] = task;
        }
    m->workspace->work += 60.0 * m->changed_count;
}

/* Days a little off the present ones let jobs fall on other sides of their dates, or side by side
 * within a resource's cap. */
void hurry(Mover *m) {
    const Problem *p = m->workspace->problem;
    double factor = 0.8 + (p->has_rates ? 0.5 : 0.3) * fraction(m->random);
    for (int job = 0; job < p->job_count; job++) {
        if (!m->workspace->loose[job] || p->jobs[job].uniform != NONE) continue;
        m->next->slots[job].days *= factor;
        fit_mode(p, m->next, job);
    }
    m->forward = m->altered = 1;
}

void change_speed(Mover *m) {
    const Problem *p = m->workspace->problem;
    int group = pick(m->random, p->speed_count);
    double speed =
        m->next->speeds[group] * exp((fraction(m->random) - 0.5) * pow(0.02, fraction(m->random)));
    for (int pass = 0; pass < 2; pass++)
        for (int task = 0; task < p->task_count; task++) {
            const Job *job = &p->jobs[task];
            if (job->uniform == NONE || job->uniform + m->next->slots[task].mode != group) continue;
            const Mode *mode = mode_of(p, m->next, task);
            if (pass) fit_mode(p, m->next, task), m->altered = 1;
            speed = clamp(speed, job->quantity / mode->longest, job->quantity / mode->shortest);
            m->next->speeds[group] = pass ? m->next->speeds[group] : speed;
        }
}

/* Lets one more job run beside the others, or one fewer. */
void change_peak(Mover *m) {
    const Problem *p = m->workspace->problem;
    for (int tries = 0; tries < 50; tries++) {
        int job = pick(m->random, p->job_count);
        const Mode *mode = mode_of(p, m->next, job);
        if (mode->first_demand == mode->last_demand) continue;
        const Demand *demand = &p->demands[mode->first_demand +
                                           pick(m->random, mode->last_demand - mode->first_demand)];
        const Resource *resource = &p->resources[demand->resource];
        if (!resource->cost_per_peak) continue;
        double step = amount_at(demand, m->next->slots[job].days),
               *cap = &m->next->caps[demand->resource];
        if (demand->rate || chance(m->random, 0.3)) step *= pow(0.02, fraction(m->random));
        *cap = clamp(*cap + either_way(m) * step, 0, resource->limit);
        m->forward = !demand->rate || chance(m->random, 0.5);
        m->altered = 1;
        return;
    }
}
