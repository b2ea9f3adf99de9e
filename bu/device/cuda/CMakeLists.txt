file(GLOB sources CONFIGURE_DEPENDS *.cu)
bu_in_single(bu_cuda_single SOURCES ${BU_CUDA_IN_SINGLE})
add_library(bu-cuda MODULE ${sources} $<TARGET_OBJECTS:bu_cuda_single>)
foreach(target bu-cuda bu_cuda_single)
  target_link_libraries(${target} PRIVATE bu_base CUDA::cublas CUDA::cusolver ${CMAKE_DL_LIBS})
  target_compile_options(${target} PRIVATE -Xcompiler=-Wall,-Wextra -Xptxas=--warn-on-spills
                         $<$<BOOL:${BU_WERROR}>:--Werror=all-warnings -Xcompiler=-Werror>)
  set_target_properties(${target} PROPERTIES CUDA_STANDARD 17)
endforeach()
target_link_options(bu-cuda PRIVATE "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map" LINKER:--no-undefined)
get_filename_component(cublas_folder "${CUDA_cublas_LIBRARY}" DIRECTORY)
set_target_properties(bu-cuda PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/bu"
                      INSTALL_RPATH "${cublas_folder};${CUDAToolkit_LIBRARY_DIR}")
install(TARGETS bu-cuda DESTINATION "${CMAKE_INSTALL_LIBDIR}/bu")

# What ptxas says of each kernel, for bu-bench profile.
set(reports "${PROJECT_BINARY_DIR}/share/bu/ptxas.txt" "${PROJECT_BINARY_DIR}/share/bu/ptxas-single.txt")
foreach(report IN LISTS reports)
  add_custom_command(OUTPUT "${report}" DEPENDS choose.cu plain.cu update.cu choose.cuh combine.cuh join.cuh cuda.cuh "${PROJECT_SOURCE_DIR}/cmake/Ptxas.cmake" VERBATIM
                     COMMAND ${CMAKE_COMMAND} "-DNVCC=${CMAKE_CUDA_COMPILER}" "-DHOST=${CMAKE_CUDA_HOST_COMPILER}" "-DROOT=${PROJECT_SOURCE_DIR}"
                             "-DARCHITECTURES=${CMAKE_CUDA_ARCHITECTURES}" "-DOUTPUT=${report}"
                             -P "${PROJECT_SOURCE_DIR}/cmake/Ptxas.cmake")
endforeach()
add_custom_target(bu_ptxas ALL DEPENDS ${reports})
install(FILES ${reports} DESTINATION "${CMAKE_INSTALL_DATADIR}/bu")
