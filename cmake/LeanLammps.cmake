# Makes LAMMPS quick to compile, for builds that only run tests. Its files are optimised less, and
# the styles of molecular dynamics that no test uses are left out. A test that asks for one of them
# fails with "Unrecognized style".

function(peridem_make_lammps_lean optimisation)
  set(pairs "born|buck|coul|lj|morse|table|yukawa|zbl")
  set(fixes "box_relax|ehex|langevin|momentum|nh|np[ht]|nvt|press_|rattle|rigid_n|shake|temp_")
  string(APPEND fixes "|ave_(chunk|correlate|histo)|wall_(harmonic|lj|morse|reflect|table)")
  set(computes "angle|centro|cna|coord|dihedral|dipole|gyration|improper|msd|orientorder|rdf|temp_")
  set(unused "/(pair_(${pairs})|fix_(${fixes})|compute_(${computes}))[^/]*$")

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
  target_compile_options(lammps PRIVATE ${optimisation})
endfunction()
