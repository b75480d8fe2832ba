# bridge_NAME.c becomes bridge_NAME.so, for Python to load with ctypes; any other C file becomes a
# program of its name. The benchmarks use both.
file(GLOB sources CONFIGURE_DEPENDS *.c)
get_property(libraries GLOBAL PROPERTY SOTTO_LIBRARIES)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  if(name MATCHES "^bridge_")
    add_library(${name} MODULE ${source})
    set_target_properties(${name} PROPERTIES PREFIX "")
    # Python is the only caller, so there is no header.
    target_compile_options(${name} PRIVATE -Wno-missing-prototypes)
  else()
    add_executable(${name} ${source})
  endif()
  target_link_libraries(${name} PRIVATE ${libraries})
endforeach()
