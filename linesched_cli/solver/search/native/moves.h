/* The changes that the search tries, and the record by which it learns which of them pay. */
#ifndef MOVES_H
#define MOVES_H

#include "roster.h"

typedef struct Mover Mover;

Mover *mover_take(Bench *bench, Arena *arena, Dice *dice);

/* Changes `next`, a copy of the schedule that `roster` lists, and sorts it. Returns 0 if the move
 * came to nothing. `whole` says that no task is tied to a body. */
int propose(Mover *, Schedule *next, const Roster *roster, int whole);

/* Of the last move: a change of order, of crews, or of time or speed. */
enum { ORDER_MOVE, CREW_MOVE, OTHER_MOVE, MOVE_FAMILIES };
int move_family(const Mover *);

/* What the last move changed the cost by, if it was taken, and what trying it took. */
void judge(Mover *, double change, double work);

#endif
