/* Work done against time, and back. A NULL clock is steady. */
#ifndef CLOCK_H
#define CLOCK_H

#include "problem.h"
#include "tools.h"

#define EDGE 1e-7 /* a time or an amount of work this close to the edge of a piece is on it */

/* Where work stands still, the moment at which it got there, or the one at which it goes on. */
enum { REACHED, LEFT };

static inline const Clock *clock_at(const Problem *p, int index) {
    return index == NONE ? NULL : &p->clocks[index];
}

#define LAST_PIECE_WITH(clock, field, value, found)                   \
    do {                                                              \
        found = (clock)->pieces;                                      \
        for (int left = (clock)->count; left > 1; left -= left / 2)   \
            found += found[left / 2].field <= (value) ? left / 2 : 0; \
    } while (0)

static inline const Piece *piece_at(const Clock *clock, double time) {
    const Piece *piece;
    LAST_PIECE_WITH(clock, time, time, piece);
    return piece;
}

/* Never a stop. */
static inline const Piece *piece_of(const Clock *clock, double work, int side) {
    const Piece *piece;
    LAST_PIECE_WITH(clock, work, work + (side == LEFT ? EDGE : -EDGE), piece);
    return piece;
}

static inline double work_in(const Piece *piece, double time) {
    return piece->work + piece->pace * (time - piece->time);
}

static inline double time_in(const Clock *clock, const Piece *piece, double work) {
    double time = piece->time + (work - piece->work) / piece->pace;
    return clamp(time, piece == clock->pieces ? time : piece->time, piece[1].time);
}

static inline double work_at(const Clock *clock, double time) {
    return clock ? work_in(piece_at(clock, time), time) : time;
}

static inline double time_of(const Clock *clock, double work, int side) {
    return clock ? time_in(clock, piece_of(clock, work, side), work) : work;
}

/* The days so far on which the clock ran. */
static inline double worked_at(const Clock *clock, double time) {
    if (!clock) return time;
    const Piece *piece = piece_at(clock, time);
    return piece->worked + piece->open * (time - piece->time);
}

/* The first time by which the clock has run for so many days. */
static inline double time_worked(const Clock *clock, double days) {
    if (!clock) return days;
    const Piece *piece;
    LAST_PIECE_WITH(clock, worked, days - EDGE, piece);
    return smaller(piece->time + (days - piece->worked) / piece->open, piece[1].time);
}

/* The first time from `time` on that is not in a stop. */
static inline double resumed(const Clock *clock, double time) {
    if (!clock) return time;
    const Piece *piece = piece_at(clock, time + EDGE);
    return piece->pace > 0 ? larger(time, piece->time) : piece[1].time;
}

#endif
