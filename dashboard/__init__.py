"""What people touch: the page, the command line and report files. The Python API is `dashboard.api`."""
