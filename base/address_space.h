/* Limits on the address space, as by ulimit -v or -d on a cluster. OpenBLAS maps a large buffer for
 * each of its threads and each of its callers, and tries for ever if it cannot. So whoever starts
 * it or gives it threads must first see that they fit. */
#ifndef BASE_ADDRESS_SPACE_H
#define BASE_ADDRESS_SPACE_H

#include "base/base.h"

enum { BLAS_BUFFER_BYTES = 128 << 20 }; /* OpenBLAS's, on x86-64 */

/* That of an OpenMP thread: by OMP_STACKSIZE, or else by ulimit -s. */
double thread_stack_bytes(void);

/* The bytes that the process may still map. Infinite without a limit. */
double address_space_room(void);

/* The most threads whose buffers and stacks leave half of the limit to the problem. At least 1. */
int address_space_threads(void);

/* BU_NO_MEMORY, with the limit and the way out in the message, unless OpenBLAS can map `bytes`. */
bu_status require_address_space(double bytes, const char *purpose, bu_error *error);

#endif
