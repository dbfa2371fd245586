/* Builds the graph of a sequence, and reads its times back. */
#include <math.h>

#include "pricer.h"

/* A length that rounding may explain. */
#define HAIR 64

static int vertex_room(const Job *job) { return 2 * job->node_count + MOST_BODIES; }

static int link_room(const Job *job) {
    return 6 * job->node_count + 3 * job->arc_count + job->rival_count + 2 * job->crew_count +
           job->target_count + 2 * MOST_BODIES;
}

void priced_take(Priced *priced, const Job *job, Arena *arena) {
    schedule_take(&priced->schedule, job, arena);
    roster_take(&priced->roster, job, arena);
    if (job->rigid) return;
    graph_take(&priced->graph, arena, vertex_room(job), link_room(job));
    TAKE(arena, priced->live, vertex_room(job));
    TAKE(arena, priced->next_live, link_room(job));
}

static void draw_chords(const Pricer *p, const Node *task, Chords *chords) {
    double ratio = pow(task->shortest / task->longest, 1.0 / (LEVELS - 1)), days = task->longest;
    int levels = 0;
    for (int i = 0; i < LEVELS; i++, days *= ratio) {
        int64_t length = ticks(p, days);
        if (levels && (length >= chords->length[levels - 1] || (!task->haste && i < LEVELS - 1)))
            continue;
        chords->length[levels] = length;
        chords->base[levels] = (task->haste / days + task->per_day * days) * p->tick * p->coin;
        chords->edge[levels] = -ENDLESS;
        if (levels)
            chords->edge[levels] = llround((chords->base[levels] - chords->base[levels - 1]) /
                                           (double)(chords->length[levels - 1] - length));
        if (levels && chords->edge[levels] < chords->edge[levels - 1])
            chords->edge[levels] = chords->edge[levels - 1];
        levels++;
    }
    chords->edge[levels] = ENDLESS;
}

Pricer *pricer_take(Bench *bench, Arena *arena, const volatile int32_t *stop) {
    const Job *job = bench->job;
    Pricer *p;
    if (!TAKE(arena, p, 1)) return NULL;
    p->bench = bench;
    p->stop = stop;
    p->simplex = simplex_take(arena, vertex_room(job), link_room(job));
    p->tick = ldexp(1, 22 - ilogb(job->day));
    p->coin = ldexp(1, 30) / job->overrun;
    p->overrun = coins(p, job->overrun);
    TAKE(arena, p->chords, job->task_count);
    TAKE(arena, p->start, job->node_count);
    TAKE(arena, p->finish, job->node_count);
    TAKE(arena, p->arcs, job->arc_count);
    TAKE(arena, p->pairs, job->rival_count);
    TAKE(arena, p->framed_after, job->task_count);
    TAKE(arena, p->in_view, job->node_count);
    TAKE(arena, p->welded, job->node_count);
    TAKE(arena, p->role, vertex_room(job));
    TAKE(arena, p->taken, link_room(job));
    TAKE(arena, p->crew_release, job->crew_count);
    TAKE(arena, p->crew_due, job->crew_count);
    for (int task = 0; !arena->failed && task < job->task_count; task++)
        if (job->nodes[task].shortest > 0) draw_chords(p, &job->nodes[task], &p->chords[task]);
    return p;
}

/* `to` is at least `days` after `from`. Each day more costs `slack_rate`; each day less costs
 * `miss_rate`. A rate of the overrun marks a hard rule that is priced rather than enforced. */
static inline void hold(Pricer *p, Graph *graph, int kind, Moment from, Moment to, double days,
                        int64_t slack_rate, int64_t miss_rate) {
    int64_t length = ticks(p, days) + from.offset - to.offset;
    if (from.vertex == to.vertex) {
        if (length > HAIR || (length < -HAIR && slack_rate == p->overrun)) p->broken = 1;
        p->extra -= (double)length * (double)slack_rate / (p->tick * p->coin);
        return;
    }
    Link *link = add_link(graph, from.vertex, to.vertex, length, -slack_rate, miss_rate);
    link->kind = kind;
    link->hard = slack_rate == p->overrun || miss_rate == p->overrun;
    link->in_tree = kind == LEG ? 2 : 0;
}

