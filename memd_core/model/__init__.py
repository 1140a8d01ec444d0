"""The rules and costs of the model, written once in plain Python. Every plan passes through here."""
