# SPDX-License-Identifier: MIT
# Finds the source of the host's release, since an installed LAMMPS lacks the headers that a plugin
# needs. It is the one given, or the one that the host was built from, or else it is fetched by
# its tag. Sets lammps_src, the folder with the headers, and source_version.

set(CAPILLARY_LAMMPS_GIT "" CACHE STRING
    "The repository with LAMMPS's tags; empty: as in the environment, else LAMMPS's own")
set(CAPILLARY_CACHE "" CACHE PATH
    "Where fetched sources are kept; empty: as in the environment, else in the build folder")

# The CMake variable NAME, or else the environment's, or else the default.
function(setting_or_default name default result)
  foreach(value IN ITEMS "${${name}}" "$ENV{${name}}" "${default}")
    if(NOT value STREQUAL "")
      set(${result} "${value}" PARENT_SCOPE)
      return()
    endif()
  endforeach()
endfunction()

# "4 Feb 2025" gives 2025.2.4, which CMake can compare.
function(comparable_date date result)
  set(months none Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec)
  string(REGEX MATCH "^([0-9]+) (...)[a-z]* ([0-9]+)" date "${date}")
  list(FIND months ${CMAKE_MATCH_2} month)
  set(${result} ${CMAKE_MATCH_3}.${month}.${CMAKE_MATCH_1} PARENT_SCOPE)
endfunction()

# The tags that the host's release may have. Feature releases are tagged patch_*, and stable ones
# stable_* and mostly both. Updates of a release, which can change its classes, have their own.
function(tags_of_host result)
  set(by_hand "Give the source tree that it was built from, with -DLAMMPS_SOURCE_DIR=/path/to/lammps.")
  if(NOT DEFINED host_version)
    message(FATAL_ERROR "The version of this LAMMPS is unknown, so its source cannot be fetched. "
      "${by_hand}")
  endif()
  comparable_date("${host_version}" date)
  if(date VERSION_LESS 2025.2.4)
    message(FATAL_ERROR "This LAMMPS is version ${host_version}, and the plugin needs 4 Feb 2025 "
      "or later. Install a newer one.")
  endif()
  string(REPLACE " " "" name "${host_version}")
  if(host_update MATCHES "^Update ([0-9]+)$")
    string(APPEND name _update${CMAKE_MATCH_1})
    set(${result} stable_${name} patch_${name} PARENT_SCOPE)
  elseif(NOT host_update)
    set(${result} patch_${name} stable_${name} PARENT_SCOPE)
  else()
    message(FATAL_ERROR "This LAMMPS is version ${host_release}, which lies between two releases, "
      "so no tag has its source. ${by_hand}")
  endif()
endfunction()

# The lines that are indented keep their shape in CMake's message.
function(refuse_fetching repository tags reason)
  list(GET tags 0 tag)
  list(GET tags 1 other_tag)
  string(STRIP "${reason}" reason)
  string(REGEX REPLACE "\n+" "\n  " reason "${reason}")
  message(FATAL_ERROR "The source of LAMMPS ${host_release} could not be fetched from "
    "${repository}:\n  ${reason}\n"
    "Download the tag ${tag} (or, if there is none, ${other_tag}), on any machine:\n"
    "  https://github.com/lammps/lammps/archive/refs/tags/${tag}.tar.gz\n"
    "Unpack it, do not build it, and repeat your command with:\n"
    "  -DLAMMPS_SOURCE_DIR=/path/to/lammps-${tag}\n"
    "Or set CAPILLARY_LAMMPS_GIT to a repository that has the tag.")
endfunction()

# For clone_release, whose `repository` and `tags` it reports. Sets git_output.
function(git_or_refuse seconds)
  # A repository that asks for a password must fail, and not wait behind CMake's output.
  execute_process(COMMAND ${CMAKE_COMMAND} -E env GIT_TERMINAL_PROMPT=0 ${GIT_EXECUTABLE} ${ARGN}
                  TIMEOUT ${seconds} INPUT_FILE /dev/null
                  RESULT_VARIABLE status OUTPUT_VARIABLE output ERROR_VARIABLE errors)
  if(status MATCHES "timeout")
    refuse_fetching("${repository}" "${tags}" "git did not finish in ${seconds} s.")
  elseif(status)
    refuse_fetching("${repository}" "${tags}" "${errors}")
  endif()
  set(git_output "${output}" PARENT_SCOPE)
endfunction()

