/* The search for a better shape. */
#include "shapes.h"

#include <math.h>
#include <string.h>

#define LONG_LINE 100
#define PLACES_A_JUMP 0.7

static void shape_copy(const Problem *p, Shape *to, const Shape *from) {
    memcpy(to->line, from->line, p->block_count * sizeof *to->line);
    memcpy(to->run, from->run, p->type_count * sizeof *to->run);
    to->interleaved = from->interleaved;
}

/* A place to cut the line: an end, a jump, a block that opens late, or anywhere. */
static int some_cut(Shaper *shaper, const int *line) {
    const Problem *p = shaper->workspace->problem;
    int blocks = p->block_count, kind = pick(shaper->random, 5),
        at = pick(shaper->random, blocks + 1), found = 0;
    if (kind == 0) return chance(shaper->random, 0.5) ? 0 : blocks;
    for (int i = 1; kind < 4 && i < blocks; i++) {
        int task = shaper->task_at[p->stages[0] * blocks + line[i]];
        int special = kind == 3 ? task != NONE && p->jobs[task].release > (i - 3) * p->day
                                : abs(line[i] - line[i - 1]) != 1;
        if (special && !pick(shaper->random, ++found)) at = i;
    }
    if (kind >= 2) at += pick(shaper->random, 7) - 3;
    return at < 0 ? 0 : at > blocks ? blocks : at;
}

static void reverse(int *line, int from, int to) {
    for (to--; from < to; from++, to--) {
        int block = line[from];
        line[from] = line[to];
        line[to] = block;
    }
}

static int change_shape(Shaper *shaper, Shape *shape) {
    const Problem *p = shaper->workspace->problem;
    int blocks = p->block_count;
    if (p->crew_count > p->pool_count && chance(shaper->random, 0.1)) {
        int *run = &shape->run[pick(shaper->random, p->type_count)], before = *run;
        *run = chance(shaper->random, 0.9) ? pick(shaper->random, 6)
                                           : pick(shaper->random, blocks / 2 + 2);
        return *run != before;
    }
    if ((p->has_shared_pools || p->choice_count || p->resource_count) &&
        chance(shaper->random, 0.02))
        return shape->interleaved = !shape->interleaved, 1;
    int a = some_cut(shaper, shape->line), c = some_cut(shaper, shape->line);
    int b = chance(shaper->random, 0.5) ? some_cut(shaper, shape->line)
                                        : a + pick(shaper->random, 13) - 6;
    int low = a < b ? a : b, high = a < b ? b : a, middle = c < low ? low : c > high ? high : c;
    low = c < low ? c : low;
    high = c > high ? c : high;
    if (low < 0 || high > blocks || high - low < 2) return 0;
    /* Two stretches side by side: each may turn round, and they may change places. */
    int ways = 1 + pick(shaper->random, 7);
    if (ways & 1) reverse(shape->line, low, middle);
    if (ways & 2) reverse(shape->line, middle, high);
    if (ways & 4) reverse(shape->line, low, high);
    return 1;
}

/* For each block, the place in the line from which access dates no longer hold it up: its own, and
 * those of the neighbours that its space buffers need first. */
static void find_openings(Shaper *shaper) {
    const Problem *p = shaper->workspace->problem;
    double *held = shaper->need, work = 0;
    int tasks = 0;
    for (int task = 0; task < p->task_count; task++)
        if (!p->jobs[task].started) work += shaper->sketch.slots[task].days, tasks++;
    double step = work / p->crew_count / tasks * p->type_count, first = NEVER;
    for (int job = 0; job < p->job_count; job++) held[job] = 0;
    for (int block = 0; block < p->block_count; block++) shaper->opening[block] = 0;
    for (int task = 0; task < p->task_count; task++)
        if (!p->jobs[task].started) first = smaller(first, p->jobs[task].release);
    for (int stage = 0; stage < p->type_count; stage++)
        for (int block = 0; block < p->block_count; block++) {
            int task = shaper->task_at[p->stages[stage] * p->block_count + block];
            if (task == NONE) continue;
            const Job *job = &p->jobs[task];
            held[task] = job->release - first;
            for (int in = job->first_in; in < job->last_in; in++)
                if (p->lags[in].leads) held[task] = larger(held[task], held[p->lags[in].before]);
            shaper->opening[block] = larger(shaper->opening[block], held[task] / step);
        }
}

