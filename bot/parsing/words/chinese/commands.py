"""The Chinese words of commands, as patterns. They are read as typed, so in both scripts."""

from bot.parsing.words.vocabulary import CommandWords, Keyword

COMMANDS = CommandWords(
    keywords={
        Keyword.ON: "开启?|開啟?|打开",
        Keyword.OFF: "关闭?|關閉?|取消|不要",
        Keyword.RESET: "重置",
        Keyword.AUTO: "自[动動]",
        Keyword.QUIZ: "测一测|测试|问答",
        Keyword.CONFIRM: "确认|確認",
        Keyword.STEP_FREE: "[无無]障[碍礙]|[轮輪]椅|婴儿车|嬰兒車",
        Keyword.SAVED_NAME: "家|公司",
        Keyword.WORKDAYS: "个?工作日|平日",
        Keyword.RESTDAYS: "[周週]末|休息日",
        Keyword.EVERY_DAY: "每[天日]",
        Keyword.EACH: "每",
        Keyword.UNTIL: "[到至]",
        Keyword.AND: "[、和]",
        Keyword.BEFORE_NOON: "早上?|上午",
        Keyword.AFTER_NOON: "下午|傍晚|晚上?",
        Keyword.O_CLOCK: "[点點]",
        Keyword.HALF_PAST: "半",
        Keyword.AFTER_A_NUMBER: "[号號]",
        Keyword.LINE: r"[\d一二三四五六七八九十]{1,3}[号號][线線]",
        Keyword.TOWARDS: "开?往",
        Keyword.DIRECTION: "方向",
        Keyword.BOTH_WAYS: "[双雙]向",
        Keyword.OVER: "超过|阈值",
        Keyword.OR_MORE: "以上",
        Keyword.RED: "红色",
        Keyword.YELLOW: "黄色",
    },
    weekdays=[f"(?:[周週]|星期)[{name}]" for name in (*"一二三四五六", "日天")],
    presets={
        "最快": "fastest",
        "均衡": "balanced",
        "舒适": "comfort",
        "直达": "direct",
        "少换乘": "direct",
        "怕挤": "calm",
    },
)
