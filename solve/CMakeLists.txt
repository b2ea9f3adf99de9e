# The first lets the compiler vectorise loops that choose between values, and changes no result.
set(simplex_options -fno-trapping-math -ffp-contract=off)
add_subdirectory(simplex)
add_subdirectory(revised)
add_subdirectory(tableau)
add_subdirectory(sifting)
add_subdirectory(barrier)
bu_library(bu_solve SOURCES choose.c methods.c warm.c LINKS bu_barrier bu_revised bu_tableau)

add_library(solve SHARED api/batch.c api/input.c api/model.c api/solve.c)
target_link_libraries(solve PRIVATE bu_solve)
target_include_directories(solve PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_options(solve PRIVATE "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map")
set_target_properties(solve PROPERTIES OUTPUT_NAME bu-solve VERSION ${PROJECT_VERSION} SOVERSION 0)
