/* The problem as the kernel reads it, and the timetable that it hands back: see `problem/model.py`
 * for the meanings. The Python bindings are generated from these structs, so their fields are only
 * doubles, 32-bit integers and pointers. Each `first_x` and `last_x` is a half-open range. */
#ifndef PROBLEM_H
#define PROBLEM_H

#include <stdint.h>

#define NONE (-1)
#define NEVER 1e30

typedef struct {
    double amount, rate;
    int32_t resource;
} Demand;

/* A job in a pool has one for each gang, allowed or not. */
typedef struct {
    double shortest, longest, fixed, haste, per_work_day, per_day, start_from, end_by;
    int32_t allowed, first_demand, last_demand;
} Mode;

/* Each clock ends with a piece that begins NEVER. */
typedef struct {
    double time, pace, open, work, worked;
} Piece;

typedef struct {
    const Piece *pieces;
    const int32_t *by_time, *by_work; /* for each whole number below `days`, a piece no later */
    double known_until;
    int32_t days;
} Clock;

typedef struct {
    double start, end;
} Period;

typedef struct {
    double quantity, release, start_by, end_by;
    double layer; /* added to its key, where work types can be placed one wholly after another */
    int32_t type, block, pool;
    int32_t crew;             /* the crew that must do it, counted over all pools, or NONE */
    int32_t clock, gap_clock; /* for its work, and for the gap before it; NONE if steady */
    int32_t started, finished, whole_days, is_activity;
    int32_t steers, turns;      /* its direction is free; and some lag depends on it */
    int32_t uniform;            /* the first of its group's speeds, one for each option, or NONE */
    int32_t route, route_place; /* the start of its route in `route_jobs`, or NONE */
    int32_t rank;               /* its place among the tasks of its type, by block */
    int32_t first_mode, last_mode, first_closure, last_closure;
    int32_t first_in, last_in;       /* in `lags`, which are sorted by `after` */
    int32_t first_out, last_out;     /* in `lags_out` */
    int32_t first_point, last_point; /* in `shares`: its start, those that lags name, its finish */
} Job;

typedef struct {
    double days; /* calendar days, if `elapsed` */
    int32_t before, after;
    int32_t simple; /* from finish to start in working days, whatever is chosen */
    int32_t before_backward, after_backward; /* conditions: 0, 1 or NONE */
    int32_t choice, ahead;                   /* likewise: its choice or NONE, and on which side */
    int32_t upper, elapsed;
    int32_t leads; /* `before` must be wholly done first, so it goes out of turn if need be */
    int32_t done_point[2], reach_point[2];
    double done[2], reach[2];
} Lag;

typedef struct {
    double share[2]; /* the middle of the part of `first` that is concerned, for each direction */
    int32_t first, second;
} Choice;

typedef struct {
    double per_crew, idle_per_day, stand_down;
    int32_t quota;
} Gang;

typedef struct {
    double move_days, move_days_per_length, move_cost, move_cost_per_length;
    int32_t first_crew, last_crew, first_gang, last_gang, continuous, has_moves, trails;
} Pool;

typedef struct {
    double along[2], across[2];
    int32_t first_neighbour, last_neighbour;
} Block;

typedef struct {
    double limit, cost_per_peak, least_peak;
} Resource;

/* A milestone. The last one is the end of all the work, and lists no jobs. */
typedef struct {
    double due, early_rate, late_rate; /* a day later costs the one or the other */
    int32_t hard, first_job, last_job; /* in `target_jobs` */
} Target;

typedef struct {
    const Job *jobs;
    const Mode *modes;
    const Demand *demands;
    const Clock *clocks; /* the first is that of the waits in calendar days */
    const Period *closures;
    const Lag *lags;
    const Choice *choices;
    const Pool *pools;
    const Gang *gangs;
    const Block *blocks;
    const Resource *resources;
    const Target *targets;
    const double *shares;
    const int32_t *lags_out, *neighbours, *target_jobs, *route_jobs, *quotas, *pool_of_crew;
    const int32_t *stages;      /* the work types, leaders first */
    const int32_t *routed;      /* for each work type: one route orders all its tasks */
    double constant, job_costs; /* the second stands for the jobs and crews, if `time_only` */
    double overrun;             /* the price of a day by which a hard rule is missed */
    double day;                 /* a typical duration */
    double day_rate;            /* about what a day is worth */
    double jump_price;          /* of a crew's step that passes over work of its type */
    double anchor;              /* a job's key is the time at this share of its span */
    int32_t job_count, task_count, mode_count, demand_count, lag_count, choice_count, point_count;
    int32_t type_count, block_count, pool_count, crew_count, resource_count, target_count;
    int32_t target_job_count, speed_count, quota_count;
    int32_t whole_days, planar, same_order, has_routes, has_clocks, has_dates, has_turns,
        has_options;
    int32_t has_upper, has_stand_down, has_rates, has_shared_pools;
    int32_t plain;   /* steady clocks, no whole days, no resources, and lags from finish to start */
    int32_t layered; /* the keys keep each work type wholly after those that it follows */
    int32_t in_order;  /* keys that rise along the lags put every job after all that it waits for */
    int32_t time_only; /* no choice changes what the jobs and crews cost, and no date binds */
    int32_t rigid;     /* nothing is to be gained by a change of speed or a later start */
} Problem;

/* One job of a timetable. Crews count over all pools, and modes from the job's first. */
typedef struct {
    double start, finish, days, earliest, latest;
    int32_t crew, mode, backward, previous;
} Entry;

typedef struct {
    int32_t resource, before, after;
    int32_t next; /* the next one into `after`, or NONE */
} Handover;

typedef struct {
    Entry *entries;
    int32_t *ahead;
    Handover *handovers; /* with room for twice the demands */
    double cost, missed;
    int32_t handover_count, valid;
} Timetable;

#endif
