// These tests use a lab that runs no simulation, so that they need no `strata` command.
#include "property.hpp"
#include <strata/labs/course/grade_class.hpp>
#include <strata/labs/course/hand_out.hpp>
#include <strata/labs/course/student_folder.hpp>
#include <strata/labs/course/verify.hpp>

namespace strata::labs {
namespace {

/// A lab with a question on a drawn number for 3 points, and one with a fixed key for 1 point.
struct SmallCourse {
    static Lab written_in(const fs::path& folder) {
        write_files(folder, {{"handout.md", "Your number is <{{a}}>.\n"}, {"lab.toml", R"(
name = "sums"
title = "Sums"
values.a = { from = 1, to = 1000000 }
question.twice = { kind = "number", title = "Twice your number", key = "2 * a", points = 3 }
question.bits = { kind = "number", title = "Bits in a byte", key = 8 }
)"}});
        return Lab::load(folder);
    }

    std::string place(const std::string& name) const { return scratch.path() / name; }

    /// Answers the first question from the handout, as a student would.
    void answer(const std::string& folder, long bits) const {
        const std::string handout = read_bytes(place(folder + "/handout.md"), 1 << 20);
        const long number = std::stol(handout.substr(handout.find('<') + 1));
        write_files(place(folder), {{sheet_file, "twice," + std::to_string(2 * number) + "\nbits," +
                                                     std::to_string(bits)}});
    }

    TemporaryFolder scratch;
    Lab lab = written_in(scratch.path() / "lab");
    CourseSeed seed{"", ""};
    Interrupt interrupt = false;
    Course course{lab, seed, interrupt};
};

} // namespace

TEST_CASE_METHOD(SmallCourse, "a class is handed a lab and graded, with progress", "[labs]") {
    const std::vector<Student> students{{"ann"}, {"bob"}, {"cy"}, {"di"}};
    hand_out(course, students, place("class"), FolderLayout::whole_class);
    answer("class/ann", 8);
    answer("class/bob", 9);
    fs::remove_all(place("class/di"));
    write_files(place("class"), {{"nobody/notes.md", "?"}});

    std::vector<std::size_t> progress;
    course.on_progress = [&](std::size_t done, std::size_t) { progress.push_back(done); };
    const Gradebook book = grade_class(
        course, collect_submissions(place("class"), FolderLayout::whole_class, students, {}),
        {place("grades")});
    CHECK(progress == std::vector<std::size_t>{0, 1, 2, 3, 4});
    CHECK(book.mean_points(0) == 3);
    CHECK(book.mean_points(1) == 0.5);
    CHECK(read_bytes(place("grades/gradebook.csv"), 1 << 20) ==
          "id,name,status,score,max_score,q_twice,q_bits,submission,notes\n"
          "ann,,graded,4,4,3,1,ann,\n"
          "bob,,graded,3,4,3,0,bob,\n"
          "cy,,empty,0,4,0,0,cy,\n"
          "di,,missing,0,4,0,0,,nothing was handed in\n"
          ",,unmatched,,,,,nobody,no student of the roster is named by it\n");
}

TEST_CASE_METHOD(SmallCourse, "a student's folder is marked under the practice seed", "[labs]") {
    hand_out(course, {{"ann"}}, place("ann"), FolderLayout::one_student);
    answer("ann", 9);
    CHECK(StudentFolder::read(place("ann"), "", false).check(seed, interrupt).earned() == 3);
    write_files(place("ann"), model_submission(course, "ann"));
    CHECK(StudentFolder::read(place("ann"), "", false).check(seed, interrupt).earned() == 4);
}

TEST_CASE_METHOD(SmallCourse, "a copied sheet earns only the points of the fixed key", "[labs]") {
    const CopiedShares copied = verify(course, numbered_students(8));
    CHECK(copied.mean == 0.25);
    CHECK(copied.most == 0.25);
    CHECK_FALSE(copied.copying_pays());
}

TEST_CASE_METHOD(SmallCourse, "an interrupted hand-out leaves no folder", "[labs]") {
    course.threads = 1;
    course.on_progress = [&](std::size_t done, std::size_t) { interrupt = done > 0; };
    CHECK_THROWS_AS(
        hand_out(course, numbered_students(3), place("class"), FolderLayout::whole_class),
        Interrupted);
    CHECK_FALSE(fs::exists(place("class")));
}

} // namespace strata::labs
