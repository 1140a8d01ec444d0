"""What is kept in the user's data folder: each tab's work, and scenarios and plans saved by name."""
