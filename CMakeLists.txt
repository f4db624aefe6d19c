cmake_minimum_required(VERSION 3.21)
project(Lacuna VERSION 0.2.0 LANGUAGES C
        DESCRIPTION "Finite elements on planar meshes whose cells have curved edges and holes")

option(LACUNA_TESTS "Build the tests, examples and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(LACUNA_WERROR "Treat warnings as errors" OFF)
option(LACUNA_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(LACUNA_FUZZ "Build the libFuzzer targets, which need clang" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
elseif(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND NOT CMAKE_C_FLAGS MATCHES "(^| )-O")
  # The enclosing project has made no choice, and without optimisation Lacuna is many times slower.
  string(APPEND CMAKE_C_FLAGS " ${CMAKE_C_FLAGS_RELEASE}")
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)

# No -march: the kernels choose their instruction set at run time, so one build serves every node of a cluster.
add_compile_options(-Wall -Wextra -Wshadow -fno-math-errno -fopenmp-simd
                    $<$<C_COMPILER_ID:GNU>:-fcx-limited-range> $<$<BOOL:${LACUNA_WERROR}>:-Werror>)
if(LACUNA_SANITIZE OR LACUNA_FUZZ)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -g1
                      $<$<BOOL:${LACUNA_FUZZ}>:-fsanitize=fuzzer-no-link>)
  add_link_options(-fsanitize=address,undefined)
  add_library(lacuna_leak_rules OBJECT tests/support/leak_rules.c)
  target_link_libraries(lacuna_leak_rules PRIVATE MPI::MPI_C)
endif()

function(lacuna_add_program target path)
  add_executable(${target} ${ARGN} $<$<BOOL:${LACUNA_SANITIZE}>:$<TARGET_OBJECTS:lacuna_leak_rules>>)
  cmake_path(GET path FILENAME name)
  cmake_path(GET path PARENT_PATH folder)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name}
                        RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/${folder}")
endfunction()

# The sources are compiled once. Tests and benchmarks link the static library, where nothing is hidden.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
file(GLOB program_sources CONFIGURE_DEPENDS src/cli/*.c)
list(REMOVE_ITEM sources ${program_sources})
add_library(lacuna_objects OBJECT ${sources})
# A seed must give the same discs on processors that can fuse a multiplication with an addition.
set_source_files_properties(src/mesher/discs/packing.c PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
target_include_directories(lacuna_objects PUBLIC include src)
set_source_files_properties(src/base/error.c PROPERTIES COMPILE_DEFINITIONS LACUNA_VERSION="${PROJECT_VERSION}")
target_link_libraries(lacuna_objects PUBLIC ${LACUNA_PUBLIC_LIBRARIES} ${LACUNA_PRIVATE_LIBRARIES})

add_library(lacuna_internal STATIC EXCLUDE_FROM_ALL)
target_link_libraries(lacuna_internal PUBLIC lacuna_objects)

add_library(lacuna_shared SHARED)
add_library(Lacuna::lacuna ALIAS lacuna_shared)
target_include_directories(lacuna_shared PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(lacuna_shared PUBLIC ${LACUNA_PUBLIC_LIBRARIES} PRIVATE $<BUILD_INTERFACE:lacuna_objects>)
target_link_options(lacuna_shared PRIVATE "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map")
set_target_properties(lacuna_shared PROPERTIES OUTPUT_NAME lacuna EXPORT_NAME lacuna
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

# The program and the Python package run a command by the same steps.
list(FILTER program_sources EXCLUDE REGEX "/main.c$")
add_library(lacuna_job STATIC ${program_sources} src/base/unfinished_files.c)
target_link_libraries(lacuna_job PUBLIC Lacuna::lacuna PkgConfig::LACUNA_JANSSON ${CMAKE_DL_LIBS})
lacuna_add_program(lacuna lacuna src/cli/main.c)
target_link_libraries(lacuna PRIVATE lacuna_job)
if(PROJECT_IS_TOP_LEVEL AND NOT LACUNA_FUZZ)
  include(cmake/Python.cmake)
endif()
include(cmake/Install.cmake)

if(LACUNA_FUZZ)
  add_subdirectory(tests/fuzz)
elseif(LACUNA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
