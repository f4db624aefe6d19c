# The program, the library with its CMake and pkg-config files, the manual, and a Debian package of them all.
include(CMakePackageConfigHelpers)

file(RELATIVE_PATH program_to_library "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
set_target_properties(lacuna PROPERTIES INSTALL_RPATH "$ORIGIN/${program_to_library}")
set_target_properties(lacuna_shared lacuna PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS lacuna)
install(TARGETS lacuna_shared EXPORT LacunaTargets)
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY meshes examples DESTINATION ${CMAKE_INSTALL_DATADIR}/lacuna)
include(${CMAKE_CURRENT_LIST_DIR}/Manual.cmake)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Lacuna)
install(EXPORT LacunaTargets NAMESPACE Lacuna:: DESTINATION ${package_folder})
configure_file(cmake/LacunaConfig.cmake.in LacunaConfig.cmake @ONLY)
write_basic_package_version_file(LacunaConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES "${PROJECT_BINARY_DIR}/LacunaConfig.cmake" "${PROJECT_BINARY_DIR}/LacunaConfigVersion.cmake"
        DESTINATION ${package_folder})

# PETSc's own pkg-config file has no MPI flags, so ours carries them.
file(RELATIVE_PATH pc_to_include "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE mpi_cflags)
list(JOIN mpi_cflags " " mpi_cflags)
list(JOIN MPI_C_LIBRARIES " " mpi_libs)
configure_file(cmake/lacuna.pc.in lacuna.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/lacuna.pc" DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME lacuna)
  set(CPACK_PACKAGE_CONTACT "Lacuna" CACHE STRING "The maintainer of the package")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "A parallel solver for diffusion problems, with its C library and Python package.")
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  # dpkg-shlibdeps finds the libraries. It cannot see the launcher, the font, Python, or what the headers include.
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, fonts-dejavu-core, python3, python3-numpy")
  string(REGEX MATCH "^[0-9]+\\.[0-9]+" petsc_release "${LACUNA_PETSC_VERSION}")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libpetsc-real${petsc_release}-dev, pkg-config, python3-scipy")
  include(CPack)
endif()
