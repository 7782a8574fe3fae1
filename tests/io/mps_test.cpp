#include <fmt/format.h>

#include <cmath>

#include "files.hpp"

namespace monolcp::io {
namespace {

/// Eleven lines, after which a test adds sections of its own.
constexpr std::string_view mps_opening = R"(ROWS
 N cost
 E equal
 N spare
 L less
 G more
COLUMNS
 x cost 1 equal 2
 x spare 3 less 4
 y cost 5 more 6
RHS
)";

constexpr std::string_view spaced_names = R"(NAME          TWO WORDS
ROWS
 N  THE COST
 L  ROW  1
COLUMNS
    COL 1     THE COST           1.5   ROW  1             -2.
    COL 2     ROW  1          .25D+1
RHS
              ROW  1              7.
BOUNDS
 UP           COL 1               4.
 FR MY SET    COL 2
ENDATA
)";

class Mps : public Files {
 protected:
  mutable std::string warnings;

  QuadraticProgram read(std::string_view text) const {
    warnings.clear();
    return read_qp(save("p.mps", text),
                   {.warn = [&](const std::string& warning) { warnings += warning; }});
  }
  QuadraticProgram read_with(std::string_view after, std::string_view before = "") const {
    return read(fmt::format("{}{}{}\nENDATA\n", before, mps_opening, after));
  }
};

TEST_F(Mps, HasTheUsualDefaultsAndDropsSpareObjectives) {
  const QuadraticProgram program = read_with(" b equal 7 less 8\n b cost 9 spare 10");
  EXPECT_THAT(program.c, ElementsAre(1, 5));
  EXPECT_EQ(program.constant, -9);
  EXPECT_EQ(rows_of(program.A), (Rows{{2, 0}, {4, 0}, {0, 6}}));
  EXPECT_THAT(program.row_lower, ElementsAre(7, -HUGE_VAL, 0));
  EXPECT_THAT(program.row_upper, ElementsAre(7, 8, HUGE_VAL));
  EXPECT_THAT(program.lower, ElementsAre(0, 0));
  EXPECT_THAT(program.upper, ElementsAre(HUGE_VAL, HUGE_VAL));
  EXPECT_THAT(program.row_names, ElementsAre("equal", "less", "more"));
  EXPECT_THAT(program.column_names, ElementsAre("x", "y"));
  EXPECT_EQ(program.P.rows(), 0);
  EXPECT_FALSE(program.maximise);
}

TEST_F(Mps, TheSignOfARangeMattersOnlyForAnEquation) {
  for (const int range : {2, -2}) {
    const QuadraticProgram program = read_with(fmt::format(
        " equal 10 less 20\n more 30\nRANGES\n r equal {0} less {0}\n r more {0}", range));
    EXPECT_THAT(program.row_lower, ElementsAre(range > 0 ? 10 : 8, 18, 30));
    EXPECT_THAT(program.row_upper, ElementsAre(range > 0 ? 12 : 10, 20, 32));
  }
}

TEST_F(Mps, ReadsEveryContinuousBound) {
  const std::tuple<const char*, double, double> cases[] = {
      {" LO b x -3", -3, HUGE_VAL},
      {" UP b x 3", 0, 3},
      {" UP b x 0", 0, 0},
      {" UP b x -3", -HUGE_VAL, -3},
      {" UP b x -3\n LO b x -4", -4, -3},
      {" FX x -3", -3, -3},
      {" MI b x", -HUGE_VAL, HUGE_VAL},
      {" MI b x\n UP b x 3", -HUGE_VAL, 3},
      {" PL b x", 0, HUGE_VAL},
      {" FR x", -HUGE_VAL, HUGE_VAL},
      {" FR x 0", -HUGE_VAL, HUGE_VAL},
      {" fr b x 0", -HUGE_VAL, HUGE_VAL},
      {" LO b x -1e30\n UP b x Infinity", -HUGE_VAL, HUGE_VAL},
  };
  for (const auto& [lines, lower, upper] : cases) {
    const QuadraticProgram program = read_with(std::string("BOUNDS\n") + lines);
    EXPECT_THAT(program.lower, ElementsAre(lower, 0)) << lines;
    EXPECT_THAT(program.upper, ElementsAre(upper, HUGE_VAL)) << lines;
  }
}

