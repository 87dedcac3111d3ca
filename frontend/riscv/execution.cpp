#include <strata/frontend/elf/symbols.hpp>
#include <strata/frontend/riscv/execution.hpp>
#include <strata/frontend/riscv/hart.hpp>
#include <strata/frontend/riscv/process.hpp>
#include <strata/kernel/quantity.hpp>

#include <fmt/core.h>

namespace strata::riscv {
namespace {

class Execution final : public RecordReader, private Environment {
public:
    Execution(const Executable& executable, const ProgramOptions& options, CodeMap* code,
              const FileState& state)
        : path_(executable.path()), options_(options), code_(code), state_(state),
          process_(executable, options, state), hart_(process_.memory(), *this),
          in_region_(options.function().empty()) {
        process_.start(executable, options, hart_.registers());
        if (!in_region_) {
            std::set<Address> entries = symbols().entries_of(options.function());
            if (entries.empty()) {
                throw Error(symbols().explain_missing(options.function()));
            }
            hart_.set_breakpoints(std::move(entries));
        }
        if (code != nullptr) {
            code->name_registers(register_names());
        }
    }

    StreamTraits traits() const override { return {.registers = {stack_pointer, no_register}}; }

    /// With a region, nothing is fast-forwarded here, since skipped instructions must be watched
    /// for the region's end.
    std::uint64_t pass_over(std::uint64_t count) override {
        if (!options_.region.empty()) {
            return 0;
        }
        catch_fault([&] {
            enter();
            const std::uint64_t start = hart_.registers().retired;
            for (; records_made_ < count && is_running();
                 records_made_ = hart_.registers().retired - start) {
                hart_.fast_forward(std::min(count - records_made_, cancel_check_interval));
            }
        });
        return records_made_;
    }

    void read(Batch& batch) override {
        // Execution stops exactly at the limit, so that reading ahead never makes the program do
        // more.
        const std::uint64_t most = options_.limit == 0
                                       ? batch.room()
                                       : std::min(batch.room(), options_.limit - records_made_);
        catch_fault([&] {
            while (batch.size() < most && !hart_.ended() && (in_region_ || enter())) {
                in_region_ = hart_.record(batch, most, frame_);
            }
        });
        records_made_ += batch.size();
    }

    std::optional<Outcome> outcome() const override {
        Outcome outcome = process_.outcome();
        outcome.signal = fault_ ? fault_->signal : outcome.signal;
        outcome.fault = fault_ ? fault_->what : "";
        if (!entered_ && !options_.function().empty() && !fault_ && !state_.abandoned()) {
            outcome.fault = Symbols::explain_uncalled(options_.function());
        }
        return outcome;
    }

private:
    /// This many instructions are fast-forwarded between checks for cancellation.
    static constexpr std::uint64_t cancel_check_interval = 1 << 22;

    bool serve(Registers& registers) override { return process_.serve(registers); }

    void on_decode(const Decoded& decoded, Address address) override {
        if (code_ != nullptr && code_->find(address) == nullptr) {
            CodeNote note = symbols().locate(address);
            note.text = disassemble(decoded);
            code_->add(address, std::move(note));
        }
    }

    const Symbols& symbols() {
        if (!symbols_) {
            symbols_.emplace().add(path_, process_.bias());
        }
        return *symbols_;
    }

    bool is_running() const { return !hart_.ended() && !state_.abandoned(); }

    /// Fast-forwards to the function's next call, and returns whether there is one.
    bool enter() {
        while (!in_region_ && is_running()) {
            hart_.fast_forward(cancel_check_interval);
            in_region_ = hart_.at_breakpoint();
        }
        entered_ |= in_region_;
        if (options_.region.empty()) {
            hart_.set_breakpoints({});
        } else {
            frame_ = {hart_.registers().file[return_address],
                      hart_.registers().file[stack_pointer]};
        }
        return in_region_;
    }

    template <class Work>
    void catch_fault(Work work) {
        try {
            if (!fault_) {
                work();
            }
        } catch (const Fault& fault) {
            fault_ = {fault.signal, place_of_fault() + ": " + fault.what};
        }
    }

    std::string place_of_fault() {
        const Registers& registers = hart_.registers();
        const auto place = [&](Address address) {
            const CodeNote note = symbols().locate(address);
            return fmt::format(
                "{:#x}{}{}", address, note.function.empty() ? "" : " in " + quote(note.function),
                note.file.empty() ? "" : fmt::format(" ({}:{})", note.file, note.line));
        };
        std::array<std::uint8_t, 4> bits{};
        std::size_t count = 0;
        for (; count < bits.size(); ++count) {
            const auto* byte =
                process_.memory().bytes(registers.pc + count, 1, GuestMemory::executable);
            if (byte == nullptr) {
                break;
            }
            bits[count] = *byte;
        }
        const std::string detail =
            count == 0
                ? "with the return address " + place(registers.file[return_address])
                : "`" + disassemble(decode(load_little<std::uint32_t>(bits.data()), registers.pc)) +
                      "`";
        return fmt::format("after {} instructions, at {}, {}", format_count(registers.retired),
                           place(registers.pc), detail);
    }

    std::string path_;
    ProgramOptions options_;
    CodeMap* code_;
    const FileState& state_;
    Process process_;
    Hart hart_;
    std::optional<Symbols> symbols_;
    bool in_region_;
    bool entered_ = false;
    Hart::Frame frame_;
    std::uint64_t records_made_ = 0;
    std::optional<Fault> fault_;
};

} // namespace

std::unique_ptr<RecordReader> execute(const Executable& executable, const ProgramOptions& options,
                                      CodeMap* code, const FileState& state) {
    return std::make_unique<Execution>(executable, options, code, state);
}

} // namespace strata::riscv
