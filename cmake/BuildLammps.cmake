# Builds an unpatched LAMMPS with PERI, and adds the PERIDEM package to its library.

set(PERIDEM_PACKAGE_DIR ${PROJECT_SOURCE_DIR}/src/PERIDEM)
set(peridem_kokkos_dir ${PROJECT_SOURCE_DIR}/src/KOKKOS)

set(MPI_CXX_SKIP_MPICXX TRUE)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(hwy CONFIG REQUIRED)

set(BUILD_MPI ON CACHE BOOL "")
set(BUILD_OMP OFF CACHE BOOL "")
set(PKG_PERI ON CACHE BOOL "")
set(LAMMPS_EXCEPTIONS ON CACHE BOOL "")
set(WITH_JPEG OFF CACHE BOOL "")
set(WITH_FFMPEG OFF CACHE BOOL "")
set(WITH_CURL OFF CACHE BOOL "")

# LAMMPS lists its styles while it is configured, so ours have to be registered first.
include(${PERIDEM_LAMMPS_ROOT}/cmake/Modules/StyleHeaderUtils.cmake)
RegisterStyles(${PERIDEM_PACKAGE_DIR})
if(PERIDEM_KOKKOS)
  RegisterStyles(${peridem_kokkos_dir})
endif()
add_subdirectory(${PERIDEM_LAMMPS_ROOT}/cmake lammps EXCLUDE_FROM_ALL)
set_target_properties(lmp PROPERTIES EXCLUDE_FROM_ALL OFF)

# A target of its own gives a folder its own flags. It keeps LAMMPS's language standard, which is
# C++11 in the oldest supported tree.
function(peridem_add_to_lammps target folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(${target} OBJECT ${sources})
  get_target_property(standard lammps CXX_STANDARD)
  set_target_properties(${target} PROPERTIES CXX_STANDARD ${standard} CXX_EXTENSIONS OFF
                                             POSITION_INDEPENDENT_CODE "${BUILD_SHARED_LIBS}")
  target_include_directories(${target} PRIVATE ${PERIDEM_PACKAGE_DIR})
  target_include_directories(${target} SYSTEM PRIVATE
                             $<TARGET_PROPERTY:lammps,INTERFACE_INCLUDE_DIRECTORIES>)
  target_compile_definitions(${target} PRIVATE
                             $<TARGET_PROPERTY:lammps,INTERFACE_COMPILE_DEFINITIONS>)
  # Two ranks may work out the same force, and must round it alike: no implicit fused multiply-add.
  # The other two flags change no result, and let roots and selections be vectorised.
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno -fno-trapping-math)
  target_link_libraries(${target} PRIVATE MPI::MPI_CXX)
  peridem_enable_warnings(${target})
  peridem_enable_sanitizers(${target})
  target_sources(lammps PRIVATE $<TARGET_OBJECTS:${target}>)
  target_include_directories(lammps PRIVATE ${folder})
endfunction()

peridem_add_to_lammps(peridem ${PERIDEM_PACKAGE_DIR})
target_link_libraries(peridem PRIVATE hwy::hwy)
target_link_libraries(lammps PRIVATE hwy::hwy)

if(PERIDEM_VTK AND VTK_FOUND)
  target_compile_definitions(peridem PRIVATE PERIDEM_VTK)
  target_link_libraries(peridem PRIVATE ${peridem_dump_vtk})
  # Linked directly, VTK would add its flags to all of LAMMPS's files.
  add_library(peridem-vtk INTERFACE)
  target_link_libraries(peridem-vtk INTERFACE "$<LINK_ONLY:${peridem_dump_vtk}>")
  target_link_libraries(lammps PRIVATE peridem-vtk)
else()
  message(NOTICE "PERIDEM is built without VTK 9, so dump peridem/vtk will not work.")
endif()

if(PERIDEM_KOKKOS)
  peridem_add_to_lammps(peridem-kokkos ${peridem_kokkos_dir})
  if(NOT TARGET Kokkos::kokkos)
    find_package(Kokkos REQUIRED CONFIG)
  endif()
  target_link_libraries(peridem-kokkos PRIVATE Kokkos::kokkos)
  if(Kokkos_ENABLE_CUDA)
    target_compile_options(peridem-kokkos PRIVATE --fmad=false)
  endif()
  # nvcc cannot compile Highway's kernels, and the plain styles have no device code.
  if(CMAKE_CXX_COMPILER MATCHES "nvcc_wrapper")
    target_compile_options(peridem PRIVATE --host-only)
  endif()
endif()
