#include "pricing.h"

#include <math.h>
#include <stdlib.h>

/* A task's cost curve is replaced by chords between this many durations. */
#ifndef LEVELS
#define LEVELS 9
#endif

enum { WORK, LEG, ARC, RIVAL, RELEASE, DUE, TARGET };

typedef struct {
    int64_t edge[LEVELS + 1], length[LEVELS];
    double base[LEVELS];
} Chords;

/* A moment of the schedule: so long after a vertex. */
typedef struct {
    int64_t offset;
    int vertex;
} Moment;

struct Pricer {
    Bench *bench;
    const volatile int32_t *stop;
    Simplex *simplex;
    double tick, coin; /* units of length to a day, and of flow to a day's money */
    int64_t overrun;
    Chords *chords;
    Moment *start, *finish;
    int vertex_count;
    int *arcs, arc_count;          /* those whose ends can move apart */
    int *pairs, pair_count;        /* likewise, as two tasks each */
    int *framed_after;             /* each tied task's crew's task before it, when it was tied */
    double release[MOST_BODIES], due[MOST_BODIES]; /* for each body's vertex */
    int *role, *taken, stamp;
    double *crew_release, *crew_due;
    double extra; /* the cost that is not in the graph */
    int broken;
};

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

static inline int64_t ticks(const Pricer *p, double days) {
    double length = larger(smaller(days * p->tick, STEEP / 16), -STEEP / 16);
    return (int64_t)(length + (length < 0 ? -0.5 : 0.5));
}

static inline int64_t coins(const Pricer *p, double rate) { return (int64_t)(rate * p->coin + 0.5); }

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
    TAKE(arena, p->role, vertex_room(job));
    TAKE(arena, p->taken, link_room(job));
    TAKE(arena, p->crew_release, job->crew_count);
    TAKE(arena, p->crew_due, job->crew_count);
    for (int task = 0; !arena->failed && task < job->task_count; task++)
        if (job->nodes[task].shortest > 0) draw_chords(p, &job->nodes[task], &p->chords[task]);
    return p;
}

/* The days between which a task must run, on the side of each closure that its key is on. */
static inline Window opening(const Job *job, const Schedule *schedule, int task) {
    const Node *node = &job->nodes[task];
    Window open = {node->release, node->end_by};
    for (int w = node->first_window; w < node->last_window; w++) {
        const Window *closed = &job->windows[w];
        if (schedule->key[task] < (closed->start + closed->end) / 2)
            return (Window){open.start, smaller(open.end, closed->start)};
        open.start = larger(open.start, closed->end);
    }
    return open;
}

static void tie(Pricer *p, const Schedule *schedule, int task, int body) {
    const Job *job = p->bench->job;
    double start = start_of(job, schedule, task), end = start + schedule->days[task];
    Window open = opening(job, schedule, task);
    p->start[task] = (Moment){ticks(p, start), body};
    p->finish[task] = (Moment){ticks(p, end), body};
    p->release[body] = larger(p->release[body], open.start - start);
    p->due[body] = smaller(p->due[body], smaller(open.end - end, job->nodes[task].start_by - start));
}

void pricer_frame(Pricer *p, const Schedule *schedule, const int *body) {
    Bench *bench = p->bench;
    const Job *job = bench->job;
    p->vertex_count = MOST_BODIES;
    for (int b = 0; b < MOST_BODIES; b++) p->release[b] = -NEVER, p->due[b] = NEVER;
    for (int node = 0; node < job->node_count; node++) {
        int is_task = node < job->task_count;
        bench->loose[node] = !is_task || (body[node] == NONE && !job->nodes[node].started);
        if (is_task && body[node] != NONE) {
            tie(p, schedule, node, body[node]);
            continue;
        }
        p->start[node] = (Moment){0, p->vertex_count};
        p->vertex_count += is_task;
        p->finish[node] = (Moment){0, p->vertex_count++};
    }
    p->arc_count = p->pair_count = 0;
    for (int i = 0; i < job->arc_count; i++) {
        const Arc *arc = &job->arcs[i];
        int from = p->finish[arc->before].vertex;
        if (from != p->start[arc->after].vertex || (from && arc->first_piece < arc->last_piece))
            p->arcs[p->arc_count++] = i;
    }
    for (int crew = 0; crew < job->crew_count; crew++) bench->last_of_crew[crew] = NONE;
    for (int i = 0; i < job->node_count; i++) {
        int task = schedule->order[i];
        const Node *node = &job->nodes[task];
        for (int r = node->first_rival; r < node->last_rival; r++)
            if (task < job->rivals[r] && p->start[task].vertex != p->start[job->rivals[r]].vertex) {
                p->pairs[p->pair_count++] = task;
                p->pairs[p->pair_count++] = job->rivals[r];
            }
        if (node->pool == NONE) continue;
        int *last = &bench->last_of_crew[schedule->crew[task]];
        int same_body = *last != NONE && p->finish[*last].vertex == p->start[task].vertex;
        p->framed_after[task] = same_body ? *last : NONE - 1;
        *last = task;
    }
    bench->work += 40.0 * job->node_count;
}

/* `to` is at least `days` after `from`. Each day more costs `slack_rate`; each day less costs
 * `miss_rate`. A rate of the overrun marks a hard rule that is priced rather than enforced. */
