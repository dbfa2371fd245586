/* Simulated annealing on the true cost: what `../annealer.py` calls. */
#include "evaluate.h"
#include "flowshop.h"
#include "moves.h"
#include "screen.h"
#include "stretches.h"

typedef struct {
    Arena arena;
    Workspace workspace;
    Random random;
    Mover *mover;
    Pricer *pricer;
    Screen *screen;
    Shaper shaper;
    FlowShop *flow_shop;
    const volatile int32_t *stop;
    Priced whole[2], part[2]; /* of each two, the first is the present one */
    Schedule best;
    Schedule latest; /* the whole, while one stretch after another is changed */
    Stretches stretches;
    int held_passes; /* what `closures_passed` must be after a move, or NONE */
} Annealer;

EXPORT void annealer_close(Annealer *a) { arena_free(a->arena); }

/* Returns NULL if memory is short. `p` and `stop` must outlive it. */
EXPORT Annealer *annealer_open(const Problem *p, uint64_t seed, const volatile int32_t *stop) {
    Arena first = {0};
    Annealer *a;
    if (!TAKE(&first, a, 1)) return NULL;
    a->arena = first;
    a->stop = stop;
    a->held_passes = NONE;
    a->random.state = seed * 0x9E3779B97F4A7C15ULL + 1;
    workspace_take(&a->workspace, p, &a->arena);
    a->mover = mover_take(&a->workspace, &a->arena, &a->random);
    a->pricer = pricer_take(&a->workspace, &a->arena, stop);
    a->screen = screen_take(&a->workspace, a->pricer, &a->arena, &a->random);
    shaper_take(&a->shaper, &a->workspace, &a->arena, &a->random);
    a->flow_shop = flow_shop_take(p, &a->arena, &a->random);
    for (int i = 0; i < 2; i++) {
        priced_take(&a->whole[i], p, &a->arena);
        priced_take(&a->part[i], p, &a->arena);
    }
    schedule_take(&a->best, p, &a->arena);
    schedule_take(&a->latest, p, &a->arena);
    stretches_take(&a->stretches, p, &a->arena);
    if (!a->arena.failed) return a;
    annealer_close(a);
    return NULL;
}

static void swap(Priced *two) {
    Priced first = two[0];
    two[0] = two[1];
    two[1] = first;
}

/* Prices two[1], and makes it the present one if it costs less than `limit`. A rigid schedule has
 * been run forward already, and any other has been read. */
static int try_schedule(Annealer *a, Priced *two, int warm, double limit) {
    Workspace *w = &a->workspace;
    const Problem *p = w->problem;
    Schedule *next = &two[1].schedule;
    if (p->rigid && next->cost >= limit) return 0;
    if (p->rigid && (p->has_routes || p->same_order)) sort_by_key(w, next);
    int breaches = count_breaches(w, next);
    double fine = breaches * p->overrun * p->day;
    if (!p->rigid) {
        lineup_fill(&two[1].lineup, w, next);
        if (!price(a->pricer, &two[1], warm ? &two[0] : NULL, limit - fine)) return 0;
    }
    next->cost += fine;
    next->valid &= !breaches;
    if (next->cost >= limit) return 0;
    sort_by_key(w, next);
    lineup_fill(&two[1].lineup, w, next);
    swap(two);
    return 1;
}

/* Tries a schedule that no move has made. */
static int try_afresh(Annealer *a, Priced *two, int warm, double limit) {
    Schedule *next = &two[1].schedule;
    if (a->workspace.problem->rigid)
        run_forward(&a->workspace, next, (Pass){.sweeps = 4 * SWEEPS});
    else if (!pricer_read(a->pricer, next, 0) && !pricer_read(a->pricer, next, 1))
        return 0;
    return try_schedule(a, two, warm && two[0].schedule.cost < NEVER, limit);
}

static int is_better(const Schedule *one, const Schedule *other) {
    return one->valid != other->valid ? one->valid : one->cost < other->cost;
}

