#include "simplex.h"

#include <string.h>

typedef struct {
    int64_t offset; /* its time less its parent's */
    int parent, link;
} Vertex;

/* A link of the cycle that is being pushed round. */
typedef struct {
    int link, sign;
    int below; /* the vertex that hangs from it, or -1 for the entering link */
} Step;

struct Simplex {
    Vertex *tree;
    int *order, *place; /* parents stand before their children */
    int *moved, *group, *degree, *last_link, *candidates;
    char *cut;
    int64_t *surplus, *room;
    Step *cycle;
};

void graph_take(Graph *graph, Arena *arena, int vertices, int links) {
    TAKE(arena, graph->links, links);
    TAKE(arena, graph->spans, links);
    TAKE(arena, graph->time, vertices);
}

Simplex *simplex_take(Arena *arena, int vertices, int links) {
    Simplex *s;
    if (!TAKE(arena, s, 1)) return NULL;
    TAKE(arena, s->tree, vertices);
    TAKE(arena, s->order, vertices);
    TAKE(arena, s->place, vertices);
    TAKE(arena, s->moved, vertices);
    TAKE(arena, s->group, vertices);
    TAKE(arena, s->degree, vertices);
    TAKE(arena, s->last_link, vertices);
    TAKE(arena, s->candidates, links);
    TAKE(arena, s->cut, vertices);
    TAKE(arena, s->surplus, vertices);
    TAKE(arena, s->room, vertices + 1);
    TAKE(arena, s->cycle, vertices + 1);
    return s;
}

Link *add_curve(Graph *graph, int from, int to, Curve curve) {
    Span *span = &graph->spans[graph->link_count];
    Link *link = &graph->links[graph->link_count++];
    span->from = from;
    span->to = to;
    link->curve = curve;
    link->flow = 0;
    link->level = link->in_tree = link->hard = 0;
    return link;
}

Link *add_link(Graph *graph, int from, int to, int64_t length, int64_t low, int64_t high) {
    Link *link = &graph->links[graph->link_count];
    add_curve(graph, from, to, (Curve){link->own_edge, link->own_length, link->own_base});
    link->own_edge[0] = -ENDLESS;
    link->own_edge[1] = low;
    link->own_edge[2] = high;
    link->own_edge[3] = ENDLESS;
    link->own_length[0] = STEEP;
    link->own_length[1] = length;
    link->own_length[2] = -STEEP;
    link->own_base[0] = (double)low * (double)(length - STEEP);
    link->own_base[1] = 0;
    link->own_base[2] = (double)high * (double)(length + STEEP);
    link->level = 1;
    link->flow = low > 0 ? low : 0;
    return link;
}

static inline void find_level(Link *link) {
    const int64_t *edge = link->curve.edge;
    while (link->flow < edge[link->level]) link->level--;
    while (link->flow > edge[link->level + 1]) link->level++;
}

/* Off the tree, a link at a kink of its curve suits any time between the two lengths. */
static inline void set_span(const Link *link, Span *span) {
    int up = link->level, down = link->level;
    if (!link->in_tree) {
        while (link->flow == link->curve.edge[up + 1]) up++;
        while (link->flow == link->curve.edge[down]) down--;
    }
    span->least = link->curve.length[up];
    span->most = link->curve.length[down];
}

static double value_of(const Graph *graph) {
    double value = 0;
    for (int i = 0; i < graph->link_count; i++) {
        const Link *link = &graph->links[i];
        value += link->curve.base[link->level] +
                 (double)link->flow * (double)link->curve.length[link->level];
    }
    return value;
}

static inline int group_of(int *group, int vertex) {
    while (group[vertex] != vertex) vertex = group[vertex] = group[group[vertex]];
    return vertex;
}

