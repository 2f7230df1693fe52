"""What arrives on a program's command line."""

import json

from own_solvers import TARDINESS, loaded, rows_of, script

ARGV = """for a in "$@"; do printf '<%s>' "$a"; done >> argv.log; echo >> argv.log; echo 2000"""
HEAD = TARDINESS + '[[solver]]\nname = "argv"\nreturns = "objective"\n'


def arguments(folder, keys):
    script(folder, "argv.sh", ARGV)
    rows = rows_of(folder, HEAD + keys)
    assert [row["error"] for row in rows] == [""] * len(rows)
    return (folder / "argv.log").read_text().splitlines(), rows


def test_placeholders_keep_large_integers_exact_and_mix_kinds(tmp_path):
    keys = 'command = ["./argv.sh", "{x}"]\ngrid.x = [1, 1e-7, 100000000000000001, 100000000000000002, "auto", true]'
    lines, rows = arguments(tmp_path, keys)
    assert lines == ["<1>", "<1e-07>", "<100000000000000001>", "<100000000000000002>", "<auto>", "<true>"]
    assert len({row["run_id"] for row in rows}) == 6


def test_switches_are_labels_and_values_split_into_words(tmp_path):
    keys = """
        command = ["./argv.sh", "{switches}", "{seed}"]
        switches = { method = "--", rate = "--rate=", seed = "-s ", fast = "--fast", extra = "" }
        params = { method = "mmas", rate = 1e-7, seed = 5 }
        grid = { fast = [true, false], extra = ["", "--deep 'a b' $HOME;"] }
    """
    start = "<--mmas><--rate=0.0000001><-s><5>"
    extra = "<--deep><a b><$HOME;>"
    assert arguments(tmp_path, keys)[0] == [
        f"{start}<--fast><1>",
        f"{start}<--fast>{extra}<1>",
        f"{start}<1>",
        f"{start}{extra}<1>",
    ]


def test_an_inactive_switch_is_left_out_of_the_command_and_of_the_row(tmp_path):
    keys = """
        command = ["./argv.sh"]
        switches = { algo = "--algo ", temp = "--temp " }
        space.algo = { choice = ["sa", "ts"] }
        space.temp = { real = [1, 100], when = "algo == 'sa'" }
        sample = { count = 4 }
    """
    lines, rows = arguments(tmp_path, keys)
    assert lines.count("<--algo><ts>") == 1
    assert sum(line.startswith("<--algo><sa><--temp><") for line in lines) == 3
    assert {"algo": "ts"} in [json.loads(row["params"]) for row in rows]


def test_a_parameter_may_bear_the_name_of_a_later_placeholder(tmp_path):
    keys = 'command = ["./argv.sh", "{switches}", "{instance_id}"]\nparams = { switches = "a b", instance_id = 4 }'
    assert arguments(tmp_path, keys)[0] == ["<a b><4>"]


def test_runs_and_versions_are_those_of_the_first_release(tmp_path):
    script(tmp_path, "argv.sh", ARGV)
    spec = loaded(tmp_path, HEAD + 'command = ["./argv.sh", "{x}", "{y}"]\nparams = { x = 3, y = "a" }')
    (configuration,) = spec.blocks[0].swept()
    assert (configuration.run(spec.subjects[0], 1).id, configuration.solver.version) == (
        "399f107d516d00db0d5d5fdb",
        "7d645fefb410",
    )
