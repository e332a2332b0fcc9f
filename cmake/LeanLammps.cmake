# Makes LAMMPS quick to compile, for builds that only run tests and benchmarks.
# The styles of molecular dynamics that no test uses are left out. A test that asks for one of them
# fails with "Unrecognized style".

function(peridem_leave_out_styles)
  set(pairs "born|buck|coul|lj|morse|table|yukawa|zbl")
  set(fixes "box_relax|ehex|langevin|momentum|nh|np[ht]|nvt|press_|rattle|rigid_n|shake|temp_")
  string(APPEND fixes "|ave_(chunk|correlate|histo)|wall_(harmonic|lj|morse|reflect|table)")
  set(computes "angle|centro|cna|coord|dihedral|dipole|gyration|improper|msd|orientorder|rdf|temp_")
  set(unused "/(pair_(${pairs})|fix_(${fixes})|compute_(${computes}))[^/]*$")
  if(PERIDEM_FEW_STYLES)    # of LAMMPS's other /kk styles, the plain forms serve
    file(GLOB others RELATIVE ${PERIDEM_LAMMPS_ROOT}/src/KOKKOS ${PERIDEM_LAMMPS_ROOT}/src/KOKKOS/*.cpp)
    list(FILTER others INCLUDE REGEX "^(pair|fix|compute)_.*_kokkos")
    list(FILTER others EXCLUDE REGEX "peridem|pair_hybrid|fix_(deform|minimize|nve|property_atom)_kokkos")
    list(TRANSFORM others REPLACE "cpp$" "")
    list(JOIN others "|" others)
    string(APPEND unused "|/(${others})[^/]*$")
  endif()

  get_target_property(sources lammps SOURCES)
  list(FILTER sources EXCLUDE REGEX "${unused}")
  set_property(TARGET lammps PROPERTY SOURCES ${sources})

  # These shorter lists of styles hide those that LAMMPS has written.
  get_target_property(folder lammps BINARY_DIR)
  foreach(kind pair fix compute)
    string(TOUPPER ${kind} property)
    get_property(headers GLOBAL PROPERTY ${property})
    list(FILTER headers EXCLUDE REGEX "${unused}")
    CreateStyleHeader(${folder}/lean-styles style_${kind}.h ${headers})
  endforeach()
  target_include_directories(lammps BEFORE PRIVATE ${folder}/lean-styles)
endfunction()

# Most of LAMMPS's files have no device code, and the host's compiler alone is much quicker with them.
function(peridem_spare_nvcc)
  get_target_property(sources lammps SOURCES)
  list(FILTER sources INCLUDE REGEX "^/.*[.]cpp$")
  foreach(source ${sources})
    file(STRINGS ${source} lines REGEX "#include .*([Kk]okkos|style_)")
    if(NOT lines)
      set_property(SOURCE ${source} TARGET_DIRECTORY lammps APPEND PROPERTY COMPILE_OPTIONS --host-only)
    endif()
  endforeach()
endfunction()