# Puts the first of the tags that the repository has into `folder`, which gets its name only when
# it is whole and checked. Only the folders with headers are kept.
function(clone_release tags folder)
  setting_or_default(CAPILLARY_LAMMPS_GIT https://github.com/lammps/lammps.git repository)
  find_package(Git QUIET)
  if(NOT GIT_FOUND)
    refuse_fetching("${repository}" "${tags}" "git is not installed.")
  endif()
  message(STATUS "Fetching the source of LAMMPS ${host_release} from ${repository}, once")
  git_or_refuse(60 ls-remote --tags -- ${repository} ${tags})
  if(NOT git_output MATCHES "refs/tags/([A-Za-z0-9_]+)\n")
    refuse_fetching("${repository}" "${tags}" "It has no tag of this release.")
  endif()
  set(tag ${CMAKE_MATCH_1})

  set(partial ${folder}.partial)
  file(REMOVE_RECURSE ${partial} ${folder})
  git_or_refuse(3600 clone --quiet --depth 1 --no-checkout --branch ${tag} -- ${repository} ${partial})
  git_or_refuse(60 -C ${partial} ls-tree --name-only HEAD LICENSE src third_party)
  string(REGEX MATCHALL "[^\n]+" parts "${git_output}")
  git_or_refuse(600 -C ${partial} checkout --quiet HEAD -- ${parts})
  file(REMOVE_RECURSE ${partial}/.git)

  set(release "no LAMMPS")
  if(EXISTS ${partial}/src/version.h AND EXISTS ${partial}/src/lammpsplugin.h)
    read_lammps_version(${partial}/src version update)
    name_lammps_release("${version}" "${update}" release)
  endif()
  if(NOT release STREQUAL host_release)
    file(REMOVE_RECURSE ${partial})
    refuse_fetching("${repository}" "${tags}" "Its tag ${tag} holds ${release}.")
  endif()
  file(RENAME ${partial} ${folder})
endfunction()

function(fetch_host_source result)
  tags_of_host(tags)
  setting_or_default(CAPILLARY_CACHE ${PROJECT_BINARY_DIR} cache)
  string(REGEX REPLACE "^[a-z]+_([^;]*).*" "\\1" name "${tags}")
  get_filename_component(folder ${cache}/lammps-sources/${name} ABSOLUTE)
  if(NOT EXISTS ${folder}/src/lammpsplugin.h)
    file(LOCK ${folder}.lock GUARD FUNCTION) # several builds may share the cache
    if(NOT EXISTS ${folder}/src/lammpsplugin.h)
      clone_release("${tags}" ${folder})
    endif()
  endif()
  set(${result} ${folder} PARENT_SCOPE)
endfunction()

# What is found here stays out of CMake's cache, so that the source follows an updated LAMMPS.
if(LAMMPS_SOURCE_DIR)
  set(source_tree ${LAMMPS_SOURCE_DIR})
elseif(host_source)
  set(source_tree ${host_source})
else()
  fetch_host_source(source_tree)
endif()

# LAMMPS's own plugins take the src folder as LAMMPS_SOURCE_DIR, so accept that too.
if(EXISTS ${source_tree}/src/version.h)
  set(lammps_src ${source_tree}/src)
else()
  set(lammps_src ${source_tree})
endif()
if(NOT EXISTS ${lammps_src}/lammpsplugin.h OR NOT EXISTS ${lammps_src}/version.h)
  message(FATAL_ERROR "LAMMPS_SOURCE_DIR is ${source_tree}, which has no "
    "src/lammpsplugin.h. An installed LAMMPS lacks the headers that a plugin needs: give the "
    "source tree of the same release, which must be 4 Feb 2025 or later.")
endif()

read_lammps_version(${lammps_src} source_version source_update)
name_lammps_release("${source_version}" "${source_update}" source_release)
if(DEFINED host_version AND NOT host_version STREQUAL source_version)
  message(FATAL_ERROR "The LAMMPS to build for is version ${host_release}, but LAMMPS_SOURCE_DIR "
    "holds ${source_release}. A plugin works only in the version that it was compiled against: "
    "set LAMMPS_SOURCE_DIR to the source of ${host_release}, or leave it empty to have that fetched.")
elseif(DEFINED host_version AND NOT host_release STREQUAL source_release)
  # Most updates leave the classes alone, so this may well work.
  message(WARNING "The LAMMPS to build for is version ${host_release}, but LAMMPS_SOURCE_DIR "
    "holds ${source_release}. If a class differs between the two, the plugin will load and then "
    "fail or give wrong results: set LAMMPS_SOURCE_DIR to the source of ${host_release}.")
endif()
