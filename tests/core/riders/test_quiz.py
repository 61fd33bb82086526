from core.riders.quiz import choice_pairs


def test_a_question_turns_on_neither_a_fare_nor_missing_crowding_data(shanghai):
    pairs = choice_pairs(shanghai)
    assert len(pairs) > 20
    for first, second in pairs:
        assert first.premium == second.premium
        assert None not in [leg.load for leg in (*first.legs, *second.legs)]
