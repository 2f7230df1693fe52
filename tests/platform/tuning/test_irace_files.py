"""irace's files, up to the spec that they are translated into."""

import tomllib

import pytest

from harness import write
from schedlab import InputError
from schedlab.irace.translation import is_scenario, translate

PARAMETERS = """
    # name  switch     type  values
    algo    "--"       c     (as, "ras", 'a, #b')   # a comment
    ants    "--ants "  i,log (5, 1e2)
    ts.rank "--rank="  i     (1, "ants")            | algo %in% c("ras")
    rho     '--rho '   r     (0.01, 1.00)
    level   ""         o     ("", "--deep 0.10", 3)
    fixed   "-f "      c     (01)
    [forbidden]
    ts.rank > 50 &
        rho < 0.5
    [global]
    digits = 2
"""


def translated(folder, settings="", parameters=PARAMETERS, **files):
    write(folder, "target-runner", "#!/bin/sh\n").chmod(0o755)
    for name in ("Instances/b.tsp", "Instances/deep/a.tsp", "Instances/.hidden"):
        write(folder, name, name)
    for name, text in {"parameters": parameters, "scenario": f"maxExperiments = 100\n{settings}\n", **files}.items():
        write(folder, f"{name}.txt", text)
    translation = translate(folder / "scenario.txt")
    return tomllib.loads(translation.text) | {"notes": " ".join(translation.notes), "workers": translation.workers}


def test_a_parameter_file_becomes_a_space_with_switches(tmp_path):
    spec = translated(tmp_path, 'forbiddenFile <- "old.txt"', old="rho == 0.5 # the older file")
    [block] = spec["solver"]
    assert block["space"] == {
        "algo": {"choice": ["as", "ras", "a, #b"]},
        "ants": {"integer": [5, 100], "log": True},
        "ts.rank": {"integer": [1, "R: ants"], "when": 'R: algo %in% c("ras")'},
        "rho": {"real": [0.01, 1], "digits": 2},
        "level": {"ordered": ["", "--deep 0.10", "3"]},
        "fixed": {"choice": ["01"]},
    }
    assert list(block["switches"].values()) == ["--", "--ants ", "--rank=", "--rho ", "", "-f "]
    assert block["forbidden"] == ["R: ts.rank > 50 & rho < 0.5", "R: rho == 0.5"]
    assert [entry["file"] for entry in spec["instances"]] == ["Instances/b.tsp", "Instances/deep/a.tsp"]
    assert (spec["tune"]["holdout"], spec["workers"]) == (0, 1)


@pytest.mark.parametrize(
    ("settings", "ends", "expected"),
    [
        ("", "0, 1", {"real": [0, 1], "digits": 4}),
        ("", "1e-8, 1e-4", {"real": [1e-8, 1e-4]}),
        ("digits = 1", "0.05, 0.95", {"real": [0.1, 0.9], "digits": 1}),
        ("", "2.5, 2.5", {"choice": [2.5]}),
    ],
)
def test_a_real_range_keeps_to_its_digits(tmp_path, settings, ends, expected):
    spec = translated(tmp_path, settings, f'x "" r ({ends})\ny "" c (a, b)')
    assert spec["solver"][0]["space"]["x"] == expected


def test_lists_hold_files_labels_and_further_arguments(tmp_path):
    settings = 'trainInstancesDir = "Instances"; trainInstancesFile = "train.txt"\ntestInstancesFile = "test.txt"'
    spec = translated(tmp_path, settings, train="b.tsp --time 1\n\n# no\nb.tsp --time 2", test='"f 3" --dim 10')
    assert [(entry["file"], entry["arguments"], entry["id"]) for entry in spec["instances"]] == [
        ("Instances/b.tsp", ["--time", "1"], 1),
        ("Instances/b.tsp", ["--time", "2"], 2),
    ]
    [test] = spec["tune"]["test_instances"]
    assert (test["text"], test["arguments"], test["id"]) == ("f 3", ["--dim", "10"], 3)


def test_training_instances_are_left_out_of_the_test(tmp_path):
    spec = translated(tmp_path, 'testInstancesDir = "./Instances/"')
    assert "leaves out 2 instances" in spec["notes"]
    assert "test_instances" not in spec["tune"]


