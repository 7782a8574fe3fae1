"""Tables as spreadsheets, pandas, R and Fortran save them, and the text files of Siconos."""

import gzip
import json
from pathlib import Path

import pytest

M = [[4.5, -1], [0, 5]]
Q = [-1.5, 2]


def converted(monolcp, *arguments, **popen):
    monolcp.run("convert", *arguments, "-o", "out.json", **popen)
    return json.loads(Path("out.json").read_text())


def save(**files):
    for name, content in ({"M": "4.5,-1\n0,5\n", "q": "-1.5\n2\n"} | files).items():
        Path(f"{name}.csv").write_bytes(content if isinstance(content, bytes) else content.encode())


FORMS = {
    "tabs": {"M": "4.5\t-1\r\n0\t5", "q": "-1.5\t2"},
    "fortran": {"M": "  0.45D+01 -1.d0\r  +0  5\r", "q": "-1.5, 2,\n"},
    "marks": {"M": "\ufeff4.5,-1\n0,5\n", "q": "-1.5\n2\n".encode("utf-16")},
    "code page": {"M": "Größe,Maß\n4.5,\xa0-1\n0,5\n".encode("cp1252")},
    "semicolons": {"M": "sep=;\n4,5;-1\n0;5\n", "q": "-1,5;2\n"},
    "decimal commas": {"M": "4,5 -1,0\n0,0 5,0\n", "q": '"-1,5","2"\n'},
    "unicode": {"M": "4.5\u2003\u22121\n0\u00a05\n"},
    "comments": {"M": '# a\n% b\n"4.5","-1"\n\n,\n0,5 # c\n'},
    "titles": {"M": "Run 7, final\n\na,b\n4.5,-1\n0,5\n", "q": "Load case 3\n-1.5\n2\n"},
    "margin": {"M": ",,\n,4.5,-1,\n,0,5,\n"},
    "pandas": {"M": ",0,1\n0,4.5,-1\n1,0,5\n", "q": ",0\n0,-1.5\n1,2\n"},
    "pandas, one label": {"M": "0,1\n4.5,-1\n0,5\n", "q": "i,q\n0,-1.5\n1,2\n"},
    "R": {"M": '"V1" "V2"\n"1" 4.5 -1\n"2" 0 5\n', "q": '"","x"\n"1",-1.5\n"2",2\n'},
    "names": {"M": "row,a,b\na,4.5,-1\nb,0,5\n", "q": "q,-1.5,2\n"},
    "gzip": {"M": gzip.compress(b"4.5,-1\n0,5\n")},
}


@pytest.mark.parametrize("form", FORMS)
def test_reads_each_form(monolcp, form):
    save(**FORMS[form])
    problem = converted(monolcp, "M.csv", "q.csv")
    assert (problem["M"], problem["q"]) == (M, Q)


def test_reads_standard_input_any_extension_and_infinities(monolcp):
    Path("q.DAT").write_text("-1.5\n2\n")
    save(lower="-Inf\n\u2212\u221e\n", upper="Infinity\n3\n")
    bounds = ["--lower", "lower.csv", "--upper", "upper.csv"]
    problem = converted(monolcp, "-", "q.DAT", *bounds, "--format", "csv", input="4.5 -1\n0 5\n")
    assert [problem[part] for part in ("M", "q", "lower", "upper")] == [M, Q, [None] * 2, [None, 3]]


