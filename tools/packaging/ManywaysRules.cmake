# The rules of api/defs.bzl, for CMake. The package's ManywaysConfig.cmake declares the libraries, and includes this.

# A simulator's library has a `new` too, and the linker keeps the first that it meets. Options come before all libraries.
target_link_options(Manyways::foreign INTERFACE "LINKER:--undefined=_Znwm" "$<TARGET_FILE:Manyways::foreign>")

# A library of Protobuf messages. Files are imported and included by their path from the project's root.
function(manyways_proto_library name)
  _manyways_parse("" "SRCS;DEPS" ${ARGN})
  find_program(MANYWAYS_PROTOC protoc REQUIRED)
  get_target_property(includes Manyways::api INTERFACE_INCLUDE_DIRECTORIES)
  get_property(scripts GLOBAL PROPERTY MANYWAYS_SCRIPTS)
  set(generated "${PROJECT_BINARY_DIR}/generated")
  file(MAKE_DIRECTORY "${generated}")
  add_library(${name} STATIC)
  foreach(source IN LISTS arg_SRCS)
    cmake_path(ABSOLUTE_PATH source NORMALIZE)
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY "${PROJECT_SOURCE_DIR}" OUTPUT_VARIABLE stem)
    cmake_path(REMOVE_EXTENSION stem LAST_ONLY)
    add_custom_command(
      OUTPUT "${generated}/${stem}.pb.cc" "${generated}/${stem}.pb.h"
      COMMAND "${scripts}/protoc_with_codecs.py" "${MANYWAYS_PROTOC}" "-I${PROJECT_SOURCE_DIR}" "-I${includes}"
              "--cpp_out=${generated}" "${source}"
      DEPENDS "${source}" ${arg_DEPS}
      VERBATIM)
    target_sources(${name} PRIVATE "${generated}/${stem}.pb.cc")
  endforeach()
  target_include_directories(${name} PUBLIC "${generated}")
  target_link_libraries(${name} PUBLIC ${arg_DEPS} Manyways::api)
endfunction()

# Code that uses the API, for several protocols to share.
function(manyways_library name)
  _manyways_parse("" "SRCS;DEPS" ${ARGN})
  _manyways_compile(${name} STATIC)
endfunction()

# A library that defines a manyways::NetworkModel. List it in a protocol's NETWORK_MODELS, or a test's DEPS.
function(manyways_network_model name)
  _manyways_parse("" "SRCS;DEPS" ${ARGN})
  _manyways_compile(${name} OBJECT)
endfunction()

# A C or C++ library that a ForeignNode calls. DEPS are hosted with it: targets, files, or names such as "enet".
function(manyways_foreign_library name)
  cmake_parse_arguments(arg "" "" "SRCS;DEPS;UNHOSTED_DEPS" ${ARGN})
  if(arg_UNPARSED_ARGUMENTS OR NOT (arg_SRCS OR arg_DEPS))
    message(FATAL_ERROR "${name}: give SRCS or DEPS, and no other keyword than UNHOSTED_DEPS")
  endif()
  set(parts ${arg_DEPS})
  if(arg_SRCS)
    add_library(${name}_plain STATIC ${arg_SRCS})
    target_include_directories(${name}_plain PUBLIC "${PROJECT_SOURCE_DIR}")
    target_link_libraries(${name}_plain PUBLIC ${arg_DEPS} ${arg_UNHOSTED_DEPS})
    set(parts ${name}_plain)
  endif()
  set(inputs "")
  set(built "")
  _manyways_linker_inputs(${parts})

  get_property(scripts GLOBAL PROPERTY MANYWAYS_SCRIPTS)
  set(stem "${CMAKE_CURRENT_BINARY_DIR}/${name}")
  add_custom_command(
    OUTPUT "${stem}_hosted.o" "${stem}_table.cc"
    COMMAND "${scripts}/host_library.sh" ${name} "${stem}_hosted.o" "${stem}_table.cc" ${inputs}
    DEPENDS ${built}
    VERBATIM)
  # Nothing refers to the table, so it must not come from an archive. The linker takes only shared libraries from `parts`.
  add_library(${name}_table OBJECT "${stem}_table.cc")
  target_link_libraries(${name}_table PRIVATE Manyways::api)
  add_library(${name} INTERFACE)
  add_dependencies(${name} ${name}_table)
  target_link_libraries(
    ${name} INTERFACE "$<TARGET_OBJECTS:${name}_table>" "${stem}_hosted.o" ${parts} ${arg_UNHOSTED_DEPS} Manyways::foreign)
endfunction()

