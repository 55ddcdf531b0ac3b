"""From the database to arrays: what was watched, for how long, and what happened. Times are hours since 1970."""
