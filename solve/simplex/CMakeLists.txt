bu_library(bu_simplex
           SOURCES crash.c dual.c extended.c held.c leeway.c lu.c model.c pivot.c pricing.c primal.c push.c ranking.c refine.c rounds.c scale.c
                   sketch.c solve.c state.c verdict.c zoom.c
           LINKS bu_lp bu_sparse)
target_compile_options(bu_simplex PRIVATE ${simplex_options})
