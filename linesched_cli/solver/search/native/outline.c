#include "outline.h"

#include <math.h>
#include <string.h>

#include "forward.h"

static void shape_take(Shape *shape, const Job *job, Arena *arena) {
    TAKE(arena, shape->line, job->block_count);
    TAKE(arena, shape->run, job->type_count);
}

void outline_take(Outline *o, Bench *bench, Arena *arena, Dice *dice) {
    const Job *job = bench->job;
    size_t cells = (size_t)job->type_count * job->block_count;
    o->bench = bench;
    o->dice = dice;
    shape_take(&o->shape, job, arena);
    shape_take(&o->trial, job, arena);
    shape_take(&o->best, job, arena);
    schedule_take(&o->sketch, job, arena);
    TAKE(arena, o->stages, job->type_count);
    TAKE(arena, o->task_at, cells);
    TAKE(arena, o->rank, job->block_count + job->type_count);
    TAKE(arena, o->opening, job->block_count);
    TAKE(arena, o->row, job->block_count);
    TAKE(arena, o->need, job->node_count + job->block_count);
    if (arena->failed) return;
    for (size_t cell = 0; cell < cells; cell++) o->task_at[cell] = NONE;
    for (int task = 0; task < job->task_count; task++)
        if (!job->nodes[task].started)
            o->task_at[job->nodes[task].type * job->block_count + job->nodes[task].block] = task;
}

/* Lists a work type's tasks in `row`, and gives the days that they take and the crews they have. */
static int list_work(Outline *o, const Schedule *schedule, int type, double *days, int *crews) {
    const Job *job = o->bench->job;
    int count = 0, *has_work = o->bench->last_of_crew;
    *days = *crews = 0;
    memset(has_work, 0, job->crew_count * sizeof *has_work);
    for (int block = 0; block < job->block_count; block++) {
        int task = o->task_at[type * job->block_count + block];
        if (task == NONE) continue;
        *days += schedule->days[o->row[count++] = task];
        *crews += !has_work[schedule->crew[task]]++;
    }
    return count;
}

/* The days of work for each crew, on average over the work types. */
static double common_pace(Outline *o, const Schedule *schedule) {
    double sum = 0, days;
    int types = 0, crews;
    for (int type = 0; type < o->bench->job->type_count; type++)
        if (list_work(o, schedule, type, &days, &crews)) sum += days / crews, types++;
    return sum / larger(types, 1);
}

/* One price for a day on all of a work type's tasks, such that each crew works for `pace` days, or
 * at a pace of 0 for as long as it does now. */
static void set_pace(Outline *o, const Schedule *schedule, int type, double pace, double likeness) {
    const Job *job = o->bench->job;
    double total, sum = 0, low = 1e-9, high = 1e9, *days = o->sketch.days;
    int crews, count = list_work(o, schedule, type, &total, &crews);
    if (pace) total = pace * crews;
    for (int step = 0; step < 25 && count; step++) {
        double rate = sqrt(low * high);
        sum = 0;
        for (int i = 0; i < count; i++) {
            const Node *node = &job->nodes[o->row[i]];
            double free = sqrt(node->haste / (rate * job->day_rate));
            if (node->uniform != NONE || !node->haste) free = schedule->days[o->row[i]];
            sum += days[o->row[i]] = larger(node->shortest, smaller(node->longest, free));
        }
        *(sum > total ? &low : &high) = rate;
    }
    /* A uniform speed is kept as it is: the pricing takes its durations on trust. */
    for (int i = 0; i < count && job->nodes[o->row[i]].uniform == NONE; i++)
        days[o->row[i]] = likeness * days[o->row[i]] + (1 - likeness) * sum / count;
}

void outline_read(Outline *o, const Schedule *schedule, double likeness, int abreast) {
    const Job *job = o->bench->job;
    int stages = 0, blocks = 0, *stage_of = o->rank + job->block_count;
    schedule_copy(job, &o->sketch, schedule);
    for (int type = 0; type < job->type_count; type++) stage_of[type] = NONE;
    for (int block = 0; block < job->block_count; block++) o->rank[block] = NONE;
    for (int i = 0; i < job->node_count; i++) {
        const Node *node = &job->nodes[schedule->order[i]];
        if (node->type != NONE && !node->started && stage_of[node->type] == NONE)
            o->stages[stage_of[node->type] = stages++] = node->type;
    }
    for (int type = 0; type < job->type_count; type++)
        if (stage_of[type] == NONE) o->stages[stage_of[type] = stages++] = type;
    for (int i = job->node_count - 1; i >= 0; i--) {
        int block = job->nodes[schedule->order[i]].block;
        if (block != NONE && o->rank[block] == NONE)
            o->shape.line[o->rank[block] = job->block_count - ++blocks] = block;
    }
    for (int block = 0; block < job->block_count; block++)
        if (o->rank[block] == NONE) o->shape.line[job->block_count - ++blocks] = block;
    o->regular = 1;
    for (const Arc *arc = job->arcs; arc < job->arcs + job->arc_count; arc++) {
        int from = job->nodes[arc->before].type, to = job->nodes[arc->after].type;
        o->regular &= from != NONE && (to == NONE || stage_of[from] < stage_of[to]);
    }
    double pace = abreast ? common_pace(o, schedule) : 0;
    for (int type = 0; type < job->type_count; type++) set_pace(o, schedule, type, pace, likeness);
    o->bench->work += 200.0 * job->node_count;
}

