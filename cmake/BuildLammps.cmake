# Builds an unpatched LAMMPS with PERI, and adds the PERIDEM package to its library.

set(PERIDEM_PACKAGE_DIR ${PROJECT_SOURCE_DIR}/src/PERIDEM)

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
add_subdirectory(${PERIDEM_LAMMPS_ROOT}/cmake lammps EXCLUDE_FROM_ALL)
set_target_properties(lmp PROPERTIES EXCLUDE_FROM_ALL OFF)

# A target of its own gives the package its own flags. It keeps LAMMPS's language standard, which
# is C++11 in the oldest supported tree.
file(GLOB peridem_sources CONFIGURE_DEPENDS ${PERIDEM_PACKAGE_DIR}/*.cpp)
add_library(peridem OBJECT ${peridem_sources})
get_target_property(lammps_standard lammps CXX_STANDARD)
set_target_properties(peridem PROPERTIES CXX_STANDARD ${lammps_standard} CXX_EXTENSIONS OFF
                                         POSITION_INDEPENDENT_CODE "${BUILD_SHARED_LIBS}")
target_include_directories(peridem PRIVATE ${PERIDEM_PACKAGE_DIR})
target_include_directories(peridem SYSTEM PRIVATE
                           $<TARGET_PROPERTY:lammps,INTERFACE_INCLUDE_DIRECTORIES>)
target_compile_definitions(peridem PRIVATE $<TARGET_PROPERTY:lammps,INTERFACE_COMPILE_DEFINITIONS>)
# Both nodes of a pair work out its force, and must round it alike: no implicit fused multiply-add.
# The other two flags change no result, and let roots and selections be vectorised.
target_compile_options(peridem PRIVATE -ffp-contract=off -fno-math-errno -fno-trapping-math)
target_link_libraries(peridem PRIVATE MPI::MPI_CXX hwy::hwy)
peridem_enable_warnings(peridem)
peridem_enable_sanitizers(peridem)

target_sources(lammps PRIVATE $<TARGET_OBJECTS:peridem>)
target_include_directories(lammps PRIVATE ${PERIDEM_PACKAGE_DIR})
target_link_libraries(lammps PRIVATE hwy::hwy)
