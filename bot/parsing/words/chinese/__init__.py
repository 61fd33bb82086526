"""Chinese, as riders type it. Traditional characters are simplified before they are read."""

from bot.parsing.words.chinese.commands import COMMANDS
from bot.parsing.words.chinese.phrases import CUES
from bot.parsing.words.chinese.times import TIMES
from bot.parsing.words.vocabulary import Vocabulary

CHINESE = Vocabulary(
    letters="[\u3400-\u9fff]",
    cues=CUES,
    line_forms="(地铁|轨交|){}(号线|线)",
    lettered_line="(?<![A-Za-z])[A-Za-z] ?[号號]?[线線]",
    name_prefixes="上海, 上海市",
    airport="{}机场",
    railway="{}火车站",
    own_journey="起飞|发车|一起|[赶坐乘][^ ,]{0,8}(?:飞机|航班|高铁|火车|动车)"
    "|我们?的(?:飞机|航班|高铁|火车)|刚[下落]",
    times=TIMES,
    commands=COMMANDS,
)
