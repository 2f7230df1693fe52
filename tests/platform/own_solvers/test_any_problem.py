"""Problems that schedlab does not read."""

import json
import pickle
import shutil

import pytest

from harness import rows, schedlab, write
from own_solvers import loaded, row_of, rows_of, script
from schedlab import InputError, SolverError, compare

ECHO = '[[solver]]\nname = "echo"\ncommand = ["./echo.sh", "{instance}"]\n'
# An instance is a list of numbers. A solution picks some by their places, and their sum is its objective.
CHECKER = """
    def check(instance, solution):
        numbers, picked = instance.read_text().split(), solution.split() if isinstance(solution, str) else solution
        if len(set(picked)) < len(picked):
            raise ValueError("picked twice")
        return sum(float(numbers[int(place)]) for place in picked)
"""
AWK = """awk 'NR == FNR { split($0, v); next } $1 == $2 { exit 1 } { print v[$1 + 1] + v[$2 + 1] }' "$1" "$2" """


def names(folder, instances, problem=""):
    script(folder, "echo.sh", "echo 1")
    return [one.named.name for one in loaded(folder, f"instances = {instances}\n[problem]\n{problem}\n{ECHO}").subjects]


def test_files_and_strings_are_handed_over_as_they_are(tmp_path):
    (tmp_path / "a b.bin").write_bytes(b"\xff\x00")
    script(tmp_path, "echo.sh", """printf '<%s>' "$@" >> log; echo >> log; echo 1e-15""")
    entries = '["a b.bin", { file = "a b.bin", arguments = ["-t", "1"], id = 7 }, { text = ["f1 $(x)", "2"] }]'
    found = rows_of(tmp_path, f"instances = {entries}\n[problem]\n" + ECHO.replace('"]', '", "{instance_id}"]'))
    assert [(row["instance"], row["problem"], row["status"], row["objective"]) for row in found] == [
        (name, "custom", "unverified", 1e-15) for name in ("a b.bin", "a b -t 1", "f1 $(x)", "2")
    ]
    lines = (tmp_path / "log").read_text().splitlines()
    assert lines[1] == f"<{tmp_path}/a b.bin><-t><1><7>"
    assert lines[2].startswith("<f1 $(x)><")


def test_namesakes_get_longer_names(tmp_path):
    for file in ("x/a.tsp", "y/a.tsp", "x/b.tsp", "x/b.atsp", "x/c.tsp"):
        write(tmp_path, file, file)
    assert names(tmp_path, '["x", "y"]') == ["x/a.tsp", "b.atsp", "b.tsp", "c", "y/a.tsp"]


def test_identity_follows_the_content_and_the_name_but_not_the_folder(tmp_path):
    def hashes(folder, content):
        script(folder, "echo.sh", "echo 1")
        for name in ("a", "b"):
            write(folder, name, content)
        return [one.content_hash for one in loaded(folder, f'instances = ["a", "b"]\n[problem]\n{ECHO}').subjects]

    first = hashes(tmp_path / "here", "1")
    assert first == hashes(tmp_path / "there", "1")
    assert len({*first, *hashes(tmp_path / "here", "2")}) == 4


def test_a_file_travels_to_a_worker_that_lacks_it(tmp_path):
    write(tmp_path, "data/a.tsp", "small")
    write(tmp_path, "data/b.tsp", "x" * 2**21)
    script(tmp_path, "echo.sh", "echo 1")
    small, large = (
        pickle.dumps(subject.named.instance)
        for subject in loaded(tmp_path, f'instances = ["data"]\n[problem]\n{ECHO}').subjects
    )
    shutil.rmtree(tmp_path / "data")
    copy = pickle.loads(small).handed_over()
    assert (copy.name, copy.read_text()) == ("a.tsp", "small")
    with pytest.raises(SolverError, match="missing on this node"):  # a large one travels only to a cluster
        pickle.loads(large).handed_over()


def test_a_reference_may_name_a_file_with_or_without_its_ending(tmp_path):
    write(tmp_path, "best.csv", "instance,value\na.tsp,-1.5\nb,2")
    script(tmp_path, "echo.sh", "echo 1")
    files = [write(tmp_path, name, name).name for name in ("a.tsp", "b.tsp")]
    spec = loaded(tmp_path, f'instances = {files}\nreference = "best.csv"\n[problem]\n{ECHO}')
    references = spec.references(spec.subjects)
    assert (references["a"].value, references["b"].value) == (-1.5, 2)


def test_features_come_from_a_table_and_n_scales_sizes(tmp_path, capsys):
    for name in "abc":
        write(tmp_path, f"{name}.tsp", name)
    write(tmp_path, "f.csv", "Our instances;;;\nkind;instance;n;density\nflat;a.tsp;10;0,5\n7;b;20;NA\n")
    script(tmp_path, "echo.sh", "echo $1")
    top = 'instances = [%s]\n[problem]\nfeatures = "f.csv"\n'
    block = ECHO.replace("{instance}", "{k}") + 'params.k = "2n"\nspace.k = { size = [2, 2.001] }\nsample.count = 1'
    found = rows_of(tmp_path, top % '"a.tsp", "b.tsp"' + block)
    assert [(row["n"], row["objective"], json.loads(row["features"])) for row in found] == [
        (10, 20, {"kind": "flat", "density": 0.5}),
        (20, 40, {"kind": "7"}),
    ]
    with pytest.raises(InputError, match="c has no feature n"):
        rows_of(tmp_path, top % '"c.tsp"' + block)
    assert "no row for 1 instance, such as c" in capsys.readouterr().err


