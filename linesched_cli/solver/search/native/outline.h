/* The broad shape of a plan: one line of blocks, and how each work type's crews share it.
 *
 * A change of shape, such as starting in the middle, is too large a step for the annealing, since
 * the details have settled around the old shape. Shapes are compared without any details. */
#ifndef OUTLINE_H
#define OUTLINE_H

#include "schedule.h"

typedef struct {
    int *line; /* the blocks, in the order in which the last work type takes them */
    int *run;  /* for each work type, the blocks that a crew takes in a row; 0: whoever is ready */
} Shape;

typedef struct {
    Bench *bench;
    Dice *dice;
    Shape shape, trial, best;
    int *stages;  /* the work types, earlier ones first */
    int *task_at; /* by work type and block */
    int *rank, *row;
    double *need, *opening;
    int regular; /* every arc runs from a task to a task of a later stage */
    Schedule sketch;
} Outline;

void outline_take(Outline *, Bench *, Arena *, Dice *);

/* Reads the shape of a schedule, and sets durations with its pace. At a `likeness` of 0 all tasks
 * of a work type take equally long; at 1 they differ as they would if nothing held them up. With
 * `abreast`, all work types go at one pace, as far as their speeds allow. */
void outline_read(Outline *, const Schedule *, double likeness, int abreast);

/* Runs a shape forward in `sketch`, stage by stage, and returns its cost. */
double sketch_out(Outline *, const Shape *);

/* Anneals the shape for so much work, and leaves the best in `shape`. With `afresh` it begins
 * from the best of some plain sweeps. */
void outline_improve(Outline *, double work, double hot, int afresh, const volatile int32_t *stop);

/* Spells `shape` out, with every node loose. Returns 0 if the rules leave no such schedule. */
int outline_write(Outline *, Schedule *);

#endif
