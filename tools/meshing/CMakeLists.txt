# An explicit -std flag, which clang-tidy needs even where C++17 is the compiler's default.
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)

find_package(Threads REQUIRED)

file(GLOB meshing_sources CONFIGURE_DEPENDS */*.cpp)
add_library(peridem_meshing STATIC ${meshing_sources})
target_compile_features(peridem_meshing PUBLIC cxx_std_17)
target_include_directories(peridem_meshing PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(peridem_meshing PUBLIC ${peridem_mesh_vtk} Threads::Threads TIFF::TIFF ZLIB::ZLIB
                                     PRIVATE Open3D::Open3D CLI11::CLI11 Teem::Teem Vigra::Vigra)
peridem_enable_warnings(peridem_meshing)

add_executable(peridem-mesh main.cpp)
target_link_libraries(peridem-mesh PRIVATE peridem_meshing)
peridem_enable_warnings(peridem-mesh)