static inline void hold(Pricer *p, Graph *graph, int kind, Moment from, Moment to, double days,
                        int64_t slack_rate, int64_t miss_rate) {
    int64_t length = ticks(p, days) + from.offset - to.offset;
    if (from.vertex == to.vertex) {
        if (length > 64 || (length < -64 && slack_rate == p->overrun)) p->broken = 1;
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
    for (int i = 0; i < job->node_count; i++) {
        int task = schedule->order[i], crew = schedule->crew[task];
        if (task >= job->task_count) continue;
        int own_vertices = p->start[task].vertex >= MOST_BODIES;
        if (own_vertices) link_work(p, graph, schedule, task);
        if (crew == NONE) {
            if (own_vertices) start_from(p, graph, p->start[task], job->nodes[task].release);
            continue;
        }
        int last = last_of_crew[crew];
        last_of_crew[crew] = task;
        if (last == p->framed_after[task]) continue;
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
            if (p->crew_due[crew] < open.end) happen_by(p, graph, p->finish[last], p->crew_due[crew]);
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

static int next_of_crew(const Priced *priced, int crew, int at, int end) {
    while (at < end && priced->schedule.crew[priced->roster.tasks[at]] != crew) at++;
    return at;
}

/* Flow belongs to a place in a crew's order more than to the task that stands there: the first task
 * carries the lead-in, whichever it is. So where a crew has as many tasks of a type as before, each
 * takes the role of the one that had its place. */
static void cast_roles(Pricer *p, const Priced *next, const Priced *last) {
    const Job *job = p->bench->job;
    int *change = p->bench->last_of_crew, *cursor = p->bench->spare;
    for (int v = 0; v < p->vertex_count; v++) p->role[v] = v;
    for (int type = 0; type < job->type_count; type++) {
        int first = next->roster.first[type], end = first + next->roster.count[type];
        for (int i = first; i < end; i++) {
            int crew = next->schedule.crew[next->roster.tasks[i]];
            change[crew] = 0;
            cursor[crew] = first;
        }
        for (int i = first; i < end; i++) {
            change[next->schedule.crew[next->roster.tasks[i]]]++;
            change[last->schedule.crew[last->roster.tasks[i]]]--;
        }
        for (int i = first; i < end; i++) {
            int task = next->roster.tasks[i], crew = next->schedule.crew[task];
            if (change[crew]) continue;
            int at = next_of_crew(last, crew, cursor[crew], end), model = last->roster.tasks[at];
            cursor[crew] = at + 1;
            p->role[p->start[task].vertex] = p->start[model].vertex;
            p->role[p->finish[task].vertex] = p->finish[model].vertex;
        }
    }
}

static void inherit_flows(Pricer *p, Graph *graph, const Priced *last) {
    p->stamp++;
    for (int i = 0; i < graph->link_count; i++) {
        Link *link = &graph->links[i];
        int from = p->role[graph->spans[i].from], to = p->role[graph->spans[i].to];
        int old = last->live[from > to ? from : to];
        while (old != NONE && (last->graph.spans[old].from != from || last->graph.spans[old].to != to ||
                               last->graph.links[old].kind != link->kind || p->taken[old] == p->stamp))
            old = last->next_live[old];
        if (old == NONE) continue;
        const Link *model = &last->graph.links[old];
        p->taken[old] = p->stamp;
        link->flow = model->flow;
        link->in_tree = model->in_tree ? MOST_WANTED : link->in_tree > 0;
        if (link->curve.edge == model->curve.edge) link->level = model->level;
    }
}

static void list_live_links(Priced *priced) {
    const Graph *graph = &priced->graph;
    for (int v = 0; v < graph->vertex_count; v++) priced->live[v] = NONE;
    for (int i = graph->link_count - 1; i >= 0; i--) {
        const Link *link = &graph->links[i];
        if (!link->in_tree && !link->flow && link->kind != LEG && link->kind != WORK) continue;
        int from = graph->spans[i].from, to = graph->spans[i].to;
        int *head = &priced->live[from > to ? from : to];
        priced->next_live[i] = *head;
        *head = i;
    }
}

static int keeps_hard_rules(const Pricer *p, const Graph *graph) {
    for (int i = 0; i < graph->link_count; i++) {
        const Link *link = &graph->links[i];
        if (!link->hard) continue;
        int64_t slack = graph->time[graph->spans[i].to] - graph->time[graph->spans[i].from] -
                        link->own_length[1];
        if (slack < -64 || (slack > 64 && link->own_edge[1] == -p->overrun)) return 0;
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
    bench->work += 2.0 * job->node_count + 25.0 * graph->link_count;
    if (p->broken) return 0;
    if (last) {
        cast_roles(p, next, last);
        inherit_flows(p, graph, last);
    }
    if (!simplex_solve(p->simplex, graph, (give_up - p->extra) * unit, &bench->work, p->stop)) return 0;
    schedule->valid = keeps_hard_rules(p, graph);
    schedule->cost = graph->value / unit + p->extra;
    if (!schedule->valid) schedule->cost += 0.05 * job->overrun * job->day;
    if (schedule->cost >= give_up) return 0;
    for (int node = 0; node < job->node_count; node++) {
        double start = (graph->time[p->start[node].vertex] + p->start[node].offset) / p->tick;
        if (p->start[node].vertex >= MOST_BODIES && job->nodes[node].uniform == NONE)
            schedule->days[node] = graph->time[p->finish[node].vertex] / p->tick - start;
        schedule->key[node] = key_at(job, node, start, schedule->days[node]);
    }
    list_live_links(next);
    bench->work += 5.0 * job->node_count + 8.0 * graph->link_count;
    return 1;
}
