/* A scheme in single precision, behind the interface's doubles. */
#ifndef BU_SCHEMES_SINGLE_H
#define BU_SCHEMES_SINGLE_H

#include "bu/scheme.h"

bool has_single(const bu_scheme *scheme);
double single_bytes(const bu_scheme *scheme, int64_t m, int64_t delay);

/* Stands in for a scheme that has_single, on one device or on several. */
extern const bu_scheme scheme_rounding;

#endif
