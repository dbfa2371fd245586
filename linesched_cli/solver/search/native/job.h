/* The problem as the search reads it. `../job.py` fills these structs and mirrors their layout.
 * Times are in days, and costs in the project's money. */
#ifndef JOB_H
#define JOB_H

#include <stdint.h>

#define NONE (-1)
#define NEVER 1e30

/* A task, or a gate, which takes no time and has no block. */
typedef struct {
    double quantity, shortest, longest, haste, per_day;
    double release, start_by, end_by;
    double layer; /* added to its key, where work types can be placed one wholly after another */
    int32_t type, block, pool;
    int32_t crew; /* the crew that must do it, counted over all pools, or NONE */
    int32_t started, finished;
    int32_t uniform;                   /* its group of one speed, or NONE */
    int32_t route_place;               /* its place on a route that several crews share, or NONE */
    int32_t first_window, last_window; /* each such pair is a half-open range */
    int32_t first_in, last_in;         /* in Job.arcs, which are sorted by `after` */
    int32_t first_out, last_out;       /* in Job.arcs_out */
    int32_t first_rival, last_rival;
} Node;

typedef struct {
    double lag;
    int32_t before, after;
    int32_t first_piece, last_piece; /* empty unless the wait is in calendar days */
} Arc;

typedef struct {
    double end_by, start_from, lag;
} Piece;
typedef struct {
    double start, end;
} Window;

typedef struct {
    double per_crew, idle_per_day;
    double move_days, move_days_per_length, move_cost, move_cost_per_length;
    int32_t first_crew, last_crew, continuous, has_moves;
} Pool;

typedef struct {
    double along[2], across[2];
    int32_t first_neighbour, last_neighbour;
} Block;

/* A milestone, which is reached at its gate. The job's end is the last one. */
typedef struct {
    double due, early_rate, late_rate; /* a day later costs the one or the other */
    int32_t gate, hard;
} Target;

typedef struct {
    const Node *nodes;
    const Arc *arcs;
    const int32_t *arcs_out, *rivals, *neighbours;
    const Piece *pieces;
    const Window *windows;
    const Pool *pools;
    const Block *blocks;
    const Target *targets;
    double constant;
    double overrun;  /* the price of a day by which a hard rule is missed */
    double day;      /* a typical duration */
    double day_rate; /* about what a day is worth */
    int32_t task_count, node_count, arc_count, rival_count, type_count, block_count;
    int32_t pool_count, crew_count, target_count, uniform_count;
    int32_t same_order, has_routes, has_dates;
    int32_t layered;
    int32_t rigid; /* nothing is to be gained by a change of speed or a later start */
} Job;

static inline double larger(double a, double b) { return a > b ? a : b; }
static inline double smaller(double a, double b) { return a < b ? a : b; }

typedef struct {
    double days, cost;
} Journey;

static inline Journey journey(const Job *job, int from_task, int to_task) {
    const Pool *pool = &job->pools[job->nodes[to_task].pool];
    int from = job->nodes[from_task].block, to = job->nodes[to_task].block;
    if (!pool->has_moves || from == to) return (Journey){0, 0};
    const Block *a = &job->blocks[from], *b = &job->blocks[to];
    for (int i = a->first_neighbour; i < a->last_neighbour; i++)
        if (job->neighbours[i] == to) return (Journey){0, 0};
    double gap = larger(0, larger(a->along[0] - b->along[1], b->along[0] - a->along[1])) +
                 larger(0, larger(a->across[0] - b->across[1], b->across[0] - a->across[1]));
    return (Journey){pool->move_days + pool->move_days_per_length * gap,
                     pool->move_cost + pool->move_cost_per_length * gap};
}

/* The piece of a wait in calendar days for a task that ends at `end`. */
static inline const Piece *piece_at(const Job *job, const Arc *arc, double end) {
    int low = arc->first_piece, high = arc->last_piece - 1;
    while (low < high) {
        int middle = (low + high) / 2;
        if (job->pieces[middle].end_by < end - 1e-5)
            low = middle + 1;
        else
            high = middle;
    }
    return &job->pieces[low];
}

#endif
