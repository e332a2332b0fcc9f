find_package(GTest REQUIRED)
include(GoogleTest)

set(PERIDEM_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH
    "Folder with the measured grains; the tests that need it skip when it is absent")

# Open MPI refuses root, as in a container, and more ranks than cores, unless it is told otherwise.
# Its search for a network takes longer than most tests, which stay on one machine.
# A rank that waits gives way to the others, as there may be fewer cores than ranks.
# Leaks are not checked: MPI has its own, and so has LAMMPS after an error.
# Python must leave the locale alone, which is part of ccache's keys.
set(PERIDEM_TEST_ENVIRONMENT
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    OMPI_MCA_hwloc_base_binding_policy=none PRTE_MCA_hwloc_default_binding_policy=none
    OMPI_MCA_pml=ob1 OMPI_MCA_btl=^openib,ofi,uct OMPI_MCA_ess_singleton_isolated=1
    OMPI_MCA_mpi_yield_when_idle=1 ASAN_OPTIONS=detect_leaks=0 PYTHONCOERCECLOCALE=0)

# add_python_tests(PREFIX FILE CORES N [COST SECONDS] CASES ... [RELEASE ...])
# Adds a test for each of those classes or methods of a unittest file. The costliest start first.
# Those after RELEASE get the label `release`, which tools/run-tests and CI leave out.
function(add_python_tests prefix file)
  string(JOIN : modules ${PROJECT_SOURCE_DIR}/tests ${PROJECT_SOURCE_DIR}/tools/report
         ${PROJECT_SOURCE_DIR}/lammps-inputs/common ${PROJECT_SOURCE_DIR}/benchmarks)
  set(environment PERIDEM_BUILD=${PROJECT_BINARY_DIR} PERIDEM_SHARED_DIR=${PERIDEM_SHARED_DIR}
                  PERIDEM_LAMMPS_ROOT=${PERIDEM_LAMMPS_ROOT}
                  PYTHONPATH=${modules}
                  ${PERIDEM_TEST_ENVIRONMENT})
  cmake_parse_arguments(PARSE_ARGV 2 "" "" "CORES;COST" "CASES;RELEASE")
  foreach(case ${_CASES} ${_RELEASE})
    add_test(NAME ${prefix}.${case}
             COMMAND ${PERIDEM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/${file} -v ${case})
    set_tests_properties(${prefix}.${case} PROPERTIES PROCESSORS ${_CORES} TIMEOUT 1800
                         SKIP_REGULAR_EXPRESSION "OK \\(skipped" ENVIRONMENT "${environment}")
    if(_COST)
      set_tests_properties(${prefix}.${case} PROPERTIES COST ${_COST})
    endif()
    if(case IN_LIST _RELEASE)
      set_tests_properties(${prefix}.${case} PROPERTIES LABELS release)
    endif()
  endforeach()
endfunction()

# The builds with Kokkos and with the newer LAMMPS test only what differs in them.
set(everything ON)
if(PERIDEM_KOKKOS OR PERIDEM_TEST_ROUTES)
  set(everything OFF)
endif()
if(PERIDEM_MESH AND everything)
  add_subdirectory(meshing)
endif()
if(PERIDEM_SOLVER)
  add_subdirectory(PERIDEM)
endif()
if(PERIDEM_SOLVER AND NOT PERIDEM_KOKKOS)
  add_subdirectory(report)
endif()
if(PERIDEM_SANITIZE)    # the rest would only repeat the plain build's tests
  return()
endif()
if(PERIDEM_PYTHON AND everything)
  add_python_tests(sheets sheets/test_sheets.py CORES 1 CASES Sheets)
endif()
if(PERIDEM_SOLVER AND PERIDEM_MESH AND NOT PERIDEM_TEST_ROUTES)
  add_subdirectory(decks)
endif()
if(PERIDEM_SOLVER AND PERIDEM_MESH)
  add_subdirectory(routes)
endif()
if(PERIDEM_SOLVER AND PERIDEM_MESH AND everything)
  add_subdirectory(docs)
  add_python_tests(mutants mutants/test_mutants.py CORES 1 CASES Mutants)
endif()
