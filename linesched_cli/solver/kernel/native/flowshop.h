/* Iterated greedy for the shortest flow shop with one order of blocks (Ruiz and Stützle, 2007),
 * with every place for a block tried in one sweep (Taillard, 1990). */
#ifndef FLOWSHOP_H
#define FLOWSHOP_H

#include "shapes.h"

typedef struct FlowShop FlowShop;

FlowShop *flow_shop_take(const Problem *p, Arena *arena, Random *random);

/* Takes its durations from the shaper, each shared among its crews, and builds a first order. */
void flow_shop_begin(FlowShop *, Shaper *);

/* Goes on for so much work, and leaves the best order in the shaper's shape. */
void flow_shop_improve(FlowShop *, Shaper *, double work, const volatile int32_t *stop);

#endif
