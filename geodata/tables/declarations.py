"""Every field of a reserve, a point, a class and an incident, in the order of their columns.

Import, export, the editors, the map and the comparison of plans all read these.
"""

from geodata.tables.choices import Kind
from geodata.tables.fields import Field, FieldList, FieldType, Option
from memd_core.fleet import ShipClass
from memd_core.incidents import Incident
from memd_core.language import marked
from memd_core.scenario import Point, Reserve


def _each(stems: str, endings: str) -> str:
    return " ".join(stem + ending for stem in stems.split() for ending in endings.split())


def _id(stems: str, own: str) -> Field:
    words = (
        f"id uniqueid {_each(f'{stems} site location node', 'id no number nr num code ref')} {own} 编号 編號 代码 编码 "
        f"uid uuid {_each('unique record report activity', 'id identifier key ref reference')} recordno recordnumber "
        "identifier reference referenceno referencenumber ref refno reportno reportnumber code codigo kennung key "
        "no number nr num n 序号 序號 番号 번호 номер sn serial serialno index objectid oid fid gid"
    )
    about = marked("Unique, and kept as typed. Left blank, it becomes the next number.")
    return Field("id", "text", marked("Id"), "编号", words, about, width=56)


def _name(words: str, width: int = 130) -> Field:
    about = marked("Left blank, the id is used.")
    return Field("name", "text", marked("Name"), "名称", words, about, affects_plan=False, width=width)


def _site_names(stems: str, own: str) -> str:
    return (
        f"name {own} {_each(f'{stems} site place location', 'name')} 名称 名稱 名字 nom nombre nome naam navn namn "
        f"nazwa bezeichnung название 名前 이름 명칭 {stems} site label title"
    )


def _degrees(words: str, own: str) -> str:
    decimal = _each(words, "dd decimal dec decimaldegrees wgs84")
    return f"{words} {own} {decimal} {_each('decimal dd gps', words)} {_each(words, 'dms ddm deg degrees degree d')}"


def _part(key: str, label: str, words: str, clues: str = "") -> Field:
    """Another way in which a file may give a position."""
    return Field(key, "degrees", label, words=words, clues=clues, shown="on import")


_PORTS = "reserve port harbour harbor depot base warehouse facility station candidate"
_POINTS = "point accidentpoint demandpoint incident accident event case occurrence casualty customer"
_READY = "readyh readytime timetogetunderway gettingunderway mobilisationtime mobilizationtime 出动准备时间 备航时间"
_LAT = "latitude lat 纬度 緯度"
_LON = "longitude lon long lng 经度 經度 経度"
_OTHER_LAT = "北纬 南纬 北緯 latitud latitudine breite breitengrad breedtegraad breddegrad широта 위도 enlem"
_OTHER_LON = "东经 西经 東經 東経 longitud longitudine lange laenge langengrad lengtegraad lengdegrad долгота 경도"
_DATUMS = "gcj gcj02 bd bd09 wgs wgs84"
_LAT_WORDS = f"geometryy {_degrees(_LAT, _OTHER_LAT)} {_each(_DATUMS, 'lat')} pointy"
_LON_WORDS = f"geometryx {_degrees(_LON, _OTHER_LON)} boylam {_each(_DATUMS, 'lon lng')} pointx"
_SPELLINGS = marked("Any spelling: 38.87, 38°52.3′N, 38-52.3N or 385218N.")
_MINUTES = "min mins minutes minute m 分"
_SECONDS = "sec secs seconds second 秒"
_SIDE = "hemi hem hemisphere dir direction"

