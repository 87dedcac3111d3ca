# Each file in config/presets/ is built in as text, so that the command needs no files beside it.
file(GLOB presets CONFIGURE_DEPENDS config/presets/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${presets})
foreach(preset IN LISTS presets)
  get_filename_component(name "${preset}" NAME_WE)
  file(READ "${preset}" text)
  string(APPEND entries "{\"${name}\", R\"toml(${text})toml\"},\n")
endforeach()
configure_file(config/presets.cpp.in presets.cpp @ONLY)

# So is the header that plug-ins are compiled against.
set(plugin_header plugins/include/strata/plugin.hpp)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${plugin_header})
file(READ ${plugin_header} header)
configure_file(plugins/header_text.cpp.in header_text.cpp @ONLY)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
strata_library(${sources}
  "${CMAKE_CURRENT_BINARY_DIR}/presets.cpp" "${CMAKE_CURRENT_BINARY_DIR}/header_text.cpp")
strata_policy_table(strata_system FOLDER disk/schedulers HEADER strata/system/disk/scheduler.hpp
                    TYPE disk::SchedulerPolicy SPACE disk SUFFIX scheduler FUNCTION disk_schedulers)
# Odeint's stiff method needs uBLAS, which before Boost 1.75 does not compile as C++20.
set_source_files_properties(continuous/integrator.cpp PROPERTIES COMPILE_OPTIONS -std=c++17)
target_link_libraries(strata_system PUBLIC strata_cpu strata_frontend strata_queueing
                      PRIVATE tomlplusplus::tomlplusplus ${CMAKE_DL_LIBS}
                              $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
