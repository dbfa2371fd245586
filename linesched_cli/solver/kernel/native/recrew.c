/* The moves that change crews, their gangs, their directions, or an activity's option. */
#include "mover.h"

int some_task(Mover *m, int needs_crews, int *type, int *place) {
    const Problem *p = m->workspace->problem;
    for (int tries = 0; tries < 20; tries++) {
        *type = pick(m->random, p->type_count);
        if (!m->lineup->count[*type]) continue;
        *place = some_place(m, m->lineup->count[*type]);
        const Pool *pool = &p->pools[p->jobs[tasks_of(m, *type)[*place]].pool];
        if (!needs_crews || pool->last_crew - pool->first_crew > 1) return 1;
    }
    return 0;
}

void give_crew(Mover *m, int task, int crew) {
    const Problem *p = m->workspace->problem;
    const Pool *pool = &p->pools[p->jobs[task].pool];
    if (p->jobs[task].crew != NONE || crew < pool->first_crew || crew >= pool->last_crew) return;
    if (m->next->slots[task].crew == crew || m->next->gangs[crew] == NONE) return;
    m->next->slots[task].crew = crew;
    if (p->has_options) fit_mode(p, m->next, task);
    m->altered = 1;
}

void change_crews(Mover *m) {
    const Problem *p = m->workspace->problem;
    const Slot *slots = m->next->slots;
    int type, place, kind = m->arm->kind;
    if (!some_task(m, 1, &type, &place)) return;
    const int *tasks = tasks_of(m, type);
    const Pool *pool = &p->pools[p->jobs[tasks[place]].pool];
    int count = m->lineup->count[type], crews = pool->last_crew - pool->first_crew;
    int one = slots[tasks[place]].crew;
    int other =
        pool->first_crew + (one - pool->first_crew + 1 + pick(m->random, crews - 1)) % crews;
    if (kind == RECREW) {
        /* Now and then all the rest, which frees a crew. */
        int left = chance(m->random, 0.05) ? count : few(m, 1.5);
        for (int i = left == count && chance(m->random, 0.5) ? 0 : place; left && i < count; i++)
            if (slots[tasks[i]].crew == one) give_crew(m, tasks[i], other), left--;
    } else if (kind == DEAL_RUNS) {
        int whole = chance(m->random, 0.3), run = few(m, 2.2), end = place + 1 + any_size(m, count);
        for (int i = whole ? 0 : place; i < count && (whole || i < end); i++)
            give_crew(m, tasks[i],
                      pool->first_crew + (other + (i + count * run - place) / run) % crews);
        m->forward = chance(m->random, 0.5);
    } else {
        /* A tail swap, followed by another a little later, trades a stretch. */
        int end = kind == SWAP_TAILS ? count : place + 1 + few(m, 1.7);
        int turns = kind == SWAP_TAILS && chance(m->random, 0.5);
        for (int i = place + turns; i < count && i < end; i++)
            if (slots[tasks[i]].crew == one || slots[tasks[i]].crew == other)
                give_crew(m, tasks[i], one ^ other ^ slots[tasks[i]].crew);
        if (turns && place)
            give_crew(m, tasks[place - 1], one ^ other ^ slots[tasks[place - 1]].crew);
    }
}

/* Where the gang's quota is used up, a crew that holds it takes this crew's gang instead. */
static void set_gang(Mover *m, int crew, int option) {
    const Problem *p = m->workspace->problem;
    int *gangs = m->next->gangs, holders = 0, holder = NONE;
    int quota = p->gangs[p->pools[p->pool_of_crew[crew]].first_gang + option].quota;
    if (gangs[crew] == option) return;
    for (int other = 0; quota != NONE && other < p->crew_count; other++) {
        int first = p->pools[p->pool_of_crew[other]].first_gang;
        if (gangs[other] == NONE || p->gangs[first + gangs[other]].quota != quota) continue;
        if (!pick(m->random, ++holders)) holder = other;
    }
    if (quota != NONE && holders >= p->quotas[quota]) {
        if (holder == NONE) return;
        gangs[holder] = gangs[crew];
    }
    gangs[crew] = option;
    m->altered = 1;
}