TEST_F(Mps, ChoosesTheObjectiveAndItsSense) {
  for (const char* sense : {"OBJSENSE MAX\n", "OBJSENSE\n    MAXIMIZE\n", "OBJSENS\nMax\n"}) {
    EXPECT_TRUE(read_with("", sense).maximise) << sense;
  }
  EXPECT_FALSE(read_with("", "OBJSENSE\n MIN\n").maximise);
  const QuadraticProgram program = read_with(" b cost 9 spare 10", "OBJNAME\n spare\n");
  EXPECT_THAT(program.c, ElementsAre(3, 0));
  EXPECT_EQ(program.constant, -10);
}

TEST_F(Mps, EveryQuadraticSectionGivesBothTriangles) {
  for (const char* section : {"QUADOBJ\n x y 1", "QUADOBJ\n y x 1", "QMATRIX\n x y 1\n y x 1",
                              "QSECTION spare\n x x 9\nQSECTION cost\n y x 1"}) {
    const QuadraticProgram program = read_with(std::string(section) + "\n x x 2\n y y 3");
    EXPECT_EQ(rows_of(program.P), (Rows{{2, 1}, {1, 3}})) << section;
  }
}

TEST_F(Mps, FixedNamesMayHoldSpacesAndSetsMayBeBlank) {
  const QuadraticProgram program = read(spaced_names);
  EXPECT_THAT(program.column_names, ElementsAre("COL 1", "COL 2"));
  EXPECT_THAT(program.row_names, ElementsAre("ROW  1"));
  EXPECT_THAT(program.c, ElementsAre(1.5, 0));
  EXPECT_EQ(rows_of(program.A), (Rows{{-2, 2.5}}));
  EXPECT_THAT(program.row_upper, ElementsAre(7));
  EXPECT_THAT(program.lower, ElementsAre(0, -HUGE_VAL));
  EXPECT_THAT(program.upper, ElementsAre(4, HUGE_VAL));
}

TEST_F(Mps, AFaultInAFixedFileIsNotBlamedOnItsSpaces) {
  std::string text(spaced_names);
  text.replace(text.find("7."), 2, "7?");
  EXPECT_THAT(refusal([&] { read(text); }), HasSubstr("line 9: '7?' is not a number"));
}

TEST_F(Mps, AFreeLineMayHappenToFitTheFixedColumns) {
  const std::string rows = "ROWS\n N  c\n L  r\nCOLUMNS\n";
  EXPECT_THAT(read(rows + "    x c 3\nENDATA").c, ElementsAre(3));
  EXPECT_THAT(refusal([&] { read(rows + "    x c 3     r         2\nENDATA"); }),
              HasSubstr("--format mps-fixed or"));
  EXPECT_THAT(read_qp(folder / "p.mps", {"mps-fixed"}).column_names, ElementsAre("x c 3"));
  EXPECT_THAT(read_qp(folder / "p.mps", {"mps-free"}).column_names, ElementsAre("x"));
  EXPECT_THAT(read(rows + "    x         c         3\nBOUNDS\n FR B x\nENDATA").lower,
              ElementsAre(-HUGE_VAL));
}

TEST_F(Mps, FreeFilesMayBeLoose) {
  const QuadraticProgram program = read(
      "* comment\r\nrows\r\nN c\r\nG 1\r\n\r\n  COLUMNS\r\n"
      "m 'MARKER' 'INTORG'\r\nm 'MARKER' 'INTEND'\r\n"
      "a_long_name[1,2]\tc\t+2\t1\t3 $ comment\r\nRHS\r\nRHS 1 4\r\nENDATA");
  EXPECT_THAT(program.column_names, ElementsAre("a_long_name[1,2]"));
  EXPECT_THAT(program.c, ElementsAre(2));
  EXPECT_EQ(rows_of(program.A), (Rows{{3}}));
  EXPECT_THAT(program.row_lower, ElementsAre(4));
}

TEST_F(Mps, IsReadAsMeantWithAWarningWhereOthersDiffer) {
  EXPECT_TRUE(read_with("", "*SENSE:Maximize\n").maximise);
  EXPECT_THAT(warnings, HasSubstr("p.mps: line 1: maximising"));
  EXPECT_FALSE(read_with("", "*SENSE:Maximize\nOBJSENSE MIN\n").maximise);
  EXPECT_THAT(warnings, HasSubstr("contradicts OBJSENSE"));
  EXPECT_THAT(read_with("BOUNDS\n FR b x\n UP b x 1").upper, ElementsAre(1, HUGE_VAL));
  EXPECT_THAT(warnings, HasSubstr("line 14: this bound on 'x'"));
  EXPECT_THAT(read_with(" b less 1\n c less 2 more 3").row_upper, ElementsAre(0, 1, HUGE_VAL));
  EXPECT_THAT(warnings, HasSubstr("the set 'c' is ignored"));
  EXPECT_THAT(read_with("BOUNDS\n UP b z 1\nQUADOBJ\n w w 1").column_names,
              ElementsAre("x", "y", "z", "w"));
  EXPECT_THAT(warnings, HasSubstr("'z' is not in COLUMNS"));
  EXPECT_THAT(read_with("BOUNDS\n LO b x -1e+400\n LO b y 1e-400", "*SENSE:Minimize\n").lower,
              ElementsAre(-HUGE_VAL, 0));
  EXPECT_EQ(warnings, "");
}

