/* The samples are written by us in the tools' documented formats. None is from a real run. */
#include "nvprof/counters.h"
#include "nvprof/kernels.h"
#include "tests/testing.h"

TEST(ncu_metrics_are_averaged_over_launches)
{
    counters found;
    OK(read_counters(
        NCU,
        scratch_file(
            "==PROF== Connected to process 1\n"
            "\"ID\",\"Kernel Name\",\"Metric Name\",\"Metric Unit\",\"Metric Value\"\n"
            "\"0\",\"k(a, "
            "b)\",\"sm__warps_active.avg.pct_of_peak_sustained_active\",\"%\",\"80.5\"\n"
            "\"1\",\"k(a, "
            "b)\",\"sm__warps_active.avg.pct_of_peak_sustained_active\",\"%\",\"81.5\"\n"
            "\"0\",\"k(a, "
            "b)\",\"smsp__average_inst_executed_per_warp.ratio\",\"inst/warp\",\"1,234.5\"\n"
            "\"0\",\"k(a, "
            "b)\",\"smsp__cycles_active.avg.pct_of_peak_sustained_elapsed\",\"%\",\"n/a\"\n"
            "==PROF== Disconnected\n"),
        &found, &error));
    CLOSE(found.value[OCCUPANCY], 81, 1e-12);
    CLOSE(found.value[INSTRUCTIONS_A_WARP], 1234.5, 0);
    assert_true(isnan(found.value[ACTIVITY]));
}

#define RULES_HEADER                                                                               \
    "\"ID\",\"Metric Name\",\"Metric Unit\",\"Metric Value\",\"Rule Name\",\"Rule Type\"\n"

TEST(a_metrics_row_may_lack_the_columns_of_rules)
{
    counters found;
    OK(read_counters(
        NCU,
        scratch_file(RULES_HEADER
                     "\"0\",\"sm__warps_active.avg.pct_of_peak_sustained_active\",\"%\",\"70\",\n"
                     "\"0\",\"\",\"\",\"\",\"SOLBottleneck\",\"OPT\"\n"
                     "==WARNING== a line of its own\n"
                     "\"1\",\"sm__warps_active.avg.pct_of_peak_sustained_active\",\"%\",\"80\""),
        &found, &error));
    CLOSE(found.value[OCCUPANCY], 75, 0);
}

TEST(a_table_without_any_of_our_metrics_is_an_error)
{
    counters found;
    FAILS(read_counters(NCU, scratch_file(RULES_HEADER), &found, &error), BU_FAILED, "no metrics");
    FAILS(read_counters(NCU, scratch_file(RULES_HEADER "\"0\",\"Duration\",\"ns\",\"5\"\n"), &found,
                        &error),
          BU_FAILED, "no metrics");
}

TEST(nvprof_metrics_are_weighted_by_invocations)
{
    counters found;
    OK(read_counters(
        NVPROF,
        scratch_file(
            "==7== Metric result:\n"
            "\"Device\",\"Kernel\",\"Invocations\",\"Metric Name\",\"Metric "
            "Description\",\"Min\",\"Max\",\"Avg\"\n"
            "\"GPU (0)\",\"a\",3,\"achieved_occupancy\",\"Achieved Occupancy\",0.1,0.9,0.8\n"
            "\"GPU (0)\",\"b\",1,\"achieved_occupancy\",\"Achieved Occupancy\",0.1,0.9,0.4\n"
            "\"GPU (0)\",\"a\",3,\"sm_efficiency\",\"Multiprocessor Activity\",90%,99%,97.25%\n"),
        &found, &error));
    CLOSE(found.value[OCCUPANCY], 70, 1e-12);
    CLOSE(found.value[ACTIVITY], 97.25, 1e-12);
}

TEST(forbidden_counters_come_with_the_way_out)
{
    counters found;
    FAILS(read_counters(NCU, scratch_file("==ERROR== ERR_NVGPUCTRPERM - no permission\n"), &found,
                        &error),
          BU_UNSUPPORTED, "NVreg_RestrictProfilingToAdminUsers");
    FAILS(read_counters(NCU, scratch_file("==WARNING== No kernels\n"), &found, &error), BU_FAILED,
          "no metrics");
}

TEST(ptxas_facts_are_those_of_the_code_that_the_card_runs)
{
    const char *path = scratch_file(
        "ptxas info    : Compiling entry function '_ZN1a12rank1_kernelEv' for 'sm_80'\n"
        "    0 bytes stack frame, 8 bytes spill stores, 4 bytes spill loads\n"
        "ptxas info    : Used 20 registers, 64 bytes smem\n"
        "ptxas info    : Compiling entry function '_ZN1a12omega_kernelEv' for 'sm_80'\n"
        "ptxas info    : Used 99 registers\n"
        "ptxas info    : Compiling entry function '_ZN1a12rank1_kernelEv' for 'sm_90'\n"
        "ptxas info    : Used 24 registers\n");
    kernel_facts facts;
    OK(read_ptxas(path, "rank1_kernel", 86, &facts, &error));
    assert_memory_equal(&facts, (&(kernel_facts){80, 20, 64, 8}), sizeof facts);
    FAILS(read_ptxas(path, "rank1_kernel", 52, &facts, &error), BU_UNSUPPORTED, "sm_52");
}

RUN(CASE(a_metrics_row_may_lack_the_columns_of_rules),
    CASE(a_table_without_any_of_our_metrics_is_an_error),
    CASE(ncu_metrics_are_averaged_over_launches), CASE(nvprof_metrics_are_weighted_by_invocations),
    CASE(forbidden_counters_come_with_the_way_out),
    CASE(ptxas_facts_are_those_of_the_code_that_the_card_runs))
