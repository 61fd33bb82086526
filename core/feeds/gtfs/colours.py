"""The colours after which lines are named, in the languages that feeds are written in."""

import re
from typing import NamedTuple

from core.places.names import plain

_SHADES = (
    "#E3242B", "#0072CE", "#009A44", "#FFD100", "#F58220", "#7B3F98", "#8246AF", "#F48FB1",
    "#C2188B", "#8B5A2B", "#8A8D8F", "#A7B1B7", "#C9A227", "#231F20", "#00B5C8", "#D5CFA3",
)  # fmt: skip
# By language: how a line is named, then the word for each of _SHADES. Bars part a word's forms,
# of which the first goes with "line". A dash stands for a word that is not listed.
_LANGUAGES = {
    "en": ("{} Line", "red blue green yellow orange purple violet pink magenta brown gray|grey "
           "silver gold black aqua|cyan|turquoise|teal beige"),
    "es": ("Línea {}", "roja|rojo azul verde amarilla|amarillo naranja morada|morado violeta rosa "
           "magenta marrón|café gris plateada|plata dorada|oro negra celeste|turquesa beige"),
    "pt": ("Linha {}", "vermelha|vermelho azul verde amarela|amarelo laranja roxa|lilás violeta "
           "rosa magenta marrom|castanha cinza prata ouro preta turquesa bege"),
    "fr": ("Ligne {}", "rouge bleue|bleu verte|vert jaune orange mauve violette rose magenta "
           "brune|marron grise argent - noire turquoise beige"),
    "it": ("Linea {}", "rossa|rosso blu|azzurra verde gialla|giallo arancione lilla viola rosa "
           "magenta marrone grigia argento oro nera turchese"),
    "de": ("{} Linie", "rote|rot blaue|blau grüne|grün gelbe|gelb orange lila violette|violett "
           "rosa magenta braune|braun graue|grau silberne goldene schwarze|schwarz türkise"),
    "nl": ("{} lijn", "rode|rood blauwe|blauw groene|groen gele|geel oranje paarse|paars - roze"),
    "sv": ("{} linjen", "röda|röd blå gröna|grön gula|gul"),
    "pl": ("Linia {}", "czerwona niebieska zielona żółta pomarańczowa fioletowa"),
    "tr": ("{} Hat", "kırmızı|kirmizi mavi yeşil sarı|sari turuncu mor - pembe"),
    "id": ("Lin {}", "merah biru hijau kuning jingga ungu"),
    "ru": ("{} линия", "красная синяя зелёная жёлтая оранжевая фиолетовая сиреневая розовая - "
           "коричневая серая - - - голубая|бирюзовая"),
    "uk": ("{} лінія", "червона синя зелена жовта"),
    "el": ("{} γραμμή", "κόκκινη μπλε πράσινη κίτρινη"),
    "ar": ("الخط {}", "الأحمر الأزرق الأخضر الأصفر البرتقالي البنفسجي"),
    "hi": ("{} लाइन", "रेड ब्लू ग्रीन येलो ऑरेंज पर्पल वायलेट पिंक मैजेंटा"),
    "th": ("สาย{}", "สีแดง สีน้ำเงิน สีเขียว สีเหลือง สีส้ม สีม่วง - สีชมพู"),
    "zh": ("{}线", "红|紅 蓝|藍 绿|綠 黄|黃 橙|橘 紫 - 粉|粉红 - 棕 灰 银|銀 金 黑"),
    "ja": ("{}ライン", "レッド ブルー グリーン イエロー オレンジ パープル - ピンク"),
    "ko": ("{}선", "빨간|레드 파란|블루 초록|그린 노란|옐로 주황 보라"),
}  # fmt: skip


class ColourWord(NamedTuple):
    """A word for a colour, in one language."""

    shade: str  # as #RRGGBB
    language: str
    line_name: str  # of a line that is called after it: "Yellow Line"


def hex_colour(text: str) -> str:
    """The cell as #RRGGBB, or "" if it is no colour. A spreadsheet drops leading zeros."""
    digits = text.removeprefix("#").upper()
    return "#" + digits.zfill(6) if re.fullmatch(r"[0-9A-F]{6}|\d{1,5}", digits) else ""


def colour_word(text: str, language: str = "en") -> ColourWord | None:
    """The colour that the whole text is a word for. `language` settles a word that many have."""
    meanings = _WORDS.get(_key(text), [])
    return min(meanings, key=lambda word: word.language != language, default=None)


def line_names(shade: str) -> list[str]:
    """What a line of that colour is called in the bot's own languages."""
    return [
        word.line_name
        for meanings in _WORDS.values()
        for word in meanings
        if word.shade == shade and word.language in ("en", "zh")
    ]


def _key(text: str) -> str:
    return plain(text.strip().removesuffix("色"))


def _index() -> dict[str, list[ColourWord]]:
    words: dict[str, list[ColourWord]] = {}
    for language, (template, listed) in _LANGUAGES.items():
        for shade, forms in zip(_SHADES, listed.split(), strict=False):
            for form in forms.split("|") if forms != "-" else ():
                written = form if language == "en" else forms.partition("|")[0]
                word = ColourWord(shade, language, template.format(written.capitalize()))
                words.setdefault(_key(form), []).append(word)
    return words


_WORDS = _index()
