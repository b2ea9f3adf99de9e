# It has the name of NVIDIA's driver, in a folder of its own. With that folder on LD_LIBRARY_PATH, a
# program finds a driver.
add_library(emulator SHARED barrier.cpp launch.cpp libraries.cpp memory.cpp runtime.cpp)
set_target_properties(emulator PROPERTIES OUTPUT_NAME cuda SOVERSION 1
                      LIBRARY_OUTPUT_DIRECTORY "${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/emulator")
target_link_libraries(emulator PUBLIC bu_settings PRIVATE bu_blas)
target_include_directories(emulator BEFORE PUBLIC include)
target_compile_definitions(emulator PRIVATE HAVE_LAPACK_CONFIG_H LAPACK_COMPLEX_CPP)

# CUDA sources, compiled as C++ against the emulator.
function(emulated_library name kind)
  add_library(${name} ${kind} ${ARGN})
  set_source_files_properties(${ARGN} TARGET_DIRECTORY ${name} PROPERTIES LANGUAGE CXX)
  target_link_libraries(${name} PUBLIC emulator bu_base ${CMAKE_DL_LIBS})
endfunction()

set(opening "${PROJECT_SOURCE_DIR}/bu/device/cuda/device.cu")
file(GLOB operations CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/bu/device/cuda/*.cu")
list(REMOVE_ITEM operations "${opening}")
emulated_library(emulated-operations OBJECT ${operations})
emulated_library(emulated-single OBJECT ${BU_CUDA_IN_SINGLE})
target_compile_definitions(emulated-single PRIVATE BU_IN_SINGLE)

# The second does not say that it is emulated, and so poses as a card: `auto` takes it.
emulated_library(emulated-cuda MODULE "${opening}")
emulated_library(posing-cuda MODULE "${opening}")
target_compile_definitions(emulated-cuda PRIVATE BU_EMULATED)
target_link_libraries(emulated-cuda PRIVATE emulated-operations emulated-single)
target_link_libraries(posing-cuda PRIVATE emulated-operations emulated-single)
