# SPDX-License-Identifier: MIT
# The package is plain Python over the shared core, so nothing is compiled here.

# ---- The note that tells capillary.lammps() which LAMMPS the plugin fits -----------------------

set(note ${PROJECT_BINARY_DIR}/capillaryplugin.ini)
if(TARGET capillaryplugin)
  get_target_property(lammps_folders lammps_headers INTERFACE_INCLUDE_DIRECTORIES)
  list(GET lammps_folders 0 lammps_src)
  get_filename_component(lammps_module ${lammps_src}/../python/lammps ABSOLUTE)
  if(CAPILLARY_LAMMPS_MPI)
    set(has_mpi yes)
  else()
    set(has_mpi no)
  endif()
  configure_file(capillaryplugin.ini.in ${note} @ONLY)
endif()

# ---- A wheel, to which scikit-build-core adds the Python files ---------------------------------

if(SKBUILD)
  # A wheel cannot hold links, so the library goes in once, under its plain name.
  install(FILES $<TARGET_FILE:capillary_shared> DESTINATION capillary RENAME libcapillary.so)
  if(TARGET capillaryplugin)
    install(FILES $<TARGET_FILE:capillaryplugin> ${note} DESTINATION capillary)
  endif()
  return()
endif()

# ---- Launchers, for a package that pip has not installed ---------------------------------------

find_program(CAPILLARY_PYTHON python3 DOC "The Python for the launchers and the tests")
set(python python3)
if(CAPILLARY_PYTHON)
  set(python ${CAPILLARY_PYTHON})
endif()

# add_launcher(FILE FOLDER ARGUMENTS): FOLDER holds the package, and is read by the shell.
function(add_launcher file folder arguments)
  configure_file(launcher.in ${file} @ONLY FILE_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
endfunction()

add_launcher(${PROJECT_BINARY_DIR}/python ${CMAKE_CURRENT_SOURCE_DIR} "")
add_launcher(${PROJECT_BINARY_DIR}/capillary-draw ${CMAKE_CURRENT_SOURCE_DIR} "-m capillary.draw ")

# cmake/Install.cmake installs this one.
file(RELATIVE_PATH bin_to_data ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR})
add_launcher(${CMAKE_CURRENT_BINARY_DIR}/capillary-draw "$here/${bin_to_data}/capillary/python"
             "-m capillary.draw ")
