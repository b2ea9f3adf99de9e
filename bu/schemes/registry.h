/* What our own programs may do with a registry, beyond bu/scheme.h. */
#ifndef BU_SCHEMES_REGISTRY_H
#define BU_SCHEMES_REGISTRY_H

#include "bu/scheme.h"

/* A new registry with one more scheme, which is trusted. NULL if memory runs out. */
BU_API bu_registry *bu_registry_with(const bu_scheme *scheme);

#endif
