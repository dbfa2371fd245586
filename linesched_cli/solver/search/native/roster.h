/* The loose tasks of each work type, in the order of their keys. */
#ifndef ROSTER_H
#define ROSTER_H

#include "schedule.h"

typedef struct {
    int *first; /* type k has tasks[first[k]] up to tasks[first[k] + count[k]] */
    int *count, *tasks;
    int *place; /* beside each of `tasks`, its place in the schedule's order */
} Roster;

static inline void roster_take(Roster *roster, const Job *job, Arena *arena) {
    TAKE(arena, roster->first, job->type_count + 1);
    TAKE(arena, roster->count, job->type_count);
    TAKE(arena, roster->tasks, job->task_count);
    TAKE(arena, roster->place, job->task_count);
    if (arena->failed) return;
    for (int task = 0; task < job->task_count; task++) roster->first[job->nodes[task].type + 1]++;
    for (int type = 0; type < job->type_count; type++)
        roster->first[type + 1] += roster->first[type];
}

static inline void roster_fill(Roster *roster, Bench *bench, const Schedule *schedule) {
    const Job *job = bench->job;
    for (int type = 0; type < job->type_count; type++) roster->count[type] = 0;
    for (int i = 0; i < schedule->count; i++) {
        int task = schedule->order[i];
        if (!bench->loose[task] || task >= job->task_count) continue;
        int type = job->nodes[task].type, at = roster->first[type] + roster->count[type]++;
        roster->tasks[at] = task;
        roster->place[at] = i;
    }
    bench->work += 3.0 * schedule->count;
}

#endif
