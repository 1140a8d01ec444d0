"""The dashboard. Start it with `memd dashboard` or `streamlit run dashboard/app.py`."""

from dashboard.page.preparing import prepare_on_first_start

prepare_on_first_start()

from dashboard.page.shell import show_page  # noqa: E402

show_page()
