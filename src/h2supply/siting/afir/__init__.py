"""The spacing rule of Regulation (EU) 2023/1804 (AFIR), Article 6. Read `fewest` first."""
