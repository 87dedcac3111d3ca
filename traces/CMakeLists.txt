file(GLOB sources CONFIGURE_DEPENDS *.cpp input/*.cpp native/*.cpp parsers/*.cpp tables/*.cpp
     writers/*.cpp)
strata_library(${sources})
strata_policy_table(strata_traces FOLDER formats HEADER strata/traces/format.hpp
                    TYPE TraceFormat SPACE formats SUFFIX format FUNCTION trace_formats)

# Programs of this build link Boost's static archive, since one more shared library slows every
# start. Debian's archive is not position-independent, so all other targets link the shared library.
set(iostreams Boost::iostreams)
find_library(BOOST_IOSTREAMS_ARCHIVE libboost_iostreams.a HINTS ${Boost_LIBRARY_DIRS})
if(BOOST_IOSTREAMS_ARCHIVE)
  add_library(boost_iostreams_archive STATIC IMPORTED GLOBAL)
  set_target_properties(boost_iostreams_archive PROPERTIES
                        IMPORTED_LOCATION "${BOOST_IOSTREAMS_ARCHIVE}"
                        INTERFACE_LINK_LIBRARIES "ZLIB::ZLIB;BZip2::BZip2;LibLZMA::LibLZMA")
  set(is_program "$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>")
  set(iostreams "$<BUILD_INTERFACE:$<IF:${is_program},boost_iostreams_archive,Boost::iostreams>>"
                "$<INSTALL_INTERFACE:Boost::iostreams>")
endif()
target_link_libraries(strata_traces PUBLIC strata_kernel
                      PRIVATE ${iostreams} LibLZMA::LibLZMA zstd::libzstd_shared)