@pytest.mark.parametrize("checker", ['"judge:check"', '["./judge.sh", "{instance}", "{output}"]'])
@pytest.mark.parametrize("solver", ['name = "pick"\ncommand = ["echo", "0", "{to}"]', 'name = "judge:pick"'])
def test_a_checker_scores_or_refuses_a_solution(tmp_path, checker, solver):
    write(tmp_path, "judge.py", CHECKER + "    def pick(instance, to=0): return [0, to]")
    script(tmp_path, "judge.sh", AWK)
    write(tmp_path, "a", "5 6 7")
    text = f'instances = ["a"]\n[problem]\nchecker = {checker}\n[[solver]]\n{solver}\ngrid.to = [2, 0]'
    good, bad = rows_of(tmp_path, text)
    assert (good["objective"], good["status"], good["schedule"]) == (12, "feasible", [])
    assert (bad["status"], "the solution is refused" in bad["error"]) == ("failed", True)


def test_a_checker_overrules_a_stated_objective_or_confirms_it(tmp_path):
    script(tmp_path, "echo.sh", "echo cost 9; echo 0 1 > $1")
    script(tmp_path, "judge.sh", AWK)
    script(tmp_path, "confirm.sh", 'test "$1" = 9')
    write(tmp_path, "a", "5 6 7")
    text = (
        'instances = ["a"]\n[problem]\nchecker = %s\n' + ECHO.replace("instance", "output") + r"pattern = 'cost (\d+)'"
    )
    overruled = row_of(tmp_path, text % '["./judge.sh", "{instance}", "{output}"]')
    assert (overruled["objective"], "another objective" in overruled["warnings"]) == (11, True)
    confirmed = row_of(tmp_path, text % '["./confirm.sh", "{objective}", "{output}"]')
    assert (confirmed["objective"], confirmed["status"]) == (9, "feasible")
    assert confirmed["code_version"] != overruled["code_version"]


def test_a_maximising_functions_trace_rises(tmp_path):
    write(tmp_path, "up.py", "def solve(text):\n    for v in (1, 3, 2, 5): yield {'objective': v * int(text), 'v': v}")
    row = row_of(
        tmp_path, 'instances = [{text = "2"}]\n[problem]\nobjective = "maximise"\n[[solver]]\nname = "up:solve"'
    )
    assert ([point["objective"] for point in row["trace"]], row["metrics"]) == ([2, 6, 10], {"v": 5})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('instances = ["a.tsp"]\n' + ECHO, r"add a \[problem\] table"),
        ('instances = [{ text = "a" }]\n' + ECHO, r"only in a spec with a \[problem\]"),
        ('instances = ["f1"]\n[problem]\n' + ECHO, "a plain string is written as"),
        ('instances = ["a.tsp"]\n[problem]\n[[solver]]\nname = "auto"', "has no solver for custom"),
        ('instances = ["a.tsp"]\n[problem]\nname = "orders"\n' + ECHO, "one of schedlab's own"),
        ('instances = ["a.tsp"]\n[problem]\nchecker = "./check"\n' + ECHO, "must be a command as a list"),
        ('instances = ["a.tsp"]\n[problem]\nchecker = ["true"]\n' + ECHO, "never gets the solution"),
        ('instances = ["a.tsp"]\n[problem]\nfeatures = "no.csv"\n' + ECHO, "features: no.csv"),
        ('instances = ["a.tsp"]\n[problem]\n' + ECHO + 'returns = "sequence"', "name a checker"),
    ],
)
def test_a_bad_spec_says_what_to_do(tmp_path, text, cause):
    write(tmp_path, "a.tsp", "NAME: a\nDIMENSION: 3")
    script(tmp_path, "echo.sh", "echo 1")
    with pytest.raises(InputError, match=cause):
        loaded(tmp_path, text)


@pytest.mark.slow
def test_a_sweep_resumes_compares_reports_and_tracks(tmp_path):
    for number in range(1, 9):
        write(tmp_path, f"data/i{number}.txt", f"{number} {2 * number} {3 * number}")
    write(tmp_path, "best.csv", "instance,value\n" + "".join(f"i{number},{5 * number}\n" for number in range(1, 9)))
    write(tmp_path, "f.csv", "instance,kind\n" + "".join(f"i{number},k{number % 2}\n" for number in range(1, 9)))
    write(tmp_path, "judge.py", CHECKER)
    text = """
        instances = ["data"]
        reference = "best.csv"
        problem = { name = "<pick>", objective = "maximise", features = "f.csv", checker = "judge:check" }
        [[solver]]
        name = "pick"
        command = ["echo", "2", "{to}"]
        grid.to = [0, 1]
    """
    write(tmp_path, "s.toml", text)
    schedlab(tmp_path, "run", "s.toml", "--workers", 1)
    experiment = tmp_path / "results/s"
    assert "0 of 16 runs to do" in schedlab(tmp_path, "run", "s.toml", "--no-mlflow").stderr
    assert set(rows(experiment)["status"]) == {"feasible"}
    summary = compare(experiment).summary
    assert summary.select("configuration", "mean_gap").rows() == [("pick to=1", 0), ("pick to=0", pytest.approx(20))]
    assert "k1" in schedlab(tmp_path, "compare", experiment, "--by", "kind").stdout
    schedlab(tmp_path, "report", experiment)
    assert "<pick>" not in (experiment / "report.html").read_text()
    assert (tmp_path / "results/mlflow.db").exists()