_POSITION = (
    Field("lat", "degrees", marked("Latitude"), "纬度", _LAT_WORDS, _SPELLINGS, clues=_LAT, width=90),
    Field("lon", "degrees", marked("Longitude"), "经度", _LON_WORDS, _SPELLINGS, clues=_LON, width=96),
    _part(
        "position",
        marked("Position in one cell"),
        f"{_each('lat latitude', 'lon long lng longitude')} {_each('lon long lng longitude', 'lat latitude')} "
        "coordinates coordinate coords coord position 经纬度 經緯度 坐标 座標 经纬度坐标 koordinaten coordenadas "
        "coordonnees координаты wkt geometry geom thegeom geopoint gps pos location 位置 事故位置 事故地点 "
        "地理位置 概位",
        clues="coordinates coords position 经纬度 坐标",
    ),
    _part("lat_min", marked("Latitude minutes"), _each(_LAT, _MINUTES)),
    _part("lat_sec", marked("Latitude seconds"), _each(_LAT, _SECONDS)),
    _part("lat_side", marked("Latitude hemisphere"), f"ns {_each(_LAT, f'{_SIDE} ns')} northsouth"),
    _part("lon_min", marked("Longitude minutes"), _each(_LON, _MINUTES)),
    _part("lon_sec", marked("Longitude seconds"), _each(_LON, _SECONDS)),
    _part("lon_side", marked("Longitude hemisphere"), f"ew {_each(_LON, f'{_SIDE} ew')} eastwest"),
)

_STOCK = "stock stocklimit maxstock inventory storagecapacity 库存 库存量 储备量 库容 储量"

_RESERVE = (
    _id(
        _PORTS,
        "worldportindexnumber portindexnumber wpinumber indexno unlocode locode "
        "港口编号 储备库编号 储备点编号 港口代码",
    ),
    _name(
        _site_names(_PORTS, "mainportname 港口名称 储备库名称 储备点名称 港名 港口 储备库 储备点")
        + " hafen puerto porto city"
    ),
    *_POSITION,
    Field(
        "build_cost",
        "money",
        marked("Build cost"),
        "建设成本",
        "buildcost constructioncost buildingcost fixedcost setupcost openingcost costofconstruction "
        "建设成本 建设费用 建造成本 建库成本 建設成本 固定成本 construction cost costs investment capex 造价 成本 费用 "
        "投资 baukosten kosten cout coste costo",
        marked("What it costs to build the reserve, in {currency}."),
        clues="建设成本 建设费用 cost",
        form_label=marked("Cost to build ({currency})"),
    ),
    Field(
        "status",
        "choice",
        marked("Status"),
        "状态",
        "status reservestatus portstatus 状态 狀態",
        marked("Type candidate (it may be chosen), open (it must be built) or closed (it is ruled out)."),
        options=(
            Option(
                "candidate",
                "candidate",
                "候选",
                "candidate optional possible proposed 候选 备选 待定",
                marked("Candidate"),
            ),
            Option(
                "open",
                "open",
                "必选",
                "open opened mustopen existing built 开放 开启 启用 已建 必选",
                marked("Must be built"),
            ),
            Option("closed", "closed", "排除", "closed close excluded unavailable 关闭 停用 排除", marked("Ruled out")),
        ),
        refusal=marked("status {cell} is not candidate, open or closed."),
        width=90,
    ),
    Field(
        "stock",
        "units",
        marked("Stock"),
        "库存",
        _STOCK,
        marked("The most units that it can send. Blank: no limit."),
        form_label=marked("Stock (units)"),
        width=72,
    ),
    Field(
        "max_ships",
        "count",
        marked("Most ships"),
        "最大船数",
        "maxships mostships maximumships shiplimit ships shipsavailable numberofships maxvessels "
        "vessels 最大船数 船舶数量 船舶数 船数",
        marked("The most ships that it can send. Blank: no limit."),
    ),
    Field(
        "approach_nm",
        "nm",
        marked("Approach (nm)"),
        "进港航程（海里）",
        f"{_each('approach approachdistance approachlength distancetosea', 'nm nmi nauticalmiles km')} "
        "approachdistance distancetosea 进港航程 进港距离 出海航程 出海距离",
        marked("Miles from a reserve up a river to open water. Blank: estimated."),
        shown="if used",
        offer=marked("Add approaches"),
        applies=lambda scenario: scenario.distance.mode == "sea",
        form_label=marked("Approach to open water (nm)"),
        change_label=marked("approach (nm)"),
    ),
    Field(
        "ready_h",
        "h",
        marked("Time to get under way (h)"),
        "出动准备时间（小时）",
        _READY,
        marked("Hours before a craft can leave this reserve, on top of those of its class."),
        shown="if used",
        offer=marked("Add times to get under way"),
        form_label=marked("Extra time to get under way (h)"),
    ),
    Field(
        "ships",
        "craft",
        marked("Craft by class"),
        "各船型数量",
        "shipsbyclass craftbyclass 各船型数量 船型配置",
        marked(
            "The most craft of each class kept here, as in “{example}”. Classes not named are not sent. Blank: any."
        ),
        shown="if used",
        applies=lambda scenario: scenario.ship_classes,
        change_label=marked("craft"),
        width=170,
    ),
    Field(
        "closed_months",
        "months",
        marked("Closed months"),
        "停用月份",
        "closedmonths monthsclosed closedin closedseason 停用月份 关闭月份 封港月份 封冻月份",
        marked("The months in which it sends no craft, as in “12; 1; 2” or “Dec-Feb”. Blank: none."),
        shown="if used",
        offer=marked("Add closed months"),
        applies=lambda scenario: scenario.incidents or scenario.sea_state.month,
    ),
    Field(
        "stocks",
        "units",
        marked("Stock of each level"),
        "库存",
        help=marked("The units of “{level}” that it holds. Blank: no limit."),
        shown="if used",
        offer=marked("Add stock by level"),
        level_label=marked("Stock {level}"),
        level_words=f"stocks {_STOCK}",
    ),
    Field(
        "unit_cost",
        "money",
        marked("Unit cost"),
        "单位成本",
        "unitcost unitcosts distributioncost costperunit 单位成本 单位配送成本 配送成本",
        marked("{currency} for a unit of “{level}” from here. Blank: the level's own cost."),
        level_label=marked("Unit cost {level}"),
        kept_in="unit_costs",
        change_label=marked("costs of supplies"),
    ),
)

