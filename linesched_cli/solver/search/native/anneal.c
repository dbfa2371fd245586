/* Simulated annealing on the true cost: what `../kernel.py` calls. */
#include <math.h>

#include "moves.h"
#include "pricing.h"

typedef struct {
    Arena arena;
    Bench bench;
    Dice dice;
    Mover *mover;
    Pricer *pricer;
    const volatile int32_t *stop;
    Priced whole[2], part[2]; /* of each two, the first is the present one */
    Schedule best;
    int *body, *stretch;
    int stale; /* stretches were changed since the whole was priced */
    Schedule latest;
} Search;

EXPORT void search_close(Search *s) { arena_free(s->arena); }

/* Returns NULL if memory is short. `job` and `stop` must outlive the search. */
EXPORT Search *search_open(const Job *job, uint64_t seed, const volatile int32_t *stop) {
    Arena first = {0};
    Search *s;
    if (!TAKE(&first, s, 1)) return NULL;
    s->arena = first;
    s->stop = stop;
    s->dice.state = seed * 0x9E3779B97F4A7C15ULL + 1;
    bench_take(&s->bench, job, &s->arena);
    s->mover = mover_take(&s->bench, &s->arena, &s->dice);
    s->pricer = pricer_take(&s->bench, &s->arena, stop);
    for (int i = 0; i < 2; i++) {
        priced_take(&s->whole[i], job, &s->arena);
        priced_take(&s->part[i], job, &s->arena);
    }
    schedule_take(&s->best, job, &s->arena);
    schedule_take(&s->latest, job, &s->arena);
    TAKE(&s->arena, s->body, job->task_count);
    TAKE(&s->arena, s->stretch, job->block_count);
    if (!s->arena.failed) return s;
    search_close(s);
    return NULL;
}

static void swap(Priced *two) {
    Priced first = two[0];
    two[0] = two[1];
    two[1] = first;
}

static void remember(Search *s, const Schedule *schedule) {
    if (schedule->valid != s->best.valid ? schedule->valid : schedule->cost < s->best.cost)
        schedule_copy(s->bench.job, &s->best, schedule);
}

/* Prices two[1], and makes it the present one if it costs less than `limit`. A rigid job's schedule
 * has been run forward already. */
static int try_schedule(Search *s, Priced *two, int warm, double limit) {
    const Job *job = s->bench.job;
    Schedule *next = &two[1].schedule;
    if (job->rigid && next->cost >= limit) return 0;
    int breaches = order_breaches(&s->bench, next);
    double fine = breaches * job->overrun * job->day;
    if (!job->rigid) {
        roster_fill(&two[1].roster, &s->bench, next);
        if (!price(s->pricer, &two[1], warm ? &two[0] : NULL, limit - fine)) return 0;
    }
    next->cost += fine;
    next->valid &= !breaches;
    if (next->cost >= limit) return 0;
    sort_by_key(&s->bench, next);
    roster_fill(&two[1].roster, &s->bench, next);
    swap(two);
    return 1;
}

static void loosen_all(Search *s, const Schedule *schedule) {
    for (int task = 0; task < s->bench.job->task_count; task++) s->body[task] = NONE;
    pricer_frame(s->pricer, schedule, s->body);
}

/* Goes on from the given schedule, if it costs less than `limit`. Returns its cost, else NEVER. */
EXPORT double search_start(Search *s, const double *starts, const double *days, const int32_t *crews,
                           double limit) {
    const Job *job = s->bench.job;
    Schedule *next = &s->whole[1].schedule;
    for (int node = 0; node < job->node_count; node++) {
        int is_task = node < job->task_count;
        next->days[node] = is_task ? days[node] : 0;
        next->key[node] = key_at(job, node, is_task ? starts[node] : 0, next->days[node]);
        next->crew[node] = is_task ? crews[node] : NONE;
        next->order[node] = node;
    }
    loosen_all(s, next);
    if (!mend_keys(&s->bench, next, next->order, job->node_count, 0, 1)) return NEVER;
    sort_by_key(&s->bench, next);
    loosen_all(s, next);
    if (job->rigid) run_forward(&s->bench, next, 0);
    if (!try_schedule(s, s->whole, s->whole[0].schedule.cost < NEVER, limit)) return NEVER;
    remember(s, &s->whole[0].schedule);
    return s->whole[0].schedule.cost;
}

long TRIED, TAKEN;
static void anneal(Search *s, Priced *two, double work, double heat) {
    Bench *bench = &s->bench;
    int whole = two == s->whole;
    if (two[0].schedule.cost == NEVER) bench->work += work, work = 0; /* It was never started. */
    for (double until = bench->work + work; bench->work < until && !*s->stop;) {
        double began = bench->work, before = two[0].schedule.cost;
        double limit = before + (heat < 0 ? heat : -heat * log(fraction(&s->dice)));
        schedule_copy(bench->job, &two[1].schedule, &two[0].schedule);
        bench->work += 150 + 0.5 * bench->job->node_count;
        int moved = propose(s->mover, &two[1].schedule, &two[0].roster, whole);
        int taken = moved && try_schedule(s, two, 1, limit);
        TRIED += moved; TAKEN += taken;
        if (taken && whole) remember(s, &two[0].schedule);
        judge(s->mover, two[0].schedule.cost - before, bench->work - began);
    }
}

