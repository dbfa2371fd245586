/* The moves that change crews, times or uniform speeds. */
#include "mover.h"

/* A loose task, as its work type and its place there. Returns 0 if the draw found none. */
static int some_task(Mover *m, int needs_crews, int *type, int *place) {
    const Job *job = m->bench->job;
    for (int tries = 0; tries < 20; tries++) {
        *type = pick(m->dice, job->type_count);
        if (!m->roster->count[*type]) continue;
        *place = some_place(m, m->roster->count[*type]);
        const Pool *pool = &job->pools[job->nodes[tasks_of(m, *type)[*place]].pool];
        if (!needs_crews || pool->last_crew - pool->first_crew > 1) return 1;
    }
    return 0;
}

void change_crews(Mover *m) {
    const Job *job = m->bench->job;
    int type, place, kind = m->arm->kind, *crew = m->next->crew;
    if (!some_task(m, 1, &type, &place)) return;
    const int *tasks = tasks_of(m, type);
    const Pool *pool = &job->pools[job->nodes[tasks[place]].pool];
    int count = m->roster->count[type], crews = pool->last_crew - pool->first_crew;
    int one = crew[tasks[place]];
    int other = pool->first_crew + (one - pool->first_crew + 1 + pick(m->dice, crews - 1)) % crews;
    if (kind == RECREW) {
        /* Now and then all the rest, which frees a crew. */
        int left = chance(m->dice, 0.05) ? count : few(m, 1.5);
        for (int i = left == count && chance(m->dice, 0.5) ? 0 : place; left && i < count; i++)
            if (crew[tasks[i]] == one) give_crew(m, tasks[i], other), left--;
    } else if (kind == DEAL_RUNS) {
        int whole = chance(m->dice, 0.3), run = few(m, 2.2), end = place + 1 + any_size(m, count);
        for (int i = whole ? 0 : place; i < count && (whole || i < end); i++)
            give_crew(m, tasks[i],
                      pool->first_crew + (other + (i + count * run - place) / run) % crews);
        m->forward = chance(m->dice, 0.5);
    } else {
        /* A tail swap, followed by another a little later, trades a stretch. */
        int end = kind == SWAP_TAILS ? count : place + 1 + few(m, 1.7);
        int turns = kind == SWAP_TAILS && chance(m->dice, 0.5);
        for (int i = place + turns; i < count && i < end; i++)
            if (crew[tasks[i]] == one || crew[tasks[i]] == other)
                give_crew(m, tasks[i], one ^ other ^ crew[tasks[i]]);
        if (turns && place) give_crew(m, tasks[place - 1], one ^ other ^ crew[tasks[place - 1]]);
    }
}

/* Moves a task in time: past other work of its crew or block, or across a closure. */
void nudge(Mover *m) {
    const Job *job = m->bench->job;
    int type, place, way = chance(m->dice, 0.5) ? 1 : -1;
    if (!some_task(m, 0, &type, &place)) return;
    const int *tasks = tasks_of(m, type);
    const Node *node = &job->nodes[tasks[place]];
    double *key = m->next->key, reach = m->arm->reach == FAR ? 4 : 1;
    if (m->arm->reach == NEAR || node->first_window == node->last_window) {
        key[tasks[place]] -= way * reach * job->day * log(fraction(m->dice));
        m->changed[m->changed_count++] = tasks[place];
        return;
    }
    const Window *closed =
        &job->windows[node->first_window + pick(m->dice, node->last_window - node->first_window)];
    double middle = (closed->start + closed->end) / 2;
    int count = m->roster->count[type], at = 0, crossing = few(m, 1.3);
    while (at < count && key[tasks[at]] < middle) at++;
    at -= way > 0;
    for (int i = 0; i < crossing && at >= 0 && at < count; i++, at -= way) {
        key[tasks[at]] = middle + way * (crossing - i) * 1e-3 * job->day;
        m->changed[m->changed_count++] = tasks[at];
    }
}

static void stretch_task(Mover *m, int task, double factor) {
    const Node *node = &m->bench->job->nodes[task];
    m->next->days[task] =
        larger(node->shortest, smaller(node->longest, m->next->days[task] * factor));
}

void change_speed(Mover *m) {
    const Job *job = m->bench->job;
    int group = pick(m->dice, job->uniform_count);
    double factor = exp((fraction(m->dice) - 0.5) * pow(0.02, fraction(m->dice)));
    for (int task = 0; task < job->task_count; task++)
        if (job->nodes[task].uniform == group) stretch_task(m, task, factor);
}

/* Durations a little off the present ones let tasks fall on other sides of their dates. */
void hurry(Mover *m) {
    const Job *job = m->bench->job;
    double factor = 0.8 + 0.3 * fraction(m->dice);
    for (int task = 0; task < job->task_count; task++)
        if (m->bench->loose[task] && job->nodes[task].uniform == NONE)
            stretch_task(m, task, factor);
}
