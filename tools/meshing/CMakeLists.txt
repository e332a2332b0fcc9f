# An explicit -std flag, which clang-tidy needs even where C++17 is the compiler's default.
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)

find_package(Threads REQUIRED)

# The readers of files are a target of their own, as only they are built with the sanitizers. The
# rest then has the plain build's flags, and comes from ccache. The watershed reads no file.
file(GLOB other_sources CONFIGURE_DEPENDS */*.cpp)
file(GLOB reader_sources CONFIGURE_DEPENDS sources/*.cpp volumes/*.cpp)
list(FILTER reader_sources EXCLUDE REGEX "/watershed\\.cpp$")
list(REMOVE_ITEM other_sources ${reader_sources})
add_library(peridem_readers OBJECT ${reader_sources})
peridem_enable_sanitizers(peridem_readers)
add_library(peridem_meshing STATIC ${other_sources} $<TARGET_OBJECTS:peridem_readers>)

foreach(target peridem_readers peridem_meshing)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_include_directories(${target} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${PERIDEM_PACKAGE_DIR})
  target_link_libraries(${target} PUBLIC ${peridem_mesh_vtk} Threads::Threads TIFF::TIFF ZLIB::ZLIB
                                  PRIVATE Open3D::Open3D CLI11::CLI11 Teem::Teem Vigra::Vigra)
  peridem_enable_warnings(${target})
  peridem_precompile(${target} precompiled.h)
endforeach()
if(PERIDEM_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # With the sanitizers, GCC gives this warning in its own <regex>.
  target_compile_options(peridem_readers PRIVATE -Wno-maybe-uninitialized)
endif()

add_executable(peridem-mesh main.cpp)
target_link_libraries(peridem-mesh PRIVATE peridem_meshing)
peridem_enable_warnings(peridem-mesh)
