/* The simplex on a compact tableau, with delayed pivots. The options may list several devices. With
 * ranks, each has the same problem, pricing, delay and pivot limit, and holds its share of the
 * columns. */
#ifndef SOLVE_SIMPLEX_TABLEAU_TABLEAU_H
#define SOLVE_SIMPLEX_TABLEAU_TABLEAU_H

#include "solve/simplex/form.h"

extern const form_ops tableau_form;

#endif
