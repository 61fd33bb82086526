from core.riders.learning import Choice, learn, most_telling
from core.riders.weights import DEFAULT_WEIGHTS

QUICK_BUT_FULL, SLOW_BUT_CALM = (25, 0, 20), (45, 0, 18)
ONE_TRAIN, QUICK_WITH_A_CHANGE = (45, 0, 5), (25, 8, 5)


def test_without_choices_the_weights_are_the_default():
    assert learn([]) == DEFAULT_WEIGHTS


def test_choices_pull_the_weights_until_they_explain_them():
    for taken, other in ((SLOW_BUT_CALM, QUICK_BUT_FULL), (ONE_TRAIN, QUICK_WITH_A_CHANGE)):
        assert DEFAULT_WEIGHTS.impedance(*taken) > DEFAULT_WEIGHTS.impedance(*other)
        learnt = learn([Choice(taken, [other])] * 6)
        assert learnt.impedance(*taken) < learnt.impedance(*other)


def test_a_few_odd_choices_do_little():
    usual = [Choice(QUICK_BUT_FULL, [SLOW_BUT_CALM])] * 12
    with_odd = learn(usual + [Choice(SLOW_BUT_CALM, [QUICK_BUT_FULL])] * 2)
    assert with_odd.impedance(*QUICK_BUT_FULL) < with_odd.impedance(*SLOW_BUT_CALM)
    assert abs(with_odd.w1 - learn(usual).w1) < 0.1


def test_a_question_that_every_rider_would_answer_alike_is_not_asked():
    obvious = ((20, 0, 5), (40, 5, 15))
    assert most_telling([], [obvious, (ONE_TRAIN, QUICK_WITH_A_CHANGE)]) == 1
