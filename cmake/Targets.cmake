# How our own targets are compiled. The build tree has the layout of an installed one.
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_INSTALL_LIBDIR lib CACHE PATH "Libraries, relative to the prefix")
include(GNUInstallDirs)

set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF) # which also puts the standard on the command line, for clang-tidy
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
file(RELATIVE_PATH bin_to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
set(CMAKE_INSTALL_RPATH "$ORIGIN/${bin_to_lib}" "$ORIGIN")
# Otherwise CMake pads the build tree's RUNPATH with empty entries, which mean the current folder.
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)

add_library(bu_settings INTERFACE)
target_include_directories(bu_settings INTERFACE "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/base/include"
                           "${PROJECT_SOURCE_DIR}/bu/include")
target_compile_definitions(bu_settings INTERFACE _GNU_SOURCE BU_VERSION="${PROJECT_VERSION}")
set(warnings -Wall -Wextra -Wshadow -Wformat=2 -Wvla -Wno-missing-field-initializers)
if(BU_WERROR)
  list(APPEND warnings -Werror)
endif()
target_compile_options(bu_settings INTERFACE
  "$<$<COMPILE_LANGUAGE:C,CXX>:${warnings};-g;-fno-math-errno>"
  "$<$<COMPILE_LANGUAGE:C>:-Wpedantic;-Wstrict-prototypes;-Wmissing-prototypes>")
# Assertions hold in a build with the tests. They stay off in the peers' C++ headers.
if(BU_TESTS)
  target_compile_options(bu_settings INTERFACE "$<$<COMPILE_LANGUAGE:C>:-UNDEBUG>")
endif()
if(BU_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(bu_settings INTERFACE ${sanitizers} -O1 -g1 -fno-omit-frame-pointer)
  target_link_options(bu_settings INTERFACE ${sanitizers})
endif()

# The instruction sets that CPU kernels are compiled for. One is picked at run time.
set(BU_KERNEL_SETS portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND BU_KERNEL_SETS avx2 avx512)
  set(BU_avx2_FLAGS -mavx2 -mfma)
  set(BU_avx512_FLAGS -mavx512f -mfma)
endif()

function(bu_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINKS")
  add_library(${name} STATIC ${arg_SOURCES})
  target_link_libraries(${name} PUBLIC bu_settings ${arg_LINKS} m)
endfunction()

# Sources that are written for the type `real`, compiled for float. See bu/device/real.h.
function(bu_in_single name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINKS")
  add_library(${name} OBJECT ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE bu_settings ${arg_LINKS})
  target_compile_definitions(${name} PRIVATE BU_IN_SINGLE)
endfunction()
set(BU_CUDA_IN_SINGLE arithmetic.cu blas.cu plain.cu update.cu)
list(TRANSFORM BU_CUDA_IN_SINGLE PREPEND "${PROJECT_SOURCE_DIR}/bu/device/cuda/")

# An installed program. Its manual pages, one more for each subcommand, come from its own help.
function(bu_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINKS;SUBCOMMANDS")
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE bu_startup ${arg_LINKS})
  install(TARGETS ${name})
  set(folder "${PROJECT_BINARY_DIR}/share/man/man1")
  file(MAKE_DIRECTORY "${folder}")
  foreach(subcommand "" ${arg_SUBCOMMANDS})
    string(JOIN - page ${name} ${subcommand})
    add_custom_command(TARGET ${name} POST_BUILD VERBATIM
                       COMMAND ${name} ${subcommand} --help-roff > "${folder}/${page}.1")
    install(FILES "${folder}/${page}.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
  endforeach()
endfunction()
