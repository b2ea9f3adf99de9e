bu_library(bu_rsm SOURCES columns.c dual.c minimal.c model.c pivot.c pricing.c primal.c refine.c revised.c scale.c sketch.c solve.c state.c
           LINKS bu_lp bu)
# Lets the compiler vectorise loops that choose between values. It changes no result.
target_compile_options(bu_rsm PRIVATE -fno-trapping-math -ffp-contract=off)
