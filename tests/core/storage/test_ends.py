from core.storage.riders.ends import StoredLocation, StoredPlace, from_text, tag, to_text


def test_no_station_id_reads_as_another_kind():
    others = [StoredPlace("a"), StoredLocation(31.2, 121.4, 'The "Court"')]
    ends = ["a", "{", *others, *map(to_text, others), *map(tag, others[1:])]
    assert [from_text(to_text(end)) for end in ends] == ends
    assert len(set(map(tag, ends))) == len(ends)
    assert to_text("a") == "a"
