/* The changes that the search tries, and the record by which it learns which of them pay. */
#ifndef MOVES_H
#define MOVES_H

#include "lineup.h"

#define SWEEPS 12 /* of a forward pass in the search, before upper limits count as missed */

typedef struct Mover Mover;

Mover *mover_take(Workspace *, Arena *, Random *);

/* Changes `next`, a copy of the schedule that `lineup` lists, and sorts it. Returns 0 if the move
 * came to nothing. `whole` says that no job is tied to a body. */
int propose(Mover *, Schedule *next, const Lineup *lineup, int whole);

/* Of the last move: a change of order, of crews, or of time or speed; or one so large that its cost
 * at the old speeds says nothing. */
enum { ORDER_MOVE, CREW_MOVE, OTHER_MOVE, LEAP, MOVE_FAMILIES };
int move_family(const Mover *);

/* What the last move changed the cost by, if it was taken, and what trying it took. */
void judge(Mover *, double change, double work);

#endif
