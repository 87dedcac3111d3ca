#include <strata/frontend/riscv/hart.hpp>

#include <fmt/core.h>

#include <csignal>

namespace strata::riscv {
namespace {

using enum Operation;

/// The decode cache is flushed when it holds this many instructions.
constexpr std::size_t most_steps = std::size_t{1} << 18;
/// New code is translated only once in this many instructions, since each translation costs two
/// system calls.
constexpr std::uint64_t translation_period = 1 << 16;

std::uint64_t amo_result(Operation operation, std::uint64_t old, std::uint64_t given) {
    // clang-format off
    switch (operation) {
    case amoadd: return old + given;
    case amoxor: return old ^ given;
    case amoand: return old & given;
    case amoor: return old | given;
    case amomin: return compute(slt, old, given) != 0 ? old : given;
    case amomax: return compute(slt, old, given) != 0 ? given : old;
    case amominu: return std::min(old, given);
    case amomaxu: return std::max(old, given);
    default: return given;
    }
    // clang-format on
}

} // namespace

Hart::Hart(GuestMemory& memory, Environment& environment)
    : memory_(memory), environment_(environment), translator_(most_steps) {
    steps_.reserve(most_steps);
    decoded_.reserve(most_steps);
    records_.reserve(most_steps);
}

void Hart::set_breakpoints(std::set<Address> breakpoints) {
    breakpoints_ = std::move(breakpoints);
    flush_decode_cache();
}

void Hart::flush_decode_cache() {
    steps_.clear();
    decoded_.clear();
    records_.clear();
    translator_.forget();
    blocks_.clear();
    state_.jump_cache.fill(nullptr);
    next_ = unlinked_ = nullptr;
}

/// A block ends before any breakpoint, and no branch is linked to one, so threaded code never runs
/// past a breakpoint.
const Step* Hart::block_at(Address address) {
    if (const auto known = blocks_.find(address); known != blocks_.end()) {
        return known->second;
    }
    if (steps_.size() + Step::longest_block >= most_steps) {
        flush_decode_cache();
    }
    const Step* const first = steps_.data() + steps_.size();
    for (Address at = address, position = 0;; at += decoded_.back().length, ++position) {
        const std::uint8_t* bytes = memory_.bytes(at, 2, GuestMemory::executable);
        const unsigned length = bytes != nullptr && (bytes[0] & 3) == 3 ? 4 : 2;
        bytes = memory_.bytes(at, length, GuestMemory::executable);
        if (position == 0 && (bytes == nullptr || at % 2 != 0)) {
            throw Fault{SIGSEGV, "there is no code at this address"};
        }
        if (position > 0 &&
            (bytes == nullptr || position == Step::longest_block || breakpoints_.contains(at))) {
            decoded_.emplace_back();
            records_.emplace_back();
            steps_.push_back(Step::fall_through(at, static_cast<unsigned>(position)));
            break;
        }
        std::uint32_t bits = 0;
        std::memcpy(&bits, bytes, length);
        const Decoded& decoded = decoded_.emplace_back(decode(bits, at));
        records_.push_back(record_of(decoded, at));
        steps_.push_back(Step::of(decoded, at, static_cast<unsigned>(position)));
        environment_.on_decode(decoded, at);
        if (decoded.operation == jal || decoded.operation == jalr || decoded.operation == illegal) {
            break;
        }
    }
    return blocks_[address] = first;
}

inline const Step* Hart::current() {
    if (next_ != nullptr && next_->is_fall_through()) [[unlikely]] {
        unlinked_ = next_;
        next_ = next_->target;
    }
    if (next_ == nullptr) [[unlikely]] {
        next_ = block_at(state_.registers.pc);
        if (!at_breakpoint()) {
            (unlinked_ != nullptr
                 ? steps_[static_cast<std::size_t>(unlinked_ - steps_.data())].target
                 : state_.jump_target(next_->address)) = next_;
        }
    }
    return next_;
}

[[gnu::always_inline]] inline void Hart::step(Batch* batch) {
    Registers& registers = state_.registers;
    const Step* const step = current();
    const auto index = static_cast<std::size_t>(step - steps_.data());
    const Decoded& decoded = decoded_[index];
    const Instruction& record = records_[index];
    const Operation operation = decoded.operation;
    const Address data = registers.file[decoded.rs1] + decoded.immediate;
    Address next = registers.pc + decoded.length;
    const bool taken = execute(decoded, data, next);
    if (batch != nullptr) {
        Instruction& out = *batch->free_instructions() = record;
        if (taken) {
            out.taken = true;
            out.target = next;
        }
        if (record.operands() > 0) {
            const std::uint32_t size =
                is_atomic(operation) ? (decoded.is_double() ? 8 : 4) : bytes_of(operation);
            batch->free_references()[0] = {data, size, ReferenceKind::read};
            batch->free_references()[record.loads] = {data, size, ReferenceKind::write};
        }
        batch->grow(1, record.operands());
    }
    registers.pc = next;
    ++registers.retired;
    next_ = step + 1;
    if (operation == jalr) {
        const Step* jump_target = state_.jump_target(next);
        next_ = jump_target != nullptr && jump_target->address == next ? jump_target : nullptr;
        unlinked_ = nullptr;
    } else if (taken) {
        next_ = step->target;
        unlinked_ = step;
    } else if (operation == fence_i || (operation == ecall && memory_.take_code_change())) {
        flush_decode_cache();
    }
}

/// An exception or a `longjmp` also leaves a frame, by returning to some other place or by
/// unwinding the stack above it.
bool Hart::Frame::has_exited(const Instruction& last, const Registers& registers) {
    calls += last.is_call() ? 1 : last.branch == BranchKind::function_return ? -1 : 0;
    return calls < 0 || registers.pc == return_to || registers.file[stack_pointer] > top;
}

bool Hart::record(Batch& batch, std::size_t most, Frame& frame) {
    const Registers& registers = state_.registers;
    for (std::size_t count = batch.size(); count < most && !ended_; ++count) {
        step(&batch);
        if (registers.file[stack_pointer] >= frame.top &&
            frame.has_exited(batch.records().instructions.back(), registers)) {
            return false;
        }
    }
    return true;
}

void Hart::fast_forward(std::uint64_t count) {
    Registers& registers = state_.registers;
    const std::uint64_t start = registers.retired;
    const auto left = [&] { return count - (registers.retired - start); };
    while (left() > 0 && !ended_ && !at_breakpoint()) {
        if (registers.retired - translated_at_ >= translation_period) {
            translator_.translate(steps_, decoded_);
            translated_at_ = registers.retired;
        }
        if (left() > Step::longest_block) {
            next_ = run_threaded(state_, current(), left() - 1, memory_);
            registers.pc = next_->address;
        }
        if (!at_breakpoint()) {
            step(nullptr);
        }
    }
}

std::uint8_t* Hart::host_pointer(Address address, unsigned size, std::uint8_t permissions) const {
    std::uint8_t* bytes = memory_.bytes(address, size, permissions);
    if (bytes == nullptr) [[unlikely]] {
        throw Fault{SIGSEGV,
                    fmt::format("bad address: it may not {} {:#x}",
                                permissions == GuestMemory::readable ? "read" : "write", address)};
    }
    return bytes;
}

/// Executes one instruction. For a taken branch it sets `next` and returns true.
[[gnu::always_inline]] inline bool Hart::execute(const Decoded& decoded, Address data,
                                                 Address& next) {
    Registers& registers = state_.registers;
    const Operation operation = decoded.operation;
    const std::uint64_t a = registers.file[decoded.rs1];
    const std::uint64_t b = registers.file[decoded.rs2];
    std::uint64_t& result = registers.file[decoded.rd];
    bool legal = true;
    if (is_arithmetic(operation)) {
        result = compute(operation, a, decoded.has_immediate ? decoded.immediate : b);
    } else if (is_conditional(operation)) {
        const bool taken = compute(operation, a, b) != 0;
        next = taken ? decoded.immediate : next;
        return taken;
    } else if (is_load(operation)) {
        std::uint64_t bytes = 0;
        const unsigned size = bytes_of(operation);
        std::memcpy(&bytes, host_pointer(data, size, GuestMemory::readable), size);
        result = loaded(operation, bytes);
    } else if (is_store(operation)) {
        std::memcpy(host_pointer(data, bytes_of(operation), GuestMemory::writable), &b,
                    bytes_of(operation));
    } else if (operation == jal || operation == jalr) {
        result = std::exchange(next, data & ~Address{1});
        return true;
    } else if (is_float(operation)) {
        legal = execute_float(decoded, registers);
    } else if (is_atomic(operation)) {
        execute_atomic(decoded, data);
    } else if (operation <= csrrc) {
        legal = execute_csr(decoded, registers);
    } else if (operation == ecall) {
        reservation_.reset();
        ended_ = !environment_.serve(registers);
    } else if (operation == ebreak) {
        throw Fault{SIGTRAP, "it stopped at a breakpoint or a trap"};
    }
    if (!legal || operation == illegal) [[unlikely]] {
        throw Fault{SIGILL, "illegal instruction; build the program with -march=rv64gc"};
    }
    return false;
}

void Hart::execute_atomic(const Decoded& decoded, Address address) {
    auto& file = state_.registers.file;
    const unsigned size = decoded.is_double() ? 8 : 4;
    if (address % size != 0) {
        throw Fault{SIGBUS, fmt::format("bad address: {:#x} is not aligned", address)};
    }
    const auto sized = [&](std::uint64_t value) { return size == 8 ? value : extend_word(value); };
    std::uint8_t* const bytes = host_pointer(
        address, size, decoded.operation == lr ? GuestMemory::readable : GuestMemory::writable);
    std::uint64_t old = 0;
    std::memcpy(&old, bytes, size);
    old = sized(old);
    const std::uint64_t value = amo_result(decoded.operation, old, sized(file[decoded.rs2]));
    bool writes = decoded.operation != lr;
    if (decoded.operation == lr) {
        reservation_ = {address, old};
    } else if (decoded.operation == sc) {
        writes = std::exchange(reservation_, std::nullopt) == std::pair(address, old);
        old = writes ? 0 : 1;
    }
    if (writes) {
        std::memcpy(bytes, &value, size);
    }
    file[decoded.rd] = old;
}

} // namespace strata::riscv
