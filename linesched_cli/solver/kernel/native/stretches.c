#include "stretches.h"

void stretches_take(Stretches *s, const Problem *p, Arena *arena) {
    TAKE(arena, s->body, p->job_count);
    TAKE(arena, s->stretch, p->block_count);
    TAKE(arena, s->line, p->block_count);
    TAKE(arena, s->walks, p->type_count);
}

/* Two stretches far apart let blocks be traded over any distance. */
static void mark_blocks(Stretches *s, const Problem *p, const Schedule *schedule, int blocks,
                        Random *random) {
    int model = p->jobs[pick(random, p->task_count)].type, count = 0;
    for (int i = 0; i < p->job_count; i++) {
        const Job *job = &p->jobs[schedule->order[i]];
        if (job->type == model && !job->started) s->line[count++] = job->block;
    }
    for (int block = 0; block < p->block_count; block++) s->stretch[block] = 0;
    int stretches = 1 + chance(random, 0.5), length = blocks / stretches, first[2] = {0, 0};
    for (int i = 0; i < stretches; i++) {
        first[i] = pick(random, count + length) - length;
        if (!i && chance(random, 0.3)) first[i] = chance(random, 0.5) ? 0 : count;
        if (first[i] > count - length) first[i] = count - length;
        if (first[i] < 0) first[i] = 0;
    }
    for (int i = 0; i < stretches; i++)
        for (int at = first[i]; at < first[i] + length && at < count; at++)
            s->stretch[s->line[at]] = stretches == 2 && first[i] >= first[1 - i] + length ? 2 : 1;
}

int choose_stretches(Stretches *s, const Problem *p, const Schedule *schedule, int blocks,
                     Random *random) {
    int loose = 0;
    mark_blocks(s, p, schedule, blocks, random);
    for (int type = 0; type < p->type_count; type++) s->walks[type] = (Walk){{0, 0}, 0, 0};
    for (const Job *job = p->jobs; job < p->jobs + p->task_count; job++)
        if (s->stretch[job->block] && !job->started)
            s->walks[job->type].left[s->stretch[job->block] - 1]++;
    for (int i = 0; i < p->job_count; i++) {
        int task = schedule->order[i];
        if (task >= p->task_count) {
            s->body[task] = NONE;
            continue;
        }
        const Job *job = &p->jobs[task];
        Walk *walk = &s->walks[job->type];
        int stretch = job->started ? 0 : s->stretch[job->block], is_loose = stretch || walk->grace;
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
