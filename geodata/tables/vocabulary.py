# ruff: noqa: SIM905 - words are easier to read and add to in one string than in a list
"""The words that people put in headers and cells. Each list runs from the surest to the least sure.

Words are written as `headers.folded` leaves them: lower case, with no accents, spaces or punctuation.
"""

_PORTS = "reserve port harbour harbor depot base warehouse facility station candidate"
_POINTS = "point accidentpoint demandpoint incident accident event case occurrence casualty customer"


def _each(stems: str, endings: str) -> str:
    return " ".join(stem + ending for stem in stems.split() for ending in endings.split())


def _ids(stems: str, own: str) -> str:
    return (
        f"id uniqueid {_each(f'{stems} site location node', 'id no number nr num code ref')} {own} 编号 編號 代码 编码 "
        f"uid uuid {_each('unique record report activity', 'id identifier key ref reference')} recordno recordnumber "
        "identifier reference referenceno referencenumber ref refno reportno reportnumber code codigo kennung key "
        "no number nr num n 序号 序號 番号 번호 номер sn serial serialno index objectid oid fid gid"
    )


def _names(stems: str, own: str) -> str:
    return (
        f"name {own} {_each(f'{stems} site place location', 'name')} 名称 名稱 名字 nom nombre nome naam navn namn "
        f"nazwa bezeichnung название 名前 이름 명칭 {stems} site label title"
    )


def _degrees(words: str, own: str) -> str:
    decimal = _each(words, "dd decimal dec decimaldegrees wgs84")
    return f"{words} {own} {decimal} {_each('decimal dd gps', words)} {_each(words, 'dms ddm deg degrees degree d')}"


_LAT, _LON = "latitude lat 纬度 緯度", "longitude lon long lng 经度 經度 経度"
_READY = "readyh readytime timetogetunderway gettingunderway mobilisationtime mobilizationtime 出动准备时间 备航时间"

