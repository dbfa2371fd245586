/* What moves.c, reorder.c and adjust.c share. */
#ifndef MOVER_H
#define MOVER_H

#include <math.h>

#include "moves.h"

enum {
    SWAP,
    SHIFT,
    SHIFT_RUN,
    REVERSE,
    ALIGN,
    RECREW,
    TRADE_CREWS,
    SWAP_TAILS,
    DEAL_RUNS,
    REDEAL,
    NUDGE,
    RETIME,
    SPEED,
    KINDS
};
/* A change of order applies to all work types, to the first or last few, or to some in between. */
enum { ALL_TYPES, OUTER_TYPES, INNER_TYPES, SCOPES };
enum { NEAR, FAR, REACHES };
/* When tasks change places, crews stay with the task or with the place, or the mover joins the crew
 * at its new place, or all are dealt anew. */
enum { WITH_TASK, WITH_PLACE, MOVER_JOINS, DEALT_ANEW, CREW_MODES };

typedef struct {
    int kind, scope, reach;
    double gain, work; /* both fade */
    double odds;       /* cumulative */
} Arm;

struct Mover {
    Bench *bench;
    Dice *dice;
    Arm arms[KINDS * SCOPES * REACHES], *arm;
    int arm_count, tries, several_crews;
    int *changed, changed_count;
    int *lineup;  /* a work type's tasks in their new order */
    int *mark;    /* for each block */
    double *when; /* for each block */
    int stamp, crew_mode, forward, redeal, recrewed;
    const Roster *roster;
    Schedule *next;
};

/* 1, 2, 3 and so on, with the given mean. */
static inline int few(Mover *m, double mean) {
    return 1 + (int)(log(fraction(m->dice)) / log(1 - 1 / mean));
}

/* From 1 to `most`, with every order of size as likely as another. */
static inline int any_size(Mover *m, int most) { return (int)pow(most + 1, fraction(m->dice)); }

/* The first and last places decide the lead-in and run-out, so they are drawn more often. */
static inline int some_place(Mover *m, int count) {
    if (chance(m->dice, 0.7)) return pick(m->dice, count);
    int depth = (few(m, 2.5) - 1) % count;
    return chance(m->dice, 0.5) ? depth : count - 1 - depth;
}

static inline const int *tasks_of(const Mover *m, int type) {
    return m->roster->tasks + m->roster->first[type];
}
static inline void give_crew(Mover *m, int task, int crew) {
    const Job *job = m->bench->job;
    const Pool *pool = &job->pools[job->nodes[task].pool];
    if (job->nodes[task].crew != NONE || crew < pool->first_crew || crew >= pool->last_crew) return;
    if (m->next->crew[task] != crew) m->recrewed = 1;
    m->next->crew[task] = crew;
}

void reorder(Mover *);
void change_crews(Mover *);
void nudge(Mover *);
void change_speed(Mover *);
void hurry(Mover *);

#endif
