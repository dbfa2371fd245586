/* Branch and bound for a flow shop with one order of blocks. It fills the order from whichever end
 * leaves fewer cases, and bounds each queue alone (Gmys, Mezmaz, Melab and Tuyttens, 2020).
 *
 * The queues hold their jobs block by block, and `waits` has the wait after each job. */
#include <string.h>

#include "shop.h"
#include "tools.h"

typedef struct {
    double bound;
    int block;
} Case;

typedef struct {
    Shop *shop;
    int blocks, queues, *order;
    /* For each end of the order, block and queue as counted from that end. */
    double *days, *waits, *floors;
    /* For each depth: when each queue is free from either end, and its work between. */
    double *fronts, *nearest;
    Case *cases;
} Search;

static void place(const Search *s, int end, int block, const double *front, double *next) {
    int at = (end * s->blocks + block) * s->queues;
    double time = 0;
    for (int q = 0; q < s->queues; q++) {
        next[q] = larger(larger(time, front[q]), s->floors[at + q]) + s->days[at + q];
        time = next[q] + s->waits[at + q];
    }
}

static void keep(Search *s) {
    Shop *shop = s->shop;
    double *front = s->nearest, end = 0;
    for (int pass = 0; pass < 2 && end <= shop->limit; pass++) {
        memset(front, 0, (size_t)s->queues * sizeof *front);
        for (int turn = 0; turn < s->blocks; turn++) {
            place(s, 0, s->order[turn], front, front);
            for (int q = 0; q < s->queues; q++) {
                int job = shop->members[shop->starts[q] + s->order[turn]];
                end = larger(end, front[q] + shop->tails[job]);
                if (pass) shop->times[job] = front[q] - shop->days[job];
            }
        }
    }
    if (end <= shop->limit) shop->found = 1, shop->limit = end - shop->grain;
}

/* The first moment at which each queue can start on any of the blocks that are left. */
static void first_starts(const Search *s, int end, int first, int last, const double *front) {
    double *nearest = s->nearest + end * s->queues, *next = s->nearest + 2 * s->queues;
    for (int q = 0; q < s->queues; q++) nearest[q] = 1e30;
    for (int turn = first; turn < last; turn++) {
        const double *days = s->days + (end * s->blocks + s->order[turn]) * s->queues;
        place(s, end, s->order[turn], front, next);
        for (int q = 0; q < s->queues; q++) nearest[q] = smaller(nearest[q], next[q] - days[q]);
    }
}

/* Lists, best first, the blocks that can come next from one end. Returns their room to spare. */
static double list_cases(const Search *s, int end, int first, int last, Case *cases, int *count) {
    int m = s->queues;
    const double *fronts = s->fronts + 3 * m * (first + s->blocks - last), *work = fronts + 2 * m;
    const double *other = s->nearest + (1 - end) * m;
    double *next = s->nearest + 2 * m, room = 0;
    *count = 0;
    for (int turn = first; turn < last; turn++) {
        const double *days = s->days + (end * s->blocks + s->order[turn]) * m;
        Case own = {0, s->order[turn]};
        place(s, end, own.block, fronts + end * m, next);
        for (int q = 0; q < m; q++) {
            double left = work[end ? m - 1 - q : q] - days[q];
            own.bound = larger(own.bound, next[q] + left + other[m - 1 - q]);
        }
        if (own.bound > s->shop->limit) continue;
        int at = (*count)++;
        for (; at > 0 && cases[at - 1].bound > own.bound; at--) cases[at] = cases[at - 1];
        cases[at] = own;
        room += s->shop->limit - own.bound + s->shop->limit / 100;
    }
    return room;
}

/* The turns from `first` up to `last` are open. Returns 0 if it was stopped. */
static int explore(Search *s, int first, int last) {
    int m = s->queues, depth = first + s->blocks - last, counts[2];
    if (last - first <= 1) return keep(s), 1;
    if (!shop_goes_on(s->shop, 50 + 8.0 * m * (last - first))) return 0;
    double *fronts = s->fronts + 3 * m * depth, *next = fronts + 3 * m, rooms[2];
    Case *cases = s->cases + 2 * s->blocks * depth;
    for (int end = 0; end < 2; end++) first_starts(s, end, first, last, fronts + end * m);
    for (int end = 0; end < 2; end++)
        rooms[end] = list_cases(s, end, first, last, cases + end * s->blocks, &counts[end]);
    int end = rooms[1] < rooms[0], turn = end ? last - 1 : first;
    cases += end * s->blocks;
    for (int i = 0; i < counts[end] && cases[i].bound <= s->shop->limit; i++) {
        int at = first, block = cases[i].block;
        while (s->order[at] != block) at++;
        s->order[at] = s->order[turn];
        s->order[turn] = block;
        memcpy(next, fronts, 3 * (size_t)m * sizeof *next);
        place(s, end, block, fronts + end * m, next + end * m);
        for (int q = 0; q < m; q++) next[2 * m + q] -= s->days[block * m + q];
        if (!explore(s, first + !end, last - end)) return 0;
    }
    return 1;
}

/* Returns 1 if no schedule is left that ends by the limit. */
EXPORT int32_t shop_try_orders(Shop *shop) {
    int n = shop->starts[1], m = shop->queue_count, complete = 0;
    size_t jobs = (size_t)n * (size_t)m;
    Arena arena = {0};
    Search s = {.shop = shop, .blocks = n, .queues = m};
    TAKE(&arena, s.order, (size_t)n);
    TAKE(&arena, s.days, 2 * jobs);
    TAKE(&arena, s.waits, 2 * jobs);
    TAKE(&arena, s.floors, 2 * jobs);
    TAKE(&arena, s.fronts, 3 * jobs);
    TAKE(&arena, s.nearest, 3 * (size_t)m);
    TAKE(&arena, s.cases, 2 * (size_t)n * (size_t)n);
    for (int block = 0; block < n && !arena.failed; block++) {
        s.order[block] = block;
        for (int q = 0; q < m; q++) {
            int job = shop->members[q * n + block], at = block * m + q;
            int back = (n + block) * m + m - 1 - q;
            s.fronts[2 * m + q] += s.days[at] = s.days[back] = shop->days[job];
            s.floors[at] = shop->heads[job];
            s.floors[back] = shop->tails[job];
            if (q + 1 < m) s.waits[at] = s.waits[back - 1] = shop->waits[job];
        }
    }
    if (!arena.failed) complete = explore(&s, 0, n);
    arena_free(arena);
    return complete;
}
