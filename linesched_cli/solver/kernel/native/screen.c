#include "screen.h"

#include "evaluate.h"
#include "moves.h"

#define MEMOS (1 << 15)
#define BANDS 24

typedef struct {
    uint64_t print;
    double floor;
} Memo;

typedef struct {
    double tried, taken;
} Tally;

struct Screen {
    Workspace *workspace;
    Pricer *pricer;
    Random *random;
    Memo memos[MEMOS];
    Tally bands[MOVE_FAMILIES][BANDS], all, *band;
    uint64_t era, present, admitted;
    double present_cost;
};

Screen *screen_take(Workspace *workspace, Pricer *pricer, Arena *arena, Random *random) {
    Screen *s;
    if (!TAKE(arena, s, 1)) return NULL;
    s->workspace = workspace;
    s->pricer = pricer;
    s->random = random;
    return s;
}

void screen_forget(Screen *s) { s->era += 2; }

/* Before the speeds answer, and with the upper limits overlooked. The sequence has been read. */
static double rough_cost(Workspace *w, Schedule *schedule) {
    return evaluate(w, schedule, (Pass){.as_read = 1});
}

void screen_stand_at(Screen *s, Schedule *schedule) {
    s->present = pricer_read(s->pricer, schedule, 0) + s->era;
    s->present_cost = rough_cost(s->workspace, schedule);
}

/* Two bands to each doubling, from a sixteenth of what a task's days are worth. */
static int band_of(const Problem *p, double dearer) {
    double size = 16 * dearer / (p->day * p->day_rate);
    return size < 1 ? 0 : (int)smaller(1 + 2 * log2(size), BANDS - 1);
}

int screen_admits(Screen *s, Schedule *next, int family, double limit) {
    const Problem *p = s->workspace->problem;
    uint64_t print = pricer_read(s->pricer, next, p->has_rates && chance(s->random, 0.5));
    const Memo *memo = &s->memos[(s->admitted = print + s->era) / 2 % MEMOS];
    if (!print || s->admitted == s->present || (memo->print == s->admitted && memo->floor >= limit))
        return 0;
    s->band = &s->bands[family][band_of(p, rough_cost(s->workspace, next) - s->present_cost)];
    double expected = 0.5 * s->band->tried * s->all.taken / (s->all.tried + 1);
    return family == LEAP || chance(s->random, 0.01 + (s->band->taken + 0.3) / (expected + 0.3));
}

static void count(Tally *tally, int taken, double memory) {
    tally->tried = tally->tried * (1 - 1 / memory) + 1;
    tally->taken = tally->taken * (1 - 1 / memory) + taken;
}

void screen_learn(Screen *s, double floor, int taken) {
    s->memos[s->admitted / 2 % MEMOS] = (Memo){s->admitted, floor};
    count(s->band, taken, 1000);
    count(&s->all, taken, 3000);
}
