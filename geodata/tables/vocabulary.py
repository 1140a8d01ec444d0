# ruff: noqa: SIM905 - words are easier to read and add to in one string than in a list
"""The words that people put in headers and cells. Those that name a field are in `declarations.py`.

Words are written as `headers.folded` leaves them: lower case, with no accents, spaces or punctuation.
"""

# The header of a grid's column is a direction, or only X or Y, among any of GRID_WORDS.
DIRECTIONS = {
    "lat": "northing northings north hochwert hoch nordwert nord nordlig nordlige nordkoordinat norr pohjoinen "
    "pohjoiskoordinaatti norte noord 北向 北 纵 縱 縦 북 북향 север",
    "lon": "easting eastings east rechtswert rechts ostwert ost øst ostlig østlig østlige ita itainen "
    "itakoordinaatti este oost 东向 东 東 横 橫 동 동향 восток",
}
GRID_WORDS = (
    "coordinates coordinate coords coord koordinaten koordinate koordinaatti koordinater koordinat koord coordenada "
    "wert grid utm nztm nzmg sweref rt etrs euref gk gauss kruger tm twd cgcs fin itm "
    "坐标 座標 坐標 平面 高斯 值 米 좌표 координата"
)
DATUM_HEADERS = frozenset("datum crs coordinatesystem coordtype coordsys 坐标系 坐标系统 坐标类型".split())
PLACE_NAMES = frozenset(["location", "place", "位置", "地点", "事故地点"])
SORTING_WORDS = tuple("size type category severity 规模 类型 类别 等级".split())
# Beside one of these, a column called only "weight" is likely to be what the ship carried.
CARGO = frozenset("cargo commodity tonnage dwt gt product substance 货物 货种 载重".split())

HOURS_IN = (
    dict.fromkeys("h hr hrs hour hours 小时 小時 时 std hhmm".split(), 1.0)
    | dict.fromkeys("min mins minute minutes 分钟 分鐘 分".split(), 1 / 60)
    | dict.fromkeys("s sec secs seconds 秒".split(), 1 / 3600)
    | dict.fromkeys("d day days 天".split(), 24.0)
)
MILES_IN = dict.fromkeys("nm nmi 海里".split(), 1.0) | dict.fromkeys("km 公里 千米".split(), 1 / 1.852)
KNOTS_IN = (
    dict.fromkeys("kn kt kts knot knots 节 海里小时".split(), 1.0)
    | dict.fromkeys("kmh kph kmph kmhr 公里小时 公里每小时 千米小时 千米每小时 公里时 千米时".split(), 1 / 1.852)
    | dict.fromkeys("ms 米秒 米每秒".split(), 3.6 / 1.852)
    | {"mph": 1.609344 / 1.852}
)
MULTIPLES = (
    dict.fromkeys("k thousand thousands 000 000s 1000 1000s 千 tsd".split(), 1e3)
    | dict.fromkeys("万 萬 10k 10000".split(), 1e4)
    | dict.fromkeys("m mn mln mio million millions 百万".split(), 1e6)
    | dict.fromkeys("亿 億".split(), 1e8)
    | dict.fromkeys("bn billion billions".split(), 1e9)
)
CURRENCIES = (
    dict.fromkeys("cny rmb yuan 元 人民币 ¥".split(), "CNY")
    | {"$": "USD", "us$": "USD", "美元": "USD", "€": "EUR", "£": "GBP"}
    | {code.lower(): code for code in "USD EUR GBP JPY KRW AUD CAD NZD HKD SGD INR NOK SEK DKK CHF".split()}
)
COUNTED = frozenset("unit units pcs pieces 件 个 套 箱 单位 艘 ships".split())
WEIGHED = frozenset("t ton tons tonne tonnes kg 吨 千克 公斤".split())

NO_VALUE = frozenset(["", "-", "--", "–", "—", "/", "null", "none", "na", "n/a", "n.a.", "nil", "\\n", "无"])
TOTALS = frozenset(
    "total totals grandtotal subtotal sum average mean 合计 总计 小计 共计 合計 總計 summe gesamt totaal итого".split()
)
