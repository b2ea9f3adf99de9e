# The first lets the compiler vectorise loops that choose between values, and changes no result.
set(simplex_options -fno-trapping-math -ffp-contract=off)

# A library of all the C files in a folder.
function(solve_library name folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.c)
  bu_library(${name} SOURCES ${sources} LINKS ${ARGN})
endfunction()

solve_library(bu_stage stage bu_lp)
solve_library(bu_model model bu_lp)
solve_library(bu_simplex simplex bu_model bu_stage bu_sparse)
solve_library(bu_revised simplex/revised bu_simplex)
solve_library(bu_crossover crossover bu_simplex)
solve_library(bu_certify certify bu_simplex)
solve_library(bu_sifting sifting bu_model bu_stage)
foreach(library bu_model bu_simplex bu_revised bu_crossover bu_certify)
  target_compile_options(${library} PRIVATE ${simplex_options})
endforeach()
add_subdirectory(simplex/tableau)
add_subdirectory(barrier)
solve_library(bu_solve driver bu_barrier bu_certify bu_crossover bu_revised bu_sifting bu_tableau)

add_library(solve SHARED api/batch.c api/input.c api/model.c api/solve.c)
target_link_libraries(solve PRIVATE bu_solve)
target_include_directories(solve PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_options(solve PRIVATE "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map")
set_target_properties(solve PROPERTIES OUTPUT_NAME bu-solve VERSION ${PROJECT_VERSION} SOVERSION 0)
