"""The Opinion Shift dashboard."""
