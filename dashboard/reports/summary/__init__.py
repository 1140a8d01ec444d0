"""A plan in words and rows, worded once for the page, the command line and the exported files."""

# ruff: noqa: F401 - the rest of the program reaches these names through this module
from dashboard.reports.summary.craft import (
    CraftRow,
    craft_count,
    craft_rows,
    has_flights,
    idle_craft_sentence,
    uses_classes,
    uses_ready_time,
)
from dashboard.reports.summary.formatting import currency_name, hours, listed, money, number, paragraph, percent, units
from dashboard.reports.summary.labels import (
    CAUSE_LABELS,
    COST_LABELS,
    COST_PARTS,
    DISTANCE_LABELS,
    MONTHS,
    PRIORITY_LABELS,
    STAGE_LABELS,
)
from dashboard.reports.summary.names import (
    case_name,
    class_names,
    display_names,
    level_names,
    point_label,
    point_labels,
    reserve_names,
    site_title,
    stored_text,
    with_display_names,
)
from dashboard.reports.summary.routes import (
    DeliveryRow,
    ShipRow,
    class_of,
    delivery_rows,
    has_delay,
    has_surge,
    hours_with_worst,
    latest_arrival_h,
    leaves_h,
    ship_rows,
    tightest,
    units_with_worst,
    worst_units,
)
from dashboard.reports.summary.sentences import answer, answer_parts, kept_reserves, proof_sentences, settings_caption
from dashboard.reports.summary.stock import Stock, StockRow, stock_caveat, stock_note, stock_rows, stocked_levels
from dashboard.reports.summary.terms import rules_sentence, term_sentences, wind_sentence
from dashboard.reports.summary.unserved import (
    CauseRow,
    UnservedRow,
    unmet_proof_sentence,
    unmet_units,
    unserved_by_cause,
    unserved_points,
    unserved_rows,
    unserved_sentence,
)
