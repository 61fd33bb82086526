"""What a word or a phrase can mean in a rider's message, whatever its language."""

from enum import StrEnum, auto


class Cue(StrEnum):
    """The kind of a token. Drafts store the values of topics, so never rename one of those."""

    # Found by other means than a list of phrases.
    NAME = auto()  # a station or a place, or text where one belongs
    LINE = auto()
    WORD = auto()  # not known
    NUMBER = auto()
    BREAK = auto()  # between clauses
    CLOCK = auto()
    DAY = auto()  # a date, a part of the day, or both
    DURATION = auto()
    BAD_TIME = auto()  # such as 25:00

    # Words in and around names.
    FILLER = auto()  # ordinary words that change nothing
    ARTICLE = auto()
    PEOPLE = auto()  # a number before it is no time
    AND = auto()
    OR = auto()
    STATION = auto()
    STREET = auto()  # ends the name of a street, a square or a park
    AREA = auto()  # after a name, it is still the same place: "Qibao old town"
    BUILDING = auto()  # ends the name of something that is not a station
    AIRPORT = auto()
    RAILWAY = auto()
    TERMINAL = auto()
    HOME = auto()
    WORK = auto()
    MY_LOCATION = auto()  # fills the place of a name, so that the bot asks where that is

    # The role of the name or line next to them.
    FROM = auto()
    HERE = auto()  # the rider is there, or will be
    LAND = auto()  # the rider comes in by air or rail
    LEAVE = auto()
    TO = auto()
    REACH = auto()  # as TO, and a time just before it is one of arrival
    ARRIVE = auto()
    GET_OFF = auto()
    AT = auto()
    LIVES_AT = auto()
    WORKS_AT = auto()
    VIA = auto()
    TAKE = auto()
    BY = auto()  # as TAKE, unless a time follows
    FOR = auto()  # as ABOUT, but BY between a name and a clock time
    HOW = auto()  # as FILLER, but it may make a HOW_TO_GO of the "to" after it
    OFF = auto()  # as FILLER, but FETCH before a train or a flight
    CHANGE = auto()
    AVOID = auto()
    NOT = auto()
    INSTEAD_OF = auto()
    THEN = auto()
    GO_HOME = auto()
    GO_TO_WORK = auto()

    # Wishes. Some count only after NOT or LESS.
    LESS = auto()
    PREFER = auto()  # what follows is a wish, even if it is not known
    DO_NOT_MIND = auto()
    ASKING = auto()  # makes a question of what follows, not a wish
    FAST = auto()
    CALM = auto()
    SEAT = auto()
    DIRECT = auto()
    WALK = auto()
    LUGGAGE = auto()
    STAIRS = auto()
    STEP_FREE = auto()
    CHEAP = auto()
    OTHER_WISH = auto()  # one that the router cannot meet

    # Around a time.
    NOW = auto()
    BEFORE = auto()
    AFTER = auto()
    WITHIN = auto()
    ABOUT = auto()
    EARLIER = auto()
    LATER = auto()
    NEXT_DAY = auto()
    EVENT = auto()  # something to be in time for
    EVENING_EVENT = auto()
    FETCH = auto()  # the rider goes to meet someone, so a train or a flight is theirs
    START_WORK = auto()
    ENDS = auto()
    END_WORK = auto()
    FLIGHT = auto()
    LONG_DISTANCE = auto()  # a train that is not the metro's
    TRAIN = auto()
    VAGUE_TIME = auto()

    # Follow-ups.
    ALSO = auto()  # marks a change to the last trip
    REVERSE = auto()
    ANOTHER_WAY = auto()

    # Topics that the bot knows.
    FARE = auto()
    HOW_TO_GO = auto()
    HOW_LONG = auto()
    CROWDING = auto()
    WHEN = auto()
    FIRST = auto()
    LAST = auto()
    HOURS = auto()
    NEXT_TRAIN = auto()
    EXPRESS = auto()
    EXIT = auto()
    TOILET = auto()
    LIFT = auto()
    NEAREST = auto()
    MAP = auto()
    STOPS = auto()
    STATUS = auto()
    BROKEN = auto()

    # Topics that it does not.
    PASSES = auto()
    PAYMENT = auto()
    LOST = auto()
    RULES = auto()
    SERVICES = auto()
    OTHER_MODES = auto()
    CARRIAGE = auto()

    # Small talk.
    GREETING = auto()
    HELP = auto()
    THANKS = auto()
    OK = auto()
    CANCEL = auto()
    COMPLAINT = auto()


EVENTS = (Cue.EVENT, Cue.EVENING_EVENT, Cue.FETCH)
FACILITIES = (Cue.TOILET, Cue.EXIT, Cue.LIFT)
UNKNOWN_TOPICS = (
    *(Cue.LOST, Cue.PASSES, Cue.PAYMENT, Cue.RULES),
    *(Cue.SERVICES, Cue.OTHER_MODES, Cue.CARRIAGE),
)
SMALL_TALK = (Cue.CANCEL, Cue.HELP, Cue.COMPLAINT, Cue.THANKS, Cue.GREETING, Cue.OK)