static const Moment ORIGIN = {0, 0};

static inline void start_from(Pricer *p, Graph *graph, Moment moment, double day) {
    hold(p, graph, RELEASE, ORIGIN, moment, day, 0, ENDLESS);
}

static inline void happen_by(Pricer *p, Graph *graph, Moment moment, double day) {
    if (day < NEVER / 2) hold(p, graph, DUE, moment, ORIGIN, -day, 0, p->overrun);
}

static void link_work(Pricer *p, Graph *graph, const Schedule *schedule, int task) {
    const Node *node = &p->bench->job->nodes[task];
    int from = p->start[task].vertex, to = p->finish[task].vertex;
    Link *link;
    if (node->uniform == NONE && node->shortest > 0) {
        const Chords *chords = &p->chords[task];
        link = add_curve(graph, from, to, (Curve){chords->edge, chords->length, chords->base});
    } else {
        double days = schedule->days[task];
        link = add_link(graph, from, to, ticks(p, days), -ENDLESS, ENDLESS);
        p->extra += (node->haste > 0 ? node->haste / days : 0) + node->per_day * days;
    }
    link->kind = WORK;
    link->in_tree = 2;
    happen_by(p, graph, p->start[task], node->start_by);
}

/* Each crew's chain. A date that the task before or after implies is left out. */
static void link_crews(Pricer *p, Graph *graph, const Schedule *schedule, Moment end) {
    const Job *job = p->bench->job;
    int *last_of_crew = p->bench->last_of_crew;
    for (int crew = 0; crew < job->crew_count; crew++)
        last_of_crew[crew] = NONE, p->crew_release[crew] = -NEVER, p->crew_due[crew] = NEVER;
    for (int i = 0; i < schedule->count; i++) {
        int task = schedule->order[i], crew = schedule->crew[task];
        if (task >= job->task_count) continue;
        int own_vertices = p->start[task].vertex >= MOST_BODIES;
        if (own_vertices) link_work(p, graph, schedule, task);
        if (crew == NONE) {
            if (own_vertices) start_from(p, graph, p->start[task], job->nodes[task].release);
            if (!job->nodes[task].finished)
                hold(p, graph, ARC, p->finish[task], end, 0, 0, ENDLESS);
            continue;
        }
        int last = last_of_crew[crew];
        last_of_crew[crew] = task;
        if (last == p->framed_after[task]) continue;
        p->broken |= p->welded[task];
        const Pool *pool = &job->pools[job->nodes[task].pool];
        Window open = own_vertices ? opening(job, schedule, task) : (Window){-NEVER, NEVER};
        if (open.start > p->crew_release[crew])
            start_from(p, graph, p->start[task], p->crew_release[crew] = open.start);
        if (last == NONE) {
            p->extra += pool->per_crew;
        } else {
            Journey move = journey(job, last, task);
            int continuous = pool->continuous && !job->nodes[last].finished;
            int64_t idle = continuous ? p->overrun : coins(p, pool->idle_per_day);
            hold(p, graph, LEG, p->finish[last], p->start[task], move.days, idle, ENDLESS);
            p->extra += move.cost;
            if (p->crew_due[crew] < open.end)
                happen_by(p, graph, p->finish[last], p->crew_due[crew]);
        }
        p->crew_due[crew] = open.end;
    }
    for (int crew = 0; crew < job->crew_count; crew++) {
        if (last_of_crew[crew] == NONE) continue;
        hold(p, graph, ARC, p->finish[last_of_crew[crew]], end, 0, 0, ENDLESS);
        happen_by(p, graph, p->finish[last_of_crew[crew]], p->crew_due[crew]);
    }
}

