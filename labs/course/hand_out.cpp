#include <strata/labs/course/hand_out.hpp>

namespace strata::labs {

void hand_out(const Course& course, const std::vector<Student>& students, const std::string& folder,
              FolderLayout layout) {
    const NewFolder output(folder);
    course.for_students(students.size(), [&](std::size_t i) {
        write_files(layout == FolderLayout::one_student
                        ? output.draft()
                        : output.draft() / folder_name(students[i].id),
                    course.assignment_of(students[i].id).handed_out());
    });
    output.commit();
}

Files model_submission(const Course& course, const std::string& student) {
    Assignment assignment = course.assignment_of(student);
    Files files = assignment.solution();
    files[sheet_file] = assignment.form().sheet(assignment.key());
    return files;
}

void create_lab(std::string_view bundled, const std::string& folder) {
    Files files = bundled_folder(bundled);
    if (files.empty()) {
        throw Error(quote(bundled) + " is no bundled lab; use " + alternatives(bundled_labs()));
    }
    const NewFolder output(folder);
    // The extra part makes "lab" and "lab/" give the same name.
    const std::string name =
        fs::weakly_canonical(fs::absolute(folder) / "x").parent_path().filename();
    std::string& text = files.at("lab.toml");
    const std::size_t line = text.find("\nname = ") + 1;
    text.replace(line, text.find('\n', line) - line, "name = " + json_string(name));
    write_files(output.draft(), files);
    output.commit();
}

} // namespace strata::labs
