"""What a cell says, wherever it stands: a number, a date or a label. Every stage asks."""
