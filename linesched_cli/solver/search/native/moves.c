#include "moves.h"

#include <math.h>
#include <string.h>

enum { SWAP, SHIFT, SHIFT_RUN, REVERSE, ALIGN, RECREW, TRADE_CREWS, SWAP_TAILS, DEAL_RUNS, REDEAL,
       NUDGE, RETIME, SPEED, KINDS };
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
    int stamp, crew_mode, forward, redeal;
    const Roster *roster;
    Schedule *next;
};

static void add_arms(Mover *m, int kind, int scopes, int reaches) {
    for (int scope = 0; scope < scopes; scope++)
        for (int reach = 0; reach < reaches; reach++) {
            m->arms[m->arm_count] = (Arm){kind, scope, reach, 0, 0, m->arm_count + 1.0};
            m->arm_count++;
        }
}

Mover *mover_take(Bench *bench, Arena *arena, Dice *dice) {
    const Job *job = bench->job;
    Mover *m;
    if (!TAKE(arena, m, 1)) return NULL;
    m->bench = bench;
    m->dice = dice;
    TAKE(arena, m->changed, job->task_count);
    TAKE(arena, m->lineup, job->block_count);
    TAKE(arena, m->mark, job->block_count);
    TAKE(arena, m->when, job->block_count);
    m->several_crews = job->crew_count > job->pool_count;
    int scopes = job->same_order && !m->several_crews ? 1 : SCOPES;
    for (int kind = SWAP; kind <= REVERSE; kind++) add_arms(m, kind, scopes, REACHES);
    if (scopes > 1) add_arms(m, ALIGN, SCOPES, 1);
    for (int kind = RECREW; m->several_crews && kind <= REDEAL; kind++) add_arms(m, kind, 1, 1);
    if (job->has_dates || job->rival_count || job->pool_count != job->type_count)
        add_arms(m, NUDGE, 1, REACHES);
    if (job->has_dates && !job->rigid) add_arms(m, RETIME, 1, 1);
    if (job->uniform_count && !job->rigid) add_arms(m, SPEED, 1, 1);
    return m;
}

/* A move is drawn as often as it has lately gained for its work, but none is ever given up. */
void judge(Mover *m, double change, double work) {
    m->arm->gain += change < 0 ? sqrt(-change) : 0;
    m->arm->work += work;
    if (++m->tries % 512) return;
    double gain = 0, spent = 0, odds = 0;
    for (Arm *arm = m->arms; arm < m->arms + m->arm_count; arm++)
        gain += arm->gain, spent += arm->work;
    for (Arm *arm = m->arms; arm < m->arms + m->arm_count; arm++) {
        double prior = 0.3 * spent / m->arm_count / m->arm_count + 1;
        double merit = gain > 0 ? (arm->gain / gain * spent + prior) / (arm->work + prior) : 1;
        arm->odds = odds += 0.25 + merit;
        arm->gain *= 0.97;
        arm->work *= 0.97;
    }
}

/* 1, 2, 3 and so on, with the given mean. */
static int few(Mover *m, double mean) { return 1 + (int)(log(fraction(m->dice)) / log(1 - 1 / mean)); }

/* From 1 to `most`, with every order of size as likely as another. */
static int any_size(Mover *m, int most) { return (int)pow(most + 1, fraction(m->dice)); }

/* The first and last places decide the lead-in and run-out, so they are drawn more often. */
static int some_place(Mover *m, int count) {
    if (chance(m->dice, 0.7)) return pick(m->dice, count);
    int depth = (few(m, 2.5) - 1) % count;
    return chance(m->dice, 0.5) ? depth : count - 1 - depth;
}

static int other_place(Mover *m, int place, int count) {
    if (m->arm->reach == FAR) return some_place(m, count);
    return place + (chance(m->dice, 0.5) ? 1 : -1) * few(m, 1.8);
}

static const int *tasks_of(const Mover *m, int type) { return m->roster->tasks + m->roster->first[type]; }
static int block_of(const Mover *m, int task) { return m->bench->job->nodes[task].block; }
static int is_marked(const Mover *m, int task) { return m->mark[block_of(m, task)] == m->stamp; }

