set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)

# The parts of the package that need no LAMMPS.
if(everything)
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

# Whether a file, or a header that it includes, needs a header of LAMMPS or a macro of this build.
function(depends_on_build file result)
  file(STRINGS ${file} lines REGEX "^#include \"|PERIDEM_[A-Z]")
  set(found OFF)
  foreach(line IN LISTS lines)
    string(REGEX REPLACE "^#include \"(.*)\".*" "${CMAKE_CURRENT_SOURCE_DIR}/runs/\\1" header "${line}")
    if(NOT line MATCHES "^#include" OR NOT EXISTS "${header}")
      set(found ON)
    elseif(NOT found)
      depends_on_build(${header} found)
    endif()
  endforeach()
  set(${result} ${found} PARENT_SCOPE)
endfunction()

# The other files have the same flags in every build, so ccache has to compile them only once.
add_executable(test-runs)
add_library(test-runs-shared OBJECT)
foreach(source ${run_tests})
  depends_on_build(${source} depends)
  if(depends)
    target_sources(test-runs PRIVATE ${source})
  else()
    target_sources(test-runs-shared PRIVATE ${source})
  endif()
endforeach()
foreach(target test-runs test-runs-shared)
  target_compile_options(${target} PRIVATE -O1)    # quicker to compile; the time goes in the solver
  peridem_precompile(${target} gmock/gmock.h)
endforeach()
target_link_libraries(test-runs-shared PRIVATE GTest::gmock
                      $<IF:$<BOOL:${BUILD_MPI}>,MPI::MPI_CXX,mpi_stubs>)
target_link_libraries(test-runs PRIVATE test-runs-shared lammps GTest::gmock)
if(PERIDEM_HIGHWAY AND hwy_FOUND)
  target_link_libraries(test-runs PRIVATE hwy::hwy)
  target_compile_definitions(test-runs PRIVATE PERIDEM_HIGHWAY=1)
endif()
target_include_directories(test-runs SYSTEM PRIVATE
                           $<TARGET_PROPERTY:lammps,INTERFACE_INCLUDE_DIRECTORIES>)
target_compile_definitions(test-runs PRIVATE PERIDEM_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")

# These suites hold the laws to theory in long runs. Other suites reach the same code in short ones.
set(physics_suites Dynamics Energy Friction Material TimeStep)
# These are about what ranks exchange.
set(parallel_suites AllPairs Arrivals Breaks Cell Couple Cuts Domains Flaws Fragments Grains Hinges History
                    Kokkos LargeSamples MixedPrecision OtherCommands OtherRanks RestartFiles Shapes)

# Whether the test is left to the release. The physics runs once, on one rank of the main build. On 3
# ranks the other builds run only the parallel suites, and not with the portable kernels, which the
# suite Kokkos compares with the plain styles there. OtherRanks is slow under the sanitizers, and
# under Kokkos fix nve/peridem is LAMMPS's own integrator.
function(is_for_release suite ranks styles result)
  set(${result} OFF PARENT_SCOPE)
  if(everything AND NOT PERIDEM_SANITIZE)
    if(suite IN_LIST physics_suites AND ranks GREATER 1)
      set(${result} ON PARENT_SCOPE)
    endif()
  elseif(suite IN_LIST physics_suites
         OR (suite STREQUAL OtherRanks AND PERIDEM_SANITIZE)
         OR (suite STREQUAL Integrator AND PERIDEM_KOKKOS)
         OR (ranks GREATER 1 AND (styles STREQUAL portable OR NOT suite IN_LIST parallel_suites)))
    set(${result} ON PARENT_SCOPE)
  endif()
endfunction()

# `styles` is plain, threads or portable. One rank starts without MPI's launcher.
function(add_run_test suite ranks styles)
  set(command $<TARGET_FILE:test-runs> --gtest_filter=${suite}.* ${styles})
  set(environment ${PERIDEM_TEST_ENVIRONMENT} OMP_PROC_BIND=false)
  set(cores ${ranks})
  # The portable kernels are many and short, so their two threads must not sleep between them.
  if(styles STREQUAL portable AND ranks EQUAL 1)
    set(cores 2)
  else()
    list(APPEND environment OMP_WAIT_POLICY=passive)    # there may be fewer cores than threads
  endif()
  if(ranks GREATER 1)
    list(PREPEND command ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks})
  endif()
  add_test(NAME ${styles}.ranks${ranks}.${suite} COMMAND ${command})
  set_tests_properties(${styles}.ranks${ranks}.${suite} PROPERTIES PROCESSORS ${cores} TIMEOUT 1200
                       ENVIRONMENT "${environment}")
  is_for_release(${suite} ${ranks} ${styles} later)
  if(later AND NOT Kokkos_ENABLE_CUDA)    # CI has no GPU, so that build leaves nothing out
    set_tests_properties(${styles}.ranks${ranks}.${suite} PROPERTIES LABELS release)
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
           --gtest_filter=Kokkos.Gives*:Kokkos.RestartFiles*)
  set_tests_properties(portable.ranks1.Kokkos PROPERTIES ENVIRONMENT "${PERIDEM_TEST_ENVIRONMENT}")
elseif(PERIDEM_KOKKOS)
  set(all_styles threads portable)
  add_run_test(Kokkos 1 threads)
  add_run_test(Kokkos 3 threads)
  add_python_tests(portable device/test_traffic.py CORES 2 CASES Traffic)
  if(PERIDEM_MESH)
    add_python_tests(portable device/test_programs.py CORES 1 CASES Programs)
  endif()
endif()
foreach(styles ${all_styles})
  foreach(suite ${suites})
    if(NOT suite STREQUAL "OtherRanks")
      add_run_test(${suite} 1 ${styles})
    endif()
    add_run_test(${suite} 3 ${styles})
  endforeach()
endforeach()
