/* Draws a move, and learns which kinds pay. */
#include "forward.h"
#include "mover.h"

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
    if (++m->tries % 2048) return;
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

int move_family(const Mover *m) {
    return m->arm->kind <= ALIGN ? ORDER_MOVE : m->arm->kind <= REDEAL ? CREW_MOVE : OTHER_MOVE;
}

static int end_of_layer(const Mover *m, int place) {
    const Node *nodes = m->bench->job->nodes;
    int type = nodes[m->next->order[place]].type;
    while (place < m->bench->job->task_count && nodes[m->next->order[place]].type == type) place++;
    return place;
}

int propose(Mover *m, Schedule *next, const Roster *roster, int whole) {
    Bench *bench = m->bench;
    const Job *job = bench->job;
    double draw = fraction(m->dice) * m->arms[m->arm_count - 1].odds;
    for (m->arm = m->arms; m->arm->odds < draw;) m->arm++;
    int kind = m->arm->kind;
    m->next = next;
    m->roster = roster;
    m->changed_count = m->forward = m->redeal = m->recrewed = 0;
    if (kind <= ALIGN)
        reorder(m);
    else if (kind < REDEAL)
        change_crews(m);
    else if (kind == NUDGE)
        nudge(m);
    else if (kind == SPEED && whole)
        change_speed(m);
    else if (kind == RETIME && whole)
        hurry(m);
    int redeal = m->redeal || kind == REDEAL;
    if (!m->changed_count && !m->recrewed && !(whole && (kind == REDEAL || kind >= RETIME)))
        return 0;
    if (!job->layered && !mend_keys(bench, next, m->changed, m->changed_count, chance(m->dice, 0.5),
                                    chance(m->dice, 0.5)))
        return 0;
    sort_by_key(bench, next);
    int forward = redeal || m->forward || kind == RETIME ||
                  (job->has_dates && kind <= ALIGN && chance(m->dice, 0.25));
    if (job->rigid) {
        int queue = job->layered && redeal && chance(m->dice, 0.5);
        run_forward(
            bench, next, redeal,
            queue ? end_of_layer(m, pick(m->dice, job->task_count) * pick(m->dice, 2)) : NONE);
    } else if (forward && whole) {
        run_forward(bench, next, redeal, NONE);
        sort_by_key(bench, next);
    }
    return 1;
}
