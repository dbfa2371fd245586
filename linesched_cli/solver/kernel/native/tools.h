/* Memory that is freed all at once, and random numbers that are the same on every machine. */
#ifndef TOOLS_H
#define TOOLS_H

#include <stdint.h>
#include <stdlib.h>

typedef struct Chunk {
    struct Chunk *next;
    double padding;
} Chunk;
typedef struct {
    Chunk *chunks;
    int failed;
} Arena;

/* Zeroed memory. The owner checks `failed` once, before it uses any of it. */
static inline void *arena_take(Arena *arena, size_t count, size_t size) {
    Chunk *chunk = calloc(1, sizeof(Chunk) + (count + 1) * size);
    if (!chunk) {
        arena->failed = 1;
        return NULL;
    }
    chunk->next = arena->chunks;
    arena->chunks = chunk;
    return chunk + 1;
}

#define TAKE(arena, array, count) ((array) = arena_take(arena, count, sizeof *(array)))

static inline void arena_free(Arena arena) {
    while (arena.chunks) {
        Chunk *next = arena.chunks->next;
        free(arena.chunks);
        arena.chunks = next;
    }
}

/* A 64-bit linear congruential generator, of which only the high bits are used. */
typedef struct {
    uint64_t state;
} Random;

static inline uint32_t draw(Random *random) {
    random->state = random->state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (uint32_t)(random->state >> 32);
}

/* From 0 to count - 1. */
static inline int pick(Random *random, int count) {
    return (int)(((uint64_t)draw(random) * (uint64_t)count) >> 32);
}

/* Strictly between 0 and 1. */
static inline double fraction(Random *random) { return (draw(random) + 0.5) / 4294967296.0; }

static inline int chance(Random *random, double probability) {
    return fraction(random) < probability;
}

static inline double larger(double a, double b) { return a > b ? a : b; }
static inline double smaller(double a, double b) { return a < b ? a : b; }
static inline double clamp(double x, double low, double high) {
    return larger(low, smaller(high, x));
}

/* For what is compiled twice: for any problem, and with all that a plain one lacks left out. */
#define INLINE static inline __attribute__((always_inline))

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

#endif