def test_the_first_allowed_configuration_is_the_default(tmp_path, capsys):
    table = 'rho ants algo ts.rank level\n1 0.1 90 ras 60 3\n2 0.5 10 as NA ""\n3 1 20 "ras" 20 3.0'
    spec = translated(tmp_path, 'configurationsFile = "initial.txt"', initial=table)
    assert spec["solver"][0]["params"] == {"algo": "as", "ants": 10, "rho": 0.5, "level": "", "fixed": "01"}
    assert spec["tune"]["initial"] == [
        {"algo": "ras", "ants": 20, "ts.rank": 20, "rho": 1, "level": "3", "fixed": "01"}
    ]
    assert "initial.txt: line 2: is left out" in capsys.readouterr().err


def test_settings_are_honoured_or_noted(tmp_path):
    settings = """
        .root = "."
        targetRunner = file.path(.root,
                                 "target-runner")
        targetRunnerLauncher = "sh"
        targetCmdline = "--seed={seed} -i {instance} {bound} {targetRunnerArgs}"
        boundMax = 2.5; seed = 687542627L; deterministic = TRUE; parallel = 4
        capping = 0; targetEvaluator = ""; recoveryFile = NULL; testType = "t-test"
    """
    spec = translated(tmp_path, settings)
    assert spec["solver"][0]["command"] == [
        "sh",
        "target-runner",
        "--seed={seed}",
        "-i",
        "{instance}",
        "2.5",
        "{switches}",
    ]
    assert (spec["tune"]["seed"], spec["tune"]["deterministic"], spec["workers"]) == (627, True, 4)
    assert "testType: no effect" in spec["notes"]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"settings": 'targetEvaluator = "./e"'}, "scenario.txt: line 2: targetEvaluator: is not supported"),
        ({"settings": "capping = 1"}, "line 2: capping: is not supported"),
        ({"settings": "maxExperiment = 5"}, "maxExperiment: is no option of irace; did you mean 'maxExperiments'"),
        ({"settings": "targetRunner <- function(e) { 1 }"}, "line 2: targetRunner: is an R function"),
        ({"settings": "system('touch x')"}, "line 2: 'system' begins R code"),
        ({"settings": "maxTime = 9"}, "either maxExperiments or maxTime"),
        ({"settings": "firstTest = 'many'"}, "firstTest: must be a number"),
        ({"settings": 'execDir = "nowhere"'}, "execDir: there is no folder"),
        ({"settings": 'targetRunner = "parameters.txt"'}, "is not executable"),
        ({"parameters": 'x "" q (1, 2)'}, "parameters.txt: line 1: 'q' is no type"),
        ({"parameters": "x --x i (1, 2)"}, "line 1: expected the switch of x"),
        ({"parameters": 'x "" r (0,5, 1,5)'}, "line 1: a range needs two ends"),
        ({"parameters": 'x "" r,log (0, 1)'}, "line 1: the range must rise, and start above 0"),
        ({"parameters": 'x "" i (1, 2'}, "line 1: a bracket or a quote in the domain is never closed"),
        ({"parameters": 'x "" i (1, 2)\nx "" i (1, 2)'}, "line 2: there is already a parameter 'x'"),
        ({"parameters": 'x "" i (1, 2)\ny "" i (1, 2) | z > 1'}, "line 2: 'z > 1': unknown name 'z'"),
        ({"parameters": 'x "" i (1, 2) | y > 1\ny "" i (1, 2) | x > 1'}, "depend on each other"),
        ({"parameters": 'x "" i (1, 2)\n[forbidden]\nx > 0'}, "no point of the space is allowed"),
        (
            {"settings": 'configurationsFile = "c.txt"', "c": "algo ant"},
            "c.txt: line 1: the parameter file has no 'ant'",
        ),
        ({"settings": 'configurationsFile = "c.txt"', "c": "algo ants\nas 4"}, "ants must be a whole number from 5"),
        ({"settings": 'configurationsFile = "c.txt"', "c": "algo ants\nas NA"}, "ants is active here"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, files, message):
    with pytest.raises(InputError) as error:
        translated(tmp_path, **files)
    assert message in str(error.value)


def test_a_spec_is_told_from_a_scenario_by_its_content(tmp_path):
    assert not is_scenario(write(tmp_path, "spec.txt", 'instances = "a"\n[[solver]]\nname = "auto"'))
    assert is_scenario(write(tmp_path, "scenario", "maxExperiments = 100"))