static void give_crew(Mover *m, int task, int crew) {
    const Job *job = m->bench->job;
    const Pool *pool = &job->pools[job->nodes[task].pool];
    if (job->nodes[task].crew != NONE || crew < pool->first_crew || crew >= pool->last_crew) return;
    if (m->next->crew[task] != crew) m->redeal |= 2;
    m->next->crew[task] = crew;
}

/* Gives the tasks of `lineup` the keys of a work type's places, in turn. */
static void seat(Mover *m, int type) {
    const int *tasks = tasks_of(m, type), *place = m->roster->place + m->roster->first[type];
    int count = m->roster->count[type], *crew = m->bench->spare;
    for (int i = 0; i < count; i++) {
        m->when[i] = m->next->key[tasks[i]];
        crew[i] = m->next->crew[tasks[i]];
    }
    for (int i = 0; i < count; i++) {
        int task = m->lineup[i];
        if (task == tasks[i]) continue;
        m->next->key[task] = m->when[i];
        m->next->order[place[i]] = m->changed[m->changed_count++] = task;
        if (m->crew_mode == WITH_PLACE || (m->crew_mode == MOVER_JOINS && is_marked(m, task)))
            give_crew(m, task, crew[i]);
    }
    m->bench->work += 8.0 * count;
}

static void reverse_marked(Mover *m, int count) {
    for (int low = 0, high = count - 1; low < high;) {
        if (!is_marked(m, m->lineup[low])) low++;
        else if (!is_marked(m, m->lineup[high])) high--;
        else {
            int task = m->lineup[low];
            m->lineup[low++] = m->lineup[high];
            m->lineup[high--] = task;
        }
    }
}

/* Lines up a work type with its marked tasks taken out and put back at place `at` of the old order. */
static void gather_marked(Mover *m, int type, int at) {
    const int *tasks = tasks_of(m, type);
    int count = m->roster->count[type], filled = 0;
    for (int i = 0; i < at; i++)
        if (!is_marked(m, tasks[i])) m->lineup[filled++] = tasks[i];
    for (int i = 0; i < count; i++)
        if (is_marked(m, tasks[i])) m->lineup[filled++] = tasks[i];
    for (int i = at; i < count; i++)
        if (!is_marked(m, tasks[i])) m->lineup[filled++] = tasks[i];
}

static int place_of_block(const Mover *m, int type, int block, int otherwise) {
    for (int i = 0; i < m->roster->count[type]; i++)
        if (block_of(m, tasks_of(m, type)[i]) == block) return i;
    return otherwise;
}

/* Lines up a work type with its marked tasks in the order of the `model` type. */
static void align_marked(Mover *m, int type, int model) {
    const int *tasks = tasks_of(m, type);
    int count = m->roster->count[type], at = 0, *task_in = m->bench->spare;
    for (int i = 0; i < m->roster->count[model]; i++) task_in[block_of(m, tasks_of(m, model)[i])] = NONE;
    for (int i = 0; i < count; i++) task_in[block_of(m, tasks[i])] = tasks[i];
    for (int i = 0; i < m->roster->count[model]; i++) {
        int task = task_in[block_of(m, tasks_of(m, model)[i])];
        if (task == NONE || !is_marked(m, task)) continue;
        while (!is_marked(m, tasks[at])) at++;
        m->lineup[at++] = task;
    }
}

static void choose_types(Mover *m, int *first, int *last) {
    int types = m->bench->job->type_count;
    *first = 0;
    *last = types - 1;
    if (m->arm->scope == OUTER_TYPES) {
        *(chance(m->dice, 0.5) ? first : last) = pick(m->dice, types);
    } else if (m->arm->scope == INNER_TYPES) {
        *first = pick(m->dice, types);
        *last = *first + few(m, 1.7) - 1;
        if (*last >= types) *last = types - 1;
    }
}

