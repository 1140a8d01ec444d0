"""The sentences that a plan stores. A file keeps each one's code and values beside its English.

A code and the names of its values are part of the file format, so they never change. The English may be reworded.
"""

from collections.abc import Mapping
from string import Formatter
from typing import Annotated, Any

from pydantic import Field, PlainSerializer, WrapValidator

from memd_core.language import EnglishText, Sentence, english, marked, sentences_of
from memd_core.validation import Record

MESSAGES = {
    # Notices
    "demand_split": marked(
        "Point {point}, level {level}: {units:g} units may not fit one ship, so they are split into {parts} loads of "
        "{each:g}."
    ),
    "demand_over_largest_load": marked(
        "Point {point}, level {level}: {units:g} units may be more than the largest load, so they are split into "
        "{parts} loads of {each:g}."
    ),
    "too_windy": marked("The wind of {wind:g} kn is over the limit of these classes, so they stay in port: {classes}."),
    "closed_this_month": marked("These reserves are closed in month {month}, and send no craft: {reserves}."),
    "no_month": marked("No month is set, so closures that last only some months have no effect."),
    "approaches_unused": marked("The reserves' approach_nm has no effect, since distances are not measured by sea."),
    "closed_waters_unused": marked("The closed waters have no effect, since distances are not measured by sea."),
    "channels_unused": marked("The channels have no effect, since distances are not measured by sea."),
    "reserve_inland": marked("Reserve {reserve} lies inland."),
    "named_reserve_inland": marked("Reserve {reserve} (id {id}) lies inland."),
    "approach_estimated": marked(
        "Its approach to open water is an estimate: {miles:,.1f} nm, which is {winding:g} times the straight line."
    ),
    "set_approach": marked("Set its approach_nm if you know the real distance."),
    "channel_landlocked": marked(
        "The channel {channel} does not reach open water, so no ship can enter it from the sea."
    ),
    # Why a delivery is left out
    "no_reserve_allowed": marked("There is no reserve that may open."),
    "no_craft": marked("No reserve that may open has any craft to send."),
    "all_kept_in": marked("The month or the wind keeps in port every craft that has a way to it."),
    "kept_in_by_month": marked("{reserve} could reach it in time, but is closed in month {month}."),
    "kept_in_by_wind": marked(
        "Class {craft} could reach it in time from {reserve}, but does not go out in a wind over {most:g} kn."
    ),
    "out_of_range": marked(
        "Out of range: the round trip from {reserve} is {miles:,.1f} nm, and the range of {craft} is {most:g} nm."
    ),
    "point_cut_off": marked("It is cut off by the closed waters {area}."),
    "reserves_cut_off": marked(
        "No reserve that may open has a way to it, and some are cut off by the closed waters {area}."
    ),
    "no_way_by_water": marked("No reserve that may open has a way to it by water."),
    "reserve_closed": marked("{reserve} could reach it in time, but is marked closed."),
    "load_too_large": marked("No craft that can get there in time can carry its {load:g} units."),
    "too_far": marked(
        "Too far: a ship sailing direct from the nearest reserve, {reserve}, may take {hours:,.2f} h, and the "
        "deadline is {deadline:g} h."
    ),
    "not_built_budget": marked(
        "No open reserve is in time. {reserve} would be, but the building budget does not stretch to it."
    ),
    "not_built_count": marked("No open reserve is in time. {reserve} would be, but the number of reserves is fixed."),
    "not_built": marked("No open reserve is in time. {reserve} would be, but it is not built."),
    "stock_used_up": marked("{reserve} is in reach, but has too little stock left."),
    "level_used_up": marked("{reserve} is in reach, but has too little stock of level {level} left."),
    "ships_used_up": marked("{reserve} is in reach, but has no ship to spare."),
    "classes_used_up": marked("{reserve} is in reach, but every craft that could make it is in use: {classes}."),
    "no_route_found": marked("No route from {reserve} was found that makes it in time and in order of priority."),
    # Why there is no plan
    "search_stopped": marked("The search was stopped before it found a plan."),
    "search_failed": marked(
        "The search found no plan, but it is not proved that there is none. A longer search may find one."
    ),
    "no_routes": marked("It is proved that no choice of reserves and routes keeps all the rules together."),
    "limits_may_bind": marked(
        "The points need {units:,.10g} units, and no routes were found that keep both the limits and the deadlines. "
        "Raising a limit may help."
    ),
    "reached_by_detour": marked("These points can be reached in time only by way of other points: {points}."),
    "priority_may_bind": marked(
        "The priority rule may be in the way: it bars a quick craft from overtaking more urgent goods."
    ),
    "forced_cut_off": marked(
        "{reserve} must be open and so must send a ship, but the closed waters {area} cut it off."
    ),
    "forced_without_supply": marked(
        "{reserve} must be open and so must send a ship, but its limits let it supply no point."
    ),
    "forced_in_wind": marked("{reserve} must be open and so must send a ship, but the wind keeps its craft in port."),
    "forced_partly_in_time": marked(
        "{reserve} must be open and so must send a ship. It can make some deliveries in time, but not all those of any "
        "one point."
    ),
    "forced_out_of_reach": marked("{reserve} must be open and so must send a ship, but it reaches no demand in time."),
    "count_above_usable": marked(
        "policy.reserve_count is {wanted}, but only {usable} reserves may open and can serve a point."
    ),
    "more_reserves_than_points": marked(
        "{opening} reserves must open, each with a point of its own, but only {points} need supplies."
    ),
    "more_reserves_than_craft": marked(
        "{opening} reserves must open and each send a ship, but there are only {craft:g} craft."
    ),
    "reached_once": marked(
        "Point {point} is reached directly in time from only {reserve}; surviving the loss of a port needs two."
    ),
    "not_reached_directly": marked(
        "Point {point} is reached directly in time from no reserve; surviving the loss of a port needs two."
    ),
    "count_below_forced": marked("policy.reserve_count is {wanted}, but {forced} reserves are forced open."),
    "point_short": marked(
        "Point {point} needs {need:,.10g} units from one reserve, but none in reach can send more than {room:,.10g}: "
        "{short:,.10g} short."
    ),
    "all_points_short": marked(
        "The points need {need:,.10g} units, but the reserves in reach ({reserves}) can send {room:,.10g}: "
        "{short:,.10g} short."
    ),
    "points_short": marked(
        "Points {points} need {need:,.10g} units, but the reserves in reach ({reserves}) can send {room:,.10g}: "
        "{short:,.10g} short."
    ),
    "limit_is_stock": marked("The limit is the stock at {reserves}."),
    "level_short": marked("Level {level} is short."),
    "limit_is_level_stock": marked("The limit is the stock of level {level} at {reserves}."),
    "no_reserve_has_every_level": marked(
        "Point {point} takes all its supplies from one reserve, but none in reach can send enough of every level."
    ),
    "limit_is_craft": marked("The limit is the number of craft at {reserves}."),
    "limit_is_class_count": marked("The limit is the number owned of these classes: {classes}."),
    "classes_short": marked(
        "Only craft of these classes can bring {need:,.10g} units in time to points {points}: {classes}. All of them "
        "together carry {room:,.10g}: {short:,.10g} short."
    ),
    "over_budget": marked(
        "The building budget is {budget:,.10g} {currency}, but the cheapest set of reserves found that meets the "
        "other requirements costs {cost:,.10g}: {reserves}."
    ),
    "count_above_allowed": marked("policy.reserve_count is {wanted}, but only {allowed} reserves may open."),
    "count_cannot_reach_twice": marked(
        "No set of exactly {wanted} reserves reaches twice every point that two could, as surviving the loss of a "
        "port needs. Allow more reserves, or do without that rule."
    ),
    "count_cannot_serve": marked("No set of exactly {wanted} reserves can serve every point."),
    "one_cannot_serve": marked("No set of exactly 1 reserve can serve every point."),
    "cheapest_set": marked("The cheapest set that can has {size}: {reserves}."),
    "count_over_budget": marked(
        "No set of exactly {wanted} reserves within the building budget can serve every point."
    ),
    "no_assignment": marked(
        "Each point takes all its supplies from one reserve, and no way of sharing out the {units:,.10g} units keeps "
        "within the limits, with each reserve's own allowance for a surge. Raise a limit or add a reserve."
    ),
    "too_few_points": marked(
        "Each open reserve needs a point of its own to serve, and those that must open share too few points."
    ),
    # Points out of reach, and their remedies
    "point_unreachable": marked("Point {point} cannot be reached."),
    "add_reserve": marked("To mend it, add a reserve that can reach it."),
    "open_waters": marked("To mend it, open the closed waters {area}, or add a class that flies."),
    "point_load_too_large": marked(
        "Point {point}: no reserve has craft that get there in time and can carry its deliveries, the largest of "
        "{load:g} units."
    ),
    "add_capacity": marked("To mend it, give a quick class more capacity, or extend its deadline."),
    "split_smaller": marked("Smaller loads would fit a craft that is in time: set policy.largest_load to {load:g}."),
    "allow_reserve": marked("Or allow {reserve} to open."),
    "point_late_with_delay": marked(
        "Point {point}: the nearest reserve, {reserve}, arrives at {earliest:.2f} h at the earliest with a delay of "
        "{delay:.0%}, but the deadline is {deadline:.2f} h."
    ),
    "point_late": marked(
        "Point {point}: the nearest reserve, {reserve}, arrives at {earliest:.2f} h at the earliest, but the deadline"
        " is {deadline:.2f} h."
    ),
    "extend_deadline": marked("To mend it, extend its deadline by {hours:g} h."),
    "scale_windows": marked("Or scale the time windows to {scale:g}."),
    "leave_sooner": marked("Or get under way {hours:g} h sooner."),
    "reduce_delay": marked("Or plan for a delay of at most {percent:g}%."),
    "speed_up_class": marked("Or give {craft} a speed of {knots:g} kn."),
    "speed_up": marked("Or sail at {knots:g} kn."),
    # What is proved of the choice of ports
    "proof_failed": marked("A proof failed through a fault in the program. The plan itself was checked and is valid."),
    "ports_searched": marked("Other sets of ports were compared by search, so the choice among them is not proved."),
    "ports_proved": marked("The choice of ports is proved: no other set can do better."),
    "cheapest_serving_as_much": marked("Proved: no set of ports that serves as much is cheaper to build."),
    "cheapest_to_build": marked("Proved: no workable set of ports is cheaper to build."),
    "other_sets_searched": marked("Other sets were compared by search, so the choice among them is not proved."),
    "one_close_set_costs_more": marked(
        "One other set comes close, with routes that are proved to cost more; it is not proved that they could not "
        "lose less satisfaction."
    ),
    "close_sets_cost_more": marked(
        "{sets} other sets come close, with routes that are proved to cost more; it is not proved that they could not"
        " lose less satisfaction."
    ),
    "one_close_set": marked("One other set comes close; the choice between them rests on search and is not proved."),
    "close_sets": marked("{sets} other sets come close; the choice between them rests on search and is not proved."),
    "no_demand": marked("No point needs supplies, so no port need be built."),
    "no_demand_forced_ports": marked("No point needs supplies, so only the ports that must open are built."),
}
_CODES = {message: code for code, message in MESSAGES.items()}
# The values that hold the user's names, and the part of the scenario that each name comes from.
_NAMED_IN = {
    "reserve": "reserves",
    "reserves": "reserves",
    "others": "reserves",
    "last": "reserves",
    "point": "points",
    "points": "points",
    "craft": "classes",
    "classes": "classes",
    "area": "closed_waters",
    "currency": "currency",
}

