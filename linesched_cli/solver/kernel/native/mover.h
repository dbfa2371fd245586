/* What moves.c, reorder.c, recrew.c and retime.c share. */
#ifndef MOVER_H
#define MOVER_H

#include <math.h>

#include "moves.h"

enum {
    /* Order */
    SWAP,
    SHIFT,
    SHIFT_RUN,
    REVERSE,
    ALIGN,
    SEAM,
    /* Crews */
    RECREW,
    TRADE_CREWS,
    SWAP_TAILS,
    DEAL_RUNS,
    REDEAL,
    /* Single jobs */
    NUDGE,
    TURN,
    STAND_DOWN,
    SHIFT_ACTIVITY,
    SLIP,
    /* Only where the whole is loose */
    HURRY,
    SPEED,
    PEAK,
    OPTION,
    GANG,
    KINDS
};
/* A change of order applies to all work types, to the first or last few, or to some in between. */
enum { ALL_TYPES, OUTER_TYPES, INNER_TYPES, SCOPES };
enum { NEAR, FAR, REACHES };
/* When tasks change places, crews stay with the task or with the place, or the mover joins the crew
 * at its new place, or all are dealt anew. */
enum { WITH_TASK, WITH_PLACE, MOVER_JOINS, DEALT_ANEW, CREW_MODES };

/* Neighbouring blocks whose turns are further apart than this belong to different passes. */
#define SEAM_WIDTH 3

typedef struct {
    int kind, scope, reach;
    double gain, work; /* both fade */
    double odds;       /* cumulative */
} Arm;

struct Mover {
    Workspace *workspace;
    Random *random;
    Arm arms[KINDS * SCOPES * REACHES], *arm;
    int arm_count, tries, several_crews;
    int *changed, changed_count; /* the jobs whose keys were set */
    int *row;                    /* a work type's tasks in their new order */
    int *mark;                   /* for each block */
    Slot *seats;                 /* for each place of a work type */
    int *activities, activity_count;
    int stamp, crew_mode, forward, redeal, altered;
    const Lineup *lineup;
    Schedule *next;
};

/* 1, 2, 3 and so on, with the given mean. */
static inline int few(Mover *m, double mean) {
    return 1 + (int)(log(fraction(m->random)) / log(1 - 1 / mean));
}

/* From 1 to `most`, with every order of size as likely as another. */
static inline int any_size(Mover *m, int most) { return (int)pow(most + 1, fraction(m->random)); }

/* The first and last places decide the lead-in and run-out, so they are drawn more often. */
static inline int some_place(Mover *m, int count) {
    if (chance(m->random, 0.7)) return pick(m->random, count);
    int depth = (few(m, 2.5) - 1) % count;
    return chance(m->random, 0.5) ? depth : count - 1 - depth;
}

static inline const int *tasks_of(const Mover *m, int type) {
    return m->lineup->tasks + m->lineup->first[type];
}

/* A loose task, as its work type and its place there. Returns 0 if the draw found none. */
int some_task(Mover *, int needs_crews, int *type, int *place);
void give_crew(Mover *, int task, int crew);
void choose_types(Mover *, int *first, int *last);

void reorder(Mover *);
void move_seam(Mover *);
void change_crews(Mover *);
void change_gangs(Mover *);
void change_option(Mover *);
void stand_down(Mover *);
void turn(Mover *);
void nudge(Mover *);
void shift_activity(Mover *);
void slip(Mover *);
void hurry(Mover *);
void change_speed(Mover *);
void change_peak(Mover *);

#endif
