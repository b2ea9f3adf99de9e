# The installed libraries, what finds them, and the Debian package. Nothing names the prefix.
include(CMakePackageConfigHelpers)

install(TARGETS bu solve EXPORT bu)
install(DIRECTORY base/include/ bu/include/ solve/include/ TYPE INCLUDE)
install(EXPORT bu NAMESPACE bu:: FILE bu-config.cmake DESTINATION "${CMAKE_INSTALL_LIBDIR}/cmake/bu")
write_basic_package_version_file(bu-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/bu-config-version.cmake" DESTINATION "${CMAKE_INSTALL_LIBDIR}/cmake/bu")

file(RELATIVE_PATH pc_to_include "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
function(bu_pkg_config name description)
  file(CONFIGURE OUTPUT "${name}.pc" @ONLY CONTENT [[
libdir=${pcfiledir}/..
includedir=${pcfiledir}/@pc_to_include@

Name: @name@
Description: @description@
Version: @PROJECT_VERSION@
Cflags: -I${includedir}
Libs: -L${libdir} -l@name@
]])
  install(FILES "${PROJECT_BINARY_DIR}/${name}.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endfunction()
bu_pkg_config(bu "The inverse of a simplex basis, kept current by an interchangeable scheme")
bu_pkg_config(bu-solve "A solver for linear programs, with warm re-solves")

install(FILES README.md paper-notes.md LICENSE TYPE DOC)
install(FILES glpk-patch/COPYING TYPE DOC RENAME COPYING.GPL)
install(DIRECTORY docs examples TYPE DOC)

# The CUDA and MPI modules load on first use, so their libraries are no dependency.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The bu developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libamd2 | libamd3, libc6, libgomp1, libopenblas0-openmp, liblapacke, zlib1g")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS openmpi-bin)
include(CPack)
