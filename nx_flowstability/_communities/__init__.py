"""The one line: flows at rising times, settled into levels, and the choice of one."""