static void remember(Annealer *a) {
    const Problem *p = a->workspace.problem;
    if (!is_better(&a->whole[0].schedule, &a->best)) return;
    /* The clocks were taken as straight around the old times. A second look shows if that misled.
     */
    if (p->has_clocks && !p->rigid) {
        schedule_copy(p, &a->whole[1].schedule, &a->whole[0].schedule);
        try_afresh(a, a->whole, 1, NEVER);
    }
    if (is_better(&a->whole[0].schedule, &a->best))
        schedule_copy(p, &a->best, &a->whole[0].schedule);
}

/* Makes whole[1] the present schedule if it costs less than `limit`. Returns the present cost. */
static double adopt(Annealer *a, double limit) {
    if (try_afresh(a, a->whole, 1, limit)) remember(a);
    return a->whole[0].schedule.cost;
}

static void frame(Annealer *a, Schedule *s, const int *body) {
    pricer_frame(a->pricer, s, body);
    screen_forget(a->screen);
}

/* Goes on from a rough timetable, if it costs less than `limit`. */
EXPORT double annealer_start(Annealer *a, const Timetable *table, double limit) {
    Workspace *w = &a->workspace;
    Schedule *next = &a->whole[1].schedule;
    schedule_import(w, next, table);
    frame(a, next, NULL);
    if (!mend_keys(w, next, next->order, next->count, 0, 1)) return a->whole[0].schedule.cost;
    sort_by_key(w, next);
    return adopt(a, limit);
}

/* Lays out the work of a timetable, at its days, along a line of blocks. Returns 0 if it cannot. */
EXPORT int32_t annealer_sweep(Annealer *a, Timetable *table, const int32_t *line,
                              int32_t interleaved) {
    Workspace *w = &a->workspace;
    const Problem *p = w->problem;
    Schedule *sketch = &a->shaper.sketch;
    schedule_import(w, sketch, table);
    for (int block = 0; block < p->block_count; block++) a->shaper.shape.line[block] = line[block];
    a->shaper.shape.interleaved = interleaved;
    a->shaper.shape.strict = 1;
    if (!shaper_write(&a->shaper, &a->latest)) return 0;
    run_forward(w, &a->latest, (Pass){.sweeps = 10 * SWEEPS});
    schedule_export(p, a->latest.valid ? &a->latest : sketch, table);
    return 1;
}

/* How many of its closures lie before each job, added up. */
static int closures_passed(Workspace *w, const Schedule *s) {
    const Problem *p = w->problem;
    int count = 0;
    for (int job = 0; job < p->job_count; job++)
        for (int c = p->jobs[job].first_closure; c < p->jobs[job].last_closure; c++)
            count += 2 * s->slots[job].key > p->closures[c].start + p->closures[c].end;
    w->work += 2.0 * p->job_count;
    return count;
}

/* From now on so many more jobs must come after their closures as do at present; at 0, any number.
 * The first move that brings this about is taken, whatever it costs. */
EXPORT void annealer_hold(Annealer *a, int32_t more) {
    int count = closures_passed(&a->workspace, &a->whole[0].schedule) + more;
    a->held_passes = more && count >= 0 ? count : NONE;
}

static int try_move(Annealer *a, Priced *two, double limit) {
    if (a->held_passes != NONE) {
        if (closures_passed(&a->workspace, &two[1].schedule) != a->held_passes) return 0;
        if (closures_passed(&a->workspace, &two[0].schedule) != a->held_passes)
            return try_afresh(a, two, 1, NEVER);
    }
    if (a->workspace.problem->rigid) {
        if (two[1].schedule.cost < a->best.cost)
            return try_schedule(a, two, 1, larger(limit, a->best.cost));
        return try_schedule(a, two, 1,
                            limit + two[0].schedule.tie_break - two[1].schedule.tie_break);
    }
    if (!screen_admits(a->screen, &two[1].schedule, move_family(a->mover), limit)) return 0;
    double before = two[0].schedule.cost;
    int taken = try_schedule(a, two, 1, limit);
    screen_learn(a->screen, two[!taken].schedule.cost, taken && two[0].schedule.cost != before);
    return taken;
}

