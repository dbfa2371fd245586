/* Builds the graph of a sequence, and reads its times back. */
#include "lags.h"
#include "pricer.h"

#define HAIR 64 /* a length that rounding may explain */

static const Moment ORIGIN = {0, 0};
static const Dates NO_DATES = {-NEVER, NEVER, {0, 0}};

/* `to` is at least `days` after `from`. Each day more costs `slack_rate`; each day less costs
 * `miss_rate`. A rate of the overrun marks a hard rule that is priced rather than enforced. */
static inline void hold(Pricer *r, Graph *graph, int kind, Moment from, Moment to, double days,
                        int64_t slack_rate, int64_t miss_rate) {
    int64_t length = length_of(r, days) + from.offset - to.offset;
    if (from.vertex == to.vertex) {
        if (length > HAIR || (length < -HAIR && slack_rate == r->overrun)) r->broken = 1;
        r->extra -= (double)length * (double)slack_rate / (r->length_unit * r->flow_unit);
        return;
    }
    Arc *arc = add_arc(graph, from.vertex, to.vertex, length, -slack_rate, miss_rate);
    arc->kind = kind;
    arc->hard = slack_rate == r->overrun || miss_rate == r->overrun;
    arc->in_tree = kind == STEP ? 2 : 0;
}

static inline void not_before(Pricer *r, Graph *graph, Moment moment, double day) {
    hold(r, graph, RELEASE, ORIGIN, moment, day, 0, ENDLESS);
}

static inline void not_after(Pricer *r, Graph *graph, Moment moment, double day) {
    if (day < NEVER / 2) hold(r, graph, DUE, moment, ORIGIN, -day, 0, r->overrun);
}

/* Lengths are rounded, so a job that ends just in time here could be a hair late when evaluated. */
static inline double in_good_time(const Pricer *r, double day) {
    return r->workspace->problem->whole_days ? day : day - HAIR / 2 / r->length_unit;
}

static inline void keep_between(Pricer *r, Graph *graph, Dates *dates, Moment moment, Period days) {
    if (days.start > dates->release) not_before(r, graph, moment, dates->release = days.start);
    days.end = in_good_time(r, days.end);
    if (dates->due < days.end) not_after(r, graph, dates->due_at, dates->due);
    dates->due = days.end;
    dates->due_at = moment;
}

/* A point of a job on its clock, as the keys have it. */
typedef struct {
    const Piece *piece;
    double share, work, time;
} Mark;

static Mark mark_at(const Clock *clock, const Stand *stand, double share) {
    double work = stand->from + share * (stand->to - stand->from);
    const Piece *piece = share == 0 ? stand->first : stand->last;
    if (share > 0 && share < 1 && stand->first != stand->last) {
        piece = piece_of(clock, work, LEFT);
        piece = piece < stand->first ? stand->first : piece > stand->last ? stand->last : piece;
    }
    work = clamp(work, piece->work, piece[1].work);
    return (Mark){piece, share, work, time_in(clock, piece, work)};
}

static Part part_between(Mark a, Mark b) {
    double pace = (a.piece->pace + b.piece->pace) / 2, open = (a.piece->open + b.piece->open) / 2;
    double days = (b.work - a.work) / pace;
    double worked = b.piece->worked + b.piece->open * (b.time - b.piece->time) - a.piece->worked -
                    a.piece->open * (a.time - a.piece->time);
    return (Part){b.share - a.share, pace, open, b.time - a.time - days, worked - open * days};
}

