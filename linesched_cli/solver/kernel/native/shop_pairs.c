/* Branch and bound on which of two jobs goes first, for queues that each have their own order.
 *
 * Each case narrows the jobs' windows by edge finding (Carlier and Pinson, 1994); the first cases
 * also try the ends of each window and shave off what fails (Martin and Shmoys, 1996). */
#include <string.h>

#include "shop.h"
#include "tools.h"

#define DEEPEST 2000
#define SHAVED_DEPTH 3
#define TINY 1e-9

typedef struct {
    Shop *shop;
    int jobs, depth, stopped;
    /* A case is each job's head and then each job's tail; here is one for each depth. */
    double *cases, *seen, *sums, *raised, *blame;
    int *chosen, *sorted;
} Search;

static int raise_to(double *lead, double value) {
    if (value <= *lead + TINY) return 0;
    *lead = value;
    return 1;
}

/* One queue from one end of the project. Returns 0 if its work does not fit. */
static int find_edges(Search *s, int queue, int side, double *heads, const double *tails) {
    const Shop *shop = s->shop;
    int n = shop->starts[queue + 1] - shop->starts[queue];
    int *jobs = s->sorted + side * shop->starts[shop->queue_count] + shop->starts[queue];
    const double *days = shop->days;
    for (int i = 1; i < n; i++) {
        int job = jobs[i], at = i;
        for (; at > 0 && heads[jobs[at - 1]] > heads[job]; at--) jobs[at] = jobs[at - 1];
        jobs[at] = job;
    }
    for (int k = 0; k < n; k++) {
        /* What must go before this job even in a pair ends no sooner than this. */
        double end = 0, own = heads[jobs[k]] + days[jobs[k]];
        for (int i = 0; i < n; i++)
            if (i != k && own + days[jobs[i]] + tails[jobs[i]] > shop->limit)
                end = larger(end, heads[jobs[i]]) + days[jobs[i]];
        s->raised[k] = end;
    }
    for (int k = 0; k < n; k++) {
        double tail = tails[jobs[k]], due = shop->limit - tail, work = 0, end = 0, sooner = 0;
        for (int i = n - 1; i >= 0; i--) {
            if (tails[jobs[i]] >= tail) end = larger(end, heads[jobs[i]] + (work += days[jobs[i]]));
            s->sums[i] = end;
        }
        if (end > due) return 0;
        for (int i = 0; i < n; i++) {
            int job = jobs[i];
            if (tails[job] >= tail) {
                sooner = larger(sooner, heads[job] + work);
                work -= days[job];
            } else if (sooner + days[job] > due) {
                s->raised[i] = larger(s->raised[i], end);
            } else if (heads[job] + work + days[job] > due) {
                s->raised[i] = larger(s->raised[i], s->sums[i]);
            }
        }
    }
    for (int i = 0; i < n; i++) raise_to(&heads[jobs[i]], s->raised[i]);
    return 1;
}

static int follow(const Search *s, double *leads, int before, int after, double wait) {
    return raise_to(&leads[after], leads[before] + s->shop->days[before] + wait);
}

static int follow_arcs(const Search *s, double *heads, double *tails) {
    const Shop *shop = s->shop;
    int moved = 0;
    for (int i = 0, j = shop->arc_count - 1; j >= 0; i++, j--) {
        follow(s, heads, shop->arcs[2 * i], shop->arcs[2 * i + 1], shop->waits[i]);
        follow(s, tails, shop->arcs[2 * j + 1], shop->arcs[2 * j], shop->waits[j]);
    }
    for (int i = 0; i < s->depth; i++) {
        moved |= follow(s, heads, s->chosen[2 * i], s->chosen[2 * i + 1], 0);
        moved |= follow(s, tails, s->chosen[2 * i + 1], s->chosen[2 * i], 0);
    }
    return moved;
}

/* Narrows a case that differs from `seen`. Returns 0 if it holds no schedule, or when stopped. */
static int narrow(Search *s, double *heads) {
    Shop *shop = s->shop;
    double *tails = heads + s->jobs;
    for (int moved = 1; moved;) {
        double effort = 6.0 * (shop->arc_count + s->depth + s->jobs);
        moved = follow_arcs(s, heads, tails);
        for (int q = 0; q < shop->queue_count; q++) {
            int changed = 0, n = shop->starts[q + 1] - shop->starts[q];
            for (int i = shop->starts[q]; i < shop->starts[q + 1]; i++) {
                int job = shop->members[i];
                changed |= s->seen[2 * i] != heads[job] || s->seen[2 * i + 1] != tails[job];
                s->seen[2 * i] = heads[job], s->seen[2 * i + 1] = tails[job];
            }
            if (!changed) continue;
            moved = 1;
            s->stopped |= !shop_goes_on(shop, effort + 14.0 * n * n);
            effort = 0;
            if (s->stopped) return 0;
            if (find_edges(s, q, 0, heads, tails) && find_edges(s, q, 1, tails, heads)) continue;
            s->seen[2 * shop->starts[q]] = -1;
            s->blame[q]++;
            return 0;
        }
    }
    for (int job = 0; job < s->jobs; job++)
        if (heads[job] + shop->days[job] + tails[job] > shop->limit) return 0;
    return 1;
}

