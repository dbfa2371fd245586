/* What a sequence costs at its cheapest speeds and times, from the network simplex.
 *
 * The network is exact but for three things, which Ipopt puts right at the end. Chords stand for
 * each cost curve. A job may change its speed at each share that a lag names. And a job that runs
 * from one pace into another gains or loses work at the mean of the two.
 *
 * On a large job only a stretch of the schedule is loose at a time. The other tasks then keep their
 * durations and move as a few rigid bodies, so that the graph is small whatever the job's size. */
#ifndef PRICING_H
#define PRICING_H

#include "lineup.h"
#include "simplex.h"

#define MOST_BODIES 3
#define LEVELS 9 /* a cost curve is replaced by chords between this many durations */

typedef struct {
    int64_t edge[LEVELS + 1], length[LEVELS];
    double base[LEVELS];
} Chords;

/* A schedule with all that the next pricing starts from. */
typedef struct {
    Schedule schedule;
    Lineup lineup;
    Graph graph;
    Chords *chords;                  /* those drawn for this graph alone */
    int *first_vertex, *last_vertex; /* of each job's start and finish */
    int *live, *next_live;           /* for each vertex, the list of its arcs that are in use */
} Priced;

typedef struct Pricer Pricer;

Pricer *pricer_take(Workspace *, Arena *, const volatile int32_t *stop);
void priced_take(Priced *, const Problem *, Arena *);

/* Makes the jobs loose whose `body` is NONE, and ties each other job to its body, from 0 up, as
 * it stands in the schedule. Body 0 stays where it is. Costs then leave out what cannot change, and
 * the schedule keeps in view only the jobs that matter. */
void pricer_frame(Pricer *, Schedule *, const int *body);

/* Carries what was done in the frame over to the whole schedule that it was made from. */
void pricer_unframe(Pricer *, const Priced *, Schedule *whole);

/* Reads the sequence of a sorted schedule. Returns a number that is the same for two schedules
 * that price the same, or 0 if no times could keep its resources' caps. */
uint64_t pricer_read(Pricer *, Schedule *, int squeeze);

/* Prices `next`, which was read last and has its lineup, and sets its keys and days. Starts from
 * the flows of `last`, if given, priced in the same frame. Returns 0 if it costs `give_up` or more,
 * and its `cost` is then only a floor. */
int price(Pricer *, Priced *next, const Priced *last, double give_up);

#endif