/* Gives a loose job a vertex for each point in use, or only one if its days cannot change. */
static void link_job(Pricer *r, Priced *next, int job, Dates *dates) {
    const Problem *p = r->workspace->problem;
    const Schedule *s = &next->schedule;
    const Job *own = &p->jobs[job];
    const Mode *mode = mode_of(p, s, job);
    const Levels *levels = &r->levels[mode - p->modes];
    const Clock *clock = clock_at(p, own->clock);
    Graph *graph = &next->graph;
    double fewest = p->has_rates ? r->workspace->fewest_days[job] : 0, days = s->slots[job].days;
    if (own->whole_days) fewest = ceil(fewest - EDGE);
    if (own->uniform == NONE) days = levels->days[0];
    int fixed = own->uniform != NONE || levels->count == 1 || fewest >= days;
    Period open = {own->release, NEVER};
    if (p->has_dates) open = opening(p, s, job, start_of(p, s, job) + s->slots[job].span / 2);
    if (own->whole_days && !own->started)
        open = (Period){ceil(open.start - EDGE), floor(open.end + EDGE)};
    Moment moment = {0, next->first_vertex[job] = graph->vertex_count++};
    Mark mark = {0};
    r->extra += mode->fixed + turn_cost(p, own, &s->slots[job]) +
                (fixed ? work_cost(mode, smaller(days, mode->longest)) : 0);
    if (own->whole_days) days = ceil(days - EDGE);
    for (int point = own->first_point; point < own->last_point; point++) {
        int is_start = point == own->first_point;
        if (!is_start && point < own->last_point - 1 && r->used[point] != r->stamp) continue;
        Mark last = mark;
        mark = clock ? mark_at(clock, &r->stands[job], p->shares[point])
                     : (Mark){.share = p->shares[point]};
        if (is_start && own->started) mark.time = own->release;
        if (!is_start) {
            Part part =
                clock ? part_between(last, mark) : (Part){mark.share - last.share, 1, 1, 0, 0};
            if (fixed) {
                moment.offset += length_of(r, part.pause + part.share * days / part.pace);
                r->extra +=
                    mode->per_day * (part.open * part.share * days / part.pace + part.worked);
            } else {
                const Chords *chords = &levels->chords;
                if (clock || part.share < 1 || fewest > mode->shortest) {
                    draw_chords(r, mode, levels, part, fewest, &next->chords[r->chord_count]);
                    chords = &next->chords[r->chord_count++];
                    r->workspace->work += 60;
                }
                Curve curve = {chords->edge, chords->length, chords->base};
                Arc *arc = add_curve(graph, moment.vertex, graph->vertex_count, curve);
                arc->kind = WORK;
                arc->in_tree = 2;
                moment.vertex = graph->vertex_count++;
            }
        }
        Period between = open;
        if (clock && !(is_start && own->started))
            between = (Period){larger(open.start, mark.piece->time),
                               smaller(open.end, mark.piece[1].time)};
        keep_between(r, graph, dates, r->moments[point] = moment, between);
    }
    next->last_vertex[job] = moment.vertex;
    not_after(r, graph, start_moment(r, job), own->start_by);
}

static void link_step(Pricer *r, Graph *graph, const Schedule *s, int last, int job) {
    const Problem *p = r->workspace->problem;
    const Job *own = &p->jobs[job];
    const Gang *gang = gang_of(p, s, job);
    const Clock *clock = clock_at(p, own->gap_clock);
    Journey move = journey(p, last, job);
    double open = 1, days = move.days;
    if (clock) {
        /* The days off in the gap stay as they are, unless the job before could work through them.
         */
        double from = start_of(p, s, last) + s->slots[last].span, to = start_of(p, s, job);
        if (r->body[job] == NONE) to = mark_at(clock, &r->stands[job], 0).time;
        if (r->body[last] == NONE && p->jobs[last].clock != NONE)
            from = mark_at(&p->clocks[p->jobs[last].clock], &r->stands[last], 1).time;
        open = piece_of(clock, work_at(clock, to), LEFT)->open;
        days = days / open +
               larger(to - from - (worked_at(clock, to) - worked_at(clock, from)) / open, 0);
    }
    int continuous = p->pools[own->pool].continuous && !p->jobs[last].finished;
    int away = s->slots[job].stood_down && gang->stand_down < NEVER && !continuous;
    int64_t idle = continuous ? r->overrun : away ? 0 : flow_of(r, gang->idle_per_day * open);
    if (own->whole_days && !continuous && !p->jobs[last].finished) {
        r->extra += away ? 0 : gang->idle_per_day * (ceil(days - EDGE) - days);
        days = ceil(days - EDGE);
    }
    hold(r, graph, STEP, finish_moment(r, last), start_moment(r, job), days, idle, ENDLESS);
    r->extra += move.cost + (away ? gang->stand_down : 0);
}

