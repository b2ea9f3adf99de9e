/* The random numbers of a generated problem. Each is a function of the family, the seed and its
 * place, and so the same on every machine. */
#ifndef GEN_DRAW_H
#define GEN_DRAW_H

#include <Random123/philox.h>

#include "gen/gen.h"

/* Part of Philox's counter. Changing any of this changes every published problem. */
typedef enum stream { MATRIX, RHS, COST, PRIMAL, DUAL } stream;

static inline philox4x32_ctr_t draw(const gen_spec *spec, stream which, int64_t i, int64_t j)
{
    philox4x32_ctr_t counter = {{(uint32_t)i, (uint32_t)j, which, spec->family}};
    philox4x32_key_t key = {{(uint32_t)spec->seed, (uint32_t)((uint64_t)spec->seed >> 32)}};
    return philox4x32(counter, key);
}

static inline uint32_t below(uint32_t word, uint32_t limit)
{
    return (uint32_t)((uint64_t)word * limit >> 32);
}

#endif
