#include <stddef.h>
#include <string.h>

#include "bu/device/table.h"
#include "cli/option_types.h"

enum { FOR_ALL = FOR_SWEEP | FOR_PROFILE | FOR_CHECK | FOR_PAPER | FOR_SOLVE | FOR_GLPSOL };

static const option table[] = {
    {.flag = {.name = "--device",
              .value = "NAME",
              .help = "auto (default), cpu, cuda or cuda:N. ele-pro, delayed and the tableau may "
                      "span several: "
                      "cuda:0,cuda:1 or cpu,cuda"},
     .commands = FOR_ALL,
     .type = &text_option,
     .offset = offsetof(lp_options, basis.device),
     .shown = NOT_IN_VARIANT},
    {.flag = {.name = "--threads", .value = "N", .help = "CPU threads (default: all)"},
     .commands = FOR_ALL,
     .type = &whole_option,
     .offset = offsetof(lp_options, basis.threads),
     .numbers = {{1, MOST_THREADS}, 1},
     .shown = NOT_IN_VARIANT},
    {.flag = {.name = "--kernels",
              .value = "NAME",
              .help = "force the CPU's avx512, avx2 or portable kernels (or $BU_KERNELS)"},
     .commands = FOR_ALL,
     .type = &text_option,
     .offset = offsetof(lp_options, basis.kernels),
     .shown = NOT_IN_VARIANT},
    {.flag = {.name = "--precision",
              .value = "NAME",
              .help = "of the inverse and its arithmetic: double (default), or single, which only "
                      "the minimal engine and a replay take"},
     .commands = FOR_ALL & ~FOR_PAPER,
     .type = &name_option,
     .offset = offsetof(lp_options, basis.precision),
     .choices = precision_names,
     .choice_count = BU_PRECISIONS},
    {.flag = {.name = "--pricing",
              .value = "NAME",
              .help = "for revised and tableau: dantzig, devex, steepest, or sketch, which "
                      "estimates steepest edge; auto (default) is sketch, except for revised on a "
                      "sparse problem"},
     .commands = FOR_SWEEP | FOR_PROFILE | FOR_SOLVE,
     .type = &choice_option,
     .offset = offsetof(lp_options, pricing),
     .choices = lp_pricing_names,
     .choice_count = LP_PRICINGS,
     .needs = HAS_PRICING,
     .heeded_by = "--method revised or tableau"},
    {.flag = {.name = "--search",
              .value = "NAME",
              .help = "how the minimal engine finds its minima on a GPU: fused (default), within "
                      "the kernels of pricing and the ratio test; or thrust, as Shah et al. do"},
     .commands = FOR_SWEEP | FOR_PROFILE,
     .type = &choice_option,
     .offset = offsetof(lp_options, search),
     .choices = (const char *const[BU_SEARCHES]){[BU_FUSED] = "fused", [BU_THRUST] = "thrust"},
     .choice_count = BU_SEARCHES,
     .needs = HAS_SEARCH,
     .heeded_by = "--method minimal on one GPU"},
    {.flag = {.name = "--block-size",
              .value = "N",
              .help = "threads a block on a GPU; the strip width of col-wise and col-split on the "
                      "CPU (default auto)"},
     .commands = FOR_SWEEP | FOR_PROFILE | FOR_CHECK | FOR_GLPSOL,
     .type = &whole_option,
     .offset = offsetof(lp_options, basis.block_size),
     .numbers = {{1, 1 << 30}, 128, {{"auto", 0}}},
     .needs = HAS_BLOCKS,
     .heeded_by = "col-wise, col-split, or a GPU kernel of our own"},
    {.flag = {.name = "--delay",
              .value = "K",
              .help = "the most pivots that delayed, active and the tableau hold back (default "
                      "auto); 1 is the textbook tableau"},
     .commands = FOR_ALL & ~FOR_PAPER,
     .type = &whole_option,
     .offset = offsetof(lp_options, basis.delay),
     .numbers = {{1, 4096}, 8, {{"auto", 0}}},
     .needs = HAS_DELAY,
     .heeded_by = "delayed, active or --method tableau"},
    {.flag = {.name = "--gpu-share",
              .value = "SHARE",
              .help = "with --device cpu,cuda: the GPU's share of an inverse's rows or a tableau's "
                      "columns, 0 to 1 (default "
                      "auto, which measures both)"},
     .commands = FOR_ALL & ~FOR_PAPER,
     .type = &fraction_option,
     .offset = offsetof(lp_options, basis.gpu_share),
     .needs = HAS_CPU_AND_GPU,
     .heeded_by = "--device cpu,cuda"},
    {.flag =
         {.name = "--reinvert",
          .value = "N",
          .help =
              "invert or factorise the basis anew every N pivots; or never; or auto (default), on "
              "evidence"},
     .commands = FOR_SWEEP,
     .type = &whole_option,
     .offset = offsetof(lp_options, reinvert),
     .numbers = {{1, INT64_MAX}, 500, {{"auto", 0}, {"never", LP_REINVERT_NEVER}}},
     .needs = HAS_OUR_BASIS},
    {.flag = {.name = "--set",
              .value = "KEY=VALUE",
              .help = "a parameter of the scheme's own, such as period=100; repeatable. A sweep "
                      "takes KEY=A,B. bu-bench --list shows them",
              .joins = true},
     .commands = FOR_ALL & ~FOR_PAPER,
     .type = &text_option,
     .offset = offsetof(lp_options, basis.parameters),
     .shown = NOT_IN_VARIANT},
    {.flag = {.name = "--skip",
              .value = "N",
              .help = "start a replay from the basis after N pivots"},
     .commands = FOR_SWEEP | FOR_PROFILE,
     .type = &whole_option,
     .offset = offsetof(lp_options, skip),
     .numbers = {{0, INT64_MAX}, 500},
     .needs = HAS_TRACE,
     .heeded_by = "a replay"},
    {.flag = {.name = "--pivots", .value = "N", .help = "stop after N pivots"},
     .commands = FOR_SWEEP | FOR_PROFILE | FOR_SOLVE,
     .type = &whole_option,
     .offset = offsetof(lp_options, pivot_limit),
     .numbers = {{1, INT64_MAX}, 500},
     .shown = IN_VARIANT_IF_SWEPT},
    {.flag = {.name = "--record",
              .value = "FILE",
              .help = "write the basis's calls as a trace, for bu-bench --trace"},
     .commands = FOR_SWEEP | FOR_SOLVE | FOR_GLPSOL,
     .type = &text_option,
     .offset = offsetof(lp_options, basis.record),
     .shown = NOT_IN_VARIANT},
};
_Static_assert(COUNT(table) <= MOST_OPTIONS, "raise MOST_OPTIONS");

const option *option_at(int i)
{
    return i < COUNT(table) ? &table[i] : NULL;
}

const option *option_named(const char *flag)
{
    for (int i = 0; i < COUNT(table); i++)
        if (strcmp(table[i].flag.name, flag) == 0)
            return &table[i];
    return NULL;
}

int option_flag(const option *o)
{
    return CLI_MOST_FLAGS + (int)(o - table);
}

const char *option_given(const cli_arguments *given, const char *flag)
{
    return cli_value(given, option_flag(option_named(flag)));
}
