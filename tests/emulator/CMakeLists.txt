add_library(emulator SHARED barrier.cpp launch.cpp libraries.cpp memory.cpp runtime.cpp)
target_link_libraries(emulator PUBLIC bu_settings PRIVATE bu_blas)
target_include_directories(emulator BEFORE PUBLIC include)
target_compile_definitions(emulator PRIVATE HAVE_LAPACK_CONFIG_H LAPACK_COMPLEX_CPP)

# CUDA sources, compiled as C++ against the emulator.
function(emulated_library name)
  add_library(${name} MODULE ${ARGN})
  set_source_files_properties(${ARGN} TARGET_DIRECTORY ${name} PROPERTIES LANGUAGE CXX)
  target_link_libraries(${name} PRIVATE emulator bu_base)
  target_compile_definitions(${name} PRIVATE BU_EMULATED)
endfunction()

file(GLOB module_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/bu/cuda/*.cu")
emulated_library(emulated-cuda ${module_sources})
