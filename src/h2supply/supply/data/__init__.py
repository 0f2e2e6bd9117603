"""A problem and its tables. Read `problem` first, then `assembly`, which makes and checks one."""
