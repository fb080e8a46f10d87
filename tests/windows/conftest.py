# It needs a bundle under Wine, and is collected only when it is named.
collect_ignore = ["trial.py"]
