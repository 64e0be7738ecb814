"""Plans, results, calendars and the wall print, as files."""