SHARED = {
    "lat": "geometryy "
    + _degrees(_LAT, "北纬 南纬 北緯 latitud latitudine breite breitengrad breedtegraad breddegrad широта 위도 enlem")
    + f" {_each('gcj gcj02 bd bd09 wgs wgs84', 'lat')} pointy",
    "lon": "geometryx "
    + _degrees(
        _LON, "东经 西经 東經 東経 longitud longitudine lange laenge langengrad lengtegraad lengdegrad долгота 경도"
    )
    + f" boylam {_each('gcj gcj02 bd bd09 wgs wgs84', 'lon lng')} pointx",
    "position": f"{_each('lat latitude', 'lon long lng longitude')} {_each('lon long lng longitude', 'lat latitude')} "
    "coordinates coordinate coords coord position 经纬度 經緯度 坐标 座標 经纬度坐标 koordinaten coordenadas "
    "coordonnees координаты wkt geometry geom thegeom geopoint gps pos location 位置 事故位置 事故地点 地理位置 概位",
    "lat_min": _each(_LAT, "min mins minutes minute m 分"),
    "lat_sec": _each(_LAT, "sec secs seconds second 秒"),
    "lat_side": f"ns {_each(_LAT, 'hemi hem hemisphere dir direction ns')} northsouth",
    "lon_min": _each(_LON, "min mins minutes minute m 分"),
    "lon_sec": _each(_LON, "sec secs seconds second 秒"),
    "lon_side": f"ew {_each(_LON, 'hemi hem hemisphere dir direction ew')} eastwest",
}
FIELDS = {
    "points": {
        "id": _ids(_POINTS, "occid occno 事故点编号 事故编号 点位编号 需求点编号 险情编号 点号"),
        "name": _names(_POINTS, "事故点名称 事故名称 点位名称 事故点 需求点 点位") + " vesselname shipname vessel 船名",
        **SHARED,
        "severity": "severity accidentlevel incidentlevel severitylevel accidentseverity incidentseverity "
        "casualtyseverity occurrenceseverity accidentgrade seriousness 事故等级 事故等級 事故级别 险情等级 严重程度 "
        "grade",
        "weight": "pointweight riskweight incidentweight accidentweight coverageweight weighting weightfactor "
        "weightingfactor incidentcount accidentcount numberofincidents numberofaccidents 权重 權重 风险权重 事故次数 "
        "gewichtung ponderation weight",
        "level": "level prioritylevel supplylevel demandlevel materiallevel urgencylevel priority urgency lvl 物资等级 "
        "物资级别 需求等级 优先级 優先級 级别 等级 等級 stufe prioritat niveau nivel",
        "units": "units demand demands expecteddemand demandunits unitsneeded unitsrequired quantity qty "
        "demandquantity amount need needed needs required supplies 需求量 物资需求量 物资需求 需求数量 需求 数量 物资 "
        "需要量 dj bedarf menge demande quantite demanda cantidad load volume",
        "expected_h": "expected expectedtime expectedarrival expectedarrivaltime expecteddeliverytime expectedby "
        "期望时间 期望到达时间 期望送达时间 期望時間 期望 预期时间 tej te targettime target desiredtime eta "
        "windowstart earliest earliesttime 最早时间 erwartet",
        "latest_h": "latest latesttime latestarrival latestarrivaltime latestdeliverytime deadline 最晚时间 "
        "最晚到达时间 最晚送达时间 最迟时间 最迟到达时间 最晚時間 最晚 最迟 截止时间 时限 tlj tl due duetime dueby "
        "windowend spatestens frist",
    },
    "reserves": {
        "id": _ids(
            _PORTS,
            "worldportindexnumber portindexnumber wpinumber indexno unlocode locode 港口编号 储备库编号 储备点编号 "
            "港口代码",
        ),
        "name": _names(_PORTS, "mainportname 港口名称 储备库名称 储备点名称 港名 港口 储备库 储备点")
        + " hafen puerto porto city",
        **SHARED,
        "build_cost": "buildcost constructioncost buildingcost fixedcost setupcost openingcost costofconstruction "
        "建设成本 建设费用 建造成本 建库成本 建設成本 固定成本 construction cost costs investment capex 造价 成本 费用 "
        "投资 baukosten kosten cout coste costo",
        "status": "status reservestatus portstatus 状态 狀態",
        "stock": "stock stocklimit maxstock inventory storagecapacity 库存 库存量 储备量 库容 储量",
        "max_ships": "maxships mostships maximumships shiplimit ships shipsavailable numberofships maxvessels "
        "vessels 最大船数 船舶数量 船舶数 船数",
        "approach_nm": f"{_each('approach approachdistance approachlength distancetosea', 'nm nmi nauticalmiles km')} "
        "approachdistance distancetosea 进港航程 进港距离 出海航程 出海距离",
        "ready_h": _READY,
        "ships": "shipsbyclass craftbyclass 各船型数量 船型配置",
        "unit_cost": "unitcost unitcosts distributioncost costperunit 单位成本 单位配送成本 配送成本",
    },
    "classes": {
        "id": "id classid shipclassid 船型编号 编号 編號 classcode code 代码 key no 序号",
        "name": "name classname class shipclass shiptype vesseltype crafttype type craft vessel ship "
        "船型名称 船型 名称 名稱 装备名称 装备 类型",
        "capacity": "capacity cargocapacity payload load 载量 运力 装载量 载货量 载重量 载重 容量",
        "speed_kn": f"{_each('speed cruisingspeed cruisespeed servicespeed', 'kn kt kts knots kmh kph mph')} "
        "speed cruisingspeed cruisespeed servicespeed 航速 巡航速度 速度 maxspeed topspeed 最大航速",
        "dispatch_cost": "dispatchcost costtosend costofdispatching sendingcost launchcost fixedcost "
        "出动成本 派船成本 调度成本 固定成本",
        "cost_per_nm": f"{_each('costper costa', 'nm mile nauticalmile km')} sailingcost costofsailing 每海里成本 "
        "每公里成本 航行成本 运输成本",
        "ready_h": f"{_READY} ready readiness mobilisation mobilization 准备时间",
        "count": "count numberowned owned numberofcraft numberofships howmany quantity qty number 数量 艘数 "
        "numberavailable noavailable 可用数量",
        "range_nm": "rangenm rangekm range maxrange 最大航程 航程 续航里程 续航力 endurancenm endurancekm "
        "radius radiusnm radiuskm radiusofaction operatingradius 作业半径 活动半径 救助半径",
        "flies": "flies flying aircraft isaircraft 是否飞行 飞行 航空器",
    },
}
# A header that only contains one of these is a weaker match, as in "Incident latitude".
INSIDE = {
    "lat": _LAT,
    "lon": _LON,
    "position": "coordinates coords position 经纬度 坐标",
    "severity": "severity",
    "units": "demand demanded 需求量",
    "expected_h": "expected 期望",
    "latest_h": "latest deadline 最晚 最迟",
    "build_cost": "建设成本 建设费用 cost",
}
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

STATUSES = (
    dict.fromkeys("candidate optional possible proposed 候选 备选 待定".split(), "candidate")
    | dict.fromkeys("open opened mustopen existing built 开放 开启 启用 已建 必选".split(), "open")
    | dict.fromkeys("closed close excluded unavailable 关闭 停用 排除".split(), "closed")
)
YES_OR_NO = dict.fromkeys("yes y true 1 x 是".split(), True) | dict.fromkeys("no n false 0 否".split(), False)
NO_VALUE = frozenset(["", "-", "--", "–", "—", "/", "null", "none", "na", "n/a", "n.a.", "nil", "\\n", "无"])
TOTALS = frozenset(
    "total totals grandtotal subtotal sum average mean 合计 总计 小计 共计 合計 總計 summe gesamt totaal итого".split()
)
