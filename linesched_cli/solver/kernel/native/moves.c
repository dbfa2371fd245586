/* Draws a move, and learns which kinds pay. */
#include "evaluate.h"
#include "mover.h"

static void redeal(Mover *m) { m->redeal = m->altered = 1; }

static void (*const MOVES[KINDS])(Mover *) = {
    [SWAP] = reorder,
    [SHIFT] = reorder,
    [SHIFT_RUN] = reorder,
    [REVERSE] = reorder,
    [ALIGN] = reorder,
    [SEAM] = move_seam,
    [RECREW] = change_crews,
    [TRADE_CREWS] = change_crews,
    [SWAP_TAILS] = change_crews,
    [DEAL_RUNS] = change_crews,
    [REDEAL] = redeal,
    [NUDGE] = nudge,
    [TURN] = turn,
    [STAND_DOWN] = stand_down,
    [SHIFT_ACTIVITY] = shift_activity,
    [SLIP] = slip,
    [HURRY] = hurry,
    [SPEED] = change_speed,
    [PEAK] = change_peak,
    [OPTION] = change_option,
    [GANG] = change_gangs,
};

static void add_arms(Mover *m, int wanted, int kind, int scopes, int reaches) {
    for (int scope = 0; wanted && scope < scopes; scope++)
        for (int reach = 0; reach < reaches; reach++) {
            m->arms[m->arm_count] = (Arm){kind, scope, reach, 0, 0, m->arm_count + 1.0};
            m->arm_count++;
        }
}

Mover *mover_take(Workspace *w, Arena *arena, Random *random) {
    const Problem *p = w->problem;
    Mover *m;
    if (!TAKE(arena, m, 1)) return NULL;
    m->workspace = w;
    m->random = random;
    TAKE(arena, m->changed, p->job_count);
    TAKE(arena, m->row, p->block_count);
    TAKE(arena, m->mark, p->block_count);
    TAKE(arena, m->seats, p->block_count);
    TAKE(arena, m->activities, p->job_count);
    if (arena->failed) return NULL;
    int free_order = 0, gangs = 0, options = 0, peaks = 0, tasks = p->task_count > 0;
    for (int type = 0; type < p->type_count; type++) free_order |= !p->routed[type];
    for (int i = 0; i < p->pool_count; i++)
        gangs |= p->pools[i].last_gang > p->pools[i].first_gang + 1;
    for (int r = 0; r < p->resource_count; r++) peaks |= p->resources[r].cost_per_peak > 0;
    for (int job = 0; job < p->job_count; job++) {
        if (!p->jobs[job].is_activity || p->jobs[job].started) continue;
        m->activities[m->activity_count++] = job;
        options |= p->jobs[job].last_mode > p->jobs[job].first_mode + 1;
    }
    m->several_crews = p->crew_count > p->pool_count;
    int scopes = p->same_order && !m->several_crews ? 1 : SCOPES;
    int ties = p->choice_count || p->resource_count;
    for (int kind = SWAP; kind <= REVERSE; kind++) add_arms(m, free_order, kind, scopes, REACHES);
    add_arms(m, free_order && scopes > 1, ALIGN, SCOPES, 1);
    add_arms(m, free_order && p->block_count > 2 * SEAM_WIDTH, SEAM, 1, REACHES);
    for (int kind = RECREW; kind <= REDEAL; kind++) add_arms(m, m->several_crews, kind, 1, 1);
    add_arms(m, tasks && (p->has_dates || ties || p->pool_count != p->type_count), NUDGE, 1,
             REACHES);
    add_arms(m, p->has_turns, TURN, 1, REACHES);
    add_arms(m, p->has_stand_down, STAND_DOWN, 1, 1);
    add_arms(m, m->activity_count && (ties || p->has_dates), SHIFT_ACTIVITY, SCOPES, REACHES);
    add_arms(m, tasks && p->has_clocks && !p->rigid, SLIP, SCOPES, REACHES);
    add_arms(m, (p->has_dates || p->resource_count) && !p->rigid, HURRY, 1, 1);
    add_arms(m, p->speed_count && !p->rigid, SPEED, 1, 1);
    add_arms(m, peaks, PEAK, 1, 1);
    add_arms(m, options, OPTION, 1, 1);
    add_arms(m, gangs, GANG, 1, REACHES);
    add_arms(m, !m->arm_count, HURRY, 1, 1);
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
    int kind = m->arm->kind;
    if (kind == SEAM || kind >= PEAK) return LEAP;
    return kind <= ALIGN ? ORDER_MOVE : kind <= REDEAL ? CREW_MOVE : OTHER_MOVE;
}

static int end_of_layer(const Mover *m, int place) {
    const Problem *p = m->workspace->problem;
    int type = p->jobs[m->next->order[place]].type;
    while (place < p->task_count && p->jobs[m->next->order[place]].type == type) place++;
    return place;
}

static void evaluate_rigid(Mover *m) {
    Workspace *w = m->workspace;
    const Problem *p = w->problem;
    Pass pass = {.deal = m->redeal, .sweeps = SWEEPS, .steer = 1};
    if (p->layered && m->redeal && chance(m->random, 0.5))
        pass.queue = end_of_layer(m, pick(m->random, p->task_count) * pick(m->random, 2));
    run_forward(w, m->next, pass);
    /* Packing the jobs against the end, and then against the start again, closes many gaps. */
    if (m->arm->kind == SHIFT_ACTIVITY && m->arm->reach == FAR && p->resource_count) {
        run_backward(w, m->next);
        run_forward(w, m->next, pass);
    }
}

int propose(Mover *m, Schedule *next, const Lineup *lineup, int whole) {
    Workspace *w = m->workspace;
    const Problem *p = w->problem;
    double drawn = fraction(m->random) * m->arms[m->arm_count - 1].odds;
    for (m->arm = m->arms; m->arm->odds < drawn;) m->arm++;
    int kind = m->arm->kind;
    m->next = next;
    m->lineup = lineup;
    m->changed_count = m->forward = m->redeal = m->altered = 0;
    if (whole || (kind < HURRY && kind != REDEAL && kind != SEAM)) MOVES[kind](m);
    if (!m->changed_count && !m->altered) return 0;
    if (!p->layered && !mend_keys(w, next, m->changed, m->changed_count, chance(m->random, 0.5),
                                  chance(m->random, 0.5)))
        return 0;
    sort_by_key(w, next);
    int dated = p->has_dates || p->resource_count;
    if (p->rigid) {
        evaluate_rigid(m);
    } else if (whole &&
               (m->redeal || m->forward || (dated && kind <= SEAM && chance(m->random, 0.25)))) {
        run_forward(w, next, (Pass){.deal = m->redeal, .steer = 1});
        sort_by_key(w, next);
    }
    return 1;
}
