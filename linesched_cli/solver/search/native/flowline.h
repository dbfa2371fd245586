/* Iterated greedy for the shortest flow shop with one order of blocks (Ruiz and Stützle, 2007),
 * with every place for a block tried in one sweep (Taillard, 1990). */
#ifndef FLOWLINE_H
#define FLOWLINE_H

#include "outline.h"

typedef struct Flowline Flowline;

Flowline *flowline_take(const Job *job, Arena *arena, Dice *dice);

/* Takes its durations from the outline, each shared among its crews, and builds a first order. */
void flowline_begin(Flowline *, Outline *);

/* Goes on for so much work, and leaves the best order in the outline's shape. */
void flowline_improve(Flowline *, Outline *, double work, const volatile int32_t *stop);

#endif
