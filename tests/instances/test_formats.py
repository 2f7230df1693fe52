import json
import random
import re

import pytest

from schedlab_instances.catalogue.reference_tables import Reference, read_references
from schedlab_instances.files.options import ReadOptions
from schedlab_instances.generation import generate, generate_design
from schedlab_instances.model.errors import InputError
from schedlab_instances.reading import read_instance, read_instances
from schedlab_instances.writing import format_instance

WRITTEN = {
    "rubin-gagne": generate("tardiness", 6, 1, {"max_weight": 1}),
    "cicirello": generate("tardiness", 4, 1, {}),
    "cesaret": generate("acceptance", 5, 1, {}),
    "gomes-jr": generate("due-windows", 6, 1, {}),
    "framinan": generate("orders", 5, 1, {"setups": "none"}),
    "json": generate("orders", 3, 1, {"machines": 2}),
}
TEXTS = {form: format_instance(named, form) for form, named in WRITTEN.items()} | {
    "wt3": "4 5 6 1 2 3 9 8 7\n7 8 9 3 2 1 5 5 5\n",
    "sch": "2\n2\n20 4 5\n6 1 15\n2\n13 5 13\n13 2 13\n",
    "table": "job,processing_time,due_date,weight\nA,1.5,3,2\nB,2,2.25,1\n",
}
SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "fenced": lambda text: f"```text\n{text}```\n".encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "blank rows": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "title": lambda text: ("Übersicht für März\n" + text).encode("cp1252"),
    "semicolons": lambda text: re.sub(r"(?<=\d)[ \t](?=[-\d])|,", ";", text).replace(".", ",").encode(),
}


def contents(folder, name, content):
    path = folder / f"{name}.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return [named.content_hash() for named in read_instances(path)]


@pytest.mark.parametrize("form", WRITTEN)
def test_what_is_written_is_detected_and_read_back(tmp_path, form):
    assert contents(tmp_path, "any", TEXTS[form]) == [WRITTEN[form].content_hash()]


@pytest.mark.parametrize(
    ("form", "way"),
    [(f, w) for f in TEXTS for w in SAVED_AS if (f, w) not in (("json", "title"), ("json", "semicolons"))],
)
def test_files_as_they_are_really_saved(tmp_path, form, way):
    assert contents(tmp_path, form, SAVED_AS[way](TEXTS[form])) == contents(tmp_path, form, TEXTS[form])


@pytest.mark.parametrize("form", [form for form in TEXTS if form != "table"])
def test_a_truncated_file_is_refused_with_its_line(tmp_path, form):
    with pytest.raises(InputError, match=rf"{form}\.txt: line \d+"):
        contents(tmp_path, form, TEXTS[form][: int(0.8 * len(TEXTS[form]))])


@pytest.mark.parametrize("form", TEXTS)
def test_a_mutated_file_gives_an_instance_or_a_clear_error(tmp_path, form):
    chance, refused = random.Random(form), 0
    junk = [
        "",
        "-",
        "0",
        "9" * 30,
        "1e999",
        "nan",
        ",",
        ";",
        "\n",
        " ",
        "x",
        '"',
        "[",
        "{",
        "\0",
        "²",
        "1.5",
        "99999",
        ":",
        "1/2/3",
    ]
    for _ in range(400):
        text = TEXTS[form]
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text) + 1)
            text = text[:at] + chance.choice(junk) + text[at + chance.choice([0, 1, 1, 5, 1000]) :]
        try:
            assert contents(tmp_path, form, text)
        except InputError as error:
            assert str(error).startswith(str(tmp_path))
            refused += 1
    assert refused > 100