_DEMANDS = (
    Field(
        "level",
        "text",
        marked("Level of the row"),
        words="level prioritylevel supplylevel demandlevel materiallevel urgencylevel priority urgency lvl 物资等级 "
        "物资级别 需求等级 优先级 優先級 级别 等级 等級 stufe prioritat niveau nivel",
        shown="on import",
    ),
    Field(
        "units",
        "units",
        marked("Units"),
        "需求量",
        "units demand demands expecteddemand demandunits unitsneeded unitsrequired quantity qty "
        "demandquantity amount need needed needs required supplies 需求量 物资需求量 物资需求 需求数量 需求 数量 物资 "
        "需要量 dj bedarf menge demande quantite demanda cantidad load volume",
        marked("Units of “{level}” needed. Blank: none."),
        clues="demand demanded 需求量",
        level_label=marked("Units {level}"),
        kept_in="demands",
        change_label=marked("demand (units)"),
    ),
    Field(
        "expected_h",
        "h",
        marked("Expected (h)"),
        "期望时间（小时）",
        "expected expectedtime expectedarrival expectedarrivaltime expecteddeliverytime expectedby "
        "期望时间 期望到达时间 期望送达时间 期望時間 期望 预期时间 tej te targettime target desiredtime eta "
        "windowstart earliest earliesttime 最早时间 erwartet",
        marked("When “{level}” is expected, in hours after the call: 1.5 or 1:30."),
        clues="expected 期望",
        level_label=marked("Expected {level} (h)"),
        kept_in="demands",
        change_label=marked("expected (h)"),
    ),
    Field(
        "latest_h",
        "h",
        marked("Latest (h)"),
        "最晚时间（小时）",
        "latest latesttime latestarrival latestarrivaltime latestdeliverytime deadline 最晚时间 "
        "最晚到达时间 最晚送达时间 最迟时间 最迟到达时间 最晚時間 最晚 最迟 截止时间 时限 tlj tl due duetime dueby "
        "windowend spatestens frist",
        marked("The deadline for “{level}”, in hours after the call."),
        clues="latest deadline 最晚 最迟",
        level_label=marked("Latest {level} (h)"),
        kept_in="demands",
        form_label=marked("Deadline (h)"),
        change_label=marked("latest (h)"),
    ),
)

_ACCIDENT = (
    _id(_POINTS, "occid occno 事故点编号 事故编号 点位编号 需求点编号 险情编号 点号"),
    _name(_site_names(_POINTS, "事故点名称 事故名称 点位名称 事故点 需求点 点位") + " vesselname shipname vessel 船名"),
    *_POSITION,
)

