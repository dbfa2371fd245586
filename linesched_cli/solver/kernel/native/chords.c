/* Jobs' cost curves, as the simplex takes them. */
#include "pricer.h"

void choose_levels(const Pricer *r, const Job *job, const Mode *mode, Levels *levels) {
    double most = mode->longest, least = mode->shortest;
    if (job->whole_days) most = ceil(most - EDGE), least = ceil(least - EDGE);
    levels->count = 0;
    for (int i = 0; i < LEVELS; i++) {
        if (i && i < LEVELS - 1 && !mode->haste) continue;
        double days = i == LEVELS - 1 ? least
                      : i             ? most * pow(least / most, i / (LEVELS - 1.0))
                                      : most;
        if (job->whole_days) days = round(days);
        if (!i || length_of(r, days) < length_of(r, levels->days[levels->count - 1]))
            levels->days[levels->count++] = days;
    }
    draw_chords(r, mode, levels, (Part){1, 1, 1, 0, 0}, 0, &levels->chords);
}

void draw_chords(const Pricer *r, const Mode *mode, const Levels *levels, Part part, double fewest,
                 Chords *chords) {
    double unit = r->length_unit * r->flow_unit, stretch = part.share / part.pace;
    int count = 0;
    chords->edge[0] = -ENDLESS;
    for (int i = 0; i < levels->count; i++) {
        double days = larger(levels->days[i], fewest);
        int64_t length = length_of(r, part.pause + stretch * days);
        if (count && length >= chords->length[count - 1]) continue;
        chords->length[count] = length;
        chords->base[count] = unit * (part.share * work_cost(mode, smaller(days, mode->longest)) +
                                      mode->per_day * (part.open * stretch * days + part.worked));
        if (count) {
            double slope = (chords->base[count] - chords->base[count - 1]) /
                           (double)(chords->length[count - 1] - length);
            int64_t edge = (int64_t)clamp(slope, -1e17, 1e17);
            chords->edge[count] = edge < chords->edge[count - 1] ? chords->edge[count - 1] : edge;
        }
        count++;
    }
    chords->edge[count] = ENDLESS;
}

Stand stand_of(const Problem *p, const Schedule *s, int job) {
    const Clock *clock = &p->clocks[p->jobs[job].clock];
    double start = start_of(p, s, job), span = s->slots[job].span;
    Stand stand = {NULL, NULL, work_at(clock, start), work_at(clock, start + span)};
    /* The simplex leaves times a hair off the edges that hold them. */
    double hair = 1e-5 * p->day;
    stand.first = piece_of(clock, stand.from + hair, LEFT);
    stand.last = piece_of(clock, stand.to - hair, REACHED);
    if (stand.last < stand.first) { /* It is all in one stop: the nearer side takes it. */
        if (p->jobs[job].started || 2 * start + span > stand.last[1].time + stand.first->time)
            stand.last = stand.first;
        else
            stand.first = stand.last;
    }
    return stand;
}
