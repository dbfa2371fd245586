#include "simplex.h"

#include <string.h>

#define WHOLE_HUNT 2500

typedef struct {
    int64_t offset; /* its time less its parent's */
    int parent, arc;
} Vertex;

/* An arc of the cycle that is being pushed round. */
typedef struct {
    int arc, sign;
    int below; /* the vertex that hangs from it, or -1 for the entering arc */
} Step;

struct Simplex {
    Vertex *tree;
    int *order, *place; /* parents stand before their children */
    int *moved, *group, *degree, *last_arc, *candidates;
    char *cut;
    int64_t *surplus, *room;
    Step *cycle;
    int hunt;
};

void graph_take(Graph *graph, Arena *arena, int vertices, int arcs) {
    TAKE(arena, graph->arcs, arcs);
    TAKE(arena, graph->ranges, arcs);
    TAKE(arena, graph->time, vertices);
}

Simplex *simplex_take(Arena *arena, int vertices, int arcs) {
    Simplex *s;
    if (!TAKE(arena, s, 1)) return NULL;
    TAKE(arena, s->tree, vertices);
    TAKE(arena, s->order, vertices);
    TAKE(arena, s->place, vertices);
    TAKE(arena, s->moved, vertices);
    TAKE(arena, s->group, vertices);
    TAKE(arena, s->degree, vertices);
    TAKE(arena, s->last_arc, vertices);
    TAKE(arena, s->candidates, arcs);
    TAKE(arena, s->cut, vertices);
    TAKE(arena, s->surplus, vertices);
    TAKE(arena, s->room, vertices + 1);
    TAKE(arena, s->cycle, vertices + 1);
    return s;
}

Arc *add_curve(Graph *graph, int from, int to, Curve curve) {
    Range *range = &graph->ranges[graph->arc_count];
    Arc *arc = &graph->arcs[graph->arc_count++];
    range->from = from;
    range->to = to;
    arc->curve = curve;
    arc->flow = 0;
    arc->level = arc->in_tree = arc->hard = 0;
    return arc;
}

Arc *add_arc(Graph *graph, int from, int to, int64_t length, int64_t low, int64_t high) {
    Arc *arc = &graph->arcs[graph->arc_count];
    add_curve(graph, from, to, (Curve){arc->own_edge, arc->own_length, arc->own_base});
    arc->own_edge[0] = -ENDLESS;
    arc->own_edge[1] = low;
    arc->own_edge[2] = high;
    arc->own_edge[3] = ENDLESS;
    arc->own_length[0] = STEEP;
    arc->own_length[1] = length;
    arc->own_length[2] = -STEEP;
    arc->own_base[0] = (double)low * (double)(length - STEEP);
    arc->own_base[1] = 0;
    arc->own_base[2] = (double)high * (double)(length + STEEP);
    arc->level = 1;
    arc->flow = low > 0 ? low : 0;
    return arc;
}

static inline void find_level(Arc *arc) {
    const int64_t *edge = arc->curve.edge;
    while (arc->flow < edge[arc->level]) arc->level--;
    while (arc->flow > edge[arc->level + 1]) arc->level++;
}

/* Off the tree, an arc at a kink of its curve suits any time between the two lengths. */
static inline void set_range(const Arc *arc, Range *range) {
    int up = arc->level, down = arc->level;
    if (!arc->in_tree) {
        while (arc->flow == arc->curve.edge[up + 1]) up++;
        while (arc->flow == arc->curve.edge[down]) down--;
    }
    range->least = arc->curve.length[up];
    range->most = arc->curve.length[down];
}

static double value_of(const Graph *graph) {
    double value = 0;
    for (int i = 0; i < graph->arc_count; i++) {
        const Arc *arc = &graph->arcs[i];
        value +=
            arc->curve.base[arc->level] + (double)arc->flow * (double)arc->curve.length[arc->level];
    }
    return value;
}

static inline int group_of(int *group, int vertex) {
    while (group[vertex] != vertex) vertex = group[vertex] = group[group[vertex]];
    return vertex;
}