/* The days of a crew's tasks, in the middle of an option's speeds or, for NONE, as they are. */
static double days_of_crew(const Mover *m, int crew, int option) {
    const Problem *p = m->workspace->problem;
    double days = 0;
    for (int task = 0; task < p->task_count; task++) {
        if (m->next->slots[task].crew != crew || p->jobs[task].finished) continue;
        const Mode *mode = &p->modes[p->jobs[task].first_mode + (option == NONE ? 0 : option)];
        days += option == NONE ? m->next->slots[task].days : (mode->shortest + mode->longest) / 2;
    }
    m->workspace->work += p->task_count;
    return days;
}

/* One faster gang gains little while the others hold the job up, so all may change together: each
 * crew takes the slowest gang that is done in about the time that another crew could be. */
static void change_all_gangs(Mover *m, int model, int option) {
    const Problem *p = m->workspace->problem;
    double pace = days_of_crew(m, model, option) * (0.95 + 0.3 * fraction(m->random));
    for (int crew = 0; crew < p->crew_count && pace > 0; crew++) {
        const Pool *pool = &p->pools[p->pool_of_crew[crew]];
        int options = pool->last_gang - pool->first_gang, chosen = 0;
        double least = NEVER;
        for (int other = 0; options > 1 && other < options; other++) {
            double off = days_of_crew(m, crew, other) / pace - 1;
            if ((off = off > 0 ? 100 * off : -off) < least) least = off, chosen = other;
        }
        if (options > 1) set_gang(m, crew, chosen);
    }
}

void change_gangs(Mover *m) {
    const Problem *p = m->workspace->problem;
    for (int left = few(m, 1.5), tries = 0; left && tries < 50; tries++) {
        int crew = pick(m->random, p->crew_count), all_alike = chance(m->random, 0.3);
        const Pool *pool = &p->pools[p->pool_of_crew[crew]];
        int options = pool->last_gang - pool->first_gang, option = pick(m->random, options);
        if (m->arm->reach == FAR) {
            change_all_gangs(m, crew, options > 1 ? option : NONE);
            break;
        }
        if (options < 2 || option == m->next->gangs[crew]) continue;
        for (int other = pool->first_crew; other < pool->last_crew; other++)
            if (all_alike || other == crew) set_gang(m, other, option);
        left--;
    }
    for (int task = 0; m->altered && task < p->task_count; task++) fit_mode(p, m->next, task);
    m->redeal = m->several_crews && chance(m->random, 0.5);
    m->forward = p->has_dates || p->resource_count || p->has_stand_down || chance(m->random, 0.3);
}

void change_option(Mover *m) {
    const Problem *p = m->workspace->problem;
    for (int left = few(m, 1.3), tries = 0; left && tries < 50; tries++) {
        int job = m->activities[pick(m->random, m->activity_count)];
        int option = pick(m->random, p->jobs[job].last_mode - p->jobs[job].first_mode);
        if (option == m->next->slots[job].mode) continue;
        m->next->slots[job].mode = (int16_t)option;
        fit_mode(p, m->next, job);
        m->altered = left--;
    }
    m->forward = chance(m->random, 0.5);
}

/* Sends a crew away before a task, or keeps it there; or moves a stand-down along its chain. */
void stand_down(Mover *m) {
    int type, place;
    if (!some_task(m, 0, &type, &place)) return;
    const int *tasks = tasks_of(m, type);
    Slot *slots = m->next->slots;
    int alone = chance(m->random, 0.5), was = slots[tasks[place]].stood_down;
    for (int i = 0; !alone && i < m->lineup->count[type]; i++)
        if (abs(i - place) <= 3) slots[tasks[i]].stood_down = 0;
    slots[tasks[place]].stood_down = !was;
    m->altered = 1;
}

/* Turns round the fronts of a task or of a run; from afar, those of all work types in a block. */
void turn(Mover *m) {
    const Problem *p = m->workspace->problem;
    int type, place, run = chance(m->random, 0.8) ? 1 : any_size(m, p->block_count);
    if (!some_task(m, 0, &type, &place)) return;
    int model = tasks_of(m, type)[place], backward = !m->next->slots[model].backward;
    int far = m->arm->reach == FAR, last = far ? type + any_size(m, p->type_count) : type;
    for (int other = type; other <= last && other < p->type_count; other++)
        for (int i = 0; i < m->lineup->count[other]; i++) {
            int task = tasks_of(m, other)[i];
            int chosen = far ? p->jobs[task].block == p->jobs[model].block : abs(i - place) < run;
            if (chosen && p->jobs[task].turns)
                m->next->slots[task].backward = (int8_t)backward, m->altered = 1;
        }
}
