"""The command: its arguments, exit codes and formats."""
