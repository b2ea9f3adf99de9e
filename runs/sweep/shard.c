#include "runs/sweep/shard.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/files.h"

bu_status shard_parse(const char *text, const char *where, shard *parsed, bu_error *error)
{
    *parsed = (shard){0};
    if (!text)
        return BU_OK;
    const char *slash = strchr(text, '/');
    if (slash &&
        parse_integer(format_short("%.*s", (int)(slash - text), text).text, &parsed->index) &&
        parse_integer(slash + 1, &parsed->count) && parsed->index >= 1 &&
        parsed->index <= parsed->count && parsed->count <= MOST_SHARDS)
        return BU_OK;
    return FAIL(error, BU_INVALID, "%s must be K/N, with K from 1 to N and N up to %d, not '%s'",
                where, MOST_SHARDS, excerpt(text).text);
}

double shard_weight(const problem_source *problem)
{
    const double m = (double)problem->spec.m;
    return 1 + m * m * (m + (double)problem->spec.n);
}

typedef struct piece {
    double weight;
    int64_t place;
} piece;

static int heaviest_first(const void *left, const void *right)
{
    const piece *a = left, *b = right;
    return a->weight != b->weight ? (a->weight < b->weight ? 1 : -1)
                                  : (a->place > b->place) - (a->place < b->place);
}

bool *shard_deal(shard own, const double *weights, int64_t count, arena *memory)
{
    bool *is_own = ARENA_NEW(memory, bool, count);
    piece *pieces = ARENA_NEW(memory, piece, count);
    double *loads = ARENA_NEW(memory, double, own.count);
    if (memory->failed)
        return NULL;
    for (int64_t i = 0; i < count; i++)
        pieces[i] = (piece){weights[i], i};
    qsort(pieces, (size_t)count, sizeof *pieces, heaviest_first);
    for (const piece *next = pieces; next < pieces + count; next++) {
        int64_t lightest = 0;
        for (int64_t k = 1; k < own.count; k++)
            lightest = loads[k] < loads[lightest] ? k : lightest;
        loads[lightest] += next->weight;
        is_own[next->place] = lightest + 1 == own.index;
    }
    return is_own;
}

void shard_describe(notes *list, shard own)
{
    if (own.count)
        notes_add(list, SHARD_NOTE, "%ld/%ld", (long)own.index, (long)own.count);
}

static path_text mark_of(const char *folder)
{
    return format_path("%s/finished.txt", folder);
}

bu_status shard_mark_finished(const char *folder, shard own, int64_t rows, bu_error *error)
{
    notes mark = {0};
    shard_describe(&mark, own);
    notes_add(&mark, "rows", "%ld", (long)rows);
    const bu_status status = own.count ? notes_write(&mark, mark_of(folder).text, error) : BU_OK;
    notes_free(&mark);
    return status;
}

void shard_remove_mark(const char *folder)
{
    unlink(mark_of(folder).text);
}

bool shard_is_finished(const char *folder)
{
    return file_exists(mark_of(folder).text);
}

bu_status shard_require_rows(const char *folder, int64_t found, bu_error *error)
{
    notes mark = {0};
    int64_t written;
    bu_status status = notes_read(&mark, mark_of(folder).text, error);
    if (status == BU_OK && parse_integer(notes_get(&mark, "rows"), &written) && written != found)
        status = FAIL(error, BU_INVALID, "%s/results.csv has %ld rows, and its shard wrote %ld",
                      folder, (long)found, (long)written);
    notes_free(&mark);
    return status;
}
