/* Simulated annealing on the true cost: what `../kernel.py` calls. */
#include <math.h>

#include "flowline.h"
#include "forward.h"
#include "moves.h"
#include "pricing.h"
#include "screen.h"
#include "stretches.h"

typedef struct {
    Arena arena;
    Bench bench;
    Dice dice;
    Mover *mover;
    Pricer *pricer;
    Screen *screen;
    Outline outline;
    Flowline *flowline;
    const volatile int32_t *stop;
    Priced whole[2], part[2]; /* of each two, the first is the present one */
    Schedule best;
    Schedule latest; /* the whole, while one stretch after another is changed */
    Stretches stretches;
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
    s->screen = screen_take(&s->bench, &s->arena, &s->dice);
    outline_take(&s->outline, &s->bench, &s->arena, &s->dice);
    s->flowline = flowline_take(job, &s->arena, &s->dice);
    s->pricer = pricer_take(&s->bench, &s->arena, stop);
    for (int i = 0; i < 2; i++) {
        priced_take(&s->whole[i], job, &s->arena);
        priced_take(&s->part[i], job, &s->arena);
    }
    schedule_take(&s->best, job, &s->arena);
    schedule_take(&s->latest, job, &s->arena);
    stretches_take(&s->stretches, job, &s->arena);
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

static void frame(Search *s, Schedule *schedule) {
    pricer_frame(s->pricer, schedule, s->stretches.body);
    screen_forget(s->screen);
}

static void loosen_all(Search *s, Schedule *schedule) {
    for (int task = 0; task < s->bench.job->task_count; task++) s->stretches.body[task] = NONE;
    frame(s, schedule);
}

/* Goes on from the given schedule, if it costs less than `limit`. Returns its cost, else NEVER. */
EXPORT double search_start(Search *s, const double *starts, const double *days,
                           const int32_t *crews, double limit) {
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
    if (job->rigid) run_forward(&s->bench, next, 0, NONE);
    if (!try_schedule(s, s->whole, s->whole[0].schedule.cost < NEVER, limit)) return NEVER;
    remember(s, &s->whole[0].schedule);
    return s->whole[0].schedule.cost;
}

static int try_move(Search *s, Priced *two, double limit) {
    if (s->bench.job->rigid) {
        if (two[1].schedule.cost < s->best.cost)
            return try_schedule(s, two, 1, larger(limit, s->best.cost));
        return try_schedule(s, two, 1, limit + two[0].schedule.sprawl - two[1].schedule.sprawl);
    }
    if (!screen_admits(s->screen, &two[1].schedule, move_family(s->mover), limit)) return 0;
    double before = two[0].schedule.cost;
    int taken = try_schedule(s, two, 1, limit);
    screen_learn(s->screen, two[!taken].schedule.cost, taken && two[0].schedule.cost != before);
    if (taken) screen_stand_at(s->screen, &two[0].schedule);
    return taken;
}

/* Below 0, `heat` is the least gain for which a move is taken. */
static void anneal(Search *s, Priced *two, double work, double heat) {
    Bench *bench = &s->bench;
    int whole = two == s->whole;
    if (two[0].schedule.cost == NEVER)
        bench->work += work, work = 0; /* It was never started. */
    else if (!bench->job->rigid)
        screen_stand_at(s->screen, &two[0].schedule);
    for (double until = bench->work + work; bench->work < until && !*s->stop;) {
        double began = bench->work, before = two[0].schedule.cost;
        double limit = before + (heat < 0 ? heat : -heat * log(fraction(&s->dice)));
        schedule_copy(bench->job, &two[1].schedule, &two[0].schedule);
        bench->work += 250 + two[0].schedule.count * (whole ? 0.5 : 2);
        int taken =
            propose(s->mover, &two[1].schedule, &two[0].roster, whole) && try_move(s, two, limit);
        if (taken && whole) remember(s, &two[0].schedule);
        judge(s->mover, two[0].schedule.cost - before, bench->work - began);
    }
}

/* Anneals the whole schedule for so much work, at a heat in money. */
EXPORT double search_whole(Search *s, double work, double heat) {
    anneal(s, s->whole, work, heat);
    return s->whole[0].schedule.cost;
}

/* Anneals one stretch of about so many blocks after another, and then prices the whole again. */
EXPORT double search_stretches(Search *s, double work, double heat, int32_t blocks) {
    const Job *job = s->bench.job;
    Schedule *latest = &s->latest;
    if (s->whole[0].schedule.cost == NEVER) return search_whole(s, work, heat);
    schedule_copy(job, latest, &s->whole[0].schedule);
    for (double until = s->bench.work + work; s->bench.work < until && !*s->stop;) {
        schedule_copy(job, &s->part[1].schedule, latest);
        int loose = choose_stretches(&s->stretches, job, latest, blocks, &s->dice);
        frame(s, &s->part[1].schedule);
        if (!try_schedule(s, s->part, 0, NEVER)) continue;
        anneal(s, s->part, 300.0 * loose * loose, heat);
        pricer_unframe(s->pricer, &s->part[0], latest);
    }
    loosen_all(s, latest);
    schedule_copy(job, &s->whole[1].schedule, latest);
    if (try_schedule(s, s->whole, 1, NEVER)) remember(s, &s->whole[0].schedule);
    return s->whole[0].schedule.cost;
}

/* Goes on from the outline's shape, if that is cheaper or `regardless`. */
static double try_outline(Search *s, int regardless) {
    Schedule *next = &s->whole[1].schedule;
    if (!outline_write(&s->outline, next)) return s->whole[0].schedule.cost;
    if (s->bench.job->rigid) run_forward(&s->bench, next, 0, NONE);
    if (try_schedule(s, s->whole, 1, regardless ? NEVER : s->whole[0].schedule.cost))
        remember(s, &s->whole[0].schedule);
    return s->whole[0].schedule.cost;
}

/* Looks for a better shape, from that of the present schedule. */
EXPORT double search_outline(Search *s, double work, double heat, double likeness, int32_t abreast,
                             int32_t afresh, int32_t regardless) {
    if (s->whole[0].schedule.cost == NEVER) return search_whole(s, work, 0);
    outline_read(&s->outline, &s->whole[0].schedule, likeness, abreast);
    outline_improve(&s->outline, work, heat, afresh, s->stop);
    return try_outline(s, regardless);
}

/* Treats the job as a flow shop at the present pace: `afresh`, or from where that was left. */
EXPORT double search_flowline(Search *s, double work, int32_t afresh) {
    if (s->whole[0].schedule.cost == NEVER) return search_whole(s, work, 0);
    if (afresh) {
        outline_read(&s->outline, &s->whole[0].schedule, 1, 0);
        flowline_begin(s->flowline, &s->outline);
    }
    flowline_improve(s->flowline, &s->outline, work, s->stop);
    return try_outline(s, 0);
}

EXPORT double search_work(const Search *s) { return s->bench.work; }

/* Returns the cost of the best schedule so far, and copies it out unless `starts` is NULL. */
EXPORT double search_best(const Search *s, double *starts, double *days, int32_t *crews,
                          int32_t *valid) {
    for (int task = 0; starts && task < s->bench.job->task_count; task++) {
        starts[task] = start_of(s->bench.job, &s->best, task);
        days[task] = s->best.days[task];
        crews[task] = s->best.crew[task];
    }
    *valid = s->best.valid;
    return s->best.cost;
}
