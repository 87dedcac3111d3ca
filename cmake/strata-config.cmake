# For find_package(strata), which gives the target strata::strata. It is static, and links these.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(Boost COMPONENTS iostreams)
find_dependency(LibLZMA)
find_dependency(zstd)
find_dependency(fmt)
find_dependency(tomlplusplus)
include("${CMAKE_CURRENT_LIST_DIR}/strata-targets.cmake")
