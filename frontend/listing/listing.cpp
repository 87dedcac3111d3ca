#include <strata/frontend/listing/assembler.hpp>
#include <strata/frontend/listing/listing.hpp>
#include <strata/frontend/riscv/registers.hpp>

namespace strata {
namespace {

using namespace listing;

/// Interprets a listing until the PC leaves its statements. Registers hold 64 bits, and start at 0.
class ListingReader final : public RecordReader {
public:
    explicit ListingReader(Input input)
        : assembly_(assemble(std::move(input))), pc_(assembly_.entry) {}

    StreamTraits traits() const override { return {}; }

    void describe_into(CodeMap& code) override {
        code.name_registers(assembly_.register_names);
        for (const Statement& statement : assembly_.statements) {
            code.add(statement.record.address, statement.note);
        }
    }

    void read(Batch& batch) override {
        for (; batch.room() > 0 && is_running() && executed_ < most_executed; ++executed_) {
            execute(assembly_.statements[pc_ / statement_size], batch);
        }
    }

    std::optional<Outcome> outcome() const override {
        Outcome outcome{.warnings = assembly_.warnings};
        if (executed_ == most_executed && is_running()) {
            outcome.warnings.emplace_back(
                "the listing was stopped after 1,000,000 instructions; registers "
                "start at 0, so set those that end its loops with li");
        }
        if (called_system_) {
            outcome.warnings.emplace_back("in a listing, system calls other than exit do nothing");
        }
        return outcome.warnings.empty() ? std::nullopt : std::optional(outcome);
    }

private:
    static constexpr std::uint64_t most_executed = 1'000'000;
    static constexpr Address halted_pc = ~Address{0};

    bool is_running() const { return pc_ / statement_size < assembly_.statements.size(); }
    std::uint64_t value_of(const Operand& operand) const {
        return values_[operand.name] + operand.constant;
    }

    /// Whether the system call is an exit in SPIM, RARS, Venus or Linux. A call with no number also
    /// exits.
    bool is_exit() const {
        constexpr Register v0 = 2, a0 = 10, a7 = 17;
        const std::uint64_t number = values_[assembly_.is_mips ? v0 : values_[a7] != 0 ? a7 : a0];
        return number == 0 || number == 10 || number == 17 || number == 93;
    }

    /// What a multiply or a divide leaves in HI.
    static std::uint64_t hi_result(riscv::Operation operation, std::uint64_t a, std::uint64_t b) {
        using enum riscv::Operation;
        return operation == mulw ? riscv::extend_word(a * b >> 32)
                                 : riscv::compute(operation == mul    ? mulh
                                                  : operation == divu ? remu
                                                                      : rem,
                                                  a, b);
    }

    void execute(const Statement& statement, Batch& batch) {
        const auto& [form, kind, operation, reversed, size] = statement.mnemonic;
        const std::uint64_t a = value_of(statement.first);
        const std::uint64_t b = value_of(statement.second);
        Instruction record = statement.record;
        std::uint64_t result = record.address + statement_size;
        pc_ = form == Form::halt || (form == Form::system && is_exit()) ? halted_pc : result;
        called_system_ |= form == Form::system && pc_ != halted_pc;
        if (form == Form::load || form == Form::store) {
            *batch.free_references() = {
                a, size, form == Form::load ? ReferenceKind::read : ReferenceKind::write};
            if (form == Form::store) {
                assembly_.memory.store(a, size, b);
            } else {
                result = riscv::loaded(operation, assembly_.memory.load(a, size));
            }
        } else if (kind == InstructionClass::branch) {
            record.taken = form != Form::branch ||
                           riscv::compute(operation, reversed ? b : a, reversed ? a : b) != 0;
            record.target = record.taken ? pc_ = value_of(statement.target) : 0;
            // A return with no call before it ends the listing.
            call_depth_ += statement.result != 0                          ? 1
                           : record.branch == BranchKind::function_return ? -1
                                                                          : 0;
            pc_ = call_depth_ < 0 ? halted_pc : pc_;
        } else if (reversed && riscv::is_conditional(operation)) {
            result = riscv::compute(operation, b, a);
        } else {
            result = riscv::compute(operation, a, b) ^ (reversed ? ~std::uint64_t{0} : 0);
        }
        values_[statement.remainder] = hi_result(operation, a, b);
        values_[statement.result] = result;
        values_[0] = 0;
        *batch.free_instructions() = record;
        batch.grow(1, record.operands());
    }

    Assembly assembly_;
    std::array<std::uint64_t, no_register> values_{};
    Address pc_;
    bool called_system_ = false;
    std::int64_t call_depth_ = 0;
    std::uint64_t executed_ = 0;
};

Fit fit(Bytes head, bool /*whole*/) {
    const auto [statements, others] = count_statements(head);
    // Loose, so that a trace whose lines only look like statements stays a trace.
    return statements == 0 || statements < others ? Fit::none
           : others == 0                          ? Fit::loose
                                                  : Fit::remote;
}

} // namespace

TraceFormat listing_format() {
    return {"listing", "assembly, as in textbooks or for MIPS or RISC-V, which is run", fit,
            [](Input input) -> std::unique_ptr<RecordReader> {
                return std::make_unique<ListingReader>(std::move(input));
            }};
}

} // namespace strata
