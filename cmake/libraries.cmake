find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# Makes the library sotto_<name> from every C file below the calling folder.
#   USES      other Sotto libraries, by folder
#   PACKAGES  pkg-config names
#   EXCEPT    files to leave out
function(sotto_library name)
  cmake_parse_arguments(ARG "" "" "USES;PACKAGES;EXCEPT" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
  if(ARG_EXCEPT)
    list(REMOVE_ITEM sources ${ARG_EXCEPT})
  endif()
  add_library(sotto_${name} STATIC ${sources})
  target_include_directories(sotto_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  list(TRANSFORM ARG_USES PREPEND sotto_)
  target_link_libraries(sotto_${name} PUBLIC ${ARG_USES})
  foreach(package ${ARG_PACKAGES})
    pkg_check_modules(${package} REQUIRED IMPORTED_TARGET GLOBAL ${package})
    # SDL asks for this, and the C library takes it as a request for POSIX.
    set(options ${${package}_CFLAGS_OTHER})
    list(REMOVE_ITEM options -D_REENTRANT -pthread)
    set_property(TARGET PkgConfig::${package} PROPERTY INTERFACE_COMPILE_OPTIONS ${options})
    target_link_libraries(sotto_${name} PUBLIC PkgConfig::${package})
  endforeach()
  set_property(GLOBAL APPEND PROPERTY SOTTO_LIBRARIES sotto_${name})
endfunction()
