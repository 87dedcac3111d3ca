# What `cmake --install` delivers: the command with its data, and the library.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(data "${CMAKE_INSTALL_DATADIR}/strata")
install(TARGETS strata)
if(TARGET strata_recorder)
  # The command looks for it from its own place, so this folder is not the user's to choose.
  install(TARGETS strata_recorder DESTINATION "${CMAKE_INSTALL_BINDIR}/../libexec/strata")
endif()
install(DIRECTORY examples DESTINATION "${data}" USE_SOURCE_PERMISSIONS)
install(DIRECTORY traces/samples DESTINATION "${data}/traces")
install(DIRECTORY system/config/presets DESTINATION "${data}")
install(DIRECTORY labs/bundled/ DESTINATION "${data}/labs")
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DOCDIR}")
install(FILES README.md LICENSE DESTINATION "${CMAKE_INSTALL_DOCDIR}")
install(FILES "${PROJECT_BINARY_DIR}/strata.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES tools/completion.bash RENAME strata
        DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")

# An installed header is promised to users. So only these are, with what they include.
set(headers
    kernel/analysis/experiment.hpp kernel/analysis/tally.hpp kernel/entity.hpp
    kernel/process/container.hpp kernel/process/process.hpp kernel/process/resource.hpp
    kernel/process/store.hpp kernel/quantity.hpp kernel/simulation.hpp
    kernel/variates/distribution.hpp memory/cache/cache.hpp traces/trace.hpp
    experiments/experiment.hpp experiments/results/saved_result.hpp
    ${moved_headers})
set(installed "")
while(headers)
  list(POP_FRONT headers header)
  if(NOT header IN_LIST installed)
    list(APPEND installed ${header})
    get_filename_component(folder ${header} DIRECTORY)
    install(FILES ${header} DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/strata/${folder}"
            COMPONENT headers)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
    file(STRINGS ${header} included REGEX "^#include <strata/")
    list(TRANSFORM included REPLACE "^#include <strata/(.*)>.*" "\\1")
    list(APPEND headers ${included})
  endif()
endwhile()
install(DIRECTORY "${forwarding_headers}/strata" DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}"
        COMPONENT headers)
install(FILES system/plugins/include/strata/plugin.hpp
        DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/strata"
        COMPONENT headers)

set(package "${CMAKE_INSTALL_LIBDIR}/cmake/strata")
list(TRANSFORM library_folders PREPEND strata_ OUTPUT_VARIABLE libraries)
# strata::system was released with the functions of simulate.hpp, which now lie above it.
target_link_libraries(strata_system INTERFACE $<INSTALL_INTERFACE:strata::experiments>)
install(TARGETS strata_all ${libraries} EXPORT strata
        INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT strata FILE strata-targets.cmake NAMESPACE strata:: DESTINATION "${package}")
write_basic_package_version_file(strata-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/strata-config.cmake "${PROJECT_BINARY_DIR}/strata-config-version.cmake"
        DESTINATION "${package}")
