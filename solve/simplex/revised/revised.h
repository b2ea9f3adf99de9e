/* The revised form of the simplex, with the scheme and on the device that the options name. */
#ifndef SOLVE_SIMPLEX_REVISED_REVISED_H
#define SOLVE_SIMPLEX_REVISED_REVISED_H

#include "solve/simplex/form.h"

extern const form_ops revised_form;

#endif
