# For add_subdirectory and FetchContent. The Makefile builds the libraries, so this needs cargo and
# make; they are static unless BUILD_SHARED_LIBS is set. cmake/denseqpTargets.cmake lists the targets.
cmake_minimum_required(VERSION 3.16...3.25)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version}")
file(STRINGS Makefile abi REGEX "^export ABI")
string(REGEX MATCH "[0-9]+" abi "${abi}")
project(denseqp VERSION ${version} LANGUAGES C)

include(cmake/denseqpTargets.cmake)
find_program(DENSEQP_MAKE NAMES gmake make)
set(DENSEQP_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds denseqp")
if("${PROJECT_BINARY_DIR}${DENSEQP_CARGO_TARGET_DIR}" MATCHES " ")
  message(FATAL_ERROR "make cannot build denseqp in a folder with a blank in its path: ${PROJECT_BINARY_DIR}")
endif()
set(dist "${PROJECT_BINARY_DIR}/lib")
if(MSVC)
  message(FATAL_ERROR "On Windows, denseqp is built with MinGW. With other compilers, use find_package on an installation.")
endif()
set(environment --unset=MAKEFLAGS)
if(APPLE AND IS_DIRECTORY "${CMAKE_OSX_SYSROOT}")
  # The compiler that CMake has found may not know the system's files by itself.
  list(APPEND environment "SDKROOT=${CMAKE_OSX_SYSROOT}")
endif()
set(make "${CMAKE_COMMAND}" -E env ${environment} "${DENSEQP_MAKE}" --no-print-directory
  -C "${PROJECT_SOURCE_DIR}" "CC=${CMAKE_C_COMPILER}" "DIST=${dist}" "CARGO_TARGET_DIR=${DENSEQP_CARGO_TARGET_DIR}")

# Each library is built only if something links it.
foreach(name denseqp denseqp_ilp64)
  set(archives "${dist}/lib${name}.a")
  if(name STREQUAL "denseqp")
    list(APPEND archives "${dist}/libdenseqp_sol.a")
  endif()
  set(linked "")
  _denseqp_files_of(${name} "${dist}" "${dist}" ${version} ${abi})
  add_custom_target(${name}_build COMMAND ${make} ${archives} BYPRODUCTS ${archives} "${shared}" ${linked} VERBATIM)
endforeach()

set(denseqp_FORTRAN_SOURCE "${PROJECT_SOURCE_DIR}/include/denseqp.f90" CACHE INTERNAL "")
set(module "")
if(CMAKE_Fortran_COMPILER_LOADED)
  set(module denseqp_fortran)
  add_library(${module} STATIC EXCLUDE_FROM_ALL "${denseqp_FORTRAN_SOURCE}")
  set_target_properties(${module} PROPERTIES
    Fortran_MODULE_DIRECTORY "${PROJECT_BINARY_DIR}/modules" POSITION_INDEPENDENT_CODE ON)
  file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/modules")
  target_include_directories(${module} INTERFACE "${PROJECT_BINARY_DIR}/modules")
endif()

set(kind STATIC)
if(BUILD_SHARED_LIBS)
  set(kind SHARED)
endif()
_denseqp_define_targets(KIND ${kind} SCOPE GLOBAL ILP64 TRUE
  VERSION ${version} ABI ${abi} LIB "${dist}" BIN "${dist}"
  INCLUDE "${PROJECT_SOURCE_DIR}/include" MODULE "${module}")
foreach(component denseqp static nag sol)
  add_dependencies(denseqp::${component} denseqp_build)
endforeach()
add_dependencies(denseqp::nag_ilp64 denseqp_ilp64_build)

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  add_custom_target(libraries ALL)
  add_dependencies(libraries denseqp_build denseqp_ilp64_build)
  list(JOIN make "]] [[" quoted)
  install(CODE "execute_process(COMMAND [[${quoted}]] install \"PREFIX=\${CMAKE_INSTALL_PREFIX}\" RESULT_VARIABLE failure)
    if(failure)
      message(FATAL_ERROR \"make install has failed\")
    endif()")
endif()
