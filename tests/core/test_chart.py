from ink_planner.core.chart import NAMED_COLOURS, colour_of


def test_a_given_colour_comes_before_one_in_the_name():
    assert colour_of("Deep Blue") == NAMED_COLOURS["blue"]
    assert colour_of("Deep Blue", "red") == NAMED_COLOURS["red"]
    assert colour_of("Deep Blue", "#3366CC") == "#3366cc"
