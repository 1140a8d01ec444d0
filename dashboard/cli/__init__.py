"""The `memd` command. Each module holds one command; `main` registers them."""
