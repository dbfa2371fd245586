#include "schedule.h"

#include <math.h>
#include <string.h>

void bench_take(Bench *bench, const Job *job, Arena *arena) {
    bench->job = job;
    TAKE(arena, bench->loose, job->node_count);
    TAKE(arena, bench->stack, job->node_count + job->block_count);
    TAKE(arena, bench->stacked, job->node_count);
    TAKE(arena, bench->spare, job->node_count + job->block_count + job->crew_count);
    TAKE(arena, bench->last_of_crew, (size_t)job->crew_count * job->type_count);
    TAKE(arena, bench->links_to, 2 * job->node_count);
    TAKE(arena, bench->waiting, job->block_count);
    TAKE(arena, bench->end, job->node_count);
    TAKE(arena, bench->spare_key, job->node_count);
}

void schedule_take(Schedule *schedule, const Job *job, Arena *arena) {
    TAKE(arena, schedule->key, job->node_count);
    TAKE(arena, schedule->days, job->node_count);
    TAKE(arena, schedule->crew, job->node_count);
    TAKE(arena, schedule->order, job->node_count);
    schedule->count = job->node_count;
    schedule->cost = NEVER;
}

void schedule_copy(const Job *job, Schedule *to, const Schedule *from) {
    if (from->count == job->node_count) {
        memcpy(to->key, from->key, from->count * sizeof *to->key);
        memcpy(to->days, from->days, from->count * sizeof *to->days);
        memcpy(to->crew, from->crew, from->count * sizeof *to->crew);
    } else {
        for (const int *node = from->order; node < from->order + from->count; node++) {
            to->key[*node] = from->key[*node];
            to->days[*node] = from->days[*node];
            to->crew[*node] = from->crew[*node];
        }
    }
    memcpy(to->order, from->order, from->count * sizeof *to->order);
    to->count = from->count;
    to->cost = from->cost;
    to->sprawl = from->sprawl;
    to->valid = from->valid;
}

int mend_keys(Bench *bench, Schedule *schedule, const int *changed, int count, int pull,
              int roomy) {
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
            double room = 1e-7 * job->day + 1e-12 * fabs(key[pull ? arc->after : arc->before]);
            if (roomy)
                room += (schedule->days[arc->before] + schedule->days[arc->after]) / 2 + arc->lag;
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
    int count = schedule->count, *order = schedule->order;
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
            if (!--bench->waiting[bench->links_to[at]])
                bench->stack[placed++] = bench->links_to[at];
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

static inline uint64_t mixed(uint64_t a, uint64_t b) {
    uint64_t x = ((a << 32) + b + 1) * 0x9E3779B97F4A7C15ULL;
    return (x ^ (x >> 29)) * 0xBF58476D1CE4E5B9ULL ^ (x >> 40);
}

uint64_t fingerprint(Bench *bench, const Schedule *schedule) {
    const Job *job = bench->job;
    uint64_t print = 0, nodes = job->node_count;
    for (int crew = 0; crew < job->crew_count; crew++) bench->last_of_crew[crew] = NONE;
    for (int i = 0; i < schedule->count; i++) {
        int task = schedule->order[i], crew = schedule->crew[task];
        const Node *node = &job->nodes[task];
        double key = schedule->key[task];
        if (crew == NONE) continue;
        print += mixed(task, bench->last_of_crew[crew] + 1);
        bench->last_of_crew[crew] = task;
        for (int r = node->first_rival; r < node->last_rival; r++)
            if (key < schedule->key[job->rivals[r]]) print += mixed(nodes, r);
        if (node->uniform != NONE)
            print += mixed(nodes + 1 + task, schedule->days[task] / job->day * 1e7);
        if (!job->has_dates) continue;
        for (int w = node->first_window; w < node->last_window; w++)
            if (2 * key > job->windows[w].start + job->windows[w].end) print += mixed(3 * nodes, w);
        for (int out = node->first_out; out < node->last_out; out++) {
            const Arc *arc = &job->arcs[job->arcs_out[out]];
            if (arc->first_piece == arc->last_piece) continue;
            double end = start_of(job, schedule, task) + schedule->days[task];
            print += mixed(4 * nodes + task, piece_at(job, arc, end) - job->pieces);
        }
    }
    bench->work += 5.0 * schedule->count;
    return print;
}