/* Chooses blocks in one work type's order, and moves those blocks in each work type of a range. */
static void reorder(Mover *m) {
    int first, last, kind = m->arm->kind;
    choose_types(m, &first, &last);
    int model = first + pick(m->dice, last - first + 1);
    if (kind == ALIGN && m->arm->scope != ALL_TYPES) model = chance(m->dice, 0.5) ? first - 1 : last + 1;
    if (model < 0 || model >= m->bench->job->type_count || m->roster->count[model] < 2) return;
    const int *tasks = tasks_of(m, model);
    int count = m->roster->count[model], from = some_place(m, count), to = other_place(m, from, count);
    if (to < 0 || to >= count || to == from) return;
    int low = from, high = from;
    if (kind == REVERSE || kind == ALIGN) {
        low = from < to ? from : to;
        high = from < to ? to : from;
    } else if (kind == SHIFT_RUN) {
        int more = m->arm->reach == FAR ? any_size(m, count / 2) : few(m, 2);
        if (to > from) low = from > more ? from - more : 0;
        else high = from + more < count ? from + more : count - 1;
    }
    m->stamp++;
    for (int i = low; i <= high; i++) m->mark[block_of(m, tasks[i])] = m->stamp;
    if (kind == SWAP) m->mark[block_of(m, tasks[to])] = m->stamp;
    int turned = kind == SWAP || kind == REVERSE || (kind == SHIFT_RUN && chance(m->dice, 0.5));
    m->crew_mode = m->several_crews ? pick(m->dice, CREW_MODES) : WITH_TASK;
    m->redeal = m->crew_mode == DEALT_ANEW;
    for (int type = first; type <= last; type++) {
        int own = m->roster->count[type];
        if (own < 2) continue;
        memcpy(m->lineup, tasks_of(m, type), own * sizeof *m->lineup);
        if (kind == ALIGN) align_marked(m, type, model);
        if (kind == SHIFT || kind == SHIFT_RUN) {
            int anchor = place_of_block(m, type, block_of(m, tasks[to]), to * own / count);
            gather_marked(m, type, anchor + (to > from));
        }
        if (turned) reverse_marked(m, own);
        seat(m, type);
    }
}

/* A loose task, as its work type and its place there. Returns 0 if the draw found none. */
static int some_task(Mover *m, int needs_crews, int *type, int *place) {
    const Job *job = m->bench->job;
    for (int tries = 0; tries < 20; tries++) {
        *type = pick(m->dice, job->type_count);
        if (!m->roster->count[*type]) continue;
        *place = some_place(m, m->roster->count[*type]);
        const Pool *pool = &job->pools[job->nodes[tasks_of(m, *type)[*place]].pool];
        if (!needs_crews || pool->last_crew - pool->first_crew > 1) return 1;
    }
    return 0;
}

static void change_crews(Mover *m) {
    const Job *job = m->bench->job;
    int type, place, kind = m->arm->kind, *crew = m->next->crew;
    if (!some_task(m, 1, &type, &place)) return;
    const int *tasks = tasks_of(m, type);
    const Pool *pool = &job->pools[job->nodes[tasks[place]].pool];
    int count = m->roster->count[type], crews = pool->last_crew - pool->first_crew;
    int one = crew[tasks[place]];
    int other = pool->first_crew + (one - pool->first_crew + 1 + pick(m->dice, crews - 1)) % crews;
    if (kind == RECREW) {
        /* Now and then all the rest, which frees a crew. */
        int left = chance(m->dice, 0.05) ? count : few(m, 1.5);
        for (int i = left == count && chance(m->dice, 0.5) ? 0 : place; left && i < count; i++)
            if (crew[tasks[i]] == one) give_crew(m, tasks[i], other), left--;
    } else if (kind == DEAL_RUNS) {
        int whole = chance(m->dice, 0.3), run = few(m, 2.2), end = place + 1 + any_size(m, count);
        for (int i = whole ? 0 : place; i < count && (whole || i < end); i++)
            give_crew(m, tasks[i], pool->first_crew + (other + (i + count * run - place) / run) % crews);
        m->forward = chance(m->dice, 0.5);
    } else {
        /* A tail swap, followed by another a little later, trades a stretch. */
        int end = kind == SWAP_TAILS ? count : place + 1 + few(m, 1.7);
        int turns = kind == SWAP_TAILS && chance(m->dice, 0.5);
        for (int i = place + turns; i < count && i < end; i++)
            if (crew[tasks[i]] == one || crew[tasks[i]] == other)
                give_crew(m, tasks[i], one ^ other ^ crew[tasks[i]]);
        if (turns && place) give_crew(m, tasks[place - 1], one ^ other ^ crew[tasks[place - 1]]);
    }
}

