/* The evaluator as `../evaluator.py` calls it. */
#include <string.h>

#include "evaluate.h"
#include "lags.h"
#include "resources.h"

typedef struct {
    Arena arena;
    Workspace workspace;
    Schedule schedule;
    Timing *given, *kept;
    double *spells, *planned;
    int *spell_ends;
} Evaluator;

/* Which of a timetable's starts are kept, however early the rules would let the jobs be. */
enum { KEEP_NONE, KEEP_PAY, KEEP_CLOCKS, KEEP_ALL };
/* The limits that a run may break. */
enum { DEADLINE = 1, MILESTONE = 2, UPPER_LAG = 4, LAST_DAY = 8, CONTINUITY = 16 };

EXPORT void evaluator_close(Evaluator *e) { arena_free(e->arena); }

/* Returns NULL if memory is short. The problem must outlive it. */
EXPORT Evaluator *evaluator_open(const Problem *p) {
    Arena first = {0};
    Evaluator *e;
    if (!TAKE(&first, e, 1)) return NULL;
    e->arena = first;
    workspace_take(&e->workspace, p, &e->arena);
    schedule_take(&e->schedule, p, &e->arena);
    TAKE(&e->arena, e->given, p->job_count);
    TAKE(&e->arena, e->kept, p->job_count);
    TAKE(&e->arena, e->spells, p->job_count);
    TAKE(&e->arena, e->planned, p->job_count);
    TAKE(&e->arena, e->spell_ends, p->job_count);
    if (!e->arena.failed) return e;
    evaluator_close(e);
    return NULL;
}

static void copy_times(const Problem *p, Timing *to, const Timing *from) {
    memcpy(to, from, (size_t)p->job_count * sizeof *to);
}

static void write_out(Evaluator *e, Timetable *table) {
    Workspace *w = &e->workspace;
    const Problem *p = w->problem;
    schedule_export(p, &e->schedule, table);
    for (int job = 0; job < p->job_count; job++) {
        table->entries[job].start = w->times[job].start;
        table->entries[job].finish = w->times[job].finish;
        table->entries[job].previous = w->previous[job];
    }
    for (int i = 0; i < p->choice_count; i++) table->ahead[i] = w->ahead[i];
    table->handover_count = w->handover_count;
    memcpy(table->handovers, w->handovers, (size_t)w->handover_count * sizeof *w->handovers);
}

/* Reads the sequence of a rough timetable, and leaves its times as they are. Work that passes a
 * limit by no more than the share `excess` stays side by side, for its speeds to be mended. */
EXPORT void evaluator_read(Evaluator *e, Timetable *table, double excess) {
    Workspace *w = &e->workspace;
    Schedule *s = &e->schedule;
    memset(s->speeds, 0, (size_t)w->problem->speed_count * sizeof *s->speeds);
    schedule_import(w, s, table);
    int breaches = count_breaches(w, s);
    for (int r = 0; w->problem->has_rates && r < w->problem->resource_count; r++)
        if (w->peaks[r] <= s->caps[r] * (1 + excess)) s->caps[r] = larger(s->caps[r], w->peaks[r]);
    hand_over(w, s, 0, 0);
    copy_times(w->problem, e->given, w->times);
    s->valid = !breaches;
    write_out(e, table);
}

/* A crew that is paid to wait stays on site, between stand-downs, no longer than it was given. */
static void keep_pay(Evaluator *e) {
    Workspace *w = &e->workspace;
    const Problem *p = w->problem;
    const Schedule *s = &e->schedule;
    for (int first = 0; first < p->job_count; first++) {
        const Job *job = &p->jobs[first];
        if (job->pool == NONE || !gang_of(p, s, first)->idle_per_day) continue;
        if (job->started || (w->previous[first] != NONE && !s->slots[first].stood_down)) continue;
        int last = first, steady = job->clock == NONE;
        while (w->next[last] != NONE && !s->slots[w->next[last]].stood_down)
            steady &= p->jobs[last = w->next[last]].clock == NONE;
        if (last == first) continue;
        if (!steady) w->floors[first] = e->given[first].start;
        e->spell_ends[first] = steady ? last : NONE;
        e->spells[first] = e->given[last].start - e->given[first].start;
    }
}

static double replay(Evaluator *e, int keep) {
    Workspace *w = &e->workspace;
    const Problem *p = w->problem;
    for (int job = 0; job < p->job_count; job++) {
        int keeps = keep == KEEP_ALL || (keep == KEEP_CLOCKS && p->jobs[job].clock != NONE);
        w->floors[job] = keeps && !p->jobs[job].started ? e->given[job].start : 0;
        e->spell_ends[job] = NONE;
    }
    if (keep == KEEP_PAY || keep == KEEP_CLOCKS) keep_pay(e);
    Pass pass = {.replay = 1, .sweeps = 200, .spells = e->spells, .spell_ends = e->spell_ends};
    return evaluate(w, &e->schedule, pass);
}

/* Times the sequence of a rough timetable: the earliest times that are as cheap as those given,
 * but that trailing crews start late rather than stop and go. With `as_given`, no job is earlier
 * than it was given. If no times keep every rule, `valid` is 0. */
