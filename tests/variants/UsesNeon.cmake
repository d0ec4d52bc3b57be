# SPDX-License-Identifier: MIT
# cmake -DOBJDUMP=... -DOBJECTS=... -P UsesNeon.cmake
# The portable kernel would pass its tests as scalar code too, so look at its instructions: every
# kernel must do most of its multiplying on vectors of two doubles.

set(multiply "\t(fmul|fmla|fmls|fn?madd|fn?msub)\t")
if(NOT OBJECTS)
  message(FATAL_ERROR "There are no kernels to look at")
endif()
foreach(object IN LISTS OBJECTS)
  execute_process(COMMAND ${OBJDUMP} --disassemble ${object} OUTPUT_VARIABLE code
                  COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "${multiply}v[0-9]+\\.2d" vector "${code}")
  string(REGEX MATCHALL "${multiply}d[0-9]+" scalar "${code}")
  list(LENGTH vector vector_count)
  list(LENGTH scalar scalar_count)
  cmake_path(GET object STEM kernel)
  message(STATUS "${kernel}: ${vector_count} NEON and ${scalar_count} scalar multiplications")
  if(NOT vector_count GREATER scalar_count)
    message(SEND_ERROR "The kernel ${kernel} is not vectorised with NEON")
  endif()
endforeach()
