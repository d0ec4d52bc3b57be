# SPDX-License-Identifier: MIT
# Settings for every target of this project. They are directory properties, so a project that
# embeds this one is not affected.

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

# build/capillary and build/capillaryplugin.so are part of the interface.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Without errno the compiler can vectorise sqrt. Unlike -ffast-math, this changes no result.
add_compile_options(-Wall -Wextra -fno-math-errno)
if(CAPILLARY_WERROR)
  add_compile_options(-Werror)
endif()

if(CAPILLARY_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_compile_options(${sanitizers} -fno-omit-frame-pointer)
  add_link_options(${sanitizers})
  # Programs turn the traps on themselves; the library leaves the caller's settings alone.
  add_compile_definitions(CAPILLARY_TRAP_FP)
endif()
