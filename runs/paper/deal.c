/* A shard's share of bu-bench paper. Items compare cells of different sweeps, so a problem goes to
 * one shard for all of them. A profile is not divided. */
#include <stdlib.h>

#include "base/files.h"
#include "runs/paper/parts.h"

typedef struct dealer {
    name_set pieces;
    double *weights;
    int64_t capacity;
    int64_t *piece_of[MOST_PARTS], problem_count[MOST_PARTS]; /* by part, and by its problem */
    arena memory;
} dealer;

static int64_t add_weight(dealer *d, const char *name, double weight)
{
    const int64_t known = d->pieces.count;
    const int64_t at = grow_array(&d->weights, &d->capacity, known + 1, sizeof(double))
                           ? names_add(&d->pieces, name)
                           : -1;
    d->memory.failed |= at < 0;
    if (at >= 0)
        d->weights[at] = weight + (at < known ? d->weights[at] : 0);
    return at;
}

static bu_status weigh_part(dealer *d, const part *p, int index, bu_error *error)
{
    cli_arguments arguments;
    plan listed = {0};
    TRY(part_arguments(p, &arguments, error));
    const bu_status status = plan_problems(&listed, &arguments, error);
    d->problem_count[index] = listed.problem_count;
    d->piece_of[index] = ARENA_NEW(&d->memory, int64_t, listed.problem_count);
    for (int64_t q = 0; status == BU_OK && !d->memory.failed && q < listed.problem_count; q++) {
        const problem_source *problem = &listed.problems[q];
        const path_text name = format_path("%s %ld %ld %ld", problem->name, (long)problem->spec.m,
                                           (long)problem->spec.n, (long)problem->spec.seed);
        d->piece_of[index][q] =
            add_weight(d, p->is_profile ? p->folder : name.text, shard_weight(problem));
    }
    plan_free(&listed);
    return status == BU_OK && d->memory.failed ? OUT_OF_MEMORY(error) : status;
}

static bu_status deal(dealer *d, part_list *list, shard own, bu_error *error)
{
    enum { LONGEST_NUMBER = 9 };
    for (int i = 0; i < list->count; i++)
        TRY(weigh_part(d, &list->parts[i], i, error));
    const bool *is_own = shard_deal(own, d->weights, d->pieces.count, &d->memory);
    for (int i = 0; is_own && i < list->count; i++) {
        part *p = &list->parts[i];
        const size_t size = (size_t)(d->problem_count[i] + 1) * LONGEST_NUMBER;
        char *taken = ARENA_NEW(&list->memory, char, (int64_t)size);
        if (!taken)
            return OUT_OF_MEMORY(error);
        for (int64_t q = 0; q < d->problem_count[i]; q++)
            if (is_own[d->piece_of[i][q]])
                append_to(taken, size, "%s%ld", *taken ? "," : "", (long)q + 1);
        p->is_elsewhere = !*taken;
        if (p->is_elsewhere || p->is_profile)
            continue;
        part_add_word(list, p, "--shard");
        part_add_word(list, p, format_short("%ld/%ld", (long)own.index, (long)own.count).text);
        part_add_word(list, p, "--take");
        part_add_word(list, p, taken);
        if (p->count == MOST_WORDS)
            return FAIL(error, BU_INVALID, "%s has too many words for --shard", p->folder);
    }
    return is_own && !list->memory.failed ? BU_OK : OUT_OF_MEMORY(error);
}

bu_status parts_deal(part_list *list, shard own, bu_error *error)
{
    dealer d = {0};
    const bu_status status = own.count ? deal(&d, list, own, error) : BU_OK;
    names_free(&d.pieces);
    free(d.weights);
    arena_free(&d.memory);
    return status;
}
