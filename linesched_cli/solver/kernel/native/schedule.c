/* Keeping, copying and sorting schedules. */
#include "schedule.h"

#include <math.h>
#include <string.h>

#include "evaluate.h"
#include "resources.h"

void workspace_take(Workspace *w, const Problem *p, Arena *arena) {
    int jobs = p->job_count, steps = p->resource_count ? 2 * jobs + 2 : 0;
    w->problem = p;
    TAKE(arena, w->loose, jobs);
    TAKE(arena, w->previous, jobs);
    TAKE(arena, w->next, jobs);
    TAKE(arena, w->last_of_crew, (size_t)p->crew_count * (size_t)(p->type_count + 1));
    TAKE(arena, w->ahead, p->choice_count);
    TAKE(arena, w->handovers, 2 * p->demand_count);
    TAKE(arena, w->first_handover, jobs);
    TAKE(arena, w->fewest_days, jobs);
    TAKE(arena, w->times, jobs);
    TAKE(arena, w->floors, jobs);
    TAKE(arena, w->visits, jobs);
    TAKE(arena, w->step_times, steps);
    TAKE(arena, w->step_uses, (size_t)steps * (size_t)p->resource_count);
    TAKE(arena, w->peaks, p->resource_count);
    TAKE(arena, w->lots, jobs + 1);
    TAKE(arena, w->stack, 2 * jobs + p->lag_count + 2 * p->demand_count + p->block_count);
    TAKE(arena, w->spare, jobs + p->block_count + p->crew_count + p->quota_count);
    TAKE(arena, w->steps_to, 2 * jobs);
    TAKE(arena, w->waiting, p->block_count);
    TAKE(arena, w->marks, jobs);
    TAKE(arena, w->spare_times, jobs);
    for (int job = 0; !arena->failed && job < jobs; job++) {
        w->first_handover[job] = NONE;
        w->loose[job] = !p->jobs[job].started;
    }
}

void schedule_take(Schedule *s, const Problem *p, Arena *arena) {
    TAKE(arena, s->slots, p->job_count);
    TAKE(arena, s->order, p->job_count);
    TAKE(arena, s->gangs, p->crew_count);
    TAKE(arena, s->caps, p->resource_count);
    TAKE(arena, s->speeds, p->speed_count);
    s->count = p->job_count;
    s->cost = NEVER;
}

#define COPY(field, count) memcpy(to->field, from->field, (size_t)(count) * sizeof *to->field)

void schedule_copy(const Problem *p, Schedule *to, const Schedule *from) {
    if (from->count == p->job_count)
        COPY(slots, from->count);
    else
        for (int i = 0; i < from->count; i++)
            to->slots[from->order[i]] = from->slots[from->order[i]];
    COPY(order, from->count);
    COPY(gangs, p->crew_count);
    COPY(caps, p->resource_count);
    COPY(speeds, p->speed_count);
    to->count = from->count;
    to->cost = from->cost;
    to->tie_break = from->tie_break;
    to->valid = from->valid;
}

double time_at_share(const Problem *p, const Schedule *s, int job, double share) {
    const Clock *clock = clock_at(p, p->jobs[job].clock);
    double start = start_of(p, s, job), finish = start + s->slots[job].span;
    if (!clock || share == 0 || share == 1) return start + share * (finish - start);
    double work = (1 - share) * work_at(clock, start) + share * work_at(clock, finish);
    return clamp(time_of(clock, work, LEFT), start, finish);
}

/* How far the key of `after` must lie beyond that of `before`, at their present spans. */
static inline double key_distance(const Problem *p, const Schedule *s, const Lag *lag) {
    return (lag->elapsed ? 0 : lag->days) +
           (lag->done[0] - p->anchor) * s->slots[lag->before].span -
           (lag->reach[0] - p->anchor) * s->slots[lag->after].span;
}

int mend_keys(Workspace *w, Schedule *s, const int *changed, int count, int pull, int roomy) {
    const Problem *p = w->problem;
    Slot *slots = s->slots;
    int size = p->job_count, head = 0, queued = 0, mended = 1;
    for (int i = 0; i < count; i++)
        if (!w->marks[changed[i]]) w->marks[w->stack[queued++] = changed[i]] = 1;
    for (; queued; queued--, head = head + 1 == size ? 0 : head + 1) {
        int here = w->stack[head];
        const Job *job = &p->jobs[here];
        int ins = job->last_in - job->first_in, all = ins + job->last_out - job->first_out;
        w->marks[here] = 0;
        w->work += 6 + 3 * all;
        for (int i = 0; mended && i < all; i++) {
            const Lag *lag =
                &p->lags[i < ins ? job->first_in + i : p->lags_out[job->first_out + i - ins]];
            double before = slots[lag->before].key, after = slots[lag->after].key;
            if (before < after || lag->upper || lag->choice != NONE || !holds(w, s, lag)) continue;
            double room = key_distance(p, s, lag), hair = 1e-7 * p->day;
            /* Work that may overlap need only be about as far apart as its lag asks. */
            if (p->jobs[lag->after].started || (room < 0 && after - before >= room - p->day))
                continue;
            int moved = pull ? lag->before : lag->after;
            if (!(mended = w->loose[moved])) break;
            room = roomy || room < 0 ? room : 0;
            room += hair + 1e-12 * fabs(pull ? after : before);
            slots[moved].key = pull ? after - room : before + room;
            /* The head's place is free again, so the ring cannot overflow. */
            if (!w->marks[moved]) w->marks[w->stack[(head + queued++) % size] = moved] = 1;
        }
    }
    return mended;
}

