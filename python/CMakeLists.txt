# The libraries and the program of the wheel, with all that they load but the C library.
foreach(folder cli results solve/program)
  add_subdirectory(../${folder} ${folder})
endforeach()
set_target_properties(bu-solve PROPERTIES INSTALL_RPATH "$ORIGIN/../lib")
target_link_options(bu-solve PRIVATE LINKER:--disable-new-dtags,--exclude-libs,ALL)

set_target_properties(bu solve PROPERTIES INSTALL_RPATH "$ORIGIN")
foreach(library bu solve)
  set_property(TARGET ${library} PROPERTY VERSION) # a wheel holds no links
  set_property(TARGET ${library} PROPERTY SOVERSION)
  # An RPATH, unlike a RUNPATH, also serves the libraries that these load.
  target_link_options(${library} PRIVATE LINKER:--disable-new-dtags,--exclude-libs,ALL,--no-undefined)
endforeach()

# A static OpenBLAS needs the runtimes of Fortran and of OpenMP.
find_library(FORTRAN_RUNTIME NAMES libgfortran.so.5)
if(FORTRAN_RUNTIME)
  target_link_libraries(bu_blas INTERFACE "${OPENBLAS_LIBRARY}" -Wl,--as-needed "${FORTRAN_RUNTIME}" OpenMP::OpenMP_C)
endif()

install(TARGETS bu solve RUNTIME_DEPENDENCIES PRE_EXCLUDE_REGEXES "^ld-linux" "^lib(c|m|dl|rt|pthread|gcc_s)\\.so"
        LIBRARY DESTINATION bu/lib)
install(TARGETS bu-solve RUNTIME DESTINATION bu/bin)
