/* The network simplex for concave piecewise-linear gains, in whole numbers.
 *
 * It finds the circulation of the greatest value. That is the dual of choosing the cheapest times:
 * an arc's flow is what a day on it is worth, and a vertex's potential is its time. The value only
 * rises, and is at every step a lower bound on the cost, so a poor sequence is dropped early. */
#ifndef SIMPLEX_H
#define SIMPLEX_H

#include "tools.h"

#define ENDLESS ((int64_t)1 << 60) /* a flow */
#define STEEP ((int64_t)1 << 44)   /* a length, beyond any schedule's */

/* Between flows edge[i] and edge[i + 1] an arc has length[i] and is worth
 * base[i] + flow * length[i]. The lengths fall, and the outer edges are -ENDLESS and ENDLESS. */
typedef struct {
    const int64_t *edge, *length;
    const double *base;
} Curve;

typedef struct {
    Curve curve;
    int64_t flow;
    int level;      /* the piece of the curve that the flow is on */
    int in_tree;    /* before solving: how much it should be, from 0 to MOST_WANTED */
    int kind, hard; /* the caller's */
    int64_t own_edge[4], own_length[3];
    double own_base[3];
} Arc;

#define MOST_WANTED 3

/* What the hunt for a violated arc reads, kept small for the cache's sake. */
typedef struct {
    int64_t least, most; /* the times between its ends that suit its flow */
    int from, to;
} Range;

typedef struct {
    int vertex_count, arc_count; /* vertex 0 is the root, at time 0 */
    Arc *arcs;
    Range *ranges;
    int64_t *time;
    double value;
} Graph;

typedef struct Simplex Simplex;

void graph_take(Graph *graph, Arena *arena, int vertices, int arcs);
Simplex *simplex_take(Arena *arena, int vertices, int arcs);

/* An arc of one length, whose flow should stay between `low` and `high`. */
Arc *add_arc(Graph *graph, int from, int to, int64_t length, int64_t low, int64_t high);
Arc *add_curve(Graph *graph, int from, int to, Curve curve);

/* Starts from the arcs' flows, which need not balance. Returns 1 at the optimum, and 0 once the
 * value reaches `give_up` or `*stop` is set. Adds its effort, in about nanoseconds, to `*work`. */
int simplex_solve(Simplex *, Graph *, double give_up, double *work, const volatile int32_t *stop);

#endif
