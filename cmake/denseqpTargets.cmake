# The targets, for find_package and for add_subdirectory alike:
#   denseqp::denseqp    the library, with the headers and the Fortran module denseqp
#   denseqp::static     the same, always with the static library
#   denseqp::nag        the library, with nag.h and the module nag_library
#   denseqp::nag_ilp64  the same, for Fortran that is compiled with 64-bit integers
#   denseqp::sol        the library, with LSSOL and QPOPT
# The functions below read the arguments of the last one, which are the_LIB and so on.

# A .mod file suits only the compiler that made it, so nag_library is compiled for this project. Its
# integers get the library's kind, so that a caller with the other width is refused.
function(_denseqp_compile_nag_library target digits)
  if(NOT CMAKE_Fortran_COMPILER_LOADED)
    return()
  endif()
  set(folder "${CMAKE_BINARY_DIR}/denseqp-modules/${digits}")
  file(READ "${the_INCLUDE}/denseqp-nag/nag_library.f90" text)
  string(REGEX REPLACE "\n( +)(integer|logical)(,| ::)" "\n\\1\\2(selected_int_kind(${digits}))\\3" text "${text}")
  string(MD5 digest "${text}${CMAKE_Fortran_COMPILER}${CMAKE_Fortran_COMPILER_VERSION}")
  # A module that is written anew would have everything that uses it recompiled.
  if(NOT EXISTS "${folder}/${digest}")
    file(REMOVE_RECURSE "${folder}")
    file(WRITE "${folder}/nag_library.f90" "${text}")
    set(CMAKE_Fortran_FLAGS "")
    set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
    try_compile(_denseqp_has_compiled "${folder}/build" "${folder}/nag_library.f90"
      CMAKE_FLAGS "-DCMAKE_Fortran_MODULE_DIRECTORY=${folder}" OUTPUT_VARIABLE log)
    if(NOT _denseqp_has_compiled)
      message(WARNING "denseqp cannot compile nag_library:\n${log}")
      return()
    endif()
    file(WRITE "${folder}/${digest}" "")
  endif()
  get_target_property(others ${target} INTERFACE_INCLUDE_DIRECTORIES)
  set_property(TARGET ${target} PROPERTY INTERFACE_INCLUDE_DIRECTORIES "${folder}" ${others})
endfunction()

# Sets the variables of scripts/files.sh that the system needs. Only a DLL is in the folder bin.
macro(_denseqp_files_of name lib bin version abi)
  if(WIN32)
    set(shared "${bin}/${name}.dll")
    set(linked "${lib}/lib${name}.dll.a")
    if(MSVC AND EXISTS "${lib}/${name}.lib")
      set(linked "${lib}/${name}.lib")
    endif()
    set(system_libraries ntdll ws2_32 userenv dbghelp)
  elseif(APPLE)
    set(shared "${lib}/lib${name}.${version}.dylib")
    set(recorded "@rpath/lib${name}.${abi}.dylib")
    set(system_libraries m)
  else()
    set(shared "${lib}/lib${name}.so.${version}")
    set(recorded "lib${name}.so.${abi}")
    set(system_libraries pthread m dl)
  endif()
endmacro()

function(_denseqp_import target kind name)
  add_library(${target} ${kind} IMPORTED ${the_SCOPE})
  _denseqp_files_of(${name} "${the_LIB}" "${the_BIN}" ${the_VERSION} ${the_ABI})
  if(kind STREQUAL "STATIC")
    set_target_properties(${target} PROPERTIES
      IMPORTED_LOCATION "${the_LIB}/lib${name}.a" INTERFACE_LINK_LIBRARIES "${system_libraries}")
  elseif(WIN32)
    set_target_properties(${target} PROPERTIES IMPORTED_LOCATION "${shared}" IMPORTED_IMPLIB "${linked}")
  else()
    set_target_properties(${target} PROPERTIES IMPORTED_LOCATION "${shared}" IMPORTED_SONAME "${recorded}")
  endif()
  set_property(TARGET ${target} PROPERTY INTERFACE_INCLUDE_DIRECTORIES ${ARGN} "${the_INCLUDE}")
endfunction()

# The module's procedures call the library, so a second target for that follows them.
function(_denseqp_import_with_module target kind)
  _denseqp_import(${target} ${kind} denseqp)
  _denseqp_import(${target}_alone ${kind} denseqp)
  set_property(TARGET ${target} PROPERTY INTERFACE_LINK_LIBRARIES ${the_MODULE} ${target}_alone)
endfunction()

# Defines the targets, from the folders LIB, BIN and INCLUDE. KIND is SHARED or STATIC, SCOPE may be GLOBAL,
# MODULE has the procedures of the module denseqp, and ILP64 tells whether there is that library.
function(_denseqp_define_targets)
  cmake_parse_arguments(PARSE_ARGV 0 the "" "LIB;BIN;INCLUDE;KIND;SCOPE;MODULE;ILP64;VERSION;ABI" "")
  _denseqp_import_with_module(denseqp::denseqp ${the_KIND})
  _denseqp_import_with_module(denseqp::static STATIC)

  _denseqp_import(denseqp::sol STATIC denseqp_sol)
  set_property(TARGET denseqp::sol PROPERTY INTERFACE_LINK_LIBRARIES denseqp::denseqp_alone)

  _denseqp_import(denseqp::nag ${the_KIND} denseqp "${the_INCLUDE}/denseqp-nag")
  _denseqp_compile_nag_library(denseqp::nag 9)
  if(the_ILP64)
    # An installation has a compiled module there.
    file(GLOB installed "${the_INCLUDE}/denseqp-nag-ilp64")
    _denseqp_import(denseqp::nag_ilp64 ${the_KIND} denseqp_ilp64 ${installed} "${the_INCLUDE}/denseqp-nag")
    set_property(TARGET denseqp::nag_ilp64 PROPERTY INTERFACE_COMPILE_DEFINITIONS DENSEQP_ILP64)
    _denseqp_compile_nag_library(denseqp::nag_ilp64 18)
  endif()
endfunction()
