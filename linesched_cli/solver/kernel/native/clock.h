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

static inline const Piece *piece_near(const Clock *clock, const int32_t *index, double value) {
    return clock->pieces + (value < 0 ? 0 : index[(int)smaller(value, clock->days - 1)]);
}

static inline const Piece *piece_at(const Clock *clock, double time) {
    const Piece *piece = piece_near(clock, clock->by_time, time);
    while (piece[1].time <= time && piece[1].time < NEVER) piece++;
    return piece;
}

/* Never a stop. */
static inline const Piece *piece_of(const Clock *clock, double work, int side) {
    work += side == LEFT ? EDGE : -EDGE;
    const Piece *piece = piece_near(clock, clock->by_work, work);
    while (piece[1].work <= work && piece[1].work < NEVER) piece++;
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

/* The first time by which the clock has run for so many days after `time`. */
static inline double time_worked(const Clock *clock, double time, double days) {
    if (!clock) return time + days;
    const Piece *piece = piece_at(clock, time);
    double worked = piece->worked + piece->open * (time - piece->time) + days;
    while (piece[1].worked <= worked - EDGE) piece++;
    while (piece > clock->pieces && piece->worked > worked - EDGE) piece--;
    return smaller(piece->time + (worked - piece->worked) / piece->open, piece[1].time);
}

/* The first time from `time` on that is not in a stop. */
static inline double resumed(const Clock *clock, double time) {
    if (!clock) return time;
    const Piece *piece = piece_at(clock, time + EDGE);
    return piece->pace > 0 ? larger(time, piece->time) : piece[1].time;
}

#endif
