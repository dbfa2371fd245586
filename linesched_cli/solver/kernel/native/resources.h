/* Resources: how much is in use over time, and who hands each to whom. */
#ifndef RESOURCES_H
#define RESOURCES_H

#include "schedule.h"

static inline double amount_at(const Demand *demand, double days) {
    return demand->amount + (demand->rate ? demand->rate / days : 0);
}

void clear_uses(Workspace *);

/* The first start from `start` on at which the caps leave room for a job, for `span` days. */
double first_room(Workspace *, const Schedule *, int job, double start, double span);

void book(Workspace *, const Schedule *, int job, double start, double finish);

/* Sets `peaks` from the times, overlooking overlaps shorter than `hair`. Returns the most, as a
 * share, by which work that has not started takes a resource past its limit. */
double measure_peaks(Workspace *, const Schedule *, double hair);

/* Caps each resource at its limit or, where its peak has a price, at that peak. */
void cap_at_peaks(const Workspace *, Schedule *);

/* Reads the handovers from the keys and spans. Any times that keep them keep the caps. With
 * `share_out`, jobs that use more as they go faster share what is left, which `fewest_days` then
 * shows; with `squeeze` they share a shortfall too. Returns 0 if a job alone passes a cap. */
int hand_over(Workspace *, const Schedule *, int share_out, int squeeze);

#endif
