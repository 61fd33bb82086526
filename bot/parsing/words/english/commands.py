"""The English words of commands, as patterns."""

from bot.parsing.words.vocabulary import CommandWords, Keyword

_WEEKDAYS = ("mon", "tues?", "wed(?:nes)?", "thu(?:rs?)?", "fri", "sat(?:ur)?", "sun")

COMMANDS = CommandWords(
    keywords={
        Keyword.ON: "on|yes|true",
        Keyword.OFF: "off|no|false|stop",
        Keyword.RESET: "reset|default",
        Keyword.AUTO: "auto",
        Keyword.QUIZ: "quiz",
        Keyword.CONFIRM: "confirm",
        Keyword.STEP_FREE: "step[-_ ]?free|wheel ?chair|pram|stroller|pushchair|buggy",
        Keyword.WORKDAYS: "(?:week|work|working )days?",
        Keyword.RESTDAYS: "(?:at )?weekends?",
        Keyword.EVERY_DAY: "daily|every ?day",
        Keyword.EACH: "on |every ",
        Keyword.FROM: "from |between ",
        Keyword.UNTIL: "to",
        Keyword.AND: "and",
        Keyword.BY_LINE: "on ",
        Keyword.LINE: r"\bline ?\w{1,3}\b",
        Keyword.TOWARDS: r"\b(?:towards?|direction|bound for)\b",
        Keyword.BOTH_WAYS: r"\bboth(?: ways| directions)?\b",
        Keyword.OVER: "over|above|threshold|at",
        Keyword.RED: r"\bred\b(?! line)",
        Keyword.YELLOW: r"\byellow\b(?! line)",
        Keyword.ADD: r"add\b",
        Keyword.REMOVE: r"(?:remove|delete|off)\b",
        Keyword.PAUSE: r"pause\b",
        Keyword.RESUME: r"resume\b",
        Keyword.LIST: r"list\b",
        Keyword.EVERY_TIME: r"(?:every|always)\b",
        Keyword.UNUSUAL: r"(?:unusual|worse)\b",
        Keyword.DIGEST: r"digest\b",
        Keyword.ALL: "all",
        Keyword.CROWDING: r"\bcrowd(?:ing|s)\b",
        Keyword.DISRUPTIONS: r"\b(?:disruptions?|closures?|delays?|status)\b",
    },
    weekdays=[f"{name}(?:days?)?(?![a-z])" for name in _WEEKDAYS],
    presets={},
)
