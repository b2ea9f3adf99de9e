#include "solve/barrier/step.h"

#include "base/vectors.h"

/* One of Gondzio's correctors aims this much further than the step reaches, and keeps each slack
 * times z within these multiples of mu. Another is tried while the primal and the dual step add up
 * to less than GOOD_REACH of their 2, and the last has added at least LEAST_GAIN. */
static const double FURTHER = 0.25, LEAST_PRODUCT = 0.1, MOST_PRODUCT = 3;
static const double GOOD_REACH = 1.8, LEAST_GAIN = 0.02;
/* A step that is shorter than this is worth less than a factorisation with fewer dropped groups. */
static const double BLOCKED = 0.15;
/* The most by which a perturbation raises a slack or a multiplier, as a multiple of itself. That
 * undoes about one step. */
static const double LARGEST_RISE = 10;
/* After a shorter predictor, its second-order term is scaled down, or it may swamp the corrector.
 * From 0.1 to 0.5 does as well. A dense problem's predictors are long enough. */
static const double TRUSTED_PREDICTOR = 0.3;
/* Mehrotra's: the corrector aims at mu times this power of the share that the predictor leaves. */
enum { CENTRING_POWER = 3 };

/* Sums slack times z after the steps. */
WIDEST_VECTORS static double products_after(const point *p, const direction *d, int side)
{
    const bound_side s = p->sides[side];
    const double *x = d->x, *z = d->z[side], primal = d->primal_step, dual = d->dual_step;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int64_t k = 0; k < p->count; k++)
        sum += (s.slack[k] + primal * slack_change(s, side, k, x[k])) * (s.z[k] + dual * z[k]);
    return sum;
}

/* Aims at `mu`, and makes up for the second-order term of the predictor. */
WIDEST_VECTORS static void aim_corrector(const point *p, direction *d, int side, double mu)
{
    const bound_side s = p->sides[side];
    const double *x = d->x,
                 share = is_sparse(p)
                             ? smaller(1, smaller(d->primal_step, d->dual_step) / TRUSTED_PREDICTOR)
                             : 1;
    double *z = d->z[side];
#pragma omp simd
    for (int64_t k = 0; k < p->count; k++)
        z[k] = (mu - share * slack_change(s, side, k, x[k]) * z[k]) * s.per_slack[k] - s.z[k];
}

/* Looks further along the best direction, and pulls the products that stray there back towards mu.
 */
WIDEST_VECTORS static void aim_at_outliers(stepper *t, int side, double mu)
{
    const bound_side s = t->p.sides[side];
    const double *x = t->best.x, *z = t->best.z[side], *x_for_z = t->best.x_for_z,
                 primal = smaller(1, t->best.primal_step + FURTHER),
                 dual = smaller(1, t->best.dual_step + FURTHER), least = LEAST_PRODUCT * mu,
                 most = MOST_PRODUCT * mu;
    double *target = t->trial.z[side];
#pragma omp simd
    for (int64_t k = 0; k < t->p.count; k++) {
        const double product = (s.slack[k] + primal * slack_change(s, side, k, x[k])) *
                               (s.z[k] + dual * z[k]),
                     earlier = z[k] + shortfall(s, side, k, x_for_z[k]);
        target[k] = earlier +
                    larger(smaller(larger(product, least), most) - product, -most) * s.per_slack[k];
    }
}

static double reach_of(const direction *d)
{
    return d->primal_step + d->dual_step;
}

/* One for each time that the factorisation has cost about as much as seven solves. A solve reads
 * the entries of the lines, and for each line some vectors that take as long as 50 entries. A
 * sparse factor has one more, as its flops are slower. */
static int correctors_for(const normal_system *s)
{
    enum { MOST_CORRECTORS = 6, FLOPS_AN_ENTRY = 100, ENTRIES_OF_VECTORS = 50 };
    const double entries = normal_entries_of_solve(s) + (double)s->w.count * ENTRIES_OF_VECTORS;
    return (int)fmin(MOST_CORRECTORS, (s->sparse != NULL) + s->flops / entries / FLOPS_AN_ENTRY);
}

static void find_step(stepper *t)
{
    point *p = &t->p;
    for (int side = 0; side < SIDES; side++)
        for (int64_t k = 0; k < p->count; k++)
            t->best.z[side][k] = -p->sides[side].z[k];
    find_direction(p, &t->best, true);
    const double predicted =
                     products_after(p, &t->best, LOWER) + products_after(p, &t->best, UPPER),
                 mu = p->mu * pow(predicted / (double)p->pairs / p->mu, CENTRING_POWER);
    for (int side = 0; side < SIDES; side++)
        aim_corrector(p, &t->best, side, mu);
    find_direction(p, &t->best, false);
    for (int left = correctors_for(&p->system.normal);
         left > 0 && reach_of(&t->best) < GOOD_REACH &&
         use_heuristic(p->system.heuristics, CORRECTORS);
         left--) {
        for (int side = 0; side < SIDES; side++)
            aim_at_outliers(t, side, mu);
        find_direction(p, &t->trial, false);
        if (!(reach_of(&t->trial) > reach_of(&t->best) + LEAST_GAIN))
            break;
        const direction better = t->trial;
        t->trial = t->best;
        t->best = better;
    }
}

/* A dropped group that blocks a step would block the next ones too. */
bool take_step(stepper *t)
{
    find_step(t);
    if (smaller(t->best.primal_step, t->best.dual_step) < BLOCKED &&
        newton_take_more_groups(&t->p.system))
        find_step(t);
    if (t->p.system.normal.terms.run->outcome->verdict != LP_RUNNING)
        return false;
    point_move(&t->p, &t->best, step_share(&t->p));
    return true;
}

void perturb(stepper *t)
{
    point *p = &t->p;
    const direction *last = &t->best;
    uint64_t random = 1;
    for (int64_t k = 0; k < p->count; k++) {
        for (int side = 0; side < SIDES; side++) {
            const bound_side *s = &p->sides[side];
            const double rise = LARGEST_RISE * next_uniform(&random);
            if (!has_bound(*s, k))
                continue;
            if (last->primal_step * slack_change(*s, side, k, last->x[k]) * s->per_slack[k] <
                last->dual_step * last->z[side][k] / s->z[k]) {
                s->bound[k] -= INWARD[side] * rise * s->slack[k];
                s->slack[k] *= 1 + rise;
            } else {
                p->cost[k] += INWARD[side] * rise * s->z[k];
                s->z[k] *= 1 + rise;
            }
        }
    }
    point_measure(p);
}
