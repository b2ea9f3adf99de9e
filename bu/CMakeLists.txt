# Sparse columns and traces, which our programs use too.
bu_library(bu_sparse SOURCES columns.c trace/blocks.c trace/dictionary.c trace/reader.c trace/writer.c LINKS bu_files)

file(GLOB sources CONFIGURE_DEPENDS device/*.c device/cpu/*.c factors/*.c schemes/*.c)
list(FILTER sources EXCLUDE REGEX "/kernels.c$")
add_library(bu SHARED basis.c load.c pivot.c residual.c sparse.c stats.c ${sources})
target_link_libraries(bu PRIVATE bu_sparse bu_blas OpenMP::OpenMP_C Threads::Threads ${CMAKE_DL_LIBS})
target_include_directories(bu INTERFACE "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>"
                           "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/base/include>"
                           "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_options(bu PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/private.map")
get_filename_component(openblas_folder "${OPENBLAS_LIBRARY}" DIRECTORY)
set_target_properties(bu PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0 INSTALL_RPATH "${openblas_folder}")

foreach(set ${BU_KERNEL_SETS})
  add_library(bu_kernels_${set} OBJECT device/cpu/kernels.c)
  target_link_libraries(bu_kernels_${set} PRIVATE bu_settings OpenMP::OpenMP_C)
  target_compile_definitions(bu_kernels_${set} PRIVATE KERNELS_TABLE=kernels_${set} KERNELS_NAME="${set}")
  target_compile_options(bu_kernels_${set} PRIVATE -ffp-contract=fast ${BU_${set}_FLAGS})
  target_sources(bu PRIVATE $<TARGET_OBJECTS:bu_kernels_${set}>)
endforeach()

if(BU_HAS_CUDA)
  add_subdirectory(device/cuda)
endif()