static void link_jobs(Pricer *r, Priced *next) {
    const Workspace *w = r->workspace;
    const Problem *p = w->problem;
    const Schedule *s = &next->schedule;
    Graph *graph = &next->graph;
    Moment end = {0, MOST_BODIES + p->target_count - 1};
    for (int crew = 0; crew < p->crew_count; crew++) r->dates[crew] = NO_DATES;
    for (int i = 0; i < s->count; i++) {
        int job = s->order[i], crew = s->slots[job].crew, last = w->previous[job];
        Dates alone = NO_DATES, *dates = crew == NONE ? &alone : &r->dates[crew];
        if (r->body[job] == NONE) link_job(r, next, job, dates);
        if (w->next[job] == NONE) {
            not_after(r, graph, dates->due_at, dates->due);
            if (r->body[job] == NONE)
                hold(r, graph, LAG, finish_moment(r, job), end, 0, 0, ENDLESS);
        }
        if (crew == NONE || last == r->framed_after[job]) continue;
        r->broken |= r->welded[job];
        if (last == NONE)
            r->extra += gang_of(p, s, job)->per_crew;
        else
            link_step(r, graph, s, last, job);
    }
}

static void link_lags(Pricer *r, Graph *graph, const Schedule *s) {
    const Workspace *w = r->workspace;
    const Problem *p = w->problem;
    for (int i = 0; i < r->lag_count; i++) {
        const Lag *lag = &p->lags[r->lags[i]];
        if (!holds(w, s, lag)) continue;
        for (int end = 0; end <= (lag->done[0] != lag->done[1]); end++) {
            double days = lag->days;
            if (lag->elapsed)
                days = usual_wait(p, time_at_share(p, s, lag->before, lag->done[end]), days);
            if (p->jobs[lag->after].whole_days && lag->done[end] == 1 && lag->reach[end] == 0 &&
                !p->jobs[lag->before].finished)
                days = ceil(days - EDGE);
            hold(r, graph, LAG, r->moments[lag->done_point[end]], r->moments[lag->reach_point[end]],
                 days, 0, lag->upper ? r->overrun : ENDLESS);
        }
    }
    for (const Handover *h = w->handovers; h < w->handovers + w->handover_count; h++) {
        Moment from = finish_moment(r, h->before), to = start_moment(r, h->after);
        if (h->before != w->previous[h->after] && from.vertex != to.vertex)
            hold(r, graph, HANDOVER, from, to, 0, 0, ENDLESS);
    }
}

static void link_dates(Pricer *r, Graph *graph, const Schedule *s) {
    const Problem *p = r->workspace->problem;
    for (int body = 1; body < MOST_BODIES; body++) {
        not_before(r, graph, (Moment){0, body}, r->release[body] > -NEVER ? r->release[body] : 0);
        not_after(r, graph, (Moment){0, body}, r->due[body]);
    }
    for (int t = 0; t < p->target_count; t++) {
        const Target *target = &p->targets[t];
        Moment reached = {0, MOST_BODIES + t};
        not_before(r, graph, reached, 0);
        for (int i = target->first_job; i < target->last_job; i++)
            if (r->body[p->target_jobs[i]] == NONE)
                hold(r, graph, LAG, finish_moment(r, p->target_jobs[i]), reached, 0, 0, ENDLESS);
        for (int body = 0; body < MOST_BODIES; body++)
            if (r->last_tied[t * MOST_BODIES + body] > -NEVER)
                hold(r, graph, LAG, (Moment){0, body}, reached,
                     r->last_tied[t * MOST_BODIES + body], 0, ENDLESS);
        int64_t early = flow_of(r, target->early_rate);
        int64_t late = flow_of(r, target->late_rate) + (target->hard ? early + r->overrun : 0);
        double due = p->whole_days && target->hard ? floor(target->due + EDGE) : target->due;
        due = target->hard ? in_good_time(r, due) : due;
        r->extra += target->early_rate * (due - target->due);
        Arc *arc = add_arc(graph, reached.vertex, 0, -length_of(r, due), early, late);
        arc->kind = TARGET;
        arc->hard = target->hard;
    }
    for (int i = 0; i < p->resource_count; i++) r->extra += peak_cost(&p->resources[i], s->caps[i]);
}

