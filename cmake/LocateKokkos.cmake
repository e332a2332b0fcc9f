# Turns on LAMMPS's KOKKOS package, with the first of these: the Kokkos that Kokkos_ROOT names, the
# one in the LAMMPS tree, or the distribution's source, which is built here with OpenMP.

set(PKG_KOKKOS ON CACHE BOOL "")
set(BUILD_OMP ON CACHE BOOL "")

if(Kokkos_ROOT)
  set(EXTERNAL_KOKKOS ON CACHE BOOL "")
  return()
endif()
if(EXISTS ${PERIDEM_LAMMPS_ROOT}/lib/kokkos/CMakeLists.txt)
  set(Kokkos_ENABLE_OPENMP ON CACHE BOOL "")
  return()
endif()

function(peridem_kokkos_step)
  execute_process(COMMAND ${ARGV} OUTPUT_VARIABLE log ERROR_VARIABLE log RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "${log}\nNo Kokkos: this LAMMPS tree has no lib/kokkos, and the "
                        "distribution's could not be built. Install the Kokkos that your LAMMPS "
                        "asks for, and configure again with -DKokkos_ROOT=<its prefix>.")
  endif()
  set(step_output "${log}" PARENT_SCOPE)
endfunction()

# LAMMPS looks for an installed Kokkos while it is configured, so this cannot wait for the build.
set(kokkos_work ${PROJECT_BINARY_DIR}/kokkos)
peridem_kokkos_step(${PROJECT_SOURCE_DIR}/tools/lib/fetch-source kokkos)
string(REGEX MATCH "[^\n]+\n$" kokkos_source "${step_output}")
string(STRIP "${kokkos_source}" kokkos_source)
peridem_kokkos_step(${CMAKE_COMMAND} -S ${kokkos_source} -B ${kokkos_work}/build
                    -G ${CMAKE_GENERATOR} -DCMAKE_BUILD_TYPE=Release
                    -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER} -DCMAKE_POSITION_INDEPENDENT_CODE=ON
                    -DCMAKE_INSTALL_PREFIX=${kokkos_work}/prefix -DKokkos_ENABLE_OPENMP=ON)
peridem_kokkos_step(${CMAKE_COMMAND} --build ${kokkos_work}/build --target install)
set(Kokkos_ROOT ${kokkos_work}/prefix CACHE PATH "An installed Kokkos")
set(EXTERNAL_KOKKOS ON CACHE BOOL "")