_POINT = (
    *_ACCIDENT,
    Field(
        "severity",
        "text",
        marked("Severity"),
        "事故等级",
        "severity accidentlevel incidentlevel severitylevel accidentseverity incidentseverity "
        "casualtyseverity occurrenceseverity accidentgrade seriousness 事故等级 事故等級 事故级别 险情等级 严重程度 "
        "grade",
        marked("A label for people; it does not change the plan."),
        clues="severity",
        affects_plan=False,
        change_label=marked("severity"),
        width=84,
    ),
    Field(
        "weight",
        "number",
        marked("Weight"),
        "权重",
        "pointweight riskweight incidentweight accidentweight coverageweight weighting weightfactor "
        "weightingfactor incidentcount accidentcount numberofincidents numberofaccidents 权重 權重 风险权重 事故次数 "
        "gewichtung ponderation weight",
        marked("How many accidents the point stands for. It does not change the demands. Blank: 1."),
        affects_plan=False,
        shown="if used",
        offer=marked("Add weights"),
        form_label=marked("Weight (accidents that it stands for)"),
    ),
    *_DEMANDS,
)

_EVENTS = "incident accident event occurrence casualty spill"
_INCIDENT = (
    *_ACCIDENT,
    Field(
        "time",
        "text",
        marked("Date"),
        words=f"datetime dateandtime {_each(_EVENTS, 'datetime date')} {_each('dateof', _EVENTS)} date opendate "
        "事故日期 发生日期 日期 datum fecha occurred when timestamp "
        f"{_each(_EVENTS, 'time')} time 事故时间 发生时间 时间",
        clues="date datum time 日期 时间",
    ),
    Field("hour", "text", marked("Time of day"), words="timeofday localtime hour hhmm 时刻 uhrzeit hora heure"),
    Field("year", "text", marked("Year"), words=f"year {_each(_EVENTS, 'year')} yr 年份 年度 年 jahr annee ano"),
    Field("month", "text", marked("Month"), words="month 月份 月"),
    Field("day", "text", marked("Day"), words="day 日"),
    Field(
        "kind",
        "text",
        marked("Kind"),
        words=f"kind {_each(f'{_EVENTS} acc', 'type kind category')} {_each('typeof', _EVENTS)} "
        "事故类型 事故种类 险情类型 threat type category 类型 种类 类别",
    ),
    Field(
        "size",
        "number",
        marked("Size"),
        words=f"size spillsize {_each('amount volume quantity pollution', 'm3 spilled released')} "
        "amount volume quantity 溢油量 泄漏量 规模",
        clues="gallons barrels bbl litres liters spilled released pollution 溢油量 泄漏量",
    ),
    Field(
        "wind_kn",
        "kn",
        marked("Wind (kn)"),
        words=f"{_each('wind windspeed', 'kn kt kts knots ms kmh kph mph')} windspeed wind 风速",
    ),
    *_DEMANDS,
)

