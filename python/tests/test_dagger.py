from support import column_of, example


def test_the_dagger_example_learns() -> None:
    cosines = column_of(example("dagger.py", 60, most_lines=80), -2)
    assert cosines["network"] > cosines["untrained"] + 0.25
