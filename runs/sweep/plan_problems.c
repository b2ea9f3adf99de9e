/* The problems of a sweep, from its flags. */
#include "base/files.h"
#include "base/names.h"
#include "runs/sweep/files.h"
#include "runs/sweep/plan.h"

enum { MOST_PROBLEMS = 1000000 };

/* A file goes by its stem, unless another file has the same one. */
static bu_status add_files(plan *p, cli_words paths, int flag, bu_error *error)
{
    name_set stems = {0}, shared = {0};
    bu_status status = BU_OK;
    for (int i = 0; status == BU_OK && i < paths.count; i++) {
        const short_text stem = file_stem(paths.words[i]);
        if (names_add(names_find(&stems, stem.text) < 0 ? &stems : &shared, stem.text) < 0)
            status = OUT_OF_MEMORY(error);
    }
    for (int i = 0; status == BU_OK && i < paths.count; i++) {
        const char *path = paths.words[i];
        const short_text stem = file_stem(path);
        problem_source *source = &p->problems[p->problem_count++];
        status = (flag == FLAG_TRACE ? source_from_trace : source_from_file)(path, source, error);
        source->name =
            names_find(&shared, stem.text) < 0 ? arena_text(&p->memory, stem.text) : path;
    }
    names_free(&stems);
    names_free(&shared);
    return status == BU_OK && p->memory.failed ? OUT_OF_MEMORY(error) : status;
}

bu_status plan_problems(plan *p, const cli_arguments *given, bu_error *error)
{
    static const cli_axis sizes = {{1, LP_LARGEST_DIMENSION}, 500}, any_seed = {{0, INT64_MAX}, 1};
    cli_list rows = {0}, columns = {1, (int64_t[]){0}}, seeds = {1, (int64_t[]){1}};
    cli_words families = {1, (const char *[]){"signed"}};
    TRY(cli_integers(given, FLAG_M, &sizes, &p->memory, &rows, error));
    TRY(cli_integers(given, FLAG_N, &sizes, &p->memory, &columns, error));
    TRY(cli_integers(given, FLAG_SEED, &any_seed, &p->memory, &seeds, error));
    TRY(cli_split(given, FLAG_FAMILY, &p->memory, &families, error));
    for (int flag = FLAG_N; !rows.count && flag <= FLAG_SEED; flag++)
        if (cli_value(given, flag))
            return FAIL(error, BU_INVALID, "%s describes generated problems, and needs --m",
                        bench_flags[flag].name);
    if (!rows.count && !cli_value(given, FLAG_PROBLEM) && !cli_value(given, FLAG_TRACE))
        return FAIL(error, BU_INVALID,
                    "nothing to solve: give --m, --problem or --trace; see %s --help",
                    given->command->name);

    int64_t generated = (int64_t)families.count * rows.count * columns.count * seeds.count;
    if (generated > MOST_PROBLEMS)
        return FAIL(error, BU_INVALID, "the sweep has %ld problems; the limit is %d",
                    (long)generated, MOST_PROBLEMS);
    cli_words files, traces;
    TRY(files_of_flag(given, FLAG_PROBLEM, &p->memory, &files, error));
    TRY(files_of_flag(given, FLAG_TRACE, &p->memory, &traces, error));
    p->problems = ARENA_NEW(&p->memory, problem_source, generated + files.count + traces.count);
    if (!p->problems)
        return OUT_OF_MEMORY(error);
    for (int64_t i = 0; i < generated; i++) {
        int64_t size = i / seeds.count, m = rows.values[size / columns.count % rows.count],
                n = columns.values[size % columns.count];
        int family = choose_name("family", families.words[size / columns.count / rows.count],
                                 gen_family_names, GEN_FAMILIES, error);
        if (family < 0)
            return BU_INVALID;
        gen_spec spec = {
            .family = (gen_family)family, .m = m, .n = n, .seed = seeds.values[i % seeds.count]};
        TRY(gen_set_columns(&spec, error));
        p->problems[p->problem_count++] =
            (problem_source){.name = gen_family_names[family], .spec = spec};
    }
    TRY(add_files(p, files, FLAG_PROBLEM, error));
    return add_files(p, traces, FLAG_TRACE, error);
}

static bu_status take_listed(plan *p, const cli_arguments *given, bu_error *error)
{
    cli_list taken;
    TRY(cli_integers(given, FLAG_TAKE, &(cli_axis){{1, p->problem_count}, 1}, &p->memory, &taken,
                     error));
    for (int64_t q = 0; q < p->problem_count; q++)
        p->problems[q].is_elsewhere = true;
    for (int i = 0; i < taken.count; i++)
        p->problems[taken.values[i] - 1].is_elsewhere = false;
    return BU_OK;
}

bu_status plan_shard(plan *p, const cli_arguments *given, bu_error *error)
{
    TRY(shard_parse(cli_value(given, FLAG_SHARD), "--shard", &p->shard, error));
    if (cli_value(given, FLAG_TAKE))
        return p->shard.count ? take_listed(p, given, error)
                              : FAIL(error, BU_INVALID, "--take needs --shard");
    if (!p->shard.count)
        return BU_OK;
    double *weights = ARENA_NEW(&p->memory, double, p->problem_count);
    for (int64_t q = 0; weights && q < p->problem_count; q++)
        weights[q] = shard_weight(&p->problems[q]);
    const bool *is_own = shard_deal(p->shard, weights, p->problem_count, &p->memory);
    for (int64_t q = 0; is_own && q < p->problem_count; q++)
        p->problems[q].is_elsewhere = !is_own[q];
    return is_own ? BU_OK : OUT_OF_MEMORY(error);
}
