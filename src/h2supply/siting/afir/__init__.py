"""Stations that meet the spacing rule of Regulation (EU) 2023/1804 (AFIR), Article 6."""
