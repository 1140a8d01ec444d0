"""The dashboard. Start it with `memd dashboard` or `streamlit run dashboard/app.py`."""

from dashboard.page.shell import show_page

show_page()
