/* bu-gen */

#include "base/files.h"
#include "cli/cli.h"
#include "gen/gen.h"
#include "lp/mps.h"

enum { FAMILY, M, N, SEED, OUTPUT, FLAGS };

static const cli_flag flags[FLAGS] = {
    [FAMILY] = {.name = "--family", .value = "NAME", .help = GEN_FAMILY_HELP},
    [M] = {.name = "--m", .value = "ROWS", .help = "the number of constraints"},
    [N] = {.name = "--n",
           .value = "COLUMNS",
           .help = "the number of variables of a dense family (default: as many as rows)"},
    [SEED] = {.name = "--seed", .value = "N", .help = "picks the problem (default 1)"},
    [OUTPUT] = {.name = "--output",
                .value = "FILE",
                .help = "where to write; - is standard output",
                .letter = 'o'},
};

static const cli_command command = {
    .name = "bu-gen",
    .purpose = "write a random linear program as free MPS",
    .usage = "--m ROWS [FLAG]... -o FILE",
    .about = "The problem is the one that bu-bench solves for the same flags. For a dense family, "
             "the file minimises the negated objective, so its optimum is minus bu-bench's.",
    .examples = "bu-gen --m 500 -o signed-500.mps\nbu-gen --family planted --m 200 --n 800 --seed "
                "7 -o - | gzip > wide.mps.gz",
    .flags = flags,
    .flag_count = FLAGS,
};

static bu_status read_spec(const cli_arguments *given, gen_spec *spec, bu_error *error)
{
    int family = GEN_SIGNED;
    *spec = (gen_spec){.seed = 1};
    TRY(cli_choice(given, FAMILY, gen_family_names, GEN_FAMILIES, &family, error));
    TRY(cli_integer(given, M, (cli_range){1, LP_LARGEST_DIMENSION}, &spec->m, error));
    TRY(cli_integer(given, N, (cli_range){1, LP_LARGEST_DIMENSION}, &spec->n, error));
    TRY(cli_integer(given, SEED, (cli_range){0, INT64_MAX}, &spec->seed, error));
    spec->family = (gen_family)family;
    if (!spec->m)
        return FAIL(error, BU_INVALID, "--m is missing; see bu-gen --help");
    if (!cli_value(given, OUTPUT))
        return FAIL(error, BU_INVALID, "-o FILE is missing; use -o - for standard output");
    TRY(gen_set_columns(spec, error));
    return require_host_memory(gen_bytes(*spec),
                               format_short("a %s %ld by %ld problem",
                                            gen_is_sparse(spec->family) ? "sparse" : "dense",
                                            (long)spec->m, (long)spec->n)
                                   .text,
                               error);
}

static bu_status generate(const cli_arguments *given, bu_error *error)
{
    gen_spec spec;
    output out;
    TRY(read_spec(given, &spec, error));
    TRY(output_open(&out, cli_value(given, OUTPUT), error));
    lp_problem problem;
    short_text name = format_short("%s-%ldx%ld-%ld", gen_family_names[spec.family], (long)spec.m,
                                   (long)spec.n, (long)spec.seed);
    bu_status status = gen_problem(spec, &problem, error);
    if (status == BU_OK)
        status = mps_write(out.file, &problem, name.text, error);
    if (status == BU_OK)
        status = output_commit(&out, error);
    output_abandon(&out);
    lp_destroy(&problem);
    return status;
}

int main(int argc, char **argv)
{
    return cli_main(&command, argc, argv, generate);
}
