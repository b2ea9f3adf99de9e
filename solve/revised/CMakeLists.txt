bu_library(bu_revised SOURCES dense.c sparse.c revised.c LINKS bu_simplex)
target_compile_options(bu_revised PRIVATE ${simplex_options})
