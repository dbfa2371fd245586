/* From a schedule to its shape, and from a shape to a schedule. */
#include <string.h>

#include "evaluate.h"
#include "shapes.h"

static void shape_take(Shape *shape, const Problem *p, Arena *arena) {
    TAKE(arena, shape->line, p->block_count);
    TAKE(arena, shape->run, p->type_count);
}

void shaper_take(Shaper *shaper, Workspace *w, Arena *arena, Random *random) {
    const Problem *p = w->problem;
    size_t cells = (size_t)p->type_count * (size_t)p->block_count;
    shaper->workspace = w;
    shaper->random = random;
    shape_take(&shaper->shape, p, arena);
    shape_take(&shaper->trial, p, arena);
    shape_take(&shaper->best, p, arena);
    schedule_take(&shaper->sketch, p, arena);
    TAKE(arena, shaper->task_at, cells);
    TAKE(arena, shaper->rank, p->block_count + p->type_count);
    TAKE(arena, shaper->opening, p->block_count);
    TAKE(arena, shaper->row, p->block_count);
    TAKE(arena, shaper->cursor, p->task_count);
    TAKE(arena, shaper->need, p->job_count + p->block_count);
    if (arena->failed) return;
    for (size_t cell = 0; cell < cells; cell++) shaper->task_at[cell] = NONE;
    for (int task = 0; task < p->task_count; task++)
        if (!p->jobs[task].started)
            shaper->task_at[p->jobs[task].type * p->block_count + p->jobs[task].block] = task;
    int *stage_of = shaper->rank;
    for (int stage = 0; stage < p->type_count; stage++) stage_of[p->stages[stage]] = stage;
    shaper->regular = 1;
    for (const Lag *lag = p->lags; lag < p->lags + p->lag_count; lag++) {
        const Job *from = &p->jobs[lag->before], *to = &p->jobs[lag->after];
        if (lag->upper || lag->choice != NONE || from->started) continue;
        int on_route =
            from->route != NONE && from->route == to->route && from->route_place < to->route_place;
        shaper->regular &= on_route || (from->type != NONE && to->type != NONE &&
                                        stage_of[from->type] < stage_of[to->type]);
    }
}

void shaper_read(Shaper *shaper, const Schedule *s) {
    const Problem *p = shaper->workspace->problem;
    int left = p->block_count;
    schedule_copy(p, &shaper->sketch, s);
    shaper->shape.strict = 0;
    for (int block = 0; block < p->block_count; block++) shaper->rank[block] = NONE;
    for (int i = p->job_count - 1; i >= 0; i--) {
        int block = p->jobs[s->order[i]].block;
        if (block != NONE && shaper->rank[block] == NONE)
            shaper->shape.line[shaper->rank[block] = --left] = block;
    }
    for (int block = 0; block < p->block_count; block++)
        if (shaper->rank[block] == NONE) shaper->shape.line[--left] = block;
}

/* Lists a work type's tasks in `row`, and gives the days that they take and the crews they have. */
static int list_work(Shaper *shaper, int type, double *days, int *crews) {
    const Problem *p = shaper->workspace->problem;
    int count = 0, *has_work = shaper->workspace->last_of_crew;
    *days = *crews = 0;
    memset(has_work, 0, (size_t)p->crew_count * sizeof *has_work);
    for (int block = 0; block < p->block_count; block++) {
        int task = shaper->task_at[type * p->block_count + block];
        if (task == NONE) continue;
        *days += shaper->sketch.slots[shaper->row[count++] = task].days;
        *crews += !has_work[shaper->sketch.slots[task].crew]++;
    }
    return count;
}

/* One price for a day on all of a work type's tasks, such that each crew works for `pace` days, or
 * at a pace of 0 for as long as it does now. */
static void set_pace(Shaper *shaper, int type, double pace, double likeness) {
    const Problem *p = shaper->workspace->problem;
    Slot *slots = shaper->sketch.slots;
    double total, sum = 0, low = 1e-9, high = 1e9;
    int crews, count = list_work(shaper, type, &total, &crews), varies = 0;
    if (pace) total = pace * crews;
    /* A uniform speed is kept as it is: the pricing takes its days on trust. */
    if (!count || p->jobs[shaper->row[0]].uniform != NONE) return;
    for (int step = 0; step < 25; step++) {
        double rate = sqrt(low * high);
        sum = 0;
        for (int i = 0; i < count; i++) {
            const Mode *mode = mode_of(p, &shaper->sketch, shaper->row[i]);
            double *days = &slots[shaper->row[i]].days;
            if (mode->haste)
                *days =
                    clamp(sqrt(mode->haste / (rate * p->day_rate)), mode->shortest, mode->longest);
            varies |= mode->shortest < mode->longest;
            sum += *days;
        }
        *(sum > total ? &low : &high) = rate;
    }
    for (int i = 0; i < count && varies; i++)
        slots[shaper->row[i]].days =
            likeness * slots[shaper->row[i]].days + (1 - likeness) * sum / count;
}

void shaper_pace(Shaper *shaper, double likeness, int abreast, double haste) {
    const Problem *p = shaper->workspace->problem;
    double sum = 0, days;
    int types = 0, crews;
    for (int type = 0; abreast && type < p->type_count; type++)
        if (list_work(shaper, type, &days, &crews)) sum += days / crews, types++;
    for (int type = 0; type < p->type_count; type++)
        set_pace(shaper, type, sum / larger(types, 1), likeness);
    for (int job = 0; haste && job < p->job_count; job++) {
        double *own = &shaper->sketch.slots[job].days;
        if (p->jobs[job].uniform == NONE)
            *own += haste * (mode_of(p, &shaper->sketch, job)->shortest - *own);
    }
    shaper->workspace->work += 200.0 * p->job_count;
}

