/* Tries every order of each crew's jobs for one that ends by a day, where days are fixed.
 *
 * A job's head is its earliest start, and its tail the least time from its finish to the end. The
 * two are mirror images, so each rule is written once, for either side. */
#include <math.h>
#include <string.h>

#include "tools.h"

#define LONGEST_QUEUE 64
#define ROUNDING 1e-9

enum { GROWING, EXHAUSTED, FOUND };
typedef uint64_t Places; /* A bit for each place in a queue. */

typedef struct {
    double *time[2];   /* By job: heads and tails. */
    Places *sooner[2]; /* By slot: the places that come before it, and those that come after. */
    int queue, first, second, tried; /* Its branch: two places, and how many ways were taken. */
} Node;

typedef struct {
    Arena arena;
    int jobs, queues, lags, pairs, depth;
    /* The caller's. A queue's jobs are numbered in a row. Mirrored queues share their slots. */
    const int32_t *first_job, *first_slot, *lag_ends;
    const double *days, *waits;
    Node *nodes;
    double *failures; /* By slot and place: how often an order of that pair has left no plan. */
    char *stale;      /* By queue. */
    int *queue_of;
    double last_day, work;
} OrderTree;

static inline Places bit(int place) { return (Places)1 << place; }
static inline int length(const OrderTree *t, int q) {
    return t->first_job[q + 1] - t->first_job[q];
}

/* False if the job no longer fits. */
static int delay(OrderTree *t, Node *node, int side, int job, double time) {
    if (time <= node->time[side][job] + ROUNDING) return 1;
    node->time[side][job] = time;
    t->stale[t->queue_of[job]] = 1;
    return time + t->days[job] + node->time[!side][job] <= t->last_day;
}

/* Puts the places `some` on one side of `place`, with all that follows. False on a cycle. */
static int put(OrderTree *t, Node *node, int side, int queue, Places some, int place) {
    Places *sooner = node->sooner[side] + t->first_slot[queue];
    Places *later = node->sooner[!side] + t->first_slot[queue];
    if (!(some &= ~sooner[place])) return 1;
    int count = length(t, queue);
    Places rest = later[place] | bit(place);
    for (int i = 0; i < count; i++)
        if (some & bit(i)) some |= sooner[i];
    if (some & rest) return 0;
    for (int i = 0; i < count; i++) {
        if (rest & bit(i)) sooner[i] |= some;
        if (some & bit(i)) later[i] |= rest;
    }
    for (int q = 0; q < t->queues; q++) t->stale[q] |= t->first_slot[q] == t->first_slot[queue];
    return 1;
}

/* Edge finding: a job that cannot fit among a set of others comes after them all. */
static int find_edges(OrderTree *t, Node *node, int side, int queue, const int *by_head) {
    int base = t->first_job[queue], count = length(t, queue);
    const double *head = node->time[side] + base, *tail = node->time[!side] + base;
    const double *days = t->days + base;
    for (int k = 0; k < count; k++) {
        double room = t->last_day - tail[k], left = 0, ends = -INFINITY;
        Places set = 0;
        for (int i = 0; i < count; i++)
            if (tail[i] >= tail[k]) left += days[i], set |= bit(i);
        for (int rank = 0; rank < count; rank++) {
            int i = by_head[rank];
            if (set & bit(i)) {
                if ((ends = larger(ends, head[i] + left)) > room) return 0;
                left -= days[i];
            } else if (larger(ends, head[i] + left) + days[i] > room) {
                if (!put(t, node, side, queue, set, i)) return 0;
            }
        }
    }
    return 1;
}

static int narrow_queue(OrderTree *t, Node *node, int side, int queue) {
    int base = t->first_job[queue], count = length(t, queue), by_head[LONGEST_QUEUE];
    const double *head = node->time[side] + base, *tail = node->time[!side] + base;
    const double *days = t->days + base;
    t->work += count * count;
    for (int i = 0, rank; i < count; i++) {
        for (rank = i; rank && head[by_head[rank - 1]] > head[i]; rank--)
            by_head[rank] = by_head[rank - 1];
        by_head[rank] = i;
    }
    if (!find_edges(t, node, side, queue, by_head)) return 0;
    for (int j = 0; j < count && !side; j++) {
        Places some = 0;
        for (int i = 0; i < count; i++)
            if (i != j && head[j] + days[j] + days[i] + tail[i] > t->last_day) some |= bit(i);
        if (!put(t, node, side, queue, some, j)) return 0;
    }
    double ready[LONGEST_QUEUE];
    for (int j = 0; j < count; j++) {
        Places sooner = node->sooner[side][t->first_slot[queue] + j];
        ready[j] = 0;
        for (int rank = 0; rank < count; rank++) {
            int i = by_head[rank];
            if (sooner & bit(i)) ready[j] = larger(ready[j], head[i]) + days[i];
        }
    }
    for (int j = 0; j < count; j++)
        if (!delay(t, node, side, base + j, ready[j])) return 0;
    return 1;
}

