# LAMMPS adds the sources itself. They need flags of their own, and may use two libraries.
include(${LAMMPS_SOURCE_DIR}/PERIDEM/peridem_settings.cmake)
peridem_find_flags(PERIDEM_FLAGS)
peridem_use_libraries(lammps PERIDEM_LIBRARIES)
set_property(SOURCE ${PERIDEM_CPP_FILES} APPEND PROPERTY COMPILE_OPTIONS ${PERIDEM_FLAGS})
if(CMAKE_CXX_COMPILER MATCHES "nvcc_wrapper")
  set_property(SOURCE ${PERIDEM_CPP_FILES} APPEND PROPERTY COMPILE_OPTIONS --host-only)
endif()

if(PKG_KOKKOS)
  file(GLOB PERIDEM_KOKKOS_FILES CONFIGURE_DEPENDS ${LAMMPS_SOURCE_DIR}/KOKKOS/peridem_*.cpp)
  target_sources(lammps PRIVATE ${PERIDEM_KOKKOS_FILES})
  set_property(SOURCE ${PERIDEM_KOKKOS_FILES} APPEND PROPERTY COMPILE_OPTIONS ${PERIDEM_FLAGS}
               $<$<BOOL:${Kokkos_ENABLE_CUDA}>:--fmad=false>)
endif()
