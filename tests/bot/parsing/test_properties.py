from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from bot.parsing.message import read_message
from bot.parsing.request import (
    NotUnderstoodError,
    TooFarError,
    UnresolvedNameError,
)
from bot.parsing.schedules import take_days, take_hours
from bot.parsing.scopes import parse_scope, take_threshold
from bot.parsing.text import tidy
from tests.bot.parsing.readings import MORNING, reading

WORDS = [
    *(
        "to",
        "from",
        "at",
        "by",
        "in",
        "avoid",
        "via",
        "line",
        "and",
        "towards",
        "tomorrow",
        "fri",
        "pm",
        "min",
        "Qibao",
        "home",
        "mon",
    ),
    *"到从去往点半分前后明早晚周十两一经途避开号线站莘庄小时月日%:-,. 0129٣²\x00\ud7ff",
]


@settings(max_examples=400, derandomize=True, deadline=None)
@given(
    st.one_of(
        st.text(max_size=400),
        st.lists(st.sampled_from(WORDS), max_size=25).map("".join),
        st.lists(st.sampled_from(WORDS), max_size=12).map(" ".join),
    )
)
def test_no_text_crashes_a_parser(finder, text):
    def subscription(typed):
        return parse_scope(
            take_hours(take_days(take_threshold(tidy(typed), finder)[0])[0])[0], finder
        )

    for parse in (lambda typed: read_message(typed, finder, MORNING), subscription):
        with suppress(NotUnderstoodError, UnresolvedNameError, TooFarError):
            assert parse(text) is not None


def test_the_work_of_parsing_is_bounded_however_the_text_can_be_split(finder, monkeypatch):
    searches = []
    find = finder.search.find
    monkeypatch.setattr(finder.search, "find", lambda text: searches.append(text) or find(text))
    read_message("到 to " * 45, finder, MORNING)
    assert len(searches) < 60


@settings(max_examples=200, derandomize=True, deadline=None)
@given(
    st.sampled_from(
        [
            "",
            "hi",
            "excuse me",
            "sorry to bother you",
            "could you please",
            "你好",
            "请问",
            "麻烦问一下",
            "不好意思",
        ]
    ),
    st.sampled_from(
        [
            "Qibao to Lujiazui",
            "七宝到陆家嘴",
            "Jiuting to Xujiahui by 9 tomorrow",
            "明早八点莘庄去人民广场 不坐2号线",
            "to Qibao via Xujiahui",
            "Xinzhuang to Lujiazui step-free",
        ]
    ),
    st.sampled_from(
        ["", "please", "thanks", "thank you so much", "cheers", "🙏", "谢谢", "谢谢啦", "辛苦了"]
    ),
    st.sampled_from([" ", ", ", "，", "! "]),
)
def test_polite_words_around_a_trip_never_change_it(finder, before, trip, after, gap):
    assert reading(gap.join(filter(None, (before, trip, after))), finder) == reading(trip, finder)
