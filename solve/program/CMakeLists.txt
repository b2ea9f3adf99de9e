bu_library(bu_ranks SOURCES ranks.c LINKS bu_cli bu_gen bu_solve)
bu_program(bu-solve SOURCES main.c solution.c LINKS bu_ranks bu_results)
