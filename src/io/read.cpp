// Gives a meaning to the named arrays of a file, whatever its format.
#include <fmt/format.h>

#include <algorithm>

#include "io/bytes.hpp"
#include "io/format.hpp"
#include "io/friction_parts.hpp"
#include "io/mps.hpp"
#include "io/parts.hpp"
#include "io/text.hpp"
#include "monolcp/io.hpp"
#include "problem/factored/mass.hpp"
#include "problem/validation.hpp"
#include "support/products.hpp"
#include "support/require.hpp"

namespace monolcp::io {
namespace {

std::string shown(const std::filesystem::path& file) {
  return file == "-" ? "standard input" : file.string();
}

bool is_factor_name(std::string_view name) { return name == "J" || name == "H" || name == "R"; }

bool is_problem_name(std::string_view name) {
  return name == "M" || name == format_version_name || name == free_force_name ||
         std::ranges::count(friction_names, name) > 0 ||
         std::any_of(vector_parts.begin(), vector_parts.end(),
                     [&](const VectorPart& part) { return part.name == name; });
}

/// Whether one slip of the keyboard, or none, turns one word into the other.
bool within_one_slip(std::string_view a, std::string_view b) {
  const auto common = std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first - a.begin();
  a.remove_prefix(common);
  b.remove_prefix(common);
  while (!a.empty() && !b.empty() && a.back() == b.back()) {
    a.remove_suffix(1);
    b.remove_suffix(1);
  }
  const bool swapped = a.size() == 2 && b.size() == 2 && a[0] == b[1] && a[1] == b[0];
  return swapped || (a.size() <= 1 && b.size() <= 1);
}

const Matrix& matrix_of(const Variable& variable) {
  require(variable.defect.empty(), "{}: {}", excerpt(variable.name), variable.defect);
  return variable.matrix;
}

std::vector<double> vector_of(const Variable& variable) {
  const Matrix& matrix = matrix_of(variable);
  require(matrix.rows() <= 1 || matrix.cols() <= 1, "{} is {} by {}; it must be a row or a column",
          excerpt(variable.name), matrix.rows(), matrix.cols());
  std::vector<double> values(static_cast<std::size_t>(matrix.rows()) * matrix.cols());
  matrix.for_each([&](Index i, Index j, double value) { values[i + j] = value; });
  return values;
}

void require_valid(const ReadOptions& options) {
  const std::string& decimal = options.decimal;
  require(decimal.empty() || decimal == "point" || decimal == "comma",
          "decimal is {}; it must be point or comma", excerpt(decimal));
  const std::string& labels = options.labels;
  require(labels.empty() || labels == "none" || labels == "header" || labels == "index" ||
              labels == "both",
          "labels is {}; it must be none, header, index or both", excerpt(labels));
  for (const auto& [part, name] : options.variables) {
    require((is_problem_name(part) || is_factor_name(part)) && part != format_version_name,
            "a variable is chosen for {}, but the parts are M, q, lower, upper, start and "
            "friction, and J, H "
            "and R in place of M",
            excerpt(part));
  }
}

/// The variables of one file.
class Contents {
 public:
  Contents(const std::filesystem::path& file, const ReadOptions& options,
           std::string_view default_name)
      : format_(choose_format(file, options.format)) {
    require_valid(options);
    Source source{file, load_bytes(file), default_name, options};
    variables_ = format_.read(source);
    const Variable* version = find(format_version_name);
    if (version == nullptr) return;
    const std::vector<double> number = vector_of(*version);
    require(number.size() == 1 && number[0] >= 1, "format_version must be a number, 1 or more");
    require(number[0] <= friction_format_version,
            "its format_version is {}, but this release reads up to {}; use a newer monolcp",
            number[0], friction_format_version);
  }

  /// Gives each chosen variable the name of its part, in place of any that had it.
  void choose(const std::map<std::string, std::string>& name_of_part) {
    std::vector<Variable> chosen;
    for (const auto& [part, name] : name_of_part) {
      const Variable* variable = find(name);
      require(variable != nullptr, "it has no {} to take as {}; it holds {}", excerpt(name), part,
              listing());
      chosen.push_back({part, variable->matrix, variable->defect});
    }
    for (const auto& choice : name_of_part) {
      std::erase_if(variables_, [&](const Variable& variable) {
        return variable.name == choice.first || variable.name == choice.second;
      });
    }
    variables_.insert(variables_.end(), chosen.begin(), chosen.end());
  }

