# SPDX-License-Identifier: GPL-2.0-only

include(${PROJECT_SOURCE_DIR}/cmake/HostLammps.cmake)

if(LAMMPS_EXECUTABLE)
  file(CONFIGURE OUTPUT lmp @ONLY CONTENT [[#!/bin/sh
# Starts the LAMMPS that the plugin was built for, so that `plugin load` finds the plugin.
export LD_LIBRARY_PATH="@PROJECT_BINARY_DIR@${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
exec "@LAMMPS_EXECUTABLE@" "$@"
]])
  file(COPY ${CMAKE_CURRENT_BINARY_DIR}/lmp DESTINATION ${PROJECT_BINARY_DIR} FILE_PERMISSIONS
       OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
if(NOT sources)
  return()
endif()
add_library(capillaryplugin MODULE ${sources})
set_target_properties(capillaryplugin PROPERTIES
  PREFIX "" SUFFIX .so CXX_STANDARD 17 CXX_STANDARD_REQUIRED ON CXX_EXTENSIONS OFF)
target_link_libraries(capillaryplugin PRIVATE capillary_static lammps_headers)