TEST_F(Mps, ADollarBeginsACommentUnlessItBeginsAName) {
  const QuadraticProgram program = read(
      "$about\nROWS $all\n N c $cost\nLAZYCONS\n L $r\nCOLUMNS\n $x c 1 $r 2 $two words\n y c 3 "
      "$per unit\n"
      "RHS\n $set $r 4\nBOUNDS\n UP b $x 5 $five\n FR b y $free\nENDATA");
  EXPECT_EQ(rows_of(program.A), (Rows{{2, 0}}));
  EXPECT_THAT(program.row_upper, ElementsAre(4));
  EXPECT_THAT(program.upper, ElementsAre(5, HUGE_VAL));
}

TEST_F(Mps, FaultsAreNamedWithTheirLine) {
  const std::pair<const char*, const char*> cases[] = {
      {"COLUMNS\n m 'MARKER' 'INTORG'\n z cost 1", "14: integer variables, such as 'z', are not"},
      {"BOUNDS\n UI b x 3", "13: integer variables"},
      {"BOUNDS\n BV b x", "13: binary"},
      {"BOUNDS\n SC b x 3", "13: semi-continuous"},
      {"SOS", "12: special ordered sets"},
      {"QCMATRIX less", "12: quadratic constraints"},
      {"QSECTION less", "12: quadratic constraints"},
      {"BOUNDS\n LO b x 0\n UP b x -1", "14: no value lies between the lower bound 0 and"},
      {" b more 1e30", "12: no value lies between the lower bound inf and"},
      {"BOUNDS\n UP b x 1\n FR b x", "14: the upper bound of 'x' is given twice"},
      {"BOUNDS\n UP b x", "13: 'x' is not a number"},
      {"BOUNDS\n XX b x 1", "13: the bound type is 'XX'"},
      {" b least 1", "12: there is no row 'least'"},
      {" b less nan", "12: 'nan' is not a number"},
      {"ROWS\n L less", "13: the row 'less' is declared twice"},
      {"COLUMNS\n y more 1", "13: column 'y' has two entries in row 'more'"},
      {"COLUMNS\n x more 1", "13: column 'x' appears again"},
      {"COLUMNS\n z more inf", "13: the coefficient 'inf' is not finite"},
      {"COLUMNS\n z more", "13: expected a column, then"},
      {"QUADOBJ\n x y 1\n y x 1", "14: the quadratic entry for 'y' and 'x' is given twice"},
      {"QMATRIX\n x y 1", "13: the quadratic entry for 'x' and 'y' has no equal"},
      {"OBJSENSE UP", "12: OBJSENSE is 'UP'"},
      {"OBJSENSE", "13: the section before this line has no value"},
      {"BOUND", "12: 'BOUND' is neither a known section"},
      {"ENDATA\nQUADOBJ", "13: a section follows ENDATA"},
  };
  for (const auto& fault : cases) {
    EXPECT_THAT(refusal([&] { read_with(fault.first); }),
                HasSubstr(std::string("p.mps: line ") + fault.second));
  }
  EXPECT_THAT(refusal([&] { read_with("", "OBJNAME less\n"); }), HasSubstr("OBJNAME is 'less'"));
  EXPECT_THAT(refusal([&] { read(mps_opening); }), HasSubstr("before ENDATA, so it is truncated"));
}

TEST_F(Mps, EveryTruncationIsRefused) {
  for (std::size_t size = 0; size + 1 < spaced_names.size(); ++size) {
    EXPECT_THAT(refusal([&] { read(spaced_names.substr(0, size)); }), HasSubstr("p.mps: ")) << size;
  }
}

TEST_F(Mps, IsKnownByItsExtensionUnlessAFormatIsNamed) {
  EXPECT_TRUE(is_qp("a.b.QPS.gz"));
  EXPECT_TRUE(is_qp("-", {"mps"}));
  EXPECT_FALSE(is_qp("a.mps", {"json"}));
  EXPECT_THAT(refusal_of(save("p.mps", spaced_names)), HasSubstr("not an LCP"));
}

}  // namespace
}  // namespace monolcp::io
