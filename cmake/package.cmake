# The Debian package that `cpack` writes.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Strata authors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "trace-driven computer-architecture simulator")
set(CPACK_PACKAGE_DESCRIPTION "Runs traces and programs through a cycle-level core and its caches,
and simulates queues, disks, web sites, GPSS and continuous models.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# These are loaded or started only when needed, so dpkg-shlibdeps does not see them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libcapstone4, libmuparser2v5, libseccomp2, valgrind")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "g++")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "slurm-client, cmake, libboost-iostreams-dev, libdw-dev, \
libelf-dev, libfmt-dev, liblzma-dev, libtomlplusplus-dev, libzstd-dev")
include(CPack)
