# SPDX-License-Identifier: MIT
# build/dyeplugin.so: the plugin with dye.c, and with one more line in the table of processes.
# The linker takes this table in place of the library's, so nothing else is compiled again.

set(table ${PROJECT_SOURCE_DIR}/core/processes/table.c)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${table})
file(READ ${table} original)
set(first_line "  apply(bridges) \\\n")
string(REPLACE "${first_line}" "${first_line}  apply(dye) \\\n" patched "${original}")
if(patched STREQUAL original)
  message(FATAL_ERROR "${table} has no line apply(bridges), after which the dye's should go")
endif()
# Copying leaves the file's date alone unless its text has changed.
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/table.txt "${patched}")
configure_file(${CMAKE_CURRENT_BINARY_DIR}/table.txt table.c COPYONLY)

capillary_add_plugin(dyeplugin dye.c ${CMAKE_CURRENT_BINARY_DIR}/table.c)
target_include_directories(dyeplugin PRIVATE ${PROJECT_SOURCE_DIR}/core)
target_compile_options(dyeplugin PRIVATE -Wno-missing-field-initializers)