@pytest.mark.parametrize(
    ("files", "flag", "q"),
    [
        ({"q": "0,5\n1,25\n"}, "--decimal comma", [0.5, 1.25]),
        ({"q": "0,5\n1,25\n"}, "--decimal point", [5, 25]),
        ({"q": "1,234;2\n"}, "--decimal comma", [1.234, 2]),
        ({"q": "1.234;2\n"}, "--decimal point", [1.234, 2]),
        ({"M": "0,1\n4.5,-1\n0,5\n", "q": "0\n-1.5\n2\n"}, "--labels header", Q),
    ],
)
def test_an_ambiguous_table_names_the_flag_that_settles_it(monolcp, files, flag, q):
    save(**({"M": "4;-1\n0;5\n"} | files))
    assert flag in monolcp.refusal("solve", "M.csv", "q.csv")
    assert converted(monolcp, "M.csv", "q.csv", *flag.split())["q"] == q


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2,3\n4,,6\n7,8,9\n", "line 2, cell 2: the cell is empty"),
        ("1,2\n3\n4,5\n", "line 2 has 1 cells"),
        ("NA,2\n3,4\n", "line 1, cell 1: 'NA'"),
        ("1,2\n#N/A,4\n", "line 2, cell 1: '#N/A'"),
        ("1,5;2.5\n3;4\n", "has a point"),
        ("a,b\n", "'b' is not a number"),
    ],
)
def test_names_the_fault_in_a_table(monolcp, text, cause):
    save(M=text)
    assert cause in monolcp.refusal("solve", "M.csv", "q.csv")


def test_a_name_never_becomes_a_formula(monolcp):
    Path("p.mps").write_text('ROWS\n N c\n G r\nCOLUMNS\n =A1 c 1 r 1\n a,"b c 1 r 1\nENDATA\n')
    x = monolcp.solve("p.mps", "-o", "x.csv")["x"]
    header, *rows = (line.rsplit(",", 1) for line in Path("x.csv").read_text().splitlines())
    assert header == ["name", "x"]
    assert [(name, float(value)) for name, value in rows] == [
        ('"\'=A1"', x[0]),
        ('"a,""b"', x[1]),
    ]


DENSE = "0\n2\n2\n2 2\n4.5 0\n-1 5\n"
PRINTOUT = "2\n2\n2\n{}\nbanner\n2-by-2, nzmax: 3 nnz: 3, 1-norm: 6\n"
SICONOS_MATRICES = {
    "dense": DENSE,
    "blocks": "1\n2\n2\n2\n1\n2\n2\n1 2\n2\n2\n0 2\n0 1\n0\n4.5 0\n1\n-1 5\n",
    "triplets": PRINTOUT.format(1) + "0 0 : 4.5\n0 1 : -1\n1 1 : 5\n",
    "columns": PRINTOUT.format(2)
    + "col 0 : locations 0 to 0\n0 : 4.5\ncol 1 : locations 1 to 2\n0 : -1\n1 : 5\n",
    "rows": PRINTOUT.format(3)
    + "col 0 : locations 0 to 1\n0 : 4.5\n1 : -1\ncol 1 : locations 2 to 2\n1 : 5\n",
}


@pytest.mark.parametrize("storage", SICONOS_MATRICES)
def test_reads_a_siconos_lcp(monolcp, storage):
    Path("p.dat").write_text(f"2\n{SICONOS_MATRICES[storage]}-1.5 2\nExample 1\n")
    monolcp.run("convert", "p.dat", "-o", "p.csv")
    assert Path("p.csv").read_text() == "4.5,-1\n0,5\n"
    assert Path("p_q.csv").read_text() == "-1.5\n2\n"


@pytest.mark.parametrize(
    "text", [f"1\n0\n1\n1\n0 1 2\n0 1\n{DENSE}", "0\n1\n1\n1\n4.5\n5\n-1\n0\n"]
)
def test_reads_a_siconos_mixed_lcp(monolcp, text):
    Path("p.dat").write_text(text + "-1.5 2\n")
    problem = converted(monolcp, "p.dat", "--format", "siconos-mlcp")
    assert (problem["M"], problem["q"], problem["lower"]) == (M, Q, [None, 0])


def test_a_relay_is_never_taken_for_an_lcp(monolcp):
    Path("p.dat").write_text(f"2\n{DENSE}-1.5 2\n-1 -2\n3 4\n")
    assert "siconos-relay" in monolcp.refusal("solve", "p.dat")
    problem = converted(monolcp, "p.dat", "--format", "siconos-relay")
    assert (problem["lower"], problem["upper"]) == ([-1, -2], [3, 4])


def test_a_billion_rows_are_refused_at_once(monolcp):
    Path("p.dat").write_text("1000000000\n0\n")
    assert "from 0 to 100000000" in monolcp.refusal("solve", "p.dat")