/* A work type's tasks, in the order in which the later stages need them. Returns their number. */
static int line_up(Shaper *shaper, const Shape *shape, int type) {
    const Problem *p = shaper->workspace->problem;
    int count = 0, *row = shaper->row;
    double *needs = shaper->need + p->job_count;
    for (int place = 0; place < p->block_count; place++) {
        int task = shaper->task_at[type * p->block_count + shape->line[place]];
        if (task == NONE) continue;
        const Job *job = &p->jobs[task];
        double need = place;
        for (int out = job->first_out; !p->same_order && !shape->strict && out < job->last_out;
             out++) {
            const Lag *lag = &p->lags[p->lags_out[out]];
            if (lag->leads)
                need = smaller(need, shaper->need[lag->after] +
                                         (p->jobs[lag->after].block != job->block) * 1e-3);
        }
        int at = count++;
        for (; at && needs[at - 1] > need; at--) row[at] = row[at - 1], needs[at] = needs[at - 1];
        row[at] = task;
        needs[at] = need;
        if (job->route != NONE) shaper->cursor[job->route] = job->route;
    }
    for (int i = 0; i < count; i++) {
        int route = p->jobs[row[i]].route;
        if (route != NONE) row[i] = p->route_jobs[shaper->cursor[route]++];
        shaper->need[row[i]] = needs[i];
    }
    return count;
}

/* Deals a row of tasks out in runs, and lists them as the crews would take them side by side. */
static void deal(Shaper *shaper, int count, int run, int *order) {
    const Problem *p = shaper->workspace->problem;
    const Pool *home = &p->pools[p->jobs[shaper->row[count / 2]].pool];
    int crews = home->last_crew - home->first_crew, stride = run && crews > 1 ? run : 1, placed = 0;
    for (int round = 0; round < count; round += crews * stride)
        for (int step = round; step < round + stride; step++)
            for (int turn = 0, at = step; turn < crews && at < count; turn++, at += stride) {
                int task = order[placed++] = shaper->row[at];
                const Pool *pool = &p->pools[p->jobs[task].pool];
                int size = pool->last_crew - pool->first_crew;
                if (p->jobs[task].crew != NONE || size == 1) continue;
                int crew = pool->first_crew + turn % size, gang = shaper->sketch.gangs[crew];
                int fits = run && gang == shaper->sketch.slots[task].mode;
                shaper->sketch.slots[task].crew = fits ? crew : ANY_CREW;
            }
}

/* Keys a day apart, so that a mended job can stand between any two. */
static void set_keys(Shaper *shaper, const Shape *shape) {
    const Problem *p = shaper->workspace->problem;
    Schedule *sketch = &shaper->sketch;
    for (int i = 0; i < p->job_count; i++) {
        int job = sketch->order[i];
        double place = job >= p->task_count ? 0 : i;
        if (shape->interleaved && job < p->task_count)
            place =
                floor(shaper->need[job]) * p->type_count + (double)i / p->job_count * p->type_count;
        set_times(p, &sketch->slots[job], &p->jobs[job], place * p->day, place * p->day);
    }
}

double sketch_out(Shaper *shaper, const Shape *shape) {
    Workspace *w = shaper->workspace;
    const Problem *p = w->problem;
    Schedule *sketch = &shaper->sketch;
    int place = p->task_count;
    for (int job = 0; job < p->job_count; job++)
        shaper->need[job] = NEVER, sketch->order[job] = job;
    for (int stage = p->type_count - 1; stage >= 0; stage--) {
        int count = line_up(shaper, shape, p->stages[stage]);
        if (count)
            deal(shaper, count, shape->run[p->stages[stage]], sketch->order + (place -= count));
    }
    for (int task = 0; place; task++)
        if (p->jobs[task].started) sketch->order[--place] = task;
    w->work += 14.0 * p->job_count + 2.0 * p->lag_count;
    int irregular = !shaper->regular || shape->interleaved || p->job_count > p->task_count;
    if (irregular || p->choice_count || p->has_upper) set_keys(shaper, shape);
    if (irregular) {
        sort_by_key(w, sketch);
        if (p->has_turns) read_sequence(w, sketch, 1, 1);
        if (!mend_keys(w, sketch, sketch->order, p->job_count, 0, 0)) return NEVER;
        sort_by_key(w, sketch);
    }
    for (int task = 0; p->has_turns && task < p->task_count; task++)
        if (p->jobs[task].steers && w->loose[task])
            sketch->slots[task].backward = sketch->slots[task].travels_backward;
    for (int r = 0; r < p->resource_count; r++) sketch->caps[r] = p->resources[r].limit;
    run_forward(w, sketch,
                (Pass){.deal = p->crew_count > p->pool_count ? ANY_CREW : 0, .steer = 1});
    /* Real durations differ, so a jump that looks free here is not: each is charged a little. */
    for (int i = 1; i < p->block_count; i++)
        sketch->cost +=
            (abs(shape->line[i] - shape->line[i - 1]) != 1) * 0.2 * p->day * p->day_rate;
    return sketch->cost + count_breaches(w, sketch) * p->overrun * p->day;
}

int shaper_write(Shaper *shaper, Schedule *s) {
    const Problem *p = shaper->workspace->problem;
    if (sketch_out(shaper, &shaper->shape) == NEVER) return 0;
    schedule_copy(p, s, &shaper->sketch);
    for (int job = 0; job < p->job_count; job++) fit_mode(p, s, job);
    sort_by_key(shaper->workspace, s);
    return 1;
}
