#include <strata/frontend/native/block_table.hpp>
#include <strata/frontend/native/recorded_child.hpp>
#include <strata/frontend/native/recorder/protocol.h>
#include <strata/frontend/native/recording.hpp>

#include <fmt/core.h>
#include <unistd.h>

namespace strata {
namespace {

class Recording final : public RecordReader {
public:
    Recording(const std::string& path, const ProgramOptions& options, CodeMap* code,
              const FileState& state)
        : path_(path), options_(options), state_(state), blocks_(code, options.function()),
          in_region_(options.function().empty()) {}

    StreamTraits traits() const override { return {.registers = blocks_.roles()}; }

    void read(Batch& batch) override {
        if (!input_) {
            // The program starts only at the first read, so that a command that is refused has run
            // nothing.
            auto child = std::make_unique<RecordedChild>(path_, options_, state_);
            child_ = child.get();
            input_.emplace(std::move(child));
        }
        while (batch.size() == 0 && !ended_ &&
               (options_.limit == 0 || records_made_ < options_.limit)) {
            receive();
            fill_batch(batch);
        }
        records_made_ += batch.size();
    }

    std::optional<Outcome> outcome() const override {
        Outcome outcome = outcome_;
        for (const auto& [noticed, warning] :
             {std::pair{threads_, "the program made threads, and only its first is in the trace"},
              {forks_, "the program forked, and its children are not in the trace"},
              {called_exec_, "the program called exec, and the trace ends there"}}) {
            if (noticed) {
                outcome.warnings.emplace_back(warning);
            }
        }
        if (blocks_.unknown_instructions() > 0) {
            outcome.warnings.push_back(
                fmt::format("{} instructions of the code could not be decoded, and count as "
                            "integer work on no register",
                            blocks_.unknown_instructions()));
        }
        if (ended_ && !entered_ && !state_.abandoned()) {
            outcome.fault = received_any_
                                ? blocks_.explain_no_entry() +
                                      (threads_ || forks_ || called_exec_
                                           ? ". Only its first thread is watched, up to any exec"
                                           : "")
                                : "Valgrind could not start it; see what it printed above";
        }
        return outcome;
    }

private:
    /// Receiving stops at half a batch, so that the records of one more block still fit.
    static constexpr std::size_t receive_target = Batch::capacity / 2;

    void receive() {
        while (instructions_.size() < receive_target) {
            Bytes bytes = input_->peek(sizeof(std::uint64_t));
            const std::uint64_t header =
                bytes.size() < 8 ? 0 : load_little<std::uint64_t>(bytes.data());
            const std::size_t count = header >> 8 & 0xffffff;
            bytes = input_->peek(8 * (1 + count));
            if (bytes.size() < 8 * (1 + count)) {
                ended_ = true;
                child_->wait(outcome_);
                return;
            }
            // Every message is a whole number of words, so each is as well aligned as the buffer.
            take(header & 0xff, header >> 32,
                 {reinterpret_cast<const std::uint64_t*>(bytes.data()) + 1, count});
            input_->consume(8 * (1 + count));
        }
    }

    void take(std::uint64_t kind, std::uint64_t number, BlockTable::Words words) {
        if (kind == recorder_run) [[likely]] {
            blocks_.run(number, words, instructions_, references_);
        } else if (kind == recorder_block) {
            blocks_.add_block(number, words);
        } else if (kind == recorder_file) {
            blocks_.add_file(words);
        }
        received_any_ = true;
        threads_ |= kind == recorder_thread;
        forks_ |= kind == recorder_fork;
        called_exec_ = kind == recorder_exec; // any later message means that exec failed
    }

    /// The last instruction is held back until the next one arrives and shows its branch target.
    void fill_batch(Batch& batch) {
        const std::size_t count =
            std::min(instructions_.size() - (ended_ ? 0 : 1), Batch::capacity);
        const Reference* operands = references_.data();
        for (std::size_t index = 0; index < count; ++index) {
            Instruction& instruction = instructions_[index];
            if (instruction.branch != BranchKind::none) {
                const Address fall_through = instruction.address + instruction.length;
                const bool is_last = index + 1 == instructions_.size(); // so its target is unknown
                const Address next = is_last ? 0 : instructions_[index + 1].address;
                instruction.taken = instruction.branch != BranchKind::conditional ||
                                    (!is_last && next != fall_through);
                instruction.target = instruction.taken ? next : 0;
            }
            if (is_wanted(instruction)) {
                *batch.free_instructions() = instruction;
                for (unsigned operand = 0; operand < instruction.operands(); ++operand) {
                    batch.free_references()[operand] = operands[operand];
                }
                batch.grow(1, instruction.operands());
            }
            operands += instruction.operands();
        }
        entered_ |= batch.size() > 0;
        instructions_.erase(instructions_.begin(),
                            instructions_.begin() + static_cast<std::ptrdiff_t>(count));
        references_.erase(references_.begin(),
                          references_.begin() + (operands - references_.data()));
    }

    /// Whether the instruction lies in the measured region, which ends at the first unmatched
    /// return.
    bool is_wanted(const Instruction& instruction) {
        if (!in_region_ && !blocks_.is_entry(instruction.address)) {
            return false;
        }
        in_region_ = true;
        if (instruction.is_call()) {
            ++call_depth_;
        } else if (instruction.branch == BranchKind::function_return) {
            in_region_ = call_depth_ > 0 || options_.region.empty();
            call_depth_ -= call_depth_ > 0 ? 1 : 0;
        }
        return true;
    }

    std::string path_;
    ProgramOptions options_;
    const FileState& state_;
    BlockTable blocks_;
    std::optional<Input> input_;
    RecordedChild* child_ = nullptr; // owned by `input_`
    std::vector<Instruction> instructions_;
    std::vector<Reference> references_;
    std::uint64_t records_made_ = 0;
    std::uint64_t call_depth_ = 0;
    bool in_region_;
    bool entered_ = false;
    bool received_any_ = false;
    bool ended_ = false;
    bool threads_ = false;
    bool forks_ = false;
    bool called_exec_ = false;
    Outcome outcome_;
};

} // namespace

std::unique_ptr<RecordReader> record_natively(const Executable& executable,
                                              const ProgramOptions& options, CodeMap* code,
                                              const FileState& state) {
    if (access(executable.path().c_str(), X_OK) != 0) {
        throw Error("may not be executed; run chmod +x on it");
    }
    return std::make_unique<Recording>(executable.path(), options, code, state);
}

} // namespace strata