/* From some block to one end, then the rest either way. Blocks that are not open yet are left for
 * later, unless the wait is shorter than a patience that is drawn too. */
static void draw_sweep(Shaper *shaper, Shape *shape) {
    int blocks = shaper->workspace->problem->block_count, *line = shape->line, *left = shaper->row;
    int start = chance(shaper->random, 0.15) ? 0 : pick(shaper->random, blocks),
        backward = chance(shaper->random, 0.5);
    for (int i = 0; i < blocks; i++) line[i] = (start + i) % blocks;
    for (int i = 0; backward && i < blocks; i++) line[i] = blocks - 1 - line[i];
    if (chance(shaper->random, 0.5)) reverse(line, blocks - start, blocks);
    double patience = 10 * fraction(shaper->random), lost = 0;
    int placed = 0, waiting = 0, back_soon = chance(shaper->random, 0.5);
    for (int i = 0; i < blocks; i++) {
        int block = line[i], ready = back_soon && waiting;
        for (int w = 0; ready && w < waiting; w++)
            ready = shaper->opening[left[w]] <= placed + lost;
        for (int w = 0; ready && w < waiting; w++) line[placed++] = left[w];
        if (ready) waiting = 0;
        if (shaper->opening[block] > placed + patience) {
            left[waiting++] = block;
            continue;
        }
        lost = larger(lost, shaper->opening[block] - placed);
        line[placed++] = block;
    }
    memcpy(line + placed, left, waiting * sizeof *line);
}

/* What a line loses to blocks that open late and to jumps, in places. It takes no forward pass. */
static double rough_loss(const Shaper *shaper, const int *line) {
    double waited = 0, jumps = 0;
    for (int i = 0; i < shaper->workspace->problem->block_count; i++) {
        waited = larger(waited, shaper->opening[line[i]] - i);
        jumps += i && abs(line[i] - line[i - 1]) != 1;
    }
    return waited + PLACES_A_JUMP * jumps;
}

/* On a long line there is time for few forward passes, so a plain loss seldom gets one. */
static int is_worth_a_pass(Shaper *shaper) {
    if (shaper->workspace->problem->block_count < LONG_LINE) return 1;
    double loss = rough_loss(shaper, shaper->trial.line) - rough_loss(shaper, shaper->shape.line);
    return chance(shaper->random, 0.01 + exp(-2 * larger(loss, 0)));
}

void shaper_improve(Shaper *shaper, double work, double hot, int afresh,
                    const volatile int32_t *stop) {
    const Problem *p = shaper->workspace->problem;
    double until = shaper->workspace->work + work,
           cost = afresh ? NEVER : sketch_out(shaper, &shaper->shape), least = cost;
    shape_copy(p, &shaper->best, &shaper->shape);
    find_openings(shaper);
    while (shaper->workspace->work < until && !*stop) {
        double left = (until - shaper->workspace->work) / work;
        int drawing = afresh && left > 0.8;
        shape_copy(p, &shaper->trial, &shaper->shape);
        shaper->workspace->work += 100 + 7.0 * p->block_count;
        if (drawing)
            draw_sweep(shaper, &shaper->trial);
        else if (!change_shape(shaper, &shaper->trial))
            continue;
        if (cost < NEVER && !is_worth_a_pass(shaper)) continue;
        double trial = sketch_out(shaper, &shaper->trial);
        if (trial > cost - (drawing ? 0 : hot * left * log(fraction(shaper->random)))) continue;
        shape_copy(p, &shaper->shape, &shaper->trial);
        cost = trial;
        if (cost < least) least = cost, shape_copy(p, &shaper->best, &shaper->shape);
    }
    shape_copy(p, &shaper->shape, &shaper->best);
}
