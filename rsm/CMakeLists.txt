bu_library(bu_rsm SOURCES columns.c dual.c extended.c leeway.c lu.c minimal.c minimal_check.c model.c pivot.c pricing.c primal.c refine.c revised.c
           rounds.c scale.c sketch.c solve.c state.c verdict.c zoom.c
           LINKS bu_lp bu)
# The first lets the compiler vectorise loops that choose between values, and changes no result.
target_compile_options(bu_rsm PRIVATE -fno-trapping-math -ffp-contract=off)
