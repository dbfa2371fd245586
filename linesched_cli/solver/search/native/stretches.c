#include "stretches.h"

void stretches_take(Stretches *s, const Job *job, Arena *arena) {
    TAKE(arena, s->body, job->task_count);
    TAKE(arena, s->stretch, job->block_count);
    TAKE(arena, s->line, job->block_count);
    TAKE(arena, s->walks, job->type_count);
}

/* Two stretches far apart let blocks be traded over any distance. */
static void mark_blocks(Stretches *s, const Job *job, const Schedule *schedule, int blocks,
                        Dice *dice) {
    int model = job->nodes[pick(dice, job->task_count)].type, count = 0;
    for (int i = 0; i < job->node_count; i++) {
        const Node *node = &job->nodes[schedule->order[i]];
        if (node->type == model && !node->started) s->line[count++] = node->block;
    }
    for (int block = 0; block < job->block_count; block++) s->stretch[block] = 0;
    int stretches = 1 + chance(dice, 0.5), length = blocks / stretches, first[2] = {0, 0};
    for (int i = 0; i < stretches; i++) {
        first[i] = pick(dice, count + length) - length;
        if (!i && chance(dice, 0.3)) first[i] = chance(dice, 0.5) ? 0 : count;
        if (first[i] > count - length) first[i] = count - length;
        if (first[i] < 0) first[i] = 0;
    }
    for (int i = 0; i < stretches; i++)
        for (int at = first[i]; at < first[i] + length && at < count; at++)
            s->stretch[s->line[at]] = stretches == 2 && first[i] >= first[1 - i] + length ? 2 : 1;
}

int choose_stretches(Stretches *s, const Job *job, const Schedule *schedule, int blocks,
                     Dice *dice) {
    int loose = 0;
    mark_blocks(s, job, schedule, blocks, dice);
    for (int type = 0; type < job->type_count; type++) s->walks[type] = (Walk){{0, 0}, 0, 0};
    for (const Node *node = job->nodes; node < job->nodes + job->task_count; node++)
        if (s->stretch[node->block] && !node->started)
            s->walks[node->type].left[s->stretch[node->block] - 1]++;
    for (int i = 0; i < job->node_count; i++) {
        int task = schedule->order[i];
        if (task >= job->task_count) continue;
        const Node *node = &job->nodes[task];
        Walk *walk = &s->walks[node->type];
        int stretch = node->started ? 0 : s->stretch[node->block],
            is_loose = stretch || walk->grace;
        if (stretch) {
            walk->grace = --walk->left[stretch - 1] ? 3 : 0;
            if (!walk->grace && stretch > walk->passed) walk->passed = stretch;
        } else if (walk->grace) {
            walk->grace--;
        }
        s->body[task] = is_loose ? NONE : walk->passed;
        loose += is_loose;
    }
    return loose;
}
