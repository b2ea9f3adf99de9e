#ifndef TESTS_LP_FUZZ_H
#define TESTS_LP_FUZZ_H

#include <stddef.h>
#include <stdint.h>

/* Aborts on a fault. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
