find_package(OpenMP REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)

# In a wheel, a BLAS that is linked in cannot clash with that of another package.
if(SKBUILD)
  list(PREPEND CMAKE_FIND_LIBRARY_SUFFIXES .a)
endif()

# OpenBLAS's OpenMP build shares our thread pool. Debian keeps it in a folder of its own.
find_library(OPENBLAS_LIBRARY NAMES openblaso openblas PATH_SUFFIXES openblas-openmp REQUIRED)
find_path(OPENBLAS_INCLUDE_DIR openblas_config.h PATH_SUFFIXES openblas-openmp openblas REQUIRED)
find_path(LAPACKE_INCLUDE_DIR lapacke.h HINTS "${OPENBLAS_INCLUDE_DIR}" PATH_SUFFIXES lapacke openblas REQUIRED)
add_library(bu_blas INTERFACE)
target_include_directories(bu_blas SYSTEM INTERFACE "${OPENBLAS_INCLUDE_DIR}" "${LAPACKE_INCLUDE_DIR}")
target_link_libraries(bu_blas INTERFACE "${OPENBLAS_LIBRARY}")

# OpenBLAS's own build includes LAPACKE; Debian's does not.
include(CheckLibraryExists)
check_library_exists("${OPENBLAS_LIBRARY}" LAPACKE_dgetrf_work "" OPENBLAS_HAS_LAPACKE)
if(NOT OPENBLAS_HAS_LAPACKE)
  find_library(LAPACKE_LIBRARY lapacke REQUIRED)
  target_link_libraries(bu_blas INTERFACE "${LAPACKE_LIBRARY}")
endif()

find_path(AMD_INCLUDE_DIR amd.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(AMD_LIBRARY amd REQUIRED)
find_library(SUITESPARSE_CONFIG_LIBRARY suitesparseconfig REQUIRED)
add_library(bu_amd INTERFACE)
target_include_directories(bu_amd SYSTEM INTERFACE "${AMD_INCLUDE_DIR}")
target_link_libraries(bu_amd INTERFACE "${AMD_LIBRARY}" "${SUITESPARSE_CONFIG_LIBRARY}")

if(NOT SKBUILD)
  find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
endif()

include(Cuda)

find_package(Threads REQUIRED)
if(BU_MPI)
  find_package(MPI COMPONENTS C QUIET)
endif()
if(NOT MPI_C_FOUND)
  message(STATUS "Leaving out MPI: BU_MPI is off, or it was not found")
endif()
