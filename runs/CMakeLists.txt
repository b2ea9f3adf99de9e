add_custom_target(bu_commit BYPRODUCTS commit.h VERBATIM
                  COMMAND ${CMAKE_COMMAND} "-DSOURCE=${PROJECT_SOURCE_DIR}" "-DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/commit.h"
                          -P "${PROJECT_SOURCE_DIR}/cmake/Commit.cmake")

file(GLOB sources CONFIGURE_DEPENDS check/*.c paper/*.c replay/*.c sweep/*.c)
bu_library(bu_runs SOURCES compare.c compare_names.c flags.c machine.c merge.c plot.c profile.c ${sources}
           LINKS bu_glpk bu_nvprof bu_ranks bu_rsm)
bu_in_single(bu_runs_single SOURCES check/arithmetic.c sweep/yardstick.c)
target_sources(bu_runs PRIVATE $<TARGET_OBJECTS:bu_runs_single>)
add_dependencies(bu_runs bu_commit)
target_include_directories(bu_runs PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_compile_definitions(bu_runs PRIVATE BU_COMPILER="${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION}")

bu_program(bu-bench SOURCES main.c LINKS bu_runs SUBCOMMANDS paper plot compare merge profile check trace)

configure_file(paper/experiments.txt "${PROJECT_BINARY_DIR}/share/bu/experiments.txt" COPYONLY)
install(FILES paper/experiments.txt DESTINATION "${CMAKE_INSTALL_DATADIR}/bu")

# Where bu-bench paper finds what ./quickstart netlib downloads. It is not installed.
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/netlib" "${PROJECT_BINARY_DIR}/share/bu/netlib" SYMBOLIC RESULT ignored)
