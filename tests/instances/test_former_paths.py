from importlib import import_module

import pytest

import schedlab


@pytest.mark.parametrize(
    ("problem", "former", "name"),
    [
        ("tardiness", "tardiness.instance", "TardinessInstance"),
        ("acceptance", "acceptance.instance", "AcceptanceInstance"),
        ("due-windows", "due_windows.instance", "DueWindowsInstance"),
        ("orders", "orders.instance", "OrdersInstance"),
        ("orders", "instance", "Instance"),
    ],
)
def test_a_class_imported_by_its_former_path_is_the_class_of_todays_instances(problem, former, name):
    kind = getattr(import_module(f"schedlab_instances.{former}"), name)
    assert isinstance(schedlab.generate(problem, 3).instance, kind)


def test_a_path_that_never_existed_is_still_not_found():
    with pytest.raises(ModuleNotFoundError):
        import_module("schedlab_instances.tardiness.nothing")
