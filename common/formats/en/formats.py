# The month is spelt out because English readers disagree on whether it comes before the day.
DATE_FORMAT = SHORT_DATE_FORMAT = "j M Y"
DATETIME_FORMAT = SHORT_DATETIME_FORMAT = "j M Y, H:i"
SECONDS_FORMAT = "j M Y, H:i:s"
TIME_FORMAT = "H:i"
# For the same reason 03/04/2025 is not accepted.
DATE_INPUT_FORMATS = ["%Y-%m-%d", "%d %b %Y"]
DATETIME_INPUT_FORMATS = ["%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M", "%d %b %Y, %H:%M"]
