add_custom_target(bu_commit BYPRODUCTS commit.h VERBATIM
                  COMMAND ${CMAKE_COMMAND} "-DSOURCE=${PROJECT_SOURCE_DIR}" "-DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/commit.h"
                          -P "${PROJECT_SOURCE_DIR}/cmake/Commit.cmake")

bu_library(bu_ranks SOURCES ranks.c LINKS bu_cli_device bu_gen bu_tableau)
bu_program(bu-solve SOURCES solution.c solve_main.c LINKS bu_ranks bu_results bu_solve)

bu_library(bu_runs
           SOURCES compare.c flags.c limits.c machine.c merge.c method.c plan.c plan_problems.c plot.c profile.c progress.c
                   shard.c store.c sweep.c yardstick.c check/command.c check/operations.c check/pivots.c check/solves.c
                   paper/command.c paper/deal.c paper/estimate.c paper/evidence.c paper/own.c paper/parts.c paper/ploskas.c
                   paper/redraw.c paper/shah.c paper/tableau.c
           LINKS bu_glpk bu_nvprof bu_ranks)
add_dependencies(bu_runs bu_commit)
target_include_directories(bu_runs PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_compile_definitions(bu_runs PRIVATE BU_COMPILER="${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION}")

bu_program(bu-bench SOURCES bench_main.c LINKS bu_runs SUBCOMMANDS paper plot compare merge profile check)

configure_file(paper/experiments.txt "${PROJECT_BINARY_DIR}/share/bu/experiments.txt" COPYONLY)
install(FILES paper/experiments.txt DESTINATION "${CMAKE_INSTALL_DATADIR}/bu")
