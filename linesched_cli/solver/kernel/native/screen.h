/* Spares the simplex the moves that are known, or very likely, to be refused.
 *
 * It remembers what each sequence was found to cost. For the others it looks at what the move costs
 * before the speeds answer, and learns from the moves that it lets through where that is hopeless.
 */
#ifndef SCREEN_H
#define SCREEN_H

#include "pricing.h"

typedef struct Screen Screen;

Screen *screen_take(Workspace *workspace, Pricer *pricer, Arena *arena, Random *random);

/* Costs are about to be counted from another base. */
void screen_forget(Screen *);

/* Moves now start from this schedule. */
void screen_stand_at(Screen *, Schedule *);

int screen_admits(Screen *, Schedule *next, int family, double limit);

/* The move last admitted costs at least `floor`, and was or was not taken. */
void screen_learn(Screen *, double floor, int taken);

#endif
