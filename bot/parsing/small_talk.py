"""Messages that ask for no trip."""

from enum import Enum, auto

from bot.parsing.finder import Finder


class SmallTalk(Enum):
    """What such a message means."""

    GREETING = auto()
    HELP = auto()
    DONE = auto()


_WORDS = {
    SmallTalk.GREETING: ("hi", "hello", "hey", "start", "你好", "您好", "在吗"),
    SmallTalk.HELP: ("help", "帮助", "幫助", "怎么用"),
    SmallTalk.DONE: (
        *("cancel", "stop", "ok", "thanks", "thank you"),
        *("取消", "算了", "好的", "谢谢", "謝謝"),
    ),
}


def small_talk(text: str, finder: Finder) -> SmallTalk | None:
    """None if the text is anything else, or is also a station's name."""
    word = text.casefold().strip(" !?.~！？。")
    meaning = next((meaning for meaning, words in _WORDS.items() if word in words), None)
    return meaning if meaning and not finder.named(word) else None
