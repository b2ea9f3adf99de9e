# SPDX-License-Identifier: GPL-3.0-or-later
set(BU_GLPK_TARBALL "$ENV{BU_GLPK_TARBALL}" CACHE FILEPATH "glpk-5.0.tar.gz; fetched if empty")
set(tarball "${CMAKE_CURRENT_BINARY_DIR}/glpk-5.0.tar.gz")
set(glpk "${CMAKE_CURRENT_BINARY_DIR}/glpk-5.0")
set(patch "${CMAKE_CURRENT_SOURCE_DIR}/bfd.patch")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${patch}")

if(NOT BU_GLPK_TARBALL)
  set(BU_GLPK_TARBALL "$ENV{BU_GLPK_TARBALL}")
endif()
file(SHA256 "${patch}" patch_hash)
if(NOT EXISTS "${glpk}/patched-${patch_hash}")
  message(STATUS "Getting and patching GLPK 5.0")
  execute_process(COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/fetch.sh" "${tarball}" "${BU_GLPK_TARBALL}"
                  COMMAND_ERROR_IS_FATAL ANY)
  file(REMOVE_RECURSE "${glpk}")
  file(ARCHIVE_EXTRACT INPUT "${tarball}" DESTINATION "${CMAKE_CURRENT_BINARY_DIR}")
  execute_process(COMMAND patch --silent -p1 -i "${patch}" WORKING_DIRECTORY "${glpk}"
                  COMMAND_ERROR_IS_FATAL ANY)
  file(TOUCH "${glpk}/patched-${patch_hash}")
endif()

# GLPK as its own build makes it, but with the system's zlib, and without our warnings.
file(GLOB glpk_sources "${glpk}/src/*/*.c")
list(FILTER glpk_sources EXCLUDE REGEX "/src/(zlib/[^/]*|proxy/main.c)$")
add_library(glpk_objects OBJECT ${glpk_sources})
add_library(glpsol_objects OBJECT "${glpk}/examples/glpsol.c")
set(folders . amd api bflib colamd draft env intopt minisat misc mpl npp proxy simplex)
list(TRANSFORM folders PREPEND "${glpk}/src/")
foreach(target glpk_objects glpsol_objects)
  target_include_directories(${target} PRIVATE ${folders} "${PROJECT_SOURCE_DIR}")
  target_compile_definitions(${target} PRIVATE HAVE_SYS_TIME_H HAVE_GETTIMEOFDAY TLS=_Thread_local)
  # GLPK's own big integers, which --exact uses, count on signed sums to wrap round.
  target_compile_options(${target} PRIVATE -w -O2 -g0 -ffp-contract=off -fwrapv)
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endforeach()
target_compile_definitions(glpsol_objects PRIVATE main=glpsol_main)

bu_library(bu_glpk SOURCES adapter.c factors.c inverse.c listener.c solve.c stock.c $<TARGET_OBJECTS:glpk_objects>
           LINKS bu_lp bu bu_sparse ZLIB::ZLIB)
target_include_directories(bu_glpk SYSTEM PUBLIC "${glpk}/src" PRIVATE "${glpk}/src/draft" "${glpk}/src/misc")

bu_program(bu-glpsol SOURCES main.c $<TARGET_OBJECTS:glpsol_objects> LINKS bu_glpk bu_cli)
