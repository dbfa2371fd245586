/* Carries the flows and the tree of one sequence over to the next, as a warm start. */
#include "pricer.h"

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

void inherit_flows(Pricer *p, Priced *next, const Priced *last) {
    Graph *graph = &next->graph;
    cast_roles(p, next, last);
    p->stamp++;
    for (int i = 0; i < graph->link_count; i++) {
        Link *link = &graph->links[i];
        int from = p->role[graph->spans[i].from], to = p->role[graph->spans[i].to];
        int old = last->live[from > to ? from : to];
        while (old != NONE &&
               (last->graph.spans[old].from != from || last->graph.spans[old].to != to ||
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

void list_live_links(Priced *priced) {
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
