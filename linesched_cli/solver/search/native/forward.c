#include "forward.h"

#include <string.h>

static inline double after_arcs(const Bench *bench, const Node *node) {
    const Job *job = bench->job;
    double start = node->release;
    for (const Arc *arc = job->arcs + node->first_in; arc < job->arcs + node->last_in; arc++) {
        double end = bench->end[arc->before];
        start = larger(start, end + arc->lag);
        if (arc->first_piece < arc->last_piece) {
            const Piece *piece = piece_at(job, arc, end);
            start = larger(start, larger(piece->start_from, end + piece->lag));
        }
    }
    /* A rival that is not placed yet still has its end at 0. */
    for (int i = node->first_rival; i < node->last_rival; i++)
        start = larger(start, bench->end[job->rivals[i]]);
    return start;
}

/* Of the crews that are ready by `start`, the one that waited least; else the first to be ready. */
static int readiest_crew(const Bench *bench, int task, double start) {
    const Job *job = bench->job;
    const Pool *pool = &job->pools[job->nodes[task].pool];
    int chosen = pool->first_crew;
    double least = NEVER;
    for (int crew = pool->first_crew; crew < pool->last_crew; crew++) {
        int last = bench->last_of_crew[crew];
        double ready = last == NONE ? 0 : bench->end[last] + journey(job, last, task).days;
        double loss = ready > start ? ready - start : 1e-9 * (start - ready);
        if (loss < least) least = loss, chosen = crew;
    }
    return chosen;
}

/* Sorts the layer that begins at `first` by when its tasks are ready. Returns where it ends. */
static int queue_up(Bench *bench, Schedule *schedule, int first) {
    const Node *nodes = bench->job->nodes;
    int *order = schedule->order, end = first;
    double *ready = bench->spare_key, layer = nodes[order[first]].layer;
    for (; end < schedule->count && nodes[order[end]].layer == layer; end++) {
        int task = order[end], at = end;
        ready[task] = after_arcs(bench, &nodes[task]);
        for (; at > first && ready[order[at - 1]] > ready[task]; at--) order[at] = order[at - 1];
        order[at] = task;
    }
    bench->work += 10.0 * (end - first);
    return end;
}

void run_forward(Bench *bench, Schedule *schedule, int redeal, int queue_from) {
    const Job *job = bench->job;
    double cost = job->constant, missed = 0, last_end = 0;
    for (int crew = 0; crew < job->crew_count; crew++) bench->last_of_crew[crew] = NONE;
    if (job->rival_count) memset(bench->end, 0, job->node_count * sizeof *bench->end);
    for (int i = 0; i < job->node_count; i++) {
        if (i == queue_from && i < job->task_count) queue_from = queue_up(bench, schedule, i);
        int task = schedule->order[i];
        const Node *node = &job->nodes[task];
        double days = schedule->days[task], start = after_arcs(bench, node);
        if (node->pool != NONE) {
            if (schedule->crew[task] == ANY_CREW ||
                (redeal && node->crew == NONE && bench->loose[task]))
                schedule->crew[task] = readiest_crew(bench, task, start);
            int *last = &bench->last_of_crew[schedule->crew[task]];
            if (*last == NONE) {
                cost += job->pools[node->pool].per_crew;
            } else {
                Journey move = journey(job, *last, task);
                double ready = bench->end[*last] + move.days;
                start = larger(start, ready);
                cost += move.cost + job->pools[node->pool].idle_per_day * (start - ready);
            }
            *last = task;
        }
        if (job->has_dates) {
            for (int w = node->first_window; w < node->last_window; w++) {
                if (start + days <= job->windows[w].start + 1e-7) break;
                start = larger(start, job->windows[w].end);
            }
            missed += larger(0, larger(start - node->start_by, start + days - node->end_by) - 1e-7);
        }
        if (node->haste > 0) cost += node->haste / days;
        cost += node->per_day * days;
        last_end = larger(last_end, bench->end[task] = start + days);
        schedule->key[task] = key_at(job, task, start, days);
    }
    for (const Target *target = job->targets; target < job->targets + job->target_count; target++) {
        int is_end = target == job->targets + job->target_count - 1;
        double late = (is_end ? last_end : bench->end[target->gate]) - target->due;
        cost += late * (late > 0 && !target->hard ? target->late_rate : target->early_rate);
        if (target->hard) missed += larger(0, late - 1e-7);
    }
    schedule->sprawl = 0;
    for (int crew = 0; job->rigid && crew < job->crew_count; crew++)
        if (bench->last_of_crew[crew] != NONE)
            schedule->sprawl +=
                0.1 * job->day_rate * bench->end[bench->last_of_crew[crew]] / job->crew_count;
    schedule->valid = missed == 0;
    schedule->cost = cost + (missed ? job->overrun * (missed + 0.05 * job->day) : 0);
    bench->work += 8.0 * job->node_count + 2.0 * (job->arc_count + job->rival_count);
}

static double rough_cost_of_stretch(Bench *bench, const Schedule *schedule) {
    const Job *job = bench->job;
    double cost = 0, delay = 0;
    for (int crew = 0; crew < job->crew_count; crew++) bench->last_of_crew[crew] = NONE;
    for (int i = 0; i < schedule->count; i++) bench->end[schedule->order[i]] = 0;
    for (int i = 0; i < schedule->count; i++) {
        int task = schedule->order[i], crew = schedule->crew[task];
        double start = after_arcs(bench, &job->nodes[task]);
        if (crew != NONE) {
            int last = bench->last_of_crew[crew];
            Journey move = last == NONE ? (Journey){0, 0} : journey(job, last, task);
            if (last != NONE && (bench->loose[last] || bench->loose[task]))
                start = larger(start, bench->end[last] + move.days);
            cost += move.cost;
            bench->last_of_crew[crew] = task;
        }
        if (!bench->loose[task]) {
            delay = larger(delay, start - start_of(job, schedule, task));
            start = start_of(job, schedule, task);
        }
        bench->end[task] = start + schedule->days[task];
    }
    double end = 0;
    for (int crew = 0; crew < job->crew_count; crew++)
        if (bench->last_of_crew[crew] != NONE)
            end = larger(end, bench->end[bench->last_of_crew[crew]]);
    bench->work += 16.0 * schedule->count;
    return cost + job->day_rate * (delay + end);
}

double rough_cost(Bench *bench, const Schedule *schedule) {
    if (schedule->count < bench->job->node_count) return rough_cost_of_stretch(bench, schedule);
    Schedule copy = *schedule;
    copy.key = bench->spare_key;
    run_forward(bench, &copy, 0, NONE);
    return copy.cost;
}
