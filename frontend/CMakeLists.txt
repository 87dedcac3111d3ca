strata_library(
  program.cpp replay.cpp seeking_replay.cpp shared_stream.cpp
  elf/executable.cpp elf/symbols.cpp
  listing/assembler.cpp listing/line.cpp listing/listing.cpp listing/mnemonics.cpp
  listing/symbol_table.cpp
  native/aarch64.cpp native/block_table.cpp native/capstone.cpp native/native_decoder.cpp
  native/recorded_child.cpp native/recording.cpp native/spawn.cpp native/x86.cpp
  riscv/address_space.cpp riscv/compressed.cpp riscv/decoder.cpp riscv/disassembler.cpp
  riscv/encodings.cpp riscv/execution.cpp riscv/file_calls.cpp riscv/guest_memory.cpp riscv/hart.cpp
  riscv/process.cpp riscv/quick_steps.cpp riscv/registers.cpp riscv/sandbox.cpp riscv/soft_float.cpp
  riscv/translator.cpp synthetic/instruction_mix.cpp synthetic/patterns.cpp)
# These give the guest's system calls the names that the C library has for the host's.
set_source_files_properties(riscv/address_space.cpp riscv/file_calls.cpp riscv/process.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  find_path(XBYAK_HEADERS xbyak/xbyak.h REQUIRED)
  target_include_directories(strata_frontend SYSTEM PRIVATE "${XBYAK_HEADERS}")
  target_sources(strata_frontend PRIVATE riscv/x86_steps.cpp)
endif()
find_path(CAPSTONE_HEADERS capstone/capstone.h REQUIRED)
find_library(DW_LIBRARY dw REQUIRED)
find_library(ELF_LIBRARY elf REQUIRED)
target_include_directories(strata_frontend SYSTEM PRIVATE "${CAPSTONE_HEADERS}")
target_link_libraries(strata_frontend PUBLIC strata_traces
                      PRIVATE Threads::Threads ${CMAKE_DL_LIBS} "${DW_LIBRARY}" "${ELF_LIBRARY}")
add_subdirectory(native/recorder)
