/* The forward pass: times and cost at the present durations. */
#ifndef FORWARD_H
#define FORWARD_H

#include "schedule.h"

/* Starts every task as early as it can at its present duration, and prices the schedule.
 * With `redeal`, each loose task goes to the crew that is ready first. The keys change,
 * and `order` is not sorted again. In a layered job, the work types from place `queue_from` of the
 * order on (or NONE) take their blocks as they come free. */
void run_forward(Bench *, Schedule *, int redeal, int queue_from);

/* What `run_forward` would make the schedule cost, without changing it. With only a stretch in
 * view, that is the cost of its moves and of how far it pushes the tasks after it. */
double rough_cost(Bench *, const Schedule *);

#endif