/* Kruskal's method, on how much each arc is wanted. */
static void choose_tree(Simplex *s, Graph *graph) {
    int first[MOST_WANTED + 2] = {0};
    for (int v = 0; v < graph->vertex_count; v++) {
        s->group[v] = v;
        s->degree[v] = s->last_arc[v] = 0;
        s->surplus[v] = 0;
    }
    for (int i = 0; i < graph->arc_count; i++) first[MOST_WANTED - graph->arcs[i].in_tree + 1]++;
    for (int i = 1; i <= MOST_WANTED; i++) first[i] += first[i - 1];
    for (int i = 0; i < graph->arc_count; i++) {
        Arc *arc = &graph->arcs[i];
        s->candidates[first[MOST_WANTED - arc->in_tree]++] = i;
        s->surplus[graph->ranges[i].to] += arc->flow;
        s->surplus[graph->ranges[i].from] -= arc->flow;
        arc->in_tree = 0;
    }
    for (int i = 0, missing = graph->vertex_count - 1; missing && i < graph->arc_count; i++) {
        int index = s->candidates[i], from = graph->ranges[index].from,
            to = graph->ranges[index].to;
        int a = group_of(s->group, from), b = group_of(s->group, to);
        if (a == b) continue;
        if (a < b)
            s->group[b] = a;
        else
            s->group[a] = b;
        graph->arcs[index].in_tree = 1;
        s->degree[from]++;
        s->degree[to]++;
        /* With one arc left, the exclusive or of a vertex's arcs is that arc. */
        s->last_arc[from] ^= index;
        s->last_arc[to] ^= index;
        missing--;
    }
}

/* Peels the tree from its leaves, which orders it and lets its arcs balance the flow. */
static void hang_tree(Simplex *s, Graph *graph) {
    int free_place = graph->vertex_count;
    for (int leaf = graph->vertex_count - 1; leaf > 0; leaf--) {
        for (int v = leaf; v && s->degree[v] == 1;) {
            int index = s->last_arc[v], leaving = graph->ranges[index].from == v;
            int parent = leaving ? graph->ranges[index].to : graph->ranges[index].from;
            graph->arcs[index].flow += leaving ? s->surplus[v] : -s->surplus[v];
            s->surplus[parent] += s->surplus[v];
            s->tree[v].parent = parent;
            s->tree[v].arc = index;
            s->order[s->place[v] = --free_place] = v;
            s->degree[v] = 0;
            s->degree[parent]--;
            s->last_arc[parent] ^= index;
            v = parent;
        }
    }
    s->order[0] = s->place[0] = 0;
    for (int i = 0; i < graph->arc_count; i++) find_level(&graph->arcs[i]);
}

static inline void set_offset(Simplex *s, const Graph *graph, int vertex) {
    const Range *range = &graph->ranges[s->tree[vertex].arc];
    s->tree[vertex].offset = range->to == vertex ? range->least : -range->least;
}

static void set_times(Simplex *s, Graph *graph) {
    for (int i = 0; i < graph->arc_count; i++) set_range(&graph->arcs[i], &graph->ranges[i]);
    graph->time[0] = 0;
    for (int i = 1; i < graph->vertex_count; i++) {
        int v = s->order[i];
        set_offset(s, graph, v);
        graph->time[v] = graph->time[s->tree[v].parent] + s->tree[v].offset;
    }
}

/* The most violated arc, or -1. `*gain` is positive if it wants more flow. A large graph is read
 * from where the last hunt ended, and only until a batch of it has shown such an arc. */
static int most_violated(Simplex *s, const Graph *graph, int64_t *gain, double *work) {
    const int64_t *time = graph->time;
    int64_t worst = 0;
    int found = -1, count = graph->arc_count;
    int batch = count <= WHOLE_HUNT ? count : WHOLE_HUNT + count / 8;
    for (int read = 0; found < 0 && read < count;) {
        int first = s->hunt < count ? s->hunt : 0;
        s->hunt = first + batch < count ? first + batch : count;
        for (int i = first; i < s->hunt; i++) {
            const Range *range = &graph->ranges[i];
            int64_t apart = time[range->to] - time[range->from];
            int64_t shortfall = range->least - apart, excess = apart - range->most;
            int64_t violation = shortfall > excess ? shortfall : excess;
            if (violation > worst) {
                worst = violation;
                found = i;
                *gain = shortfall > excess ? shortfall : -excess;
            }
        }
        read += s->hunt - first;
        *work += s->hunt - first;
    }
    return found;
}

