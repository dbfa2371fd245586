/* One crew's cheapest order of tasks, by dynamic programming over its turns.
 *
 * It reaches a task by a step up the line, a step down it, or a move. It cannot turn round without
 * a move, as it would come to a task that it has done. */
#include <math.h>

#include "relaxation.h"
#include "tools.h"

enum { UP, DOWN, MOVED, WAYS };
#define STEEPEST 250.0
#define NEGLIGIBLE 25.0

/* Leaves each task's cost and days in its two values, and returns the least cost. */
static double price_turn(const Relaxation *r, const Tour *tour, int turn) {
    int n = tour->tasks, at = tour->first + turn * n;
    double least = BARRED;
    for (int b = 0; b < n; b++) {
        const TourTask *task = &r->tasks[tour->first_task + b];
        double cost = r->prices[at + b], days = task->longest;
        if (cost < BARRED / 2) {
            double daily = r->prices[at + n * n + b] + task->per_day;
            if (daily * days * days > task->haste)
                days = larger(sqrt(task->haste / daily), task->shortest);
            cost += task->haste / days + daily * days;
        }
        r->values[at + b] = cost;
        r->values[at + n * n + b] = days;
        least = smaller(least, cost);
    }
    return least;
}

static double move_days(const Relaxation *r, const Tour *tour, int turn, double *cost) {
    double price = r->prices[tour->first + 2 * tour->tasks * tour->tasks + turn];
    double days = price < 0 ? tour->longest_move : tour->shortest_move;
    *cost = turn ? tour->move_cost + price * days : 0;
    return turn ? days : 0;
}

double tour_least(const Relaxation *r, const Tour *tour, double *room) {
    int n = tour->tasks;
    const TourTask *tasks = &r->tasks[tour->first_task];
    double least = 0, *up = room, *down = room + n, move;
    for (int b = 0; b < n; b++) up[b] = down[b] = BARRED;
    for (int turn = 0; turn < n; turn++) {
        double cheapest = price_turn(r, tour, turn), *costs = &r->values[tour->first + turn * n];
        if (!tour->has_moves) {
            least += cheapest;
            continue;
        }
        move_days(r, tour, turn, &move);
        move += least;
        least = BARRED;
        for (int b = n - 1; b >= 0; b--) {
            up[b] = costs[b] + smaller(move, tasks[b].joined ? up[b - 1] : BARRED);
            least = smaller(least, up[b]);
        }
        for (int b = 0; b < n; b++) {
            int joined = b + 1 < n && tasks[b + 1].joined;
            down[b] = costs[b] + smaller(move, joined ? down[b + 1] : BARRED);
            least = smaller(least, down[b]);
        }
    }
    return least;
}

/* Turns each task's cost into a weight. Returns the cost that a weight of 1 stands for. */
static double weigh_turn(const Relaxation *r, const Tour *tour, int turn, double heat, double far) {
    double least = price_turn(r, tour, turn);
    double *weights = &r->values[tour->first + turn * tour->tasks];
    for (int b = 0; b < tour->tasks; b++) {
        double excess = (weights[b] - least) / heat;
        weights[b] = excess < far ? exp(-excess) : 0;
    }
    return least;
}

static double move_weight(const Relaxation *r, const Tour *tour, int turn, double heat) {
    double cost;
    move_days(r, tour, turn, &cost);
    return exp(-clamp(cost / heat, -STEEPEST, STEEPEST));
}

static double trimmed(double weight) { return weight > 1e-150 ? weight : 0; }

/* The share of the weight of all orders so far that ends in each task, by each way. */
static double weigh_forward(const Relaxation *r, const Tour *tour, double heat, double *room) {
    int n = tour->tasks;
    const TourTask *tasks = &r->tasks[tour->first_task];
    double total = 0;
    for (int turn = 0; turn < n; turn++) {
        double move = move_weight(r, tour, turn, heat), sum = 0;
        double onward = turn + 1 < n ? move_weight(r, tour, turn + 1, heat) : 1;
        double far = NEGLIGIBLE + fabs(log(move)) + fabs(log(onward));
        total += weigh_turn(r, tour, turn, heat, smaller(far, STEEPEST));
        double *weights = &r->values[tour->first + turn * n], *now = room + WAYS * n * turn;
        for (int b = 0; b < n; b++) {
            double *own = now + WAYS * b;
            own[UP] = own[DOWN] = 0;
            if (turn && tasks[b].joined) {
                const double *below = own - WAYS * (n + 1);
                own[UP] = weights[b] * (below[UP] + below[MOVED]);
            }
            if (turn && b + 1 < n && tasks[b + 1].joined) {
                const double *above = own - WAYS * (n - 1);
                own[DOWN] = weights[b] * (above[DOWN] + above[MOVED]);
            }
            own[MOVED] = weights[b] * move;
            sum += own[UP] + own[DOWN] + own[MOVED];
        }
        total -= heat * log(sum);
        double scale = 1 / sum;
        for (int i = 0; i < WAYS * n; i++) now[i] = trimmed(now[i] * scale);
    }
    return total;
}

/* The chance of each state, from that of the states that follow it. */
static void weigh_backward(const Relaxation *r, const Tour *tour, double *room) {
    int n = tour->tasks;
    const TourTask *tasks = &r->tasks[tour->first_task];
    double moved = 1, cost;
    for (int turn = n - 1; turn >= 0; turn--) {
        double *chances = &r->values[tour->first + turn * n], onward = moved;
        moved = 0;
        for (int b = 0; b < n; b++) {
            double *own = room + WAYS * (n * turn + b), up = 0, down = 0;
            if (turn + 1 < n && b + 1 < n && tasks[b + 1].joined && own[WAYS * (n + 1) + UP] > 0)
                up = own[WAYS * (n + 1) + UP] / (own[UP] + own[MOVED]);
            if (turn + 1 < n && tasks[b].joined && own[WAYS * (n - 1) + DOWN] > 0)
                down = own[WAYS * (n - 1) + DOWN] / (own[DOWN] + own[MOVED]);
            own[UP] *= onward + up;
            own[DOWN] *= onward + down;
            own[MOVED] *= onward + up + down;
            moved += own[MOVED];
            chances[b] = trimmed(own[UP] + own[DOWN] + own[MOVED]);
            chances[n * n + b] *= chances[b];
        }
        r->values[tour->first + 2 * n * n + turn] = moved * move_days(r, tour, turn, &cost);
    }
}

double tour_smoothed(const Relaxation *r, const Tour *tour, double heat, double *room) {
    int n = tour->tasks;
    double total = 0;
    if (tour->has_moves) {
        total = weigh_forward(r, tour, heat, room);
        weigh_backward(r, tour, room);
        return total;
    }
    for (int turn = 0; turn < n; turn++) {
        double *chances = &r->values[tour->first + turn * n], sum = 0;
        total += weigh_turn(r, tour, turn, heat, NEGLIGIBLE);
        for (int b = 0; b < n; b++) sum += chances[b];
        for (int b = 0; b < n; b++) chances[n * n + b] *= chances[b] /= sum;
        total -= heat * log(sum);
    }
    return total;
}