static int keeps_hard_rules(const Pricer *r, const Graph *graph) {
    for (int i = 0; i < graph->arc_count; i++) {
        const Arc *arc = &graph->arcs[i];
        if (!arc->hard) continue;
        int64_t slack = graph->time[graph->ranges[i].to] - graph->time[graph->ranges[i].from] -
                        arc->own_length[1];
        if (slack < -HAIR || (slack > HAIR && arc->own_edge[1] == -r->overrun)) return 0;
    }
    return 1;
}

static void read_times(Pricer *r, Priced *next) {
    Workspace *w = r->workspace;
    const Problem *p = w->problem;
    Schedule *s = &next->schedule;
    for (int i = 0; i < s->count; i++) {
        int job = s->order[i];
        const Job *own = &p->jobs[job];
        Moment from = start_moment(r, job), to = finish_moment(r, job);
        double start = (double)(next->graph.time[from.vertex] + from.offset) / r->length_unit;
        double finish = (double)(next->graph.time[to.vertex] + to.offset) / r->length_unit;
        if (r->body[job] == NONE && own->uniform == NONE) {
            const Clock *clock = clock_at(p, own->clock);
            const Mode *mode = mode_of(p, s, job);
            double days = work_at(clock, finish) - work_at(clock, start);
            if (p->has_rates) days = larger(days, w->fewest_days[job]);
            s->slots[job].days = clamp(days, mode->shortest, mode->longest);
        }
        set_times(p, &s->slots[job], own, w->times[job].start = start,
                  w->times[job].finish = finish);
    }
    if (p->has_stand_down) note_stand_downs(w, s);
}

int price(Pricer *r, Priced *next, const Priced *last, double give_up) {
    Workspace *w = r->workspace;
    const Problem *p = w->problem;
    Schedule *s = &next->schedule;
    Graph *graph = &next->graph;
    double unit = r->length_unit * r->flow_unit;
    graph->vertex_count = MOST_BODIES + p->target_count;
    graph->arc_count = r->chord_count = r->broken = 0;
    r->extra = p->constant;
    r->stamp++;
    for (int i = 0; p->point_count > 2 * p->job_count && i < r->lag_count; i++) {
        const Lag *lag = &p->lags[r->lags[i]];
        for (int end = 0; end < 2 && holds(w, s, lag); end++)
            r->used[lag->done_point[end]] = r->used[lag->reach_point[end]] = r->stamp;
    }
    link_jobs(r, next);
    link_lags(r, graph, s);
    link_dates(r, graph, s);
    w->work += 10.0 * s->count + 3.0 * r->lag_count + 25.0 * graph->arc_count;
    s->cost = NEVER;
    if (r->broken) return 0;
    if (last) inherit_flows(r, next, last);
    int solved = simplex_solve(r->simplex, graph, (give_up - r->extra) * unit, &w->work, r->stop);
    s->cost = graph->value / unit + r->extra;
    if (!solved) return 0;
    s->valid = keeps_hard_rules(r, graph);
    if (!s->valid) s->cost += 0.05 * p->overrun * p->day;
    if (s->cost >= give_up) return 0;
    read_times(r, next);
    list_live_arcs(next);
    w->work += 5.0 * s->count + 8.0 * graph->arc_count;
    return 1;
}
