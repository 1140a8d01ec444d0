"""Words, charts, maps and files made from plans and studies. Imports neither Streamlit nor Typer."""
