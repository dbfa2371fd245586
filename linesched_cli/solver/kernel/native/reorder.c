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