static int shave(Search *s, double *leads) {
    const Shop *shop = s->shop;
    double *trial = leads + 2 * s->jobs;
    for (int i = 0, quiet = 0; quiet++ < 2 * s->jobs; i = (i + 1) % (2 * s->jobs)) {
        int job = i % s->jobs, other = (i + s->jobs) % (2 * s->jobs);
        for (double slice = shop->days[job] / 8 + shop->grain;; slice *= 2) {
            double latest = shop->limit - shop->days[job] - leads[other];
            if (leads[i] + slice >= latest) break;
            memcpy(trial, leads, 2 * (size_t)s->jobs * sizeof *trial);
            trial[other] += latest - leads[i] - slice;
            if (narrow(s, trial)) break;
            leads[i] += slice;
            quiet = 0;
            if (s->stopped || !narrow(s, leads)) return 0;
        }
    }
    return 1;
}

/* Of the pairs that overlap at their earliest, the tightest, in its likelier order. */
static int choose_pair(const Search *s, const double *heads, int *pair) {
    const Shop *shop = s->shop;
    const double *tails = heads + s->jobs, *days = shop->days;
    double least = 1e300;
    for (int q = 0; q < shop->queue_count; q++)
        for (int i = shop->starts[q]; i < shop->starts[q + 1]; i++)
            for (int j = shop->starts[q]; j < i; j++) {
                int a = shop->members[i], b = shop->members[j];
                double end = smaller(heads[a] + days[a], heads[b] + days[b]);
                if (end <= larger(heads[a], heads[b]) + 2 * TINY) continue;
                double room = shop->limit + shop->grain - days[a] - days[b];
                double ahead = room - heads[a] - tails[b], behind = room - heads[b] - tails[a];
                double score = larger(ahead, behind) / ((1 + s->blame[q]) * (days[a] + days[b]));
                if (score >= least) continue;
                least = score;
                pair[ahead < behind] = a, pair[ahead >= behind] = b;
            }
    return least < 1e300;
}

static void explore(Search *s) {
    Shop *shop = s->shop;
    size_t size = 2 * (size_t)s->jobs;
    double *leads = s->cases + size * (size_t)s->depth, end = 0;
    int *pair = s->chosen + 2 * s->depth;
    s->stopped |= s->depth == DEEPEST;
    if (!narrow(s, leads) || s->stopped || (s->depth < SHAVED_DEPTH && !shave(s, leads))) return;
    if (!choose_pair(s, leads, pair)) {
        for (int job = 0; job < s->jobs; job++)
            end = larger(end, (shop->times[job] = leads[job]) + shop->days[job] + shop->tails[job]);
        shop->found = 1;
        shop->limit = end - shop->grain;
        /* No schedule of this case starts a job sooner. Every queue must answer to the limit. */
        for (int q = 0; q < shop->queue_count; q++) s->seen[2 * shop->starts[q]] = -1;
        return;
    }
    for (int side = 0; side < 2 && !s->stopped; side++) {
        memcpy(leads + size, leads, size * sizeof *leads);
        s->depth++;
        explore(s);
        s->depth--;
        int first = pair[0];
        pair[0] = pair[1], pair[1] = first;
    }
}

/* Returns 1 if no schedule is left that ends by the limit. */
EXPORT int32_t shop_try_pairs(Shop *shop) {
    size_t jobs = (size_t)shop->job_count, places = (size_t)shop->starts[shop->queue_count];
    Arena arena = {0};
    Search s = {.shop = shop, .jobs = shop->job_count};
    TAKE(&arena, s.cases, 2 * jobs * (DEEPEST + 2));
    TAKE(&arena, s.seen, 2 * places);
    TAKE(&arena, s.sums, jobs);
    TAKE(&arena, s.raised, jobs);
    TAKE(&arena, s.blame, (size_t)shop->queue_count);
    TAKE(&arena, s.chosen, 2 * (DEEPEST + 1));
    TAKE(&arena, s.sorted, 2 * places);
    if (!(s.stopped = arena.failed)) {
        for (size_t i = 0; i < 2 * places; i++) {
            s.sorted[i] = shop->members[i % places];
            s.seen[i] = -1;
        }
        memcpy(s.cases, shop->heads, jobs * sizeof(double));
        memcpy(s.cases + jobs, shop->tails, jobs * sizeof(double));
        explore(&s);
    }
    arena_free(arena);
    return !s.stopped;
}
