#include <strata/frontend/riscv/address_space.hpp>

#include <elf.h>

#include <algorithm>

namespace strata::riscv {
namespace {

enum Number : std::uint64_t {
    brk = 214,
    munmap,
    mremap,
    mmap = 222,
    mprotect = 226,
    madvise = 233
};

constexpr Address page = GuestMemory::page;
constexpr Address stack_end = GuestMemory::size - page;
/// An unmapped gap below the stack turns a stack overflow into a fault.
constexpr Address mappings_end = stack_end - 8 * AddressSpace::stack_size;
constexpr std::uint8_t read_write = GuestMemory::readable | GuestMemory::writable;

std::uint64_t length_of(std::uint64_t bytes) {
    Syscall::require(bytes > 0, EINVAL);
    return GuestMemory::round_up(std::min(bytes, GuestMemory::size));
}

} // namespace

AddressSpace::AddressSpace(const Executable& executable, GuestMemory& memory)
    : memory_(memory), bias_(executable.is_relocatable() ? 0x10000 : 0) {
    if (executable.needs_loader()) {
        throw Error("is dynamically linked; build it with riscv64-linux-gnu-gcc -static");
    }
    bool fits = memory.map(stack_end - stack_size, stack_size, read_write);
    for (const Executable::Segment& segment : executable.segments()) {
        const Address address = segment.address + bias_;
        if (address < page || address > mappings_end || segment.size > mappings_end - address) {
            throw Error("a segment lies beyond the first 4G of addresses, or in the first page; "
                        "link the program at the usual address");
        }
        const unsigned permissions = GuestMemory::readable |
                                     (segment.writable ? GuestMemory::writable : 0) |
                                     (segment.executable ? GuestMemory::executable : 0);
        // Two segments may share a page, which then has the permissions of both.
        for (Address at = address & -page; fits && at < address + segment.size; at += page) {
            const auto both =
                static_cast<std::uint8_t>(permissions | memory.permissions()[at / page]);
            fits = memory.protect(at, page, both) || memory.map(at, page, both);
        }
        if (!fits) {
            throw Error("does not fit in its memory beside a stack of 8M; raise --memory");
        }
        std::copy(segment.content.begin(), segment.content.end(), memory.base() + address);
        heap_start_ = break_ = std::max(break_, GuestMemory::round_up(address + segment.size));
    }
}

void AddressSpace::start(const Executable& executable, const std::vector<std::string>& arguments,
                         Random& random, Registers& registers) {
    Address top = stack_end;
    const auto push = [&](const void* bytes, std::size_t length) {
        if (stack_end - top + length > stack_size / 2) {
            throw Error("the arguments are longer than 4M; pass them in a file");
        }
        std::memcpy(memory_.base() + (top -= length), bytes, length);
        return top;
    };
    std::vector<std::uint64_t> words{arguments.size()};
    words.reserve(arguments.size() + 32);
    for (const std::string& argument : arguments) {
        words.push_back(push(argument.c_str(), argument.size() + 1));
    }
    const std::array entropy{random.bits(), random.bits()};
    std::uint64_t extensions = 0;
    for (const char letter : std::string_view("imafdc")) {
        extensions |= 1U << (letter - 'a');
    }
    // clang-format off
    words.insert(words.end(), {0, 0,
        AT_PHDR, executable.headers_address() + bias_, AT_PHENT, sizeof(Elf64_Phdr),
        AT_PHNUM, executable.header_count(), AT_PAGESZ, page, AT_ENTRY, executable.entry() + bias_,
        AT_HWCAP, extensions, AT_CLKTCK, 100, AT_SECURE, 0,
        AT_RANDOM, push(entropy.data(), sizeof entropy), AT_NULL, 0});
    // The stack pointer starts on a page boundary, so that the length of the program's name does
    // not move its stack frames.
    words.resize(words.size() + (top - 8 * words.size()) % page / 8);
    top -= top % 8;
    registers.file[stack_pointer] = push(words.data(), 8 * words.size());
    registers.pc = executable.entry() + bias_;
}

bool AddressSpace::try_map(Address start, std::uint64_t length, std::uint8_t permissions) {
    const bool mapped = GuestMemory::is_range(start, length) && memory_.map(start, length, permissions);
    hit_cap_ |= !mapped;
    return mapped;
}

Address AddressSpace::move_break(Address wanted) {
    const Address end = GuestMemory::round_up(break_);
    const Address wanted_end = GuestMemory::round_up(wanted);
    if (wanted < heap_start_ || wanted > mappings_end) {
        return break_;
    }
    if (wanted_end <= end) {
        memory_.unmap(wanted_end, end - wanted_end);
    } else if (!memory_.is_free(end, wanted_end - end) ||
               !try_map(end, wanted_end - end, read_write)) {
        return break_;
    }
    return break_ = wanted;
}

Address AddressSpace::map_anywhere(std::uint64_t length, std::uint8_t permissions) {
    const Address start = memory_.find_free(length, mappings_end);
    Syscall::require(try_map(start, length, permissions), ENOMEM);
    return start;
}

/// Serves `mmap`. A file's content is copied in, so a file cannot be mapped both shared and
/// writable.
Address AddressSpace::map(const Syscall& call, FileCalls& files) {
    constexpr std::uint64_t shared = 1, fixed = 0x10, anonymous = 0x20;
    const std::uint64_t length = length_of(call[1]);
    const auto permissions = static_cast<std::uint8_t>(call[2] & 7);
    const bool of_file = (call[3] & anonymous) == 0;
    Syscall::require(!of_file || (call[3] & shared) == 0 || (permissions & GuestMemory::writable) == 0,
                  ENODEV);
    const Address start = (call[3] & fixed) != 0 ? call[0] : map_anywhere(length, permissions);
    Syscall::require((call[3] & fixed) == 0 || try_map(start, length, permissions), ENOMEM);
    try {
        if (of_file) {
            files.read_at(call.integer(4), {memory_.base() + start, length}, call[5]);
        }
    } catch (const SyscallError&) {
        memory_.unmap(start, length);
        throw;
    }
    return start;
}

Address AddressSpace::remap(const Syscall& call) {
    constexpr std::uint64_t may_move = 1;
    const Address start = call[0];
    const std::uint64_t before = length_of(call[1]);
    const std::uint64_t after = length_of(call[2]);
    Syscall::require(GuestMemory::is_range(start, before) && call[3] <= may_move, EINVAL);
    const auto content = call.bytes(start, before, GuestMemory::readable);
    if (after <= before) {
        memory_.unmap(start + after, before - after);
        return start;
    }
    Syscall::require(call[3] == may_move, ENOMEM);
    const Address moved = map_anywhere(after, memory_.permissions()[start / page]);
    std::copy(content.begin(), content.end(), memory_.base() + moved);
    memory_.unmap(start, before);
    return moved;
}

std::optional<std::uint64_t> AddressSpace::serve(const Syscall& call, FileCalls& files) {
    constexpr std::uint64_t not_needed = 4;
    const auto length = [&] {
        Syscall::require(GuestMemory::is_range(call[0], length_of(call[1])), EINVAL);
        return length_of(call[1]);
    };
    switch (call.number) {
    case brk:
        return move_break(call[0]);
    case mmap:
        return map(call, files);
    case mremap:
        return remap(call);
    case munmap:
        memory_.unmap(call[0], length());
        return 0;
    case mprotect:
        Syscall::require(memory_.protect(call[0], length(), static_cast<std::uint8_t>(call[2] & 7)),
                      ENOMEM);
        return 0;
    case madvise:
        if (call[2] == not_needed) {
            std::ranges::fill(call.bytes(call[0], length(), GuestMemory::writable), 0);
        }
        return 0;
    default:
        return std::nullopt;
    }
}

} // namespace strata::riscv
