import pytest

from harness import schedlab, write
from schedlab import InputError, run
from schedlab.spec.loading import load_spec

HEAD = 'instances = [{ generate = "tardiness", n = 5 }]\n'
FAST = '[[solver]]\nname = "ils-rvnd-fast"\n'


def configurations(folder, text):
    return [dict(one.params) for block in load_spec(write(folder, "a.toml", text)).blocks for one in block.swept()]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEAD + "seed = 3\n" + FAST, "unknown key 'seed'; did you mean 'seeds'"),
        (HEAD + FAST + "grids = {}\n", "solver 1: unknown key 'grids'; did you mean 'grid'"),
        (HEAD + "[[solver]]\nname = 'ils-rvnd-fats'\n", "did you mean 'ils-rvnd-fast'"),
        (HEAD + FAST + "grid = { theta = [0.5, 1.5] }\n", "'theta' must be a number from 0 to 1, not 1.5"),
        (HEAD + FAST + "grid = { theta = [] }\n", "solver 1, grid, theta"),
        (HEAD + FAST + "params = { theta = 1 }\ngrid = { theta = [1] }\n", "both params and grid"),
        (HEAD + FAST + "space.theta = { real = [0, 2] }\n", "space, theta: parameter 'theta' must be"),
        (HEAD + FAST + "space.theta = { real = [0, 1] }\n", "schedlab tune"),
        (HEAD + FAST + "forbidden = ['__import__(\"os\")']\n", "may use only"),
        (HEAD + "seeds = 0\n" + FAST, "seeds: must be a count"),
        (HEAD + "time_limit = -1\n" + FAST, "time_limit: must be greater than 0"),
        (HEAD + "name = '../up'\n" + FAST, "cannot name a folder"),
        (HEAD + "reference = 'none.csv'\n" + FAST, "reference: none.csv: no such file"),
        (HEAD, "key 'solver' is missing"),
        (HEAD + "[[solver]\n", "line 2"),
        ("instances = ['data/*.txt']\n" + FAST, r"instances 1: 'data/\*.txt' matches no file"),
        ("instances = ['cut.txt']\n" + FAST, "cut.txt: line 3: the file ends"),
        ("instances = [{ generate = 'tardiness', n = 5, tua = 1 }]\n" + FAST, "did you mean 'tau'"),
        (HEAD + "[[solver]]\nname = 'mine:solve'\n", "no mine.py"),
        (HEAD + "[[solver]]\nname = 'broken:solve'\n", r"ZeroDivisionError.*broken.py, line 1"),
        (HEAD + "[[solver]]\nname = 'x'\ncommand = ['${SCHEDLAB_UNSET}']\n", "SCHEDLAB_UNSET is not set"),
        (HEAD + "[[solver]]\nname = 'x'\ncommand = ['echo', '{sead}']\n", "did you mean 'seed'"),
        (HEAD + "[[solver]]\nname = 'x'\ncommand = ['echo']\nformat = 'rubin-gagne'\n", "holds no weights"),
    ],
)
def test_a_bad_spec_is_refused_before_anything_is_started_or_written(tmp_path, text, cause):
    write(tmp_path, "cut.txt", "3 0 0\n1 2 3\n4 5\n")
    write(tmp_path, "broken.py", "1 / 0")
    with pytest.raises(InputError, match=rf"a\.toml: .*{cause}"):
        run(write(tmp_path, "a.toml", text), out=tmp_path / "results")
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_spec_saved_on_windows(tmp_path, encoding):
    (tmp_path / "a.toml").write_bytes(f"name = 'März'\n{HEAD}{FAST}".replace("\n", "\r\n").encode(encoding))
    assert load_spec(tmp_path / "a.toml").name == "März"


def test_a_spec_pasted_from_a_page_with_its_numbers_in_quotes(tmp_path):
    keys = load_spec(write(tmp_path, "a.toml", f'seeds\u00a0= "3"\ntime_limit = "2.5"\n{HEAD}{FAST}')).keys
    assert (list(keys.seeds), keys.time_limit) == ([1, 2, 3], 2.5)


def test_a_dry_run_counts_and_writes_nothing(tmp_path):
    write(tmp_path, "a.toml", HEAD + "seeds = 500000\n" + FAST + "grid = { iterations = ['2n', 10, 11] }\n")
    # "2n" is 10 for five jobs, so those two are the same runs.
    assert schedlab(tmp_path, "run", "a.toml", "--dry-run").stdout == "1000000 runs planned: 0 stored, 1000000 to do\n"
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize("method", ["random", "sobol"])
def test_a_sample_keeps_to_its_space(tmp_path, method):
    space = f"""
        sample = {{ method = "{method}", count = 64 }}
        forbidden = ["elite_size > 8 and tabu_tenure < 1"]
        space.gammas = {{ subset = [0, 0.1, 0.5] }}
        space.tabu_tenure = {{ size = [0.1, 10], log = true }}
        space.elite_size = {{ integer = [1, 10] }}
        space.diversity = {{ real = [0.5, 0.9], when = "elite_size > 1" }}
    """
    text = 'instances = [{ generate = "due-windows", n = 5 }]\n[[solver]]\nname = "gtspr"\n' + space
    sample = configurations(tmp_path, text)
    tenures = [float(one["tabu_tenure"][:-1]) for one in sample]
    assert len(sample) == 64
    assert sample == configurations(tmp_path, text)
    assert len({tuple(one["gammas"]) for one in sample}) == 7
    assert 15 < sum(tenure < 1 for tenure in tenures) < 40
    for one, tenure in zip(sample, tenures, strict=True):
        assert (one["diversity"] == 0.4) == (one["elite_size"] == 1)
        assert not (one["elite_size"] > 8 and tenure < 1)


def test_a_spreadsheet_with_its_options_is_an_instance(tmp_path):
    write(tmp_path, "jobs.csv", "lot,p,due\nA,1,2026-03-02 10:00\nB,1,2026-03-02 11:00\n")
    write(tmp_path, "setups.csv", "from,to,time\n*,*,0.5\n")
    options = 'setups = "setups.csv", columns = { job = "lot" }, start = 2026-03-02T08:00:00, unit = "h"'
    entry = f'{{ file = "jobs.csv", {options} }}'
    (subject,) = load_spec(write(tmp_path, "a.toml", f"instances = [{entry}]\n{FAST}")).subjects
    assert (subject.named.job_names, subject.named.instance.due.tolist()) == (("A", "B"), [4, 6])
