/* From an interior point to a guess at the optimal basis. */
#ifndef SOLVE_BARRIER_FORECAST_H
#define SOLVE_BARRIER_FORECAST_H

#include "solve/barrier/point.h"
#include "solve/sifting/sift.h"

/* So many variables mostly include all those that are guessed wrong. */
enum { DOUBTFUL_PER_UNDECIDED = 6 };

void make_forecast(point *p, const scaled_model *lp, forecast *f);

/* Whether the lines with long odds have far more leverage than those say. It takes a solve. */
bool are_odds_belied(point *p);

#endif
