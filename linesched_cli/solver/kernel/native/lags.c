#include "lags.h"

/* The least work at the start with which the share `work_before` is reached no sooner than `time`.
 * `goes_on` says that the shares just beyond must wait for a moment just beyond. */
static double level_for(const Clock *clock, double time, double work_before, int goes_on) {
    if (!clock) return time - work_before;
    double work = work_at(clock, time);
    int stalls = time_of(clock, work, REACHED) < time - EDGE ||
                 (goes_on && piece_at(clock, time + EDGE)->pace == 0);
    return work - work_before + (stalls && work_before > 0 ? SPARE : 0);
}

/* A time along the line of a lag: how fast it rises, and for how much of the line it does so. */
typedef struct {
    double time, rate, room;
} Course;

static void bends_after(Course *course, double ahead) {
    if (course->rate > 0) course->room = smaller(course->room, ahead / course->rate);
}

static Course leaving(const Workspace *w, const Lag *lag, double along, int is_last) {
    const Timing *before = &w->times[lag->before];
    const Clock *clock = clock_at(w->problem, w->problem->jobs[lag->before].clock);
    double share = lag->done[0] + along * (lag->done[1] - lag->done[0]);
    double work = before->level + share * before->extent;
    Course course = {work, (lag->done[1] - lag->done[0]) * before->extent, 1};
    if (is_last && (lag->done[1] == 1 || lag->done[1] == 0))
        return (Course){lag->done[1] == 1 ? before->finish : before->start, 0, 1};
    if (!clock) return course;
    const Piece *piece = piece_of(clock, work, LEFT);
    bends_after(&course, piece[1].work - work);
    double time = smaller(time_in(clock, piece, work), before->finish);
    return (Course){time, course.rate / piece->pace, course.room};
}

static void wait_elapsed(const Clock *dates, Course *course, double days, int side) {
    const Piece *from = piece_of(dates, course->time, side);
    double over = time_in(dates, from, course->time) + days;
    const Piece *to = piece_at(dates, over + EDGE);
    bends_after(course, smaller(from[1].work - course->time, to[1].time - over));
    course->time = work_in(to, larger(over, to->time));
    course->rate *= to->pace;
}

/* Both fronts are straight between the bends of their clocks, so those are all to look at. */
double start_across_clocks(const Workspace *w, const Lag *lag, double extent) {
    const Problem *p = w->problem;
    const Clock *clock = clock_at(p, p->jobs[lag->after].clock);
    double level = -NEVER;
    for (double along = lag->done[0] == lag->done[1];;) {
        int is_last = along >= 1;
        Course course = leaving(w, lag, along, is_last), waited = course;
        if (lag->elapsed)
            wait_elapsed(p->clocks, &waited, lag->days,
                         is_last && lag->done[1] > 0 ? REACHED : LEFT);
        else
            waited.time += lag->days;
        if (clock) bends_after(&waited, piece_at(clock, waited.time + EDGE)[1].time - waited.time);
        double share = lag->reach[0] + along * (lag->reach[1] - lag->reach[0]);
        level = larger(level, level_for(clock, waited.time, share * extent, !is_last));
        if (is_last) return time_of(clock, level, REACHED);
        along = smaller(along + larger(waited.room, 1e-9), 1);
    }
}

double start_for_continuity(const Workspace *w, int last, int job) {
    const Problem *p = w->problem;
    const Clock *gap = clock_at(p, p->jobs[job].gap_clock), *own = clock_at(p, p->jobs[last].clock);
    double finish = time_worked(gap, w->times[job].start, -journey(p, last, job).days);
    return time_of(own, level_for(own, finish, w->times[last].extent, 0), REACHED);
}

double usual_wait(const Problem *p, double time, double elapsed) {
    double sum = 0;
    for (int day = -2; day <= 2; day++)
        sum += work_at(p->clocks, time_of(p->clocks, time + day, REACHED) + elapsed) - time - day;
    return sum / 5;
}
