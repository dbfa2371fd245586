/* Ties the tasks outside a stretch to their bodies, and lets them go again. */
#include "pricer.h"

static void tie(Pricer *p, const Schedule *schedule, int task, int body) {
    const Job *job = p->bench->job;
    double start = start_of(job, schedule, task), end = start + schedule->days[task];
    Window open = opening(job, schedule, task);
    p->start[task] = (Moment){ticks(p, start), body};
    p->finish[task] = (Moment){ticks(p, end), body};
    p->release[body] = larger(p->release[body], open.start - start);
    p->due[body] =
        smaller(p->due[body], smaller(open.end - end, job->nodes[task].start_by - start));
}

static void list_what_can_part(Pricer *p, const Schedule *schedule) {
    const Job *job = p->bench->job;
    p->arc_count = p->pair_count = 0;
    for (int i = 0; i < job->arc_count; i++) {
        const Arc *arc = &job->arcs[i];
        int from = p->finish[arc->before].vertex;
        if (from == p->start[arc->after].vertex && !(from && arc->first_piece < arc->last_piece))
            continue;
        p->arcs[p->arc_count++] = i;
        p->in_view[arc->before] = p->in_view[arc->after] = 1;
    }
    for (int i = 0; i < job->node_count; i++) {
        int task = schedule->order[i];
        for (int r = job->nodes[task].first_rival; r < job->nodes[task].last_rival; r++) {
            int rival = job->rivals[r];
            if (task > rival || p->start[task].vertex == p->start[rival].vertex) continue;
            p->in_view[p->pairs[p->pair_count++] = task] = 1;
            p->in_view[p->pairs[p->pair_count++] = rival] = 1;
        }
    }
}

/* Keeps in view each crew's first and last task in each body, and drops the rest from the order. */
static void narrow_view(Pricer *p, Schedule *schedule) {
    const Job *job = p->bench->job;
    int *last_of_crew = p->bench->last_of_crew, *before = p->framed_after, count = 0;
    for (int crew = 0; crew < job->crew_count; crew++) last_of_crew[crew] = NONE;
    for (int i = 0; i < job->node_count; i++) {
        int task = schedule->order[i], crew = schedule->crew[task];
        if (crew == NONE) continue;
        int last = before[task] = last_of_crew[crew];
        last_of_crew[crew] = task;
        if (last != NONE && p->finish[last].vertex == p->start[task].vertex) continue;
        if (last != NONE) p->in_view[last] = 1;
        p->in_view[task] = 1;
        before[task] = NONE - 1;
    }
    for (int crew = 0; crew < job->crew_count; crew++)
        if (last_of_crew[crew] != NONE) p->in_view[last_of_crew[crew]] = 1;
    for (int i = 0; i < job->node_count; i++) {
        int task = schedule->order[i], last = schedule->crew[task] == NONE ? NONE : before[task];
        p->welded[task] = last >= 0 && !p->in_view[last];
        if (p->welded[task]) before[task] = before[last];
        if (p->in_view[task])
            schedule->order[count++] = task;
        else
            p->bench->end[task] = 0;
    }
    schedule->count = count;
}

void pricer_frame(Pricer *p, Schedule *schedule, const int *body) {
    Bench *bench = p->bench;
    const Job *job = bench->job;
    p->vertex_count = MOST_BODIES;
    for (int b = 0; b < MOST_BODIES; b++) p->release[b] = -NEVER, p->due[b] = NEVER;
    for (int node = 0; node < job->node_count; node++) {
        int is_task = node < job->task_count;
        bench->loose[node] = !is_task || (body[node] == NONE && !job->nodes[node].started);
        /* Routes and one order of blocks can be checked only with every task in view. */
        p->in_view[node] = !is_task || body[node] == NONE || job->same_order || job->has_routes;
        if (is_task && body[node] != NONE) {
            tie(p, schedule, node, body[node]);
            continue;
        }
        p->start[node] = (Moment){0, p->vertex_count};
        p->vertex_count += is_task;
        p->finish[node] = (Moment){0, p->vertex_count++};
    }
    list_what_can_part(p, schedule);
    narrow_view(p, schedule);
    bench->work += 60.0 * job->node_count;
}

void pricer_unframe(Pricer *p, const Priced *priced, Schedule *whole) {
    const Job *job = p->bench->job;
    for (int node = 0; node < job->node_count; node++) {
        if (p->in_view[node]) {
            whole->key[node] = priced->schedule.key[node];
            whole->days[node] = priced->schedule.days[node];
            whole->crew[node] = priced->schedule.crew[node];
        } else if (!job->nodes[node].started) {
            whole->key[node] += priced->graph.time[p->start[node].vertex] / p->tick;
        }
    }
    sort_by_key(p->bench, whole);
}