_CLASS = (
    Field(
        "id",
        "text",
        marked("Id"),
        "编号",
        "id classid shipclassid 船型编号 编号 編號 classcode code 代码 key no 序号",
        marked("Unique. Reserves name the class by it, and follow if it changes. Left blank, the name is used."),
        width=84,
    ),
    _name(
        "name classname class shipclass shiptype vesseltype crafttype type craft vessel ship "
        "船型名称 船型 名称 名稱 装备名称 装备 类型",
        width=170,
    ),
    Field(
        "capacity",
        "units",
        marked("Capacity"),
        "载量",
        "capacity cargocapacity payload load 载量 运力 装载量 载货量 载重量 载重 容量",
        marked("Units that one craft carries. Demands are split by the capacity of the standard class."),
    ),
    Field(
        "speed_kn",
        "kn",
        marked("Speed (kn)"),
        "航速（节）",
        f"{_each('speed cruisingspeed cruisespeed servicespeed', 'kn kt kts knots kmh kph mph')} "
        "speed cruisingspeed cruisespeed servicespeed 航速 巡航速度 速度 maxspeed topspeed 最大航速",
        marked("Its speed in calm water."),
    ),
    Field(
        "dispatch_cost",
        "money",
        marked("Cost to send"),
        "出动成本",
        "dispatchcost costtosend costofdispatching sendingcost launchcost fixedcost "
        "出动成本 派船成本 调度成本 固定成本",
        marked("What it costs to send one, in {currency}."),
    ),
    Field(
        "cost_per_nm",
        "money",
        marked("Cost a mile"),
        "每海里成本",
        f"{_each('costper costa', 'nm mile nauticalmile km')} sailingcost costofsailing "
        "每海里成本 每公里成本 航行成本 运输成本",
        marked("What a nautical mile costs, in {currency}."),
    ),
    Field(
        "ready_h",
        "h",
        marked("Time to get under way (h)"),
        "出动准备时间（小时）",
        f"{_READY} ready readiness mobilisation mobilization 准备时间",
        marked("Hours from the call until it leaves: 0.5, 0:30 or 30 min."),
        table_label=marked("Ready in (h)"),
    ),
    Field(
        "count",
        "count",
        marked("Number owned"),
        "数量",
        "count numberowned owned numberofcraft numberofships howmany quantity qty number 数量 艘数 "
        "numberavailable noavailable 可用数量",
        marked("How many you have, to be stationed at any reserve. Blank: no limit."),
        table_label=marked("How many"),
    ),
    Field(
        "range_nm",
        "nm",
        marked("Range (nm)"),
        "最大航程（海里）",
        "rangenm rangekm range maxrange 最大航程 航程 续航里程 续航力 endurancenm endurancekm "
        "radius radiusnm radiuskm radiusofaction operatingradius 作业半径 活动半径 救助半径",
        marked("The longest route that it can make, the way home included. Blank: no limit."),
    ),
    Field(
        "max_wind_kn",
        "kn",
        marked("Wind limit (kn)"),
        "风速上限（节）",
        f"{_each('maxwind maxwindspeed maximumwind windlimit', 'kn kt kts knots kmh kph mph')} "
        "maxwind maxwindspeed maximumwind windlimit 风速上限 最大风速",
        marked("The most wind that it goes out in. Blank: no limit."),
        shown="if used",
        offer=marked("Add wind limits"),
        applies=lambda scenario: scenario.incidents or scenario.sea_state.wind_kn,
    ),
    Field(
        "price",
        "money",
        marked("Price"),
        "购置价格",
        "price purchaseprice unitprice purchasecost 购置价格 购置价 购置成本 价格 单价",
        marked("What it costs to own one, in {currency}. It does not change a plan. Blank: none is bought."),
        affects_plan=False,
        shown="if used",
        applies=lambda scenario: scenario.incidents,
    ),
    Field(
        "flies",
        "choice",
        marked("Flies"),
        "是否飞行",
        "flies flying aircraft isaircraft 是否飞行 飞行 航空器",
        marked("Yes or no. An aircraft goes straight, over land and closed waters, and feels no wind or current."),
        options=(Option(False, "no", "否", "no n false 0 否"), Option(True, "yes", "是", "yes y true 1 x 是")),
        refusal=marked("{cell} does not say whether it flies. Write yes or no."),
        change_label=marked("flies"),
    ),
)

RESERVES = FieldList(
    Reserve, marked("reserves"), "储备库", "id name lat lon build_cost status stock max_ships", _RESERVE
)
POINTS = FieldList(Point, marked("points"), "事故点", "id name lat lon severity units_1 latest_h_1", _POINT)
CLASSES = FieldList(
    ShipClass, marked("classes"), "船型", "id name capacity speed_kn dispatch_cost cost_per_nm count flies", _CLASS
)
LISTS: dict[Kind, FieldList] = {"reserves": RESERVES, "points": POINTS, "classes": CLASSES}
# Incidents are imported as the lists are, but are too many to edit or to export as a table.
TABLES: dict[Kind, FieldList] = {**LISTS, "incidents": FieldList(Incident, marked("incidents"), "", "", _INCIDENT)}
# A key has the same type, label and header in every list that has it.
FIELDS = {field.key: field for each in TABLES.values() for field in each.fields}


def keys_of_type(*types: FieldType) -> frozenset[str]:
    return frozenset(key for key, field in FIELDS.items() if field.type in types)
