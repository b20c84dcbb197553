"""A programme's plan: so many places, spread over groups, for the most effect. See `plan.py`."""