/* Loosens one or two stretches of blocks that follow each other in a work type's order. Each other
 * task is tied to the body before, between or after them. Returns how many tasks are loose. */
static int loosen_stretches(Search *s, const Schedule *schedule, int blocks) {
    const Job *job = s->bench.job;
    int model = job->nodes[pick(&s->dice, job->task_count)].type, count = 0, loose = 0;
    int *line = s->bench.stack, *passed = s->bench.last_of_crew;
    for (int i = 0; i < job->node_count; i++) {
        const Node *node = &job->nodes[schedule->order[i]];
        if (node->type == model && !node->started) line[count++] = node->block;
    }
    for (int block = 0; block < job->block_count; block++) s->stretch[block] = 0;
    int stretches = 1 + chance(&s->dice, 0.5), length = blocks / stretches, first[2];
    for (int i = 0; i < stretches; i++) {
        first[i] = pick(&s->dice, count + length) - length;
        if (!i && chance(&s->dice, 0.3)) first[i] = chance(&s->dice, 0.5) ? 0 : count;
        if (first[i] > count - length) first[i] = count - length;
        if (first[i] < 0) first[i] = 0;
    }
    for (int i = 0; i < stretches; i++)
        for (int at = first[i]; at < first[i] + length && at < count; at++)
            s->stretch[line[at]] = stretches == 2 && first[i] >= first[1 - i] + length ? 2 : 1;
    /* A task's body is the last stretch that its work type has wholly passed. One that stands
     * within a stretch, in its own type's order, comes loose too. */
    int *left = s->bench.links_to, *inside = s->bench.spare;
    for (int type = 0; type < job->type_count; type++)
        passed[type] = inside[type] = left[2 * type] = left[2 * type + 1] = 0;
    for (int task = 0; task < job->task_count; task++) {
        const Node *node = &job->nodes[task];
        if (s->stretch[node->block] && !node->started) left[2 * node->type + s->stretch[node->block] - 1]++;
    }
    for (int i = 0; i < job->node_count; i++) {
        int task = schedule->order[i];
        if (task >= job->task_count) continue;
        const Node *node = &job->nodes[task];
        int stretch = node->started ? 0 : s->stretch[node->block], type = node->type;
        if (stretch) {
            inside[type] = --left[2 * type + stretch - 1] ? 3 : 0;
            if (!inside[type] && stretch > passed[type]) passed[type] = stretch;
        }
        int is_loose = stretch || (inside[type] && inside[type]--);
        s->body[task] = is_loose ? NONE : passed[type];
        loose += is_loose;
    }
    pricer_frame(s->pricer, schedule, s->body);
    return loose;
}

/* Anneals the whole schedule for so much work, at a heat in money. */
EXPORT double search_whole(Search *s, double work, double heat) {
    anneal(s, s->whole, work, heat);
    return s->whole[0].schedule.cost;
}

/* Anneals one stretch of about so many blocks after another, and then prices the whole again. */
EXPORT double search_stretches(Search *s, double work, double heat, int32_t blocks, double effort) {
    const Job *job = s->bench.job;
    Schedule *latest = &s->latest;
    if (s->whole[0].schedule.cost == NEVER) return search_whole(s, work, heat);
    schedule_copy(job, latest, &s->whole[0].schedule);
    for (double until = s->bench.work + work; s->bench.work < until && !*s->stop;) {
        int loose = loosen_stretches(s, latest, blocks);
        schedule_copy(job, &s->part[1].schedule, latest);
        if (!try_schedule(s, s->part, 0, NEVER)) continue;
        anneal(s, s->part, effort * loose * loose, heat);
        schedule_copy(job, latest, &s->part[0].schedule);
    }
    loosen_all(s, latest);
    schedule_copy(job, &s->whole[1].schedule, latest);
    if (try_schedule(s, s->whole, 1, NEVER)) remember(s, &s->whole[0].schedule);
    return s->whole[0].schedule.cost;
}

EXPORT double search_work(const Search *s) { return s->bench.work; }

/* Returns the cost of the best schedule so far, and copies it out unless `starts` is NULL. */
EXPORT double search_best(const Search *s, double *starts, double *days, int32_t *crews, int32_t *valid) {
    for (int task = 0; starts && task < s->bench.job->task_count; task++) {
        starts[task] = start_of(s->bench.job, &s->best, task);
        days[task] = s->best.days[task];
        crews[task] = s->best.crew[task];
    }
    *valid = s->best.valid;
    return s->best.cost;
}
extern long PIVOTS, SOLVES;
EXPORT long xstat(int i) { return i==0?TRIED:i==1?TAKEN:i==2?SOLVES:PIVOTS; }
