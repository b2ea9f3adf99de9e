# Sparse columns and traces, which our programs use too.
bu_library(bu_sparse SOURCES columns.c trace/blocks.c trace/dictionary.c trace/reader.c trace/writer.c LINKS bu_files)

file(GLOB sources CONFIGURE_DEPENDS device/*.c device/cpu/*.c factors/*.c schemes/*.c slices/*.c)
list(FILTER sources EXCLUDE REGEX "/(kernels|single).c$")
bu_in_single(bu_single LINKS bu_blas OpenMP::OpenMP_C SOURCES
  device/trial.c device/cpu/arithmetic.c device/cpu/blas.c device/cpu/matrix.c device/cpu/update.c device/cpu/vector.c
  schemes/active.c schemes/col_split.c schemes/col_wise.c schemes/delayed.c schemes/ele_mod.c schemes/ele_orig.c
  schemes/ele_pro.c schemes/explicit.c schemes/ger.c schemes/lazy.c schemes/mpfi.c schemes/pfi.c schemes/single.c
  schemes/sliced.c slices/group.c slices/layout.c slices/slice.c)
add_library(bu SHARED basis.c load.c pivot.c residual.c sparse.c stats.c ${sources} $<TARGET_OBJECTS:bu_single>)
target_link_libraries(bu PRIVATE bu_sparse bu_blas OpenMP::OpenMP_C Threads::Threads ${CMAKE_DL_LIBS})
target_include_directories(bu INTERFACE "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>"
                           "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/base/include>"
                           "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_options(bu PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/private.map")
get_filename_component(openblas_folder "${OPENBLAS_LIBRARY}" DIRECTORY)
set_target_properties(bu PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0 INSTALL_RPATH "${openblas_folder}")

foreach(set ${BU_KERNEL_SETS})
  add_library(bu_kernels_${set} OBJECT device/cpu/kernels.c)
  bu_in_single(bu_kernels_${set}_single SOURCES device/cpu/kernels.c)
  foreach(table kernels_${set} kernels_${set}_single)
    target_link_libraries(bu_${table} PRIVATE bu_settings OpenMP::OpenMP_C)
    target_compile_definitions(bu_${table} PRIVATE KERNELS_TABLE=${table})
    target_compile_options(bu_${table} PRIVATE -ffp-contract=fast ${BU_${set}_FLAGS})
    target_sources(bu PRIVATE $<TARGET_OBJECTS:bu_${table}>)
  endforeach()
endforeach()

if(BU_HAS_CUDA)
  add_subdirectory(device/cuda)
endif()
