#include <strata/frontend/listing/assembler.hpp>
#include <strata/frontend/listing/listing.hpp>
#include <strata/frontend/riscv/registers.hpp>

namespace strata {
namespace {

using namespace listing;

/// Registers and memory start at 0, and hold 64 bits. It ends where it leaves its statements.
class ListingReader final : public RecordReader {
public:
    explicit ListingReader(Input input) : assembly_(assemble(std::move(input))) {}

    StreamTraits traits() const override { return {}; }

    void describe_into(CodeMap& code) override {
        code.name_registers(assembly_.register_names);
        for (const Statement& statement : assembly_.statements) {
            code.add(statement.record.address, statement.note);
        }
    }

    void read(Batch& batch) override {
        for (; batch.room() > 0 && goes_on() && executed_ < most_executed; ++executed_) {
            execute(assembly_.statements[next_ / statement_size], batch);
        }
    }

    std::optional<Outcome> outcome() const override {
        if (executed_ < most_executed || !goes_on()) {
            return std::nullopt;
        }
        return Outcome{
            .warnings = {"the listing was stopped after 1,000,000 instructions; registers "
                         "start at 0, so set those that end its loops with li"}};
    }

private:
    static constexpr std::uint64_t most_executed = 1'000'000;
    static constexpr Address nowhere = ~Address{0};

    bool goes_on() const { return next_ / statement_size < assembly_.statements.size(); }
    std::uint64_t value_of(const Operand& operand) const {
        return values_[operand.name] + operand.constant;
    }

    void execute(const Statement& statement, Batch& batch) {
        const auto& [form, kind, operation, reversed, size] = statement.mnemonic;
        const std::uint64_t a = value_of(statement.first);
        const std::uint64_t b = value_of(statement.second);
        Instruction record = statement.record;
        std::uint64_t result = record.address + statement_size;
        next_ = form == Form::halt ? nowhere : result;
        if (form == Form::load || form == Form::store) {
            *batch.free_references() = {
                a, size, form == Form::load ? ReferenceKind::read : ReferenceKind::write};
            result = form == Form::load ? memory_[a] : memory_[a] = b;
        } else if (kind == InstructionClass::branch) {
            record.taken = form != Form::branch ||
                           riscv::compute(operation, reversed ? b : a, reversed ? a : b) != 0;
            record.target = record.taken ? next_ = value_of(statement.target) : 0;
            // A return with no call before it ends the listing.
            calls_ += statement.result != 0                          ? 1
                      : record.branch == BranchKind::function_return ? -1
                                                                     : 0;
            next_ = calls_ < 0 ? nowhere : next_;
        } else {
            result = riscv::compute(operation, a, b) ^ (reversed ? nowhere : 0);
        }
        values_[statement.remainder] = riscv::compute(
            kind == InstructionClass::divide ? riscv::Operation::rem : riscv::Operation::mulh, a,
            b);
        values_[statement.result] = result;
        values_[0] = 0;
        *batch.free_instructions() = record;
        batch.grow(1, record.operands());
    }

    Assembly assembly_;
    std::array<std::uint64_t, no_register> values_{};
    std::unordered_map<Address, std::uint64_t> memory_;
    Address next_ = 0;
    std::int64_t calls_ = 0;
    std::uint64_t executed_ = 0;
};

Fit fit(Bytes head, bool /*whole*/) {
    const auto [statements, others] = survey(head);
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
