cmake_minimum_required(VERSION 3.22)
project(bu VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Benchmark and research harness for the basis update of the simplex method")

option(BU_CUDA "Build the CUDA device if a toolkit is found" ON)
option(BU_MPI "Build the MPI module if MPI is found" ON)
option(BU_TESTS "Build the tests" OFF)
option(BU_WERROR "Treat warnings as errors" OFF)
option(BU_SANITIZE "Build with ASan and UBSan" OFF)

# SKBUILD is set while pip builds the Python package, which has only the two libraries.
if(SKBUILD)
  set(BU_CUDA OFF)
  set(BU_MPI OFF)
endif()

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(Targets)
include(Dependencies)

add_subdirectory(base)
add_subdirectory(bu)
add_subdirectory(lp)
add_subdirectory(solve)
if(SKBUILD)
  add_subdirectory(python)
  return()
endif()

add_subdirectory(cli)
add_subdirectory(gen)
add_subdirectory(rsm)
add_subdirectory(results)
add_subdirectory(solve/program)
add_subdirectory(glpk-patch)
add_subdirectory(plots)
add_subdirectory(nvprof)
add_subdirectory(runs)
include(Package)

if(BU_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
