"""Commands that derive the data in assets/. They are no part of the installed product."""
