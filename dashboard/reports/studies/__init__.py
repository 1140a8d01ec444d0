"""Studies in words and charts, ready for the page and for files. No Streamlit or plotting here."""