  const Variable* find(std::string_view name) const {
    const Variable* found = nullptr;
    for (const Variable& variable : variables_) {
      if (variable.name != name) continue;
      require(found == nullptr, "it holds '{}' twice", name);
      found = &variable;
    }
    return found;
  }

  /// The variable of that name, or else the only one, unless its name marks it as another part.
  const Variable& get(std::string_view name) const {
    if (const Variable* variable = find(name)) return *variable;
    require(variables_.size() == 1 && !is_problem_name(variables_[0].name),
            "it has no '{}'; it holds {}{}", name, listing(),
            is_problem_name(name) ? fmt::format(". Choose with --variable {}=NAME", name) : "");
    return variables_[0];
  }

  /// A lone array is M, whatever its name.
  bool has_factors() const {
    return find("M") == nullptr && variables_.size() > 1 && find("J") != nullptr;
  }

  std::string listing() const {
    constexpr std::size_t most = 20;
    std::string names;
    for (std::size_t k = 0; k < std::min(most, variables_.size()); ++k) {
      names += (k == 0 ? "" : ", ") + excerpt(variables_[k].name);
    }
    return names.empty() ? "nothing" : names + (variables_.size() > most ? " and more" : "");
  }

  /// A bound under a wrong name would silently change the problem, so it is refused.
  void require_known_names(const ProblemFiles& files, Index n, bool is_factored) const {
    for (const Variable& variable : variables_) {
      if (is_problem_name(variable.name) || (is_factored && is_factor_name(variable.name)))
        continue;
      require(format_.holds == Holds::workspace,
              "the key {} is unknown; a problem has M (or J, H and R), q, lower, upper, start, "
              "friction and format_version. "
              "Remove it, or give --variable PART=NAME",
              excerpt(variable.name));
      const std::string name = lower_case(variable.name);
      const auto entries = std::int64_t{variable.matrix.rows()} * variable.matrix.cols();
      const bool fits_a_bound = entries == n || entries == 1;
      for (const VectorPart& part : vector_parts) {
        if (part.is_required || find(part.name) != nullptr || !(files.*part.file).empty()) continue;
        const bool is_alias = part.is_bound && std::ranges::count(part.aliases, name) > 0;
        if ((is_alias && fits_a_bound) || within_one_slip(name, part.name))
          refuse_to_ignore(variable, part.name);
      }
      for (const std::string_view part : friction_names) {
        if (find(part) == nullptr && name != "fraction" && within_one_slip(name, part))
          refuse_to_ignore(variable, part);
      }
      if (!is_factored) continue;
      if (find("H") == nullptr && (name == "h" || name == "mass" || name == "masses"))
        refuse_to_ignore(variable, "H");
      if (find("R") == nullptr && name == "compliance") refuse_to_ignore(variable, "R");
    }
  }

 private:
  static void refuse_to_ignore(const Variable& variable, std::string_view part) {
    require(false,
            "the variable {0} would be ignored; rename it to '{1}', give --variable {1}={2}, or "
            "remove it",
            excerpt(variable.name), part, variable.name);
  }