# Compiles a protocol once, as NAME_protocol, and links it as NAME_sim, _dist, _net, _net_uv and _replay.
function(manyways_protocol name)
  _manyways_parse("SCENARIO" "SRCS;DEPS;NETWORK_MODELS" ${ARGN})
  _manyways_compile(${name}_protocol OBJECT)
  get_property(scripts GLOBAL PROPERTY MANYWAYS_SCRIPTS)

  set(id "${CMAKE_CURRENT_BINARY_DIR}/${name}_build_id.o")
  set(code "$<TARGET_OBJECTS:${name}_protocol>")
  foreach(dep IN LISTS arg_DEPS)
    if(TARGET ${dep})
      list(APPEND code "$<$<STREQUAL:$<TARGET_PROPERTY:${dep},TYPE>,STATIC_LIBRARY>:$<TARGET_FILE:${dep}>>")
    endif()
  endforeach()
  add_custom_command(
    OUTPUT "${id}"
    COMMAND "${scripts}/identify_build.sh" "${id}" ${code}
    DEPENDS ${name}_protocol ${code}
    COMMAND_EXPAND_LISTS VERBATIM)
  add_custom_target(${name}_build_id DEPENDS "${id}")
  set_property(TARGET ${name}_protocol PROPERTY MANYWAYS_BUILD_ID "${id}")

  set(scenario "")
  if(arg_SCENARIO)
    set(scenario ${name}_scenario)
    cmake_path(ABSOLUTE_PATH arg_SCENARIO OUTPUT_VARIABLE file)
    add_custom_command(
      OUTPUT ${scenario}.cc
      COMMAND "${scripts}/embed_scenario.sh" "${file}" "${arg_SCENARIO}" ${scenario}.cc
      DEPENDS "${file}"
      VERBATIM)
    add_library(${scenario} OBJECT ${scenario}.cc)
    target_link_libraries(${scenario} PRIVATE Manyways::api)
  endif()

  foreach(runtime sim dist net net_uv replay)
    _manyways_link(${name}_${runtime} ${name} ${runtime} "" ${scenario})
  endforeach()
  foreach(simulator sim dist)
    target_link_libraries(${name}_${simulator} PRIVATE ${arg_NETWORK_MODELS})
  endforeach()
endfunction()

# A GoogleTest program that may use the harness in runtime_sim/simulation.h.
function(manyways_test name)
  _manyways_parse("PROTOCOL" "SRCS;DEPS" ${ARGN})
  add_executable(${name} ${arg_SRCS})
  if(arg_PROTOCOL)
    target_link_libraries(${name} PRIVATE ${arg_PROTOCOL}_protocol)
  endif()
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE ${arg_DEPS} Manyways::test)
  add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
endfunction()

# A program with a main() of its own, which runs a protocol on sockets through runtime_net/service.h.
function(manyways_host name)
  _manyways_parse("PROTOCOL;DRIVER" "SRCS;DEPS" ${ARGN})
  if(NOT arg_PROTOCOL OR NOT "${arg_DRIVER}" MATCHES "^(asio|uv|)$")
    message(FATAL_ERROR "${name}: give a PROTOCOL; the DRIVER is asio or uv")
  endif()
  set(runtime net)
  if("${arg_DRIVER}" STREQUAL "uv")
    set(runtime net_uv)
  endif()
  _manyways_link(${name} ${arg_PROTOCOL} ${runtime} "${arg_SRCS}" ${arg_DEPS})
endfunction()

macro(_manyways_parse values lists)
  cmake_parse_arguments(arg "" "${values}" "${lists}" ${ARGN})
  if(arg_UNPARSED_ARGUMENTS OR NOT arg_SRCS)
    message(FATAL_ERROR "${name}: give SRCS, and only the keywords ${values} ${lists}")
  endif()
endmacro()

macro(_manyways_compile target kind)
  add_library(${target} ${kind} ${arg_SRCS})
  target_include_directories(${target} PUBLIC "${PROJECT_SOURCE_DIR}")
  target_link_libraries(${target} PUBLIC ${arg_DEPS} Manyways::api)
endmacro()

function(_manyways_link program protocol runtime sources)
  get_target_property(id ${protocol}_protocol MANYWAYS_BUILD_ID)
  add_executable(${program} ${sources} "${id}")
  add_dependencies(${program} ${protocol}_build_id)
  target_link_libraries(${program} PRIVATE ${protocol}_protocol ${ARGN} Manyways::${runtime})
endfunction()

# Appends to `inputs` the files and flags that these libraries and theirs bring, and to `built` the targets with files.
function(_manyways_linker_inputs)
  foreach(library IN LISTS ARGN)
    string(REGEX REPLACE "^\\$<LINK_ONLY:(.*)>$" "\\1" library "${library}")
    if(library IN_LIST arg_UNHOSTED_DEPS OR library IN_LIST built)
      continue()
    elseif(TARGET ${library})
      get_target_property(type ${library} TYPE)
      if(NOT type STREQUAL "INTERFACE_LIBRARY")
        list(APPEND inputs "$<TARGET_FILE:${library}>")
        list(APPEND built ${library})
      endif()
      get_property(needed TARGET ${library} PROPERTY INTERFACE_LINK_LIBRARIES)
      _manyways_linker_inputs(${needed})
    elseif(library MATCHES "^[-/]")
      list(APPEND inputs "${library}")
    else()
      list(APPEND inputs "-l${library}")
    endif()
  endforeach()
  list(REMOVE_DUPLICATES inputs)
  set(inputs "${inputs}" PARENT_SCOPE)
  set(built "${built}" PARENT_SCOPE)
endfunction()