/* Below 0, `heat` is the least gain for which a move is taken. */
static void anneal(Annealer *a, Priced *two, double work, double heat) {
    Workspace *w = &a->workspace;
    int whole = two == a->whole, taken = 1;
    if (two[0].schedule.cost == NEVER) w->work += work, work = 0; /* It was never started. */
    for (double until = w->work + work; w->work < until && !*a->stop;) {
        double began = w->work, before = two[0].schedule.cost;
        double limit = before + (heat < 0 ? heat : -heat * log(fraction(&a->random)));
        if (taken && !w->problem->rigid) screen_stand_at(a->screen, &two[0].schedule);
        schedule_copy(w->problem, &two[1].schedule, &two[0].schedule);
        w->work += 250 + two[0].schedule.count * (whole ? 0.5 : 2);
        taken =
            propose(a->mover, &two[1].schedule, &two[0].lineup, whole) && try_move(a, two, limit);
        if (taken && whole) remember(a);
        judge(a->mover, two[0].schedule.cost - before, w->work - began);
    }
}

/* Anneals the whole schedule for so much work, at a heat in money. */
EXPORT double annealer_whole(Annealer *a, double work, double heat) {
    anneal(a, a->whole, work, heat);
    return a->whole[0].schedule.cost;
}

/* Anneals one stretch of about so many blocks after another, and then prices the whole again. */
EXPORT double annealer_stretches(Annealer *a, double work, double heat, int32_t blocks) {
    const Problem *p = a->workspace.problem;
    Schedule *latest = &a->latest;
    if (a->whole[0].schedule.cost == NEVER) return annealer_whole(a, work, heat);
    schedule_copy(p, latest, &a->whole[0].schedule);
    for (double until = a->workspace.work + work; a->workspace.work < until && !*a->stop;) {
        schedule_copy(p, &a->part[1].schedule, latest);
        int loose = choose_stretches(&a->stretches, p, latest, blocks, &a->random);
        frame(a, &a->part[1].schedule, a->stretches.body);
        if (!try_afresh(a, a->part, 0, NEVER)) continue;
        anneal(a, a->part, 300.0 * loose * loose, heat);
        pricer_unframe(a->pricer, &a->part[0], latest);
    }
    frame(a, latest, NULL);
    schedule_copy(p, &a->whole[1].schedule, latest);
    return adopt(a, NEVER);
}

/* Goes on from the shaper's shape, if that is cheaper or `regardless`. */
static double try_shape(Annealer *a, int regardless) {
    double cost = a->whole[0].schedule.cost;
    return shaper_write(&a->shaper, &a->whole[1].schedule) ? adopt(a, regardless ? NEVER : cost)
                                                           : cost;
}

/* Looks for a better shape, from that of the present schedule. */
EXPORT double annealer_shape(Annealer *a, double work, double heat, double likeness, double haste,
                             int32_t abreast, int32_t afresh, int32_t regardless) {
    if (a->whole[0].schedule.cost == NEVER) return annealer_whole(a, work, 0);
    shaper_read(&a->shaper, &a->whole[0].schedule);
    shaper_pace(&a->shaper, likeness, abreast, haste);
    shaper_improve(&a->shaper, work, heat, afresh, a->stop);
    return try_shape(a, regardless);
}

/* Treats the job as a flow shop at the present pace: `afresh`, or from where that was left. */
EXPORT double annealer_flow_shop(Annealer *a, double work, int32_t afresh) {
    if (a->whole[0].schedule.cost == NEVER) return annealer_whole(a, work, 0);
    if (afresh) {
        shaper_read(&a->shaper, &a->whole[0].schedule);
        shaper_pace(&a->shaper, 1, 0, 0);
        flow_shop_begin(a->flow_shop, &a->shaper);
    }
    flow_shop_improve(a->flow_shop, &a->shaper, work, a->stop);
    return try_shape(a, 0);
}

EXPORT double annealer_work(const Annealer *a) { return a->workspace.work; }

EXPORT void annealer_present(const Annealer *a, Timetable *table) {
    schedule_export(a->workspace.problem, &a->whole[0].schedule, table);
}

/* Sets the cost and validity of the best schedule so far and, with `in_full`, its entries. */
EXPORT void annealer_best(const Annealer *a, Timetable *table, int32_t in_full) {
    if (in_full) schedule_export(a->workspace.problem, &a->best, table);
    table->cost = a->best.cost;
    table->valid = a->best.valid;
}