/* A work type's tasks, in the order in which the later stages need them. Returns their number. */
static int line_up(Outline *o, const Shape *shape, int type) {
    const Job *job = o->bench->job;
    int count = 0;
    for (int place = 0; place < job->block_count; place++) {
        int task = o->task_at[type * job->block_count + shape->line[place]];
        if (task == NONE) continue;
        const Node *node = &job->nodes[task];
        double need = place;
        for (int out = node->first_out; !job->same_order && out < node->last_out; out++) {
            int after = job->arcs[job->arcs_out[out]].after;
            need = smaller(need, o->need[after] + (job->nodes[after].block != node->block) * 1e-3);
        }
        int at = count++;
        for (; at && o->need[o->row[at - 1]] > need; at--) o->row[at] = o->row[at - 1];
        o->need[o->row[at] = task] = need;
    }
    return count;
}

/* Deals a row of tasks out in runs, and lists them as the crews would take them side by side. */
static void deal(Outline *o, int count, int run, int *order) {
    const Job *job = o->bench->job;
    const Pool *home = &job->pools[job->nodes[o->row[count / 2]].pool];
    int crews = home->last_crew - home->first_crew, stride = run && crews > 1 ? run : 1, placed = 0;
    for (int round = 0; round < count; round += crews * stride)
        for (int step = round; step < round + stride; step++)
            for (int turn = 0, at = step; turn < crews && at < count; turn++, at += stride) {
                int task = order[placed++] = o->row[at];
                const Pool *pool = &job->pools[job->nodes[task].pool];
                int size = pool->last_crew - pool->first_crew;
                if (job->nodes[task].crew != NONE) continue;
                o->sketch.crew[task] = size == 1 ? pool->first_crew
                                       : run     ? pool->first_crew + turn % size
                                                 : ANY_CREW;
            }
}

double sketch_out(Outline *o, const Shape *shape) {
    const Job *job = o->bench->job;
    Schedule *sketch = &o->sketch;
    int place = job->task_count;
    for (int node = 0; node < job->node_count; node++)
        o->need[node] = NEVER, sketch->order[node] = node;
    for (int stage = job->type_count - 1; stage >= 0; stage--) {
        int count = line_up(o, shape, o->stages[stage]);
        if (count) deal(o, count, shape->run[o->stages[stage]], sketch->order + (place -= count));
    }
    for (int task = 0; place; task++)
        if (job->nodes[task].started) sketch->order[--place] = task;
    o->bench->work += 14.0 * job->node_count + 2.0 * job->arc_count;
    if (!o->regular) {
        for (int i = 0; i < job->node_count; i++) {
            int node = sketch->order[i];
            sketch->key[node] = key_at(job, node, i < job->task_count ? i * job->day : 0, 0);
        }
        if (!mend_keys(o->bench, sketch, sketch->order, job->node_count, 0, 0)) return NEVER;
        sort_by_key(o->bench, sketch);
    }
    run_forward(o->bench, sketch, 0, NONE);
    /* Real durations differ, so a jump that looks free here is not: each is charged a little. */
    for (int i = 1; i < job->block_count; i++)
        sketch->cost +=
            (abs(shape->line[i] - shape->line[i - 1]) != 1) * 0.2 * job->day * job->day_rate;
    int breaches = order_breaches(o->bench, sketch);
    return sketch->cost + breaches * job->overrun * job->day;
}

int outline_write(Outline *o, Schedule *schedule) {
    const Job *job = o->bench->job;
    if (sketch_out(o, &o->shape) == NEVER) return 0;
    schedule_copy(job, schedule, &o->sketch);
    for (int task = 0; task < job->task_count; task++) {
        const Node *node = &job->nodes[task];
        schedule->days[task] = larger(node->shortest, smaller(node->longest, schedule->days[task]));
    }
    sort_by_key(o->bench, schedule);
    return 1;
}
