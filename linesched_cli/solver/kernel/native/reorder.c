/* The moves that change the order of blocks. */
#include <string.h>

#include "mover.h"

static int other_place(Mover *m, int place, int count) {
    if (m->arm->reach == FAR) return some_place(m, count);
    return place + (chance(m->random, 0.5) ? 1 : -1) * few(m, 1.8);
}

static int block_of(const Mover *m, int task) { return m->workspace->problem->jobs[task].block; }
static int is_marked(const Mover *m, int task) { return m->mark[block_of(m, task)] == m->stamp; }

/* Gives the tasks of `row` the keys of a work type's places, in turn. */
static void seat(Mover *m, int type) {
    const int *tasks = tasks_of(m, type), *place = m->lineup->place + m->lineup->first[type];
    int count = m->lineup->count[type];
    for (int i = 0; i < count; i++) m->seats[i] = m->next->slots[tasks[i]];
    for (int i = 0; i < count; i++) {
        int task = m->row[i];
        if (task == tasks[i]) continue;
        Slot *slot = &m->next->slots[task];
        slot->key = m->seats[i].key;
        slot->stood_down = m->seats[i].stood_down;
        /* Where a season begins or ends, the place says which task runs across it. */
        if (m->workspace->problem->jobs[task].clock != NONE) slot->span = m->seats[i].span;
        m->next->order[place[i]] = m->changed[m->changed_count++] = task;
        if (m->crew_mode == WITH_PLACE || (m->crew_mode == MOVER_JOINS && is_marked(m, task)))
            give_crew(m, task, m->seats[i].crew);
    }
    m->workspace->work += 8.0 * count;
}

static void reverse_marked(Mover *m, int count) {
    for (int low = 0, high = count - 1; low < high;) {
        if (!is_marked(m, m->row[low]))
            low++;
        else if (!is_marked(m, m->row[high]))
            high--;
        else {
            int task = m->row[low];
            m->row[low++] = m->row[high];
            m->row[high--] = task;
        }
    }
}

/* Lines up a work type with its marked tasks taken out and put back at place `at` of the old order.
 */
static void gather_marked(Mover *m, int type, int at) {
    const int *tasks = tasks_of(m, type);
    int count = m->lineup->count[type], filled = 0;
    for (int i = 0; i < at; i++)
        if (!is_marked(m, tasks[i])) m->row[filled++] = tasks[i];
    for (int i = 0; i < count; i++)
        if (is_marked(m, tasks[i])) m->row[filled++] = tasks[i];
    for (int i = at; i < count; i++)
        if (!is_marked(m, tasks[i])) m->row[filled++] = tasks[i];
}

static int place_of_block(const Mover *m, int type, int block, int otherwise) {
    for (int i = 0; i < m->lineup->count[type]; i++)
        if (block_of(m, tasks_of(m, type)[i]) == block) return i;
    return otherwise;
}

/* Lines up a work type with its marked tasks in the order of the `model` type. */
static void align_marked(Mover *m, int type, int model) {
    const int *tasks = tasks_of(m, type);
    int count = m->lineup->count[type], at = 0, *task_in = m->workspace->spare;
    for (int i = 0; i < m->lineup->count[model]; i++)
        task_in[block_of(m, tasks_of(m, model)[i])] = NONE;
    for (int i = 0; i < count; i++) task_in[block_of(m, tasks[i])] = tasks[i];
    for (int i = 0; i < m->lineup->count[model]; i++) {
        int task = task_in[block_of(m, tasks_of(m, model)[i])];
        if (task == NONE || !is_marked(m, task)) continue;
        while (!is_marked(m, tasks[at])) at++;
        m->row[at++] = task;
    }
}

void choose_types(Mover *m, int *first, int *last) {
    int types = m->workspace->problem->type_count;
    *first = 0;
    *last = types - 1;
    if (m->arm->scope == OUTER_TYPES) {
        *(chance(m->random, 0.5) ? first : last) = pick(m->random, types);
    } else if (m->arm->scope == INNER_TYPES) {
        *first = pick(m->random, types);
        *last = *first + few(m, 1.7) - 1;
        if (*last >= types) *last = types - 1;
    }
}

