bu_library(bu_tableau SOURCES communicator.c growth.c tableau.c LINKS bu_simplex ${CMAKE_DL_LIBS})
target_compile_definitions(bu_tableau PRIVATE BU_BIN_TO_LIB="${bin_to_lib}")

if(MPI_C_FOUND)
  add_library(bu-mpi MODULE mpi.c)
  target_link_libraries(bu-mpi PRIVATE bu_settings MPI::MPI_C)
  set_target_properties(bu-mpi PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/bu" INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS bu-mpi DESTINATION "${CMAKE_INSTALL_LIBDIR}/bu")
endif()
