"""English days, dates, clock times and durations."""

from bot.parsing.words.vocabulary import DayWords, Holiday, TimeWords

_WEEKDAYS = (
    "mon|monday",
    "tue|tues|tuesday",
    "wed|weds|wednesday",
    "thu|thur|thurs|thursday",
    "fri|friday",
    "sat|saturday",
    "sun|sunday",
)
_MONTHS = (
    "january|jan", "february|feb", "march|mar", "april|apr", "may", "june|jun", "july|jul",
    "august|aug", "september|sept|sep", "october|oct", "november|nov", "december|dec",
)  # fmt: skip
_MONTH = f"(?P<month>{'|'.join(_MONTHS)})"
_TO_TWENTY = """one two three four five six seven eight nine ten eleven twelve thirteen fourteen
    fifteen sixteen seventeen eighteen nineteen twenty""".split()  # noqa: SIM905
_TENS = {"twenty": 20, "thirty": 30, "forty": 40, "fifty": 50}
_HALF = r"(?P<half>[ap])\.?m\b\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_HOURS, _MINUTES = r"(?:hours?|hrs?|h)\b(?:'s)?", r"(?:minutes?|mins?|m)\b"

TIMES = TimeWords(
    numbers={
        **{word: number for number, word in enumerate(_TO_TWENTY, start=1)},
        **{f"{word}{gap}five": tens + 5 for word, tens in _TENS.items() for gap in " -"},
        **_TENS,
    },
    other_numbers={
        **{name: month for month, names in enumerate(_MONTHS, 1) for name in names.split("|")},
        "quarter": 15,
        "half": 30,
        "noon": 12,
        "midday": 12,
        "midnight": 24,
        "a couple of": 2,
        "a couple": 2,
        "a": 1,
        "an": 1,
    },
    days={
        DayWords(0): "today, today's, later today",
        DayWords(0, 8): "this morning",
        DayWords(0, 14): "this afternoon",
        DayWords(0, 18): "this evening",
        DayWords(0, 21): "tonight, tonite, tonight's, later tonight",
        DayWords(1): "tomorrow, tomorrow's, tmr, tmrw, tmw, tmrow, tomoz, tomo, tommorow, 2moro",
        DayWords(2): "day after tomorrow, day after tmr",
        DayWords(hour=6): "early morning, dawn, first thing",
        DayWords(hour=8): "morning, in the morning, morning (rush|peak)( hour|)",
        DayWords(hour=12): "lunchtime",
        DayWords(hour=14): "afternoon, in the afternoon, after lunch",
        DayWords(hour=18): "evening, in the evening, evening (rush|peak)( hour|), dinnertime",
        DayWords(hour=21): "night, at night, late at night",
        DayWords(is_weekend=True): "(this |at the |on the |over the |)weekend(s|)",
        DayWords(weeks_ahead=1): "next week",
        DayWords(weeks_ahead=1, is_weekend=True): "next weekend",
        **{
            DayWords(weekday=number): f"(this |this coming |)({names})(s|)"
            for number, names in enumerate(_WEEKDAYS)
        },
        **{
            DayWords(weekday=number, weeks_ahead=1): f"next ({names})"
            for number, names in enumerate(_WEEKDAYS)
        },
        DayWords(holiday=Holiday.NEW_YEAR): "new year, new year's( day|)",
        DayWords(holiday=Holiday.NEW_YEARS_EVE): "new year('s|) eve, nye",
        DayWords(holiday=Holiday.VALENTINE): "valentine's( day|)",
        DayWords(holiday=Holiday.EASTER): "easter( sunday|)",
        DayWords(holiday=Holiday.MAY_DAY): "may day, labour day",
        DayWords(holiday=Holiday.NATIONAL_DAY): "national day",
        DayWords(holiday=Holiday.HALLOWEEN): "halloween",
        DayWords(holiday=Holiday.THANKSGIVING): "thanksgiving( day|)",
        DayWords(holiday=Holiday.CHRISTMAS_EVE): "(christmas|xmas) eve",
        DayWords(holiday=Holiday.CHRISTMAS): "(christmas|xmas)( day|)",
        DayWords(holiday=Holiday.BOXING_DAY): "boxing day",
        DayWords(holiday=Holiday.LUNAR_NEW_YEARS_EVE): "(chinese|lunar) new year('s|) eve",
        DayWords(holiday=Holiday.LUNAR_NEW_YEAR): "(chinese|lunar) new year, spring festival, cny",
        DayWords(holiday=Holiday.LANTERN): "lantern festival",
        DayWords(holiday=Holiday.QINGMING): "qingming( festival|), tomb sweeping day",
        DayWords(holiday=Holiday.DRAGON_BOAT): "dragon boat( festival|)",
        DayWords(holiday=Holiday.MID_AUTUMN): "mid autumn( festival|)",
    },
    clocks=(
        rf"(?P<hour>[1-9]|10)(?::(?P<minute>\d\d))? ?[-~] ?(?:[2-9]|1[01])(?::\d\d)? ?{_HALF}",
        rf"(?P<hour>\d{{1,3}})[:.](?P<minute>\d{{1,3}})(?::\d\d)? ?{_HALF}",
        rf"(?P<hour>\d\d?) ?(?P<minute>\d\d)? ?{_HALF}",
        r"(?<=at |by )(?P<hour>1?\d) (?P<minute>[0-5][05])(?! ?m)",
        r"(?P<hour>\d\d?)h(?P<minute>\d\d)\b",
        r"(?P<hour>{w})(?: (?P<minute>fifteen|twenty|thirty|forty(?:[ -]five)?|fifty))? " + _HALF,
        r"(?P<hour>{w})[ -](?P<minute>fifteen|twenty|thirty|forty(?:[ -]five)?|fifty)\b",
        rf"(?P<hour>{{w}}) oh? (?P<minute>{{w}})(?: {_HALF}|\b)",
        rf"between (?P<hour>{{n}})(?::(?P<minute>\d\d))? and {{n}}(?::\d\d)?(?: ?{_HALF}|\b)",
        r"(?P<hour>{n})[ -]?(?:o'? ?clock|ish)\b",
        r"(?:a )?(?P<minute>(?!a)\b{n})(?: min(?:ute)?s)? past (?P<hour>{n})(?: ?"
        + _HALF
        + r"|\b)",
        r"(?:a )?(?P<short>quarter|five|ten|twenty) to (?P<hour>{n})(?: ?" + _HALF + r"|\b)",
        r"(?<=at |by )(?P<short>10|20|25) to (?P<hour>{n})(?: ?" + _HALF + r"|\b)",
        r"(?P<minute>half) (?P<hour>\d\d?|five|six|seven|eight|nine|ten|eleven)\b",
        r"(?:12 ?)?(?P<part>(?P<hour>noon|midday|midnight))\b",
    ),
    parts={"noon": 12, "midday": 12, "midnight": 21},
    dates=(
        rf"(?:the )?{_DAY} ?(?:of )?{_MONTH}\b(?:,? (?P<year>20\d\d)\b)?",
        rf"{_MONTH}\.? ?(?:the )?{_DAY}\b(?![:.]\d| ?[ap]m)(?:,? (?P<year>20\d\d)\b)?",
        r"(?:on )?the (?P<day>\d\d?)(?:st|nd|rd|th)\b(?! (?:st|street|ave|avenue|floor)\b)",
    ),
    durations=(
        r"(?P<hours>\d\.\d|{n}) ?" + _HOURS + r"(?: and a (?P<half>half))?",
        r"(?P<hours>{n}) ?h(?:ours?|rs?)? ?(?:and )?(?P<minutes>{n}) ?" + _MINUTES,
        r"(?P<hours>{n}) and a (?P<half>half) " + _HOURS,
        r"(?P<half>half) (?:an )?" + _HOURS,
        r"(?P<minutes>\d{1,4}) ?" + _MINUTES,
        r"(?P<minutes>{w}|a couple(?: of)?) min(?:ute)?s?\b",
        r"(?<=\bin )(?P<minutes>5|[1-4][05])(?= ?$|[,;?!])",
        r"(?P<days>{n}) days?\b",
        r"(?P<weeks>{n}) weeks?\b",
    ),
    lead_chars=len("between "),
)