EXPORT void evaluator_time(Evaluator *e, Timetable *table, int32_t as_given) {
    Workspace *w = &e->workspace;
    Schedule *s = &e->schedule;
    const Problem *p = w->problem;
    double least = NEVER, missed = NEVER, hair = 1e-7 * p->day * p->day_rate;
    evaluator_read(e, table, 0);
    for (int keep = as_given ? KEEP_ALL : KEEP_NONE; keep <= KEEP_ALL; keep++) {
        if (keep == KEEP_CLOCKS && !p->has_clocks) continue;
        double cost = replay(e, keep);
        if (w->missed < missed || (w->missed == missed && cost < least - hair))
            least = cost, missed = w->missed, copy_times(p, e->kept, w->times);
    }
    copy_times(p, w->times, e->kept);
    if (!missed && !as_given) {
        note_stand_downs(w, s);
        close_gaps(w, s);
        w->missed = measure_peaks(w, s, 2 * TOLERANCE);
        double cost = cost_of(w, s, NULL);
        if (w->missed || cost > least + hair)
            copy_times(p, w->times, e->kept);
        else
            least = cost;
    }
    s->cost = least;
    s->valid &= !missed;
    table->missed = missed;
    write_out(e, table);
}

/* Adds the earliest and the latest start of each job to a valid timetable. */
EXPORT void evaluator_float(Evaluator *e, Timetable *table) {
    Workspace *w = &e->workspace;
    const Problem *p = w->problem;
    evaluator_read(e, table, 0);
    replay(e, KEEP_NONE);
    for (int job = 0; job < p->job_count; job++)
        table->entries[job].earliest = w->missed ? e->given[job].start : w->times[job].start;
    copy_times(p, w->times, e->given);
    place_latest(w, &e->schedule);
    for (int job = 0; job < p->job_count; job++) table->entries[job].latest = w->times[job].start;
}

static int broken_limits(const Workspace *w, const Schedule *s, double end) {
    const Problem *p = w->problem;
    const double late = 1e-6;
    int broken = 0;
    for (const Target *target = p->targets; target < p->targets + p->target_count; target++) {
        if (!target->hard) continue;
        if (target->first_job == target->last_job && end > target->due + late) broken |= DEADLINE;
        for (int i = target->first_job; i < target->last_job; i++)
            if (w->times[p->target_jobs[i]].finish > target->due + late) broken |= MILESTONE;
    }
    for (const Lag *lag = p->lags; p->has_upper && lag < p->lags + p->lag_count; lag++) {
        const Timing *after = &w->times[lag->after];
        if (lag->upper && !(broken & UPPER_LAG) && holds(w, s, lag) &&
            start_for_lag(w, lag, after->extent) > after->start + late)
            broken |= UPPER_LAG;
    }
    for (int job = 0; job < p->job_count; job++) {
        int last = w->previous[job];
        if (w->times[job].finish > mode_of(p, s, job)->end_by + late) broken |= LAST_DAY;
        if (last != NONE && p->pools[p->jobs[job].pool].continuous && !p->jobs[last].finished &&
            idle_days(w, last, job, journey(p, last, job).days) > late)
            broken |= CONTINUITY;
    }
    return broken;
}

/* Marks the jobs on a chain that sets the end: each holds up the next, or is last to finish. */
static void mark_critical(const Workspace *w, const Schedule *s, double end, uint8_t *critical) {
    const Problem *p = w->problem;
    for (int job = 0; job < p->job_count; job++) critical[job] = w->times[job].finish > end - 1e-6;
    for (int i = p->job_count - 1; i >= 0; i--) {
        int job = w->visits[i], last = w->previous[job];
        if (!critical[job]) continue;
        const Job *own = &p->jobs[job];
        const Timing *timing = &w->times[job];
#define HOLDS_UP(ready) (first_start(p, own, larger(ready, 0)) > timing->start - 1e-6)
        if (last != NONE && HOLDS_UP(start_for_crew(w, last, job))) critical[last] = 1;
        for (const Lag *lag = p->lags + own->first_in; lag < p->lags + own->last_in; lag++)
            if (!lag->upper && holds(w, s, lag) && HOLDS_UP(start_for_lag(w, lag, timing->extent)))
                critical[lag->before] = 1;
        for (int h = w->first_handover[job]; h != NONE; h = w->handovers[h].next)
            if (HOLDS_UP(w->times[w->handovers[h].before].finish))
                critical[w->handovers[h].before] = 1;
    }
}

/* Runs a valid timetable with other days of work, `runs` times: no job starts sooner than planned,
 * and upper limits are only noted. All but `costs` and `broken` have a row for each run. */
EXPORT void evaluator_simulate(Evaluator *e, Timetable *table, int32_t runs, const double *days,
                               double *starts, double *finishes, uint8_t *critical, double *costs,
                               int32_t *broken) {
    Workspace *w = &e->workspace;
    Schedule *s = &e->schedule;
    const Problem *p = w->problem;
    evaluator_read(e, table, 0);
    for (int job = 0; job < p->job_count; job++) {
        e->planned[job] = s->slots[job].days;
        w->floors[job] = e->given[job].start;
    }
    for (size_t run = 0, row = 0; run < (size_t)runs; run++, row += (size_t)p->job_count) {
        double end = 0;
        for (int job = 0; job < p->job_count; job++) s->slots[job].days = days[row + (size_t)job];
        costs[run] = evaluate(w, s, (Pass){.replay = 1, .planned = e->planned});
        for (int job = 0; job < p->job_count; job++) {
            starts[row + (size_t)job] = w->times[job].start;
            end = larger(end, finishes[row + (size_t)job] = w->times[job].finish);
        }
        broken[run] = broken_limits(w, s, end);
        mark_critical(w, s, end, critical + row);
    }
}