static void merge_sort(const Slot *slots, int *jobs, int *spare, int count) {
    if (count < 2) return;
    int half = count / 2;
    merge_sort(slots, jobs, spare, half);
    merge_sort(slots, jobs + half, spare, count - half);
    if (slots[jobs[half - 1]].key <= slots[jobs[half]].key) return;
    memcpy(spare, jobs, (size_t)half * sizeof *jobs);
    for (int left = 0, right = half, out = 0; left < half; out++) {
        int take_right = right < count && slots[jobs[right]].key < slots[spare[left]].key;
        jobs[out] = take_right ? jobs[right++] : spare[left++];
    }
}

/* By insertion, which is quickest when little has changed, unless that drags on. */
void sort_by_key(Workspace *w, Schedule *s) {
    int count = s->count, *order = s->order;
    const Slot *slots = s->slots;
    long shifts = 0;
    for (int i = 1; i < count; i++) {
        int job = order[i], at = i;
        double key = slots[job].key;
        if (slots[order[i - 1]].key <= key) continue;
        for (; at && slots[order[at - 1]].key > key; at--) order[at] = order[at - 1];
        order[at] = job;
        if ((shifts += i - at + 6) > 24L * count) {
            merge_sort(slots, order, w->spare, count);
            shifts += 40L * count;
            break;
        }
    }
    w->work += (double)(count + shifts);
}

/* Each crew without work gets a gang that its quota still allows. */
static void hire_the_rest(Workspace *w, Schedule *s) {
    const Problem *p = w->problem;
    int *hired = w->spare;
    memset(hired, 0, (size_t)p->quota_count * sizeof *hired);
    for (int idle = 0; idle < 2; idle++)
        for (int crew = 0; crew < p->crew_count; crew++) {
            const Pool *pool = &p->pools[p->pool_of_crew[crew]];
            int options = pool->last_gang - pool->first_gang, model = s->gangs[pool->first_crew];
            if (idle != (s->gangs[crew] == NONE)) continue;
            for (int i = 0; i < (idle ? options : 1); i++) {
                int option = idle ? (i + (model == NONE ? 0 : model)) % options : s->gangs[crew];
                int quota = p->gangs[pool->first_gang + option].quota;
                if (idle && quota != NONE && hired[quota] >= p->quotas[quota]) continue;
                if (quota != NONE) hired[quota]++;
                s->gangs[crew] = option;
                break;
            }
        }
}

void schedule_import(Workspace *w, Schedule *s, const Timetable *table) {
    const Problem *p = w->problem;
    s->count = p->job_count;
    for (int crew = 0; crew < p->crew_count; crew++) s->gangs[crew] = NONE;
    for (int j = 0; j < p->job_count; j++) {
        const Entry *entry = &table->entries[j];
        const Job *job = &p->jobs[j];
        Slot *slot = &s->slots[s->order[j] = j];
        *slot = (Slot){.crew = job->crew == NONE ? entry->crew : job->crew,
                       .mode = (int16_t)entry->mode,
                       .backward = (int8_t)(entry->backward != 0)};
        slot->days = clamp(entry->days, mode_of(p, s, j)->shortest, mode_of(p, s, j)->longest);
        if (slot->crew != NONE) s->gangs[slot->crew] = slot->mode;
        if (job->uniform != NONE) s->speeds[job->uniform + slot->mode] = job->quantity / slot->days;
        w->times[j] = timing_from(p, job, job->started ? job->release : entry->start, slot->days);
        set_times(p, slot, job, w->times[j].start, w->times[j].finish);
    }
    hire_the_rest(w, s);
    for (int j = 0; j < p->job_count; j++) fit_mode(p, s, j);
    sort_by_key(w, s);
    measure_peaks(w, s, 1e-4);
    cap_at_peaks(w, s);
    read_sequence(w, s, 0, 0);
    note_stand_downs(w, s);
}

void schedule_export(const Problem *p, const Schedule *s, Timetable *table) {
    for (int j = 0; j < p->job_count; j++) {
        const Slot *slot = &s->slots[j];
        double start = start_of(p, s, j);
        table->entries[j] = (Entry){.start = start,
                                    .finish = start + slot->span,
                                    .days = slot->days,
                                    .crew = slot->crew,
                                    .mode = slot->mode,
                                    .backward = slot->backward};
    }
    table->cost = s->cost;
    table->valid = s->valid;
}