/* Kruskal's method, on how much each link is wanted. */
static void choose_tree(Simplex *s, Graph *graph) {
    int first[MOST_WANTED + 2] = {0};
    for (int v = 0; v < graph->vertex_count; v++) {
        s->group[v] = v;
        s->degree[v] = s->last_link[v] = 0;
        s->surplus[v] = 0;
    }
    for (int i = 0; i < graph->link_count; i++) first[MOST_WANTED - graph->links[i].in_tree + 1]++;
    for (int i = 1; i <= MOST_WANTED; i++) first[i] += first[i - 1];
    for (int i = 0; i < graph->link_count; i++) {
        Link *link = &graph->links[i];
        s->candidates[first[MOST_WANTED - link->in_tree]++] = i;
        s->surplus[graph->spans[i].to] += link->flow;
        s->surplus[graph->spans[i].from] -= link->flow;
        link->in_tree = 0;
    }
    for (int i = 0, missing = graph->vertex_count - 1; missing && i < graph->link_count; i++) {
        int index = s->candidates[i], from = graph->spans[index].from, to = graph->spans[index].to;
        int a = group_of(s->group, from), b = group_of(s->group, to);
        if (a == b) continue;
        if (a < b)
            s->group[b] = a;
        else
            s->group[a] = b;
        graph->links[index].in_tree = 1;
        s->degree[from]++;
        s->degree[to]++;
        /* With one link left, the exclusive or of a vertex's links is that link. */
        s->last_link[from] ^= index;
        s->last_link[to] ^= index;
        missing--;
    }
}

/* Peels the tree from its leaves, which orders it and lets its links balance the flow. */
static void hang_tree(Simplex *s, Graph *graph) {
    int free_place = graph->vertex_count;
    for (int leaf = graph->vertex_count - 1; leaf > 0; leaf--) {
        for (int v = leaf; v && s->degree[v] == 1;) {
            int index = s->last_link[v], leaving = graph->spans[index].from == v;
            int parent = leaving ? graph->spans[index].to : graph->spans[index].from;
            graph->links[index].flow += leaving ? s->surplus[v] : -s->surplus[v];
            s->surplus[parent] += s->surplus[v];
            s->tree[v].parent = parent;
            s->tree[v].link = index;
            s->order[s->place[v] = --free_place] = v;
            s->degree[v] = 0;
            s->degree[parent]--;
            s->last_link[parent] ^= index;
            v = parent;
        }
    }
    s->order[0] = s->place[0] = 0;
    for (int i = 0; i < graph->link_count; i++) find_level(&graph->links[i]);
}

static inline void set_offset(Simplex *s, const Graph *graph, int vertex) {
    const Span *span = &graph->spans[s->tree[vertex].link];
    s->tree[vertex].offset = span->to == vertex ? span->least : -span->least;
}

static void set_times(Simplex *s, Graph *graph) {
    for (int i = 0; i < graph->link_count; i++) set_span(&graph->links[i], &graph->spans[i]);
    graph->time[0] = 0;
    for (int i = 1; i < graph->vertex_count; i++) {
        int v = s->order[i];
        set_offset(s, graph, v);
        graph->time[v] = graph->time[s->tree[v].parent] + s->tree[v].offset;
    }
}

/* The most violated link, or -1. `*gain` is positive if it wants more flow. */
static int most_violated(const Graph *graph, int64_t *gain) {
    const int64_t *time = graph->time;
    int64_t worst = 0;
    int found = -1;
    for (int i = 0; i < graph->link_count; i++) {
        const Span *span = &graph->spans[i];
        int64_t apart = time[span->to] - time[span->from];
        int64_t shortfall = span->least - apart, excess = apart - span->most;
        int64_t violation = shortfall > excess ? shortfall : excess;
        if (violation > worst) {
            worst = violation;
            found = i;
            *gain = shortfall > excess ? shortfall : -excess;
        }
    }
    return found;
}

/* Lists the cycle in the direction of the push, from the apex round. Returns its length. */
static int trace_cycle(Simplex *s, const Graph *graph, int entering, int sign, int *entering_at) {
    const Span *spans = graph->spans;
    int tail = sign > 0 ? spans[entering].from : spans[entering].to;
    int head = sign > 0 ? spans[entering].to : spans[entering].from;
    int a = tail, b = head, down = 0;
    while (a != b) {
        if (s->place[a] > s->place[b])
            a = s->tree[a].parent, down++;
        else
            b = s->tree[b].parent;
    }
    int count = *entering_at = down;
    for (int v = tail; v != a; v = s->tree[v].parent)
        s->cycle[--down] = (Step){s->tree[v].link, spans[s->tree[v].link].to == v ? 1 : -1, v};
    s->cycle[count++] = (Step){entering, sign, -1};
    for (int v = head; v != a; v = s->tree[v].parent)
        s->cycle[count++] = (Step){s->tree[v].link, spans[s->tree[v].link].from == v ? 1 : -1, v};
    return count;
}

static inline int64_t room_for(const Link *link, int sign) {
    return sign > 0 ? link->curve.edge[link->level + 1] - link->flow
                    : link->flow - link->curve.edge[link->level];
}

/* Pushes flow round the cycle, past every kink, for as long as that gains. Returns the step whose
 * kink ended the gain, or -1 if nothing does. `*first` falls to the first place whose time is off.
 */
