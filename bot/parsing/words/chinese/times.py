"""Chinese days, dates, clock times and durations."""

from bot.parsing.words.vocabulary import DayWords, Holiday, TimeWords

_WEEKDAYS = ("一|1", "二|2", "三|3", "四|4", "五|5", "六|6", "日|天")
_WEEK = "(周|星期|礼拜)"
_DIGITS = "零一二三四五六七八九"
_PART = "(?P<part>(?<!最)[早晚])?"  # 最晚9点 is "by nine", not nine at night


def _number(value: int) -> str:
    tens, ones = divmod(value, 10)
    return _DIGITS[tens] * (tens > 1) + "十" * (tens > 0) + _DIGITS[ones] * (ones > 0 or not tens)


TIMES = TimeWords(
    numbers={
        **{_number(value): value for value in range(100)},
        **{f"零{digit}": value for value, digit in enumerate(_DIGITS)},
        "两": 2,
    },
    other_numbers={"半": 30, "一刻": 15, "三刻": 45},
    days={
        DayWords(0): "今天, 今日, 今儿(个|), 今朝",
        DayWords(0, 8): "今早, 今晨",
        DayWords(0, 19): "今晚, 今夜, 今朝夜里, 今天夜到",
        DayWords(1): "明天, 明日, 明儿(个|), 明朝, 听日",
        DayWords(1, 8): "明早, 明晨, 听朝",
        DayWords(1, 19): "明晚, 听晚",
        DayWords(2): "后天",
        DayWords(3): "大后天",
        DayWords(hour=5): "凌晨, 清晨",
        DayWords(hour=7): "一早, 一大早",
        DayWords(hour=8): "早上, 早晨, 早高峰, 早浪(向|), 朝早",
        DayWords(hour=9): "上午, 上半天, 上昼",
        DayWords(hour=12): "中午",
        DayWords(hour=14): "下午, 午后, 下半天, 下昼",
        DayWords(hour=18): "傍晚, 晚高峰",
        DayWords(hour=19): "晚上, 夜到, 夜晚, 晚间",
        DayWords(hour=21): "夜里, 夜间",
        DayWords(hour=23): "半夜, 深夜",
        DayWords(is_weekend=True): "(这|这个|本|)周末, 双休日",
        DayWords(weeks_ahead=1): f"下(个|){_WEEK}",
        DayWords(weeks_ahead=1, is_weekend=True): "下(个|)周末",
        **{
            DayWords(weekday=number): f"(这|这个|本|){_WEEK}({names})"
            for number, names in enumerate(_WEEKDAYS)
        },
        **{
            DayWords(weekday=number, weeks_ahead=weeks): f"{'下' * weeks}(个|){_WEEK}({names})"
            for number, names in enumerate(_WEEKDAYS)
            for weeks in (1, 2)
        },
        DayWords(holiday=Holiday.NEW_YEAR): "元旦(节|当天|那天|)",
        DayWords(holiday=Holiday.NEW_YEARS_EVE): "跨年",
        DayWords(hour=21, holiday=Holiday.NEW_YEARS_EVE): "跨年夜",
        DayWords(holiday=Holiday.VALENTINE): "情人节",
        DayWords(holiday=Holiday.EASTER): "复活节",
        DayWords(holiday=Holiday.MAY_DAY): "五一(节|), 劳动节",
        DayWords(holiday=Holiday.NATIONAL_DAY): "国庆(节|)",
        DayWords(holiday=Holiday.HALLOWEEN): "万圣节",
        DayWords(holiday=Holiday.THANKSGIVING): "感恩节",
        DayWords(hour=19, holiday=Holiday.CHRISTMAS_EVE): "平安夜, 圣诞夜",
        DayWords(holiday=Holiday.CHRISTMAS): "圣诞(节|)",
        DayWords(holiday=Holiday.LUNAR_NEW_YEARS_EVE): "除夕, (大|)年三十, 大年夜",
        DayWords(holiday=Holiday.LUNAR_NEW_YEAR): "春节, (大|)年初一, 正月初一, 过年",
        DayWords(holiday=Holiday.LANTERN): "元宵(节|), 正月十五",
        DayWords(holiday=Holiday.QINGMING): "清明(节|)",
        DayWords(holiday=Holiday.DRAGON_BOAT): "端午(节|)",
        DayWords(holiday=Holiday.MID_AUTUMN): "中秋(节|)",
    },
    clocks=(
        # 一点 alone is more often "a little", unless a part of the day comes before it.
        _PART + "(?:(?!一点)|(?<=[午晨夜里天]))(?P<hour>{n})[点时][钟整]?",
        "(?P<hour>一)点[钟整]",
        _PART + "(?P<hour>{n})[点时]过?(?P<minute>{n})分?",
        "(?P<part>早)(?P<hour>[六七八九])(?![点时号十])",
        _PART + "(?P<hour>[两三四五六七八])[三四五六七八九]点钟?",  # 七八点: from the earlier
        "(?P<part>(?<!最)[早晚])(?P<hour>\\d\\d?):(?P<minute>\\d\\d)",
        _PART + "(?P<hour>{n})点?[到至~-]{n}点(?:之间|间)",
        "差(?P<short>{n})分?(?P<hour>{n})点",
        "(?P<hour>{n})点差(?P<short>{n})分?",
    ),
    parts={"早": 8, "晚": 19},
    dates=(
        "(?P<month>1[0-2]|[1-9])\\.(?P<day>\\d\\d?) ?(?=[早上中下晚])",
        "(?:(?P<year>\\d{4})年)?(?P<month>{n})月(?P<day>{n})[日号]?",
        "(?P<month>\\d\\d?)[./](?P<day>\\d\\d?)[日号]",
        "(?<![路街弄道])(?P<day>{n})[日号](?![线口出门楼航院馆车票])",
    ),
    durations=(
        "(?P<hours>\\d\\.\\d|(?!半){n})个?(?P<half>半)?(?:小时|钟头)",
        "(?P<half>半)个?(?:小时|钟头)",
        "(?P<minutes>{n})(?:分钟?|(?<=刻)钟)",
        "(?P<days>{n})天",
        "(?P<weeks>{n})(?:周|个?星期|个?礼拜)(?![一二三四五六日天末])",
    ),
    lead_chars=len("早"),
)
