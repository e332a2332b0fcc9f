# Debian's Python modules belong to /usr/bin/python3, which need not be the first on PATH.
find_program(PERIDEM_PYTHON python3 HINTS /usr/bin DOC "A Python with numpy and matplotlib")
if(NOT PERIDEM_PYTHON)
  message(NOTICE "There is no python3, so peridem-report and peridem-sheet are left out.")
  return()
endif()

foreach(program report sheet)
  set(report_parent ${CMAKE_CURRENT_SOURCE_DIR})
  configure_file(launcher.in ${PROJECT_BINARY_DIR}/peridem-${program} @ONLY)
  set(report_parent [[$(dirname "$(realpath "$0")")/../share/peridem/tools/report]])
  configure_file(launcher.in ${PROJECT_BINARY_DIR}/installed/peridem-${program} @ONLY)
endforeach()