static int push(Simplex *s, Graph *graph, int count, int64_t gain, int *first, double *work) {
    for (int i = 0; i < count; i++)
        s->room[i] = room_for(&graph->links[s->cycle[i].link], s->cycle[i].sign);
    for (int64_t pushed = 0;;) {
        int at = 0;
        int64_t least = s->room[0];
        for (int i = 1; i < count; i++)
            if (s->room[i] <= least) least = s->room[i], at = i;
        *work += count;
        if (least > ENDLESS / 2) return -1;
        graph->value += (double)(least - pushed) * (double)gain;
        pushed = least;
        Step step = s->cycle[at];
        Link *link = &graph->links[step.link];
        const int64_t *length = link->curve.length + link->level;
        gain -= step.sign * (length[0] - length[step.sign]);
        if (gain <= 0) {
            for (int i = 0; i < count; i++)
                graph->links[s->cycle[i].link].flow += s->cycle[i].sign * pushed;
            return at;
        }
        link->level += step.sign;
        s->room[at] = room_for(link, step.sign);
        if (step.below >= 0) {
            set_span(link, &graph->spans[step.link]);
            set_offset(s, graph, step.below);
            if (s->place[step.below] < *first) *first = s->place[step.below];
        }
    }
}

/* Hangs the subtree below the leaving link from the entering link, and sets the times anew. */
static void exchange(Simplex *s, Graph *graph, int entering_at, int leaving_at, int first) {
    int moved = 0, *order = s->order;
    int64_t *time = graph->time;
    Vertex *tree = s->tree;
    if (leaving_at != entering_at) {
        int way = leaving_at > entering_at ? 1 : -1, link = s->cycle[entering_at].link;
        int top = s->cycle[leaving_at].below;
        int parent =
            graph->spans[link].from ^ graph->spans[link].to ^ s->cycle[entering_at + way].below;
        if (s->place[top] < first) first = s->place[top];
        for (int i = entering_at + way; i != leaving_at + way; i += way) {
            int v = s->cycle[i].below;
            tree[v].parent = parent;
            tree[v].link = link;
            set_offset(s, graph, v);
            s->cut[v] = 2;
            s->moved[moved++] = parent = v;
            link = s->cycle[i].link;
        }
    }
    int kept = first;
    for (int i = first; i < graph->vertex_count; i++) {
        int v = order[i], parent = tree[v].parent;
        if (s->cut[v]) continue;
        if (s->cut[parent]) {
            s->cut[v] = 1;
            s->moved[moved++] = v;
        } else {
            time[v] = time[parent] + tree[v].offset;
            order[s->place[v] = kept++] = v;
        }
    }
    for (int i = 0; i < moved; i++) {
        int v = s->moved[i];
        time[v] = time[tree[v].parent] + tree[v].offset;
        order[s->place[v] = kept++] = v;
        s->cut[v] = 0;
    }
}

int simplex_solve(Simplex *s, Graph *graph, double give_up, double *work,
                  const volatile int32_t *stop) {
    choose_tree(s, graph);
    hang_tree(s, graph);
    graph->value = value_of(graph);
    *work += 25.0 * graph->link_count;
    if (graph->value >= give_up) return 0;
    set_times(s, graph);
    /* The limit is far above any honest need; it ends a cycle of pivots that push nothing. */
    for (int pivots = 50 * graph->link_count; pivots && !*stop; pivots--) {
        int64_t gain = 0;
        int entering = most_violated(graph, &gain), entering_at, first = graph->vertex_count;
        if (entering < 0) {
            graph->value = value_of(graph);
            return graph->value < give_up;
        }
        int sign = gain > 0 ? 1 : -1;
        Link *link = &graph->links[entering];
        while (room_for(link, sign) == 0) link->level += sign;
        int count = trace_cycle(s, graph, entering, sign, &entering_at);
        int leaving_at = push(s, graph, count, sign * gain, &first, work);
        if (leaving_at < 0 || graph->value >= give_up) return 0;
        int leaving = s->cycle[leaving_at].link;
        link->in_tree = 1;
        graph->links[leaving].in_tree = 0;
        set_span(link, &graph->spans[entering]);
        set_span(&graph->links[leaving], &graph->spans[leaving]);
        exchange(s, graph, entering_at, leaving_at, first);
        *work += 100 + 8.0 * count + graph->link_count + 2.0 * (graph->vertex_count - first);
    }
    return 0;
}
