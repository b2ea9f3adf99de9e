#include "solve/program/flags.h"

#include <string.h>

#include "base/files.h"
#include "cli/device.h"
#include "cli/options.h"
#include "solve/driver/driver.h"

static const cli_flag flags[FLAGS] = {
    [METHOD] = {.name = "--method",
                .value = "NAME",
                .help = "auto (default), which goes by shape and density; revised; tableau; "
                        "barrier, with a crossover to a vertex; or sifting"},
    [SCHEME] = {.name = "--scheme",
                .value = "NAME",
                .help = "the revised method's basis update (default " DENSE_SCHEME
                        ", or " SPARSE_SCHEME " for a sparse problem); see bu-bench --list"},
    [PRESOLVE] = {.name = "--presolve",
                  .value = "on|off",
                  .help = "whether the problem may be reduced before it is solved (default on)"},
    [TIME_LIMIT] = {.name = "--time-limit", .value = "S", .help = "stop after S seconds"},
    [TOLERANCE] = {.name = "--tolerance",
                   .value = "X",
                   .help = "the share of its terms by which a row with rounded data may be off "
                           "(default 1e-7); at 0, every number is exact"},
    [SOLUTION] = {.name = "--solution",
                  .value = "FILE",
                  .help = "write the values, duals and reduced costs, or the ray, by name as CSV"},
    [READ_BASIS] = {.name = "--read-basis",
                    .value = "FILE",
                    .help = "start the simplex from a basis in the MPS format"},
    [WRITE_BASIS] = {.name = "--write-basis",
                     .value = "FILE",
                     .help =
                         "write the last basis in that format, also after a limit or a failure"},
    [WRITE_MODEL] = {.name = "--write-model",
                     .value = "FILE",
                     .help = "write the problem, in the LP format for .lp and otherwise as MPS, "
                             "and gzipped for .gz; with --check, this converts a file"},
    [RANGES] =
        {.name = "--ranges",
         .value = "FILE",
         .help = "write as CSV how far each cost and bound can move while the basis stays optimal"},
    [IIS] = {.name = "--iis",
             .value = "FILE",
             .help = "if the problem is infeasible, write as CSV an irreducible set of rows and "
                     "bounds that cannot all hold"},
    [CHECK_ONLY] = {.name = "--check", .value = NULL, .help = "only read the file"},
    [LOG] = {.name = "--log",
             .help = "write a line to standard error for each stage, and one of progress every few "
                     "seconds"},
    [WITHOUT] =
        {.name = "--without",
         .value = "A,B",
         .help =
             "switch these heuristics off, to see what they gain; --log names those that are used"},
    [PLUGIN] = CLI_PLUGIN_FLAG,
};

const cli_command solve_command = {
    .name = "bu-solve",
    .purpose = "solve a linear program, and prove the answer",
    .usage = "FILE [FLAG]...",
    .about = "FILE is MPS, fixed or free, or in CPLEX's LP format, and may be gzipped; - is "
             "standard input. The result is "
             "printed as 'key: value' lines. "
             "'optimal', 'infeasible' and 'unbounded' have each passed an independent check on the "
             "original data. 'proof: strict' means that every sum is right to 1e-14 of its terms, "
             "and 'proof: tolerance' that rounded data made a larger error necessary, which a "
             "warning names. "
             "The exit code is 0 for those and for a limit, 2 for bad input, and 1 for any other "
             "failure.",
    .examples = "bu-solve model.mps --solution answer.csv\nbu-solve model.mps.gz --scheme ele-pro "
                "--pricing devex\nmpirun -np 2 bu-solve --method tableau model.mps",
    .flags = flags,
    .flag_count = FLAGS,
    .options = FOR_SOLVE,
    .operands = 1,
    .operand_names = "an MPS or LP file",
};

/* Also if neither exists yet. */
static bool is_same_place(const char *a, const char *b)
{
    return is_same_file(a, b) || (strcmp(basename(a), basename(b)) == 0 &&
                                  is_same_file(folder_of(a).text, folder_of(b).text));
}

bu_status check_output_paths(const cli_arguments *given, bu_error *error)
{
    static const int outputs[] = {SOLUTION, WRITE_BASIS, WRITE_MODEL, RANGES, IIS};
    for (int i = 0; i < COUNT(outputs); i++) {
        const char *path = cli_value(given, outputs[i]), *name = flags[outputs[i]].name;
        if (!path || (outputs[i] != WRITE_MODEL && cli_value(given, CHECK_ONLY)))
            continue;
        if (is_same_file(path, cli_nth(given, CLI_OPERAND, 0)))
            return FAIL(error, BU_INVALID, "%s %s would overwrite the problem", name, path);
        if (outputs[i] == WRITE_MODEL && strcmp(path, "-") == 0)
            return FAIL(error, BU_INVALID, "%s needs a file, whose name gives the format", name);
        for (int k = 0; k < i; k++)
            if (cli_value(given, outputs[k]) && is_same_place(cli_value(given, outputs[k]), path))
                return FAIL(error, BU_INVALID, "%s and %s both name %s", flags[outputs[k]].name,
                            name, path);
    }
    return BU_OK;
}
