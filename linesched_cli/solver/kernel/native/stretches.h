/* Which part of a large schedule to work on next. */
#ifndef STRETCHES_H
#define STRETCHES_H

#include "schedule.h"

/* How far a work type has come, in a walk through the schedule. */
typedef struct {
    int left[2]; /* its tasks still to come in each stretch */
    int passed;  /* the last stretch that it has wholly passed */
    int grace;   /* how many more tasks from elsewhere may come loose within this stretch */
} Walk;

typedef struct {
    int *body; /* for each job: NONE if it is loose, else 0, 1 or 2 for before, between or after */
    int *stretch; /* for each block: 0, or the first or second stretch */
    int *line;
    Walk *walks;
} Stretches;

void stretches_take(Stretches *, const Problem *, Arena *);

/* Chooses one or two stretches of blocks that follow each other in some work type's order, so many
 * blocks in all, and sets `body`. Returns how many tasks are loose. */
int choose_stretches(Stretches *, const Problem *, const Schedule *, int blocks, Random *);

#endif
