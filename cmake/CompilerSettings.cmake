# The object cache, precompiled headers, the warning level and the sanitizers.

find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # With paths relative to the checkout, every clone shares the same cached objects.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE_PROGRAM})
endif()

# ccache takes a precompiled header only with this sloppiness. It could then overlook a changed macro
# in the preprocessor's output, so the depend mode makes it compare the files themselves. The
# inode cache spares it reading the precompiled header again for each object.
function(peridem_precompile target header)
  if(NOT CMAKE_CXX_COMPILER_ID STREQUAL GNU OR CMAKE_CXX_COMPILER MATCHES nvcc_wrapper)
    return()
  endif()
  target_precompile_headers(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:<${header}$<ANGLE-R>>")
  if(CMAKE_CXX_COMPILER_LAUNCHER MATCHES ccache)
    set_property(TARGET ${target} PROPERTY CXX_COMPILER_LAUNCHER env CCACHE_DEPEND=1 CCACHE_INODECACHE=1
                 CCACHE_SLOPPINESS=pch_defines,time_macros ${CMAKE_CXX_COMPILER_LAUNCHER})
  endif()
endfunction()

function(peridem_enable_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow)
  if(PERIDEM_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
endfunction()

# LAMMPS's own files stay as they are, so that their cached objects serve this build too. The prefix
# map keeps the build folder out of the debug information, or no other clone could use the objects.
function(peridem_enable_sanitizers target)
  if(PERIDEM_SANITIZE)
    target_compile_options(${target} PRIVATE -O1 -g1 -fsanitize=address,undefined
                           -fsanitize=float-cast-overflow -fno-sanitize-recover=all
                           -fdebug-prefix-map=${PROJECT_BINARY_DIR}=.)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
  endif()
endfunction()

if(PERIDEM_SANITIZE)
  add_link_options(-fsanitize=address,undefined)
endif()