/* Lists the cycle in the direction of the push, from the apex round. Returns its length. */
static int trace_cycle(Simplex *s, const Graph *graph, int entering, int sign, int *entering_at) {
    const Range *ranges = graph->ranges;
    int tail = sign > 0 ? ranges[entering].from : ranges[entering].to;
    int head = sign > 0 ? ranges[entering].to : ranges[entering].from;
    int a = tail, b = head, down = 0;
    while (a != b) {
        if (s->place[a] > s->place[b])
            a = s->tree[a].parent, down++;
        else
            b = s->tree[b].parent;
    }
    int count = *entering_at = down;
    for (int v = tail; v != a; v = s->tree[v].parent)
        s->cycle[--down] = (Step){s->tree[v].arc, ranges[s->tree[v].arc].to == v ? 1 : -1, v};
    s->cycle[count++] = (Step){entering, sign, -1};
    for (int v = head; v != a; v = s->tree[v].parent)
        s->cycle[count++] = (Step){s->tree[v].arc, ranges[s->tree[v].arc].from == v ? 1 : -1, v};
    return count;
}

static inline int64_t room_for(const Arc *arc, int sign) {
    return sign > 0 ? arc->curve.edge[arc->level + 1] - arc->flow
                    : arc->flow - arc->curve.edge[arc->level];
}

/* Pushes flow round the cycle, past every kink, for as long as that gains. Returns the step whose
 * kink ended the gain, or -1 if nothing does. `*first` falls to the first place whose time is off.
 */
static int push(Simplex *s, Graph *graph, int count, int64_t gain, int *first, double *work) {
    for (int i = 0; i < count; i++)
        s->room[i] = room_for(&graph->arcs[s->cycle[i].arc], s->cycle[i].sign);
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
        Arc *arc = &graph->arcs[step.arc];
        const int64_t *length = arc->curve.length + arc->level;
        gain -= step.sign * (length[0] - length[step.sign]);
        if (gain <= 0) {
            for (int i = 0; i < count; i++)
                graph->arcs[s->cycle[i].arc].flow += s->cycle[i].sign * pushed;
            return at;
        }
        arc->level += step.sign;
        s->room[at] = room_for(arc, step.sign);
        if (step.below >= 0) {
            set_range(arc, &graph->ranges[step.arc]);
            set_offset(s, graph, step.below);
            if (s->place[step.below] < *first) *first = s->place[step.below];
        }
    }
}

/* Hangs the subtree below the leaving arc from the entering arc, and sets the times anew. */
static void exchange(Simplex *s, Graph *graph, int entering_at, int leaving_at, int first) {
    int moved = 0, *order = s->order;
    int64_t *time = graph->time;
    Vertex *tree = s->tree;
    if (leaving_at != entering_at) {
        int way = leaving_at > entering_at ? 1 : -1, arc = s->cycle[entering_at].arc;
        int top = s->cycle[leaving_at].below;
        int parent =
            graph->ranges[arc].from ^ graph->ranges[arc].to ^ s->cycle[entering_at + way].below;
        if (s->place[top] < first) first = s->place[top];
        for (int i = entering_at + way; i != leaving_at + way; i += way) {
            int v = s->cycle[i].below;
            tree[v].parent = parent;
            tree[v].arc = arc;
            set_offset(s, graph, v);
            s->cut[v] = 2;
            s->moved[moved++] = parent = v;
            arc = s->cycle[i].arc;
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
    s->hunt = 0;
    choose_tree(s, graph);
    hang_tree(s, graph);
    graph->value = value_of(graph);
    *work += 25.0 * graph->arc_count;
    if (graph->value >= give_up) return 0;
    set_times(s, graph);
    /* The limit is far above any honest need; it ends a cycle of pivots that push nothing. */
    for (int pivots = 50 * graph->arc_count; pivots && !*stop; pivots--) {
        int64_t gain = 0;
        int entering = most_violated(s, graph, &gain, work), entering_at,
            first = graph->vertex_count;
        if (entering < 0) {
            graph->value = value_of(graph);
            return graph->value < give_up;
        }
        int sign = gain > 0 ? 1 : -1;
        Arc *arc = &graph->arcs[entering];
        while (room_for(arc, sign) == 0) arc->level += sign;
        int count = trace_cycle(s, graph, entering, sign, &entering_at);
        int leaving_at = push(s, graph, count, sign * gain, &first, work);
        if (leaving_at < 0 || graph->value >= give_up) return 0;
        int leaving = s->cycle[leaving_at].arc;
        arc->in_tree = 1;
        graph->arcs[leaving].in_tree = 0;
        set_range(arc, &graph->ranges[entering]);
        set_range(&graph->arcs[leaving], &graph->ranges[leaving]);
        exchange(s, graph, entering_at, leaving_at, first);
        *work += 100 + 8.0 * count + 2.0 * (graph->vertex_count - first);
    }
    return 0;
}
