/* The true cost of a sequence: its cheapest speeds and times, from the network simplex.
 *
 * On a large job only a stretch of the schedule is loose at a time. The other tasks then keep their
 * durations and move as a few rigid bodies, so that the graph is small whatever the job's size. */
#ifndef PRICING_H
#define PRICING_H

#include "roster.h"
#include "simplex.h"

/* A schedule with all that the next pricing starts from. */
typedef struct {
    Schedule schedule;
    Roster roster;
    Graph graph;
    int *live, *next_live; /* for each vertex, the list of its links that are in use */
} Priced;

typedef struct Pricer Pricer;

Pricer *pricer_take(Bench *bench, Arena *arena, const volatile int32_t *stop);
void priced_take(Priced *priced, const Job *job, Arena *arena);

/* Makes the tasks loose whose `body` is NONE, and ties each other task to its body, from 0 up, as
 * it stands in `schedule`. Body 0 stays where it is. Costs then leave out what cannot change, and
 * the schedule keeps in view only the tasks that matter. */
void pricer_frame(Pricer *, Schedule *schedule, const int *body);

/* Carries what was done in the frame over to the whole schedule that it was made from. */
void pricer_unframe(Pricer *, const Priced *priced, Schedule *whole);

/* Prices `next`, whose order and roster are filled, and sets its keys and durations. Starts from
 * the flows of `last`, if given, priced in the same frame. Returns 0 if it costs `give_up` or more,
 * and its `cost` is then only a floor. */
int price(Pricer *, Priced *next, const Priced *last, double give_up);

#define MOST_BODIES 3

#endif
