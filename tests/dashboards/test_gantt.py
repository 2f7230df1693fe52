from xml.etree import ElementTree

from schedlab_dashboards.gantt import Gantt, Operation
from schedlab_instances.model.job_dates import JobOutline


def test_close_due_dates_share_a_label():
    jobs = [JobOutline(name, None, None, due, None) for name, due in [("a", 501), ("b", 500), ("c", 900)]]
    chart = Gantt("", [Operation(1, 1, 0, 1000, 0), Operation(2, 2, 0, 10, 0)], jobs, ["1", "2"]).draw().decode()
    assert {"b, a", "c"} <= set(ElementTree.fromstring(chart).itertext())