/* Moves a task in time: past other work of its crew or block, or across a closure. */
static void nudge(Mover *m) {
    const Job *job = m->bench->job;
    int type, place, way = chance(m->dice, 0.5) ? 1 : -1;
    if (!some_task(m, 0, &type, &place)) return;
    const int *tasks = tasks_of(m, type);
    const Node *node = &job->nodes[tasks[place]];
    double *key = m->next->key, reach = m->arm->reach == FAR ? 4 : 1;
    if (m->arm->reach == NEAR || node->first_window == node->last_window) {
        key[tasks[place]] -= way * reach * job->day * log(fraction(m->dice));
        m->changed[m->changed_count++] = tasks[place];
        return;
    }
    const Window *closed = &job->windows[node->first_window + pick(m->dice, node->last_window - node->first_window)];
    double middle = (closed->start + closed->end) / 2;
    int count = m->roster->count[type], at = 0, crossing = few(m, 1.3);
    while (at < count && key[tasks[at]] < middle) at++;
    at -= way > 0;
    for (int i = 0; i < crossing && at >= 0 && at < count; i++, at -= way) {
        key[tasks[at]] = middle + way * (crossing - i) * 1e-3 * job->day;
        m->changed[m->changed_count++] = tasks[at];
    }
}

static void change_speed(Mover *m) {
    const Job *job = m->bench->job;
    int group = pick(m->dice, job->uniform_count);
    double factor = exp((fraction(m->dice) - 0.5) * pow(0.02, fraction(m->dice)));
    for (int task = 0; task < job->task_count; task++) {
        const Node *node = &job->nodes[task];
        if (node->uniform != group) continue;
        m->next->days[task] = larger(node->shortest, smaller(node->longest, m->next->days[task] * factor));
    }
}

/* Durations a little off the present ones let tasks fall on other sides of their dates. */
static void hurry(Mover *m) {
    const Job *job = m->bench->job;
    double factor = 0.8 + 0.3 * fraction(m->dice);
    for (int task = 0; task < job->task_count; task++) {
        const Node *node = &job->nodes[task];
        if (!m->bench->loose[task] || node->uniform != NONE) continue;
        m->next->days[task] = larger(node->shortest, smaller(node->longest, m->next->days[task] * factor));
    }
}

int propose(Mover *m, Schedule *next, const Roster *roster, int whole) {
    Bench *bench = m->bench;
    const Job *job = bench->job;
    double draw = fraction(m->dice) * m->arms[m->arm_count - 1].odds;
    for (m->arm = m->arms; m->arm->odds < draw;) m->arm++;
    int kind = m->arm->kind;
    m->next = next;
    m->roster = roster;
    m->changed_count = m->forward = m->redeal = 0;
    if (kind <= ALIGN) reorder(m);
    else if (kind < REDEAL) change_crews(m);
    else if (kind == NUDGE) nudge(m);
    else if (kind == SPEED && whole) change_speed(m);
    else if (kind == RETIME && whole) hurry(m);
    int recrewed = m->redeal & 2, redeal = (m->redeal & 1) || kind == REDEAL;
    if (!m->changed_count && !recrewed && !(whole && (kind == REDEAL || kind >= RETIME))) return 0;
    if (!mend_keys(bench, next, m->changed, m->changed_count, chance(m->dice, 0.5), chance(m->dice, 0.5)))
        return 0;
    sort_by_key(bench, next);
    int forward = redeal || m->forward || kind == RETIME || (job->has_dates && kind <= ALIGN && chance(m->dice, 0.25));
    if (job->rigid) {
        run_forward(bench, next, redeal);
    } else if (forward && whole) {
        run_forward(bench, next, redeal);
        sort_by_key(bench, next);
    }
    return 1;
}
