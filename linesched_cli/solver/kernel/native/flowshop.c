#include "flowshop.h"

#include <math.h>
#include <string.h>

#define REMOVED 4

struct FlowShop {
    Random *random;
    int blocks, stages;
    double *days;        /* by block and stage */
    double *head, *tail; /* by place and stage */
    int *line, *trial, *best, *turns;
    double length, least, heat, work;
};

FlowShop *flow_shop_take(const Problem *p, Arena *arena, Random *random) {
    FlowShop *f;
    if (!TAKE(arena, f, 1)) return NULL;
    size_t cells = (size_t)(p->block_count + 1) * p->type_count;
    *f = (FlowShop){.random = random, .blocks = p->block_count, .stages = p->type_count};
    TAKE(arena, f->days, cells);
    TAKE(arena, f->head, cells);
    TAKE(arena, f->tail, cells);
    TAKE(arena, f->line, f->blocks);
    TAKE(arena, f->trial, f->blocks);
    TAKE(arena, f->best, f->blocks);
    TAKE(arena, f->turns, f->blocks);
    return f;
}

/* Puts a block at its best place among the first `count` of `trial`, and returns the length. Of
 * places equally good it takes the one that leaves the crews least idle. */
static double insert(FlowShop *f, int count, int block) {
    int stages = f->stages, chosen = 0;
    const double *own = f->days + block * stages;
    memset(f->tail + count * stages, 0, stages * sizeof *f->tail);
    for (int place = 0; place < count; place++) {
        const double *days = f->days + f->trial[place] * stages;
        const double *back = f->days + f->trial[count - 1 - place] * stages;
        double *head = f->head + (place + 1) * stages,
               *tail = f->tail + (count - 1 - place) * stages;
        double end = 0, rest = 0;
        for (int early = 0, late = stages - 1; late >= 0; early++, late--) {
            head[early] = end = larger(end, head[early - stages]) + days[early];
            tail[late] = rest = larger(rest, tail[late + stages]) + back[late];
        }
    }
    double least = NEVER, least_sum = NEVER;
    for (int place = 0; place <= count; place++) {
        const double *head = f->head + place * stages, *tail = f->tail + place * stages;
        double end = 0, length = 0, sum = 0;
        for (int stage = 0; stage < stages; stage++) {
            end = larger(end, head[stage]) + own[stage];
            length = larger(length, end + tail[stage]);
            sum += end + tail[stage];
        }
        if (length < least || (length == least && sum < least_sum))
            least = length, least_sum = sum, chosen = place;
    }
    memmove(f->trial + chosen + 1, f->trial + chosen, (count - chosen) * sizeof *f->trial);
    f->trial[chosen] = block;
    f->work += 40 + 2.2 * count * stages;
    return least;
}

static int take_out(FlowShop *f, int count, int place) {
    int block = f->trial[place];
    memmove(f->trial + place, f->trial + place + 1, (count - 1 - place) * sizeof *f->trial);
    return block;
}

/* Moves each block to its best place, until a whole round of them gains nothing. */
static double settle(FlowShop *f, double length, const volatile int32_t *stop) {
    for (int i = 0; i < f->blocks; i++) {
        int other = pick(f->random, i + 1);
        f->turns[i] = f->turns[other];
        f->turns[other] = i;
    }
    for (int turn = 0, fruitless = 0; fruitless < f->blocks && !*stop; turn++, fruitless++) {
        int place = 0;
        while (f->trial[place] != f->turns[turn % f->blocks]) place++;
        double shorter = insert(f, f->blocks - 1, take_out(f, f->blocks, place));
        if (shorter < length * (1 - 1e-12)) fruitless = 0;
        length = shorter;
    }
    return length;
}

static void adopt(FlowShop *f, double length) {
    memcpy(f->line, f->trial, f->blocks * sizeof *f->line);
    if ((f->length = length) < f->least) {
        f->least = length;
        memcpy(f->best, f->trial, f->blocks * sizeof *f->best);
    }
}

void flow_shop_begin(FlowShop *f, Shaper *shaper) {
    const Problem *p = shaper->workspace->problem;
    double all = 0, length = 0, *total = shaper->need;
    f->work = 0;
    for (int block = 0; block < f->blocks; block++) {
        double sum = 0;
        for (int stage = 0; stage < f->stages; stage++) {
            int task = shaper->task_at[p->stages[stage] * f->blocks + block];
            const Pool *pool = task == NONE ? NULL : &p->pools[p->jobs[task].pool];
            double days =
                pool ? shaper->sketch.slots[task].days / (pool->last_crew - pool->first_crew) : 0;
            sum += f->days[block * f->stages + stage] = days;
        }
        int at = block;
        for (; at && total[at - 1] < sum; at--)
            total[at] = total[at - 1], f->turns[at] = f->turns[at - 1];
        total[at] = sum;
        f->turns[at] = block;
        all += sum;
    }
    for (int count = 0; count < f->blocks; count++) length = insert(f, count, f->turns[count]);
    f->heat = 0.04 * all / f->blocks / f->stages;
    f->least = NEVER;
    adopt(f, length);
    shaper->workspace->work += f->work;
}

void flow_shop_improve(FlowShop *f, Shaper *shaper, double work, const volatile int32_t *stop) {
    int removed[REMOVED], count = f->blocks < REMOVED ? f->blocks : REMOVED;
    for (f->work = 0; f->work < work && !*stop;) {
        double length = 0;
        memcpy(f->trial, f->line, f->blocks * sizeof *f->line);
        for (int i = 0; i < count; i++)
            removed[i] = take_out(f, f->blocks - i, pick(f->random, f->blocks - i));
        for (int i = 0; i < count; i++) length = insert(f, f->blocks - count + i, removed[i]);
        length = settle(f, length, stop);
        if (length <= f->length - f->heat * log(fraction(f->random))) adopt(f, length);
    }
    memcpy(shaper->shape.line, f->best, f->blocks * sizeof *f->best);
    shaper->workspace->work += f->work;
}
