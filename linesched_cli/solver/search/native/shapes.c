/* The search for a better shape. */
#include <math.h>
#include <string.h>

#include "outline.h"

static void shape_copy(const Job *job, Shape *to, const Shape *from) {
    memcpy(to->line, from->line, job->block_count * sizeof *to->line);
    memcpy(to->run, from->run, job->type_count * sizeof *to->run);
}

/* A place to cut the line: an end, a jump, a block that opens late, or anywhere. */
static int some_cut(Outline *o, const int *line) {
    const Job *job = o->bench->job;
    int blocks = job->block_count, kind = pick(o->dice, 5), at = pick(o->dice, blocks + 1),
        found = 0;
    if (kind == 0) return chance(o->dice, 0.5) ? 0 : blocks;
    for (int i = 1; kind < 4 && i < blocks; i++) {
        int task = o->task_at[o->stages[0] * blocks + line[i]];
        int special = kind == 3 ? task != NONE && job->nodes[task].release > (i - 3) * job->day
                                : abs(line[i] - line[i - 1]) != 1;
        if (special && !pick(o->dice, ++found)) at = i;
    }
    if (kind >= 2) at += pick(o->dice, 7) - 3;
    return at < 0 ? 0 : at > blocks ? blocks : at;
}

static void reverse(int *line, int from, int to) {
    for (to--; from < to; from++, to--) {
        int block = line[from];
        line[from] = line[to];
        line[to] = block;
    }
}

static int change_shape(Outline *o, Shape *shape) {
    const Job *job = o->bench->job;
    int blocks = job->block_count;
    if (job->crew_count > job->pool_count && chance(o->dice, 0.1)) {
        int *run = &shape->run[pick(o->dice, job->type_count)], before = *run;
        *run = chance(o->dice, 0.9) ? pick(o->dice, 6) : pick(o->dice, blocks / 2 + 2);
        return *run != before;
    }
    int a = some_cut(o, shape->line), c = some_cut(o, shape->line);
    int b = chance(o->dice, 0.5) ? some_cut(o, shape->line) : a + pick(o->dice, 13) - 6;
    int low = a < b ? a : b, high = a < b ? b : a, middle = c < low ? low : c > high ? high : c;
    low = c < low ? c : low;
    high = c > high ? c : high;
    if (low < 0 || high > blocks || high - low < 2) return 0;
    /* Two stretches side by side: each may turn round, and they may change places. */
    int ways = 1 + pick(o->dice, 7);
    if (ways & 1) reverse(shape->line, low, middle);
    if (ways & 2) reverse(shape->line, middle, high);
    if (ways & 4) reverse(shape->line, low, high);
    return 1;
}

/* For each block, the place in the line from which access dates no longer hold it up: its own, and
 * those of the neighbours that its space buffers need first. */
static void find_openings(Outline *o) {
    const Job *job = o->bench->job;
    double *held = o->need, work = 0;
    int tasks = 0;
    for (int task = 0; task < job->task_count; task++)
        if (!job->nodes[task].started) work += o->sketch.days[task], tasks++;
    double step = work / job->crew_count / tasks * job->type_count, first = NEVER;
    for (int node = 0; node < job->node_count; node++) held[node] = 0;
    for (int block = 0; block < job->block_count; block++) o->opening[block] = 0;
    for (int task = 0; task < job->task_count; task++)
        if (!job->nodes[task].started) first = smaller(first, job->nodes[task].release);
    for (int stage = 0; stage < job->type_count; stage++)
        for (int block = 0; block < job->block_count; block++) {
            int task = o->task_at[o->stages[stage] * job->block_count + block];
            if (task == NONE) continue;
            const Node *node = &job->nodes[task];
            held[task] = node->release - first;
            for (int in = node->first_in; in < node->last_in; in++)
                held[task] = larger(held[task], held[job->arcs[in].before]);
            o->opening[block] = larger(o->opening[block], held[task] / step);
        }
}

/* From some block to one end, then the rest either way. Blocks that are not open yet are left for
 * later, unless the wait is shorter than a patience that is drawn too. */
static void draw_sweep(Outline *o, Shape *shape) {
    int blocks = o->bench->job->block_count, *line = shape->line, *left = o->row;
    int start = chance(o->dice, 0.15) ? 0 : pick(o->dice, blocks), backward = chance(o->dice, 0.5);
    for (int i = 0; i < blocks; i++) line[i] = (start + i) % blocks;
    for (int i = 0; backward && i < blocks; i++) line[i] = blocks - 1 - line[i];
    if (chance(o->dice, 0.5)) reverse(line, blocks - start, blocks);
    double patience = 10 * fraction(o->dice), lost = 0;
    int placed = 0, waiting = 0, back_soon = chance(o->dice, 0.5);
    for (int i = 0; i < blocks; i++) {
        int block = line[i], ready = back_soon && waiting;
        for (int w = 0; ready && w < waiting; w++) ready = o->opening[left[w]] <= placed + lost;
        for (int w = 0; ready && w < waiting; w++) line[placed++] = left[w];
        if (ready) waiting = 0;
        if (o->opening[block] > placed + patience) {
            left[waiting++] = block;
            continue;
        }
        lost = larger(lost, o->opening[block] - placed);
        line[placed++] = block;
    }
    memcpy(line + placed, left, waiting * sizeof *line);
}

void outline_improve(Outline *o, double work, double hot, int afresh,
                     const volatile int32_t *stop) {
    const Job *job = o->bench->job;
    double until = o->bench->work + work, cost = afresh ? NEVER : sketch_out(o, &o->shape),
           least = cost;
    shape_copy(job, &o->best, &o->shape);
    if (afresh) find_openings(o);
    while (o->bench->work < until && !*stop) {
        double left = (until - o->bench->work) / work;
        int drawing = afresh && left > 0.8;
        shape_copy(job, &o->trial, &o->shape);
        o->bench->work += 100 + 4.0 * job->block_count;
        if (drawing)
            draw_sweep(o, &o->trial);
        else if (!change_shape(o, &o->trial))
            continue;
        double trial = sketch_out(o, &o->trial);
        if (trial > cost - (drawing ? 0 : hot * left * log(fraction(o->dice)))) continue;
        shape_copy(job, &o->shape, &o->trial);
        cost = trial;
        if (cost < least) least = cost, shape_copy(job, &o->best, &o->shape);
    }
    shape_copy(job, &o->shape, &o->best);
}