/* Applies every rule until none finds more. False if no order is left. */
static int narrow(OrderTree *t, Node *node) {
    for (int again = 1; again;) {
        again = 0;
        t->work += t->lags;
        for (int side = 0; side < 2; side++)
            for (int turn = 0; turn < t->lags; turn++) {
                int lag = side ? t->lags - 1 - turn : turn, from = t->lag_ends[2 * lag + side];
                double ready = node->time[side][from] + t->days[from] + t->waits[lag];
                if (!delay(t, node, side, t->lag_ends[2 * lag + !side], ready)) return 0;
            }
        for (int q = 0; q < t->queues; q++) {
            if (!t->stale[q]) continue;
            t->stale[q] = 0, again = 1;
            if (!narrow_queue(t, node, 0, q) || !narrow_queue(t, node, 1, q)) return 0;
        }
    }
    return 1;
}

static inline double *failures(const OrderTree *t, int queue, int a, int b) {
    int slot = t->first_slot[queue] + (a > b ? a : b);
    return t->failures + (size_t)slot * LONGEST_QUEUE + (a > b ? b : a);
}

static inline double slack(const OrderTree *t, const Node *node, int first, int second) {
    return t->last_day - node->time[0][first] - t->days[first] - t->days[second] -
           node->time[1][second];
}

/* Picks an open pair that is long, has little room and has often failed. False if there is none. */
static int choose(OrderTree *t, Node *node) {
    double least = INFINITY;
    t->work += t->pairs;
    for (int q = 0; q < t->queues; q++)
        for (int a = 1; a < length(t, q); a++) {
            int slot = t->first_slot[q] + a, base = t->first_job[q];
            for (int b = 0; b < a; b++) {
                if ((node->sooner[0][slot] | node->sooner[1][slot]) & bit(b)) continue;
                double ahead = slack(t, node, base + a, base + b);
                double behind = slack(t, node, base + b, base + a);
                double size = sqrt(t->days[base + a] * t->days[base + b]);
                double score = (ahead + behind) / size / (2 + *failures(t, q, a, b));
                if (score >= least) continue;
                least = score, node->queue = q;
                node->first = ahead > behind ? a : b, node->second = a + b - node->first;
            }
        }
    return least < INFINITY;
}

static void copy(const OrderTree *t, Node *to, const Node *from) {
    for (int side = 0; side < 2; side++) {
        memcpy(to->time[side], from->time[side], t->jobs * sizeof(double));
        memcpy(to->sooner[side], from->sooner[side], t->jobs * sizeof(Places));
    }
    to->tried = 0;
}

EXPORT void order_tree_free(OrderTree *t) { arena_free(t->arena); }

/* `lag_ends` has two jobs for each lag, and the lags are in topological order. The arrays must
 * outlive the tree. NULL if there is no memory. */
EXPORT OrderTree *order_tree_new(int32_t queues, const int32_t *first_job,
                                 const int32_t *first_slot, const double *days,
                                 const double *releases, int32_t lags, const int32_t *lag_ends,
                                 const double *waits) {
    Arena arena = {0};
    OrderTree *t;
    if (!TAKE(&arena, t, 1)) return NULL;
    *t = (OrderTree){.jobs = first_job[queues],
                     .queues = queues,
                     .lags = lags,
                     .days = days,
                     .first_job = first_job,
                     .first_slot = first_slot,
                     .lag_ends = lag_ends,
                     .waits = waits,
                     .last_day = INFINITY};
    for (int q = 0; q < queues; q++) t->pairs += length(t, q) * (length(t, q) - 1) / 2;
    int deepest = t->pairs + 2;
    TAKE(&arena, t->nodes, deepest);
    TAKE(&arena, t->failures, (size_t)t->jobs * LONGEST_QUEUE);
    TAKE(&arena, t->stale, queues);
    TAKE(&arena, t->queue_of, t->jobs);
    for (int depth = 0; depth < deepest && !arena.failed; depth++)
        for (int side = 0; side < 2; side++) {
            TAKE(&arena, t->nodes[depth].time[side], t->jobs);
            TAKE(&arena, t->nodes[depth].sooner[side], t->jobs);
        }
    if (arena.failed) return arena_free(arena), NULL;
    t->arena = arena;
    for (int q = 0; q < queues; q++)
        for (int job = first_job[q]; job < first_job[q + 1]; job++) t->queue_of[job] = q;
    memcpy(t->nodes->time[0], releases, t->jobs * sizeof(double));
    return t;
}

/* Goes on for about `work` steps. A sooner `last_day` starts it again from the root. */
EXPORT int32_t order_tree_grow(OrderTree *t, double last_day, double work, double *starts) {
    if (last_day < t->last_day) {
        t->last_day = last_day;
        memset(t->stale, 1, t->queues);
        t->depth = narrow(t, t->nodes) ? 0 : -1;
        t->nodes->tried = 0;
    }
    for (t->work = 0; t->depth >= 0 && t->work < work;) {
        Node *node = t->nodes + t->depth, *child = node + 1;
        if (!node->tried && !choose(t, node)) {
            memcpy(starts, node->time[0], t->jobs * sizeof(double));
            t->depth--;
            return FOUND;
        }
        if (node->tried == 2) {
            t->depth--;
            continue;
        }
        int first = node->tried ? node->second : node->first;
        int second = node->tried++ ? node->first : node->second;
        copy(t, child, node);
        memset(t->stale, 0, t->queues);
        int open = put(t, child, 0, node->queue, bit(first), second) && narrow(t, child);
        *failures(t, node->queue, first, second) += !open;
        t->depth += open;
    }
    return t->depth < 0 ? EXHAUSTED : GROWING;
}