static void link_arcs(Pricer *p, Graph *graph, const Schedule *schedule) {
    const Job *job = p->bench->job;
    for (int i = 0; i < p->arc_count; i++) {
        const Arc *arc = &job->arcs[p->arcs[i]];
        double lag = arc->lag;
        if (arc->first_piece < arc->last_piece) {
            double end = start_of(job, schedule, arc->before) + schedule->days[arc->before];
            const Piece *piece = piece_at(job, arc, end);
            happen_by(p, graph, p->finish[arc->before], piece->end_by);
            start_from(p, graph, p->start[arc->after], piece->start_from);
            lag = larger(lag, piece->lag);
        }
        hold(p, graph, ARC, p->finish[arc->before], p->start[arc->after], lag, 0, ENDLESS);
    }
    for (int i = 0; i < p->pair_count; i += 2) {
        int backward = schedule->key[p->pairs[i]] > schedule->key[p->pairs[i + 1]];
        int first = p->pairs[i + backward], second = p->pairs[i + 1 - backward];
        hold(p, graph, RIVAL, p->finish[first], p->start[second], 0, 0, ENDLESS);
    }
}

static void link_dates(Pricer *p, Graph *graph) {
    const Job *job = p->bench->job;
    for (int gate = job->task_count; gate < job->node_count; gate++)
        start_from(p, graph, p->start[gate], 0);
    for (int body = 1; body < MOST_BODIES; body++) {
        start_from(p, graph, (Moment){0, body}, p->release[body] > -NEVER ? p->release[body] : 0);
        happen_by(p, graph, (Moment){0, body}, p->due[body]);
    }
    for (const Target *target = job->targets; target < job->targets + job->target_count; target++) {
        int64_t early = coins(p, target->early_rate);
        int64_t late = target->hard ? early + p->overrun : coins(p, target->late_rate);
        int gate = p->start[target->gate].vertex;
        Link *link = add_link(graph, gate, 0, -ticks(p, target->due), early, late);
        link->kind = TARGET;
        link->hard = target->hard;
    }
}

static int keeps_hard_rules(const Pricer *p, const Graph *graph) {
    for (int i = 0; i < graph->link_count; i++) {
        const Link *link = &graph->links[i];
        if (!link->hard) continue;
        int64_t slack = graph->time[graph->spans[i].to] - graph->time[graph->spans[i].from] -
                        link->own_length[1];
        if (slack < -HAIR || (slack > HAIR && link->own_edge[1] == -p->overrun)) return 0;
    }
    return 1;
}

int price(Pricer *p, Priced *next, const Priced *last, double give_up) {
    Bench *bench = p->bench;
    const Job *job = bench->job;
    Schedule *schedule = &next->schedule;
    Graph *graph = &next->graph;
    double unit = p->tick * p->coin;
    graph->vertex_count = p->vertex_count;
    graph->link_count = 0;
    p->extra = job->constant;
    p->broken = 0;
    link_crews(p, graph, schedule, p->start[job->targets[job->target_count - 1].gate]);
    link_arcs(p, graph, schedule);
    link_dates(p, graph);
    bench->work += 2.0 * schedule->count + 25.0 * graph->link_count;
    schedule->cost = NEVER;
    if (p->broken) return 0;
    if (last) inherit_flows(p, next, last);
    int solved =
        simplex_solve(p->simplex, graph, (give_up - p->extra) * unit, &bench->work, p->stop);
    schedule->cost = graph->value / unit + p->extra;
    if (!solved) return 0;
    schedule->valid = keeps_hard_rules(p, graph);
    if (!schedule->valid) schedule->cost += 0.05 * job->overrun * job->day;
    if (schedule->cost >= give_up) return 0;
    for (int i = 0; i < schedule->count; i++) {
        int node = schedule->order[i];
        double start = (graph->time[p->start[node].vertex] + p->start[node].offset) / p->tick;
        if (p->start[node].vertex >= MOST_BODIES && job->nodes[node].uniform == NONE)
            schedule->days[node] = graph->time[p->finish[node].vertex] / p->tick - start;
        schedule->key[node] = key_at(job, node, start, schedule->days[node]);
    }
    list_live_links(next);
    bench->work += 5.0 * schedule->count + 8.0 * graph->link_count;
    return 1;
}
