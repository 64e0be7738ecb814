from roster_core import evaluate
from roster_core.files.writing.own_roster import comparison_sentence, yardsticks
from tests.support.plans import duty, plan_of, roster_of

PLAN = plan_of(duty("A", "Mon,Tue", 300), duty("B", "Mon,Tue", 500), crew="ab")


def report(**lines):
    return evaluate(PLAN, roster_of(**lines)).periods[0]


def test_the_sentence_also_says_where_the_managers_roster_is_better():
    regular, even = report(a="AA.....", b="BB....."), report(a="AB.....", b="BA.....")
    assert comparison_sentence(regular, even) == (
        "Turnus's roster does better than yours on even hours. "
        "Yours does better on keeping the same duty."
    )
    assert "level on every figure" in comparison_sentence(even, even)


def test_an_open_duty_is_not_hidden_behind_better_figures():
    whole, with_gap = report(a="AA.....", b="BB....."), report(a="AA.....", b="B......")
    assert len(yardsticks(whole, whole)) == 5
    assert "Yours does better on cover" in comparison_sentence(whole, with_gap)