/* Chooses blocks in one work type's order, and moves those blocks in each work type of a range. */
void reorder(Mover *m) {
    const Problem *p = m->workspace->problem;
    int first, last, kind = m->arm->kind;
    choose_types(m, &first, &last);
    int model = first + pick(m->random, last - first + 1);
    if (kind == ALIGN && m->arm->scope != ALL_TYPES)
        model = chance(m->random, 0.5) ? first - 1 : last + 1;
    if (model < 0 || model >= m->workspace->problem->type_count || m->lineup->count[model] < 2)
        return;
    const int *tasks = tasks_of(m, model);
    int count = m->lineup->count[model], from = some_place(m, count),
        to = other_place(m, from, count);
    if (to < 0 || to >= count || to == from) return;
    int low = from, high = from;
    if (kind == REVERSE || kind == ALIGN) {
        low = from < to ? from : to;
        high = from < to ? to : from;
    } else if (kind == SHIFT_RUN) {
        int more = m->arm->reach == FAR ? any_size(m, count / 2) : few(m, 2);
        if (to > from)
            low = from > more ? from - more : 0;
        else
            high = from + more < count ? from + more : count - 1;
    }
    m->stamp++;
    for (int i = low; i <= high; i++) m->mark[block_of(m, tasks[i])] = m->stamp;
    if (kind == SWAP) m->mark[block_of(m, tasks[to])] = m->stamp;
    int turned = kind == SWAP || kind == REVERSE || (kind == SHIFT_RUN && chance(m->random, 0.5));
    m->crew_mode = m->several_crews ? pick(m->random, CREW_MODES) : WITH_TASK;
    m->redeal = m->crew_mode == DEALT_ANEW;
    /* The block may be overtaken on the way, or overtake: later work types then find it elsewhere.
     */
    int passing = kind == SHIFT && !p->same_order && chance(m->random, 0.4)
                      ? first + 1 + pick(m->random, last - first)
                      : last + 1;
    int passed = (chance(m->random, 0.5) ? 1 : -1) * few(m, 1.3);
    for (int type = first; type <= last; type++) {
        int own = m->lineup->count[type];
        if (own < 2 || p->routed[type]) continue;
        memcpy(m->row, tasks_of(m, type), own * sizeof *m->row);
        if (kind == ALIGN) align_marked(m, type, model);
        if (kind == SHIFT || kind == SHIFT_RUN) {
            int anchor = place_of_block(m, type, block_of(m, tasks[to]), to * own / count);
            anchor += (to > from) + (type >= passing) * passed;
            gather_marked(m, type, anchor < 0 ? 0 : anchor > own ? own : anchor);
        }
        if (turned) reverse_marked(m, own);
        seat(m, type);
    }
}

/* Notes each block's place in `row`, or NONE. */
static const int *places_in_row(Mover *m, int count) {
    int *places = m->workspace->spare;
    for (int block = 0; block < m->workspace->problem->block_count; block++) places[block] = NONE;
    for (int i = 0; i < count; i++) places[block_of(m, m->row[i])] = i;
    return places;
}

static int is_seam(const Mover *m, const int *places, int one, int other) {
    int blocks = m->workspace->problem->block_count;
    if (one < 0 || other < 0 || one >= blocks || other >= blocks) return 0;
    return places[one] != NONE && places[other] != NONE &&
           abs(places[one] - places[other]) > SEAM_WIDTH;
}

/* At the seam nearest to `block`, the pass on one side takes over the next block on that `way`. */
static void cross_seam(Mover *m, int count, int block, int way) {
    const int *places = places_in_row(m, count);
    for (int i = 0; i <= 2 * SEAM_WIDTH; i++) {
        int last = block + (i % 2 ? -(i + 1) / 2 : i / 2), inner = last - way;
        if (!is_seam(m, places, last, last + way)) continue;
        int from = places[last + way], to = places[last], task = m->row[from];
        if (inner < 0 || inner >= m->workspace->problem->block_count) return;
        to += (places[inner] < to) - (from < to);
        for (int step = to > from ? 1 : -1; from != to; from += step)
            m->row[from] = m->row[from + step];
        m->row[to] = task;
        m->mark[last + way] = m->stamp;
        return;
    }
}

/* Lengthens one pass over the site at the cost of another. Space buffers put each work type's seam
 * in a different block, so no move of the same blocks in all types does this. */
void move_seam(Mover *m) {
    const Problem *p = m->workspace->problem;
    int model = pick(m->random, p->type_count), way = chance(m->random, 0.5) ? 1 : -1;
    int seam = NONE, found = 0, steps = m->arm->reach == FAR ? 1 + few(m, 2) : 1;
    memcpy(m->row, tasks_of(m, model), m->lineup->count[model] * sizeof *m->row);
    const int *places = places_in_row(m, m->lineup->count[model]);
    for (int block = 0; block < p->block_count; block++)
        if (is_seam(m, places, block, block + way) && !pick(m->random, ++found)) seam = block;
    m->crew_mode = m->several_crews && chance(m->random, 0.5) ? MOVER_JOINS : WITH_TASK;
    for (int type = 0; found && type < p->type_count; type++) {
        if (p->routed[type]) continue;
        m->stamp++;
        memcpy(m->row, tasks_of(m, type), m->lineup->count[type] * sizeof *m->row);
        for (int step = 0; step < steps; step++)
            cross_seam(m, m->lineup->count[type], seam + way * step, way);
        seat(m, type);
    }
}
