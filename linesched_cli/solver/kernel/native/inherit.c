/* Carries the flows and the tree of one sequence over to the next, as a warm start. */
#include "pricer.h"

static int next_of_crew(const Priced *priced, int crew, int at, int end) {
    while (at < end && priced->schedule.slots[priced->lineup.tasks[at]].crew != crew) at++;
    return at;
}

static void cast(Pricer *r, const Priced *next, int job, const Priced *last, int model) {
    int from = last->first_vertex[model], to = last->last_vertex[model];
    for (int v = next->first_vertex[job]; v < next->last_vertex[job]; v++, from++)
        r->role[v] = from < to ? from : NONE;
    r->role[next->last_vertex[job]] = to;
}

/* Flow belongs to a place in a crew's order more than to the task that stands there: the first task
 * carries the lead-in, whichever it is. So where a crew has as many tasks of a type as before, each
 * takes the role of the one that had its place. */
static void cast_roles(Pricer *r, const Priced *next, const Priced *last) {
    const Problem *p = r->workspace->problem;
    const Slot *slots = next->schedule.slots;
    int *change = r->workspace->last_of_crew, *cursor = r->workspace->spare;
    for (int v = 0; v < MOST_BODIES + p->target_count; v++) r->role[v] = v;
    for (int i = 0; i < next->schedule.count; i++) {
        int job = next->schedule.order[i];
        if (r->body[job] == NONE) cast(r, next, job, last, job);
    }
    for (int type = 0; type < p->type_count; type++) {
        int first = next->lineup.first[type], end = first + next->lineup.count[type];
        for (int i = first; i < end; i++) {
            int crew = slots[next->lineup.tasks[i]].crew;
            change[crew] = 0;
            cursor[crew] = first;
        }
        for (int i = first; i < end; i++) {
            change[slots[next->lineup.tasks[i]].crew]++;
            change[last->schedule.slots[last->lineup.tasks[i]].crew]--;
        }
        for (int i = first; i < end; i++) {
            int task = next->lineup.tasks[i], crew = slots[task].crew;
            if (change[crew]) continue;
            int at = next_of_crew(last, crew, cursor[crew], end);
            cursor[crew] = at + 1;
            if (last->lineup.tasks[at] != task) cast(r, next, task, last, last->lineup.tasks[at]);
        }
    }
}

void inherit_flows(Pricer *r, Priced *next, const Priced *last) {
    Graph *graph = &next->graph;
    const Range *ranges = last->graph.ranges;
    cast_roles(r, next, last);
    for (int i = 0; i < graph->arc_count; i++) {
        Arc *arc = &graph->arcs[i];
        int from = r->role[graph->ranges[i].from], to = r->role[graph->ranges[i].to];
        int old = from == NONE || to == NONE ? NONE : last->live[from > to ? from : to];
        while (old != NONE &&
               (ranges[old].from != from || ranges[old].to != to ||
                last->graph.arcs[old].kind != arc->kind || r->taken[old] == r->stamp))
            old = last->next_live[old];
        if (old == NONE) continue;
        const Arc *model = &last->graph.arcs[old];
        r->taken[old] = r->stamp;
        arc->flow = model->flow;
        arc->in_tree = model->in_tree ? MOST_WANTED : arc->in_tree > 0;
        if (arc->curve.edge == model->curve.edge) arc->level = model->level;
    }
}

void list_live_arcs(Priced *priced) {
    const Graph *graph = &priced->graph;
    for (int v = 0; v < graph->vertex_count; v++) priced->live[v] = NONE;
    for (int i = graph->arc_count - 1; i >= 0; i--) {
        const Arc *arc = &graph->arcs[i];
        if (!arc->in_tree && !arc->flow && arc->kind != STEP && arc->kind != WORK) continue;
        int from = graph->ranges[i].from, to = graph->ranges[i].to;
        int *head = &priced->live[from > to ? from : to];
        priced->next_live[i] = *head;
        *head = i;
    }
}