  const Format& format_;
  std::vector<Variable> variables_;
};

Factored read_factors(const Contents& contents) {
  Factored factors{matrix_of(*contents.find("J"))};
  if (const Variable* H = contents.find("H")) factors.H = matrix_of(*H);
  if (const Variable* R = contents.find("R")) factors.R = vector_of(*R);
  return factors;
}

void read_friction(const Contents& contents, const std::string& law, Problem& problem) {
  const auto list = [&](std::string_view name) {
    const Variable* variable = contents.find(name);
    return variable != nullptr ? vector_of(*variable) : std::vector<double>();
  };
  const Variable* mu = contents.find(friction_names[0]);
  if (mu == nullptr) {
    for (const std::string_view name : friction_names)
      require(contents.find(name) == nullptr, "it has {}, but no friction", name);
    require(
        law.empty(),
        "a law is given, but it has no friction; --variable friction=NAME takes the coefficients");
    return;
  }
  problem.friction = to_friction(problem.M.rows(), matrix_of(*mu), list(friction_names[1]),
                                 list(friction_names[2]), list(friction_names[3]));
  if (!law.empty()) problem.friction.law = to_friction_law(law);
}

/// q += J H⁻¹ f.
void add_free_motion(std::vector<double> f, Problem& problem) {
  validate(problem);
  require_finite("f", f);
  const Factored& factors = *problem.M.as_factored();
  Mass H;
  H.read(factors.H, factors.J.cols());
  H.factor();
  H.solve(f);
  add_product(factors.J, f, problem.q);
}

Problem read_main_file(const ProblemFiles& files, const ReadOptions& options) {
  Contents contents(files.problem, options, "M");
  auto choices = options.variables;
  for (const VectorPart& part : vector_parts) {
    if (!(files.*part.file).empty()) choices.erase(std::string(part.name));
  }
  contents.choose(choices);
  const bool is_factored = choices.contains("J") || contents.has_factors();
  for (const auto& [part, name] : choices) {
    require(is_factored ? part != "M" : !is_factor_name(part),
            "a variable is chosen for {}, but {} stands for the matrix", part,
            is_factored ? "J" : "M");
  }
  const Variable& M = contents.get(is_factored ? "J" : "M");
  if (M.name == "M" || is_factored)
    contents.require_known_names(files, M.matrix.rows(), is_factored);
  Problem problem{is_factored ? Matrix(read_factors(contents)) : matrix_of(M), {}};
  for (const VectorPart& part : vector_parts) {
    if (!(files.*part.file).empty()) continue;
    const Variable* variable = contents.find(part.name);
    require(variable != nullptr || !part.is_required,
            "it has no '{0}'; it holds {1}. Give {0} in a second file, or choose with --variable "
            "{0}=NAME",
            part.name, contents.listing());
    if (variable != nullptr) problem.*part.values = vector_of(*variable);
  }
  read_friction(contents, options.law, problem);
  const Variable* f = contents.find(free_force_name);
  if (f != nullptr && is_factored && files.q.empty()) add_free_motion(vector_of(*f), problem);
  return problem;
}

std::vector<double> read_part(const std::filesystem::path& file, const VectorPart& part,
                              ReadOptions options, const Matrix& M) {
  if (const auto bound = parse_number(file.string()); bound && part.is_bound) {
    return std::vector<double>(M.rows(), *bound);
  }
  if (format_by_extension(file) != nullptr) options.format.clear();
  Contents contents(file, options, part.name);
  const auto choice = options.variables.find(std::string(part.name));
  if (choice != options.variables.end()) contents.choose({*choice});
  const bool is_solution = part.values == &Problem::start && contents.find("x") != nullptr &&
                           contents.find(part.name) == nullptr;
  std::vector<double> values = vector_of(contents.get(is_solution ? "x" : part.name));
  require(values.size() == M.rows(), "{} has {} entries, but M is {} by {}{}", part.name,
          values.size(), M.rows(), M.cols(),
          values.size() == M.rows() + 1U && values[0] == 0
              ? "; if its first 0 is a table's header, give --labels header"
              : "");
  return values;
}

}  // namespace

Problem read_problem(const ProblemFiles& files, const ReadOptions& options) {
  std::string all_files = shown(files.problem);
  Problem problem = at_place(all_files, [&] { return read_main_file(files, options); });
  for (const VectorPart& part : vector_parts) {
    const std::filesystem::path& file = files.*part.file;
    if (file.empty()) continue;
    problem.*part.values =
        at_place(shown(file), [&] { return read_part(file, part, options, problem.M); });
    all_files += fmt::format(", {} from {}", part.name, shown(file));
  }
  at_place(all_files, [&] { validate(problem); });
  return problem;
}

Problem read_problem(const std::filesystem::path& file, const ReadOptions& options) {
  return read_problem(ProblemFiles{file}, options);
}

QuadraticProgram read_qp(const std::filesystem::path& file, const ReadOptions& options) {
  return at_place(shown(file), [&] {
    require(is_qp(file, options),
            "a program must be in the format mps, whose extensions are .mps and .qps");
    require(options.law.empty(), "a law of friction applies only to an LCP");
    std::string text = load_bytes(file);
    decode_text(text);
    QuadraticProgram program = mps::read(text);
    validate(program);
    return program;
  });
}

Matrix read_matrix(const std::filesystem::path& file, std::string_view name,
                   const ReadOptions& options) {
  return at_place(shown(file), [&] { return matrix_of(Contents(file, options, name).get(name)); });
}

std::vector<double> read_vector(const std::filesystem::path& file, std::string_view name,
                                const ReadOptions& options) {
  return at_place(shown(file), [&] { return vector_of(Contents(file, options, name).get(name)); });
}

Answer read_answer(const std::filesystem::path& file, const ReadOptions& options) {
  return at_place(shown(file), [&] {
    const Contents contents(file, options, "x");
    Answer answer;
    const Variable* certificate = contents.find("certificate");
    if (certificate != nullptr) answer.certificate = vector_of(*certificate);
    if (certificate == nullptr || contents.find("x") != nullptr) {
      answer.x = vector_of(contents.get("x"));
    }
    return answer;
  });
}

}  // namespace monolcp::io