# For a record's field. Pydantic would otherwise make a plain string of an EnglishText.
StoredText = Annotated[
    str,
    WrapValidator(lambda text, check: text if isinstance(text, EnglishText) else check(text)),
    PlainSerializer(str, str),
]


class CodedSentence(Record):
    code: str
    values: dict[str, str | Annotated[int, Field(ge=-(2**53), le=2**53)] | float | tuple[str, ...]]

    @property
    def is_known(self) -> bool:
        """Whether this release can write it. A later one may have more codes."""
        keys = (key for _, key, *_ in Formatter().parse(MESSAGES.get(self.code, "")) if key)
        return self.code in MESSAGES and all(key in self.values for key in keys)


class CodedText(Record):
    """A text of a plan as its file explains it."""

    text: str
    sentences: tuple[CodedSentence, ...]

    @classmethod
    def of(cls, text: str) -> "CodedText | None":
        """None if any of its sentences has no code, as in a plan from an earlier release."""
        if not isinstance(text, EnglishText) or not all(each.message in _CODES for each in text.sentences):
            return None
        coded = [{"code": _CODES[message], "values": values} for message, values in text.sentences]
        return cls.from_data({"text": str(text), "sentences": coded})

    def restored(self) -> str:
        if not self.sentences or not all(each.is_known for each in self.sentences):
            return self.text
        return EnglishText.of([Sentence(MESSAGES[each.code], each.values) for each in self.sentences], self.text)


def stored(code: str, /, **values: Any) -> str:
    """The sentence in English. Give several names as a list."""
    plain = {key: value.item() if hasattr(value, "item") else value for key, value in values.items()}  # Not NumPy's.
    return english(MESSAGES[code], **plain)


def codes_of(text: str) -> set[str]:
    return {_CODES[message] for message, _ in sentences_of(text) if message in _CODES}


def renamed(text: str, names: Mapping[str, Mapping[str, str]]) -> str:
    """The text with other names. `names` has the new name for each old one, under "reserves", "points" and so on."""
    before = sentences_of(text)
    after = tuple(
        Sentence(
            message, {key: _renamed(value, names.get(_NAMED_IN.get(key, ""), {})) for key, value in values.items()}
        )
        for message, values in before
    )
    return text if after == before else EnglishText.of(after)


def _renamed(value: Any, names: Mapping[str, str]) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(names.get(name, name) for name in value)
    if not isinstance(value, str):
        return value
    # A list that was read back out of the English is one string.
    return names.get(value) or ", ".join(names.get(name, name) for name in value.split(", "))
