#include "schedule.h"

#include <string.h>

void bench_take(Bench *bench, const Job *job, Arena *arena) {
    bench->job = job;
    TAKE(arena, bench->loose, job->node_count);
    TAKE(arena, bench->stack, job->node_count + job->block_count);
    TAKE(arena, bench->stacked, job->node_count);
    TAKE(arena, bench->spare, job->node_count + job->block_count);
    TAKE(arena, bench->last_of_crew, (size_t)job->crew_count * job->type_count);
    TAKE(arena, bench->links_to, 2 * job->node_count);
    TAKE(arena, bench->waiting, job->block_count);
    TAKE(arena, bench->end, job->node_count);
}

void schedule_take(Schedule *schedule, const Job *job, Arena *arena) {
    TAKE(arena, schedule->key, job->node_count);
    TAKE(arena, schedule->days, job->node_count);
    TAKE(arena, schedule->crew, job->node_count);
    TAKE(arena, schedule->order, job->node_count);
    schedule->cost = NEVER;
}

void schedule_copy(const Job *job, Schedule *to, const Schedule *from) {
    memcpy(to->key, from->key, job->node_count * sizeof *to->key);
    memcpy(to->days, from->days, job->node_count * sizeof *to->days);
    memcpy(to->crew, from->crew, job->node_count * sizeof *to->crew);
    memcpy(to->order, from->order, job->node_count * sizeof *to->order);
    to->cost = from->cost;
    to->valid = from->valid;
}

int mend_keys(Bench *bench, Schedule *schedule, const int *changed, int count, int pull, int roomy) {
    const Job *job = bench->job;
    double *key = schedule->key;
    int size = job->node_count, head = 0, queued = 0, mended = 1;
    for (int i = 0; i < count; i++)
        if (!bench->stacked[changed[i]]) bench->stacked[bench->stack[queued++] = changed[i]] = 1;
    for (; queued; queued--, head = head + 1 == size ? 0 : head + 1) {
        int here = bench->stack[head];
        const Node *node = &job->nodes[here];
        int ins = node->last_in - node->first_in, all = ins + node->last_out - node->first_out;
        bench->stacked[here] = 0;
        bench->work += 6 + 3 * all;
        for (int i = 0; mended && i < all; i++) {
            const Arc *arc =
                &job->arcs[i < ins ? node->first_in + i : job->arcs_out[node->first_out + i - ins]];
            if (key[arc->before] < key[arc->after]) continue;
            double room = 1e-7 * job->day;
            if (roomy) room += (schedule->days[arc->before] + schedule->days[arc->after]) / 2 + arc->lag;
            int moved = pull ? arc->before : arc->after;
            if (!(mended = bench->loose[moved])) break;
            key[moved] = pull ? key[arc->after] - room : key[arc->before] + room;
            if (!bench->stacked[moved]) {
                /* The head's place is free again, so the ring cannot overflow. */
                bench->stacked[bench->stack[(head + queued++) % size] = moved] = 1;
            }
        }
    }
    return mended;
}

static void merge_sort(const double *key, int *nodes, int *spare, int count) {
    if (count < 2) return;
    int half = count / 2;
    merge_sort(key, nodes, spare, half);
    merge_sort(key, nodes + half, spare, count - half);
    if (key[nodes[half - 1]] <= key[nodes[half]]) return;
    memcpy(spare, nodes, half * sizeof *nodes);
    for (int left = 0, right = half, out = 0; left < half; out++) {
        int take_right = right < count && key[nodes[right]] < key[spare[left]];
        nodes[out] = take_right ? nodes[right++] : spare[left++];
    }
}

/* By insertion, which is quickest when little has changed, unless that drags on. */
void sort_by_key(Bench *bench, Schedule *schedule) {
    int count = bench->job->node_count, *order = schedule->order;
    const double *key = schedule->key;
    long shifts = 0;
    for (int i = 1; i < count; i++) {
        int node = order[i], at = i;
        if (key[order[i - 1]] <= key[node]) continue;
        for (; at && key[order[at - 1]] > key[node]; at--) order[at] = order[at - 1];
        order[at] = node;
        if ((shifts += i - at + 6) > 24L * count) {
            merge_sort(key, order, bench->spare, count);
            shifts += 40L * count;
            break;
        }
    }
    bench->work += count + shifts;
}

/* The blocks that no one order can place: those on or behind a cycle of the crews' steps. */
static int blocks_in_cycles(Bench *bench, const int *first_step) {
    int blocks = bench->job->block_count, placed = 0;
    for (int block = 0; block < blocks; block++)
        if (!bench->waiting[block]) bench->stack[placed++] = block;
    for (int i = 0; i < placed; i++)
        for (int at = first_step[bench->stack[i]]; at != NONE; at = bench->links_to[at + 1])
            if (!--bench->waiting[bench->links_to[at]]) bench->stack[placed++] = bench->links_to[at];
    return blocks - placed;
}

int order_breaches(Bench *bench, const Schedule *schedule) {
    const Job *job = bench->job;
    if (!job->same_order && !job->has_routes) return 0;
    int breaches = 0, steps = 0, *first_step = bench->spare;
    for (int i = 0; i < job->crew_count * job->type_count; i++) bench->last_of_crew[i] = NONE;
    for (int block = 0; block < job->block_count; block++)
        first_step[block] = NONE, bench->waiting[block] = 0;
    for (int i = 0; i < job->node_count; i++) {
        int task = schedule->order[i];
        const Node *node = &job->nodes[task];
        if (task >= job->task_count || node->started) continue;
        int *last = &bench->last_of_crew[schedule->crew[task] * job->type_count + node->type];
        if (*last != NONE) {
            const Node *before = &job->nodes[*last];
            breaches += before->route_place > node->route_place;
            bench->links_to[steps] = node->block;
            bench->links_to[steps + 1] = first_step[before->block];
            first_step[before->block] = steps;
            bench->waiting[node->block]++;
            steps += 2;
        }
        *last = task;
    }
    bench->work += 8.0 * job->node_count;
    return breaches + (job->same_order ? blocks_in_cycles(bench, first_step) : 0);
}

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

void run_forward(Bench *bench, Schedule *schedule, int redeal) {
    const Job *job = bench->job;
    double cost = job->constant, missed = 0, last_end = 0;
    for (int crew = 0; crew < job->crew_count; crew++) bench->last_of_crew[crew] = NONE;
    if (job->rival_count) memset(bench->end, 0, job->node_count * sizeof *bench->end);
    for (int i = 0; i < job->node_count; i++) {
        int task = schedule->order[i];
        const Node *node = &job->nodes[task];
        double days = schedule->days[task], start = after_arcs(bench, node);
        if (node->pool != NONE) {
            if (redeal && node->crew == NONE && bench->loose[task])
                schedule->crew[task] = readiest_crew(bench, task, start);
            int *last = &bench->last_of_crew[schedule->crew[task]];
            if (*last == NONE) {
                cost += job->pools[node->pool].per_crew;
            } else {
                Journey move = journey(job, *last, task);
                start = larger(start, bench->end[*last] + move.days);
                cost += move.cost;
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
    schedule->valid = missed == 0;
    schedule->cost = cost + (missed ? job->overrun * (missed + 0.05 * job->day) : 0);
    bench->work += 8.0 * job->node_count + 2.0 * (job->arc_count + job->rival_count);
}