def test_members_are_selected_by_name(tmp_path):
    (tmp_path / "wt3.txt").write_text(TEXTS["wt3"])
    (tmp_path / "sch.txt").write_text(TEXTS["sch"])
    second = read_instance(tmp_path / "wt3.txt#2")
    assert (second.name, second.instance.weight.tolist()) == ("wt3#2", [3, 2, 1])
    assert read_instance(tmp_path / "sch.txt#1-h0.6").instance.window_end.tolist() == [15, 15]
    assert len(read_instances(tmp_path / "sch.txt#1")) == 4
    for location, cause in (("wt3.txt", "holds 2 instances"), ("wt3.txt#3", "no member '3'")):
        with pytest.raises(InputError, match=cause):
            read_instance(tmp_path / location)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2\n1 5 9 3 1 1\n2 5 1 3 1 1\n0 1\n1 0\n", "line 2: window_end of job 1 is before"),
        ("2\n1 5 1 3 1 1\n2 -5 1 3 1 1\n0 1\n1 0\n", "line 3: processing of job 2 is negative"),
        ("2\n1 5 1 3 1 1\n2 5 1 3 1 1\n0 1\n1\n", "line 5: 1 values, but 2"),
        ("999999999 0 0\n1 2 3\n", "line 1: 999,999,999 jobs"),
        (
            json.dumps({"problem": "orders", "processing": [[1, 2], [3]], "due": [1, 1]}),
            r"processing\[1\] has 1 entries",
        ),
        (
            json.dumps({"problem": "orders", "processing": [[1, -2]], "due": [1, 1]}),
            r"processing\[0\]\[1\]: -2 is negative",
        ),
        (json.dumps({"problem": "tardiness", "processing": [1], "due": [1], "weights": [1]}), "did you mean 'weight'"),
        (json.dumps({"problem": "tardiness", "format_version": 2}), "newer schedlab"),
    ],
)
def test_impossible_data_is_refused_with_its_place(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        contents(tmp_path, "bad", text)


def test_a_named_format_overrides_detection(tmp_path):
    (tmp_path / "one.txt").write_text(TEXTS["framinan"])
    with pytest.raises(InputError, match="the number of jobs"):
        read_instance(tmp_path / "one.txt", ReadOptions(format="gomes-jr"))


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.txt").open("wb") as file:
        file.truncate(2**30)
    with pytest.raises(InputError, match="256 MiB"):
        read_instance(tmp_path / "huge.txt")


@pytest.mark.parametrize("way", SAVED_AS)
def test_reference_tables_as_they_are_really_saved(tmp_path, way):
    (tmp_path / "best.csv").write_bytes(SAVED_AS[way]("instance,value,bound\na,1.5,2\nb,7,\n"))
    assert read_references(tmp_path / "best.csv") == {"a": Reference(1.5, 2), "b": Reference(7)}


def test_generators_are_stable_and_give_the_papers_design():
    assert generate("tardiness", 3, 1, {}).instance.processing.tolist() == [119, 79, 144]
    levels = {
        "machines": [2, 5, 8],
        "setups": ["short", "medium", "long"],
        "tau": [0.2, 0.5, 0.8],
        "R": [0.2, 0.5, 0.8],
    }
    assert len({named.name for named in generate_design("orders", [10, 20, 30, 40], range(10), levels)}) == 3240


@pytest.mark.public_data
@pytest.mark.parametrize(
    ("pattern", "problem", "count"),
    [
        ("rubin-gagne/*", "tardiness", 64),
        ("cicirello/*.instance", "tardiness", 120),
        ("orlib/wt[45]0.txt", "tardiness", 250),
        ("orlib/sch[125]0.txt", "due-windows", 120),
        ("cesaret/*/*/*/*_1.txt", "acceptance", 150),
        ("gomes-jr/*", "due-windows", 144),
        ("rosa/*", "due-windows", 272),
        ("framinan/*", "orders", 72),
    ],
)
def test_public_sets_are_read(public_data, pattern, problem, count):
    members = [named for path in public_data.glob(pattern) for named in read_instances(path)]
    assert {named.instance.problem for named in members} == {problem}
    assert len({named.name for named in members}) == count


@pytest.mark.public_data
def test_or_librarys_own_reference_files_are_read(public_data):
    bounds = read_references(public_data / "orlib/schinfo.txt")
    assert (bounds["sch20#7-h0.2"].value, bounds["sch20#7-h0.4"].value, bounds["sch10#1-h0.6"][:2]) == (
        11101,
        6357,
        (841, 841),
    )
    assert read_references(public_data / "orlib/wtopt40.txt")["wt40#2"].value == 1225


def test_keywords_that_look_like_headers_do_not_make_a_table(tmp_path):
    (tmp_path / "tour.atsp").write_text(
        "NAME: tour\nTYPE: ATSP\nCOMMENT: Asymmetric TSP (one,two)\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1 2\n3 0 4\n5 6 0\nEOF\n"
    )
    assert read_instance(tmp_path / "tour.atsp").notes[0].startswith("read as tsplib")
