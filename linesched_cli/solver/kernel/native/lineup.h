/* The loose tasks of each work type, in the order of their keys. */
#ifndef LINEUP_H
#define LINEUP_H

#include "schedule.h"

typedef struct {
    int *first; /* type k has tasks[first[k]] up to tasks[first[k] + count[k]] */
    int *count, *tasks;
    int *place; /* beside each of `tasks`, its place in the schedule's order */
} Lineup;

static inline void lineup_take(Lineup *lineup, const Problem *p, Arena *arena) {
    TAKE(arena, lineup->first, p->type_count + 1);
    TAKE(arena, lineup->count, p->type_count);
    TAKE(arena, lineup->tasks, p->task_count);
    TAKE(arena, lineup->place, p->task_count);
    if (arena->failed) return;
    for (int task = 0; task < p->task_count; task++) lineup->first[p->jobs[task].type + 1]++;
    for (int type = 0; type < p->type_count; type++) lineup->first[type + 1] += lineup->first[type];
}

static inline void lineup_fill(Lineup *lineup, Workspace *w, const Schedule *s) {
    const Problem *p = w->problem;
    for (int type = 0; type < p->type_count; type++) lineup->count[type] = 0;
    for (int i = 0; i < s->count; i++) {
        int task = s->order[i];
        if (task >= p->task_count || !w->loose[task]) continue;
        int type = p->jobs[task].type, at = lineup->first[type] + lineup->count[type]++;
        lineup->tasks[at] = task;
        lineup->place[at] = i;
    }
    w->work += 3.0 * s->count;
}

#endif
