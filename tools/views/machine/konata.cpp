#include <strata/experiments/observers/instruction_text.hpp>
#include <strata/tools/views/machine/konata.hpp>

#include <fmt/core.h>

namespace strata {

Konata::Konata(OutputFile& file, const CodeMap& code) : file_(file), code_(code) {
    file.write("Kanata\t0004\n");
}

void Konata::on_graduate(const CommitRecord& commit) {
    const StageTimes& times = commit.times;
    const Instruction& instruction = commit.instruction;
    const std::uint64_t id = commit.number;
    write_before(times.fetch);
    waiting_[times.fetch] += fmt::format("I\t{0}\t{0}\t0\nL\t{0}\t0\t{1:x}: {2}\n", id,
                                         instruction.address, describe(instruction, code_));
    if (const CodeNote& note = code_.note_at(instruction.address); !note.function.empty()) {
        const std::string place = note.line == 0 ? "" : " " + note.place();
        waiting_[times.fetch] += fmt::format("L\t{}\t1\t{}{}\n", id, note.function, place);
    }
    // Konata draws its arrows to the stage whose name has an X.
    for (const auto& [stage, first] : {std::pair{"F", times.fetch},
                                       {"D", times.fetch + 1},
                                       {"I", times.dispatch + 1},
                                       {"X", times.issue + 1},
                                       {"C", times.finish + 1},
                                       {"G", times.graduate}}) {
        waiting_[first] += fmt::format("S\t{}\t0\t{}\n", id, stage);
    }
    for (const Register source : instruction.sources) {
        if (writers_[source] && written_at_[source] > times.dispatch) {
            waiting_[times.dispatch] += fmt::format("W\t{}\t{}\t0\n", id, *writers_[source]);
        }
    }
    for (const Register destination : instruction.destinations) {
        writers_[destination] = destination == no_register ? std::nullopt : std::optional(id);
        written_at_[destination] = times.finish;
    }
    waiting_[times.graduate + 1] += fmt::format("E\t{0}\t0\tG\nR\t{0}\t{0}\t0\n", id);
}

void Konata::write_before(Tick end) {
    for (; !waiting_.empty() && waiting_.begin()->first < end; waiting_.erase(waiting_.begin())) {
        const auto& [cycle, commands] = *waiting_.begin();
        file_.write(now_ ? fmt::format("C\t{}\n", cycle - *now_) : fmt::format("C=\t{}\n", cycle));
        file_.write(commands);
        now_ = cycle;
    }
}

} // namespace strata
