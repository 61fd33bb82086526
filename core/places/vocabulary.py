"""Words that the names of stations and lines have, in the main languages of transit.

All are written as `names.plain` leaves them: in lower case and without accents.
"""


def _by_first(groups: str) -> dict[str, str]:
    """The first word of each group, by each word of it. Commas part the groups."""
    return {word: group.split()[0] for group in groups.split(",") for word in group.split()}


# For the names of places as well as stations.
STREET_WORDS = _by_first("""
    road rd lu, street st, avenue ave av, boulevard blvd, highway hwy, square sq, station stn sta,
    park pk, east e, west w, north n, south s, middle mid central, university univ uni,
    center ctr centre, international intl, railway rly train
""")
# Words that share a short form are one word here: St is Street or Saint.
SAME_WORDS = STREET_WORDS | _by_first("""
    street streets sts saint sankt sint, sainte ste, avenue avenues avs aves avenida avda,
    boulevard bd bvd bulevar, mount mt mont, fort ft, junction jct jn jcn, sector sec sect,
    northeast ne, northwest nw, southwest sw,
    heights hts, parkway pkwy pky, place pl platz, plaza plz pza, drive dr doctor doutor doktor,
    lane ln, court ct, terrace ter terr, point pt, bridge br, garden gardens gdn gdns,
    hospital hosp, airport arpt, extension ext extn, market mkt, turnpike tpke, expressway expy,
    crossing xing, beach bch, village vlg, terminal term, national natl, building bldg, yards yds,
    washington wash, pennsylvania penn, broadway bway, lexington lex, university u universidad,
    praca pca, engenheiro eng, presidente president pres pdte, professor profesor prof,
    general gral gen, coronel cel, jardim jd jdm, vila vl, parque pq pque, santo sto,
    station santa, senhora senora sra, nossa nsa, marechal mal, brigadeiro brigadier brig,
    calzada calz, ciudad cd, colonia col, ingeniero ing, licenciado lic, instituto institute inst,
    hauptbahnhof hbf hb, bahnhof bf bhf, strasse str straat, porte pte puente, faubourg fbg,
    piazza pzza, улица ул, проспект пр просп прт, площадь пл, бульвар бул бр, шоссе ш, имени им
""")  # fmt: skip
# The short endings of compound words: Friedrichstr., Marienpl.
ENDINGS = {"str": "strasse", "pl": "platz", "bhf": "bahnhof", "bf": "bahnhof"}
PARTICLES = frozenset(_by_first("the of and de del da do das dos du des di la el los las le les"))
# Before a person's name. Riders may say one that the station's name lacks: Dom Pedro II.
TITLES = frozenset(_by_first("""
    dom dona don doctor doutor dr presidente president pres professor profesor prof general gral
    coronel marechal brigadeiro engenheiro governador prefeito sir sri shri pandit
"""))  # fmt: skip
# These do not distinguish stations, so they do not count towards the typos allowed.
COMMON_WORDS = frozenset(STREET_WORDS.values())

NUMBERS = _by_first("""
    1 one first primeiro primero uno, 2 two second segundo ii, 3 three third tres iii,
    4 four fourth quatro cuatro iv, 5 five fifth cinco, 6 six sixth seis vi,
    7 seven seventh sete siete vii, 8 eight eighth oito ocho viii, 9 nine ninth nove nueve ix,
    10 ten tenth diez, 11 eleventh, 12 twelfth doze doce xii, 13 treze trece xiii,
    14 fourteenth xiv, 15 quinze quince xv, 16 xvi, 17 xvii, 18 dieciocho xviii, 19 xix,
    20 veinte xx, 21 xxi, 22 xxii, 23 xxiii
""")  # XI is left out: it is far more often pinyin
LETTER_NUMERALS = {"i": "1", "v": "5", "x": "10"}

STATION_WORDS = frozenset(_by_first("""
    station stn metro metrorail subway underground estacao estacion estacio gare stazione bahnhof
    bhf bf ubahnhof sbahnhof ubahn sbahn haltestelle stacja stanice statia istasyonu istasyon
    stasiun stesen eki yeok станция станція станциа метро σταθμος μετρο محطة مترو ایستگاه תחנת
    स्टेशन मेट्रो สถานี
"""))  # fmt: skip
LINE_WORDS_AFTER = ("train", "号线", "号線", "线", "線", "호선", "선")  # they follow its name
LINE_WORDS = (
    "line", "linea", "linha", "ligne", "linie", "linia", "lijn", "linje", "linka", "hatti",
    "линия", "лінія", "ветка", "γραμμη", "خط", *LINE_WORDS_AFTER,
)  # fmt: skip
COLOURS = _by_first("""
    red roja rojo vermelha rouge rossa rote rot красная 红 赤,
    blue azul bleue bleu blu blaue blau синяя 蓝 青,
    green verde verte vert grune grun зеленая 绿 緑,
    yellow amarilla amarela jaune gialla gelbe gelb желтая 黄,
    orange naranja laranja arancione оранжевая 橙 橘, pink rosa rose розовая 粉 粉红,
    purple violet morada violeta lilas roxa viola фиолетовая 紫, silver plata prata 银,
    grey gray gris cinza серая 灰, brown cafe marron marrom коричневая 棕, gold dorada ouro 金,
    magenta 品红 洋红, aqua 水蓝
""")  # fmt: skip
