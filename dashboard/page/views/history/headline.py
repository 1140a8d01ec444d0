"""The answer in a sentence, and the row of figures under it."""

from dashboard.page.state import PageState
from dashboard.page.text import in_html
from dashboard.page.views.history.markup import symbol_html
from dashboard.page.views.history.state import Replays, Shown, follows_plan
from dashboard.reports.history import sentences
from dashboard.reports.history.verdicts import SYMBOLS
from dashboard.reports.summary import MONTHS, paragraph
from memd_core.language import tr
from memd_core.replay.outcome import CAUSES, IncidentVerdict
from memd_core.replay.result import Tally


def answer_html(state: PageState, replays: Replays, shown: Shown | None) -> str:
    tone = flag = ""
    if not state.scenario.incidents:
        lead = tr("Would this network have coped?")
        rest = tr(
            "History replays the accidents that really happened, each on its date, or one great spill that you design."
        )
    elif replays.failure:
        tone, lead, rest = "bad", tr("These inputs could not be replayed."), paragraph(replays.failure)
    elif shown is None and replays.job is None and not state.solving:
        tone, lead, rest = "warning", tr("No replay yet."), tr("It was stopped before it had an answer.")
    elif shown is None:
        lead = tr("Replaying the incidents") + "…"
        rest = tr("Sea routes are charted once for each region, and then kept.")
    else:
        lead, *others = filter(None, shown.kept("answer", lambda: _sentences(shown)))
        if follows_plan(state.scenario):
            has_plan = bool(shown.replayed.network)
            others.append(
                tr("The network is that of today's plan.") if has_plan else tr("There is no plan to take one from.")
            )
        rest = paragraph(others)
        if not replays.is_current:
            tone, flag = "outdated", f'<span class="flag">{tr("Out of date")}</span>'
    # The style sheet keeps room for a second line, so that the map still ends at the foot of the window.
    width = len(rest.encode("gb18030"))
    length = "long" if width > 160 else "medium" if width > 125 else ""
    return f'<p class="answer {tone} {length}" role="status"><strong>{in_html(lead)}{flag}</strong> {in_html(rest)}</p>'


def _sentences(shown: Shown) -> list[str]:
    replayed, (_, month) = shown.replayed, shown.period
    design = sentences.design_summary(replayed)
    if share := sentences.share_sentence(replayed, shown.among):
        only = tr("Only incidents in {month} are counted.", month=tr(MONTHS[month - 1])) if month else ""
        return [share, only, *sentences.cause_sentences(replayed, shown.among), design]
    if len(replayed.design_rows) == 1:
        return [design, sentences.constraint_sentence(replayed, replayed.design_rows[0])]
    return [design or tr("No incident needs anything.")]


def figures_html(shown: Shown | None, *, is_current: bool) -> str:
    """The count of each verdict, with its change since the last replay. Empty if no incident has a date."""
    if shown is None or not shown.replayed.is_counted.any():
        return "<div></div>"
    before = None if shown.before is None else shown.tally_of(shown.before)
    cards = "".join(_card(verdict, shown.tally, before) for verdict in (IncidentVerdict.ON_TIME, *CAUSES))
    return f'<div class="figures {"" if is_current else "outdated"}">{cards}</div>'


def _card(verdict: IncidentVerdict, tally: Tally, before: Tally | None) -> str:
    symbol, change = SYMBOLS[verdict], ""
    if before is not None:
        step = tally[verdict] - before[verdict]
        words = tr("no change") if not step else f"{'▲' if step > 0 else '▼'} {abs(step):,}"
        tone = "" if not step else "better" if (step > 0) == (verdict == IncidentVerdict.ON_TIME) else "worse"
        change = f'<span class="change {tone}">{words}</span>'
    share = sentences.share_text(tally[verdict] / tally.incidents if tally.incidents else None)
    return (
        f'<div class="figure" title="{in_html(tr(symbol.meaning))}">'
        f'<div class="name"><span>{symbol_html(verdict)}{tr(symbol.name)}</span>{change}</div>'
        f'<span class="value">{tally[verdict]:,}</span> <span class="unit">{share}</span></div>'
    )
