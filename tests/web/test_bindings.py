import pytest

from mse_core.web.components.bindings import bind


def test_a_binding_reaches_through_tables_and_optional_parts():
    assert bind("preferences", "objectives", "any", "m", at_most="l").json() == {
        "path": ("preferences", "objectives", "any", "m"),
        "at_most": "l",
    }
    assert bind("preferences", "money", "price").path[-1] == "price"


@pytest.mark.parametrize(
    ("path", "how"),
    [
        (["zoomed"], {}),
        (["preferences", "objectives", "any", "wieght"], {}),
        (["preferences", "objectives", "any", "m"], {"at_most": "n"}),
        (["zoom"], {"sets": [(["pairs"], None)]}),
        (["zoom"], {"toggle": True}),
    ],
)
def test_a_binding_that_the_view_cannot_hold_is_refused(path, how):
    with pytest.raises(TypeError):
        bind(*path, **how)
