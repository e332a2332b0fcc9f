set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)

# The parts of the package that need no LAMMPS.
if(NOT PERIDEM_KOKKOS)
  file(GLOB law_tests CONFIGURE_DEPENDS laws/*.cpp)
  add_executable(test-laws ${law_tests} ${PERIDEM_PACKAGE_DIR}/peridem_util_cell_search.cpp
                                        ${PERIDEM_PACKAGE_DIR}/peridem_bond_cut_file.cpp
                                        ${PERIDEM_PACKAGE_DIR}/peridem_measure_grading.cpp)
  target_include_directories(test-laws PRIVATE ${PERIDEM_PACKAGE_DIR})
  target_link_libraries(test-laws PRIVATE GTest::gmock_main)
  peridem_enable_sanitizers(test-laws)
  gtest_discover_tests(test-laws TEST_PREFIX laws. DISCOVERY_MODE PRE_TEST)
endif()

# Whole runs, with LAMMPS inside the test process.
file(GLOB run_tests CONFIGURE_DEPENDS runs/*.cpp)
add_executable(test-runs ${run_tests})
target_link_libraries(test-runs PRIVATE lammps GTest::gmock)
if(PERIDEM_HIGHWAY AND hwy_FOUND)
  target_link_libraries(test-runs PRIVATE hwy::hwy)
  target_compile_definitions(test-runs PRIVATE PERIDEM_HIGHWAY=1)
endif()
target_include_directories(test-runs SYSTEM PRIVATE
                           $<TARGET_PROPERTY:lammps,INTERFACE_INCLUDE_DIRECTORIES>)
target_compile_definitions(test-runs PRIVATE PERIDEM_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_compile_options(test-runs PRIVATE -O1)    # quicker to compile; the time goes in the solver

# These suites are about what ranks exchange. On 3 ranks, the others have the label `repeat`, and so
# have all on the portable kernels, which the suite Kokkos compares with the plain styles there.
set(parallel_suites AllPairs Arrivals Cuts Domains Flaws Fragments Grains History Kokkos
                    LargeSamples OtherCommands OtherRanks RestartFiles)

# `styles` is plain, threads or portable. One rank starts without MPI's launcher.
function(add_run_test suite ranks styles)
  set(command $<TARGET_FILE:test-runs> --gtest_filter=${suite}.* ${styles})
  set(environment ${PERIDEM_TEST_ENVIRONMENT} OMP_PROC_BIND=false)
  set(cores ${ranks})
  if(NOT styles STREQUAL plain)
    math(EXPR cores "2 * ${ranks}")
  endif()
  if(ranks GREATER 1)
    list(PREPEND command ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks})
    list(APPEND environment OMP_WAIT_POLICY=passive)    # there may be fewer cores than threads
  endif()
  add_test(NAME ${styles}.ranks${ranks}.${suite} COMMAND ${command})
  set_tests_properties(${styles}.ranks${ranks}.${suite} PROPERTIES PROCESSORS ${cores} TIMEOUT 1200
                       ENVIRONMENT "${environment}")
  if(ranks GREATER 1 AND (styles STREQUAL portable OR NOT suite IN_LIST parallel_suites))
    set_tests_properties(${styles}.ranks${ranks}.${suite} PROPERTIES LABELS repeat)
  endif()
endfunction()

# Every suite runs on 1 and on 3 ranks, but for OtherRanks, which needs all 3. Kokkos compares the
# styles with each other.
set(suites "")
foreach(source ${run_tests})
  file(STRINGS ${source} lines REGEX "^TEST\\(")
  list(TRANSFORM lines REPLACE "^TEST\\(([A-Za-z0-9]+),.*" "\\1")
  list(APPEND suites ${lines})
endforeach()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${run_tests})
list(REMOVE_DUPLICATES suites)
list(REMOVE_ITEM suites Kokkos)
set(all_styles plain)
if(PERIDEM_KOKKOS AND Kokkos_ENABLE_CUDA)
  # On a GPU the suffix kk always means the portable kernels. The tests have no device code.
  set(all_styles portable)
  target_compile_definitions(test-runs PRIVATE PERIDEM_TEST_GPU)
  if(CMAKE_CXX_COMPILER MATCHES nvcc_wrapper)
    # That mode would lose the quotes of PERIDEM_TEST_DATA.
    set(host_tests ${run_tests})
    list(FILTER host_tests EXCLUDE REGEX "test_(restart_files|walls)")
    set_source_files_properties(${host_tests} PROPERTIES COMPILE_OPTIONS --host-only)
  endif()
  add_test(NAME portable.ranks1.Kokkos COMMAND test-runs
           --gtest_filter=Kokkos.GivesThePlainStylesBits:Kokkos.RestartFilesPassBetweenTheStyles)
  set_tests_properties(portable.ranks1.Kokkos PROPERTIES ENVIRONMENT "${PERIDEM_TEST_ENVIRONMENT}")
elseif(PERIDEM_KOKKOS)
  set(all_styles threads portable)
  add_run_test(Kokkos 1 threads)
  add_run_test(Kokkos 3 threads)
  add_library(kokkos-trace MODULE waits/trace.cpp)
  add_python_tests(portable waits/test_waits.py CORES 2 CASES Waits)
endif()
foreach(styles ${all_styles})
  foreach(suite ${suites})
    if(NOT suite STREQUAL "OtherRanks")
      add_run_test(${suite} 1 ${styles})
    endif()
    add_run_test(${suite} 3 ${styles})
  endforeach()
endforeach()
