pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
# Debian's Python packages are installed for this interpreter, and not for others on the PATH.
find_program(LACUNA_PYTHON python3 HINTS /usr/bin REQUIRED)

set(environment
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none
    OMPI_MCA_ess_singleton_isolated=1 OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=1
    "LACUNA=${PROJECT_BINARY_DIR}/lacuna" "LACUNA_MPIEXEC=${MPIEXEC_EXECUTABLE}")
if(LACUNA_SANITIZE)
  list(APPEND environment LACUNA_SANITIZED=1)
endif()

# Each test has its own MPI session folder: runs that share one can race to create and remove it.
function(lacuna_add_test name)
  set(session "${CMAKE_CURRENT_BINARY_DIR}/mpi/${name}")
  file(MAKE_DIRECTORY "${session}")
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600 ENVIRONMENT "${environment};OMPI_MCA_orte_tmpdir_base=${session}")
endfunction()

function(lacuna_add_parallel_test name ranks target)
  lacuna_add_test(${name} ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:${target}> ${ARGN})
endfunction()

# Every C file here that is not a test helps the tests.
file(GLOB_RECURSE unit_tests CONFIGURE_DEPENDS test_*.c)
file(GLOB_RECURSE helpers RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS *.c)
list(FILTER helpers EXCLUDE REGEX "/test_[^/]*$|^fuzz/|^release-|/leak_rules.c$")
add_library(lacuna_testing INTERFACE)
target_include_directories(lacuna_testing INTERFACE .)
target_compile_definitions(lacuna_testing INTERFACE MESH_DIR="${PROJECT_SOURCE_DIR}/meshes"
                           TEST_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(lacuna_testing INTERFACE lacuna_internal PkgConfig::CMOCKA)
if(helpers)
  add_library(lacuna_test_helpers STATIC ${helpers})
  target_link_libraries(lacuna_test_helpers PUBLIC lacuna_testing)
endif()

foreach(file ${unit_tests})
  cmake_path(GET file STEM name)
  lacuna_add_program(${name} ${name} ${file})
  target_link_libraries(${name} PRIVATE $<TARGET_NAME_IF_EXISTS:lacuna_test_helpers> lacuna_testing)
  lacuna_add_test(${name} $<TARGET_FILE:${name}>)
  if(name MATCHES "^test_mpi_")
    lacuna_add_parallel_test(${name}_on_3_ranks 3 ${name})
  endif()
endforeach()

file(GLOB runs CONFIGURE_DEPENDS runs/test_*.py)
foreach(file ${runs})
  cmake_path(GET file STEM name)
  lacuna_add_test(runs_${name} ${LACUNA_PYTHON} -m unittest discover -s "${CMAKE_CURRENT_SOURCE_DIR}/runs" -p ${name}.py)
endforeach()

# The longest tests start first, so that none of them runs alone at the end.
set_tests_properties(runs_test_reference runs_test_package runs_test_ranks runs_test_benchmarks PROPERTIES COST 100)

# An example checks its own answer.
file(GLOB examples CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/examples/*.c")
foreach(file ${examples})
  cmake_path(GET file STEM name)
  lacuna_add_program(example_${name} examples/${name} ${file})
  target_link_libraries(example_${name} PRIVATE Lacuna::lacuna)
  lacuna_add_parallel_test(example_${name} 2 example_${name})
endforeach()

# Benchmarks are not timed here: with -tiny they only show that they run.
file(GLOB benchmarks CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/bench/*.c")
foreach(file ${benchmarks})
  cmake_path(GET file STEM name)
  lacuna_add_program(bench_${name} bench/${name} ${file})
  target_link_libraries(bench_${name} PRIVATE $<TARGET_NAME_IF_EXISTS:lacuna_test_helpers> lacuna_testing)
  lacuna_add_test(bench_${name} $<TARGET_FILE:bench_${name}> -tiny)
endforeach()

# release-0.1 is a copy of that release's headers and examples, which must work with every later library.
file(GLOB old_examples CONFIGURE_DEPENDS release-0.1/examples/*.c)
foreach(file ${old_examples})
  cmake_path(GET file STEM name)
  lacuna_add_program(release_0.1_${name} release-0.1/${name} ${file})
  target_include_directories(release_0.1_${name} BEFORE PRIVATE release-0.1/include)
  target_link_libraries(release_0.1_${name} PRIVATE Lacuna::lacuna)
  lacuna_add_test(release_0.1_${name} $<TARGET_FILE:release_0.1_${name}>)
endforeach()
