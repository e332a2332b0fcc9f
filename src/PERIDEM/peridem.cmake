# Adds the PERIDEM package to a LAMMPS build, and changes no file of LAMMPS's:
#
#   cmake -S lammps/cmake -B build -C <this file> -D PKG_PERIDEM=on

if(CMAKE_VERSION VERSION_LESS 3.20)
  message(FATAL_ERROR "PERIDEM needs CMake 3.20 or newer, and this is ${CMAKE_VERSION}.")
endif()
cmake_policy(VERSION 3.20)

# As the argument of -C, it asks to be read again once LAMMPS's project has begun.
if(NOT PROJECT_NAME STREQUAL "lammps")
  set(CMAKE_PROJECT_lammps_INCLUDE ${CMAKE_CURRENT_LIST_FILE} CACHE FILEPATH
      "Adds the PERIDEM package" FORCE)
  return()
endif()

option(PKG_PERIDEM "Build PERIDEM Package" OFF)
if(NOT PKG_PERIDEM)
  message(STATUS "PERIDEM is left out: -D PKG_PERIDEM=on adds it")
  return()
endif()

include(${CMAKE_CURRENT_LIST_DIR}/peridem_settings.cmake)
peridem_read_lammps_version(${PROJECT_SOURCE_DIR}/../src)

# LAMMPS lists its styles while it is configured, so ours have to be registered first.
include(${PROJECT_SOURCE_DIR}/Modules/StyleHeaderUtils.cmake)
RegisterStyles(${PERIDEM_PACKAGE_DIR})

# In a copy inside LAMMPS's tree this is LAMMPS's own folder, where it finds the /kk styles itself.
get_filename_component(PERIDEM_KOKKOS_DIR ${PERIDEM_PACKAGE_DIR}/../KOKKOS ABSOLUTE)
if(PKG_KOKKOS AND NOT EXISTS ${PERIDEM_KOKKOS_DIR}/kokkos.h)
  RegisterStylesExt(${PERIDEM_KOKKOS_DIR} kokkos PERIDEM_KOKKOS_SOURCES)
endif()

# A target of their own gives our files their own flags, on top of those of LAMMPS's files.
function(peridem_add_objects target libraries)
  add_library(${target} OBJECT ${ARGN})
  foreach(property CXX_STANDARD CXX_EXTENSIONS POSITION_INDEPENDENT_CODE COMPILE_DEFINITIONS
                   COMPILE_OPTIONS)
    get_property(value TARGET lammps PROPERTY ${property})
    if(NOT value STREQUAL "")
      set_property(TARGET ${target} PROPERTY ${property} "${value}")
    endif()
  endforeach()
  get_target_property(folders lammps INCLUDE_DIRECTORIES)
  target_include_directories(${target} SYSTEM PRIVATE ${folders})
  target_link_libraries(${target} PRIVATE ${libraries})
  peridem_set_flags(${target})
  target_sources(lammps PRIVATE $<TARGET_OBJECTS:${target}>)
endfunction()

function(peridem_add_kokkos_styles)
  file(GLOB sources CONFIGURE_DEPENDS ${PERIDEM_KOKKOS_DIR}/peridem_*.cpp)
  if(NOT sources)
    message(NOTICE "PERIDEM is built without its /kk styles: they are not in ${PERIDEM_KOKKOS_DIR}.")
    return()
  endif()
  get_target_property(libraries lammps LINK_LIBRARIES)
  peridem_add_objects(peridem-kokkos "${libraries}" ${sources})
  target_include_directories(lammps PRIVATE ${PERIDEM_KOKKOS_DIR})
  if(Kokkos_ENABLE_CUDA)
    target_compile_options(peridem-kokkos PRIVATE --fmad=false)
  endif()
endfunction()

# LAMMPS reports the packages of its two lists, in lmp -h and elsewhere. This is the list of those that
# bring in their own sources. It is set later, so PERIDEM joins it then.
function(peridem_join_list name access packages)
  if(access STREQUAL MODIFIED_ACCESS AND NOT PERIDEM IN_LIST packages)
    if(PERIDEM IN_LIST STANDARD_PACKAGES)
      message(FATAL_ERROR "This LAMMPS has PERIDEM already. Configure a new build folder with "
                          "-D PKG_PERIDEM=on, and without -C peridem.cmake.")
    endif()
    set(${name} ${packages} PERIDEM PARENT_SCOPE)
  endif()
endfunction()
variable_watch(SUFFIX_PACKAGES peridem_join_list)

function(peridem_join_lammps)
  # The plain styles have no device code, and nvcc cannot compile Highway's kernels.
  get_target_property(libraries lammps LINK_LIBRARIES)
  list(FILTER libraries INCLUDE REGEX "^(MPI::|mpi_stubs)")
  peridem_add_objects(peridem "${libraries}" ${PERIDEM_CPP_FILES})
  if(CMAKE_CXX_COMPILER MATCHES "nvcc_wrapper")
    target_compile_options(peridem PRIVATE --host-only)
  endif()
  if(PKG_KOKKOS)
    peridem_add_kokkos_styles()
  endif()
  target_include_directories(lammps PRIVATE ${PERIDEM_PACKAGE_DIR})

  # Linked directly, the libraries would add their flags to all of LAMMPS's files.
  peridem_use_libraries(peridem libraries)
  add_library(peridem-libraries INTERFACE)
  foreach(library ${libraries})
    target_link_libraries(peridem-libraries INTERFACE $<LINK_ONLY:${library}>)
  endforeach()
  target_link_libraries(lammps PRIVATE peridem-libraries)
endfunction()

cmake_language(DEFER CALL peridem_join_lammps)
