/* The broad shape of a plan: one line of blocks, and how each work type's crews share it.
 *
 * A change of shape, such as starting in the middle, is too large a step for the annealing, since
 * the details have settled around the old shape. Shapes are compared without any details. */
#ifndef SHAPES_H
#define SHAPES_H

#include "schedule.h"

typedef struct {
    int *line; /* the blocks, in the order in which the last work type takes them */
    int *run;  /* for each work type, the blocks that a crew takes in a row; 0: whoever is ready */
    int interleaved; /* work that shares a crew or plant goes block by block, not type by type */
    int strict;      /* no work type leaves the line for what a later one needs */
} Shape;

typedef struct {
    Workspace *workspace;
    Random *random;
    Shape shape, trial, best;
    int *task_at; /* by work type and block */
    int *rank, *row, *cursor;
    double *need, *opening;
    int regular; /* the stages in turn put every task after those that it waits for */
    Schedule sketch;
} Shaper;

void shaper_take(Shaper *, Workspace *, Arena *, Random *);

/* Reads the shape of a schedule, and takes its days and its gangs. */
void shaper_read(Shaper *, const Schedule *);

/* Evens the days out. At a `likeness` of 0 all tasks of a work type take equally long; at 1 they
 * differ as they would if nothing held them up. With `abreast`, all work types go at one pace, as
 * far as their speeds allow. Then all days go the share `haste` of the way to the fewest. */
void shaper_pace(Shaper *, double likeness, int abreast, double haste);

/* Runs a shape forward in `sketch`, and returns its cost. */
double sketch_out(Shaper *, const Shape *);

/* Anneals the shape for so much work, and leaves the best in `shape`. With `afresh` it begins
 * from the best of some plain sweeps. */
void shaper_improve(Shaper *, double work, double hot, int afresh, const volatile int32_t *stop);

/* Spells `shape` out, with every job loose. Returns 0 if the rules leave no such schedule. */
int shaper_write(Shaper *, Schedule *);

#endif
