bu_library(bu_revised SOURCES columns.c revised.c LINKS bu_simplex)
target_compile_options(bu_revised PRIVATE ${simplex_options})
