# Sets LACUNA_PUBLIC_LIBRARIES, which lacuna.h needs, and LACUNA_PRIVATE_LIBRARIES.
include(CheckCSourceCompiles)
include(CMakePushCheckState)
find_package(PkgConfig REQUIRED)
find_package(MPI REQUIRED COMPONENTS C)

set(PETSC_DIR "$ENV{PETSC_DIR}" CACHE PATH "Where PETSc is, if not on pkg-config's path")
set(PETSC_ARCH "$ENV{PETSC_ARCH}" CACHE STRING "The build of PETSc within PETSC_DIR")
set(SLEPC_DIR "$ENV{SLEPC_DIR}" CACHE PATH "Where SLEPc is, if not with PETSc or on pkg-config's path")
foreach(package SLEPC PETSC)
  if(${package}_DIR)
    set(folder "${${package}_DIR}/${PETSC_ARCH}/lib/pkgconfig")
    if(package STREQUAL SLEPC AND NOT EXISTS "${folder}")
      set(folder "${SLEPC_DIR}/lib/pkgconfig")
    endif()
    if(NOT EXISTS "${folder}")
      message(FATAL_ERROR "${package}_DIR and PETSC_ARCH lead to ${folder}, which does not exist")
    endif()
    set(ENV{PKG_CONFIG_PATH} "${folder}:$ENV{PKG_CONFIG_PATH}")
  endif()
endforeach()

pkg_search_module(LACUNA_PETSC REQUIRED IMPORTED_TARGET petsc>=3.18 PETSc>=3.18)
pkg_search_module(LACUNA_SLEPC REQUIRED IMPORTED_TARGET slepc SLEPc)
pkg_check_modules(LACUNA_JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(LACUNA_OTHERS REQUIRED IMPORTED_TARGET fftw3 muparser yaml-0.1 cairo libpng zlib gts glib-2.0
                  libxml-2.0)
pkg_get_variable(LACUNA_PETSC_PC_DIR ${LACUNA_PETSC_MODULE_NAME} pcfiledir)
include(${CMAKE_CURRENT_LIST_DIR}/Hdf5.cmake)

# Linking OpenBLAS by name makes it win over a reference BLAS that the system's alternatives may point to.
if(NOT BLA_VENDOR AND NOT DEFINED ENV{BLA_VENDOR})
  set(BLA_VENDOR OpenBLAS)
  find_package(LAPACK QUIET)
  if(NOT LAPACK_FOUND)
    message(WARNING "OpenBLAS was not found, and the reference BLAS is several times slower. See BLA_VENDOR.")
    unset(BLA_VENDOR)
  endif()
endif()
find_package(LAPACK REQUIRED)

set(LACUNA_PUBLIC_LIBRARIES PkgConfig::LACUNA_PETSC MPI::MPI_C m)
set(LACUNA_PRIVATE_LIBRARIES LAPACK::LAPACK PkgConfig::LACUNA_SLEPC ${LACUNA_HDF5} PkgConfig::LACUNA_JANSSON
                             PkgConfig::LACUNA_OTHERS ${CMAKE_DL_LIBS})

cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_LIBRARIES ${LACUNA_PUBLIC_LIBRARIES} ${LACUNA_HDF5})
check_c_source_compiles([[
  #include <H5pubconf.h>
  #include <petscconf.h>
  #if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE) || !defined(H5_HAVE_PARALLEL)
  #error unsuitable
  #endif
  int main(void) { return 0; }]] LACUNA_DEPENDENCIES_SUIT)
cmake_pop_check_state()
if(NOT LACUNA_DEPENDENCIES_SUIT)
  unset(LACUNA_DEPENDENCIES_SUIT CACHE)
  message(FATAL_ERROR "Lacuna needs a PETSc with real double-precision scalars, and a parallel HDF5; see HDF5_ROOT")
endif()
