#include "screen.h"

#include <math.h>

#include "forward.h"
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
    Bench *bench;
    Dice *dice;
    Memo memos[MEMOS];
    Tally bands[MOVE_FAMILIES][BANDS], all, *band;
    uint64_t era, present, admitted;
    double present_cost;
};

Screen *screen_take(Bench *bench, Arena *arena, Dice *dice) {
    Screen *s;
    if (!TAKE(arena, s, 1)) return NULL;
    s->bench = bench;
    s->dice = dice;
    return s;
}

void screen_forget(Screen *s) { s->era++; }

void screen_stand_at(Screen *s, const Schedule *schedule) {
    s->present = fingerprint(s->bench, schedule) + s->era;
    s->present_cost = rough_cost(s->bench, schedule);
}

/* Two bands to each doubling, from a sixteenth of what a task's days are worth. */
static int band_of(const Job *job, double dearer) {
    double size = 16 * dearer / (job->day * job->day_rate);
    return size < 1 ? 0 : (int)smaller(1 + 2 * log2(size), BANDS - 1);
}

int screen_admits(Screen *s, const Schedule *next, int family, double limit) {
    s->admitted = fingerprint(s->bench, next) + s->era;
    const Memo *memo = &s->memos[s->admitted % MEMOS];
    if (s->admitted == s->present || (memo->print == s->admitted && memo->floor >= limit)) return 0;
    s->band =
        &s->bands[family][band_of(s->bench->job, rough_cost(s->bench, next) - s->present_cost)];
    double expected = 0.5 * s->band->tried * s->all.taken / (s->all.tried + 1);
    return chance(s->dice, 0.01 + (s->band->taken + 0.3) / (expected + 0.3));
}

static void count(Tally *tally, int taken, double memory) {
    tally->tried = tally->tried * (1 - 1 / memory) + 1;
    tally->taken = tally->taken * (1 - 1 / memory) + taken;
}

void screen_learn(Screen *s, double floor, int taken) {
    s->memos[s->admitted % MEMOS] = (Memo){s->admitted, floor};
    count(s->band, taken, 1000);
    count(&s->all, taken, 3000);
}
