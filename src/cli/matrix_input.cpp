#include "cli/matrix_input.hpp"

#include <fmt/format.h>

#include "io/matrix_file.hpp"
#include "io/memory_limit.hpp"
#include "io/random_matrix.hpp"
#include "storage/converted.hpp"

namespace francis::cli {
namespace {

/// Returns `body(T{})`, for an index into `type_names`.
template <class Body>
io::AnyMatrix with_type(std::size_t type, const Body& body) {
    if (type_names.at(type) == "float32") return body(float{});
    if (type_names.at(type) == "float64") return body(double{});
    if (type_names.at(type) == "complex64") return body(std::complex<float>{});
    return body(std::complex<double>{});
}

void report_notes(const io::Input& input, io::Notes& notes) {
    for (const std::string& note : input.notes().skipped)
        fmt::print(stderr, "francis: {}: skipped {}\n", input.name(), notes.skipped.emplace_back(note));
    for (const std::string& note : input.notes().assumed)
        fmt::print(stderr, "francis: {}: {}\n", input.name(), notes.assumed.emplace_back(note));
}

io::AnyMatrix read_file(const std::string& path, const io::Wishes& wishes, io::Notes& notes) {
    io::Input input(path, wishes);
    try {
        io::AnyMatrix matrix = io::read_matrix(input, path);
        report_notes(input, notes);
        return matrix;
    } catch (const InvalidInput&) {
        // A row that was skipped may be the reason why the shape is wrong.
        report_notes(input, notes);
        throw;
    }
}

io::AnyMatrix in_type(std::size_t type, const io::AnyMatrix& matrix, const std::string& path) {
    const auto convert = [&]<class Stored>(const Matrix<Stored>& stored) {
        return with_type(type, [&]<class T>(T) {
            if (is_complex<Stored> && !is_complex<T>)
                throw InvalidInput(path + ": the matrix is complex, and --type names a real type");
            Matrix<T> a = converted<T>(stored);
            if (std::all_of(a.data(), a.data() + a.rows() * a.cols(), is_finite<T>)) return a;
            throw InvalidInput(path + ": an entry is too large for single precision");
        });
    };
    return std::visit(convert, matrix);
}

/// Those that are not given are empty. The square ones are read first, since they say what size the others
/// have.
std::vector<io::AnyMatrix> read_files(const Arguments& arguments, io::Notes& notes) {
    std::vector<io::AnyMatrix> matrices(1 + arguments.operands.size());
    matrices[0] = read_file(*arguments.input, arguments.wishes, notes);
    const auto order_of = [&](std::size_t k) {
        return std::visit([](const auto& m) { return m.rows(); }, matrices[k]);
    };
    for (const bool is_square : {true, false}) {
        for (std::size_t k = 1; k < matrices.size(); ++k) {
            const Operand& operand = arguments.operands[k - 1];
            if (!operand.path || is_square == operand.sized_by.has_value()) continue;
            io::Wishes wishes{arguments.wishes.margins, operand.name};
            if (!is_square)
                wishes.size = {order_of(operand.sized_by->first), order_of(operand.sized_by->second)};
            matrices[k] = read_file(*operand.path, wishes, notes);
        }
    }
    return matrices;
}

/// Each has the seed after the last one's.
std::vector<io::AnyMatrix> random_inputs(const Arguments& arguments) {
    if (!arguments.random_order)
        throw InvalidInput("no input: give a file, - for standard input, or --random N");
    const auto count = 1 + std::size_t(std::ranges::count(arguments.operands, true, &Operand::is_required));
    std::vector<io::AnyMatrix> matrices;
    while (matrices.size() < count) {
        matrices.push_back(with_type(arguments.type.value_or(1), [&]<class T>(T) {
            if (const auto shortfall = io::memory_shortfall(*arguments.random_order, sizeof(T)))
                throw InvalidInput(*shortfall);
            return io::random_matrix<T>(*arguments.random_order, arguments.seed + matrices.size());
        }));
    }
    return matrices;
}

}  // namespace

std::vector<std::string> input_paths(const Arguments& arguments) {
    std::vector<std::string> paths;
    if (arguments.input) paths.push_back(*arguments.input);
    for (const Operand& operand : arguments.operands) {
        if (operand.path) paths.push_back(*operand.path);
    }
    return paths;
}

std::vector<io::AnyMatrix> load_inputs(const Arguments& arguments, io::Notes& notes) {
    if (!arguments.input) return random_inputs(arguments);
    const std::vector<std::string> paths = input_paths(arguments);
    const auto needed = 1 + std::size_t(std::ranges::count(arguments.operands, true, &Operand::is_required));
    const auto missing = std::size_t(std::ranges::count_if(
        arguments.operands, [](const Operand& operand) { return operand.is_required && !operand.path; }));
    if (missing > 0)
        throw InvalidInput(fmt::format("this takes {} files, and got {}", needed, needed - missing));
    if (std::ranges::count(paths, "-") > 1)
        throw InvalidInput("only one matrix can come from standard input");

    std::vector<io::AnyMatrix> matrices = read_files(arguments, notes);
    // One bit of an index stands for double precision, and the other for complex entries.
    std::size_t common_type = 0;
    for (const io::AnyMatrix& matrix : matrices) common_type |= matrix.index();
    const std::size_t type = arguments.type.value_or(common_type);
    for (std::size_t k = 0; k < matrices.size(); ++k) {
        const OptionalPath& path = k == 0 ? arguments.input : arguments.operands[k - 1].path;
        if (matrices[k].index() != type) matrices[k] = in_type(type, matrices[k], path.value_or(""));
    }
    return matrices;
}

}  // namespace francis::cli
