reading:
  utc_offset_hours: 1
