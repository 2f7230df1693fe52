from datetime import datetime, timedelta
from xml.etree import ElementTree

import numpy as np
from matplotlib.figure import Figure

from schedlab_dashboards.gantt import Gantt, Operation
from schedlab_dashboards.time_axis import TimeAxis
from schedlab_instances.model.job_dates import JobOutline
from schedlab_instances.model.named_instance import Units
from schedlab_instances.model.working_time import WorkingTime


def test_close_due_dates_share_a_label():
    jobs = [JobOutline(name, None, None, due, None) for name, due in [("a", 501), ("b", 500), ("c", 900)]]
    chart = Gantt("", [Operation(1, 1, 0, 1000, 0), Operation(2, 2, 0, 10, 0)], jobs, ["1", "2"]).draw().decode()
    assert {"b, a", "c"} <= set(ElementTree.fromstring(chart).itertext())


def test_a_break_cuts_a_job_and_its_setup_in_pieces():
    jobs = [JobOutline(name, None, None, None, None) for name in "ab"]
    operations = [Operation(1, 1, 7, 14, 2), Operation(2, 2, 0, 3, 0)]
    axes = Figure().subplots()
    Gantt("", operations, jobs, ["1", "2"], breaks=[[(2, 6), (9, 12)], []])._rows_of_machines(axes)
    spans = {bars.get_label(): [tuple(path.vertices[:2, 0]) for path in bars.get_paths()] for bars in axes.collections}
    assert spans == {"setup": [(1, 2), (6, 7)], "job": [(7, 9), (12, 14), (0, 3)]}


def test_the_axis_shows_the_days_of_a_dated_table():
    units = Units(start=datetime(2026, 3, 2, 8), unit=timedelta(hours=1))
    chart = Gantt("", [Operation(1, 1, 0, 120, 0)], [JobOutline("a", None, None, None, None)], ["1"], units=units)
    assert "Thu 05 Mar" in set(ElementTree.fromstring(chart.draw().decode()).itertext())


def test_long_breaks_of_the_whole_shop_are_drawn_narrow():
    axis = TimeAxis([WorkingTime([(10, 100)]), WorkingTime([(0, 20), (15, 110)])], 120, Units())
    assert axis.place(np.array([-5, 10, 100, 120])).tolist() == [-5, 10, 11.5, 31.5]
    assert TimeAxis([WorkingTime([(10, 100)]), WorkingTime()], 120, Units()).place(120) == 120
