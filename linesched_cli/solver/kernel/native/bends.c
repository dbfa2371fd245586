/* Straight rows below the curve that joins the readings of two clocks. */
#include "relaxation.h"
#include "tools.h"

#define STEEPEST 14.0
#define GRACE 1e-6

typedef struct {
    const Corner *first, *last; /* those within the window, as a half-open range */
    Corner low, high;
} Window;

/* The first corner whose reading is beyond `x`, or else the last. */
static const Corner *corner_after(const Relaxation *r, const Bend *bend, double x) {
    const Corner *low = r->corners + bend->first_corner + 1;
    const Corner *high = r->corners + bend->last_corner - 1;
    while (low < high) {
        const Corner *middle = low + (high - low) / 2;
        if (middle->earlier > x)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

static Corner point_before(const Corner *next, double x) {
    double run = next->earlier - next[-1].earlier;
    double share = run > 0 ? clamp((x - next[-1].earlier) / run, 0, 1) : 0;
    return (Corner){x, next[-1].later + share * (next->later - next[-1].later)};
}

static Window window_of(const Relaxation *r, const Bend *bend) {
    const Corner *first = corner_after(r, bend, bend->low);
    const Corner *last = corner_after(r, bend, bend->high);
    return (Window){first, last, point_before(first, bend->low), point_before(last, bend->high)};
}

static double height(Corner corner, double slope) { return corner.later - slope * corner.earlier; }

static double floor_under(const Window *window, double slope) {
    double least = smaller(height(window->low, slope), height(window->high, slope));
    for (const Corner *corner = window->first; corner < window->last; corner++)
        least = smaller(least, height(*corner, slope));
    return least - GRACE;
}

/* Narrows the window to the side of its lower hull that is below `x`, and returns its slope. */
static double narrow_to_side(Window *w, double x) {
    for (;;) {
        double run = w->high.earlier - w->low.earlier;
        double slope = run > 0 ? (w->high.later - w->low.later) / run : 0;
        double least = height(w->low, slope) - GRACE;
        const Corner *lowest = NULL;
        for (const Corner *corner = w->first; corner < w->last; corner++)
            if (height(*corner, slope) < least) least = height(*(lowest = corner), slope);
        if (!lowest) return clamp(slope, 0, STEEPEST);
        if (lowest->earlier < x)
            w->low = *lowest, w->first = lowest + 1;
        else
            w->high = *lowest, w->last = lowest;
    }
}

static double *factor_of(const Relaxation *r, int row) {
    return &r->factors[r->starts[r->sum_count + row] + 1];
}

void bend_merge(Relaxation *r, const Bend *bend) {
    double *prices = r->multipliers + bend->row, *kept = factor_of(r, bend->row);
    double total = prices[0] + prices[1];
    if (total > 0) *kept += prices[1] / total * (*factor_of(r, bend->row + 1) - *kept);
    prices[0] = total;
    prices[1] = 0;
    Window window = window_of(r, bend);
    r->floors[bend->row] = floor_under(&window, -*kept);
    r->effort += 50.0 + 8.0 * (double)(window.last - window.first);
}

void bend_draw(Relaxation *r, const Bend *bend) {
    Window window = window_of(r, bend), side = window;
    double slope = narrow_to_side(&side, r->values[bend->earlier]);
    double *kept = factor_of(r, bend->row);
    int row = bend->row + (r->multipliers[bend->row] > 0);
    r->floors[bend->row + 1] = -BARRED;
    if (row != bend->row && *kept == -slope) return;
    *factor_of(r, row) = -slope;
    r->floors[row] = floor_under(&window, slope);
}

void bend_measure(const Relaxation *r, Bend *bend) {
    Window side = window_of(r, bend);
    double x = clamp(r->values[bend->earlier], bend->low, bend->high);
    double slope = narrow_to_side(&side, x), most = -BARRED;
    double below = height(side.low, slope) + slope * x;
    double truth = point_before(corner_after(r, bend, x), x).later;
    bend->shortfall = larger(truth - larger(r->values[bend->later], below), 0);
    bend->corner = x;
    for (const Corner *corner = side.first; corner < side.last; corner++)
        if (height(*corner, slope) > most)
            most = height(*corner, slope), bend->corner = corner->earlier;
}
