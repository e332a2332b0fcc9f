# Builds an unpatched LAMMPS with GRANULAR, PERI, RIGID and PERIDEM. The package joins it as it does
# a user's build.

set(BUILD_OMP OFF CACHE BOOL "")
set(PKG_GRANULAR ON CACHE BOOL "")
set(PKG_PERI ON CACHE BOOL "")
set(PKG_RIGID ON CACHE BOOL "")
if(PERIDEM_TESTS)    # they need both, also in a folder that was configured without them
  set(PKG_GRANULAR ON CACHE BOOL "" FORCE)
  set(PKG_RIGID ON CACHE BOOL "" FORCE)
endif()
set(PKG_PERIDEM ON CACHE BOOL "" FORCE)
set(LAMMPS_EXCEPTIONS ON CACHE BOOL "")
set(WITH_JPEG OFF CACHE BOOL "")
set(WITH_FFMPEG OFF CACHE BOOL "")
set(WITH_CURL OFF CACHE BOOL "")

set(CMAKE_PROJECT_lammps_INCLUDE ${PERIDEM_PACKAGE_DIR}/peridem.cmake)
add_subdirectory(${PERIDEM_LAMMPS_ROOT}/cmake lammps EXCLUDE_FROM_ALL)

if(PERIDEM_LEAN OR PERIDEM_FEW_STYLES)
  include(LeanLammps)
  peridem_leave_out_styles()
endif()
if(PERIDEM_LEAN)
  # Kokkos's views are too slow without inlining.
  target_compile_options(lammps PRIVATE $<IF:$<BOOL:${PERIDEM_KOKKOS}>,-O1,-O0>)
endif()
if(PERIDEM_FEW_STYLES AND CMAKE_CXX_COMPILER MATCHES nvcc_wrapper)
  peridem_spare_nvcc()
endif()

# Half the time of compiling LAMMPS goes into reading the header that nearly all its files include.
# A user's tree may have packages that cannot take it precompiled.
if(PERIDEM_LEAN OR NOT LAMMPS_SOURCE_DIR)
  peridem_precompile(lammps pointers.h)
endif()
peridem_precompile(peridem pointers.h)

foreach(target peridem peridem-kokkos)
  if(TARGET ${target})
    peridem_enable_warnings(${target})
    peridem_enable_sanitizers(${target})
    if(PERIDEM_LEAN)
      target_compile_options(${target} PRIVATE -O1)
    endif()
  endif()
endforeach()

if(BUILD_MPI)
  target_sources(lmp PRIVATE ${CMAKE_CURRENT_LIST_DIR}/flush_before_abort.cpp)
endif()

# benchmarks/device.py has Kokkos load it.
if(PERIDEM_KOKKOS)
  add_library(kokkos-trace MODULE ${PROJECT_SOURCE_DIR}/benchmarks/kokkos_trace.cpp)
  peridem_enable_warnings(kokkos-trace)
endif()

# These checks keep each of the SIMD kernels' vectors in memory, which makes the kernels five times as
# slow to compile. The address sanitizer still sees every load and store there.
if(PERIDEM_SANITIZE)
  file(GLOB kernels ${PERIDEM_PACKAGE_DIR}/*_kernel.cpp)
  set(dropped -fno-sanitize-address-use-after-scope -fno-sanitize=null,alignment,pointer-overflow,object-size)
  set_source_files_properties(${kernels} TARGET_DIRECTORY peridem PROPERTIES
                              COMPILE_OPTIONS "${dropped}" SKIP_PRECOMPILE_HEADERS ON)
endif()

# Installed, it needs a name that no other LAMMPS has. Here it is build/lmp too.
set_target_properties(lmp PROPERTIES OUTPUT_NAME lmp_peridem)
add_custom_target(lmp-link ALL ${CMAKE_COMMAND} -E create_symlink $<TARGET_FILE_NAME:lmp> lmp
                  WORKING_DIRECTORY ${PROJECT_BINARY_DIR} COMMENT "Linking lmp to lmp_peridem")
add_dependencies(lmp-link lmp)
